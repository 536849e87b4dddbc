"""Finding out by plain trial what a function takes, when it raises an error as it is written.

No error's text is read. The function is called, untouched, in other readings and on other profiles.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib import import_module
from math import ceil, floor
from typing import Any

from ..model.errors import InputError, LoadError, Undecided
from ..model.numbers import ParameterTuple
from ..model.setting import Setting
from ..model.user_code import describe_exception
from .function import MechanismFunction, UserFunction
from .input_types import InputTypes
from .library.chance import enumerate_draws
from .runs import FAILURES, Impure, Mode
from .source.signatures import not_the_setting, reads_a_setting
from .watch import unwatched

Attempt = Callable[[], Any]  # it calls the function, in the run that is under way
ERRORS_OF_TYPE = (TypeError, AttributeError)


class InputTypesChanged(BaseException):
    """The function turned out to want another reading. Whatever was found before must be found again."""


@unwatched
def accepts(function: UserFunction, input_types: InputTypes, *attempts: Attempt) -> bool:
    """Whether the untouched function gets to its end in one of the attempts."""
    for attempt in attempts:
        try:
            with function.with_input_types(**vars(input_types)), function.running(Mode.UNTOUCHED):
                attempt()
        except (InputError, Undecided):  # it returned something wrong, or refused the setting
            return True
        except (*FAILURES, Impure):
            continue
        return True
    return False


def change_input_types(function: UserFunction, input_types: InputTypes) -> None:
    function.input_types = input_types
    raise InputTypesChanged


def try_other_input_types(
    function: UserFunction, error: BaseException, attempt: Attempt, probes: Sequence[Attempt]
) -> bool:
    """Raises `InputTypesChanged` if the error came from the reading. Else says whether this reading ever works.

    A function that works on other profiles has a fault of its own here, unless the error is one of types.
    """
    input_types = function.input_types
    if isinstance(error, ImportError | NameError) and not isinstance(error, UnboundLocalError):
        raise LoadError(f"{function.name} cannot run: {describe_exception(error)}") from None
    # numpy would go on with nan where Python divides by zero, which must not hide the fault.
    if input_types.only_confirms or isinstance(error, ArithmeticError) or not isinstance(error, Exception):
        return True
    if works := input_types in function.accepted or accepts(function, input_types, *probes):
        function.accepted.add(input_types)
        if not isinstance(error, ERRORS_OF_TYPE):
            return True
    for other in input_types.others(function.parameters(), isinstance(function, MechanismFunction)):
        if other not in function.rejected and accepts(function, other, attempt, *(() if works else probes)):
            if other.wrapped_parameter and function.observed.numpy:
                _require_one_meaning(function, other, attempt)
            function.rejected.add(input_types)
            change_input_types(function, other)
    return works


def _require_one_meaning(function: UserFunction, input_types: InputTypes, attempt: Attempt) -> None:
    if accepts(function, replace(input_types, number=float, axes=1, wrapped_parameter=""), attempt):
        name = input_types.wrapped_parameter
        raise LoadError(
            f"{function.name} may take {name} as a list or add it to an array. For a list, write a comma "
            f"after its value, or --every {name}:1; for an array, annotate the first argument as np.ndarray"
        )


def probe_profiles(setting: Setting) -> list[list[Fraction]]:
    """Ascending profiles on which a working function should return: spread out, and together."""
    (low, high), n = setting.domain or (Fraction(0), Fraction(1)), setting.n
    spread = [low + (high - low) * Fraction((i + 1) ** 2, (n + 1) ** 2) for i in range(n)]
    return [spread, [(low + high) / 2] * n]


def _returned(mechanism: MechanismFunction, setting: Setting, x: Any) -> Any:
    """With the first result of each random draw."""
    return next(enumerate_draws(partial(mechanism.call_user, x, setting)))[1]


def _takes(mechanism: MechanismFunction, setting: Setting, *arguments: Any) -> bool:
    """Whether it returns on one of these, which need not be real numbers."""
    return accepts(mechanism, mechanism.input_types, *(partial(_returned, mechanism, setting, x) for x in arguments))


def _points_in_the_plane(setting: Setting) -> list[tuple[float, float]]:
    spread = list(map(float, probe_profiles(setting)[0]))
    return [(first, (second + spread[-1]) / 2) for first, second in zip(spread, reversed(spread), strict=True)]


def may_take_points(mechanism: MechanismFunction) -> bool:
    """Code that works on numbers can mean something for points only through numpy, or by testing types."""
    observed = mechanism.observed
    return mechanism.reports != "sorted" and (observed.numpy or observed.distinguishes_sequences)


def takes_points_in_the_plane(mechanism: MechanismFunction, setting: Setting) -> bool:
    """Whether code that works on a line would also give points for points."""
    points, numpy = _points_in_the_plane(setting), import_module("numpy")

    def treats_the_axes_alike(container: Callable[[Any], Any]) -> None:
        """`np.sort(x)[1]` gives a pair for pairs too, but only by accident."""
        mirrored = [point[::-1] for point in points]
        one, other = (numpy.reshape(_returned(mechanism, setting, container(x)), (-1, 2)) for x in (points, mirrored))
        if len(one) != setting.m or not numpy.allclose(one, other[:, ::-1]):
            raise ValueError

    return accepts(
        mechanism, mechanism.input_types, *(partial(treats_the_axes_alike, each) for each in (list, numpy.array))
    )


def explain_failure(mechanism: MechanismFunction, setting: Setting, error: BaseException, works: bool) -> None:
    """Raises an error of input where the failure shows that the function is not a mechanism on the real line."""
    name, raised = mechanism.name, describe_exception(error)
    if (
        mechanism.input_types.fixed
        or mechanism.input_types.only_confirms
        or (works and not isinstance(error, ERRORS_OF_TYPE))
    ):
        return
    if mechanism.setting_parameter not in ("", "setting") and _wants_a_value(mechanism, setting, works):
        raise not_the_setting(name, mechanism.setting_parameter) from None
    if works:
        return
    low, high = setting.domain or (0, setting.n)
    whole = [min(ceil(low) + i, floor(high)) for i in range(setting.n)]
    if _takes(mechanism, setting, whole) and not _takes(mechanism, setting, list(map(Fraction, whole))):
        raise LoadError(f"{name} takes whole numbers only, but reports here are real numbers: it raises {raised}")
    points = _points_in_the_plane(setting)
    if _takes(mechanism, setting, points, import_module("numpy").array(points)):
        raise LoadError(f"{name} takes pairs of numbers, but reports here are numbers on a line: it raises {raised}")
    if isinstance(error, ERRORS_OF_TYPE):
        raise InputError(f"{name} cannot be called with reports in any form that was tried: it raises {raised}")


def _wants_a_value(mechanism: MechanismFunction, setting: Setting, works: bool) -> bool:
    """Whether its second argument is a number or a list, and not the setting."""
    if not reads_a_setting(mechanism.watch.start.names):
        return True
    x = probe_profiles(setting)[0]
    attempts = (
        lambda value=value: mechanism.call_with(setting, x[:], value) for value in (1, ParameterTuple([1] * len(x)))
    )
    return not works and accepts(mechanism, mechanism.input_types, *attempts)
