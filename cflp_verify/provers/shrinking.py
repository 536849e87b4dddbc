"""Makes a witness small, with few distinct values and small integers. Each step is replayed, so none can spoil it."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, pairwise, product

from ..model import clock
from ..model.numbers import Profile, on_common_scale

Rows = tuple[Profile, ...]  # a profile, for a manipulation the reported one, and last the parameters' values
_Coded = tuple[tuple[Fraction, ...], tuple[tuple[int, ...], ...]]  # the distinct values, and the rows as indices

_ROUNDED_SPAN = 32
_MOVABLE_AGENTS = 40
_WORK = 6_000  # the most replays, times the number of agents


def shrink(rows: Rows, still_fails: Callable[[Rows], bool], most: int | None = None) -> Rows:
    """Returns the smallest rows found for which `still_fails` is true, after at most `most` calls of it."""
    best = _encode(rows)
    replays = most or max(2, _WORK // len(rows[0]))
    reserve = clock.remaining() / 2
    tried = {best}
    improved = True
    while improved:
        improved = False
        for candidate in _smaller(best):
            if candidate not in tried and _size(candidate) < _size(best):
                if replays == 0 or clock.remaining() < reserve:
                    return _decode(best)
                replays -= 1
                tried.add(candidate)
                if still_fails(_decode(candidate)):
                    best, improved = candidate, True
                    break
    return _decode(best)


def _encode(rows: Rows) -> _Coded:
    _, keys = on_common_scale(*rows)  # whole numbers are far quicker to hash and sort than fractions
    value_of: dict[int, Fraction] = {}
    for row, row_keys in zip(rows, keys, strict=True):
        value_of.update(zip(row_keys, row, strict=True))
    index = {key: position for position, key in enumerate(sorted(value_of))}
    return tuple(value_of[key] for key in index), tuple(tuple(index[key] for key in row) for row in keys)


def _decode(coded: _Coded) -> Rows:
    values, rows = coded
    return tuple(tuple(values[index] for index in row) for row in rows)


def _size(coded: _Coded) -> tuple[object, ...]:
    """Returns a key by which simpler witnesses come first: whole, then nonnegative, small, few-valued and sorted."""
    values, rows = coded
    shuffled = len(rows[0]) <= _MOVABLE_AGENTS and list(rows[0]) != sorted(rows[0])
    scale = math.lcm(*(value.denominator for value in values))
    return scale > 1, values[0] < 0, max(map(abs, values)) * scale, len(values), shuffled, sum(map(abs, values))


def _recoded(values: Sequence[Fraction | int], rows: Sequence[Sequence[int]]) -> _Coded:
    """Returns the rows with new values, in which equal values are merged and unused ones dropped."""
    used = sorted({values[index] for row in rows for index in set(row)})
    position = {value: index for index, value in enumerate(used)}
    renumber = [position.get(value, 0) for value in values]
    return tuple(map(Fraction, used)), tuple(tuple(renumber[index] for index in row) for row in rows)


def _from_gaps(gaps: Sequence[Fraction | int]) -> list[Fraction | int]:
    return [sum(gaps[:index]) for index in range(len(gaps) + 1)]


def _smaller(coded: _Coded) -> Iterator[_Coded]:
    """Yields variations that may be smaller, the boldest first."""
    values, rows = coded
    for new_values in chain(_rescaled(values), _with_one_value_changed(values), _with_one_gap_narrowed(values)):
        yield _recoded(new_values, rows)
    if len(rows[0]) <= _MOVABLE_AGENTS:
        yield from _with_agents_moved(coded)
    gaps = len(values) - 1
    if gaps <= 4 and values[-1] - values[0] != gaps:
        for small_gaps in sorted(product(range(4), repeat=gaps), key=sum):
            yield _recoded(_from_gaps(small_gaps), rows)


def _rescaled(values: Sequence[Fraction]) -> Iterator[Sequence[Fraction | int]]:
    """Yields the values shifted to start at 0, scaled to whole numbers, or rounded to a short span."""
    scale, (whole,) = on_common_scale([value - values[0] for value in values])
    unit = math.gcd(*whole) or 1
    yield [value // unit for value in whole]
    yield range(len(values))
    yield [value - values[0] for value in values]
    yield [value * scale for value in values]
    for span in range(2, min(_ROUNDED_SPAN, whole[-1] // unit)):
        yield [round(Fraction(value * span, whole[-1])) for value in whole]


def _with_one_value_changed(values: Sequence[Fraction]) -> Iterator[Sequence[Fraction | int]]:
    for index, value in enumerate(values):
        neighbours = values[max(0, index - 1) : index + 2]
        simpler: list[Fraction | int] = [*neighbours, math.floor(value), math.ceil(value), value // 2, value - 1]
        for new in simpler:
            yield [*values[:index], new, *values[index + 1 :]]


def _with_one_gap_narrowed(values: Sequence[Fraction]) -> Iterator[Sequence[Fraction | int]]:
    gaps = [high - low for low, high in pairwise(values)]
    for index, gap in enumerate(gaps):
        for smaller in (0, 1, gap // 2, gap - 1):
            yield [values[0] + offset for offset in _from_gaps([*gaps[:index], smaller, *gaps[index + 1 :]])]


def _with_agents_moved(coded: _Coded) -> Iterator[_Coded]:
    """Yields the rows with the agents sorted, and then with one agent moved to another of the values."""
    values, (*profiles, parameters) = coded
    by_agent = list(zip(*profiles, strict=True))
    for agents in (sorted(by_agent), sorted(by_agent, key=lambda agent: agent[0])):
        yield values, (*zip(*agents, strict=True), parameters)
    for agent, target in product(range(len(by_agent)), range(len(values))):
        for old in set(by_agent[agent]):
            moved = [list(row) for row in profiles]
            for row in moved:
                if row[agent] == old:
                    row[agent] = target
            yield _recoded(values, [*moved, parameters])
