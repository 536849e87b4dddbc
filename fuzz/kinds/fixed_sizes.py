"""Checks every property and both ratios in one small setting, against brute force and the direct encoding."""

from fractions import Fraction

import cflp_verify
from cflp_verify import Result

from ..case import Case
from ..checkers.mechanisms import MechanismChecker, expect_the_same
from ..generators.mechanisms import random_mechanism, random_setting
from ..reference.optimum import COSTS
from ..reference.properties import PROPERTIES

_MOST_AGENTS_DIRECTLY = 4


def run(case: Case) -> None:
    setting = random_setting(case.random)
    program = random_mechanism(case.random, setting)
    claimed_cost, relation = case.random.choice(COSTS), case.random.choice(["equals", "at_most"])
    offset = Fraction(case.random.choice([-1, 0, 1]), 1000)
    target, checker = case.write_function(program.source()), MechanismChecker(case, program, setting)

    def decide(direct: bool) -> list[Result]:
        results = list(case.ask(cflp_verify.check, target, setting.keywords(), PROPERTIES, direct=direct))
        if results[0].is_proved:
            for cost in COSTS:
                results += case.ask(cflp_verify.ratio, target, setting.keywords(), cost, direct=direct)
        return results

    reduced = {str(result.property): result for result in decide(direct=False)}
    for property_name, result in reduced.items():
        if property_name.endswith("-ratio"):
            checker.check_ratio(result, property_name.removesuffix("-ratio"))
        else:
            checker.check_property(result)

    if setting.n <= _MOST_AGENTS_DIRECTLY:
        for direct in decide(direct=True):
            other = reduced.get(str(direct.property))
            if other is not None:
                expect_the_same(case, other, direct, "the direct encoding")
            if direct.verdict in ("refuted", "error"):
                checker.check_witness(direct)

    exact = reduced.get(f"{claimed_cost}-ratio")
    if exact and isinstance(exact.value, Fraction):
        bound = exact.value + offset
        (result,) = case.ask(cflp_verify.ratio, target, setting.keywords(), claimed_cost, **{relation: str(bound)})
        claim_is_true = offset == 0 if relation == "equals" else offset >= 0
        expected = ("proved" if claim_is_true else "refuted", "unknown")
        case.expect(result.verdict in expected, result, f"the ratio is {exact.value} when nothing is claimed")
