"""Checks that a mechanism gets the same verdicts and values however it is written."""

import math
import runpy
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import cflp_verify
from cflp_verify import Lottery, Outcome, Result, Verdict

from ..case import Case
from ..checkers.mechanisms import MechanismChecker, expect_the_same, write_profile
from ..generators.mechanisms import random_mechanism, small_setting
from ..generators.programs import Program
from ..generators.styles import random_styles
from ..reference.grid import Grid
from ..reference.model import Profile, Setting, agent_cost
from ..reference.optimum import COSTS
from ..reference.properties import PROPERTIES, violates

_STYLES_PER_CASE = 3


def run(case: Case) -> None:
    random, setting = case.random, small_setting(case.random)
    program = random_mechanism(random, setting)
    if random.random() < 0.3:  # constants that no float holds exactly
        share = random.choice([Fraction(1, 10), Fraction(7, 10), Fraction(1, 3)])
        program = program.with_locations(lambda location: location * share + (1 - share))
    properties = ["feasible", "truthful", random.choice([p for p in PROPERTIES if p not in ("feasible", "truthful")])]
    cost, checker = random.choice(COSTS), MechanismChecker(case, program, setting)
    styles, profiles = random_styles(random, program, _STYLES_PER_CASE), Grid(random, setting).profiles

    def decide(target: str) -> dict[str | None, Result]:
        results = list(case.ask(cflp_verify.check, target, setting.keywords(), properties))
        if results[0].is_proved:
            results += case.ask(cflp_verify.ratio, target, setting.keywords(), cost)
        return {result.property: result for result in results}

    plain = decide(case.write_function(program.source()))
    for called, style in styles.items():
        file = str(case.write(f"with_{called}.py", style.source(program)))
        for property_name, result in decide(f"{file}:generated").items():
            if property_name in plain:
                expect_the_same(case, result, plain[property_name], "plain Python")
            if property_name == f"{cost}-ratio":
                checker.check_ratio(result, cost)
            elif result.verdict in (Verdict.REFUTED, Verdict.ERROR):
                checker.check_witness(result)
        _compare_run(case, file, program, setting, random.choice(profiles))


def _compare_run(case: Case, file: str, program: Program, setting: Setting, profile: Profile) -> None:
    """Check that `run` agrees with the reference, and with a direct call of the function."""
    (result,) = case.ask(cflp_verify.run, f"{file}:generated", setting.keywords(), profile)
    reference = program.runner(setting)
    feasible = not violates("feasible", setting, reference, profile, None)
    if result.outcome is None or not feasible:
        agrees = result.verdict is Verdict.UNKNOWN or (result.outcome is None and not feasible)
        case.expect(agrees, result, f"it is {'feasible' if feasible else 'infeasible'} on {write_profile(profile)}")
        return
    shown = _chances(result.outcome.allocations)
    costs = [agent_cost(reference(profile), agent, position) for agent, position in enumerate(profile)]
    exact = shown == _chances(reference(profile)) and list(result.outcome.values) == costs
    case.expect(exact, result, f"the outcome on {write_profile(profile)} is {reference(profile)}")

    returned = runpy.run_path(file)["generated"](
        sorted(profile) if program.reports == "sorted" else list(profile), setting
    )
    outcomes = [each for _, each in returned.outcomes] if isinstance(returned, Lottery) else [returned]
    for each in outcomes:
        locations = each.locations if isinstance(each, Outcome) else each
        close = (all(math.isclose(a, b, abs_tol=1e-9) for a, b in zip(locations, row, strict=True)) for row in shown)
        case.expect(any(close), result, f"called directly on {write_profile(profile)}, it returns {locations}")


def _chances(allocations: Iterable[Any]) -> Counter[Profile]:
    """Return the total probability of each tuple of locations."""
    chances: Counter[Profile] = Counter()
    for each in allocations:
        chances[each.locations] += each.probability
    return chances
