"""Computes the costs of a profile of a few clusters, whose sizes are symbolic, and compares them with a ratio.

The ranks are cut wherever the position or the facility changes. Each agent's cost is then a staircase of numbers.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from ...model.optimum import Total
from ..errors import NoCertificate
from ..expressions import Expr, cast, indices_read, listed, number, read, reading
from ..linear.rows import ONE, constant
from ..proof import Fact
from .chain_induction import REPORTS
from .rank_costs import block_start, summed
from .sampled_sizes import ZERO, SampledSizes


@dataclass(frozen=True)
class Runs:
    """Consecutive runs of ranks, each with a place. Run j goes from `edges[j]` to the next edge, and the first is 0."""

    edges: Sequence[Expr]
    places: Sequence[Fraction]

    @property
    def sizes(self) -> str:
        return f"(gapsFrom 0 {listed(self.edges[1:])})"

    def index(self, case: SampledSizes, rank: Expr) -> int:
        return next(j for j, end in enumerate(self.edges[1:]) if case.holds(rank < end))

    def around(self, case: SampledSizes, start: Expr, end: Expr) -> tuple[int, str]:
        """Return the run that has the ranks from `start` up to `end`, and a term that says so of `blockStart`."""
        j = self.index(case, start)
        inside = case.need(self.edges[j] <= start, end <= self.edges[j + 1])
        return j, f"(between_edges {self._rising(case)} {j} rfl {inside})"

    def room(self, case: SampledSizes) -> str:
        """Return the proof that the runs have room for all the agents."""
        return f"(room_in_gaps {self._rising(case)} {case.need(case.proof.setting.n <= self.edges[-1])})"

    def _rising(self, case: SampledSizes) -> str:
        steps = ", ".join(case.need(start <= end) for start, end in pairwise(self.edges))
        return f"{listed(self.edges[1:])} ⟨{steps}, trivial⟩"


@dataclass(frozen=True)
class Blocks(Runs):
    """The runs that fill these `capacities` in turn."""

    capacities: Sequence[Expr]

    @property
    def sizes(self) -> str:
        return listed(self.capacities)

    def around(self, case: SampledSizes, start: Expr, end: Expr) -> tuple[int, str]:
        j = self.index(case, start)
        return j, case.need(block_start(self.capacities, j) <= start, end <= block_start(self.capacities, j + 1))


@dataclass(frozen=True)
class RankService:
    """How an outcome serves the ranks. `pays` proves `PaysByRank`, and the facility changes only at the `edges`.

    `cost` takes two ranks, the position between them and a term for its `Level`. It gives the same of the cost.
    """

    pays: str
    edges: Sequence[Expr]
    cost: Callable[[Expr, Expr, Fraction, str], tuple[Fraction, str]]


def served_at(pays: str, edges: Sequence[Expr], place: Callable[[Expr, Expr], tuple[Fraction, str]]) -> RankService:
    """Return the service in which `place` gives the facility between two ranks, with a term for its `Level`."""

    def cost(start: Expr, end: Expr, position: Fraction, level: str) -> tuple[Fraction, str]:
        location, term = place(start, end)
        distance = number(abs(position - location))
        return distance.data, f"Level.distance {level} {term} {distance.argument} (by decide +kernel)"

    return RankService(pays, edges, cost)


def served_in_runs(case: SampledSizes, pays: str, runs: Runs) -> RankService:
    def place(start: Expr, end: Expr) -> tuple[Fraction, str]:
        j, inside = runs.around(case, start, end)
        return runs.places[j], f"(Level.ofBlock {runs.sizes} {listed(runs.places)} {j} {inside})"

    return served_at(pays, runs.edges, place)


def served_nearest(pays: str, places: Sequence[Fraction]) -> RankService:
    def cost(_start: Expr, _end: Expr, position: Fraction, level: str) -> tuple[Fraction, str]:
        least = number(min(abs(position - place) for place in places))
        return least.data, f"Level.map {level} (leastDist · {listed(places)}) {least.argument} (by decide +kernel)"

    return RankService(pays, (), cost)


class ClusteredProfile:
    """A profile `x` of clusters in a proof, whose `tactics` it extends. `valid` says that it belongs to the setting."""

    def __init__(self, case: SampledSizes, clusters: Runs, total: Total) -> None:
        self.case, self._clusters, self._total = case, clusters, total
        self._setting = setting = case.proof.setting
        self._levels: dict[tuple[Expr, Expr], tuple[Fraction, str]] = {}
        case.proof.modules += ["Reaching", "StaircaseMax" if total is Total.MAX else "StaircaseSum"]
        room = clusters.room(case)
        described = f"{setting.n.argument} {clusters.sizes} {listed(clusters.places)}"
        self.tactics = [f"obtain ⟨x, clustered⟩ := exists_clustered {described} {room} rfl (by decide +kernel)"]

    def position(self, start: Expr, end: Expr) -> tuple[Fraction, str]:
        """Return where the agents between two ranks stand, and the name of that `Level`."""
        if (start, end) not in self._levels:
            j, inside = self._clusters.around(self.case, start, end)
            place, level = self._clusters.places[j], f"level{len(self._levels)}"
            ranks, shown = f"{start.argument} {end.argument}", f"⟨{self.case.need(end <= self._setting.n)}, {inside}⟩"
            stated = f"Level ({REPORTS}) {ranks} {number(place).argument}"
            self.tactics.append(f"have {level} : {stated} := clustered.level {ranks} {j} {shown}")
            self._levels[start, end] = place, level
        return self._levels[start, end]

    def reports(self, roots: Sequence[Expr]) -> Iterator[Fact]:
        """Yield the value of each sorted report that these expressions read."""
        self.case.settle(roots)
        for rank in indices_read(REPORTS, roots):
            place, level = self.position(rank, rank + 1)
            yield Fact(read(REPORTS, rank).equals(place), f"{level}.first")

    def value(self, expression: Expr) -> Fraction:
        """Return the value at the sample of an expression that reads the sorted reports."""
        places = self._clusters.places
        return self.case.value(
            reading(expression, REPORTS, lambda rank: number(places[self._clusters.index(self.case, rank)]))
        )

    def show_valid(self, counts: str) -> None:
        domain = self._setting.domain
        interval = (
            f"(some ({domain[0]}, {domain[1]}) : Option (Rat × Rat))" if domain else "(none : Option (Rat × Rat))"
        )
        inside = f"∀ v ∈ ({listed(self._clusters.places)} : List Rat), ∀ d ∈ {interval}, d.1 ≤ v ∧ v ≤ d.2"
        parts = f"clustered.1, fun v h => (by decide +kernel : {inside}) v (clustered.2.1 v h), {counts}"
        self.tactics.append(f"have valid : {self._setting.applied('setting')}.Profile x := ⟨{parts}⟩")

    def cost(self, service: RankService, title: str) -> Expr:
        """Return the objective of an outcome, and prove that as `title`."""
        case, n = self.case, self._setting.n
        inner = [each for each in (*self._clusters.edges, *service.edges) if case.holds((each > 0) & (each < n))]
        by_value = {case.value(each): each for each in reversed(inner)}
        steps = list(pairwise([ZERO, *(by_value[value] for value in sorted(by_value)), n]))
        values, parts = [], []
        for index, (start, end) in enumerate(steps):
            value, term = service.cost(start, end, *self.position(start, end))
            self.tactics.append(f"have {title}_{index} := {term}")
            values.append(value)
            parts += [case.need(start <= end), f"{title}_{index}"]
        stairs = f"clustered.1 {listed(end for _, end in steps)} {listed(values)} ⟨{', '.join(parts)}, rfl⟩"
        if self._total is Total.SOCIAL:
            self.tactics.append(f"have {title} := {service.pays}.socialCost_eq {stairs}")
            return summed([value * cast(end - start) for value, (start, end) in zip(values, steps, strict=True)])
        highest = max(range(len(steps)), key=lambda at: (values[at], case.follows(steps[at][0] < steps[at][1])))
        used = case.need(steps[highest][0] < steps[highest][1], steps[highest][0] < n)
        self.tactics.append(
            f"have {title} := {service.pays}.maxCost_eq {stairs} {title}_{highest} {used} (by decide +kernel)"
        )
        return number(values[highest])

    def conclude(self, least: Expr, paid: Expr, bound: Expr | None) -> list[str]:
        """Return all the tactics, given the rival's cost as `best` and the mechanism's as `mine`."""
        if bound is None:
            shown = self._by_casts(least.equals(0) & (paid > 0), [least <= 0, least >= 0, paid > 0])
            return [*self.tactics, f"exact infinite_by valid allowed best mine {shown}"]
        return [*self.tactics, f"exact attained_by valid allowed best mine {self._reaches(least, paid, bound)}"]

    def _reaches(self, least: Expr, paid: Expr, bound: Expr) -> str:
        positive = self.case.holds(least > 0)
        if constant(bound) is not None:
            goal = ((least > 0) | (bound <= 1)) & (bound * least <= paid)
            return self._by_casts(goal, [least > 0 if positive else bound <= 1, bound * least <= paid])
        is_quotient = bound.op == "/" and constant(bound.parts[1]) is None
        top, bottom = bound.parts if is_quotient else (bound, ONE)
        if not self.case.holds(bottom > 0):
            raise NoCertificate("the ratio's denominator is not seen to be positive")
        unit = number(self.case.value(least) / self.case.value(bottom))
        goal = (bottom > 0) & (least.equals(unit * bottom) & ((unit * top <= paid) & ((least > 0) | (top <= bottom))))
        steps = [bottom > 0, least <= unit * bottom, unit * bottom <= least, unit * top <= paid]
        shown = self._by_casts(goal, steps if positive else [*steps, top <= bottom])
        return f"({'reaches_quotient' if is_quotient else 'reaches_whole'} {unit.argument} {shown})"

    def _by_casts(self, goal: Expr, steps: Sequence[Expr]) -> str:
        return self.case.linear(goal, [fact for step in steps for fact in self.case.between_casts(step)])
