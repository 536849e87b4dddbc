"""Proves a lower bound for lotteries in Lean, by lemmas "Shuffling" and "Weighted sum"."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import product

from ...lower_bounds.bound import Bound
from ...lower_bounds.lotteries.certificates import CertificateRow, after_lie, loss_weights
from ...lower_bounds.optimal_answers import optimal_answer
from ...model.finding import Finding
from ...model.numbers import Profile
from ...model.optimum import Total
from ...provers.problem import FixedSizeProblem
from ..claims import OBJECTIVES
from ..errors import NoCertificate
from ..expressions import FALSE, Expr, any_of, dist, listed, maximum, name, number
from ..guards import outcome_text
from ..proof import Fact, Proof
from ..refutations import EVALUATE

Entry = tuple[Fraction, int, Fraction]  # a weight, an agent, and the position from which its cost is measured


def prove_for_lotteries(bound: Bound, total: Total, finding: Finding, proof: Proof) -> None:
    """Prove the claim of `lower_bound_claim` from the weights that the finding lists."""
    problem = proof.setting.problem
    assert isinstance(problem, FixedSizeProblem)
    if problem.game.given or problem.setting.sites:
        raise NoCertificate("a bound for lotteries is not certified with a precondition or with sites")
    rows = [CertificateRow.from_json(row) for row in finding.details.get("proof", ())]
    if not rows:
        raise NoCertificate("the bound is trivial, and has no weights")
    _WeightedSum(problem, replace(bound, value=Fraction(finding.details["at_least"])), total, proof).prove(rows)


def _summed(addends: Sequence[Expr]) -> Expr:
    """Return the sum in the shape to which Lean's sum of a list unfolds."""
    return reduce(lambda rest, first: first + rest, reversed(addends), number(0))


