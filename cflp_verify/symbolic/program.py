"""The form of a traced mechanism: a decision tree whose leaves are outcomes, written in terms of the reports."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..model.outcome import Draw
from . import terms
from .origins import carry_over
from .paths import Path
from .profile import agent_report, agents_named, sorted_report
from .substitution import Substitution
from .terms import Formula, N, Node, Term
from .valuation import Valuation

_MOST_RENAMED_PATHS = 600


@dataclass(frozen=True)
class Leaf:
    """The result of one path: its outcomes with their probabilities, or a `failure` that says why it has none."""

    draws: tuple[Draw[Term], ...] = ()
    failure: str = ""
    refuses: bool = False  # the failure is the mechanism's own refusal of the setting


@dataclass(frozen=True)
class Program:
    """A traced mechanism: its paths, each with its conditions and its outcome, and its assignment rule.

    With `indexed_by_rank`, an explicit assignment lists the agents in sorted order, and not in agent order.
    """

    paths: tuple[Path[Leaf], ...]
    assignment_rule: str
    indexed_by_rank: bool

    @cached_property
    def leaves(self) -> list[Leaf]:
        return list(dict.fromkeys(path.value for path in self.paths))

    @cached_property
    def draws(self) -> list[Draw[Term]]:
        return [draw for leaf in self.leaves for draw in leaf.draws]

    @cached_property
    def nodes(self) -> list[Node]:
        conditions = [condition for path in self.paths for condition in path.conditions]
        return terms.subterms(
            [*conditions, *(term for draw in self.draws for term in (draw.probability, *draw.locations))]
        )

    @cached_property
    def is_nonlinear(self) -> bool:
        return any(map(terms.is_nonlinear, self.nodes))

    @cached_property
    def agents_named(self) -> set[Term]:
        """The reports that the program reads by agent."""
        return agents_named(self.nodes)

    @cached_property
    def assigns_by_agent(self) -> bool:
        return not self.indexed_by_rank and any(draw.assignment is not None for draw in self.draws)

    @property
    def is_lottery(self) -> bool:
        return any(len(leaf.draws) > 1 for leaf in self.leaves)

    @property
    def reads_only_ranks(self) -> bool:
        return not self.agents_named and not self.assigns_by_agent

    @property
    def points(self) -> list[Valuation]:
        return [path.point for path in self.paths]

    def leaf_at(self, point: Valuation) -> Leaf:
        """Return the leaf of the path that this point takes."""
        return next(path.value for path in self.paths if all(map(point.holds, path.conditions)))

    def fold(self, bind: Callable[[Formula], Formula], of_leaf: Callable[[Leaf], N], skip_failures: bool = True) -> N:
        """Return one term or formula that equals `of_leaf` of the leaf on every path.

        `bind` rewrites each branch's condition for the caller's profile. With `skip_failures` the failing paths are
        left out, which is sound only once it is proved that none can occur.
        """
        values = {leaf: of_leaf(leaf) for leaf in self.leaves if not (skip_failures and leaf.failure)}

        def join(paths: Sequence[Path[Leaf]], depth: int) -> N:
            if len(paths) == 1:
                return values[paths[0].value]
            condition = paths[0].conditions[depth]
            taken = [path for path in paths if path.conditions[depth] is condition]
            others = [path for path in paths if path.conditions[depth] is not condition]
            if not others:
                return join(taken, depth + 1)
            then, otherwise = join(taken, depth + 1), join(others, depth + 1)
            choose = terms.either if isinstance(then, Formula) else terms.ite
            return choose(bind(condition), then, otherwise)  # type: ignore[arg-type,return-value]

        return join([path for path in self.paths if path.value in values], 0)

    def for_sizes(self, holds: Callable[[Formula], bool]) -> "Program":
        """Return the paths that remain once `holds` has settled every branch that depends on the sizes alone."""

        def on_sizes(condition: Formula) -> bool:
            return all(node.integer for node in terms.subterms([condition]) if isinstance(node, terms.Atom))

        def is_possible(path: Path[Leaf]) -> bool:
            return all(map(holds, filter(on_sizes, path.conditions)))

        return replace(self, paths=tuple(filter(is_possible, self.paths)))

    def renamed(self, reports: Sequence[Term]) -> "Program":
        """Return the program on these reports in place of the agents' own. Its points stay as they were."""
        rename = Substitution({agent_report(agent): report for agent, report in enumerate(reports)})

        def leaf(old: Leaf) -> Leaf:
            draws = (Draw(rename(d.probability), tuple(map(rename, d.locations)), d.assignment) for d in old.draws)
            return replace(old, draws=tuple(draws))

        paths = (Path(tuple(map(rename, path.conditions)), path.point, leaf(path.value)) for path in self.paths)
        return replace(self, paths=tuple(paths))

    def without_agent_names(self, n: int, possible: Callable[[Sequence[Formula]], object]) -> "Program":
        """Return the program on sorted reports if renaming the agents evidently changes nothing, and else itself.

        `possible` says whether some profile meets the given formulas. See lemma "Symmetric rule".
        """
        if len(self.paths) > _MOST_RENAMED_PATHS or len(self.agents_named) != n or self.assigns_by_agent:
            return self
        agents = [agent_report(i) for i in range(n)]
        regions: dict[object, list[Formula]] = {}
        for path in self.paths:
            regions.setdefault(_unordered(path.value), []).append(terms.all_of(path.conditions))
        # One swap and one rotation generate every permutation.
        for order in ([*agents[1::-1], *agents[2:]], [*agents[1:], agents[0]]):
            paths = self.renamed(order).paths
            if any(_unordered(path.value) not in regions for path in paths):
                return self
            strays = (
                terms.all_of([*path.conditions, ~terms.any_of(regions[_unordered(path.value)])]) for path in paths
            )
            if len(regions) > 1 and possible([terms.any_of(strays)]):
                return self
        ranked = [sorted_report(rank) for rank in range(n)]
        program = self.renamed(ranked)
        carry_over(self.nodes, Substitution(dict(zip(agents, ranked, strict=True))))
        return program


def _unordered(leaf: Leaf) -> object:
    """Return a key that is equal for leaves which differ only in the order of their outcomes."""
    return frozenset(Counter(leaf.draws).items()), bool(leaf.failure)
