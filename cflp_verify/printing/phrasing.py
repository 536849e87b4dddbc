"""Translating terms and formulas into the expressions that a person would write for them."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, reduce
from operator import attrgetter

from ..symbolic import terms
from ..symbolic.origins import Origin, origin_of
from ..symbolic.profile import REPORTS
from ..symbolic.terms import Atom, Formula, Node, Rational, Term
from ..symbolic.valuation import SortedSequence, Valuation
from .expressions import PrintedExpression, call, choice, compare, entry, joined, make, negation, number
from .rule import TooLarge
from .sums import Addend, Sum, compared_with_zero, written
from .vocabulary import Vocabulary

_by_key = attrgetter("key")


class Phrasing:
    """A translator from the terms and formulas of one function into expressions.

    `roots` are all the function's tests and values, and `budget` is the most addends that it may have.
    """

    def __init__(self, vocabulary: Vocabulary, roots: Sequence[Node], budget: int) -> None:
        self.vocabulary, self._roots, self._budget = vocabulary, roots, budget
        self._atoms: dict[Node, Addend] = {}
        self._tests: dict[Node, PrintedExpression] = {}
        self._values: dict[Term, PrintedExpression] = {}
        self._in_progress: set[Node] = set()
        self._path_dependent: dict[tuple[Node, ...], list[Node]] = {}

    def value(self, term: Term) -> PrintedExpression:
        if term not in self._values:
            self._values[term] = self._written(self._sum(term))
        return self._values[term]

    def test(self, formula: Formula) -> PrintedExpression:
        if formula not in self._tests:
            self._tests[formula] = self._test(formula)
        return self._tests[formula]

    def _written(self, total: Sum) -> PrintedExpression:
        return written(total, self.vocabulary)

    def _sum(self, term: Term) -> Sum:
        """Return the term as a sum, in which the parts that share their divisors make one quotient."""
        self._budget -= 1 + len(term.children)
        if self._budget < 0:
            raise TooLarge
        if known := self._by_origin(term):
            return Sum([known])
        by_divisors: dict[tuple[Atom, ...], list[tuple[Rational, list[Atom]]]] = {}
        for atom, weight in term.parts:
            divisors = tuple(each for each in terms.factors(atom) if each.op == "inverse")
            others = [each for each in terms.factors(atom) if each.op != "inverse"]
            by_divisors.setdefault(divisors, []).append((weight, others))
        addends, constant = self._polynomial(by_divisors.pop((), []))
        quotients = [self._quotient(self._polynomial(tops), divisors) for divisors, tops in by_divisors.items()]
        total = Sum([*addends, *quotients], constant + term.constant)
        return self._with_floor_lowered(term, total) if term.constant < 0 else total

    def _with_floor_lowered(self, term: Term, total: Sum) -> Sum:
        """Move a negative constant into a floor, since terms hold (k - 1) // 2 as (k + 1) // 2 - 1."""
        for atom, weight in term.parts:
            if atom.op == "floor" and weight > 0 and atom.children[0].constant and term.constant <= -weight:
                top, old = self._sum(atom.children[0]), (weight, self._atom(atom)[1])
                new = make("//", (self._written(Sum(top.addends, top.constant - atom.data)), number(atom.data)))
                return Sum([(weight, new) if each == old else each for each in total.addends], total.constant + weight)
        return total

    def _polynomial(self, monomials: Sequence[tuple[Rational, list[Atom]]]) -> Sum:
        addends, constant = [], sum(weight for weight, atoms in monomials if not atoms)
        for weight, atoms in monomials:
            if atoms:
                signs, factors = zip(*map(self._atom, atoms), strict=True)
                addends.append((-weight if signs.count(-1) % 2 else weight, _product(factors)))
        return Sum(addends, constant)

    def _quotient(self, top: Sum, divisors: Sequence[Atom]) -> Addend:
        weight, top = top.factored()
        result = self._written(top)
        for divisor in divisors:
            factor, rest = self._sum(divisor.children[0]).factored()
            bottom, weight = self._written(rest), weight / factor
            if not (result.exact or bottom.exact):
                result = call("Fraction", result) if result.op == "number" else _as_fraction(result)
            op = "over" if divisor in self._unguarded else "/"
            result = make(op, (result, bottom), partial=op == "/")
        return weight, result

    @cached_property
    def _unguarded(self) -> set[Node]:
        """The divisions that may be by 0. A path has branched on its divisors, but a choice in a term has not."""
        choices = [node for node in terms.subterms(self._roots) if node.op in ("ite", "and") and not _is_equation(node)]
        return {node for node in terms.subterms(choices) if node.op == "inverse"}

    def _atom(self, atom: Atom) -> Addend:
        """Return a sign and an expression whose product is the atom."""
        if atom not in self._atoms:
            self._atoms[atom] = self._by_origin(atom) or self._by_structure(atom)
        return self._atoms[atom]

    def _by_structure(self, atom: Atom) -> Addend:
        match atom.op, atom.children:
            case "read", (rank,):
                partial = not self.vocabulary.always_has(atom)
                return 1, make("index", (self.vocabulary.ranked, self.value(rank)), partial=partial)
            case "max", (one, other) if _are_opposite(one, other):
                return 1, call("abs", self._difference(self._sum(one)))
            case "max", options:
                return self._extreme(atom, list(map(self._sum, options)))
            case "ite", (condition, then, otherwise):
                return 1, choice(self.test(condition), self.value(then), self.value(otherwise))
            case "floor", (top,):
                return 1, make("//", (self.value(top), number(atom.data)))
            case "real_floor", (inside,) if (total := self._sum(inside)).is_negative:
                return -1, call("ceil", self._written(total.times(-1)))
            case "real_floor", (inside,):
                return 1, call("floor", self.value(inside))
        variable = self.vocabulary.variable(atom)
        assert variable is not None, f"the rule has no name for {atom.data}"
        return 1, variable

    def _difference(self, total: Sum) -> PrintedExpression:
        """Return the sum or its negative, whichever begins with its simplest addend."""
        first = min(total.addends, key=lambda addend: addend[1].key, default=(1, None))
        return self._written(total if first[0] > 0 else total.times(-1))

    def _extreme(self, atom: Atom, options: Sequence[Sum]) -> Addend:
        """Return a maximum as a call of `max` or as minus a call of `min`, whichever has fewer minus signs."""
        negated = [option.times(-1) for option in options]
        lean = sum(each.is_negative for each in options) - sum(each.is_negative for each in negated)
        is_minimum = lean > 0 if lean else self._typical.value(atom) < 0
        items = self.vocabulary.gathered(sorted(map(self._written, negated if is_minimum else options), key=_by_key))
        arguments = items[0].parts if len(items) == 1 and items[0].op == "star" else items
        if len(arguments) == 1 and items[0].op != "star":
            arguments = [make("list", tuple(items))]
        return (-1, call("min", *arguments)) if is_minimum else (1, call("max", *arguments))

    @cached_property
    def _typical(self) -> Valuation:
        """A point at which positions and distances are positive. It settles only how things are worded."""
        nodes = terms.subterms(self._roots)
        sizes = Valuation({node.data: 3 for node in nodes if node.op == "var" and node.integer})
        reals = sorted(node.data for node in nodes if node.op == "var" and not node.integer)
        ranks = sorted({sizes.whole(node.children[0]) for node in nodes if node.op == "read"})
        values = [Fraction(5000 + step, 10_000) for step in range(max(len(reals), len(ranks)))]
        return Valuation(
            sizes.variables | dict(zip(reals, values, strict=False)), {REPORTS: SortedSequence(ranks, values)}
        )

    def _test(self, formula: Formula) -> PrintedExpression:
        if (plain := _without_indicator(formula)) is not None:
            return self.test(plain)
        if formula.op == "not":
            inner = formula.children[0]
            if inner.op == "le" and inner.children[0].integer:  # k >= 2, where the formula has k > 1
                return compared_with_zero(self._sum(inner.children[0] - 1), ">=", self.vocabulary)
            return negation(self.test(inner))
        if formula.op == "le":
            return compared_with_zero(self._sum(formula.children[0]), "<=", self.vocabulary)
        if known := self._by_origin(formula):
            return known[1] if known[0] > 0 else negation(known[1])
        return joined("and", map(self.test, formula.children))

    def _by_origin(self, node: Node) -> Addend | None:
        """Return the sorted list, rank or count that this node was built to compute, if that reads better."""
        origin = origin_of(node)
        if origin is None or node in self._in_progress or _is_plain(node, origin) or not self._can_read(node, origin):
            return None
        self._in_progress.add(node)  # two origins may each mention the other's node
        sign, expression = self._statistic(origin) if origin.kind == "statistic" else (1, self._ranked(origin))
        self._in_progress.remove(node)
        return -sign if origin.negated else sign, expression

    def _can_read(self, node: Node, origin: Origin) -> bool:
        """Return whether every value that the origin mentions exists wherever the node does.

        An origin may come from another setting or path, and mention values on which the node does not depend.
        """
        if (parts := origin.parts) not in self._path_dependent:
            leaves = (each for each in terms.subterms(parts) if each.op in ("var", "read", "inverse"))
            self._path_dependent[parts] = [each for each in leaves if not self.vocabulary.always_has(each)]
        return not self._path_dependent[parts] or set(self._path_dependent[parts]) <= set(terms.subterms([node]))

    def _statistic(self, origin: Origin) -> Addend:
        values, rank, sign = list(map(self._sum, origin.values)), origin.rank, 1
        if 2 * sum(each.is_negative for each in values) > len(values):
            values, rank, sign = [each.times(-1) for each in values], len(values) - 1 - rank, -1
        listed = self.vocabulary.listed(sorted(map(self._written, values), key=_by_key))
        if rank in (0, len(values) - 1):
            return sign, call("max" if rank else "min", listed)
        return sign, entry(call("sorted", listed), rank)

    def _ranked(self, origin: Origin) -> PrintedExpression:
        if origin.kind == "count":
            return compare(call("sum", make("list", tuple(map(self.test, origin.values)))), ">=", number(origin.rank))
        order, item = self.order(origin.keys), number(origin.item)
        if origin.kind == "has_rank" or (origin.kind == "within" and origin.rank == 0):
            return compare(entry(order, origin.rank), "==", item)
        if origin.kind == "within":
            return compare(make("rank", (order, item)), "<=", number(origin.rank))
        index = entry(order, origin.rank) if origin.kind == "at_rank" else make("rank", (order, item))
        values = list(map(self.value, origin.values))
        if values == list(map(number, range(len(values)))):
            return index
        return entry(self.vocabulary.listed(values), index)

    def order(self, keys: Sequence[Sequence[Term]]) -> PrintedExpression:
        """Return the expression for the items' indices, in the stable order of their keys."""
        rows = [make("tuple", tuple(map(self.value, row))) if row[1:] else self.value(row[0]) for row in keys]
        return make("order", (self.vocabulary.listed(rows),), len(keys))


