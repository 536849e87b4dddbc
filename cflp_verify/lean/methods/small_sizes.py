"""Proves truthfulness and upper bounds at small fixed sizes with no reduction, so for a rule of any shape."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce

from ...model.optimum import Total
from ...model.outcome import Draw
from ..claims import OBJECTIVES
from ..errors import NoCertificate
from ..expressions import FALSE, Expr, any_of, dist, listed, maximum, name, number
from ..known import conjoined
from ..proof import Fact, Proof
from ..rule import LeanRule, TreeRule
from ..setting import BoundCase
from .written_out import Value, WrittenProfile, fixed_rule, folded, least_distance

LIE = name("lie")
_MOST_TEXT = 900_000  # characters of proof; Lean checks some 30,000 of them in a second
_JOINS: dict[Total, tuple[Callable[[Expr, Expr], Expr], str]] = {
    Total.SOCIAL: (Expr.__add__, "(· + ·)"),
    Total.MAX: (maximum, "max"),
}


def truthful_written_out(any_rule: LeanRule, proof: Proof) -> None:
    rule = fixed_rule(any_rule)
    truth = _introduced(rule, proof, "truthful_written_out", f"{LIE} inside")
    proof.modules.append("WrittenLies")
    cases: list[list[str]] = []
    for agent, position in enumerate(truth.reports):
        lying = WrittenProfile(rule, proof, [LIE if each is position else each for each in truth.reports])
        honest, other = _paid(rule, truth, agent, position), _paid(rule, lying, agent, position)
        goal, facts = honest.formula <= other.formula, [*truth.assumed(), *truth.in_domain(LIE, "inside")]
        roots = [goal, *(fact.proposition for fact in facts)]
        facts += [*truth.facts(roots, agent), *lying.facts(roots, agent)]
        cases.append([f"exact of_values (· ≤ ·) {honest.term} {other.term} {proof.linear(goal, facts)}"])
        _require_short([line for case in cases for line in case])
    proof.tactics += conjoined(cases)


def _paid(rule: TreeRule, profile: WrittenProfile, agent: int, position: Expr) -> Value:
    measure = f"(fun o => {rule.cost} o {agent} {position})"
    return profile.expected(measure, partial(profile.cost, agent=agent, position=position))


def bound_written_out(total: Total, any_rule: LeanRule, proof: Proof, cases: list[BoundCase]) -> None:
    rule = fixed_rule(any_rule)
    truth = _introduced(rule, proof, "ratio_written_out", "rival allowed")
    proof.modules += ["WrittenRatios", "SortedView"]
    agents = list(enumerate(truth.reports))

    def objective(draw: Draw[Expr]) -> Value:
        return folded(*_JOINS[total], [truth.cost(draw, agent, position) for agent, position in agents])

    paid = truth.expected(f"({OBJECTIVES[total][1]} {rule.cost} {truth.text})", objective)
    best = folded(*_JOINS[total], [_rival_cost(rule, agent, position) for agent, position in agents])
    goal = paid.formula <= rule.setting.bound(cases) * best.formula
    facts = [*truth.assumed(), *_rival_facts(rule, truth)]
    facts += truth.facts([goal, *(fact.proposition for fact in facts)])
    within = f"(fun paid best => paid ≤ {rule.setting.applied('bound')} * best)"
    proof.tactics.append(f"exact of_values {within} {paid.term} {best.term} {proof.linear(goal, facts)}")
    _require_short(proof.tactics)


def _introduced(rule: TreeRule, proof: Proof, lemma: str, others: str) -> WrittenProfile:
    """Add the tactics that apply the lemma and name the reports, and return the true profile."""
    reports = [name(f"v{agent}") for agent in range(int(rule.setting.n.data))]
    proof.tactics += [f"refine {lemma} {rule.setting.n} rfl ?_", f"intro {' '.join(map(str, reports))} valid {others}"]
    return WrittenProfile(rule, proof, reports)


def _require_short(tactics: Sequence[str]) -> None:
    if sum(map(len, tactics)) > _MOST_TEXT:
        raise NoCertificate("the proof has too many cases for Lean")


def _rival_locations(rule: TreeRule) -> list[Expr]:
    return [name(f"rival.locations[{facility}]!") for facility in range(len(rule.setting.capacities))]


def _rival_cost(rule: TreeRule, agent: int, position: Expr) -> Value:
    if rule.assignment != "free":
        formula = dist(position, name(f"rival.servedAt {agent}"))
        return Value(formula, f"(Eq.refl {formula.argument})")
    written = f"congrArg (leastDist {position}) (locations_written_out {rule.setting.m} allowed.1)"
    term = f"((dist_nearestTo {position} rival.locations).trans ({written}))"
    return Value(least_distance(position, _rival_locations(rule)), term)


def _rival_facts(rule: TreeRule, truth: WrittenProfile) -> Iterator[Fact]:
    """Yield that the rival stands on sites, serves each agent at one of its locations, and exceeds no capacity."""
    setting, locations, is_less = rule.setting, _rival_locations(rule), "(Nat.le_of_ble_eq_true rfl)"
    uses = [[name(f"rival.uses {agent} {j}") for j in range(len(locations))] for agent in range(len(truth.reports))]
    for j, (location, capacity) in enumerate(zip(locations, setting.capacities, strict=True)):
        if setting.sites:
            member = f"location_on_site allowed {listed(setting.sites)} rfl {j} {is_less}"
            yield Fact(any_of(map(location.equals, setting.sites)), f"somePlace_of_mem ({member})")
        if capacity.data < len(uses):
            load = reduce(lambda rest, mine: mine[j] + rest, reversed(uses), number(0))
            yield Fact(load <= capacity.data, f"uses_within allowed {j} {capacity} ⟨{is_less}, rfl⟩")
            yield from (Fact(mine[j] >= 0, f"rival.uses_nonneg {agent} {j}") for agent, mine in enumerate(uses))
    if rule.assignment != "free":
        for agent, mine in enumerate(uses):
            served = name(f"rival.servedAt {agent}")
            options = [(share >= 1) & served.equals(location) for share, location in zip(mine, locations, strict=True)]
            yield Fact(any_of([*reversed(options), FALSE]), f"uses_some allowed {agent} {is_less}")
