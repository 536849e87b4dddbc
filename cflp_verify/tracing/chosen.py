"""Entries of a list that was sorted by reports, in a trace. Each is resolved, by branching, only when it must be.

An entry means what the real one would: where a term could differ from Python's own arithmetic, the entry is resolved
and Python does the work. So a replay needs none of this.
"""

from __future__ import annotations

import copy
import dis
import math
import operator
import sys
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import islice
from typing import Any

from ..symbolic import terms
from ..symbolic.orders import AtRank, Picker, RankOf
from ..symbolic.paths import decide, give_up
from ..symbolic.terms import Term
from .kinds import FLOAT, combined, kind_of
from .positions import Deferred, Position
from .rewriting import is_rewritten
from .runs import current
from .symbolic_numbers import OrderedReal, SymbolicReal, kinds_of

_MARGIN = Fraction(1, 10**9)  # far above the rounding error of any short float computation, relative to its size


def _is_plain_number(value: object) -> bool:
    return type(value) in (int, Fraction) or (isinstance(value, float) and math.isfinite(value))


def _same(one: object, other: object) -> bool:
    return one is other or (type(one) is type(other) and type(one) in (int, float, bool, str) and one == other)


def choose(picker: Picker, values: Sequence[Any]) -> Any:
    """The value that the picker picks."""
    first = values[0]
    if all(_same(first, value) for value in values):
        return first
    if all(isinstance(value, SymbolicReal) for value in values):
        return OrderedReal(cache(lambda _: picker.term([value._term for value in values])), 0, kinds_of(values))
    is_record = type(first) is tuple or (isinstance(first, tuple) and hasattr(first, "_make"))
    if is_record and all(type(value) is type(first) and len(value) == len(first) for value in values):
        record = getattr(first, "_make", tuple)(choose(picker, column) for column in zip(*values, strict=True))
        current().records[id(record)] = record, Chosen(picker, values)
        return record
    chosen = Chosen(picker, values)
    # `is None` cannot be seen in code that has no source, and only rewritten code makes a RankOf.
    return resolved(chosen) if isinstance(picker, AtRank) and any(value is None for value in values) else chosen


def resolved(value: Any) -> Any:
    while isinstance(value, Lazy):
        value = value._resolve()
    return value


def itself(value: Any) -> Any:
    """The very object that the untouched function would hold: a chosen tuple is rebuilt from chosen fields."""
    value = resolved(value)
    return itself(current().records[id(value)][1]) if id(value) in current().records else value


def _is_in_place(name: str, left: Any) -> bool:
    """Python turns to the right operand for `items += chosen` too, and then the list must still be changed."""
    if isinstance(left, Lazy) or not hasattr(type(left), f"__i{name.strip('_')}__") or hasattr(left, "__array_ufunc__"):
        return False
    frame = sys._getframe(2)
    instruction = next((each for each in dis.get_instructions(frame.f_code) if each.offset == frame.f_lasti), None)
    if instruction is None or instruction.opname != "BINARY_OP":
        give_up("it joins a container and the entry of a sorted list through a function", "use the operator itself")
    return instruction.argrepr.endswith("=")


def _reflected(name: str, otherwise: Callable[[Lazy, Any], Any]) -> Callable[[Lazy, Any], Any]:
    def method(self: Lazy, other: Any) -> Any:
        if _is_in_place(name, other):
            return getattr(operator, f"i{name}")(other, resolved(self))
        return otherwise(self, other)

    return method


def _in_place(name: str) -> Callable[[Lazy, Any], Any]:
    def method(self: Lazy, other: Any) -> Any:
        if self._numeric():
            return getattr(operator, f"__{name}__")(self, other)
        return getattr(operator, f"i{name}")(resolved(self), other)

    return method


def _delegating(function: Callable[..., Any], reflected: bool = False) -> Callable[..., Any]:
    def method(*arguments: Any, **options: Any) -> Any:
        return function(*map(resolved, arguments[::-1] if reflected else arguments), **options)

    return method


def _arithmetic(name: str, reflected: bool = False) -> Callable[[Lazy, Any], Any]:
    operation = getattr(operator, name)

    def method(self: Lazy, other: Any) -> Any:
        if isinstance(other, Position) or (hasattr(type(other), "__array_ufunc__") and not _is_plain_number(other)):
            return NotImplemented if self._numeric() else _delegating(operation, reflected)(self, other)
        if isinstance(self, Chosen) and self._numeric() and _is_plain_number(other):
            mapped = self._map(lambda value: operation(other, value) if reflected else operation(value, other))
            if mapped is not FAILED:
                return mapped
        left, right = (other, self) if reflected else (self, other)
        computed = Computed.of(name, left, right)
        return operation(resolved(left), resolved(right)) if computed is None else computed

    return method


