"""Implements values that depend on the order of the reports, such as `sorted(agents, key=...)[0]`, in a trace.

Each is *resolved* to a real value, by branching, only when it must be. It means what the real one would: where a term
could differ from Python's own arithmetic, the value is resolved and Python does the work. So an exact run needs none of
this. See lemma "Sorting by key".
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
from ..numbers.opaque import OpaqueNumber, types_of
from ..numbers.positions import DeferredNumber, Operation, Position, TracedArray, joint_types
from ..numbers.symbolic import OrderedReal, SymbolicReal, holds
from ..runs import current, refuse
from ..source.rewriting import is_rewritten
from ..source.text_use import only_displayed

FAILED: Any = object()  # what `LazyChoice._map` returns if its function raises


def is_index(value: object) -> bool:
    return type(value) is int or (is_numpy_type(type(value)) and type(value) is sys.modules["numpy"].int64)


def is_plain_number(value: object) -> bool:
    return is_index(value) or type(value) is Fraction or (isinstance(value, float) and math.isfinite(value))


def is_same(one: object, other: object) -> bool:
    """Return whether nothing but `is` could tell two values apart."""
    is_a_value = type(one) in (bool, str) or is_plain_number(one)
    return one is other or (is_a_value and type(one) is type(other) and bool(one == other))


def choose(picker: Picker, values: Sequence[Any]) -> Any:
    """Return the one of `values` that the picker picks, without branching.

    Of positions that is a position, of like tuples a tuple of choices, and otherwise a `LazyChoice`.
    """
    first = values[0]
    if all(is_same(first, value) for value in values):
        return first
    if all(isinstance(value, SymbolicReal) for value in values):
        return OrderedReal(cache(lambda _: picker.term([value._term for value in values])), 0, joint_types([*values]))
    is_record = type(first) is tuple or (isinstance(first, tuple) and hasattr(first, "_make"))
    if is_record and all(type(value) is type(first) and len(value) == len(first) for value in values):
        record = getattr(first, "_make", tuple)(choose(picker, column) for column in zip(*values, strict=True))
        current().records[id(record)] = record, LazyChoice(picker, values)
        return record
    chosen = LazyChoice(picker, values)
    # Code with no source bypasses the hook for `is`, so a value that may be None is resolved now.
    # A RankOf arises only in rewritten code, which has the hook.
    return resolved(chosen) if isinstance(picker, AtRank) and any(value is None for value in values) else chosen


def resolved(value: Any) -> Any:
    """Return the real value behind a lazy one, branching as needed. Any other value is returned as it is."""
    while isinstance(value, LazyValue):
        value = value._resolve()
    return value


def resolved_unless_numeric(value: Any) -> Any:
    return resolved(value) if isinstance(value, LazyValue) and not value._is_numeric() else value


def original_object(value: Any) -> Any:
    """Return the very object that the untouched function would hold. `choose` gives a rebuilt tuple in its place."""
    value, records = resolved(value), current().records
    return original_object(records[id(value)][1]) if id(value) in records else value


def _delegating(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return a method that resolves its arguments and calls `function` on them."""

    def method(*arguments: Any, **options: Any) -> Any:
        return function(*map(resolved, arguments), **options)

    return method


def _in_place(name: str) -> Callable[[LazyValue, Any], Any]:
    def method(self: LazyValue, other: Any) -> Any:
        if self._is_numeric():
            return getattr(operator, f"__{name}__")(self, other)
        return getattr(operator, f"i{name}")(resolved(self), other)

    return method


def _arithmetic(operation: Operation, reflected: bool = False) -> Callable[[LazyValue, Any], Any]:
    """Return the method for an arithmetic operator, which keeps the result lazy where it can."""

    def method(self: LazyValue, other: Any) -> Any:
        if isinstance(other, Position | OpaqueNumber | TracedArray) and self._is_numeric():
            return NotImplemented
        if isinstance(self, LazyChoice) and self._is_numeric() and is_plain_number(other):
            mapped = self._map(lambda value: operation(other, value) if reflected else operation(value, other))
            if mapped is not FAILED:
                return mapped
        if reflected and isinstance(other, list | set | dict):
            # This may stand for `+=`, which changes the container. Rewritten code resolves the value beforehand.
            refuse("it joins a container and the entry of a sorted list", "put the function in a file")
        left, right = (other, self) if reflected else (self, other)
        computed = LazySum.of(operation, left, right)
        return operation(resolved(left), resolved(right)) if computed is None else computed

    return method


def _comparison(relation: Operation) -> Callable[[LazyValue, Any], Any]:
    """Return the method for a comparison. It compares terms, except near a tie that rounding could decide."""

    def method(self: LazyValue, other: Any) -> Any:
        if isinstance(other, Position | TracedArray) and self._is_numeric():
            return NotImplemented
        if (left := _bounded_term(self)) and (right := _bounded_term(other)):
            margin = 0 if left.exact and right.exact else (left.size + right.size) * RELATIVE_MARGIN
            if not margin or not decide(abs(left.term - right.term) <= margin):
                return SymbolicReal.truth(holds(relation, left.term, right.term), left.types, right.types)
        return relation(resolved(self), resolved(other))

    return method


