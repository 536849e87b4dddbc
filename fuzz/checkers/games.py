"""Compares a result about a mechanism in a generated game with the reference."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

from cflp_verify import Result, Verdict, Witness

from ..case import Case
from ..generators.games import PARAMETER, Game
from ..reference.games import ConcreteGame
from ..reference.grid import Grid
from ..reference.model import Allocation, Infeasible, Profile
from ..reference.properties import ON_TWO_PROFILES, violates
from .mechanisms import write_profile

_PARAMETER_CHOICES = 4
_MOST_EXAMPLES = 400
_MOST_WITH_RIVALS = 24


@dataclass(frozen=True)
class ParameterChoice:
    """One choice of values for a game's parameters and sites, with the game that these values give."""

    params: Mapping[str, Any]
    sites: Profile
    concrete: ConcreteGame

    def __str__(self) -> str:
        return f"{self.params} and the sites {write_profile(self.sites) or 'anywhere'}"


class GameChecker:
    """A checker of results about one generated game.

    `instances` are the pairs of a parameter choice and a profile on the grid that meet the game's precondition.
    """

    def __init__(self, case: Case, game: Game) -> None:
        self._case, self._game = case, game
        # A generator of its own, so that what is proved in time does not shift the case's later choices.
        self._random = Random(str(game))
        self._grid = Grid(self._random, game.setting)
        count = _PARAMETER_CHOICES if game.every or game.has_symbolic_sites else 1
        self._choices = [self._random_choice() for _ in range(count)]
        self.instances: list[tuple[ParameterChoice, Profile]] = []
        for choice in self._choices:
            self.instances += [(choice, x) for x in self._grid.profiles if choice.concrete.meets_precondition(x)]

    def _choice(self, params: Mapping[str, Any], symbolic_sites: Profile) -> ParameterChoice:
        sites = symbolic_sites if self._game.has_symbolic_sites else tuple(map(Fraction, self._game.sites))
        return ParameterChoice(params, sites, self._game.concrete(params, sites))

    def _random_choice(self) -> ParameterChoice:
        positions, every = self._grid.positions, self._game.every
        a, b = self._random.choices([*positions, positions[0] - 1, (positions[0] + positions[-1]) / 2], k=2)
        sites = tuple(sorted(self._random.sample(positions, len(self._game.sites))))
        if not every:
            return self._choice({}, sites)
        return self._choice({PARAMETER: (a, b) if ":" in every else a}, sites)

    def _sample(self, entries: list[Any], most: int) -> list[Any]:
        return self._random.sample(entries, min(most, len(entries)))

    def check_property(self, result: Result) -> None:
        """Check the witness of a refuted property, or look for a counterexample to a proved one."""
        property_name = str(result.property).rpartition(":")[2]
        if result.verdict is Verdict.ERROR:
            self.check_error(result)
        elif result.verdict is Verdict.REFUTED:
            real = result.witness and self._is_real(property_name, result.witness)
            self._case.expect(real, result, f"there is no witness against {property_name} here")
        elif result.verdict is Verdict.PROVED:
            try:
                failure = next(self._failures(property_name), None)
            except Infeasible:
                failure = "the mechanism is infeasible on the grid"
            self._case.expect(not failure, result, str(failure))

    def _failures(self, property_name: str) -> Iterator[str]:
        """Yield a description of each counterexample to the property in a sample of the grid."""
        if property_name in ON_TWO_PROFILES:
            for choice in self._choices:
                yield from self._failures_on_two_profiles(property_name, choice)
            return
        most = _MOST_WITH_RIVALS if property_name == "pareto" else _MOST_EXAMPLES
        for choice, x in self._sample(self.instances, most):
            game = choice.concrete
            game.run(x)  # This raises if the mechanism is infeasible.
            if property_name == "pareto" and any(game.dominates(rival, x) for rival in game.rivals(x)):
                yield f"the outcome on {write_profile(x)} is dominated, with {choice}"
            if property_name == "own_axiom":
                for d in [*self._grid.positions, Fraction(-1, 4)]:
                    if not self._axiom_holds(choice, x, d):
                        yield f"the axiom fails on {write_profile(x)} and d = {d}, with {choice}"

    def _failures_on_two_profiles(self, property_name: str, choice: ParameterChoice) -> Iterator[str]:
        game = choice.concrete
        examples = [(x, reported) for x, reported in self._grid.examples(property_name) if game.meets_precondition(x)]
        for x, reported in self._sample(examples, _MOST_EXAMPLES // len(self._choices)):
            if violates(property_name, self._game.setting, game.run, x, reported, game.loss):
                lie = f"{write_profile(x)} reported as {write_profile(reported)}"
                yield f"{property_name} fails on {lie}, with {choice}"

    def _axiom_holds(self, choice: ParameterChoice, x: Profile, d: Fraction) -> bool:
        """Return whether the axiom holds on `x` and `d`. A call outside the domain satisfies it."""
        axiom, names = self._game.axiom, dict[str, Any](x=x, d=d)
        other = tuple(entry.value(names) for entry in axiom.other)
        for call, profile in (("here", x), ("there", other)):
            game = choice.concrete
            if len(profile) != len(x):
                game = self._game.concrete(choice.params, choice.sites, len(profile))
            if not game.setting.admits(profile):
                return True
            outcome = game.run(profile)
            names[f"{call}.values"] = game.values(outcome, profile)
            names[f"{call}.locations"] = outcome[0].locations
            names[f"{call}.served_at"] = [outcome[0].served_at(*agent) for agent in enumerate(profile)]
        return bool(axiom.claim.value(names))

    def _choice_of(self, witness: Witness) -> ParameterChoice | None:
        """Return the witness's parameters and sites, or None if it is outside the setting or the precondition."""
        choice = self._choice(witness.params, witness.sites)
        valid = self._game.setting.admits(witness.profile) and list(choice.sites) == sorted(choice.sites)
        return choice if valid and choice.concrete.meets_precondition(witness.profile) else None

    def _is_infeasible(self, witness: Witness) -> bool:
        """Return whether the mechanism is infeasible on the witness's profile.

        The profile need not meet the precondition, since it may be a lie or an axiom's call.
        """
        choice = self._choice(witness.params, witness.sites)
        concrete = self._game.concrete(choice.params, choice.sites, len(witness.profile))
        return violates("feasible", concrete.setting, concrete.run, witness.profile, None)

    def _is_real(self, property_name: str, witness: Witness) -> bool:
        """Return whether the witness is really a counterexample to the property."""
        if property_name == "feasible":
            return self._is_infeasible(witness)
        if (choice := self._choice_of(witness)) is None:
            return False
        concrete, x = choice.concrete, witness.profile
        if property_name == "own_axiom":
            return not self._axiom_holds(choice, x, Fraction(witness.facts["arguments"]["d"]))
        if property_name == "pareto":
            rival = _rival(concrete, x, witness.after.allocations[0]) if witness.after else None
            return rival is not None and concrete.allows(rival) and concrete.dominates(rival, x)
        return violates(property_name, concrete.setting, concrete.run, x, witness.reported, concrete.loss)

    def check_error(self, result: Result) -> None:
        """Check that an error has a cause: an infeasible mechanism, or a question with no answer in this game."""
        game = self._game
        if result.witness:
            justified = self._is_infeasible(result.witness)
        elif "no meaning below 0" in result.reason:
            justified = not game.additive and (game.preference.signed or game.objective.signed)
        elif "not attained" in result.reason:
            justified = game.preference.jumps and game.setting.m > 1 and not game.sites
        else:
            justified = "own_given" in result.reason and not self.instances
        self._case.expect(justified, result, "the question is well formed")

    def check_ratio(self, result: Result) -> None:
        """Check that the witness reaches the ratio as stated, and that no instance on the grid exceeds it."""
        if result.verdict is Verdict.ERROR:
            self.check_error(result)
        if not result.decided:
            return
        value, witness = result.value, result.witness
        at = self._choice_of(witness) if witness else None
        if not (isinstance(value, Fraction | float) and witness and witness.after and at):
            self._case.disagree(result, "a ratio needs a value, and a witness that counts, with a rival")
            return
        concrete, worst = at.concrete, witness.profile
        optimum = self._optimum(result, concrete, worst, witness.after.allocations[0])
        reached = concrete.measure(concrete.score(concrete.run(worst), worst), optimum)
        fits = reached is not None and (reached == value if result.attained else reached < value)
        self._case.expect(fits, result, f"the witness reaches {reached}")
        for choice, x in self._sample(self.instances, _MOST_WITH_RIVALS):
            game = choice.concrete
            least = game.measure(game.score(game.run(x), x), game.best_on_the_grid(x))
            if least is None or least > value or (least == value and not result.attained):
                reach = "a value is negative" if least is None else f"a rival shows {least}"
                self._case.disagree(result, f"on {write_profile(x)}, with {choice}, {reach}")
                return

    def check_run(self, result: Result, choice: ParameterChoice, x: Profile) -> None:
        """Check the values and the optimum that `run` gives. The mechanism must have been proved feasible."""
        if result.verdict not in (Verdict.PROVED, Verdict.UNKNOWN):
            self.check_error(result)
        if not result.is_proved or result.outcome is None:
            return
        concrete, outcome = choice.concrete, choice.concrete.run(x)
        values, own = concrete.values(outcome, x), concrete.score(outcome, x)
        self._case.expect(result.outcome.values == values, result, f"the values are {write_profile(values)}")
        called = self._game.objective.built_in or "own_objective"
        (score,) = (each for key, each in result.outcome.scores.items() if key.rpartition(":")[2] == called)
        expected = own, self._optimum(result, concrete, x, score.rival)
        self._case.expect(
            (score.value, score.optimum) == expected, result, f"it and its rival score {write_profile(expected)}"
        )

    def _optimum(self, result: Result, concrete: ConcreteGame, x: Profile, offered: Any) -> Fraction:
        """Return the score of cflp-verify's optimum, and check that it is feasible and unbeaten on the grid."""
        rival = _rival(concrete, x, offered)
        self._case.expect(concrete.allows(rival), result, f"the rival {rival} is infeasible")
        score, best = concrete.score((rival,), x), concrete.best_on_the_grid(x)
        self._case.expect(score >= best if concrete.maximises else score <= best, result, f"a rival scores {best}")
        return score


def _rival(concrete: ConcreteGame, x: Profile, offered: Any) -> Allocation:
    """Convert an allocation of cflp-verify's into one of the reference's."""
    return Allocation(offered.locations, None if concrete.agents_choose(x) else offered.assignment)