def _as_fraction(value: PrintedExpression) -> PrintedExpression:
    return make("*", (call("Fraction", number(1)), value))


def _product(factors: Sequence[PrintedExpression]) -> PrintedExpression:
    counted = Counter(sorted(factors, key=_by_key)).items()
    powers = (each if count == 1 else make("**", (each, number(count))) for each, count in counted)
    return reduce(lambda left, right: make("*", (left, right)), powers)


def _are_opposite(one: Term, other: Term) -> bool:
    return one.children == other.children and all(a == -b for a, b in zip(one.data, other.data, strict=True))


def _is_equation(node: Node) -> bool:
    sides = [part.children[0] for part in node.children if part.op == "le"]
    return node.op == "and" and len(node.children) == len(sides) == 2 and _are_opposite(*sides)


def _without_indicator(formula: Formula) -> Formula | None:
    """Return the test itself for a comparison such as (1 if test else 0) > 0, and else None."""
    inner = ~formula if formula.op == "not" else formula
    if inner.op != "le" or len((side := inner.children[0]).children) > 1 or side.children[0].op != "ite":
        return None
    condition, *options = side.children[0].children
    if not all(each.is_constant for each in options):
        return None
    then, otherwise = (each * side.data[1] + side.constant <= 0 for each in options)
    plain = terms.either(condition, then, otherwise)
    return plain if inner is formula else ~plain


def _is_plain(node: Node, origin: Origin) -> bool:
    """Return whether the node is shorter as it stands than as its origin."""
    if origin.kind == "statistic":
        return node.op != "max" or not any(atom.op == "max" for option in node.children for atom in option.children)
    if origin.kind in ("within", "has_rank"):
        return len(node.children) < 3 and all(
            (~each if each.op == "not" else each).op == "le" for each in node.children
        )
    is_indicator = node.op == "ite" and all(each.is_constant for each in node.children[1:])
    return is_indicator or len(origin.values) < 3