class _WeightedSum:
    """A writer of the proof: a lemma for each row's floor, and then the sum of all the inequalities."""

    def __init__(self, problem: FixedSizeProblem, bound: Bound, total: Total, proof: Proof) -> None:
        self._problem, self._bound, self._total, self._proof = problem, bound, total, proof
        self._agents, self._facilities = range(problem.setting.n), range(problem.setting.m)
        self._is_free = bound.free
        self._cost_name = "chosen" if self._is_free else "imposed"
        self._objective = f"{OBJECTIVES[total][1]} {self._cost_name}"

    def prove(self, rows: Sequence[CertificateRow]) -> None:
        weights = loss_weights(rows)
        facts = [Fact(name("ratio") < self._bound.value, "smaller")]
        for index, row in enumerate(rows):
            entries = [
                (weight / row.profile.count(report), agent, true)
                for (true, report), weight in weights[row.profile].items()
                for agent in self._agents
                if row.profile[agent] == report
            ]
            facts += [self._row(f"floor{index}", row, entries), *self._lies(row)]
        total = "List.sum" if self._total is Total.SOCIAL else "(·.foldr max 0)"
        any_order = "Shuffle.sum_any_order" if self._total is Total.SOCIAL else "Shuffle.max_any_order"
        same_cost = "(fun _ _ _ _ _ => rfl)" if self._is_free else "Shuffle.imposed_permute"
        self._proof.modules += ["WeightedSum", "AnyChoice" if self._is_free else "AnyOutcome"]
        self._proof.tactics += [
            f"intro mechanism feasible truthful {'_ ' if self._bound.anonymous else ''}ratio smaller bounded",
            f"have alike : Shuffle.Alike setting {self._cost_name} ({self._objective}) :=",
            f"  Shuffle.alike_of_total {total} (fun _ => rfl) {any_order} {same_cost}",
            f"exact {self._proof.linear(FALSE, facts)}",
        ]

    def _expected(self, profile: Profile, agent: int, position: Fraction) -> Expr:
        return name(
            f"Shuffle.shuffled mechanism {listed(profile)} ({self._cost_name} · {agent} {number(position).argument})"
        )

    def _row(self, lemma: str, row: CertificateRow, entries: Sequence[Entry]) -> Fact:
        """Return the row's inequality in expectation, and add the lemma that no outcome falls below its floor."""
        best = optimal_answer(self._problem, self._bound, row.profile)
        optimum = self._total.of([best.cost_to(agent, position) for agent, position in enumerate(row.profile)])
        profile, weight, floor = listed(row.profile), number(row.ratio), number(row.floor)
        written = listed(f"({share}, {agent}, {position})" for share, agent, position in entries)

        costs = [self._cost(agent, position) for agent, position in enumerate(row.profile)]
        objective = _summed(costs)
        if self._total is Total.MAX:
            objective = reduce(lambda rest, first: maximum(first, rest), reversed(costs), number(0))
        losses = _summed([share * self._cost(agent, position) for share, agent, position in entries])
        positions = {*row.profile, *(position for _, _, position in entries)}
        term = self._proof.linear(floor <= weight * objective + losses, list(self._outcome_facts(sorted(positions))))
        self._proof.lemmas.append(
            f"theorem {lemma} (o : Outcome) (allowed : setting.Allows o) : {floor} ≤ {weight.argument} * "
            f"{self._objective} {profile} o +\n    Shuffle.weighted {written} ({self._cost_name} o) :=\n  {term}"
        )

        expected = _summed([share * self._expected(row.profile, agent, position) for share, agent, position in entries])
        numbers = " ".join(each.argument for each in (weight, number(optimum), floor))
        return Fact(
            floor <= weight * (name("ratio") * optimum) + expected,
            f"(Shuffle.row alike feasible bounded {profile} {outcome_text(best.allocations[0])} {numbers} {written} "
            f"{EVALUATE} {lemma})",
        )

    def _lies(self, row: CertificateRow) -> Iterator[Fact]:
        """Yield, for each lie, that no agent who can tell it pays less as any agent who reports it."""
        for true, report in row.lies:
            reported = after_lie(row.profile, (true, report))
            for i, j in product(self._agents, repeat=2):
                if row.profile[i] == true and reported[j] == report:
                    arguments = f"{listed(row.profile)} {listed(reported)} {i} {j} {number(true).argument}"
                    yield Fact(
                        self._expected(row.profile, i, true) <= self._expected(reported, j, true),
                        f"(Shuffle.lie alike truthful {arguments} {EVALUATE})",
                    )

    def _cost(self, agent: int, position: Fraction) -> Expr:
        return dist(position, _nearest(position) if self._is_free else name(f"o.servedAt {agent}"))

    def _outcome_facts(self, positions: Sequence[Fraction]) -> Iterator[Fact]:
        """Yield what is known of where the agents are served, in any allowed outcome `o`."""
        locations = [name(f"o.locations[{j}]!") for j in self._facilities]
        if self._is_free:
            for position in positions:
                nearest, at = _nearest(position), number(position).argument
                options = [nearest.equals(location) for location in reversed(locations)]
                yield Fact(any_of([*options, FALSE]), f"(nearest_some allowed {at} (by decide))")
                for j, location in enumerate(locations):
                    yield Fact(
                        dist(position, nearest) <= dist(position, location),
                        f"(nearest_within allowed {at} {j} (by decide))",
                    )
            return
        uses = [[name(f"o.uses {i} {j}") for j in self._facilities] for i in self._agents]
        for i in self._agents:
            options = [(uses[i][j] >= 1) & name(f"o.servedAt {i}").equals(locations[j]) for j in self._facilities]
            yield Fact(any_of([*reversed(options), FALSE]), f"(uses_some allowed {i} (by decide))")
            yield from (Fact(uses[i][j] >= 0, f"(o.uses_nonneg {i} {j})") for j in self._facilities)
        for j, capacity in enumerate(self._problem.setting.capacities):
            if capacity < len(self._agents):
                load = _summed([uses[i][j] for i in self._agents])
                yield Fact(load <= capacity, f"(uses_within allowed {j} {capacity} {EVALUATE})")


def _nearest(position: Fraction) -> Expr:
    return name(f"nearestTo {number(position).argument} o.locations")
