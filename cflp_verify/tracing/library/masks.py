"""Comparisons of a whole array, in a trace. They filter, replace and choose without a branch for each entry."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...symbolic import terms
from ...symbolic.paths import both_ways
from ...symbolic.terms import TRUE, Formula
from ..bags import MOST_WAYS, Bag, Guarded, are_the_reports, through
from ..runs import current, retrace
from ..symbolic_numbers import SymbolicReal
from .arrays import ExactArray, as_method, each, from_entries, objects


class ArrayBag(Bag):
    """`a[a <= middle]`."""

    @property
    def size(self) -> int:
        return len(self)

    __array_function__ = ExactArray.__array_function__
    __add__ = __radd__ = __array_ufunc__ = __bool__ = retrace


class Mask(ArrayBag):
    """`a <= middle`: for each rank, whether it passes. Nothing is decided until the mask is used."""

    def __init__(self, source: list[Any], ascending: list[Any], test: Callable[[Any], bool]) -> None:
        self._source, self._ascending, self._test = source, ascending, test
        self._by_rank = are_the_reports(source)

    def _guarded(self) -> Guarded:
        return through(
            partial(map, lambda entry: np.bool_(self._test(entry))), [(TRUE, entry) for entry in self._ascending]
        )

    def _is_of(self, entries: Any) -> bool:
        return len(entries) == len(self._source) and all(map(operator.is_, entries, self._source))

    def _conditions(self, shape: tuple[int, ...]) -> list[Formula]:
        """Whether each entry passes, in the array's own order."""
        if shape != (len(self._source),):
            retrace()
        ways = (both_ways(partial(self._test, entry), MOST_WAYS) or retrace() for entry in self._source)
        return [terms.any_of(condition for condition, passes in each if passes) for each in ways]

    def select(self, array: Any) -> ArrayBag:
        if array.ndim == 1 and self._is_of(list(array.flat)):
            return ArrayBag(through(partial(filter, self._test), [(TRUE, entry) for entry in self._ascending]))
        if not all(isinstance(entry, SymbolicReal) for entry in array.flat):
            retrace()
        return ArrayBag(list(zip(self._conditions(array.shape), objects(array), strict=True)))

    def merged(self, then: Any, otherwise: Any) -> list[Any]:
        """The positions of `then` where the test passes, and those of `otherwise` elsewhere."""
        pairs = each(lambda *pair: pair, then, otherwise)
        if not all(isinstance(entry, SymbolicReal) for pair in pairs.flat for entry in pair):
            retrace()
        return [
            SymbolicReal(terms.ite(passes, one._term, other._term), one.kinds | other.kinds)
            for passes, (one, other) in zip(self._conditions(pairs.shape), pairs, strict=True)
        ]

    def where(self, then: Any, otherwise: Any) -> Any:
        """Plain numbers stay plain, as in a replay. So where one may be picked, the result is a bag."""
        if then.shape not in ((), (len(self._source),)):
            retrace()
        then, otherwise = (np.broadcast_to(side, len(self._source)) for side in (then, otherwise))
        if all(isinstance(entry, SymbolicReal) for entry in (*then, *otherwise)):
            return from_entries(self.merged(then, otherwise))
        failing, passing = map(self._by_entry, (otherwise, then))
        picked = partial(map, lambda entry: passing(entry) if self._test(entry) else failing(entry))
        return ArrayBag(through(picked, [(TRUE, entry) for entry in self._ascending]), self._by_rank)

    def _by_entry(self, side: Any) -> Callable[[Any], Any]:
        """One side of a `where`, as a function of the entry that was tested."""
        if all(isinstance(entry, SymbolicReal) for entry in side):
            same = [entry._term for entry in side] == [entry._term for entry in self._source]
            if same and len({entry.kinds for entry in side}) == 1:
                return lambda entry: entry.as_kind(side[0].kinds)
        elif all(type(entry) is type(side[0]) in (int, float) and entry == side[0] for entry in side):
            current().has_numpy_ints |= type(side[0]) is int
            return lambda _: side[0]
        return retrace()

    def _joined(self, other: Any, join: Callable[[bool, bool], bool]) -> Mask:
        if not isinstance(other, Mask) or not self._is_of(other._source):
            retrace()
        return Mask(self._source, self._ascending, lambda entry: join(self._test(entry), other._test(entry)))

    def __and__(self, other: Any) -> Mask:
        return self._joined(other, operator.and_)

    def __or__(self, other: Any) -> Mask:
        return self._joined(other, operator.or_)

    def __invert__(self) -> Mask:
        return Mask(self._source, self._ascending, lambda entry: not self._test(entry))


for _name in ("min", "max", "sum", "mean", "any", "all"):
    setattr(ArrayBag, _name, as_method(getattr(np, _name)))
for _name in ("sub", "rsub", "truediv", "rtruediv", "pow", "neg", "abs", "rand", "ror", "xor", "iand", "ior"):
    setattr(ArrayBag, f"__{_name}__", retrace)
