"""Checks limits at 0 and at infinity, with coefficients that vanish at some sizes and branches that end early."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random

from ..case import Case
from ..checkers.closed_forms import check_statement, sizes_to_try
from ..generators.families import Sizes
from ..generators.formulas import THRESHOLDS, random_condition
from ..reference.limits import LARGE, SMALL, as_rational_function
from ..trees import Tree, apply, name, tree


def run(case: Case) -> None:
    random = case.random
    names = random.sample(["k", "m"], random.choice([1, 1, 2]))
    tending, point, end = random.choice([("t", "inf", LARGE), ("eps", "0", SMALL)])
    formula = _formula(random, names, name(tending) if end is LARGE else tree(1) / name(tending))
    where = random.choice([None, None, apply(">=", name(names[0]), 2), random_condition(random, names)])
    if not (tried := sizes_to_try(names, where)):
        where, tried = None, sizes_to_try(names, None)

    def limit(sizes: Sizes) -> Fraction | float:
        return as_rational_function(formula.value({**sizes, tending: end})).limit()

    # The limit at typical sizes is the claim most likely to be proved wrongly.
    typical = limit(random.choice([tried[-1], tried[-1], random.choice(tried)]))
    claimed = (typical if isinstance(typical, Fraction) else Fraction(1)) + random.choice([0, 0, 0, 0, 1])
    claim = {"property": "formula", "formula": formula, "limit": {tending: point}, "equals": tree(claimed)}
    (result,) = case.ask_claims([claim | ({"where": where} if where else {})])
    check_statement(case, result, tried, where, lambda sizes: limit(sizes) == claimed)


def _formula(random: Random, names: Sequence[str], large: Tree) -> Tree:
    a, b = _quotient(random, names, large), _quotient(random, names, large)
    far = random.choice([tree(5), tree(1000), tree(10**6), name(random.choice(names)) * 50])
    switched = apply("if", apply(random.choice(["<", ">"]), large, far), a, b)
    capped = a + apply("min", large / far, 1)
    return random.choice([a, a, a + b, apply("min", a, b), apply("max", a, b), apply("abs", a - b), switched, capped])


def _quotient(random: Random, names: Sequence[str], large: Tree) -> Tree:
    """Return a quotient with a positive divisor, whose leading coefficients are in a fixed proportion unless 0."""
    size, other = name(random.choice(names)), name(random.choice(names))
    vanishing = [
        size - 1,
        size % 2,
        size // 2,
        apply("abs", size - random.choice(THRESHOLDS)),
        apply("abs", size - other),
    ]
    leading = random.choice([tree(1), size, size + other, random.choice(vanishing), random.choice(vanishing)])
    power = random.choice([large, large, large * large])
    top = leading * power * random.randint(0, 3) + random.choice([tree(1), tree(2), other, other * -1, large])
    return top / (leading * power + random.choice([tree(1), tree(2), other]))
