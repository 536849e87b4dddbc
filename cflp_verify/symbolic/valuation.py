"""Evaluating terms and formulas exactly, at given values of the variables and the sorted sequences."""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ..model import limits
from ..model.errors import Undecided
from .terms import Formula, Node, Rational, Term, subterms


class SortedSequence:
    """The values of a sorted sequence, given at some ranks.

    Every other rank repeats the nearest given one on its left, and the ranks before the first repeat the first. So the
    whole sequence ascends: see lemma "Only the ranks that are read".
    """

    def __init__(self, ranks: Sequence[int], values: Sequence[Rational]) -> None:
        self.ranks, self.values = (ranks, values) if ranks else ([0], [0])

    @classmethod
    def through(cls, points: Mapping[int, Rational]) -> "SortedSequence":
        """Return the sequence that has these values at these ranks."""
        ranks = sorted(points)
        return cls(ranks, [points[rank] for rank in ranks])

    def at(self, rank: int) -> Rational:
        return self.values[max(0, bisect_right(self.ranks, rank) - 1)]

    def first(self, n: int) -> list[Fraction]:
        """Return the entries at the ranks from 0 to n - 1, which are a sorted profile."""
        if n > limits.AGENTS:
            raise Undecided(f"the solver's example has {n:,} agents, too many to replay")
        cuts = [0, *(rank for rank in self.ranks if 0 < rank < n), n]
        entries: list[Fraction] = []
        for start, end in pairwise(cuts):
            entries += [Fraction(self.at(start))] * (end - start)
        return entries


class Valuation:
    """A point: a value for each variable and sorted sequence. Those that it does not mention are 0, or false."""

    def __init__(
        self, variables: Mapping[str, Rational] | None = None, sequences: Mapping[str, SortedSequence] | None = None
    ) -> None:
        self.variables = dict(variables or {})
        self.sequences = dict(sequences or {})
        self._values: dict[Node, Any] = {}

    def sequence(self, name: str) -> SortedSequence:
        return self.sequences.get(name) or SortedSequence([], [])

    def number(self, term: Term) -> Fraction:
        return Fraction(self.value(term))

    def whole(self, term: Term) -> int:
        return int(self.value(term))

    def holds(self, formula: Formula) -> bool:
        return bool(self.value(formula))

    def value(self, root: Node) -> Any:
        """Return the node's value at this point. The values of all its subterms are remembered."""
        values = self._values
        if root not in values:
            for node in subterms([root], values):
                values[node] = self._compute(node, [values[child] for child in node.children])
        return values[root]

    def _compute(self, node: Node, children: list[Any]) -> Any:
        match node.op:
            case "sum":
                result = node.data[0]
                for weight, child in zip(node.data[1:], children, strict=True):
                    result += child if weight == 1 else weight * child
                return result
            case "var" | "flag":
                return self.variables.get(node.data, 0)
            case "read":
                return self.sequence(node.data).at(children[0])
            case "max":
                return max(children)
            case "ite":
                return children[1] if children[0] else children[2]
            case "floor":
                return children[0] // node.data
            case "real_floor":
                return math.floor(children[0])
            case "inverse":
                return Fraction(1) / children[0] if children[0] else 0
            case "product":
                return math.prod(children)
            case "le":
                return children[0] <= 0
            case "and":
                return all(children)
        return not children[0]
