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
from ..tracing.runs import NUMPY_TRUTHS, Impure, not_a_function
from ..tracing.symbolic_numbers import SymbolicReal
from ..tracing.untouched import are_close, first_accepted, require_agreement
from ..tracing.watch import unwatched

Call = Callable[[Callable[[Any], Any]], Any]  # it is given what to do to each argument first


def position(value: Any) -> Any:
    """A fraction or a term, as user code sees it."""
    return SymbolicReal(value) if isinstance(value, Term) else Exact._make(value, FRACTION)


def positions(values: Sequence[Any]) -> list[Any]:
    return list(map(position, values))


def _number(function: GameFunction, call: Call, convert: Callable[[Any], Any]) -> Fraction:
    if (number := read_number(returned := call(convert))) is None:
        raise InputError(
            f"{function.name} ({function.definition()}) returned {str(returned)[:60]}, which is not a number"
        )
    return Fraction(getattr(number, "_value", number))


def _exactly(function: GameFunction, call: Call) -> Fraction:
    afresh = partial(converted, convert=position)  # a list may be changed, and a jitter must reach each number
    with function.running() as run:
        number = _number(function, call, afresh)
        if run.kept_a_truth:
            run.numpy_truths = True
            if _number(function, call, afresh) != number:
                raise Undecided(f"{function.name} cannot be replayed: {NUMPY_TRUTHS}; use not, int() or bool()")
    return number


def _as_written(function: GameFunction, call: Call) -> Fraction:
    def on(kind: type[Fraction | float]) -> Fraction:
        with function.running_untouched(kind):
            return _number(function, call, partial(converted, convert=kind))

    kinds: list[type[Fraction | float]] = [Fraction, float] if function.habits.tells_floats else [float, Fraction]
    return first_accepted(partial(on, kind) for kind in kinds)


def run_exactly(function: GameFunction, setting: Setting, *arguments: Any, **offered: Any) -> Fraction:
    """What it returns: a fraction, and 1 or 0 for a truth value."""

    def call(convert: Callable[[Any], Any]) -> Any:
        return function.call_user(setting, *map(convert, arguments), **{key: convert(v) for key, v in offered.items()})

    try:
        number = _exactly(function, call)
        if function.habits.numpy:
            runs = partial(_as_written, function, call), partial(_exactly, function, call)
            unwatched(require_agreement)(function, number, runs, lambda one, other: are_close([one], [other]), str)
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
