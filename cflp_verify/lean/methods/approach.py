"""Proves that a ratio is approached at fixed sizes, along a line of profiles, as in lemma "Supremum of a cell".

The line has the variable `e`, which falls from 1 to 0 or, if the limit is at infinity, rises from 1 without end.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import accumulate, groupby, pairwise

from ...model.finding import Witness
from ...model.numbers import Profile
from ...model.optimum import Total, best_outcome
from ...provers.all_sizes import attainment
from ...provers.problem import FixedSizeProblem
from ...provers.ratios.exact import NotLinear, linear_supremum
from ...provers.ratios.worst_cases import RatioInstance, scenarios_of
from ..claims import OBJECTIVES
from ..errors import NoCertificate
from ..expressions import TRUE, Expr, all_of, dist, listed, maximum, name, number, reading, substituted
from ..proof import Fact, Proof
from ..rule import LeanRule
from ..translation import SORTED, meaning
from ..views import TRUTH, ViewedRule
from .chain_induction import REPORTS, on_the_profile
from .rank_costs import expected_cost, least_distance, on_the_sites, pays_by_rank, summed, viewed_by_rank

_E = name("e")
_STARTS = 6  # how many points to start from, each ten times nearer the limit, until the costs are linear


@dataclass(frozen=True)
class _Line:
    """Values that are linear in `e`, and are given at 1 and at `other`: 1/2, or 2 if the limit is at infinity."""

    other: Fraction

    @property
    def is_far(self) -> bool:
        return self.other > 1

    @property
    def range(self) -> Fact:
        return Fact(_E >= 1 if self.is_far else (_E > 0) & (_E <= 1), "range")

    def through(self, at_one: Fraction, at_other: Fraction) -> Expr:
        slope = (at_other - at_one) / (self.other - 1)
        return number(at_one - slope) + slope * _E

    def fitted(self, value: Expr) -> Expr:
        return self.through(
            *(Fraction(meaning(substituted(value, {_E: number(e)}.get)).constant) for e in (1, self.other))
        )


def prove_approached(rule: LeanRule, proof: Proof, total: Total, witness: Witness, bound: Expr | None) -> None:
    """Close the goal `RatioAtLeast`, or `RatioInfinite` if there is no bound."""
    problem = rule.setting.problem
    assert isinstance(problem, FixedSizeProblem)
    if rule.setting.parameters:
        raise NoCertificate("a ratio that is only approached is certified only without parameters")
    viewed = viewed_by_rank(rule, proof)
    proof.modules.append("Approach")
    for line, one, other in _lines(problem, witness):
        with suppress(NoCertificate):
            proof.tactics += _AlongALine(viewed, problem, total, line, (one, other)).tactics(bound)
            return
    raise NoCertificate("no line of profiles is seen to approach the ratio")


def _lines(problem: FixedSizeProblem, witness: Witness) -> list[tuple[_Line, Profile, Profile]]:
    """Return lines that end at the supremum, each with its two profiles."""
    encoding, found = problem.encoding(), None
    with suppress(NotLinear):
        reached = RatioInstance(witness.profile, ()).score(problem).measure()
        found = linear_supremum(encoding.symbolic_setting, scenarios_of(encoding), reached)
    if found is None or (approach := found.approach) is None:
        return []
    profile, limit = found.scenario.profile, found.scenario.profile(approach.limit_point())
    start, step = (profile(approach.towards_limit(weight)) for weight in (0, 1))
    is_far = all(b - a == direction for a, b, direction in zip(start, step, limit, strict=True))
    lines = []
    for power in range(_STARTS):
        one = profile(approach.towards_limit(10**power))
        other = tuple(a + b if is_far else (a + b) / 2 for a, b in zip(one, limit, strict=True))
        lines.append((_Line(Fraction(2) if is_far else Fraction(1, 2)), one, other))
    return lines


class _AlongALine:
    """The proof that both costs are linear along one line of profiles."""

    def __init__(
        self, viewed: ViewedRule, problem: FixedSizeProblem, total: Total, line: _Line, profiles: Sequence[Profile]
    ) -> None:
        self._viewed, self._problem, self._total, self._line = viewed, problem, total, line
        self._setting = viewed.setting
        self._profiles = [sorted(each) for each in profiles]
        self._x = list(map(line.through, *self._profiles))
        self._listed = f"{OBJECTIVES[total][1]}_listed up"

    def tactics(self, bound: Expr | None) -> list[str]:
        mine, paid = self._mechanism()
        best, least = self._rival()
        fits = [self._line.fitted(each) for each in (least, paid)]
        numbers = [each for fit in fits for each in (fit.parts[0], fit.parts[1].parts[0])]
        bottom, top = (each.data for each in numbers[self._line.is_far :: 2])
        if top <= 0 or (bottom != 0 if bound is None else meaning(bound).constant * bottom != top):
            raise NoCertificate("the line has another limit")
        ending = "infinite" if bound is None else f"atLeast {bound.argument}"
        family = f"exceeds_{'far' if self._line.is_far else 'near'} {' '.join(each.argument for each in numbers)}"
        equal = [self._linear(cost.equals(fit)) for cost, fit in zip((least, paid), fits, strict=True)]
        return [
            f"refine Exceeds.{ending} (by decide +kernel) ({family} fun e range => ?_)",
            *self._profile(),
            *mine,
            *best,
            f"exact ⟨x, rival, valid, allowed, best.trans {equal[0]}, mine.trans {equal[1]}⟩",
        ]

    def _linear(self, goal: Expr, facts: Sequence[Fact] = ()) -> str:
        return f"(show {goal} from {self._viewed.proof.linear(goal, [self._line.range, *facts])})"

    def _reports(self) -> list[Fact]:
        return [
            Fact(name(f"{REPORTS} {rank}").equals(value), f"(sorted_of_ascending up.pairwise {rank})")
            for rank, value in enumerate(self._x)
        ]

    def _profile(self) -> list[str]:
        setting, inside, counts = self._setting, "fun _ _ => nofun", "rfl"
        if setting.domain:
            shown = self._linear(all_of((v >= setting.domain[0]) & (v <= setting.domain[1]) for v in self._x))
            inside = f"within_interval x {' '.join(number(end).argument for end in setting.domain)} {shown}"
        if setting.precondition is not None:
            given = reading(on_the_profile(setting.precondition), REPORTS, lambda rank: name(f"{REPORTS} {rank}"))
            counts = f"decide_eq_true {self._linear(given, self._reports())}"
        view = f"exists_sortedView (s := {setting.applied('setting')}) (Nat.succ_pos _) valid.1 valid.2.1"
        return [
            f"let x : List Rat := {listed(self._x)}",
            f"have up : InOrder x := {self._linear(all_of([*(a <= b for a, b in pairwise(self._x)), TRUE]))}",
            f"have valid : setting.Profile x := ⟨rfl, {inside}, {counts}⟩",
            f"obtain ⟨o, view⟩ := {view}",
        ]

    def _cost(self, places: Sequence[Expr], loads: Sequence[int] | None) -> Expr:
        """Return the objective, where these places serve runs of these sizes, or else each agent uses the nearest."""
        if loads is None:
            costs = [least_distance(v, places) for v in self._x]
        else:
            costs = list(map(dist, self._x, (y for y, load in zip(places, loads, strict=True) for _ in range(load))))
        if self._total is Total.SOCIAL:
            return summed(costs)
        return reduce(lambda rest, first: maximum(first, rest), reversed(costs), number(0))

    def _mechanism(self) -> tuple[list[str], Expr]:
        viewed, tactics, costs = self._viewed, [], []
        loads = self._problem.setting.capacities if viewed.rule.assignment == "blocks" else None
        facts = [
            Fact(TRUTH.at(rank).equals(self._x[int(rank.data)]), f"(view.entry up {rank} (by decide))")
            for rank in viewed.ranks
        ]
        for index, (draw, pays) in enumerate(zip(viewed.draws, pays_by_rank(viewed), strict=True)):
            on_the_line = (reading(each, SORTED, lambda rank: self._x[int(rank.data)]) for each in draw.locations)
            places = list(map(self._line.fitted, on_the_line))
            placed = "(Eq.refl [])"
            for location, place in reversed(list(zip(draw.locations, places, strict=True))):
                placed = f"(places_congr {self._linear(TRUTH.of(location).equals(place), facts)} {placed})"
            costs.append(self._cost(places, loads))
            tactics.append(f"have cost{index} : _ = {costs[-1].argument} := ({pays} {placed}).{self._listed}")
        paid, mine = expected_cost(viewed, costs, [f"cost{index}" for index in range(len(costs))])
        return [*tactics, mine], paid

    def _rival(self) -> tuple[list[str], Expr]:
        """Return the tactics and the cost of the rival that keeps the runs that are best where `e` is 1."""
        setting, total = self._problem.setting, self._total
        _, best = best_outcome(self._profiles[0], setting, total)
        loads = {facility: len(list(run)) for facility, run in groupby(best.assignment)}
        sites = [Fraction(site) for site in setting.sites]
        places = [
            self._line.through(*(attainment.best_location(total, each[a:b], sites) for each in self._profiles))
            for a, b in pairwise(accumulate(loads.values(), initial=0))
        ]
        loads |= {facility: 0 for facility in range(setting.m) if facility not in loads}
        places += places[-1:] * (setting.m - len(places))
        ys = [places[list(loads).index(facility)] for facility in range(setting.m)]
        described = " ".join(map(listed, (loads.values(), loads, ys, places)))
        shown = f"(by decide) rfl rfl ⟨(by decide : List.Perm {listed(loads)} (List.range {setting.m})), rfl⟩"
        on_sites = on_the_sites(self._setting, ys, self._linear)
        rival = f"exists_rival setting valid.1 {described} {shown} {on_sites} (by decide)"
        is_free = self._viewed.rule.assignment == "free"
        least = self._cost(ys, None) if is_free else self._cost(places, list(loads.values()))
        pays = "(chosen_paysByRank x located)" if is_free else "pays"
        return [
            f"obtain ⟨rival, allowed, located, pays⟩ := {rival}",
            f"have best : _ = {least.argument} := {pays}.{self._listed}",
        ], least
