"""Splits the sizes into cases, and proves inequalities between polynomials in them.

An inequality is proved by writing its slack as a sum of products of slacks that `omega` can prove.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import combinations_with_replacement

from ..solver.evidence import recording
from ..solver.z3_solver import solve
from ..symbolic import terms
from ..symbolic.terms import Formula, Rational, Term
from ..symbolic.valuation import Valuation
from .errors import NoCertificate
from .expressions import Expr, cast, make, name, number, subexpressions, substituted
from .linear.sizes import is_about_sizes
from .proof import Proof
from .translation import Translator, meaning

_Combination = list[tuple[Rational, tuple[Term, ...]]]  # positive weights, each of a product of slacks


def point_with(formulas: Sequence[Formula]) -> Valuation | None:
    """Return a point that meets the formulas. The query only guides a certificate, so it is no evidence."""
    with recording(None):
        return solve("a step of a certificate is possible", formulas)


def polynomial(expression: Expr) -> Term:
    """Return what the expression means if no subtraction stops at 0."""
    term: Term = meaning(substituted(expression, lambda each: make("-", each.parts) if each.op == "-" else None))
    return term


class SizeCase:
    """The sizes that meet the setting's conditions and some `hypotheses`, which Lean must have where a term is used."""

    def __init__(self, proof: Proof, hypotheses: Sequence[Expr] = ()) -> None:
        self.proof = proof
        self.hypotheses = tuple(hypotheses)
        self._known = [*filter(is_about_sizes, proof.setting.conditions), *hypotheses]
        sizes = [*proof.setting.sizes, *(each for each in subexpressions(hypotheses) if each.op == "name")]
        self._translate = Translator({str(each): each for each in sizes}, lambda _: True)
        self._entailed: dict[Expr, bool] = {}
        self._combinations: dict[Term, _Combination | None] = {}

    def assuming(self, *hypotheses: Expr) -> "SizeCase":
        return SizeCase(self.proof, [*self.hypotheses, *hypotheses])

    @property
    def linear_hypotheses(self) -> list[Expr]:
        return [each for each in self.hypotheses if _linearised(each) is each]

    def entails(self, proposition: Expr) -> bool:
        """Return whether the proposition follows with each product of sizes as an unknown, as it is for `omega`."""
        if proposition not in self._entailed:
            *known, goal = stated = [_linearised(each) for each in (*self._known, proposition)]
            natural = [each >= 0 for each in subexpressions(stated) if (each.op, each.sort) == ("name", "Nat")]
            formula: Formula = meaning(goal)
            query = [*map(meaning, [*known, *natural]), ~formula]
            holds = formula is terms.TRUE or point_with(query) is None
            self._entailed[proposition] = holds
        return self._entailed[proposition]

    def simplified(self, expression: Expr) -> Expr:
        """Return the expression multiplied out, which keeps its value if no subtraction in it stops at 0."""
        term = polynomial(expression)
        return self._translate.size(term) if expression.sort == "Nat" else self._translate.value(term)

    def shows(self, low: Expr, ratio: Expr, factor: Expr) -> bool:
        """Return whether `proves` can prove `low ≤ ratio * factor`."""
        return all(self._combination(*each) is not None for each in _without_division(low, ratio, factor))

    def proves(self, low: Expr, ratio: Expr, factor: Expr) -> str:
        """Return a term for `low ≤ ratio * factor`. These are polynomials in the sizes, or `ratio` is a quotient."""
        self.proof.modules.append("Slack")
        proofs = [self._inequality(*each) for each in _without_division(low, ratio, factor)]
        return proofs[0] if len(proofs) == 1 else f"(le_quotient_mul {' '.join(proofs)})"

    def _inequality(self, low: Expr, high: Expr) -> str:
        if (combination := self._combination(low, high)) is None:
            raise NoCertificate(f"{low} ≤ {high} was not shown for all sizes")
        if all(each.op != "name" for each in subexpressions([low, high])) and polynomial(high - low).constant >= 0:
            return f"(show ({low} : Rat) ≤ {high} by decide +kernel)"
        total, nonnegative = number(0), "Rat.le_refl"
        for weight, slacks in combination:
            product, factors = number(weight), f"(show (0 : Rat) ≤ {weight} by decide +kernel)"
            for added, subtracted in map(self._sides, slacks):
                product *= cast(added) - cast(subtracted)
                factors = f"(Rat.mul_nonneg {factors} (size_slack {subtracted.argument} {added.argument} (by omega)))"
            total, nonnegative = total + product, f"(Rat.add_nonneg {nonnegative} {factors})"
        return f"(le_of_slack {self._identity(low, high, total)} {nonnegative})"

    def _identity(self, low: Expr, high: Expr, total: Expr) -> str:
        """Return a term for `high - low = total`, by a lemma that has no other hypotheses to distract `grind`."""
        setting, differences = self.proof.setting, list(self._differences(low, high))
        assumed = "".join(f" (_ : {cast(size).equals(cast(a) - cast(b))})" for size, a, b in differences)
        statement = f"{setting.binders}{assumed} :\n    ({high} : Rat) - {low.argument} = {total} := by grind only"
        lemmas = self.proof.lemmas
        index = next((index for index, each in enumerate(lemmas) if each.endswith(statement)), len(lemmas))
        if index == len(lemmas):
            lemmas.append(f"theorem same_slack{index}{statement}")
        given = [f"(size_difference {' '.join(part.argument for part in each)} (by omega))" for each in differences]
        return f"({' '.join([f'same_slack{index}', *map(str, setting.variables), *given])})"

    def _differences(self, *expressions: Expr) -> Iterator[tuple[Expr, Expr, Expr]]:
        """Yield each size that is cast but is no plain sum, with two plain sums whose difference it should be."""
        for size in (each.parts[0] for each in subexpressions(expressions) if each.op == "cast"):
            added, subtracted = self._sides(polynomial(size))
            if added is not size:
                yield size, added, subtracted

    def _sides(self, term: Term) -> tuple[Expr, Expr]:
        """Return what an integer term adds and what it subtracts."""
        added = terms.weighted_sum([(max(weight, 0), terms.term(atom)) for atom, weight in term.parts])
        added += max(term.constant, 0)
        return self._translate.size(added), self._translate.size(added - term)

    def _combination(self, low: Expr, high: Expr) -> _Combination | None:
        slack = polynomial(high - low)
        casts = [polynomial(each) for each in subexpressions([low, high]) if each.op == "cast"]
        if not all(map(_is_plain, [slack, *casts])):
            return None
        if not all(self.entails((size + b).equals(a)) for size, a, b in self._differences(low, high)):
            return None
        if slack not in self._combinations:
            self._combinations[slack] = self._search(slack)
        return self._combinations[slack]

    def _search(self, slack: Term) -> _Combination | None:
        if slack.is_constant:
            return [(slack.constant, ())] if slack.constant >= 0 else None
        own = self._nonnegative(_guesses(slack))
        if found := _weights_for(slack, [(each,) for each in own]):
            return found
        slacks = [*own, *self._slacks]
        linear = [each for each in slacks if all(atom.op != "product" for atom in each.children)]
        return _weights_for(slack, [(), *((each,) for each in slacks), *combinations_with_replacement(linear, 2)])

    @cached_property
    def _slacks(self) -> list[Term]:
        """The slack of each comparison that is known."""
        comparisons = [each for each in subexpressions(self._known) if each.op in ("≤", "<")]
        gaps = [polynomial(each.parts[1] - each.parts[0]) for each in comparisons]
        return self._nonnegative([each for gap in gaps for each in (gap, gap - 1, -gap, -gap - 1)])

    def _nonnegative(self, candidates: Sequence[Term]) -> list[Term]:
        whole = dict.fromkeys(each * math.lcm(*(weight.denominator for weight in each.data)) for each in candidates)
        sides = {each: self._sides(each) for each in whole if _is_plain(each) and not each.is_constant}
        return [each for each, (added, subtracted) in sides.items() if self.entails(subtracted <= added)]


