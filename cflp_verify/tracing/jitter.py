"""Replays in which every number that no float holds is a little off, to see whether rounding can change an outcome."""

import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

_ERROR = 2.0**-48  # relative; a few times that of one rounding
seeds: list[int] = []  # empty in an exact replay


@contextmanager
def jittering(seed: int) -> Iterator[None]:
    seeds.append(seed)
    try:
        yield
    finally:
        seeds.pop()


def jittered(value: Any, apart: bool = False) -> Any:
    """As with floats, equal numbers stay equal, and a float stays as it is.

    A plain fraction is set `apart`, since Python compares it with a float exactly.
    """
    if not seeds or type(value) is not Fraction or Fraction(near := float(value)) == value:
        return value
    return Fraction(near * (1 + _ERROR * random.Random(hash((seeds[-1], apart, value))).uniform(-1, 1)))


def shuffled(items: Sequence[int]) -> Sequence[int]:
    """For ties whose order numpy leaves open."""
    return random.Random(seeds[-1]).sample(items, len(items)) if seeds else items
