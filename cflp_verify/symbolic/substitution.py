"""Replacing variables and sorted sequences in terms."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, cast

from . import terms
from .terms import Formula, N, Node, Term


class Substitution:
    """A function that rebuilds nodes with some variables and sorted sequences replaced.

    It simplifies on the way, and remembers its work. `sequences` gives, for a sequence's name, the function from a rank
    to the new entry. With `settle`, every comparison between integers is replaced by that function's answer.
    """

    def __init__(
        self,
        variables: Mapping[Term, Term] | None = None,
        sequences: Mapping[str, Callable[[Term], Term]] | None = None,
        settle: Callable[[Formula], bool] | None = None,
    ) -> None:
        self._settle = settle
        self._done: dict[Node, Any] = {old.children[0]: new for old, new in (variables or {}).items()}
        self._sequences = sequences or {}

    def __call__(self, root: N) -> N:
        done = self._done
        for node in terms.subterms([root], done):
            done[node] = self._rebuild(node, [done[child] for child in node.children])
        return cast(N, done[root])

    def _rebuild(self, node: Any, children: list[Any]) -> Any:
        match node.op:
            case "sum":
                return terms.weighted_sum([(1, node.constant), *zip(node.data[1:], children, strict=True)])
            case "var":
                return terms.term(node)
            case "read" if node.data in self._sequences:
                return self._sequences[node.data](children[0])
            case "read":
                return terms.read(node.data, children[0])
            case "max":
                return terms.maximum(children)
            case "ite":
                return terms.ite(*children)
            case "floor":
                return terms.floor(children[0] * Fraction(1, node.data))
            case "real_floor":
                return terms.real_floor(children[0])
            case "inverse":
                return terms.inverse(children[0])
            case "product":
                return math.prod(children)
            case "le":
                comparison = terms.at_most_zero(children[0])
                if self._settle and all(atom.integer for atom in children[0].children):
                    return terms.TRUE if self._settle(comparison) else terms.FALSE
                return comparison
            case "and":
                return terms.all_of(children)
            case "not":
                return ~children[0]
        return node
