"""Values that depend on the order of the reports, in a trace. Each is resolved, by branching, only when it must be.

Such a value means what the real one would: where a term could differ from Python's own arithmetic, the value is
resolved and Python does the work. So an exact run needs none of this.
"""

from __future__ import annotations

import copy
import math
import operator
import sys
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import islice
from typing import Any, NamedTuple

from ...model.rounding import RELATIVE_MARGIN
from ...symbolic import terms
from ...symbolic.orders import AtRank, Picker, RankOf, When
from ...symbolic.paths import decide
from ...symbolic.terms import Term
from ..numbers.number_types import Types, has_floats, is_numpy_type, result_types
from ..numbers.opaque import Opaque, types_of
from ..numbers.positions import Deferred, Operation, Position, TracedArray, joint_types
from ..numbers.symbolic import OrderedReal, SymbolicReal, holds
from ..runs import current, refuse
from ..source.rewriting import is_rewritten
from ..source.text_use import only_displayed

FAILED: Any = object()


def is_index(value: object) -> bool:
    return type(value) is int or (is_numpy_type(type(value)) and type(value) is sys.modules["numpy"].int64)


def is_plain_number(value: object) -> bool:
    return is_index(value) or type(value) is Fraction or (isinstance(value, float) and math.isfinite(value))


def is_same(one: object, other: object) -> bool:
    """Whether nothing but `is` could tell them apart."""
    is_a_value = type(one) in (bool, str) or is_plain_number(one)
    return one is other or (is_a_value and type(one) is type(other) and bool(one == other))


def choose(picker: Picker, values: Sequence[Any]) -> Any:
    """The value that the picker picks."""
    first = values[0]
    if all(is_same(first, value) for value in values):
        return first
    if all(isinstance(value, SymbolicReal) for value in values):
        return OrderedReal(cache(lambda _: picker.term([value._term for value in values])), 0, joint_types([*values]))
    is_record = type(first) is tuple or (isinstance(first, tuple) and hasattr(first, "_make"))
    if is_record and all(type(value) is type(first) and len(value) == len(first) for value in values):
        record = getattr(first, "_make", tuple)(choose(picker, column) for column in zip(*values, strict=True))
        current().records[id(record)] = record, Chosen(picker, values)
        return record
    chosen = Chosen(picker, values)
    # Code with no source bypasses the hook for `is`, so a value that may be None is resolved now.
    # A RankOf arises only in rewritten code, which has the hook.
    return resolved(chosen) if isinstance(picker, AtRank) and any(value is None for value in values) else chosen


def resolved(value: Any) -> Any:
    while isinstance(value, Lazy):
        value = value._resolve()
    return value


def resolved_unless_numeric(value: Any) -> Any:
    return resolved(value) if isinstance(value, Lazy) and not value._numeric() else value


def itself(value: Any) -> Any:
    """The very object that the untouched function would hold: a chosen tuple is rebuilt from chosen fields."""
    value, records = resolved(value), current().records
    return itself(records[id(value)][1]) if id(value) in records else value


def _delegating(function: Callable[..., Any]) -> Callable[..., Any]:
    def method(*arguments: Any, **options: Any) -> Any:
        return function(*map(resolved, arguments), **options)

    return method


def _in_place(name: str) -> Callable[[Lazy, Any], Any]:
    def method(self: Lazy, other: Any) -> Any:
        if self._numeric():
            return getattr(operator, f"__{name}__")(self, other)
        return getattr(operator, f"i{name}")(resolved(self), other)

    return method


def _arithmetic(operation: Operation, reflected: bool = False) -> Callable[[Lazy, Any], Any]:
    def method(self: Lazy, other: Any) -> Any:
        if isinstance(other, Position | Opaque | TracedArray) and self._numeric():
            return NotImplemented
        if isinstance(self, Chosen) and self._numeric() and is_plain_number(other):
            mapped = self._map(lambda value: operation(other, value) if reflected else operation(value, other))
            if mapped is not FAILED:
                return mapped
        if reflected and isinstance(other, list | set | dict):
            # This may stand for `+=`, which changes the container. Rewritten code resolves the value beforehand.
            refuse("it joins a container and the entry of a sorted list", "put the function in a file")
        left, right = (other, self) if reflected else (self, other)
        computed = Computed.of(operation, left, right)
        return operation(resolved(left), resolved(right)) if computed is None else computed

    return method


