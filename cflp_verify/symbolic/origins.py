"""Noting what a network of comparisons was built to compute, so that it can be printed as that.

Each note is a fact about its node, true wherever the node occurs. No prover reads the notes.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from . import terms
from .terms import Atom, N, Node, Term


@dataclass(frozen=True)
class Origin:
    """A note that says what a node computes, such as one entry of a sorted list.

    With `order` the items in the stable order of their `keys`, the node is, by `kind`:

    statistic  sorted(values)[rank]
    count      whether at least `rank` of the values hold
    within     whether item is in order[: rank + 1]
    has_rank   whether item is order[rank]
    at_rank    values[order[rank]]
    rank_of    values[order.index(item)]

    If `negated`, it is minus that number, or the opposite of that truth.
    """

    kind: Literal["statistic", "count", "within", "has_rank", "at_rank", "rank_of"]
    values: Sequence[Any] = ()
    keys: Sequence[Sequence[Term]] = ()
    rank: int = 0
    item: int = 0
    negated: bool = False

    @property
    def parts(self) -> tuple[Node, ...]:
        return (*self.values, *(key for row in self.keys for key in row))


_origins: dict[Node, Origin] = {}


def origin_of(node: Node) -> Origin | None:
    return _origins.get(node)


def noted(result: N, origin: Origin) -> N:
    """Note the origin and return the result. On one atom or a negation, the note goes on the node inside."""
    node: Node = result
    if (node.op == "sum" and node.data == (0, -1)) or node.op == "not":
        node, origin = node.children[0], replace(origin, negated=not origin.negated)
    elif node.op == "sum" and node.data == (0, 1):
        node = node.children[0]
    is_network = node.op in ("max", "ite", "and", "sum") and len(node.children) > 1
    if is_network and result not in origin.values:
        _origins[node] = origin
    return result


def carry_over(nodes: Iterable[Node], substitute: Callable[[Any], Any]) -> None:
    """Copy the nodes' notes to their images under a substitution. A note holds for all values of the variables."""
    notes = [(node, _origins[node]) for node in nodes if node in _origins]
    for node, origin in notes:
        values = list(map(substitute, origin.values))
        keys = [list(map(substitute, row)) for row in origin.keys]
        image = substitute(terms.term(node) if isinstance(node, Atom) else node)
        noted(image, replace(origin, values=values, keys=keys))