class LazyValue(DeferredNumber):
    """The base of values that are not decided yet. Each behaves like the value that it resolves to."""

    __slots__ = ()

    def _resolve(self) -> Any:
        raise NotImplementedError

    def _is_numeric(self) -> bool:
        """Return whether this is sure to be a plain finite number."""
        return False

    def _as_operand(self) -> Any:
        return resolved(self)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__array"):  # numpy asks every object for these
            raise AttributeError(name)
        return getattr(resolved(self), name)

    def __neg__(self) -> Any:
        return operator.mul(self, -1) if self._is_numeric() else -resolved(self)

    def __bool__(self) -> bool:
        return bool(self != 0 if self._is_numeric() else resolved(self))

    def __format__(self, spec: str) -> str:
        return "<symbolic>" if only_displayed(sys._getframe(1)) else format(resolved(self), spec)

    def __repr__(self) -> str:
        return "<symbolic>" if only_displayed(sys._getframe(1)) else repr(resolved(self))

    def __str__(self) -> str:
        return format(self, "")

    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__, __ne__ = map(_comparison, (operator.eq, operator.ne))
    __hash__, __copy__, __deepcopy__ = _delegating(hash), _delegating(copy.copy), _delegating(copy.deepcopy)


# Python looks special methods up on the class, and not through `__getattr__`, so each must be set here.
_BUILT_INS: tuple[Any, ...] = (abs, int, float, complex, round, len, iter, next, reversed, divmod)
for _function in (*_BUILT_INS, setattr, delattr, math.floor, math.ceil, math.trunc):
    setattr(LazyValue, f"__{_function.__name__}__", _delegating(_function))
for _name in ("index", "pos", "invert", "contains", "call", "getitem", "setitem", "delitem"):
    setattr(LazyValue, f"__{_name}__", _delegating(getattr(operator, _name)))
for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "and", "or", "xor", "lshift", "rshift", "pow"):
    setattr(LazyValue, f"__{_name}__", _arithmetic(getattr(operator, f"__{_name}__")))
    setattr(LazyValue, f"__r{_name}__", _arithmetic(getattr(operator, f"__{_name}__"), reflected=True))
    setattr(LazyValue, f"__i{_name}__", _in_place(_name))


class LazyChoice(LazyValue):
    """One of several known values, of which a picker's formulas say which.

    Reading a field or an entry gives a choice among the values' own fields or entries, with no branch.
    """

    __slots__ = ("_picker", "_values")
    _picker: Picker
    _values: Sequence[Any]

    def __init__(self, picker: Picker, values: Sequence[Any]) -> None:
        object.__setattr__(self, "_picker", picker)
        object.__setattr__(self, "_values", values)

    def _resolve(self) -> Any:
        """Return the picked value, with one path for each distinct value that can be picked."""
        remaining = list(range(len(self._values)))
        while True:
            value = self._values[remaining[0]]
            alike = [index for index in remaining if is_same(value, self._values[index])]
            remaining = [index for index in remaining if index not in alike]
            if not remaining or decide(terms.any_of(map(self._picker.picks, alike))):
                return value

    def _is_numeric(self) -> bool:
        return all(map(is_plain_number, self._values))

    def _types(self) -> Types:
        return frozenset().union(*map(types_of, self._values))

    def _map(self, function: Callable[[Any], Any]) -> Any:
        """Return `function` of the picked value, or `FAILED` if it raises on any value. It must have no effects."""
        try:
            return choose(self._picker, [function(value) for value in self._values])
        except (ArithmeticError, LookupError, TypeError, ValueError):
            return FAILED

    def _as_operand(self) -> Any:
        # A mask's entry is often a factor, and branching on it keeps the product linear.
        if not self._is_numeric() or isinstance(self._picker, When):
            return resolved(self)
        return choose(self._picker, list(map(SymbolicReal(terms.term(0)).coerce, self._values)))

    def __getattr__(self, name: str) -> Any:
        if all(is_stored_attribute(value, name) for value in self._values):
            return self._map(operator.attrgetter(name))
        if name == "item" and self._is_numeric() and all(is_numpy_type(type(value)) for value in self._values):
            return partial(self._map, operator.methodcaller("item"))
        return super().__getattr__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        """Set a field, as in `agent.facility = 0`. For an entry of a sorted list of records this does not branch."""
        records = self._values
        plain = all(is_stored_attribute(each, name) and _sets_plainly(type(each)) for each in records)
        distinct = len(set(map(id, records))) == len(records)
        if not (plain and distinct and isinstance(self._picker, AtRank) and is_rewritten(sys._getframe(1).f_code)):
            setattr(resolved(self), name, value)
            return
        new_values = stored_by_rank(self._picker, [getattr(each, name) for each in records], value)
        for record, new in zip(records, new_values, strict=True):
            setattr(record, name, new)

    def __getitem__(self, key: Any) -> Any:
        if type(key) in (int, str) and all(type(value) in (list, tuple, dict) for value in self._values):
            field = self._map(operator.itemgetter(key))
            if field is not FAILED:
                return field
        return resolved(self)[key]

    def __iter__(self) -> Any:
        return self._entries() if all(type(value) is list for value in self._values) else iter(resolved(self))

    def _entries(self) -> Iterator[Any]:
        """Yield the entries of the picked list. The lists may differ in length, and may grow meanwhile."""
        index = 0
        while all(index < len(value) for value in self._values):
            yield self[index]
            index += 1
        if any(index < len(value) for value in self._values):
            yield from islice(resolved(self), index, None)


