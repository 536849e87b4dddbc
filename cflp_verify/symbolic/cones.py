"""Finding the rays that span a polyhedral cone, by the double description method. See lemma "Spanning rays"."""

import math
from collections.abc import Iterable, Sequence
from itertools import product

from .terms import Rational

Vector = tuple[int, ...]
_Rays = dict[Vector, frozenset[int]]  # each ray, with the indices of the walls that it lies on


def _lowest_terms(entries: Sequence[Rational]) -> Vector:
    scale = math.lcm(*(entry.denominator for entry in entries))
    common = math.gcd(*(int(entry * scale) for entry in entries)) or 1
    return tuple(int(entry * scale) // common for entry in entries)


def _dot(one: Vector, other: Vector) -> int:
    return sum(a * b for a, b in zip(one, other, strict=True))


def _onto_wall(wall: Vector, vector: Vector, inward: Vector) -> Vector:
    """Return a positive multiple of `vector`, moved along `inward` until it lies on the wall."""
    height, depth = _dot(wall, vector), -_dot(wall, inward)
    return _lowest_terms([depth * a + height * b for a, b in zip(vector, inward, strict=True)])


def spanning_rays(size: int, walls: Iterable[Sequence[Rational]], most: int) -> list[Vector] | None:
    """Return vectors whose nonnegative combinations are the points with wall·point ≤ 0 for each wall.

    The result is None if the rays come to number more than `most`.
    """
    # The cone so far is spanned by the rays, and by the lines in both directions. It starts as the whole space.
    lines = [tuple(int(i == j) for j in range(size)) for i in range(size)]
    rays: _Rays = {}
    for index, wall in enumerate(dict.fromkeys(map(_lowest_terms, walls))):
        if crossing := next((line for line in lines if _dot(wall, line)), None):
            # Half of that line is left, as a ray. Everything else slides along it, onto the wall.
            lines.remove(crossing)
            inward = crossing if _dot(wall, crossing) < 0 else _opposite(crossing)
            lines = [_onto_wall(wall, line, inward) for line in lines]
            rays = {_onto_wall(wall, ray, inward): on | {index} for ray, on in rays.items()}
            rays[inward] = frozenset(range(index))
        else:
            rays = _cut(rays, wall, index)
            if len(rays) > most:
                return None
    return [*rays, *lines, *map(_opposite, lines)]


def _opposite(vector: Vector) -> Vector:
    return tuple(-entry for entry in vector)


def _cut(rays: _Rays, wall: Vector, index: int) -> _Rays:
    """Return the rays that the wall keeps, and a new one wherever it cuts the face between two neighbouring rays."""
    heights = {ray: _dot(wall, ray) for ray in rays}
    outside = [ray for ray in rays if heights[ray] > 0]
    inside = [ray for ray in rays if heights[ray] < 0]
    kept: _Rays = {}
    for ray, on in rays.items():
        if heights[ray] <= 0:
            kept[ray] = on | {index} if heights[ray] == 0 else on
    for outer, inner in product(outside, inside):
        shared = rays[outer] & rays[inner]
        are_neighbours = sum(shared <= on for on in rays.values()) == 2  # no third ray lies on all their common walls
        if are_neighbours:
            kept[_onto_wall(wall, outer, inner)] = shared | {index}
    return kept
