"""Running a mechanism on one profile, in exact arithmetic."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from itertools import repeat
from typing import Any

from ..model import clock
from ..model.errors import LoadError, Undecided, UnsupportedSetting
from ..model.evaluation import Evaluation, Infeasible, Precision, in_agent_order, serve
from ..model.numbers import Profile, sorted_agents, write_profile
from ..model.outcome import BadOutput, Draw, agents_choose, merged
from ..model.setting import Setting
from ..model.user_code import describe_exception
from .function import Reading, UserFunction
from .kinds import FLOAT, FRACTION, INT
from .library.chance import every_fall, is_a_bad_draw
from .positions import Exact
from .returns import read_draws
from .runs import NUMPY_TRUTHS, Impure, Run, not_a_function
from .signatures import blames_the_setting, not_the_setting
from .untouched import are_alike, first_accepted, require_only_rounding
from .watch import unwatched

Replayed = tuple[tuple[Draw[Fraction], ...], Run]
FAILURES = (Exception, SystemExit, KeyboardInterrupt, GeneratorExit)
_NOT_THE_FUNCTIONS_OWN = (UnsupportedSetting, BadOutput, LoadError, Undecided, MemoryError)


class ReadingChanged(BaseException):
    """The function turned out to want floats or an array. Whatever was found before must be found again."""


def _plain(number: Any) -> Fraction:
    return Fraction(number._value if isinstance(number, Exact) else number)


def _attempt(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction], numpy_truths: bool = False) -> Replayed:
    reading = mechanism.reading
    if reading.untouched:
        reports: list[Any] = list(x) if reading.kind == FRACTION else list(map(float, x))
        context = mechanism.running_untouched(reading.params_as)
    else:
        reports, context = (
            list(map(Exact._make, x, repeat(reading.kind))),
            mechanism.running(numpy_truths=numpy_truths),
        )
    with context as run:
        falls = every_fall(run, lambda: mechanism.call_user(reading.container(reports), setting))
        draws = [draw for share, value in falls for draw in read_draws(value, setting.n, setting.m, share)]
    plain = tuple(Draw(_plain(d.probability), tuple(map(_plain, d.locations)), d.assignment) for d in draws)
    if mechanism.habits.samples:  # many falls give the same outcome
        plain = merged(plain)
    agents_choose(mechanism.rule(setting), plain)
    if run.kept_a_truth and not numpy_truths and _attempt(mechanism, setting, x, numpy_truths=True)[0] != plain:
        raise TypeError(NUMPY_TRUTHS)  # the untouched function then decides
    return plain, run


def _other_readings(mechanism: UserFunction, error: BaseException) -> Iterator[Reading]:
    reading, mistyped = mechanism.reading, isinstance(error, TypeError | AttributeError)
    if not reading.fixed and not reading.untouched:
        if mechanism.habits.tells_floats and reading.kind == FRACTION:
            yield replace(reading, kind=FLOAT)
        if not reading.array and (mistyped or "ndarray" in mechanism.watch.start.names) and find_spec("numpy"):
            yield Reading(FLOAT, array=True)
    # The failure may be the stand-ins' own: much numpy code takes only floats, and there 0/0 is no error.
    if mistyped or (mechanism.habits.numpy and not is_a_bad_draw(error)) or reading.untouched:
        kinds = [reading.kind] if reading.fixed and not reading.untouched else [FLOAT, FRACTION]
        yield from (replace(reading, kind=kind, untouched=True) for kind in kinds if mistyped or kind == FLOAT)
        if not reading.array and mistyped and find_spec("numpy"):
            yield Reading(FLOAT, array=True, untouched=True)


def _in_some_reading(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction]) -> Replayed:
    try:
        return _attempt(mechanism, setting, x)
    except _NOT_THE_FUNCTIONS_OWN:
        raise
    except Exception as error:
        failures = [error]
    for reading in _other_readings(mechanism, failures[0]):
        try:
            with mechanism.read_as(**vars(reading)):
                replayed = _attempt(mechanism, setting, x)
        except _NOT_THE_FUNCTIONS_OWN:
            raise
        except Exception as error:
            failures += [error] if reading.untouched and not reading.array else []
            continue
        if reading.untouched:
            return replayed
        mechanism.reading = reading
        raise ReadingChanged
    raise next((error for error in failures if not isinstance(error, TypeError | AttributeError)), failures[0])


def _as_written(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction]) -> Replayed:
    """On floats, unless the function tells them from fractions or does not accept them."""

    def attempt(reading: Reading) -> Replayed:
        with mechanism.read_as(**vars(reading)):
            return _attempt(mechanism, setting, x)

    own = replace(mechanism.reading, untouched=True)
    floats = [replace(own, kind=FLOAT, params_as=kind) for kind in (Fraction, float)]
    readings = [own] * mechanism.habits.tells_floats + [*floats, own, replace(floats[-1], array=True)]
    return first_accepted(partial(attempt, reading) for reading in readings)


def _difference(
    mechanism: UserFunction, setting: Setting, x: Sequence[Fraction], known: Replayed, scale: Fraction
) -> str:
    """How the untouched function departs from the exact run, on the reports times `scale`."""
    x = [report * scale for report in x]
    try:
        exact, run = known if scale == 1 else _attempt(mechanism, setting, x)
    except FAILURES:
        return ""
    try:
        if run.close_call or are_alike(exact, real := _as_written(mechanism, setting, x)[0], x):
            return ""
        instead = "gives " + _shown(real) if _shown(real) != _shown(exact) else "gives other chances or assignments"
    except BadOutput as error:
        instead = str(error)
    except Exception as error:
        instead = f"raises {describe_exception(error)}"
    return f"on the reports {write_profile(x)[:200]} they give {_shown(exact)}, but as written it {instead}"


@unwatched
def _compare_with_numpy(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction], known: Replayed) -> None:
    compare = partial(require_only_rounding, mechanism.name, partial(_difference, mechanism, setting, x, known))
    try:
        compare()
    except Undecided:
        if mechanism.habits.tells_floats or mechanism.reading.kind != FRACTION:
            raise
        mechanism.habits.tells_floats = True  # perhaps without asking: an array of fractions has rules of its own
        compare()


def _shown(draws: Sequence[Draw[Fraction]]) -> str:
    return " or ".join(write_profile(each) for each in sorted({draw.locations for draw in draws}))[:200]


def call(
    mechanism: UserFunction, setting: Setting, x: Sequence[Fraction]
) -> tuple[tuple[Draw[Fraction], ...], Precision]:
    """What the function returns for the argument `x`."""
    clock.check()
    try:
        draws, run = replayed = _in_some_reading(mechanism, setting, x)
        if mechanism.habits.numpy and not run.untouched and mechanism.reading.kind != INT:
            _compare_with_numpy(mechanism, setting, x, replayed)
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
