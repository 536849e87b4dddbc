"""Proves that the nearest rule serves every agent, by lemma "Nearest with capacities"."""

from collections.abc import Sequence

from ..errors import NoCertificate, NotApplicable
from ..expressions import FALSE, Expr, all_of, any_of, listed, name, number
from ..proof import Fact, Proof
from ..rule import LeanRule, TreeRule
from ..translation import meaning
from ..views import TRUTH, ViewedRule

_LOW, _HIGH, _RANK = name("low"), name("high"), name("r", "Nat")
_MOST_FACILITIES = 6


def nearest_is_feasible(rule: LeanRule, proof: Proof) -> None:
    proof.tactics.append(f"exact {nearest_feasible_term(rule, proof)}")


def nearest_feasible_term(rule: LeanRule, proof: Proof) -> str:
    """Return a term in brackets for `Feasible setting setting.Allows mechanism`, or `AllowsLottery` for a lottery.

    It may be used wherever the setting's variables and conditions have been introduced.
    """
    if not isinstance(rule, TreeRule) or rule.assignment != "nearest":
        raise NotApplicable("the agents are not assigned by the nearest rule")
    viewed = ViewedRule(rule, proof)
    setting, given = rule.setting.applied("setting"), rule.setting.precondition is not None
    allowed = [f"{viewed.use(each)}{' counts' if given else ''}" for each in allowed_draws(viewed, given)]
    conclusion = f"{setting}.{'AllowsLottery' if rule.is_lottery else 'Allows'} ({rule.mechanism} x)"
    whole = _allowed_lottery(viewed, allowed) if rule.is_lottery else allowed[0]
    tactics = [f"rw [mechanism, {viewed.use('rule_on_view')}]", f"exact {whole}"]
    viewed.add_lemma("nearest_feasible", f"(counts : {setting}.counts x) : {conclusion}", tactics)
    proof.modules.append("Feasibility")
    exists = f"exists_sortedView (s := {setting}) {viewed.below_n(0)} profile.1 profile.2.1"
    return f"(fun x profile => ({exists}).elim fun _ view => {viewed.use('nearest_feasible')} profile.2.2)"


def allowed_draws(viewed: ViewedRule, given: bool) -> list[str]:
    """Return for each draw the name of a new lemma that it is allowed. If `given`, it assumes the precondition."""
    if len(viewed.setting.capacities) > _MOST_FACILITIES:
        raise NoCertificate(f"the nearest rule is certified for at most {_MOST_FACILITIES} facilities")
    viewed.proof.modules.append("NearestRoom")
    setting = viewed.setting.applied("setting")
    facts = [*viewed.reports_read(TRUTH), *viewed.in_domain(TRUTH, viewed.ranks_given), *viewed.about_parameters()]
    facts += viewed.precondition() if given else []
    titles = []
    for index, draw in enumerate(viewed.draws):
        places = [TRUTH.of(each) for each in draw.locations]
        room = _pair(viewed, places, facts) if len(places) == 2 else _runs(viewed, places, facts)
        sites = _on_sites(viewed, places, facts)
        titles.append(f"nearest_allowed{index}{'_given' if given else ''}")
        assumed = f"(counts : {setting}.counts x) " if given else ""
        conclusion = f"{setting}.Allows (toNearest {setting} x {listed(places)})"
        term = f"exact allows_toNearest view (List.cons_ne_nil _ _) rfl\n    {room}\n    {sites}"
        viewed.add_lemma(titles[-1], f"{assumed}: {conclusion}", [term])
    return titles


def _allowed_lottery(viewed: ViewedRule, allowed: Sequence[str]) -> str:
    each = "List.forall_mem_nil _"
    for draw, term in reversed(list(zip(viewed.draws, allowed, strict=True))):
        positive = f"show {draw.probability > 0} by decide +kernel"
        each = f"List.forall_mem_cons.mpr ⟨.inr ⟨{positive}, {term}⟩,\n    {each}⟩"
    total = f"({listed(draw.probability for draw in viewed.draws)} : List Rat).sum = 1"
    return f"⟨show {total} by decide +kernel, {each}⟩"


