"""Sorting terms without branching."""

from collections.abc import Callable, Sequence
from functools import cache

from .origins import Origin, noted
from .terms import Term, ite, maximum, minimum

OrderStatistic = Callable[[int], Term]


def clamp(value: Term, low: Term, high: Term) -> Term:
    """Return the point between `low` and `high` that is nearest the value, given that low ≤ high."""
    return maximum([low, minimum([value, high])])


def order_statistics(values: Sequence[Term]) -> OrderStatistic:
    """Return the function from a rank to the value at that rank. Only the ranks that are asked for get built."""
    constants, others = [], []
    sequences: dict[str, list[Term]] = {}
    for value in values:
        atom = value.atom
        if value.is_constant:
            constants.append(value)
        elif atom is not None and atom.op == "read" and atom.children[0].is_constant:
            sequences.setdefault(atom.data, []).append(value)
        else:
            others.append([value])
    runs = [sorted(reads, key=lambda read: read.children[0].children[0].constant) for reads in sequences.values()]
    if constants:
        runs.append(sorted(constants, key=lambda constant: constant.constant))
    # By age, so that the result does not depend on the order in which the values came.
    runs += sorted(others, key=lambda run: run[0].age)
    _, at = _merge(runs)
    if len(runs) == 1:
        return at
    merged = tuple(values)
    return lambda rank: noted(at(rank), Origin("statistic", merged, rank=rank))


def _merge(runs: list[list[Term]]) -> tuple[int, OrderStatistic]:
    """Merge ascending runs. Return the number of their values, and the function from a rank to its value."""
    if len(runs) == 1:
        return len(runs[0]), runs[0].__getitem__
    (left_size, left), (right_size, right) = _merge(runs[: len(runs) // 2]), _merge(runs[len(runs) // 2 :])

    def largest_taken(from_left: int, from_right: int) -> Term:
        ends = []
        if from_left:
            ends.append(left(from_left - 1))
        if from_right:
            ends.append(right(from_right - 1))
        return maximum(ends)

    @cache
    def at(rank: int) -> Term:
        # The lowest rank + 1 values are a prefix of each run; the right split has the least maximum.
        # See lemma "Merging sorted sequences".
        splits = range(max(0, rank + 1 - right_size), min(left_size, rank + 1) + 1)
        return minimum(largest_taken(taken, rank + 1 - taken) for taken in splits)

    return left_size + right_size, at


def sorted_by(keys: Sequence[Term], values: Sequence[Term]) -> list[Term]:
    """Return the values in the stable order of their keys, by a network of exchanges between neighbours."""
    keys, values = list(keys), list(values)
    for end in range(1, len(keys)):
        for right in range(end, 0, -1):
            left = right - 1
            swap = keys[right] < keys[left]
            for row in (keys, values):
                row[left], row[right] = ite(swap, row[right], row[left]), ite(swap, row[left], row[right])
    return values