def in_cases(
    proof: Proof, bound: Expr, tests: Sequence[Expr], prove: Callable[[SizeCase, Expr], list[str]]
) -> list[str]:
    """Return tactics for a goal about the definition `bound`. They decide its conditions and the `tests` on the sizes.

    `prove` gives the tactics for one case, and is told what the bound is there.
    """

    def split(case: SizeCase, ratio: Expr) -> list[str]:
        hypothesis = f"case{len(case.hypotheses)}"
        if ratio.op == "if":
            test = ratio.parts[0]
            yes = [f"rw [if_pos {hypothesis}]", *split(case.assuming(test), ratio.parts[1])]
            no = [f"rw [if_neg {hypothesis}]", *split(case.assuming(~test), ratio.parts[2])]
        elif undecided := [each for each in tests if not case.entails(each) and not case.entails(~each)]:
            test = undecided[0]
            yes, no = split(case.assuming(test), ratio), split(case.assuming(~test), ratio)
        else:
            return prove(case, ratio)
        return [
            f"by_cases {hypothesis} : {test}",
            *("· " + "\n".join(side).replace("\n", "\n  ") for side in (yes, no)),
        ]

    return ["unfold bound", *split(SizeCase(proof), bound)]


def _is_plain(term: Term) -> bool:
    """Return whether the term is a polynomial in the sizes and in their quotients by numbers."""
    atoms = [each for each in terms.subterms([term]) if each.op != "sum"]
    return all(each.integer and each.op in ("var", "floor", "product") for each in atoms)


