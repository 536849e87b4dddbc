"""Comparing one result about a mechanism in a game with the reference."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

from cflp_verify import Result, Verdict, Witness

from .case import Case
from .generators.games import PARAMETER, Game
from .judging import show
from .reference.games import Play
from .reference.grid import Grid
from .reference.model import Allocation, Infeasible, Profile
from .reference.properties import ON_TWO_PROFILES, violates

_WORLDS = 4
_MOST_EXAMPLES = 400
_MOST_WITH_RIVALS = 24


@dataclass(frozen=True)
class World:
    """One choice of the parameters and sites."""

    params: Mapping[str, Any]
    sites: Profile
    play: Play

    def __str__(self) -> str:
        return f"{self.params} and the sites {show(self.sites) or 'anywhere'}"


class GameJudge:
    def __init__(self, case: Case, game: Game) -> None:
        self._case, self._game = case, game
        # A generator of its own, so that what is proved in time does not shift the case's later choices.
        self._random = Random(str(game))
        self._grid = Grid(self._random, game.setting)
        worlds = [self._random_world() for _ in range(_WORLDS if game.every or game.names_its_sites else 1)]
        self.instances = [(world, x) for world in worlds for x in self._grid.profiles if world.play.counts(x)]
        self._worlds = worlds

    def _world(self, params: Mapping[str, Any], named_sites: Profile) -> World:
        sites = named_sites if self._game.names_its_sites else tuple(map(Fraction, self._game.sites))
        return World(params, sites, self._game.play(params, sites))

    def _random_world(self) -> World:
        positions, every = self._grid.positions, self._game.every
        a, b = self._random.choices([*positions, positions[0] - 1, (positions[0] + positions[-1]) / 2], k=2)
        sites = tuple(sorted(self._random.sample(positions, len(self._game.sites))))
        return self._world({PARAMETER: (a, b) if ":" in every else a} if every else {}, sites)

    def _some(self, entries: list[Any], most: int) -> list[Any]:
        return self._random.sample(entries, min(most, len(entries)))

    def property(self, result: Result) -> None:
        prop = str(result.property).rpartition(":")[2]
        if result.verdict is Verdict.ERROR:
            self.error(result)
        elif result.verdict is Verdict.REFUTED:
            real = result.witness and self._is_real(prop, result.witness)
            self._case.expect(real, result, f"there is no witness against {prop} here")
        elif result.verdict is Verdict.PROVED:
            try:
                failure = next(self._failures(prop), None)
            except Infeasible:
                failure = "the mechanism is infeasible on the grid"
            self._case.expect(not failure, result, str(failure))

    def _failures(self, prop: str) -> Iterator[str]:
        if prop in ON_TWO_PROFILES:
            for world in self._worlds:
                examples = [each for each in self._grid.examples(prop) if world.play.counts(each[0])]
                for x, reported in self._some(examples, _MOST_EXAMPLES // len(self._worlds)):
                    if violates(prop, self._game.setting, world.play.run, x, reported, world.play.loss):
                        yield f"{prop} fails on {show(x)} reported as {show(reported)}, with {world}"
            return
        for world, x in self._some(self.instances, _MOST_WITH_RIVALS if prop == "pareto" else _MOST_EXAMPLES):
            world.play.run(x)
            if prop == "pareto" and any(world.play.dominates(rival, x) for rival in world.play.rivals(x)):
                yield f"the outcome on {show(x)} is dominated, with {world}"
            for d in [*self._grid.positions, Fraction(-1, 4)] if prop == "own_axiom" else ():
                if not self._axiom_holds(world, x, d):
                    yield f"the axiom fails on {show(x)} and d = {d}, with {world}"

    def _axiom_holds(self, world: World, x: Profile, d: Fraction) -> bool:
        axiom, names = self._game.axiom, dict[str, Any](x=x, d=d)
        for call, profile in (("here", x), ("there", tuple(entry.value(names) for entry in axiom.other))):
            play = world.play if len(profile) == len(x) else self._game.play(world.params, world.sites, len(profile))
            if not play.setting.admits(profile):
                return True
            outcome = play.run(profile)
            names[f"{call}.values"], names[f"{call}.locations"] = play.values(outcome, profile), outcome[0].locations
            names[f"{call}.served_at"] = [outcome[0].served_at(*agent) for agent in enumerate(profile)]
        return bool(axiom.claim.value(names))

    def _instance(self, witness: Witness) -> World | None:
        """The witness's world, if it is a true instance that counts."""
        world = self._world(witness.params, witness.sites)
        lawful = self._game.setting.admits(witness.profile) and list(world.sites) == sorted(world.sites)
        return world if lawful and world.play.counts(witness.profile) else None

    def _is_infeasible(self, witness: Witness) -> bool:
        """The profile need not count: it may be a lie, or an axiom's call."""
        world = self._world(witness.params, witness.sites)
        play = self._game.play(world.params, world.sites, len(witness.profile))
        return violates("feasible", play.setting, play.run, witness.profile, None)

    def _is_real(self, prop: str, witness: Witness) -> bool:
        if prop == "feasible":
            return self._is_infeasible(witness)
        if (world := self._instance(witness)) is None:
            return False
        play, x = world.play, witness.profile
        if prop == "own_axiom":
            return not self._axiom_holds(world, x, Fraction(witness.facts["arguments"]["d"]))
        if prop == "pareto":
            rival = _rival(play, x, witness.after.allocations[0]) if witness.after else None
            return rival is not None and play.allows(rival) and play.dominates(rival, x)
        return violates(prop, play.setting, play.run, x, witness.reported, play.loss)

    def error(self, result: Result) -> None:
        """An infeasible mechanism, or a question that has no answer in this game."""
        game = self._game
        if result.witness:
            fair = self._is_infeasible(result.witness)
        elif "no meaning below 0" in result.reason:
            fair = not game.additive and (game.preference.signed or game.objective.signed)
        elif "not attained" in result.reason:
            fair = game.preference.jumps and game.setting.m > 1 and not game.sites
        else:
            fair = "own_given" in result.reason and not self.instances
        self._case.expect(fair, result, "the question is well formed")

    def ratio(self, result: Result) -> None:
        if result.verdict is Verdict.ERROR:
            self.error(result)
        if not result.decided:
            return
        value, witness = result.value, result.witness
        if not (isinstance(value, Fraction | float) and witness and witness.after and (at := self._instance(witness))):
            self._case.disagree(result, "a ratio needs a value, and a witness that counts, with a rival")
            return
        play, worst = at.play, witness.profile
        optimum = self._optimum(result, play, worst, witness.after.allocations[0])
        reached = play.measure(play.score(play.run(worst), worst), optimum)
        fits = reached is not None and (reached == value if result.attained else reached < value)
        self._case.expect(fits, result, f"the witness reaches {reached}")
        for world, x in self._some(self.instances, _MOST_WITH_RIVALS):
            least = world.play.measure(world.play.score(world.play.run(x), x), world.play.best_on_the_grid(x))
            if least is None or least > value or (least == value and not result.attained):
                reach = "a value is negative" if least is None else f"a rival shows {least}"
                self._case.disagree(result, f"on {show(x)}, with {world}, {reach}")
                return

    def one_run(self, result: Result, world: World, x: Profile) -> None:
        """For a mechanism that is proved feasible."""
        if result.verdict not in (Verdict.PROVED, Verdict.UNKNOWN):
            self.error(result)
        if not result.is_proved or result.outcome is None:
            return
        play, outcome = world.play, world.play.run(x)
        values, own = play.values(outcome, x), play.score(outcome, x)
        self._case.expect(result.outcome.values == values, result, f"the values are {show(values)}")
        called = self._game.objective.built_in or "own_objective"
        (score,) = (each for key, each in result.outcome.scores.items() if key.rpartition(":")[2] == called)
        expected = own, self._optimum(result, play, x, score.rival)
        self._case.expect((score.value, score.optimum) == expected, result, f"it and its rival score {show(expected)}")

    def _optimum(self, result: Result, play: Play, x: Profile, offered: Any) -> Fraction:
        """The score of the tool's rival, which must be feasible and no worse than any on the grid."""
        rival = _rival(play, x, offered)
        self._case.expect(play.allows(rival), result, f"the rival {rival} is infeasible")
        score, best = play.score((rival,), x), play.best_on_the_grid(x)
        self._case.expect(score >= best if play.maximises else score <= best, result, f"a rival scores {best}")
        return score


def _rival(play: Play, x: Profile, offered: Any) -> Allocation:
    return Allocation(offered.locations, None if play.agents_choose(x) else offered.assignment)
