"""Runs one of a game's functions on numbers, and checks the exact run against the untouched function."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..model.errors import InputError, UnsupportedSetting
from ..model.rounding import are_close
from ..model.setting import Setting
from ..model.user_code import describe_exception
from ..symbolic.terms import Term
from ..tracing.agreement import ENGINE_ERRORS, CheckedRun
from ..tracing.function import GameFunction
from ..tracing.input_trials import try_other_input_types
from ..tracing.numbers.exact import ExactNumber
from ..tracing.numbers.positions import as_exact_number
from ..tracing.numbers.symbolic import SymbolicReal
from ..tracing.runs import FAILURES, Impure, not_a_function


def position(value: Any) -> Any:
    """Return a fraction or a term as the position that user code sees."""
    return SymbolicReal(value) if isinstance(value, Term) else ExactNumber(value)


def positions(values: Sequence[Any]) -> list[Any]:
    return list(map(position, values))


def run_exactly(function: GameFunction, setting: Setting, /, *arguments: Any, **offered: Any) -> Fraction:
    """Return the function's value as a fraction, with 1 or 0 for a truth value. Raise `InputError` if it fails."""

    def attempt() -> Fraction:
        if (number := as_exact_number(returned := function.call_user(setting, *arguments, **offered))) is None:
            shown = f"{str(returned)[:60]}{function.varying_parameters()}"
            raise InputError(f"{function.name} ({function.definition()}) returned {shown}, which is not a number")
        return Fraction(number._value if isinstance(number, ExactNumber) else number)

    def on_failure(error: Exception) -> None:
        function.accepted.add(function.input_types)  # so that only an error of types leads to other input types
        try_other_input_types(function, error, attempt, [])

    try:
        number, precision = CheckedRun(function, attempt, are_close, str, on_failure).result()
    except Impure as cause:
        raise not_a_function(function.name, str(cause)) from None
    except UnsupportedSetting as refusal:
        raise InputError(str(refusal.attributed(function.name))) from None
    except ENGINE_ERRORS:
        raise
    except FAILURES as error:
        raised = describe_exception(error) + function.varying_parameters()
        raise InputError(f"{function.name} raises {raised}") from None
    function.observed.rounds |= bool(precision)
    return number