def _comparison(name: str) -> Callable[[Lazy, Any], Any]:
    relation = getattr(operator, name)

    def method(self: Lazy, other: Any) -> Any:
        if isinstance(other, Position) and self._numeric():
            return NotImplemented
        left, right = _Estimate.of(self), _Estimate.of(other)
        if left and right:
            gap, margin = (
                left.term - right.term,
                0 if left.exact and right.exact else (left.size + right.size) * _MARGIN,
            )
            if not margin or not decide(abs(gap) <= margin):
                return decide(gap.equals(0) if name == "eq" else relation(gap, 0))
        return relation(resolved(self), resolved(other))

    return method


FAILED: Any = object()


class Lazy(Deferred):
    __slots__ = ()

    def _resolve(self) -> Any:
        raise NotImplementedError

    def _numeric(self) -> bool:
        return True

    def _beside_position(self) -> Any:
        estimate = _Estimate.of(self)
        return SymbolicReal(estimate.term, estimate.kinds) if estimate and estimate.exact else resolved(self)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__array"):  # numpy asks every object for these
            raise AttributeError(name)
        return getattr(resolved(self), name)

    def __neg__(self) -> Any:
        return operator.mul(self, -1) if self._numeric() else -resolved(self)

    def __bool__(self) -> bool:
        return bool(self != 0 if self._numeric() else resolved(self))

    __lt__, __le__, __gt__, __ge__, __eq__ = map(_comparison, ("lt", "le", "gt", "ge", "eq"))
    __hash__, __copy__, __deepcopy__ = _delegating(hash), _delegating(copy.copy), _delegating(copy.deepcopy)


_BUILT_INS: tuple[Any, ...] = (abs, repr, str, format, int, float, complex, round, len, iter, next, reversed, divmod)
for _function in (*_BUILT_INS, setattr, delattr, math.floor, math.ceil, math.trunc):
    setattr(Lazy, f"__{_function.__name__}__", _delegating(_function))
for _name in ("index", "pos", "invert", "contains", "call", "getitem", "setitem", "delitem"):
    setattr(Lazy, f"__{_name}__", _delegating(getattr(operator, _name)))
_COMPUTED = ("add", "sub", "mul", "truediv", "floordiv", "mod")
for _name in (*_COMPUTED, "and", "or", "xor", "lshift", "rshift", "pow", "matmul"):
    _make = (
        partial(_arithmetic, _name) if _name in _COMPUTED else partial(_delegating, getattr(operator, f"__{_name}__"))
    )
    setattr(Lazy, f"__{_name}__", _make(False))
    setattr(Lazy, f"__r{_name}__", _reflected(_name, _make(True)))
    setattr(Lazy, f"__i{_name}__", _in_place(_name))


class Chosen(Lazy):
    """One of `_values`. A field of it is one of their fields."""

    __slots__ = ("_picker", "_values")
    _picker: Picker
    _values: Sequence[Any]

    def __init__(self, picker: Picker, values: Sequence[Any]) -> None:
        object.__setattr__(self, "_picker", picker)
        object.__setattr__(self, "_values", values)

    def _resolve(self) -> Any:
        left = list(range(len(self._values)))
        while True:
            value = self._values[left[0]]
            alike = [index for index in left if _same(value, self._values[index])]
            left = [index for index in left if index not in alike]
            if not left or decide(terms.any_of(map(self._picker.picks, alike))):
                return value

    def _numeric(self) -> bool:
        return all(map(_is_plain_number, self._values))

    def _map(self, function: Callable[[Any], Any]) -> Any:
        """`function`, which must have no effects, of the chosen value. `FAILED` if it raises on any of them."""
        try:
            return choose(self._picker, [function(value) for value in self._values])
        except (ArithmeticError, LookupError, TypeError):
            return FAILED

    def _beside_position(self) -> Any:
        if not self._numeric():
            return resolved(self)
        return choose(self._picker, [SymbolicReal(terms.term(0)).beside(value) for value in self._values])

    def __getattr__(self, name: str) -> Any:
        if all(stores(value, name) for value in self._values):
            return self._map(operator.attrgetter(name))
        return super().__getattr__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        """As in `agent.facility = 0`, for an entry of a sorted list of records."""
        records = self._values
        plain = all(stores(each, name) and _sets_plainly(type(each)) for each in records)
        distinct = len(set(map(id, records))) == len(records)
        if not (plain and distinct and isinstance(self._picker, AtRank) and is_rewritten(sys._getframe(1).f_code)):
            setattr(resolved(self), name, value)
            return
        news = stored_by_rank(self._picker, [getattr(each, name) for each in records], value)
        for record, new in zip(records, news, strict=True):
            setattr(record, name, new)

    def __getitem__(self, key: Any) -> Any:
        plain = type(key) in (int, str) and all(type(value) in (list, tuple, dict) for value in self._values)
        return field if plain and (field := self._map(operator.itemgetter(key))) is not FAILED else resolved(self)[key]

    def __iter__(self) -> Any:
        return self._entries() if all(type(value) is list for value in self._values) else iter(resolved(self))

    def _entries(self) -> Iterator[Any]:
        """The lists may differ in length, or come to."""
        index = 0
        while all(index < len(value) for value in self._values):
            yield self[index]
            index += 1
        if any(index < len(value) for value in self._values):
            yield from islice(resolved(self), index, None)


