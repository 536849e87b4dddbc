"""Building terms and formulas over the reals and the integers, and simplifying them as they are built.

Nodes are interned: equal structure means the same object, so `is` compares them and shared work is done once.

A *sorted sequence* is a non-decreasing sequence of reals indexed by all the integers, which are called ranks. It stands
for a sorted profile, and only the entries that a formula reads ever reach the solver.
"""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Mapping
from fractions import Fraction
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar, cast

Rational = int | Fraction
_by_age = attrgetter("age")


class Node:
    """A node in the shared graph of terms and formulas: an operation `op` on some `children`, with constants in `data`.

    `age` orders the nodes so that each comes after its children. `integer` says that a number has the integer sort.
    """

    __slots__ = ("age", "children", "data", "integer", "op")
    age: int
    op: str
    children: tuple[Any, ...]
    data: Any
    integer: bool


N = TypeVar("N", bound=Node)
_interned: dict[tuple[Any, ...], Node] = {}


def _node(kind: type[N], op: str, children: tuple[Node, ...] = (), data: Any = None, integer: bool = False) -> N:
    """Return the one node with this structure, and make it if it is new."""
    key = (op, children, data, integer)
    node = _interned.get(key)
    if node is None:
        node = _interned[key] = kind()
        node.age, node.op, node.children, node.data, node.integer = len(_interned), op, children, data, integer
    return cast(N, node)


class Atom(Node):
    """A summand of a `Term`: a symbolic number that is not itself a sum.

    By its `op`, it is:

    var         the variable named `data`
    read        the entry of the sorted sequence named `data`, at the rank that is its child
    max         the largest of its children
    ite         its second child if its first holds, and else its third
    floor       its integer child divided by `data`, rounded down
    real_floor  its real child, rounded down
    product     the product of its children, which are atoms
    inverse  1 over its child, and 0 where that is 0
    """

    __slots__ = ()


class Term(Node):
    """A constant plus a weighted sum of atoms. `data` has the constant, and then the weights."""

    __slots__ = ()

    @property
    def constant(self) -> Rational:
        return cast(Rational, self.data[0])

    @property
    def parts(self) -> Iterable[tuple[Atom, Rational]]:
        return zip(self.children, self.data[1:], strict=True)

    @property
    def is_constant(self) -> bool:
        return not self.children

    @property
    def atom(self) -> Atom | None:
        """The atom that this term is, if it is nothing more."""
        return self.children[0] if self.data == (0, 1) else None

    # Encodings build the same small terms again and again, so the operators remember their results.

    def __add__(self, other: Operand) -> Term:
        return _combination(1, self, 1, other)

    __radd__ = __add__

    def __sub__(self, other: Operand) -> Term:
        return _combination(1, self, -1, other)

    def __rsub__(self, other: Operand) -> Term:
        return _combination(-1, self, 1, other)

    def __neg__(self) -> Term:
        return _combination(-1, self, 0, 0)

    def __mul__(self, other: Operand) -> Term:
        return _multiply(self, other) if isinstance(other, Term) else _combination(other, self, 0, 0)

    __rmul__ = __mul__

    def __abs__(self) -> Term:
        return _maximum((self, -self))

    def __le__(self, other: Operand) -> Formula:
        return at_most_zero(_combination(1, self, -1, other))

    def __ge__(self, other: Operand) -> Formula:
        return at_most_zero(_combination(-1, self, 1, other))

    def __lt__(self, other: Operand) -> Formula:
        return ~(self >= other)

    def __gt__(self, other: Operand) -> Formula:
        return ~(self <= other)

    def equals(self, other: Operand) -> Formula:
        return (self <= other) & (self >= other)


Operand = Term | Rational


class Formula(Node):
    """A truth value: "flag" (a variable), "le" (a term is at most 0), "and" or "not"."""

    __slots__ = ()

    def __invert__(self) -> Formula:
        return cast(Formula, self.children[0]) if self.op == "not" else _node(Formula, "not", (self,))

    def __and__(self, other: Formula) -> Formula:
        return all_of([self, other])

    def __or__(self, other: Formula) -> Formula:
        return any_of([self, other])

    def implies(self, other: Formula) -> Formula:
        return ~self | other

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value until it is solved")


TRUE = _node(Formula, "and")
FALSE = ~TRUE


def _plain(value: Rational) -> Rational:
    """Return a whole number as an int, which is faster than a fraction."""
    return value if type(value) is int or value.denominator != 1 else value.numerator


