"""Simplifying terms with divisions, and telling their signs, without a solver."""

import math
from collections.abc import Callable
from fractions import Fraction

from . import terms
from .terms import Atom, Term


def cancelled(value: Term, is_nonzero: Callable[[Term], bool]) -> Term:
    """Return the same value, with a/(a + b) + b/(a + b) written as 1. See lemma "Cancelling a divisor"."""
    numerators: dict[Atom, list[Term]] = {}
    for atom, weight in value.parts:
        factors = list(terms.factors(atom))
        if divisor := next((factor for factor in factors if factor.op == "inverse"), None):
            factors.remove(divisor)
            numerators.setdefault(divisor, []).append(math.prod(map(terms.term, factors), start=terms.term(weight)))
    for divisor, parts in numerators.items():
        top, bottom = terms.total(parts), divisor.children[0]
        if top.children == bottom.children:
            share = Fraction(top.data[1]) / bottom.data[1]
            if top is bottom * share and is_nonzero(bottom):
                value += share - top * terms.term(divisor)
    return value


def plainly_nonnegative(value: Term) -> bool:
    """Return whether the term is made of distances by adding, multiplying and dividing: lemma "Evident signs"."""

    def holds(atom: Atom) -> bool:
        if atom.op == "max":
            return any(plainly_nonnegative(option) or -option in atom.children for option in atom.children)
        if atom.op == "product":
            return all(map(holds, atom.children))
        return atom.op == "inverse" and plainly_nonnegative(atom.children[0])

    if terms.evidently_nonnegative(value):
        return True
    return value.constant >= 0 and all(weight > 0 and holds(atom) for atom, weight in value.parts)
