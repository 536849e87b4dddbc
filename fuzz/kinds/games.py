"""Properties, an axiom, a ratio and one run in a generated game, against brute force."""

import cflp_verify

from ..case import Case
from ..game_judging import GameJudge
from ..generators.games import random_game
from ..judging import show


def run(case: Case) -> None:
    game = random_game(case.random)
    target, judge = case.write_function(game.source()), GameJudge(case, game)
    file = target.rpartition(":")[0]
    common, instances, objective = game.keywords(file), game.instance_keywords(file), game.objective_keywords(file)
    others = case.random.sample(["weak-gsp", "strong-gsp", "anonymous", "pareto"], 2)
    properties = ["feasible", "truthful", *others, f"{file}:own_axiom"]

    checked = case.ask(cflp_verify.check, target, properties=properties, **common, **instances)
    for result in checked:
        judge.property(result)
    if not checked[0].is_proved or case.disagreements:
        return
    judge.ratio(*case.ask(cflp_verify.ratio, target, **common, **instances, **objective))
    if judge.instances:
        world, profile = case.random.choice(judge.instances)
        common |= {"sites": show(world.sites) or None, "params": world.params}
        (result,) = case.ask(cflp_verify.run, target, profile=profile, **common, **objective)
        judge.one_run(result, world, profile)
