"""A mechanism gets the same verdicts and values however it is written, and `run` shows what the function returns."""

import math
import runpy
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import cflp_verify
from cflp_verify import Lottery, Outcome, Result, Verdict

from ..case import Case
from ..generators.mechanisms import random_mechanism, small_setting
from ..generators.programs import Program
from ..generators.styles import random_styles
from ..judging import Judge, expect_the_same, show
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
    cost, judge = random.choice(COSTS), Judge(case, program, setting)
    styles, profiles = random_styles(random, program, _STYLES_PER_CASE), Grid(random, setting).profiles

    def decide(target: str) -> dict[str | None, Result]:
        results = list(case.ask(cflp_verify.check, target, setting.keywords(), properties))
        results += case.ask(cflp_verify.ratio, target, setting.keywords(), cost) if results[0].is_proved else []
        return {result.property: result for result in results}

    plain = decide(case.write_function(program.source()))
    for called, style in styles.items():
        file = str(case.write(f"with_{called}.py", style.source(program)))
        for prop, result in decide(f"{file}:generated").items():
            if prop in plain:
                expect_the_same(case, result, plain[prop], "plain Python")
            if prop == f"{cost}-ratio":
                judge.ratio(result, cost)
            elif result.verdict in (Verdict.REFUTED, Verdict.ERROR):
                judge.witness(result)
        _compare_run(case, file, program, setting, random.choice(profiles))


def _compare_run(case: Case, file: str, program: Program, setting: Setting, profile: Profile) -> None:
    (result,) = case.ask(cflp_verify.run, f"{file}:generated", setting.keywords(), profile)
    reference = program.runner(setting)
    feasible = not violates("feasible", setting, reference, profile, None)
    if result.outcome is None or not feasible:
        agrees = result.verdict is Verdict.UNKNOWN or (result.outcome is None and not feasible)
        case.expect(agrees, result, f"it is {'feasible' if feasible else 'infeasible'} on {show(profile)}")
        return
    shown, costs = (
        _chances(result.outcome.allocations),
        [agent_cost(reference(profile), *a) for a in enumerate(profile)],
    )
    exact = shown == _chances(reference(profile)) and list(result.outcome.values) == costs
    case.expect(exact, result, f"the outcome on {show(profile)} is {reference(profile)}")

    returned = runpy.run_path(file)["generated"](
        sorted(profile) if program.reports == "sorted" else list(profile), setting
    )
    for each in [each for _, each in returned.outcomes] if isinstance(returned, Lottery) else [returned]:
        locations = each.locations if isinstance(each, Outcome) else each
        close = (all(math.isclose(a, b, abs_tol=1e-9) for a, b in zip(locations, row, strict=True)) for row in shown)
        case.expect(any(close), result, f"called directly on {show(profile)}, it returns {locations}")


def _chances(allocations: Iterable[Any]) -> Counter[Profile]:
    chances: Counter[Profile] = Counter()
    for each in allocations:
        chances[each.locations] += each.probability
    return chances
