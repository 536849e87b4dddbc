"""Writes where one agent is served and what it pays, from its report and the sorted reports."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import count, pairwise

from ...symbolic import terms
from ..branches import Draws, RuleBranch, Tree, paths_of
from ..errors import NotApplicable
from ..expressions import Expr, all_of, any_of, dist, indices_read, ite, listed, name, number
from ..linear.sizes import is_about_sizes, omega_proves
from ..proof import Fact, Proof
from ..rule import LeanRule, TreeRule
from ..views import TRUTH, View, ViewedRule
from .nearest_feasibility import allowed_draws

_POSITION = name("v")
_MOST_SIZE_TESTS = 3


@dataclass(frozen=True)
class Served:
    """An agent in one profile: the tactic that introduces its places, its cost, and what is known of those places.

    `paid` names the proof that the mechanism's cost is `cost`.
    """

    tactic: str
    cost: Expr
    paid: str
    facts: tuple[Fact, ...]


class Service:
    """A lemma that says at which places an agent may be served, one for each draw, at the sizes where `sizes` hold.

    Under the nearest rule, it allows an agent between two facilities either of them. See lemma "Open ties".
    """

    def __init__(self, viewed: ViewedRule, sizes: Sequence[Expr], title: str) -> None:
        self.viewed, self.sizes, self._title = viewed, sizes, title
        self._rule, self._setting = viewed.rule, viewed.setting
        self._tree = _where(viewed.rule.tree, [*viewed.setting.conditions, *sizes])
        self.reads_rank = self._rule.assignment == "blocks" and len(self._setting.capacities) > 1
        self._add_lemma()

    @property
    def ranks(self) -> list[Expr]:
        """The ranks that an agent's places depend on."""
        fact = self._fact(TRUTH, "i", _POSITION, self._places("z"))
        return list(filter(self.viewed.is_rank, indices_read(TRUTH.sequence, [fact])))

    def of(self, view: View, agent: str) -> Served:
        """Return the service of an agent who stands where it does in `TRUTH`. `h{agent}` proves that it is below n."""
        label, position = f"{agent}_{view.profile}", TRUTH.report(agent)
        places = self._places(f"z_{label}_")
        names = ", ".join([*map(str, places), f"paid_{label}", f"served_{label}"])
        cases = "".join(f" case{index}" for index in range(len(self.sizes)))
        tactic = f"obtain ⟨{names}⟩ := {self.viewed.use(self._title, view)}{cases} h{agent} {position}"
        served = Fact(self._fact(view, agent, position, places), f"served_{label}")
        ends = self.viewed.between_the_ends(view, agent, f"h{agent}")
        return Served(tactic, self._cost(position, places), f"paid_{label}", (served, ends))

    def _places(self, prefix: str) -> list[Expr]:
        return [name(f"{prefix}{index}") for index in range(len(self.viewed.draws))]

    def _cost(self, position: Expr, places: Sequence[Expr]) -> Expr:
        if not self._rule.is_lottery:
            return dist(position, places[0])
        addends = [draw.probability * dist(position, z) for draw, z in zip(self.viewed.draws, places, strict=True)]
        return reduce(lambda rest, first: first + rest, reversed(addends), number(0))

    def _fact(self, view: View, agent: str, position: Expr, places: Sequence[Expr]) -> Expr:
        """Return what is known of the places. A test is left out if the same is known on both of its sides."""
        report = view.report(agent)

        def of_leaf(draws: Draws) -> Expr:
            options = [[view.of(each) for each in draw.locations] for draw in draws]
            if self._rule.assignment == "blocks":
                return self._in_some_block(view, agent, places, options)
            chooser = position if self._rule.assignment == "free" else report
            return all_of(_nearest(sorted(ys, key=str), chooser, z) for z, ys in zip(places, options, strict=True))

        def of_tree(tree: Tree) -> Expr:
            if not isinstance(tree, RuleBranch):
                return of_leaf(tree)
            test, then, otherwise = view.of(tree.test), of_tree(tree.then), of_tree(tree.otherwise)
            return then if then is otherwise else test.implies(then) & (~test).implies(otherwise)

        return of_tree(self._tree)

    def _in_some_block(self, view: View, agent: str, places: Sequence[Expr], options: list[list[Expr]]) -> Expr:
        symbolic, size = self._setting.problem.symbolic_setting, self._setting.translate.size
        report, rank = view.report(agent), view.rank(agent)
        blocks: list[Expr] = []
        for j, (start, end) in enumerate(pairwise([terms.term(0), *symbolic.block_ends])):
            parts = [z.equals(ys[j]) for z, ys in zip(places, options, strict=True)]
            if j > 0:
                parts += [size(start) <= rank, view.at(size(start)) <= report]
                parts += [] if symbolic.entails(start < symbolic.n) else [size(start) < self._setting.n]
            if symbolic.entails(end >= symbolic.n):
                return any_of([*blocks, all_of(parts)])
            blocks.append(all_of([*parts, rank < size(end), report <= view.at(size(end - 1))]))
        return any_of(blocks)

    def _add_lemma(self) -> None:
        viewed, setting, places = self.viewed, self._setting.applied("setting"), self._places("z")
        tactics = [f"rw [mechanism, {viewed.use('rule_on_view')}]", "have inside : i < x.length := view.length ▸ hi"]
        facts, sizes = [], []
        if self._rule.assignment == "blocks":
            rank = TRUTH.rank("i")
            facts, sizes = [Fact(TRUTH.at(rank).equals(TRUTH.report("i")), "ranked")], [rank < self._setting.n]
            tactics.append(f"have ⟨lt, ranked⟩ : {sizes[0] & facts[0].proposition} := view.rank_eq hi")
        for index, (z, (place, known, term)) in enumerate(zip(places, self._exact_places(places), strict=True)):
            tactics.append(
                f"obtain ⟨{z}, at{index}, known{index}⟩ : ∃ {z}, {place} = {z} ∧ ({known}) := ⟨_, rfl, {term}⟩"
            )
            facts.append(Fact(known, f"known{index}"))
        fact, names = self._fact(TRUTH, "i", _POSITION, places), " ".join(map(str, places))
        paid = f"by subst {' '.join(f'at{index}' for index in range(len(places)))}; rfl"
        follows = viewed.proof.linear(fact, facts, TRUTH.ascending, [*self.sizes, *sizes])
        tactics.append(f"exact ⟨{', '.join(map(str, places))}, ({paid}), {follows}⟩")
        cost = f"expected {self._rule.cost}" if self._rule.is_lottery else self._rule.cost
        pays = f"{cost} ({self._rule.mechanism} x) i v = {self._cost(_POSITION, places)}"
        statement = f"{{i : Nat}} (hi : i < {setting}.n) (v : Rat) :\n    ∃ {names} : Rat, {pays} ∧ ({fact})"
        cases = "".join(f"(case{index} : {each}) " for index, each in enumerate(self.sizes))
        viewed.add_lemma(self._title, cases + statement, tactics)

    def _exact_places(self, places: Sequence[Expr]) -> list[tuple[str, Expr, str]]:
        """Return for each draw agent `i`'s place in Lean, what the library says of it, and the proof of that."""
        viewed, setting = self.viewed, self._setting.applied("setting")
        draws = [(z, list(map(TRUTH.of, draw.locations))) for z, draw in zip(places, viewed.draws, strict=True)]
        if self._rule.assignment == "nearest":
            allowed = allowed_draws(viewed, given=False)  # a misreport need not meet the precondition
            return [
                (
                    f"(toNearest {setting} x {listed(ys)}).servedAt i",
                    _nearest(ys, TRUTH.report("i"), z),
                    f"isNearestOf (toNearest_serves ({viewed.use(lemma)}) inside)",
                )
                for (z, ys), lemma in zip(draws, allowed, strict=True)
            ]
        if self._rule.assignment == "free":
            viewed.proof.modules.append("FreeChoice")
            term = "isNearestOf (nearestTo_is_nearest v (ys := {}) (List.cons_ne_nil _ _))".format
            return [(f"nearestTo v {listed(ys)}", _nearest(ys, _POSITION, z), term(listed(ys))) for z, ys in draws]
        viewed.proof.modules.append("BlockPlaces")
        return [
            (
                f"(inBlocks {setting} x {listed(ys)}).servedAt i",
                z.equals(_place_of_rank(ys, self._setting.capacities, TRUTH.rank("i"))),
                f"inBlocks_place (s := {setting}) {listed(ys)} inside rfl",
            )
            for z, ys in draws
        ]


