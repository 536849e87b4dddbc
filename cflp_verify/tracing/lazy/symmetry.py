"""Reorders a row that has an entry for each agent by the agents' ranks. See lemma "Same test for each agent".

If entry i is f(x[i]), with one f for all agents, then the row holds the same values as f of the sorted reports. A test
of a sorted report changes its answer at few places, so branching on all of them takes few paths, and not 2ⁿ.
"""

from collections.abc import Sequence
from typing import Any

from ...symbolic.orders import When
from ...symbolic.profile import sorted_report
from ...symbolic.substitution import Substitution
from ..numbers.symbolic import SymbolicReal
from ..runs import current
from .values import LazyChoice, choose, is_same


def _is_masked(entry: Any) -> bool:
    """Return whether an entry is picked by a condition, as those of `a < c` and of `np.where` are."""
    return isinstance(entry, LazyChoice) and isinstance(entry._picker, When)


def _substituted(entry: Any, put_in: Substitution) -> Any:
    if isinstance(entry, SymbolicReal):
        return SymbolicReal(put_in(entry._term), entry.types)
    if _is_masked(entry):
        return choose(When(put_in(entry._picker.condition)), [_substituted(each, put_in) for each in entry._values])
    return tuple(_substituted(part, put_in) for part in entry) if type(entry) is tuple else entry


def _are_alike(one: Any, other: Any) -> bool:
    if isinstance(one, SymbolicReal) and isinstance(other, SymbolicReal):
        return one._term is other._term and one.types == other.types
    if _is_masked(one) and _is_masked(other):
        return one._picker == other._picker and all(map(_are_alike, one._values, other._values))
    if type(one) is tuple and type(other) is tuple:
        return len(one) == len(other) and all(map(_are_alike, one, other))
    # Any other lazy value may depend on the agents in a way that the substitution does not reach.
    return not hasattr(type(one), "_resolve") and is_same(one, other)


def in_rank_order(row: Sequence[Any]) -> list[Any] | None:
    """Return the row in the order of the agents' ranks, or None unless each entry is evidently f(x[i]) for one f.

    Only a row that depends on a mask is worth reordering. Its entries may be tuples.
    """
    agents = current().agents
    if not row or len(row) != len(agents):
        return None
    first_fields = row[0] if type(row[0]) is tuple else row[:1]
    if not any(map(_is_masked, first_fields)):
        return None

    def entry_for(report: Any) -> Any:
        return _substituted(row[0], Substitution({agents[0]: report}))

    if not all(_are_alike(entry_for(report), entry) for report, entry in zip(agents, row, strict=True)):
        return None
    return [entry_for(sorted_report(rank)) for rank in range(len(row))]
