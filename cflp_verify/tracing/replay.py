"""Running a mechanism on one profile, in exact arithmetic."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from numbers import Rational
from typing import Any

from ..model import clock
from ..model.errors import LoadError, Undecided, UnsupportedSetting
from ..model.evaluation import Evaluation, Infeasible, Precision, in_agent_order, serve
from ..model.numbers import Profile, Values, sorted_agents, write_profile
from ..model.outcome import BadOutput, Draw
from ..model.setting import Setting
from ..model.user_code import describe_exception
from .attempts import FAILURES, Replayed, attempt, attempt_as
from .function import UserFunction
from .kinds import FLOAT, FRACTION, INT
from .reading import Reading
from .runs import Impure, not_a_function
from .signatures import blames_the_setting, not_the_setting
from .untouched import compare_with_untouched

_NOT_THE_FUNCTIONS_OWN = (UnsupportedSetting, BadOutput, LoadError, Undecided, MemoryError)


class ReadingChanged(BaseException):
    """The function turned out to want floats or an array. Whatever was found before must be found again."""


def _other_readings(mechanism: UserFunction, error: BaseException) -> Iterator[Reading]:
    reading, habits = mechanism.reading, mechanism.habits
    if not reading.untouched:
        if (habits.tells_floats or habits.wants_floats) and reading.kind == FRACTION and not reading.fixed:
            yield replace(reading, kind=FLOAT)
        has_sequences = any(type(value) is Values for value in mechanism.parameters().values())
        yield from reading.reshaped(error, "ndarray" in mechanism.watch.start.names, has_sequences)
    # The failure may be the stand-ins' own: much numpy code takes only floats, and there 0/0 is no error.
    if mistyped := isinstance(error, TypeError | AttributeError):
        kinds = [FLOAT, FRACTION]
    else:
        kinds = [FLOAT if habits.numpy or (habits.floats and not habits.tells_floats) else reading.kind]
    kinds = [reading.kind] if reading.fixed and not reading.untouched else kinds
    yield from (replace(reading, kind=kind, untouched=True) for kind in kinds if kind != INT or mistyped)
    if not reading.axes and mistyped:
        yield replace(reading, kind=FLOAT, axes=1, untouched=True)


def _accepts(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction], **changes: Any) -> bool:
    with suppress(Exception):
        return bool(attempt_as(replace(mechanism.reading, **changes), mechanism, setting, x))
    return False


def _take_a_number_as_a_list(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction]) -> None:
    """`peaks + phantoms` fails for one phantom. An array of peaks would accept it, but as a shift."""
    numbers = (name for name, value in mechanism.parameters().items() if isinstance(value, Rational))
    if name := next((name for name in numbers if _accepts(mechanism, setting, x, alone=name)), ""):
        if mechanism.habits.numpy and _accepts(mechanism, setting, x, kind=FLOAT, axes=1):
            raise LoadError(
                f"{mechanism.name} may take {name} as a list or add it to an array. For a list, write a comma after "
                f"its value, or --every {name}:1; for an array, annotate the first argument as np.ndarray"
            )
        mechanism.reading = replace(mechanism.reading, alone=name)
        raise ReadingChanged


def _in_some_reading(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction]) -> Replayed:
    try:
        return attempt(mechanism, setting, x)
    except _NOT_THE_FUNCTIONS_OWN:
        raise
    except Exception as error:
        failures = [error]
    if isinstance(failures[0], TypeError) and not (mechanism.reading.alone or mechanism.reading.untouched):
        _take_a_number_as_a_list(mechanism, setting, x)
    pending = list(_other_readings(mechanism, failures[0]))
    while pending:
        try:
            replayed = attempt_as(reading := pending.pop(0), mechanism, setting, x)
        except _NOT_THE_FUNCTIONS_OWN:
            raise
        except Exception as error:
            failures += [error] if reading.untouched and not reading.axes else []
            pending[:0] = reading.as_a_column(error)
            continue
        if reading.untouched:
            return replayed
        mechanism.reading = reading
        raise ReadingChanged
    raise next((error for error in failures if not isinstance(error, TypeError | AttributeError)), failures[0])


def call(
    mechanism: UserFunction, setting: Setting, x: Sequence[Fraction]
) -> tuple[tuple[Draw[Fraction], ...], Precision]:
    """What the function returns for the argument `x`."""
    clock.check()
    try:
        draws, run = replayed = _in_some_reading(mechanism, setting, x)
        compare_with_untouched(mechanism, setting, x, replayed)
        return draws, run.precision
    except Impure as cause:
        raise not_a_function(mechanism.name, str(cause)) from None
    except UnsupportedSetting as refusal:
        raise refusal.attributed(mechanism.name) from None
    except BadOutput as error:
        shown = write_profile(x)[:200]
        raise BadOutput(f"on the reports {shown}, {mechanism.name} ({mechanism.definition()}) {error}") from None
    except (MemoryError, Undecided, LoadError):
        raise
    except FAILURES as error:
        if isinstance(error, KeyboardInterrupt) and clock.remaining() == float("inf"):
            raise  # outside a worker this is the user's own Ctrl-C
        if mechanism.setting_parameter not in ("", "setting") and blames_the_setting(
            error, mechanism.watch.start.names
        ):
            raise not_the_setting(mechanism.name, mechanism.setting_parameter) from None
        if isinstance(error, ImportError):
            raise LoadError(f"{mechanism.name} cannot run: {describe_exception(error)}") from None
        if mechanism.habits.draws_uniformly and isinstance(error, TypeError):
            doubt = f"it may use a uniform draw that is not only compared, as it raises {describe_exception(error)}"
            raise not_a_function(mechanism.name, doubt) from None
        raise Infeasible(f"the function raises {describe_exception(error)}") from None


def evaluate(mechanism: UserFunction, setting: Setting, profile: Profile) -> Evaluation:
    """Raises `Infeasible`, or `InputError` for output that cannot be judged."""
    rule = mechanism.rule(setting)
    setting.check_profile(profile)
    order = sorted_agents(profile)
    if mechanism.reports == "by_agent":
        draws, precision = call(mechanism, setting, profile)
    else:
        by_rank, precision = call(mechanism, setting, [profile[agent] for agent in order])
        draws = tuple(replace(d, assignment=d.assignment and in_agent_order(order, d.assignment)) for d in by_rank)
    return serve(setting, profile, order, draws, rule, precision)