def _comparison(relation: Operation) -> Callable[[Lazy, Any], Any]:
    def method(self: Lazy, other: Any) -> Any:
        if isinstance(other, Position | TracedArray) and self._numeric():
            return NotImplemented
        if (left := _estimate(self)) and (right := _estimate(other)):
            margin = 0 if left.exact and right.exact else (left.size + right.size) * RELATIVE_MARGIN
            if not margin or not decide(abs(left.term - right.term) <= margin):
                return SymbolicReal.truth(holds(relation, left.term, right.term), left.types, right.types)
        return relation(resolved(self), resolved(other))

    return method


class Lazy(Deferred):
    """A value that passes for the one that it resolves to."""

    __slots__ = ()

    def _resolve(self) -> Any:
        raise NotImplementedError

    def _numeric(self) -> bool:
        """Whether it is sure to be a plain finite number."""
        return False

    def _beside_position(self) -> Any:
        return resolved(self)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__array"):  # numpy asks every object for these
            raise AttributeError(name)
        return getattr(resolved(self), name)

    def __neg__(self) -> Any:
        return operator.mul(self, -1) if self._numeric() else -resolved(self)

    def __bool__(self) -> bool:
        return bool(self != 0 if self._numeric() else resolved(self))

    def __format__(self, spec: str) -> str:
        return "<symbolic>" if only_displayed(sys._getframe(1)) else format(resolved(self), spec)

    def __repr__(self) -> str:
        return "<symbolic>" if only_displayed(sys._getframe(1)) else repr(resolved(self))

    def __str__(self) -> str:
        return format(self, "")

    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__, __ne__ = map(_comparison, (operator.eq, operator.ne))
    __hash__, __copy__, __deepcopy__ = _delegating(hash), _delegating(copy.copy), _delegating(copy.deepcopy)


_BUILT_INS: tuple[Any, ...] = (abs, int, float, complex, round, len, iter, next, reversed, divmod)
for _function in (*_BUILT_INS, setattr, delattr, math.floor, math.ceil, math.trunc):
    setattr(Lazy, f"__{_function.__name__}__", _delegating(_function))
for _name in ("index", "pos", "invert", "contains", "call", "getitem", "setitem", "delitem"):
    setattr(Lazy, f"__{_name}__", _delegating(getattr(operator, _name)))
for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "and", "or", "xor", "lshift", "rshift", "pow"):
    setattr(Lazy, f"__{_name}__", _arithmetic(getattr(operator, f"__{_name}__")))
    setattr(Lazy, f"__r{_name}__", _arithmetic(getattr(operator, f"__{_name}__"), reflected=True))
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
            alike = [index for index in left if is_same(value, self._values[index])]
            left = [index for index in left if index not in alike]
            if not left or decide(terms.any_of(map(self._picker.picks, alike))):
                return value

    def _numeric(self) -> bool:
        return all(map(is_plain_number, self._values))

    def _types(self) -> Types:
        return frozenset().union(*map(types_of, self._values))

    def _map(self, function: Callable[[Any], Any]) -> Any:
        """`function`, which must have no effects, of the chosen value. `FAILED` if it raises on any of them."""
        try:
            return choose(self._picker, [function(value) for value in self._values])
        except (ArithmeticError, LookupError, TypeError, ValueError):
            return FAILED

    def _beside_position(self) -> Any:
        # A mask's entry is often a factor, and branching on it keeps the product linear.
        if not self._numeric() or isinstance(self._picker, When):
            return resolved(self)
        return choose(self._picker, list(map(SymbolicReal(terms.term(0)).coerce, self._values)))

    def __getattr__(self, name: str) -> Any:
        if all(stores(value, name) for value in self._values):
            return self._map(operator.attrgetter(name))
        if name == "item" and self._numeric() and all(is_numpy_type(type(value)) for value in self._values):
            return partial(self._map, operator.methodcaller("item"))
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
    if isinstance(value, Lazy | Position | Opaque | TracedArray) or name.startswith("__"):
        return False
    if type(declared).__name__ == "member_descriptor":
        return hasattr(value, name)
    return not hasattr(declared, "__get__") and name in getattr(value, "__dict__", ())


