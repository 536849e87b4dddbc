"""Checks properties, an axiom, a ratio and one run in a generated game against brute force."""

import cflp_verify

from ..case import Case
from ..checkers.games import GameChecker
from ..checkers.mechanisms import write_profile
from ..generators.games import random_game


def run(case: Case) -> None:
    game = random_game(case.random)
    target, checker = case.write_function(game.source()), GameChecker(case, game)
    file = target.rpartition(":")[0]
    common, instances, objective = game.keywords(file), game.instance_keywords(file), game.objective_keywords(file)
    others = case.random.sample(["weak-gsp", "strong-gsp", "anonymous", "pareto"], 2)
    properties = ["feasible", "truthful", *others, f"{file}:own_axiom"]

    checked = case.ask(cflp_verify.check, target, properties=properties, **common, **instances)
    for result in checked:
        checker.check_property(result)
    if not checked[0].is_proved or case.disagreements:
        return
    checker.check_ratio(*case.ask(cflp_verify.ratio, target, **common, **instances, **objective))
    if checker.instances:
        choice, profile = case.random.choice(checker.instances)
        common |= {"sites": write_profile(choice.sites) or None, "params": choice.params}
        (result,) = case.ask(cflp_verify.run, target, profile=profile, **common, **objective)
        checker.check_run(result, choice, profile)
