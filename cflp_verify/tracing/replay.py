"""Runs a mechanism on one profile of numbers, and checks the exact run against the untouched function."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from ..model import clock
from ..model.errors import UnsupportedSetting
from ..model.evaluation import Evaluation, Infeasible, Precision, in_agent_order, serve
from ..model.numbers import Profile, sorted_agents, write_profile
from ..model.outcome import BadOutput, Draw, agents_choose, merged
from ..model.rounding import Chance, margin, same_distribution
from ..model.setting import Setting
from ..model.user_code import describe_exception, raised_at
from ..symbolic.paths import Untraceable
from .agreement import ENGINE_ERRORS, CheckedRun
from .arguments import as_reports, in_container
from .function import MechanismFunction
from .input_trials import accepts, explain_failure, probe_profiles, try_other_input_types
from .library.draws import enumerate_draws
from .numbers.exact import ExactNumber
from .return_values import read_draws
from .runs import FAILURES, Impure, not_a_function

Draws = tuple[Draw[Fraction], ...]
_MOST_COMPARED = 1_000  # agents; sorting more fractions than this, untouched, would take most of the time


def _plain(number: Any) -> Fraction:
    return Fraction(number._value if isinstance(number, ExactNumber) else number)


def _attempt(mechanism: MechanismFunction, setting: Setting, x: Sequence[Fraction]) -> Draws:
    """Call the mechanism in the current run, once for each way that its draws can fall, and return its lottery."""
    reports = as_reports(x)
    results = enumerate_draws(lambda: mechanism.call_user(in_container(reports), setting))
    rows = [read_draws(value, setting.n, setting.m, share) for share, value in results]
    draws = tuple(
        Draw(_plain(d.probability), tuple(map(_plain, d.locations)), d.assignment) for row in rows for d in row
    )
    agents_choose(mechanism.assignment_rule(setting), draws)
    return merged(draws) if rows[1:] else draws  # many sequences of draws give the same outcome


def _are_alike(x: Sequence[Fraction], one: Draws, other: Draws) -> bool:
    """Return whether two lotteries differ only by rounding, or in which of some equal reports is served where."""

    def chance(draw: Draw[Fraction]) -> Chance:
        served = sorted(zip(x, (draw.locations[j] for j in draw.assignment or ()), strict=False))
        return (*draw.locations, *(location for _, location in served)), draw.probability

    return same_distribution(map(chance, one), map(chance, other), margin(min(x), max(x)))


def _shown(draws: Draws) -> str:
    return " or ".join(write_profile(each) for each in sorted({draw.locations for draw in draws}))[:200]


def _checked_run(mechanism: MechanismFunction, setting: Setting, x: Sequence[Fraction]) -> CheckedRun[Draws]:
    attempt = partial(_attempt, mechanism, setting, x)

    def on_failure(error: Exception) -> None:
        if mechanism.observed.draws_uniformly and isinstance(error, TypeError):
            doubt = f"it may use a uniform draw that is not only compared, as it raises {describe_exception(error)}"
            raise not_a_function(mechanism.name, doubt) from None
        probes = [partial(_attempt, mechanism, setting, profile) for profile in probe_profiles(setting)]
        explain_failure(mechanism, setting, error, works=try_other_input_types(mechanism, error, attempt, probes))

    def where() -> str:
        return f"on the reports {write_profile(x)[:200]}{mechanism.varying_parameters()} "

    return CheckedRun(mechanism, attempt, partial(_are_alike, x), _shown, on_failure, where)


def call(
    mechanism: MechanismFunction, setting: Setting, x: Sequence[Fraction], thorough: bool = False
) -> tuple[Draws, Precision]:
    """Return the lottery that the function gives for the argument `x`, and its precision.

    If `thorough`, the function also runs untouched however long `x` is.
    """
    clock.check()
    run = _checked_run(mechanism, setting, x)
    try:
        if mechanism.input_types.number is int and any(report.denominator != 1 for report in x):
            # The trace for ints covers all real profiles. This one cannot be passed as ints, so no untouched run.
            with mechanism.running() as exact:
                return run.attempt(), exact.precision
        return run.result(compared=thorough or len(x) <= _MOST_COMPARED)
    except Impure as cause:
        raise not_a_function(mechanism.name, str(cause)) from None
    except UnsupportedSetting as refusal:
        raise refusal.attributed(mechanism.name) from None
    except BadOutput as error:
        raise BadOutput(f"{run.where().rstrip()}, {mechanism.name} ({mechanism.definition()}) {error}") from None
    except Untraceable as obstacle:
        obstacle.place = obstacle.place or raised_at(obstacle)
        raise
    except ENGINE_ERRORS:
        raise
    except FAILURES as error:
        if isinstance(error, KeyboardInterrupt) and clock.remaining() == float("inf"):
            raise  # outside a worker this is the user's own Ctrl-C
        raise Infeasible(f"the function raises {describe_exception(error)}") from None


def takes_floats(mechanism: MechanismFunction, setting: Setting) -> bool:
    """Return whether the untouched function accepts reports that are floats."""
    probes = (partial(_attempt, mechanism, setting, profile) for profile in probe_profiles(setting))
    return accepts(mechanism, replace(mechanism.input_types, number=float), *probes)


def evaluate(mechanism: MechanismFunction, setting: Setting, profile: Profile) -> Evaluation:
    """Run the mechanism on a profile and assign the agents to its facilities.

    Raises `Infeasible` if that fails, and `InputError` for output that cannot be judged.
    """
    rule = mechanism.assignment_rule(setting)
    setting.check_profile(profile)
    order = sorted_agents(profile)
    if mechanism.reports == "by_agent":
        draws, precision = call(mechanism, setting, profile)
    else:
        by_rank, precision = call(mechanism, setting, [profile[agent] for agent in order])
        draws = tuple(replace(d, assignment=d.assignment and in_agent_order(order, d.assignment)) for d in by_rank)
    return serve(setting, profile, order, draws, rule, precision)