def prove_by_service(rule: LeanRule, proof: Proof, opening: str, tactics: Callable[[Service], list[str]]) -> None:
    """Add the opening tactic, and then the tactics for each way in which the rule's tests of the sizes can fall."""
    if not isinstance(rule, TreeRule):
        raise NotApplicable("the method needs a numeric m")
    if rule.assignment == "explicit":
        raise NotApplicable("the rule assigns the agents itself")
    viewed, numbers = ViewedRule(rule, proof), count()

    def cases(sizes: list[Expr]) -> list[str]:
        tree = _where(rule.tree, [*rule.setting.conditions, *sizes])
        tests = (test for tests, _ in paths_of(tree) for test in tests if is_about_sizes(test))
        if len(sizes) == _MOST_SIZE_TESTS or (test := next(tests, None)) is None:
            return tactics(Service(viewed, sizes, f"service{next(numbers)}"))
        sides = ("· " + "\n  ".join(cases([*sizes, side])) for side in (test, ~test))
        return "\n".join([f"by_cases case{len(sizes)} : {test}", *sides]).split("\n")

    proof.tactics += [opening, *cases([])]


def _where(tree: Tree, sizes: Sequence[Expr]) -> Tree:
    """Return the tree without the tests that these conditions on the sizes decide."""
    if not isinstance(tree, RuleBranch):
        return tree
    if omega_proves(tree.test, sizes):
        return _where(tree.then, sizes)
    if omega_proves(~tree.test, sizes):
        return _where(tree.otherwise, sizes)
    return RuleBranch(tree.test, _where(tree.then, sizes), _where(tree.otherwise, sizes))


def _nearest(places: Sequence[Expr], chooser: Expr, z: Expr) -> Expr:
    return any_of(map(z.equals, places)) & all_of(dist(chooser, z) <= dist(chooser, y) for y in places)


def _place_of_rank(places: Sequence[Expr], capacities: Sequence[Expr], rank: Expr) -> Expr:
    if not places:
        return number(0)
    return ite(rank < capacities[0], places[0], _place_of_rank(places[1:], capacities[1:], rank - capacities[0]))
