"""Writing cardinality constraints with plain connectives, so that every query stays standard SMT-LIB."""

from collections.abc import Sequence

from .origins import Origin, noted
from .terms import FALSE, TRUE, Formula, any_of


def at_least(count: int, formulas: Sequence[Formula]) -> Formula:
    """Return the formula that at least `count` of the formulas hold. See lemma "Sequential counter"."""
    count -= sum(formula is TRUE for formula in formulas)
    undecided = [formula for formula in formulas if formula is not TRUE and formula is not FALSE]
    if count <= 0:
        return TRUE
    if count > len(undecided):
        return FALSE
    # A sequential counter: reached[c] says that at least c of the formulas so far hold.
    reached = [TRUE] + [FALSE] * count
    for index, formula in enumerate(undecided):
        still_needed = max(1, count - (len(undecided) - index - 1))
        for level in range(min(count, index + 1), still_needed - 1, -1):
            reached[level] = any_of([reached[level], reached[level - 1] & formula])
    if count in (1, len(undecided)):  # a plain "or", or a plain "and"
        return reached[count]
    return noted(reached[count], Origin("count", undecided, rank=count))


def at_most(count: int, formulas: Sequence[Formula]) -> Formula:
    """Return the formula that at most `count` of the formulas hold."""
    return ~at_least(count + 1, formulas)
