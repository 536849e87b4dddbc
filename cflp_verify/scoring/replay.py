"""Running one of a game's functions on numbers, in exact arithmetic."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from ..model.errors import InputError, Undecided, UnsupportedSetting
from ..model.setting import Setting
from ..model.user_code import describe_exception
from ..symbolic.terms import Term
from ..tracing.attempts import FAILURES
from ..tracing.function import GameFunction
from ..tracing.kinds import FRACTION
from ..tracing.positions import Exact
from ..tracing.reading import converted
from ..tracing.returns import read_number
from ..tracing.runs import NUMPY_TRUTHS, Impure, Run, not_a_function
from ..tracing.symbolic_numbers import SymbolicReal
from ..tracing.untouched import Difference, are_close, failure, first_accepted, require_only_rounding
from ..tracing.watch import unwatched

Call = Callable[[Callable[[Any], Any]], Any]  # it is given what to do to each argument first


def position(value: Any) -> Any:
    """A fraction or a term, as user code sees it."""
    return SymbolicReal(value) if isinstance(value, Term) else Exact._make(value, FRACTION)


def positions(values: Sequence[Any]) -> list[Any]:
    return list(map(position, values))


def _fresh(value: Any) -> Any:
    return list(value) if type(value) is list else value


def _number(function: GameFunction, call: Call, convert: Callable[[Any], Any]) -> Fraction:
    if (number := read_number(returned := call(convert))) is None:
        raise InputError(
            f"{function.name} ({function.definition()}) returned {str(returned)[:60]}, which is not a number"
        )
    return Fraction(getattr(number, "_value", number))


def _exactly(function: GameFunction, call: Call, convert: Callable[[Any], Any]) -> tuple[Fraction, Run]:
    with function.running() as run:
        number = _number(function, call, convert)
        if run.kept_a_truth:
            run.numpy_truths = True
            if _number(function, call, convert) != number:
                raise Undecided(f"{function.name} cannot be replayed: {NUMPY_TRUTHS}; use not, int() or bool()")
    return number, run


def _difference(function: GameFunction, call: Call, known: tuple[Fraction, Run], scale: Fraction) -> Difference:
    """How the untouched function departs from the exact run, on its arguments times `scale`."""

    def scaled(kind: Callable[[Fraction], Any]) -> Callable[[Any], Any]:
        return partial(converted, convert=lambda number: kind(number * scale))

    def as_written(kind: type[Fraction | float]) -> Fraction:
        with function.running_untouched(kind):
            return _number(function, call, scaled(kind))

    try:
        exact, run = known if scale == 1 else _exactly(function, call, scaled(position))
    except FAILURES:
        return Difference()
    kinds: list[type[Fraction | float]] = [Fraction, float] if function.habits.tells_floats else [float, Fraction]
    try:
        if are_close([exact], [real := first_accepted(partial(as_written, each) for each in kinds)]):
            return Difference()
        instead, mistyped = f"gives {real}", False
    except Exception as error:
        instead, mistyped = failure(error)
    return Difference(f"they give {exact} where as written it {instead}", run.close_call, mistyped)


def run_exactly(function: GameFunction, setting: Setting, *arguments: Any, **offered: Any) -> Fraction:
    """What it returns: a fraction, and 1 or 0 for a truth value."""

    def call(convert: Callable[[Any], Any]) -> Any:
        return function.call_user(setting, *map(convert, arguments), **{key: convert(v) for key, v in offered.items()})

    try:
        number, _ = known = _exactly(function, call, _fresh)
        if function.habits.numpy:
            unwatched(require_only_rounding)(function, partial(_difference, function, call, known))
    except Impure as cause:
        raise not_a_function(function.name, str(cause)) from None
    except UnsupportedSetting as refusal:
        raise InputError(str(refusal.attributed(function.name))) from None
    except (InputError, Undecided, MemoryError):
        raise
    except FAILURES as error:
        if function.habits.numpy and isinstance(error, ZeroDivisionError):
            raise Undecided(f"{function.name} divides by zero, where numpy may go on with inf or nan") from None
        raise InputError(f"{function.name} raises {describe_exception(error)}") from None
    return number