def _sets_plainly(kind: type) -> bool:
    return not any("__setattr__" in vars(each) or "__getattribute__" in vars(each) for each in kind.__mro__[:-1])


def stored_by_rank(picker: AtRank, olds: Sequence[Any], value: Any) -> list[Any]:
    """What each item holds once the one at the picker's rank has been given `value`. It depends on the item's rank."""
    news = []
    for item, old in enumerate(olds):
        own = RankOf(picker.order, item)
        table = list(old._values) if isinstance(old, Chosen) and old._picker == own else [old] * len(olds)
        table[picker.rank] = value
        news.append(choose(own, table))
    return news


class _Estimate(NamedTuple):
    """A term for a plain number that is a multiple of 1/`grain`, and at most `size`."""

    term: Term
    size: Fraction
    grain: int
    types: Types
    has_exact_parts: bool = True

    @property
    def exact(self) -> bool:
        """Whether no float can have been rounded on the way to it."""
        fits_a_float = self.grain.bit_count() == 1 and self.grain <= 2**10 and self.size < 2**20
        return self.has_exact_parts and (fits_a_float or not has_floats(self.types))


def _estimate(value: Any) -> _Estimate | None:
    if isinstance(value, Computed):
        return value._estimate
    options = value._values if isinstance(value, Chosen) else [value]
    if not all(map(is_plain_number, options)):
        return None
    numbers = [Fraction(int(option) if is_index(option) else option) for option in options]
    term = value._picker.term(list(map(terms.term, numbers))) if isinstance(value, Chosen) else terms.term(numbers[0])
    return _Estimate(term, max(map(abs, numbers)), math.lcm(*(each.denominator for each in numbers)), types_of(value))


class Computed(Lazy):
    """A sum of chosen numbers, or a multiple of one."""

    __slots__ = ("_estimate", "_recipe")
    _estimate: _Estimate
    _recipe: Callable[[], Any]

    def __init__(self, estimate: _Estimate, recipe: Callable[[], Any]) -> None:
        object.__setattr__(self, "_estimate", estimate)
        object.__setattr__(self, "_recipe", recipe)

    @staticmethod
    def of(operation: Operation, left: Any, right: Any) -> Computed | None:
        a, b = _estimate(left), _estimate(right)
        if a is None or b is None:
            return None
        if operation in (operator.add, operator.sub):
            term, size, grain = operation(a.term, b.term), a.size + b.size, math.lcm(a.grain, b.grain)
        elif operation is operator.mul and (a.term.is_constant or b.term.is_constant):
            term, size, grain = a.term * b.term, a.size * b.size, a.grain * b.grain
        elif operation is operator.truediv and not isinstance(right, Lazy) and right:
            factor = 1 / Fraction(b.term.constant)
            term, size, grain = a.term * factor, a.size * abs(factor), a.grain * factor.denominator
        else:
            return None
        estimate = _Estimate(term, size, grain, result_types(operation, a.types, b.types), a.exact and b.exact)
        return Computed(estimate, lambda: operation(resolved(left), resolved(right)))

    def _resolve(self) -> Any:
        return self._recipe()

    def _numeric(self) -> bool:
        return True

    def _types(self) -> Types:
        return self._estimate.types

    def _beside_position(self) -> Any:
        return SymbolicReal(self._estimate.term, self._types()) if self._estimate.exact else resolved(self)

    def _widened(self, kind: type) -> Computed:
        """Converted to a type that holds its value."""
        estimate = self._estimate._replace(types=frozenset({kind}), has_exact_parts=self._estimate.exact)
        return Computed(estimate, lambda: kind(resolved(self)))