def _linear(weights: Mapping[Atom, Rational], constant: Rational) -> Term:
    """Return the term with these weights and this constant, in its one normal form."""
    atoms, data, integer = [], [_plain(constant)], constant.denominator == 1
    for atom in sorted(weights, key=_by_age) if len(weights) > 1 else weights:
        if weight := weights[atom]:
            if type(weight) is not int:
                weight = _plain(weight)
                integer = integer and type(weight) is int
            atoms.append(atom)
            data.append(weight)
            integer = integer and atom.integer
    return _node(Term, "sum", tuple(atoms), tuple(data), integer)


def term(value: Operand | Atom) -> Term:
    """Return a number or an atom as a term."""
    if isinstance(value, Term):
        return value
    if isinstance(value, Atom):
        return _node(Term, "sum", (value,), (0, 1), value.integer)
    value = _plain(value)
    return _node(Term, "sum", (), (value,), type(value) is int)


def weighted_sum(addends: Iterable[tuple[Rational, Operand]]) -> Term:
    """Return the sum of factor times addend, over the pairs."""
    weights: dict[Atom, Rational] = {}
    constant: Rational = 0
    for factor, addend in addends:
        if not factor:
            continue
        atoms, numbers = (addend.children, addend.data) if isinstance(addend, Term) else ((), (addend,))
        if factor != 1:
            numbers = [number and factor * number for number in numbers]
        constant += numbers[0]
        for index, atom in enumerate(atoms, 1):
            weights[atom] = weights[atom] + numbers[index] if atom in weights else numbers[index]
    return _linear(weights, constant)


@cache
def _combination(a: Rational, left: Operand, b: Rational, right: Operand) -> Term:
    return weighted_sum(((a, left), (b, right)))


@cache
def _multiply(left: Term, right: Term) -> Term:
    """Multiply two terms out. Both cross terms hold the product of the constants, so one copy is taken off."""
    if left.is_constant:
        return right if left.constant == 1 else right * left.constant
    products = [(a * b, _product(x, y)) for x, a in left.parts for y, b in right.parts]
    return weighted_sum([(right.constant, left), (left.constant, right), (-left.constant, right.constant), *products])


def total(addends: Iterable[Operand]) -> Term:
    return weighted_sum((1, addend) for addend in addends)


def factors(atom: Atom) -> tuple[Atom, ...]:
    return atom.children if atom.op == "product" else (atom,)


def _product(left: Atom, right: Atom) -> Term:
    both = tuple(sorted(factors(left) + factors(right), key=_by_age))
    return term(_node(Atom, "product", both, None, left.integer and right.integer))


def real(name: str) -> Term:
    return term(_node(Atom, "var", (), name))


def integer(name: str) -> Term:
    return term(_node(Atom, "var", (), name, integer=True))


def flag(name: str) -> Formula:
    """Return the Boolean variable of this name."""
    return _node(Formula, "flag", (), name)


def read(sequence: str, rank: Operand) -> Term:
    """Return the entry of a sorted sequence at this rank."""
    return term(_node(Atom, "read", (term(rank),), sequence))


@cache
def floor(value: Term) -> Term:
    """Return the floor of a rational combination of integers.

    Whole multiples move outside, so (2t + 1) // 2 is t. See lemma "Integer rounding".
    """
    whole = _linear({atom: math.floor(weight) for atom, weight in value.parts}, math.floor(value.constant))
    rest = value - whole
    if rest.is_constant:
        return whole
    divisor = math.lcm(*(number.denominator for number in rest.data))
    return whole + term(_node(Atom, "floor", (rest * divisor,), divisor, integer=True))


def real_floor(value: Term) -> Term:
    """Return the floor of a real. It has the sort of a real, since integer terms stand for sizes and ranks."""
    if value.is_constant:
        return term(math.floor(value.constant))
    if all(number.denominator == 1 for number in value.data) and all(
        atom.op == "real_floor" for atom in value.children
    ):
        return value
    return term(_node(Atom, "real_floor", (value,)))


def inverse(value: Term) -> Term:
    """Return 1/value, which is 0 at 0. A path that divides has already branched on that case."""
    if value.is_constant:
        return term(1 / Fraction(value.constant) if value.constant else 0)
    unit = 1 / Fraction(abs(value.data[1]))  # so that multiples of one divisor share an atom
    return term(_node(Atom, "inverse", (value * unit,))) * unit


def is_nonlinear(node: Node) -> bool:
    """Return whether the node is nonlinear in the reals. A polynomial in the sizes times one real is not."""
    return node.op == "inverse" or (node.op == "product" and sum(not each.integer for each in node.children) > 1)


