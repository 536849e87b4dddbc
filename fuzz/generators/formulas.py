"""Generates formulas in positive whole sizes, other ways to write them, and near misses."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random

from ..trees import COMPARISONS, Tree, apply, name, tree

# Beyond the sizes that a prover might sample, and within those that the reference tries.
THRESHOLDS = (2, 3, 5, 11, 13, 23)


def random_formula(random: Random, names: Sequence[str], depth: int) -> Tree:
    """Return a formula that is defined at all sizes, since every divisor in it is positive."""
    if depth == 0:
        return name(random.choice(names)) if random.random() < 0.75 else tree(random.randint(1, 4))
    a, b = (random_formula(random, names, random.randrange(depth)) for _ in range(2))
    size, divisor = name(random.choice(names)), random.choice([2, 2, 3])
    rounded = apply(random.choice(["floor", "ceil"]), (size + random.randint(-3, 2)) / divisor)
    options = [a + b, a - b, a * size, a / (apply("abs", b) + 1), apply("min", a, b), apply("max", a, b)]
    options += [apply("abs", a - b), a + rounded, a * rounded, a + size % divisor, a - size // divisor]
    return random.choice([*options, apply("if", random_condition(random, names), a, b)])


def random_condition(random: Random, names: Sequence[str]) -> Tree:
    def simple() -> Tree:
        size, other = name(random.choice(names)), name(random.choice(names))
        bound = random.choice([tree(random.choice(THRESHOLDS)), other * 2 - 3])
        parity = apply("==", size % random.choice([2, 3]), random.randint(0, 1))
        return parity if random.random() < 0.3 else apply(random.choice(COMPARISONS), size, bound)

    return random.choice(
        [simple(), simple(), apply("not", simple()), apply(random.choice(["and", "or"]), simple(), simple())]
    )


def rewritten(random: Random, formula: Tree) -> Tree:
    """Return a formula that has the same value, but uses other operations."""
    parts = [rewritten(random, part) for part in formula.parts]
    match formula.op if random.random() < 0.7 else "", parts:
        case "+" | "*", [a, b]:
            return apply(formula.op, b, a)
        case "min", [a, b]:
            return (a + b - apply("abs", a - b)) / 2
        case "max", [a, b]:
            return apply("if", apply("<", a, b), b, a)
        case "abs", [a]:
            return apply("max", a, a * -1)
        case "ceil", [a]:
            return apply("floor", a * -1) * -1
        case "//", [a, b]:
            return apply("floor", a / b)
        case "%", [a, b]:
            return a - b * (a // b)
        case "if", [test, a, b]:
            return apply("if", apply("not", test), b, a)
    return Tree(formula.op, tuple(parts), formula.leaf)


def near_miss(random: Random, formula: Tree, names: Sequence[str]) -> Tree:
    """Return a formula that equals the given one at many sizes, but not at all of them."""
    size, threshold = name(random.choice(names)), random.choice(THRESHOLDS)
    errors = [apply("max", size - threshold, 0), apply("if", apply("==", size, threshold), Fraction(1, 1000), 0)]
    return formula + random.choice([*errors, size // threshold, size % 3 // 2, apply("min", size - 2, 0)])
