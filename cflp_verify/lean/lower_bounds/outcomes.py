"""Derives what feasibility and the ratio say about the outcome on one profile. See lemma "Weakened costs"."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from ...lower_bounds.constraints import FIRST_ESTIMATES
from ...model.optimum import Total
from ...symbolic import terms
from ...symbolic.valuation import Valuation
from ..expressions import TRUE, Expr, dist, ite, listed, name, number
from ..linear.sizes import as_omega_sees
from ..proof import Proof
from .census import Census
from .incentives import location
from .multiples import Multiples, signed_parts
from .profiles import at_place
from .rivals import Rival, Rivals, sum_up
from .scope import EVIDENT, DeferredFact, ProofScope

_SLACK = name("slack")


class TargetRatio(NamedTuple):
    """The bound in one case of its formula. If it varies, it is (top − less) / bottom, by the hypothesis `fraction`."""

    total: Total
    value: Expr
    fraction: tuple[Expr, Expr, Expr] | None


class _Payment(NamedTuple):
    """So many agents of a group, who pay at least their distance to a place."""

    agents: Expr
    position: Expr
    place: Expr

    @property
    def arguments(self) -> str:
        return " ".join(each.argument for each in self)

    @property
    def share(self) -> Expr:
        return name(f"share {self.arguments}")


class OutcomeFacts:
    """The facts about the outcome on one profile. It starts with no rival, and `improve` adds them."""

    def __init__(self, proof: Proof, target: TargetRatio, census: Census, scope: ProofScope) -> None:
        self._proof = proof
        self._target = target
        self._question = question = census.question
        self._groups = census.groups
        self._sizes = [census.size(group.size) for group in census.groups]
        self._source = Rivals(proof, target.total, census, scope)
        self._rivals: list[Rival] = []
        self._paid, self._tally, self._pair = name(f"G.paid x{question}"), f"T{question}", f"B{question}"
        self._needs: tuple[str, ...] = (census.tactic, f"obtain ⟨{self._tally}⟩ := census{question}.tally")
        if proof.setting.every_m:
            self._facilities = [f"{self._pair}.b", f"{self._pair}.a"]
            self._feasible = list(self._two_full_facilities(scope))
        else:
            self._facilities = list(map(str, range(len(proof.setting.capacities))))
            self._feasible = list(self._listed_facilities())

    def _count(self, group: int, facility: str) -> Expr:
        return name(f"{self._tally}.count {group} {facility}", "Nat")

    def _counts(self, facility: str) -> list[Expr]:
        return [self._count(group, facility) for group in range(len(self._groups))]

    def _near(self, group: int) -> Expr:
        return name(f"{self._tally}.near {group}")

    def _payments(self, group: int) -> list[_Payment]:
        position = self._groups[group].position
        payments = [_Payment(self._count(group, j), position, location(self._question, j)) for j in self._facilities]
        if self._proof.setting.every_m:
            payments.insert(0, _Payment(name(f"{self._pair}.rest {group}", "Nat"), position, self._near(group)))
        return payments

    def _listed_facilities(self) -> Iterator[tuple[Expr, str]]:
        for group, size in enumerate(self._sizes):
            everyone = sum_up([each.agents for each in self._payments(group)]).equals(size)
            yield everyone, f"{self._tally}.size {group} {EVIDENT}"
        for j, capacity in zip(self._facilities, self._proof.setting.capacities, strict=True):
            yield sum_up(self._counts(j)) <= capacity, f"{self._tally}.room {j} {EVIDENT}"

    def _two_full_facilities(self, scope: ProofScope) -> Iterator[tuple[Expr, str]]:
        """Name the facility of a single agent, and one that a cluster shares. See lemma "No facility by name"."""
        setting, pair, multiples = self._proof.setting, self._pair, Multiples(self._proof)
        (k,), (b, a) = setting.capacities, self._facilities
        first = next((index for index, group in enumerate(self._groups) if group.size is terms.term(1)), 0)
        cluster, whole = self._cluster(multiples)
        arguments = f"{scope.omega(setting.m >= 2)} {scope.omega(sum_up(self._sizes).equals(setting.n))} {EVIDENT}"
        self._needs += (f"obtain ⟨{pair}⟩ := {self._tally}.pair m {k} {first} {listed(cluster)} rfl {arguments}",)

        def in_cluster(counts: list[Expr]) -> Expr:
            return sum_up([each if index in cluster else number(0, "Nat") for index, each in enumerate(counts)])

        yield (self._sizes[first] > 0).implies(self._count(first, a) > 0), f"{pair}.serves"
        yield sum_up(self._counts(a)).equals(k), f"{pair}.full_a"
        yield sum_up(self._counts(b)).equals(k), f"{pair}.full_b"
        for group, size in enumerate(self._sizes):
            rest, at_b, at_a = (each.agents for each in self._payments(group))
            yield (rest + at_b + at_a).equals(size), f"{pair}.size {group} {EVIDENT}"
        filled, shared = k * name(f"{pair}.filled", "Nat"), in_cluster(self._counts(b))
        fills = in_cluster(self._sizes).equals(filled + in_cluster(self._counts(a)))
        yield ((shared > 0) & (shared < k)) | fills, f"{pair}.shared"
        other, identity = multiples.product(whole)
        apart = filled.equals(other) | ((filled + k <= other) | (other + k <= filled))
        yield apart, f"multiples_apart rfl {identity}"

    def _cluster(self, multiples: Multiples) -> tuple[list[int], terms.Term]:
        """Return the groups at one position, and about how many facilities they fill, if that needs no subtraction."""
        for position in dict.fromkeys(group.position for group in self._groups):
            members = [index for index, group in enumerate(self._groups) if group.position is position]
            size = terms.total(self._groups[index].size for index in members)
            whole, less = signed_parts(multiples.divided(size)[0])
            if less is terms.term(0) and size is not terms.term(1):
                return members, whole
        return [], terms.term(0)

    def facts(self, counted: int) -> Iterator[DeferredFact]:
        """Yield the facts, of which those about the social cost count at most so many agents in each payment."""
        for proposition, term in (*self._feasible, *self._places(), *self._costs(counted)):
            yield DeferredFact(proposition, term, self._needs)
        for index, rival in enumerate(self._rivals):
            label = f"rival{self._question}_{index}"
            bounded = f"{self._paid} ≤ ({self._target.value.argument} - slack) * {rival.cost.argument}"
            fits = [f"fits{each}" for each in range(len(rival.conditions))]
            binders = "".join(f" ({each} : {holds})" for each, holds in zip(fits, rival.conditions, strict=True))
            needs = (*self._needs, f"have {label}{binders} : {bounded} :=\n  {rival.term}")
            for proposition, term in self._within(rival.cost, f"({' '.join([label, *fits])})"):
                conditional = reduce(lambda rest, each: each.implies(rest), reversed(rival.conditions), proposition)
                yield DeferredFact(conditional, "".join(f"fun {each} => " for each in fits) + term, needs)

    def _places(self) -> Iterator[tuple[Expr, str]]:
        for index, group in enumerate(self._groups):
            if group.known is TRUE:
                continue
            for j in self._facilities:
                known = at_place(group.known, location(self._question, j))
                yield (self._count(index, j) > 0).implies(known), f"{self._tally}.known {index} {j}"
            known = (self._sizes[index] > 0).implies(at_place(group.known, self._near(index)))
            yield known, f"{self._tally}.near_known {index} {EVIDENT}"

    def _costs(self, counted: int) -> Iterator[tuple[Expr, str]]:
        rows = [self._payments(index) for index in range(len(self._groups))]
        if self._target.fraction:
            return  # such a bound times a cost is not linear
        if self._target.total is Total.MAX:
            for index, group in enumerate(self._groups):
                for j in self._facilities:
                    at_most = dist(group.position, location(self._question, j)) <= self._paid
                    yield (self._count(index, j) > 0).implies(at_most), f"{self._tally}.single {index} {j}"
            return
        if self._proof.setting.every_m:
            by_group = [rest.share + at_b.share + at_a.share for rest, at_b, at_a in rows]
            yield sum_up(by_group) <= self._paid, f"{self._pair}.sum rfl"
        else:
            by_group = [sum_up([each.share for each in row]) for row in rows]
            yield sum_up(by_group).equals(self._paid), f"{self._tally}.sum rfl"
        for group, row in zip(self._groups, rows, strict=True):
            most = min(counted, int(group.size.constant)) if group.size.is_constant else counted
            for each in row:
                yield each.share >= 0, f"share_nonneg {each.arguments}"
                for some in range(1, most + 1):
                    paid = some * dist(each.position, each.place) <= each.share
                    yield (each.agents >= some).implies(paid), f"le_share {some} {each.arguments}"

    def _within(self, cost: Expr, rival: str) -> Iterator[tuple[Expr, str]]:
        """Yield linear consequences of the ratio against a rival of this cost."""
        if self._target.fraction:
            top, less, bottom = self._target.fraction
            large = [
                ite(top <= bottom * size + less, dist(group.position, self._near(index)), number(0))
                for index, (group, size) in enumerate(zip(self._groups, self._sizes, strict=True))
            ]
            yield (cost > 0).implies(sum_up(large) < cost), f"{self._tally}.large fraction rfl positive one {rival}"
            return
        most = self._target.value * cost
        if cost.op == "number":
            yield self._paid <= most - cost * _SLACK, f"margin {rival} positive {cost.argument} Rat.le_refl"
            return
        yield (cost > 0).implies(self._paid < most), f"strict_margin {rival} positive"
        for estimate in (number(0), *map(number, FIRST_ESTIMATES)):
            margin = (estimate <= cost).implies(self._paid <= most - estimate * _SLACK)
            yield margin, f"margin {rival} positive {estimate.argument}"

    def improve(self, point: Valuation) -> bool:
        """Add a rival that is better at the point than those so far, and return whether there is one."""
        feasible = (each for each in self._rivals if each.is_feasible_at(point))
        limit = min((point.number(as_omega_sees(each.cost)) for each in feasible), default=None)
        if rival := self._source.best_at(point, limit):
            self._rivals.append(rival)
        return rival is not None