@cache
def evidently_nonnegative(value: Term) -> bool:
    """Return whether the order within one sorted sequence alone shows that `value` is at least 0.

    It does if the weights sum to 0, and those above each rank sum to at least 0. See lemma "Evident signs".
    """
    if value.constant < 0:
        return False
    ranked = []
    for atom, weight in value.parts:
        first = value.children[0]
        if atom.op != "read" or atom.data != first.data or atom.children[0].data[1:] != first.children[0].data[1:]:
            return False
        # With the test above, this leaves only ranks that differ by constants, and so have a known order.
        if atom.children[0].children != first.children[0].children:
            return False
        ranked.append((atom.children[0].constant, weight))
    above: Rational = 0
    for _, weight in sorted(ranked, reverse=True):
        above += weight
        if above < 0:
            return False
    return above == 0


def maximum(values: Iterable[Operand]) -> Term:
    """Return the largest of the values. One that is evidently at most another is left out."""
    return _maximum(tuple(map(term, values)))


@cache
def _maximum(values: tuple[Term, ...]) -> Term:
    kept: list[Term] = []
    for value in dict.fromkeys(values):
        # The newest few suffice for runs of sorted reports, and keep this linear.
        recent = kept[-4:]
        if not any(evidently_nonnegative(other - value) for other in recent):
            kept[-4:] = [*(other for other in recent if not evidently_nonnegative(value - other)), value]
    if len(kept) == 1:
        return kept[0]
    return term(_node(Atom, "max", tuple(sorted(kept, key=_by_age)), None, all(value.integer for value in kept)))


def minimum(values: Iterable[Operand]) -> Term:
    return -maximum(-value for value in values)


def ite(condition: Formula, then: Operand, otherwise: Operand) -> Term:
    """Return the term "`then` if `condition` holds, and else `otherwise`"."""
    then, otherwise = term(then), term(otherwise)
    if condition.op == "not":
        condition, then, otherwise = ~condition, otherwise, then
    if condition is TRUE or then is otherwise:
        return then
    return term(_node(Atom, "ite", (condition, then, otherwise), None, then.integer and otherwise.integer))


@cache
def at_most_zero(value: Term) -> Formula:
    """Return the formula `value <= 0` in a normal form, which is TRUE or FALSE where that is evident."""
    if value.is_constant:
        return TRUE if value.constant <= 0 else FALSE
    scale = math.lcm(*(number.denominator for number in value.data))
    if all(atom.integer for atom in value.children):
        # Rounding the bound makes `a < b` and `a + 1 <= b` one formula: lemma "Integer rounding".
        unit = Fraction(math.gcd(*(int(weight * scale) for weight in value.data[1:])), scale)
        value = _linear({atom: weight / unit for atom, weight in value.parts}, math.ceil(value.constant / unit))
        return _node(Formula, "le", (value,)) if value.data[1] > 0 else ~_node(Formula, "le", (1 - value,))
    if value.children[0].op == "read":
        opposite = -value
        if evidently_nonnegative(opposite):
            return TRUE
        if value.constant > 0 and evidently_nonnegative(value):
            return FALSE
    return _node(Formula, "le", (value if scale == 1 else value * scale,))


def all_of(formulas: Iterable[Formula]) -> Formula:
    parts = dict.fromkeys(formulas)
    for part in parts:
        if part is FALSE or (part.op == "not" and part.children[0] in parts):
            return FALSE
    parts.pop(TRUE, None)
    return next(iter(parts)) if len(parts) == 1 else _node(Formula, "and", tuple(sorted(parts, key=_by_age)))


def any_of(formulas: Iterable[Formula]) -> Formula:
    return ~all_of(~formula for formula in formulas)


def either(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    """Return the formula "`then` if `condition` holds, and else `otherwise`"."""
    return then if then is otherwise else (condition & then) | (~condition & otherwise)


def subterms(roots: Iterable[Node], known: Container[Node] = ()) -> list[Node]:
    """Return the nodes under `roots`, children first, without entering those in `known`."""
    found: set[Node] = set()
    pending = list(roots)
    while pending:
        node = pending.pop()
        if node not in found and node not in known:
            found.add(node)
            pending += node.children
    return sorted(found, key=_by_age)


def ranks_read(sequence: str, roots: Iterable[Node]) -> list[Term]:
    """Return the ranks at which the roots read this sorted sequence."""
    return [node.children[0] for node in subterms(roots) if node.op == "read" and node.data == sequence]
