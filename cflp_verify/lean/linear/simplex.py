"""Solves homogeneous linear inequalities exactly, or gives the weights with which they add up to 0 < 0."""

from collections.abc import Iterator
from math import gcd, lcm

Row = tuple[tuple[int, int], ...]  # the variables that occur, each with its coefficient


def bits(mask: int) -> Iterator[int]:
    """Yield the members of a set that is held as the bits of a number, in ascending order."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def _dot(row: Row, vector: list[int]) -> int:
    total = 0
    for variable, coefficient in row:
        total += coefficient * vector[variable]
    return total


def _reduced(vector: list[int]) -> list[int]:
    divisor = gcd(*vector)
    return vector if divisor == 1 else [entry // divisor for entry in vector]


class Simplex:
    """A point that moves until it meets a set of inequalities. It stays there for the next set, which is much alike.

    An inequality says that a row is at least 0 or, if it is strict, at least 1: solutions can be scaled at will. There
    are as many directions as variables. Each raises one row, its `tight` one, and leaves the other tight rows alone.
    """

    def __init__(self) -> None:
        self.inequalities: dict[int, tuple[Row, bool]] = {}
        self._point = [1]  # the last entry is the denominator
        self._directions: list[list[int]] = []
        self._tight: list[int] = []

    def widen(self, variables: int) -> None:
        """Add variables until there are so many."""
        for variable in range(len(self._tight), variables):
            for vector in (self._point, *self._directions):
                vector.insert(variable, 0)
            self._directions.append([0] * variable + [1, 0])
            self._tight.append(-1)

    def value(self, row: Row) -> int:
        """Return a row's value at the point, times a positive number that is the same for all rows."""
        return _dot(row, self._point)

    def conflict(self, chosen: int) -> dict[int, int] | None:
        """Meet the set of inequalities, or else return weights for some of them. Bland's rule prevents cycles."""
        members = [(key, *self.inequalities[key]) for key in bits(chosen)]
        while broken := self._first_broken(members):
            key, row, lack = broken
            slopes = [_dot(row, direction) for direction in self._directions]
            options = [
                (tight if is_bound else -1, column)
                for column, (slope, tight) in enumerate(zip(slopes, self._tight, strict=True))
                if slope and (not (is_bound := tight >= 0 and chosen >> tight & 1) or slope > 0)
            ]
            if not options:
                return self._weights(key, slopes)
            column = min(options)[1]
            self._pivot(column, slopes, lack)
            self._tight[column] = key
        return None

    def _first_broken(self, members: list[tuple[int, Row, bool]]) -> tuple[int, Row, int] | None:
        point = self._point
        for key, row, strict in members:
            if (lack := strict * point[-1] - _dot(row, point)) > 0:
                return key, row, lack
        return None

    def _pivot(self, column: int, slopes: list[int], lack: int) -> None:
        directions, steep = self._directions, abs(slopes[column])
        along = directions[column] if slopes[column] > 0 else [-entry for entry in directions[column]]
        self._point = _reduced([steep * old + lack * step for old, step in zip(self._point, along, strict=True)])
        for other, slope in enumerate(slopes):
            if slope and other != column:
                pairs = zip(directions[other], along, strict=True)
                directions[other] = _reduced([steep * old - slope * step for old, step in pairs])
        directions[column] = along

    def _weights(self, key: int, slopes: list[int]) -> dict[int, int]:
        shares = {
            tight: (-slope, _dot(self.inequalities[tight][0], direction))
            for slope, tight, direction in zip(slopes, self._tight, self._directions, strict=True)
            if slope
        }
        scale = lcm(*(bottom // gcd(top, bottom) for top, bottom in shares.values()))
        return {key: scale} | {tight: top * scale // bottom for tight, (top, bottom) in shares.items()}