def is_stored_attribute(value: object, name: str) -> bool:
    """Return whether the value has this attribute as plain data, so that reading it runs no code."""
    declared = getattr(type(value), name, None)
    if isinstance(value, LazyValue | Position | OpaqueNumber | TracedArray) or name.startswith("__"):
        return False
    if type(declared).__name__ == "member_descriptor":
        return hasattr(value, name)
    return not hasattr(declared, "__get__") and name in getattr(value, "__dict__", ())


def _sets_plainly(kind: type) -> bool:
    return not any("__setattr__" in vars(each) or "__getattribute__" in vars(each) for each in kind.__mro__[:-1])


def stored_by_rank(picker: AtRank, old_values: Sequence[Any], value: Any) -> list[Any]:
    """Return what each item holds, as a choice by its rank, once the one at the picker's rank is given `value`."""
    new_values = []
    for item, old in enumerate(old_values):
        own = RankOf(picker.order, item)
        table = list(old._values) if isinstance(old, LazyChoice) and old._picker == own else [old] * len(old_values)
        table[picker.rank] = value
        new_values.append(choose(own, table))
    return new_values


class _BoundedTerm(NamedTuple):
    """The term of a plain number, with the bounds that show whether floats hold that number exactly.

    The number is a multiple of 1/`denominator`, and its absolute value is at most `size`.
    """

    term: Term
    size: Fraction
    denominator: int
    types: Types
    has_exact_parts: bool = True

    @property
    def exact(self) -> bool:
        """Whether no float can have been rounded on the way to it."""
        fits_a_float = self.denominator.bit_count() == 1 and self.denominator <= 2**10 and self.size < 2**20
        return self.has_exact_parts and (fits_a_float or not has_floats(self.types))


def _bounded_term(value: Any) -> _BoundedTerm | None:
    """Return the bounded term of a plain or lazy number, and None for anything else."""
    if isinstance(value, LazySum):
        return value._bounded
    options = value._values if isinstance(value, LazyChoice) else [value]
    if not all(map(is_plain_number, options)):
        return None
    numbers = [Fraction(int(option) if is_index(option) else option) for option in options]
    constants = list(map(terms.term, numbers))
    term = value._picker.term(constants) if isinstance(value, LazyChoice) else constants[0]
    denominator = math.lcm(*(each.denominator for each in numbers))
    return _BoundedTerm(term, max(map(abs, numbers)), denominator, types_of(value))


class LazySum(LazyValue):
    """A sum of lazy numbers, or a multiple of one. It has a term, and a recipe that lets Python compute it instead."""

    __slots__ = ("_bounded", "_recipe")
    _bounded: _BoundedTerm
    _recipe: Callable[[], Any]

    def __init__(self, bounded: _BoundedTerm, recipe: Callable[[], Any]) -> None:
        object.__setattr__(self, "_bounded", bounded)
        object.__setattr__(self, "_recipe", recipe)

    @staticmethod
    def of(operation: Operation, left: Any, right: Any) -> LazySum | None:
        """Return the lazy result of an operation, or None if that is not linear in the lazy operands."""
        a, b = _bounded_term(left), _bounded_term(right)
        if a is None or b is None:
            return None
        if operation in (operator.add, operator.sub):
            term, size, denominator = operation(a.term, b.term), a.size + b.size, math.lcm(a.denominator, b.denominator)
        elif operation is operator.mul and (a.term.is_constant or b.term.is_constant):
            term, size, denominator = a.term * b.term, a.size * b.size, a.denominator * b.denominator
        elif operation is operator.truediv and not isinstance(right, LazyValue) and right:
            factor = 1 / Fraction(b.term.constant)
            term, size, denominator = a.term * factor, a.size * abs(factor), a.denominator * factor.denominator
        else:
            return None
        bounded = _BoundedTerm(term, size, denominator, result_types(operation, a.types, b.types), a.exact and b.exact)
        return LazySum(bounded, lambda: operation(resolved(left), resolved(right)))

    def _resolve(self) -> Any:
        return self._recipe()

    def _is_numeric(self) -> bool:
        return True

    def _types(self) -> Types:
        return self._bounded.types

    def _as_operand(self) -> Any:
        return SymbolicReal(self._bounded.term, self._types()) if self._bounded.exact else resolved(self)

    def _widened(self, kind: type) -> LazySum:
        """Return this number converted to a type that holds its value."""
        bounded = self._bounded._replace(types=frozenset({kind}), has_exact_parts=self._bounded.exact)
        return LazySum(bounded, lambda: kind(resolved(self)))
