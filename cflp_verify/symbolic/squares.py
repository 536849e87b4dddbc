"""Recognising a sum of squares after it has been multiplied out."""

from collections import defaultdict
from fractions import Fraction

from . import terms
from .terms import Atom, Term


def is_sum_of_squares(value: Term) -> bool:
    """Return whether a term of degree 2 is at least 0 whatever its atoms are.

    It completes one square after another. See lemma "Completing squares".
    """
    # The term's symmetric matrix. None stands for the constant 1.
    rows: dict[Atom | None, dict[Atom | None, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    rows[None][None] = Fraction(value.constant)
    for atom, weight in value.parts:
        factors = terms.factors(atom)
        if len(factors) > 2:
            return False
        one, other = factors[0], factors[1] if len(factors) == 2 else None
        rows[one][other] += Fraction(weight, 2)
        rows[other][one] += Fraction(weight, 2)
    while rows:
        pivot, row = rows.popitem()
        square = row.pop(pivot, Fraction(0))
        rest = {atom: weight for atom, weight in row.items() if weight and atom in rows}
        if square < 0 or (square == 0 and rest):
            return False
        for first, a in rest.items():
            for second, b in rest.items():
                rows[first][second] -= a * b / square
    return True