def _linearised(expression: Expr) -> Expr:
    def unknown(each: Expr) -> Expr | None:
        is_product = (each.op, each.sort) == ("*", "Nat") and all(part.op != "number" for part in each.parts)
        return name(str(each), "Nat") if is_product or (each.op, each.sort) == ("if", "Nat") else None

    return substituted(expression, unknown)


def _without_division(low: Expr, ratio: Expr, factor: Expr) -> list[tuple[Expr, Expr]]:
    """Return inequalities between polynomials, from which `low ≤ ratio * factor` follows."""
    if ratio.op == "/" and ratio.parts[1].op != "number":
        top, bottom = ratio.parts
        return [(number(1), bottom), (low * bottom, top * factor)]
    return [(low, ratio * factor)]


def _guesses(slack: Term) -> list[Term]:
    """Return terms that may help if they are not negative: the slack, its variables, and their coefficients."""
    guesses = [slack]
    for atom in dict.fromkeys(factor for each in slack.children for factor in terms.factors(each)):
        variable, coefficient = terms.term(atom), terms.term(0)
        for monomial, weight in slack.parts:
            if atom in (others := list(terms.factors(monomial))):
                others.remove(atom)
                coefficient += reduce(Term.__mul__, map(terms.term, others), terms.term(weight))
        guesses += [variable, variable - 1, coefficient, coefficient - 1]
        if atom.op == "floor":
            remainder = atom.children[0] - variable * atom.data
            guesses += [remainder, atom.data - 1 - remainder]
    return guesses


def _weights_for(slack: Term, products: Sequence[tuple[Term, ...]]) -> _Combination | None:
    """Return weights with which the products add up to the slack, by linear programming."""
    weights = [terms.real(f"weight{index}") for index in range(len(products))]
    sums: dict[terms.Atom | None, Term] = {None: terms.term(-slack.constant)}
    sums |= {atom: terms.term(-coefficient) for atom, coefficient in slack.parts}
    for weight, factors in zip(weights, products, strict=True):
        product = reduce(Term.__mul__, factors, terms.term(1))
        for atom, coefficient in [(None, product.constant), *product.parts]:
            sums[atom] = weight * coefficient + sums.get(atom, 0)
    point = point_with([*(each >= 0 for each in weights), *(s.equals(0) for s in sums.values())])
    if point is None:
        return None
    return [
        (point.number(weight), factors)
        for weight, factors in zip(weights, products, strict=True)
        if point.number(weight)
    ]
