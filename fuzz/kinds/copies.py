"""Checks that a user's copy of `distance`, `social` or `max` gives the verdicts and values of the built-in one."""

import cflp_verify

from ..case import Case
from ..checkers.mechanisms import MechanismChecker, expect_the_same
from ..generators.copies import random_copies
from ..generators.mechanisms import random_mechanism, random_setting
from ..reference.optimum import COSTS
from ..reference.properties import PROPERTIES


def run(case: Case) -> None:
    random, setting = case.random, random_setting(case.random)
    program = random_mechanism(random, setting)
    target, file = case.write_function(program.source()), case.write("copies.py", random_copies(random))
    checker, sizes, distance = MechanismChecker(case, program, setting), setting.keywords(), f"{file}:own_distance"

    properties = [
        "feasible",
        *random.sample([property_name for property_name in PROPERTIES if property_name != "feasible"], 3),
    ]
    built_in = {result.property: result for result in case.ask(cflp_verify.check, target, sizes, properties)}
    for result in case.ask(cflp_verify.check, target, sizes, properties, preference=distance):
        if result.property in built_in:
            expect_the_same(case, result, built_in[result.property], "the built-in distance")
        if result.verdict in ("refuted", "error"):
            checker.check_witness(result)

    if not built_in["feasible"].is_proved:
        return
    for cost in COSTS:
        additive, own = random.random() < 0.2, f"{file}:own_{cost}"
        preference, objective = random.choice([(distance, own), (distance, own), (None, own), (distance, cost)])
        (usual,) = case.ask(cflp_verify.ratio, target, sizes, cost, additive=additive)
        (copied,) = case.ask(cflp_verify.ratio, target, sizes, objective, preference=preference, additive=additive)
        expect_the_same(case, copied, usual, f"the built-in {cost}")
        if not additive:
            checker.check_ratio(copied, cost)
