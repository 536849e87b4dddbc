"""Finds out by trial which input types a function takes, when it raises an error as it is written.

No error's text is read. The function is called, untouched, with other input types and on other profiles.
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
from .library.draws import enumerate_draws
from .purity_watch import unwatched
from .runs import FAILURES, Impure, Mode
from .source.signatures import not_the_setting, reads_a_setting

Attempt = Callable[[], Any]  # it calls the function, in the run that is under way
ERRORS_OF_TYPE = (TypeError, AttributeError)


class InputTypesChanged(BaseException):
    """The signal that a function needs other input types, so that whatever was found before must be found again."""


@unwatched
def accepts(function: UserFunction, input_types: InputTypes, *attempts: Attempt) -> bool:
    """Return whether the untouched function, with these input types, gets to its end in one of the attempts."""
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
    """Give the function these input types from now on, and raise `InputTypesChanged`."""
    function.input_types = input_types
    raise InputTypesChanged


def try_other_input_types(
    function: UserFunction, error: BaseException, attempt: Attempt, probes: Sequence[Attempt]
) -> bool:
    """Raise `InputTypesChanged` if other input types avoid the error. Else return whether the current ones ever work.

    A function that works on other profiles has a fault of its own here, unless the error is one of types.
    """
    input_types = function.input_types
    if isinstance(error, ImportError | NameError) and not isinstance(error, UnboundLocalError):
        raise LoadError(f"{function.name} cannot run: {describe_exception(error)}") from None
    # numpy would go on with nan where Python divides by zero, which must not hide the fault.
    if input_types.only_confirms or isinstance(error, ArithmeticError) or not isinstance(error, Exception):
        return True
    works = input_types in function.accepted or accepts(function, input_types, *probes)
    if works:
        function.accepted.add(input_types)
        if not isinstance(error, ERRORS_OF_TYPE):
            return True
    attempts = [attempt] if works else [attempt, *probes]
    for other in input_types.others(function.parameters(), isinstance(function, MechanismFunction)):
        if other not in function.rejected and accepts(function, other, *attempts):
            if other.wrapped_parameter and function.observed.numpy:
                _require_one_meaning(function, other, attempt)
            function.rejected.add(input_types)
            change_input_types(function, other)
    return works


def _require_one_meaning(function: UserFunction, input_types: InputTypes, attempt: Attempt) -> None:
    """Raise `LoadError` if `x + p` could as well be an array plus a number as a list plus a list."""
    if accepts(function, replace(input_types, number=float, axes=1, wrapped_parameter=""), attempt):
        name = input_types.wrapped_parameter
        raise LoadError(
            f"{function.name} may take {name} as a list or add it to an array. For a list, write a comma "
            f"after its value, or --every {name}:1; for an array, annotate the first argument as np.ndarray"
        )


def probe_profiles(setting: Setting) -> list[list[Fraction]]:
    """Return two ascending profiles on which a working function should return: one spread out, one all together."""
    (low, high), n = setting.domain or (Fraction(0), Fraction(1)), setting.n
    spread = [low + (high - low) * Fraction((i + 1) ** 2, (n + 1) ** 2) for i in range(n)]
    return [spread, [(low + high) / 2] * n]


def _returned(mechanism: MechanismFunction, setting: Setting, x: Any) -> Any:
    """Return the mechanism's raw return value, for the first result of each random draw."""
    return next(enumerate_draws(partial(mechanism.call_user, x, setting)))[1]


def _takes(mechanism: MechanismFunction, setting: Setting, *arguments: Any) -> bool:
    """Return whether the mechanism returns on one of these arguments, which need not hold real numbers."""
    return accepts(mechanism, mechanism.input_types, *(partial(_returned, mechanism, setting, x) for x in arguments))


def _points_in_the_plane(setting: Setting) -> list[tuple[float, float]]:
    spread = list(map(float, probe_profiles(setting)[0]))
    return [(first, (second + spread[-1]) / 2) for first, second in zip(spread, reversed(spread), strict=True)]


def may_take_points(mechanism: MechanismFunction) -> bool:
    """Return whether the code might also accept points in the plane, which needs numpy or a test of types."""
    observed = mechanism.observed
    return mechanism.reports != "sorted" and (observed.numpy or observed.distinguishes_sequences)


def takes_points_in_the_plane(mechanism: MechanismFunction, setting: Setting) -> bool:
    """Return whether code that works on a line also gives points in the plane for reports in the plane."""
    points, numpy = _points_in_the_plane(setting), import_module("numpy")

    def treats_the_axes_alike(container: Callable[[Any], Any]) -> None:
        """Raise unless swapping the axes swaps the answer's. `np.sort(x)[1]` gives a pair only by accident."""
        mirrored = [point[::-1] for point in points]
        one, other = (numpy.reshape(_returned(mechanism, setting, container(x)), (-1, 2)) for x in (points, mirrored))
        if len(one) != setting.m or not numpy.allclose(one, other[:, ::-1]):
            raise ValueError

    return accepts(
        mechanism, mechanism.input_types, *(partial(treats_the_axes_alike, each) for each in (list, numpy.array))
    )


def explain_failure(mechanism: MechanismFunction, setting: Setting, error: BaseException, works: bool) -> None:
    """Raise an error of input if the failure shows that the function is not a mechanism on the real line."""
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
    integers = [min(ceil(low) + i, floor(high)) for i in range(setting.n)]
    if _takes(mechanism, setting, integers) and not _takes(mechanism, setting, list(map(Fraction, integers))):
        raise LoadError(f"{name} takes whole numbers only, but reports here are real numbers: it raises {raised}")
    points = _points_in_the_plane(setting)
    if _takes(mechanism, setting, points, import_module("numpy").array(points)):
        raise LoadError(f"{name} takes pairs of numbers, but reports here are numbers on a line: it raises {raised}")
    if isinstance(error, ERRORS_OF_TYPE):
        raise InputError(f"{name} cannot be called with reports in any form that was tried: it raises {raised}")


def _wants_a_value(mechanism: MechanismFunction, setting: Setting, works: bool) -> bool:
    """Return whether the function's second argument is meant as a number or a list, and not as the setting."""
    if not reads_a_setting(mechanism.watch.start.names):
        return True
    x = probe_profiles(setting)[0]
    attempts = (
        lambda value=value: mechanism.call_with(setting, x[:], value) for value in (1, ParameterTuple([1] * len(x)))
    )
    return not works and accepts(mechanism, mechanism.input_types, *attempts)