def stores(value: object, name: str) -> bool:
    """Whether reading this attribute runs no code."""
    declared = getattr(type(value), name, None)
    if isinstance(value, Lazy | Position) or name.startswith("__"):
        return False
    if type(declared).__name__ == "member_descriptor":
        return hasattr(value, name)
    return not hasattr(declared, "__get__") and name in getattr(value, "__dict__", ())


def _sets_plainly(kind: type) -> bool:
    return not any("__setattr__" in vars(each) or "__getattribute__" in vars(each) for each in kind.__mro__[:-1])


class _Estimate:
    """A term for a plain number, of at most `size`. If floats take part, it is `exact` while they cannot round."""

    def __init__(self, term: Term, size: Fraction, grain: int, kinds: int, sound: bool = True) -> None:
        self.term, self.size, self.grain, self.kinds = term, size, grain, kinds
        self.exact = sound and not (kinds & FLOAT and (grain & (grain - 1) or grain > 2**10 or size >= 2**20))

    @staticmethod
    def of(value: Any) -> _Estimate | None:
        if isinstance(value, Computed):
            return value._estimate
        options = value._values if isinstance(value, Chosen) else [value]
        if not all(map(_is_plain_number, options)):
            return None
        numbers = [Fraction(option) for option in options]
        term = (
            value._picker.term(list(map(terms.term, numbers))) if isinstance(value, Chosen) else terms.term(numbers[0])
        )
        grain, kinds = math.lcm(*(number.denominator for number in numbers)), sum(set(map(kind_of, options)))
        return _Estimate(term, max(map(abs, numbers)), grain, kinds)


class Computed(Lazy):
    """A sum of chosen numbers, or a multiple of one."""

    __slots__ = ("_estimate", "_recipe")
    _estimate: _Estimate
    _recipe: Callable[[], Any]

    @staticmethod
    def of(name: str, left: Any, right: Any) -> Computed | None:
        a, b = _Estimate.of(left), _Estimate.of(right)
        if a is None or b is None:
            return None
        if name in ("add", "sub"):
            term, size, grain = getattr(operator, name)(a.term, b.term), a.size + b.size, math.lcm(a.grain, b.grain)
        elif name == "mul" and (a.term.is_constant or b.term.is_constant):
            term, size, grain = a.term * b.term, a.size * b.size, a.grain * b.grain
        elif name == "truediv" and not isinstance(right, Lazy) and right:
            factor = 1 / Fraction(right)
            term, size, grain = a.term * factor, a.size * abs(factor), a.grain * factor.denominator
        else:
            return None
        value, kinds = Computed(), combined(a.kinds, b.kinds, name == "truediv")
        object.__setattr__(value, "_estimate", _Estimate(term, size, grain, kinds, a.exact and b.exact))
        object.__setattr__(value, "_recipe", partial(_delegating(getattr(operator, name)), left, right))
        return value

    def _resolve(self) -> Any:
        return self._recipe()


def stored_by_rank(picker: AtRank, olds: Sequence[Any], value: Any) -> list[Any]:
    """What each item holds once the one at the picker's rank has been given `value`. It depends on the item's rank."""
    news = []
    for item, old in enumerate(olds):
        own = RankOf(picker.order, item)
        table = list(old._values) if isinstance(old, Chosen) and old._picker == own else [old] * len(olds)
        table[picker.rank] = value
        news.append(choose(own, table))
    return news
