"""Implements lists whose length is a symbolic size, such as an adversary's `[0] * k + [2] * (n - k)`."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from typing import Any, Self

from ...symbolic import terms
from ...symbolic.paths import decide
from ...symbolic.terms import Term
from ..runs import refusal
from .sizes import SymbolicInt

ADVICE = "build profiles with *, +, indices and slices, and read answers with indices, slices, min, max and .index"
_needs_all = refusal("it goes through a list whose length is not fixed", ADVICE)


def as_index(value: Any) -> Term:
    return value._term if isinstance(value, SymbolicInt) else terms.term(operator.index(value))


class LongList:
    """The base of lists whose length is a term in the sizes. They can be indexed and sliced, but not iterated."""

    length: Term

    __iter__ = __reversed__ = __contains__ = __getattr__ = __repr__ = __eq__ = __hash__ = __len__ = _needs_all

    def __bool__(self) -> bool:
        return decide(self.length > 0)

    def place(self, index: Any) -> Term:
        """Return an index counted from the front. Raise `IndexError` on the paths where it is out of range."""
        place = as_index(index)
        place = place + self.length if decide(place < 0) else place
        if decide((place < 0) | (place >= self.length)):
            raise IndexError("list index out of range")
        return place

    def span(self, part: slice) -> tuple[Term, Term]:
        """Return where a slice starts and ends, by Python's rules for negative and oversized bounds."""

        def clamped(index: Any, default: Term) -> Term:
            if index is None:
                return default
            place = as_index(index)
            if decide(place < 0):
                place += self.length
            if decide(place < 0):
                return terms.term(0)
            return self.length if decide(place > self.length) else place

        if part.step is not None:
            _needs_all()
        start, end = clamped(part.start, terms.term(0)), clamped(part.stop, self.length)
        if decide(end < start):
            return start, start
        return start, end


class RunLengthList(LongList):
    """A list of symbolic length, stored as runs of equal entries. Each run is a count, never negative, and an entry."""

    def __init__(self, runs: Iterable[tuple[Term, Any]]) -> None:
        self.runs = [(count, entry) for count, entry in runs if not (count.is_constant and count.constant == 0)]
        self.length = terms.total(count for count, _ in self.runs)

    @staticmethod
    def repeated(entries: Sequence[Any], times: Term) -> RunLengthList:
        """Return `entries * times`, for at most one entry."""
        if len(entries) > 1:
            _needs_all()
        return RunLengthList((times, entry) for entry in entries if not decide(times < 0))

    @staticmethod
    def of(entries: Any) -> RunLengthList:
        if isinstance(entries, RunLengthList):
            return entries
        return RunLengthList((terms.term(1), entry) for entry in entries)

    def __add__(self, other: Any) -> RunLengthList:
        return RunLengthList([*self.runs, *RunLengthList.of(other).runs])

    def __radd__(self, other: Any) -> RunLengthList:
        return RunLengthList.of(other) + self

    def __iadd__(self, other: Any) -> Self:
        longer = self + other
        self.runs, self.length = longer.runs, longer.length
        return self

    def copy(self) -> RunLengthList:
        return RunLengthList(self.runs)

    def _between(self, start: Term, end: Term) -> RunLengthList:
        kept, low = [], terms.term(0)
        for count, entry in self.runs:
            high = low + count
            first = low if decide(start <= low) else start
            last = high if decide(high <= end) else end
            # An empty run is harmless, so a case is made only where the count could be negative.
            if not decide(last < first):
                kept.append((last - first, entry))
            low = high
        return RunLengthList(kept)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return self._between(*self.span(index))
        place, end = self.place(index), terms.term(0)
        return next(entry for count, entry in self.runs if decide(place < (end := end + count)))

    def __setitem__(self, index: Any, entry: Any) -> None:
        place = self.place(index)
        before, after = self._between(terms.term(0), place), self._between(place + 1, self.length)
        self.runs = (before + RunLengthList.of([entry]) + after).runs
