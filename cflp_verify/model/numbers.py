"""Reading numbers exactly."""

import math
import numbers
import re
from collections.abc import Sequence, Sized
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Any, ClassVar

from . import limits
from .errors import InputError
from .float_rule import from_float
from .number_lists import split_numbers

Profile = tuple[Fraction, ...]
Ratio = Fraction | float  # the only float is infinity

_BULK = 10_000
_DECIMAL = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?"
_NUMBER = re.compile(rf"(?P<top>{_DECIMAL})\s*(/\s*(?P<bottom>{_DECIMAL}))?")


def as_fraction(value: object) -> Fraction | None:
    """`value` as a fraction, or None if it is not a finite real number."""
    if type(value) is Fraction:
        return value
    if type(value) is int:
        return Fraction(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        return Fraction(value) if value.is_finite() else None
    if isinstance(value, numbers.Real) and math.isfinite(value):
        return from_float(float(value))
    return None


def read_number(value: object, what: str = "number") -> Fraction:
    """A number as a user gives it: 3, 2.5, "1/2" or "1e-3"."""
    if isinstance(value, str):
        match = _NUMBER.fullmatch(value.strip().replace("−", "-")) if len(value) <= limits.NUMBER_DIGITS else None
        if match and (bottom := Fraction(match["bottom"] or 1)):
            return Fraction(match["top"]) / bottom
    elif not isinstance(value, bool) and (number := as_fraction(value)) is not None:
        return number
    raise InputError(f"{what} {str(value)[:60]!r} is not a number such as 3, 2.5 or 1/2")


def read_profile(written: object) -> Profile:
    """Positions from a sequence or from text such as `0,1/2,2.5`, where `3@0` is three agents at 0."""
    entries = split_numbers(written) if isinstance(written, str) else written
    if not hasattr(entries, "__iter__"):
        raise InputError(f"a profile is a list of positions, not {written!r}")
    # Reading so many floats as simple fractions would be slow, and their common denominator enormous.
    bulk = isinstance(entries, Sized) and len(entries) > _BULK
    profile: list[Fraction] = []
    for entry in entries:
        if isinstance(entry, str) and "@" in entry and (repeated := re.fullmatch(r"\s*(\d{1,12})\s*@(.*)", entry)):
            if len(profile) + int(repeated[1]) > limits.AGENTS:
                raise InputError(f"the profile has more than the limit of {limits.AGENTS:,} agents")
            profile += [read_number(repeated[2], "position")] * int(repeated[1])
        elif bulk and isinstance(entry, float) and math.isfinite(entry):
            profile.append(Fraction(entry))
        else:
            profile.append(entry if type(entry) is Fraction else read_number(entry, "position"))
    return tuple(profile)


def read_numbers(written: object) -> Profile:
    """One number or several, however a parameter gives them."""
    return read_profile(written if hasattr(written, "__iter__") else [written])


def write_profile(profile: Sequence[Fraction], separator: str = ",") -> str:
    """The text that `read_profile` reads; long profiles use its shorthand for repeats."""
    if len(profile) <= 16:
        return separator.join(map(str, profile))
    runs = [(len(list(run)), value) for value, run in groupby(profile)]
    return separator.join(f"{count}@{value}" if count > 1 else str(value) for count, value in runs)


_LONG_PROFILE = 10_000


class _Scaled:
    """Numbers over their common denominator."""

    _last: ClassVar["_Scaled | None"] = None

    def __init__(self, numbers: Sequence[Fraction]) -> None:
        bottoms = [number.denominator for number in numbers]
        self.numbers, self.scale = numbers, math.lcm(*set(bottoms))
        self.tops = [number.numerator * (self.scale // bottom) for number, bottom in zip(numbers, bottoms, strict=True)]

    @classmethod
    def of(cls, numbers: Sequence[Fraction]) -> "_Scaled":
        """A long profile is scaled and sorted several times in one run, so the last one is kept."""
        if not (isinstance(numbers, tuple) and len(numbers) > _LONG_PROFILE):
            return cls(numbers)
        if (last := cls._last) is None or last.numbers is not numbers:
            last = cls._last = cls(numbers)
        return last

    @cached_property
    def order(self) -> list[int]:
        return sorted(range(len(self.tops)), key=self.tops.__getitem__)

    @cached_property
    def ascending(self) -> list[int]:
        return sorted(self.tops)


def on_common_scale(*groups: Sequence[Fraction]) -> tuple[int, list[list[int]]]:
    """The common denominator, and each group's numerators over it. Integers are many times faster than fractions."""
    scaled = list(map(_Scaled.of, groups))
    scale = math.lcm(*(each.scale for each in scaled))
    return scale, [list(map((scale // each.scale).__mul__, each.tops)) for each in scaled]


def ascending_on_scale(
    profile: Sequence[Fraction], others: Sequence[Fraction], factor: int
) -> tuple[int, list[int], list[int]]:
    """`factor` times the common denominator, and over it the profile in ascending order, and the others."""
    own, rest = _Scaled.of(profile), _Scaled(others)
    scale = factor * math.lcm(own.scale, rest.scale)
    return (
        scale,
        list(map((scale // own.scale).__mul__, own.ascending)),
        [top * (scale // rest.scale) for top in rest.tops],
    )


def sorted_agents(profile: Sequence[Fraction]) -> list[int]:
    """By report, with equal reports in agent order."""
    return list(_Scaled.of(profile).order)


class ParameterTuple(tuple[Any, ...]):
    """A parameter with several values. It is a tuple that also joins a list, as in `peaks + phantoms`."""

    def __add__(self, other: Any) -> Any:
        return [*self, *other] if type(other) is list else super().__add__(other)

    def __radd__(self, other: Any) -> Any:
        return [*other, *self] if type(other) is list else NotImplemented

    def copy(self) -> list[Any]:
        return list(self)
