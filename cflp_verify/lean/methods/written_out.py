"""Writes what a rule's outcome costs on a profile whose reports are written out one by one, as formulas in them."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import accumulate, pairwise
from typing import NamedTuple

from ...model.outcome import Draw
from ..branches import RuleBranch, Tree
from ..errors import NoCertificate, NotApplicable
from ..expressions import (
    Expr,
    dist,
    indices_read,
    ite,
    listed,
    maximum,
    minimum,
    name,
    number,
    read,
    reading,
    subexpressions,
)
from ..proof import Fact, Proof
from ..rule import LeanRule, TreeRule
from ..translation import BY_AGENT, SORTED

_MOST_AGENTS, _MOST_SORTED = 12, 8  # the formula for a sorted report doubles with each agent


class Value(NamedTuple):
    """A formula, and the term that proves some quantity equal to it."""

    formula: Expr
    term: str


def fixed_rule(rule: LeanRule) -> TreeRule:
    """Return the rule, if the numbers of agents and facilities and the capacities are all written out."""
    if not isinstance(rule, TreeRule) or rule.setting.sizes:
        raise NotApplicable("a rule that reads the reports by agent, or assigns them itself, needs fixed sizes")
    if rule.assignment == "nearest":
        raise NotApplicable("the agents go to the nearest facility that has room")
    if rule.setting.n.data > _MOST_AGENTS:
        raise NoCertificate(f"a rule like this is certified for at most {_MOST_AGENTS} agents")
    return rule


def folded(join: Callable[[Expr, Expr], Expr], function: str, values: Sequence[Value]) -> Value:
    """Return the values joined from the right, starting at 0, as `List.sum` and `List.foldr` unfold."""
    result = Value(number(0), "(Eq.refl (0 : Rat))")
    for formula, term in reversed(values):
        result = Value(join(formula, result.formula), f"(joined_by {function} {term} {result.term})")
    return result


def least_distance(position: Expr, locations: Sequence[Expr]) -> Expr:
    return reduce(lambda rest, first: minimum(first, rest), [dist(position, each) for each in reversed(locations)])


class WrittenProfile:
    """A list of reports. Its sorted reports and its ranks are unknowns, of which `facts` says what they are."""

    def __init__(self, rule: TreeRule, proof: Proof, reports: Sequence[Expr]) -> None:
        self.reports = list(reports)
        self.text = listed(reports)
        self._rule, self._proof = rule, proof
        self._sorted = f"sorted {self.text}"
        self._ranks = [name(f"rank {self.text} {agent}", "Nat") for agent in range(len(reports))]

    def of(self, expression: Expr) -> Expr:
        """Return a part of the rule on this profile."""
        by_agent = reading(expression, BY_AGENT, lambda agent: self.reports[int(agent.data)])
        return reading(by_agent, SORTED, lambda rank: read(self._sorted, rank))

    def cost(self, draw: Draw[Expr], agent: int, position: Expr) -> Value:
        """Return the distance from a position to the agent's facility in one outcome."""
        rule, locations = self._rule, [self.of(each) for each in draw.locations]
        if rule.assignment == "free":
            self._proof.modules.append("LeastDist")
            term = f"(dist_nearestTo {position} {listed(locations)})"
            return Value(least_distance(position, locations), term)
        if draw.assignment is not None and rule.assignment == "explicit" and not rule.assigns_by_rank:
            formula = dist(position, locations[draw.assignment[agent]])
            return Value(formula, f"(Eq.refl {formula.argument})")
        if draw.assignment is not None and rule.assignment == "explicit":
            facilities, facility = list(draw.assignment), f"({listed(draw.assignment)}[·]!)"
        else:
            ends = list(accumulate(int(each.data) for each in rule.setting.capacities))
            facilities = [sum(end <= rank for end in ends) for rank in range(len(self.reports))]
            facility = f"(blockOf {listed(rule.setting.capacities)})"
        places = [locations[each] for each in facilities]
        place = f"(fun r => {_by_rank(places, name('r', 'Nat'))})"
        term = f"(imposed_by_rank {self.text} {listed(locations)} {facility} {place} {agent} {position}"
        term += " (Nat.le_of_ble_eq_true rfl) rfl)"
        return Value(dist(position, _by_rank(places, self._ranks[agent])), term)

    def expected(self, measure: str, value: Callable[[Draw[Expr]], Value]) -> Value:
        """Return the mean of a function of the outcome, over what the mechanism gives. `value` has it for one draw."""
        rule = self._rule
        given = "Outcome" if rule.assignment == "explicit" else "List Rat"
        function = f"(fun given : {given} => {measure} ({self._outcome('given')}))"
        if rule.is_lottery:
            lottery = f"(given.map fun d => (d.1, {self._outcome('d.2')}))"
            function = f"(fun given : List (Rat × {given}) => expectation {lottery} {measure})"

        def along(tree: Tree) -> Value:
            if isinstance(tree, RuleBranch):
                test, then, otherwise = self.of(tree.test), along(tree.then), along(tree.otherwise)
                term = f"(value_on_paths measured ({test}) {then.term} {otherwise.term})"
                return Value(ite(test, then.formula, otherwise.formula), term)
            if not tree:
                raise NoCertificate("the function fails on some path")
            if rule.is_lottery:
                drawn = listed(f"({self.of(draw.probability)}, {self._written(draw)})" for draw in tree)
                formula, term = folded(Expr.__add__, "(· + ·)", [self._weighted(draw, value(draw)) for draw in tree])
            else:
                drawn, (formula, term) = self._written(tree[0]), value(tree[0])
            return Value(formula, f"(@id (measured {drawn} = _) {term})")

        formula, term = along(rule.tree)
        return Value(formula, f"(let measured := {function}; {term})")

    def _weighted(self, draw: Draw[Expr], value: Value) -> Value:
        chance = self.of(draw.probability)
        return Value(chance * value.formula, f"(joined_by (· * ·) (Eq.refl ({chance} : Rat)) {value.term})")

    def _written(self, draw: Draw[Expr]) -> str:
        locations = listed(map(self.of, draw.locations))
        return f"⟨{locations}, {listed(draw.assignment or ())}⟩" if self._rule.assignment == "explicit" else locations

    def _outcome(self, given: str) -> str:
        rule = self._rule
        if rule.assignment == "explicit":
            return f"inAgentOrder {self.text} {given}" if rule.assigns_by_rank else given
        assigner = "freely" if rule.assignment == "free" else f"inBlocks {rule.setting.applied('setting')}"
        return f"{assigner} {self.text} {given}"

    def facts(self, roots: Sequence[Expr], last: int = 0) -> Iterator[Fact]:
        """Yield what the sorted reports and the ranks in these formulas are.

        Agent `last` is sorted in last, so that two profiles that differ only there have the rest in common.
        """
        before, mine, after = self.reports[:last], self.reports[last], self.reports[last + 1 :]
        ranks = sorted(indices_read(self._sorted, roots), key=lambda rank: rank.data)
        if ranks and len(self.reports) > _MOST_SORTED:
            raise NoCertificate(f"a rule like this is certified for at most {_MOST_SORTED} agents")
        in_order = _sunk([mine, *before, *after])
        moved = f"(@List.perm_middle Rat {mine} {listed(before)} {listed(after)})"
        for rank in ranks:
            yield Fact(read(self._sorted, rank).equals(in_order[int(rank.data)]), f"sorted_by_sinking {moved} {rank}")
        for low, high in pairwise(ranks):
            rises = f"sorted_le_sorted (x := {self.text}) (Nat.le_of_ble_eq_true rfl) (Nat.le_of_ble_eq_true rfl)"
            yield Fact(read(self._sorted, low) <= read(self._sorted, high), rises)
        for test in subexpressions(roots):
            if test.op == "<" and test.parts[0] in self._ranks:
                agent, cut = self._ranks.index(test.parts[0]), test.parts[1]
                counted = self._ahead(agent) < cut.data
                yield Fact(test.implies(counted) & counted.implies(test), f"rank_below {self.text} {agent} {cut}")

    def _ahead(self, agent: int) -> Expr:
        def count(tests: list[Expr]) -> Expr:
            return reduce(lambda rest, test: ite(test, number(1), number(0)) + rest, reversed(tests), number(0))

        mine = self.reports[agent]
        before, after = self.reports[:agent], self.reports[agent + 1 :]
        return count([each <= mine for each in before]) + count([each < mine for each in after])

    def assumed(self) -> Iterator[Fact]:
        """Yield what the setting says of its parameters, and of this profile if the hypothesis `valid` is about it."""
        setting = self._rule.setting
        yield from (Fact(each, f"given{index}") for index, each in enumerate(setting.conditions))
        if setting.precondition is not None:
            counts = self.of(setting.precondition)
            yield Fact(counts, f"of_decide_eq_true (p := {counts}) valid.2.2")
        for agent, report in enumerate(self.reports):
            yield from self.in_domain(report, f"valid.2.1 {report} ({'.tail _ <| ' * agent}.head _)")

    def in_domain(self, report: Expr, term: str) -> Iterator[Fact]:
        if domain := self._rule.setting.domain:
            yield Fact((report >= domain[0]) & (report <= domain[1]), f"{term} ({domain[0]}, {domain[1]}) rfl")


def _by_rank(places: Sequence[Expr], rank: Expr) -> Expr:
    """Return the entry at a rank, with one test for each change."""
    result = places[-1]
    for cut in range(len(places) - 1, 0, -1):
        if places[cut - 1] is not places[cut]:
            result = ite(rank < cut, places[cut - 1], result)
    return result


def _sunk(reports: Sequence[Expr]) -> list[Expr]:
    """Return the sorted reports, as `List.foldr sink` unfolds."""
    in_order: list[Expr] = []
    for report in reversed(reports):
        sinking = report
        for index, other in enumerate(in_order):
            in_order[index], sinking = minimum(sinking, other), maximum(sinking, other)
        in_order.append(sinking)
    return in_order