def _on_sites(viewed: ViewedRule, places: Sequence[Expr], facts: Sequence[Fact]) -> str:
    if not (sites := viewed.setting.sites):
        return "on_no_sites"
    goal = all_of(any_of(map(place.equals, sites)) for place in places)
    term = viewed.proof.linear(goal, facts, TRUTH.ascending)
    return f"(on_the_sites (ys := {listed(places)}) (given := {listed(sites)}) {term})"


def _pair(viewed: ViewedRule, places: Sequence[Expr], facts: Sequence[Fact]) -> str:
    """Return the proof that two facilities are not crowded."""
    n, (y, z), (a, b) = viewed.setting.n, places, viewed.setting.capacities

    def fits(left: Expr, right: Expr, a: Expr, b: Expr) -> Expr:
        too_many_left = (a < n).implies(left + right <= 2 * TRUTH.at(a))
        too_many_right = (b < n).implies(2 * TRUTH.at(n - b - 1) <= left + right)
        return (left < right).implies(too_many_left & too_many_right)

    facts = [*facts, *viewed.in_domain(TRUTH, [a, b, n - a - 1, n - b - 1])]
    term = viewed.proof.linear(fits(y, z, a, b) & fits(z, y, b, a), facts, TRUTH.ascending)
    arguments = f"(n := {n}) (a := {a}) (b := {b}) (y := {y}) (z := {z})"
    return f"(uncrowded_pair {arguments} view.up {viewed.by_sizes(n <= a + b)} {term})"


def _runs(viewed: ViewedRule, places: Sequence[Expr], facts: Sequence[Fact]) -> str:
    """Return the proof that no run of facilities is crowded, with a case for each set of them."""
    setting, linear = viewed.setting, viewed.proof.linear
    ends = any_of(map(_LOW.equals, places)) & (any_of(map(_HIGH.equals, places)) & (_LOW <= _HIGH))
    left = all_of((z < _LOW).implies(z + _LOW < 2 * TRUTH.at(_RANK)) for z in places)

    def crowded(known: list[Fact], inside: list[Expr]) -> str:
        room = number(0, "Nat")
        for capacity in reversed(inside):
            room = capacity + room
        last = _RANK + room
        if setting.problem.symbolic_setting.entails(meaning(setting.n <= room)):
            return f"(fun (few : {last < setting.n}) _ => {viewed.by_sizes(FALSE, [last < setting.n])})"
        right = all_of((z > _HIGH).implies(2 * TRUTH.at(last) < z + _HIGH) for z in places)
        known = [*known, Fact(left, "left"), Fact(right, "right"), *viewed.in_domain(TRUTH, [_RANK, last])]
        return f"(fun (few : {last < setting.n}) right => {linear(FALSE, known, TRUTH.ascending, [last < setting.n])})"

    def cases(known: list[Fact], inside: list[Expr], j: int) -> str:
        if setting.problem.symbolic_setting.solve("this run exists", [meaning(each[0]) for each in known]) is None:
            return f"(False.elim {linear(FALSE, known, TRUTH.ascending)})"
        if j == len(places):
            return crowded(known, inside)
        within = (places[j] >= _LOW) & (places[j] <= _HIGH)
        yes = cases([*known, Fact(within, f"within{j}")], [*inside, setting.capacities[j]], j + 1)
        no = cases([*known, Fact(~within, f"within{j}")], inside, j + 1)
        return f"(And.intro (fun within{j} => {yes})\n    (fun within{j} => {no}))"

    arguments = f"(n := {setting.n}) (o := o) (ys := {listed(places)}) (room := {listed(setting.capacities)})"
    return f"(uncrowded_of_runs {arguments} fun low high r ends left => {cases([*facts, Fact(ends, 'ends')], [], 0)})"
