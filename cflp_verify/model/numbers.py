"""Reading and writing numbers and profiles exactly, and scaling them to integers for speed."""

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

_BULK = 10_000  # in a profile longer than this, a float is taken at its binary value
_LONG_PROFILE = 10_000  # a profile longer than this is scaled only once
_DECIMAL = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?"
_NUMBER = re.compile(rf"(?P<top>{_DECIMAL})\s*(/\s*(?P<bottom>{_DECIMAL}))?")


def as_fraction(value: object) -> Fraction | None:
    """Return the value as a fraction, or None if it is not a finite real number."""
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
    """Read a number as a user gives it: 3, 2.5, "1/2" or "1e-3". Messages call it by the word `what`."""
    if isinstance(value, str):
        return _read_text(value, what)
    number = None if isinstance(value, bool) else as_fraction(value)
    if number is None:
        raise _not_a_number(value, what)
    return number


def _read_text(text: str, what: str) -> Fraction:
    if len(text) > limits.NUMBER_DIGITS:
        raise InputError(
            f"{what} {text[:20] + '...'!r} has {len(text):,} characters, more than the limit of "
            f"{limits.NUMBER_DIGITS:,} for one number; write it with fewer digits"
        )
    match = _NUMBER.fullmatch(text.strip().replace("−", "-"))
    if match is None:
        has_long_exponent = re.search(r"[\d.][eE][+\-−]?\d{4}", text)
        raise _not_a_number(text, what, "; an exponent may have at most 3 digits" if has_long_exponent else "")
    bottom = Fraction(match["bottom"] or 1)
    if bottom == 0:
        raise _not_a_number(text, what, "; it divides by zero")
    return Fraction(match["top"]) / bottom


def _not_a_number(value: object, what: str, cause: str = "") -> InputError:
    return InputError(f"{what} {str(value)[:60]!r} is not a number such as 3, 2.5 or 1/2{cause}")


def read_profile(written: object) -> Profile:
    """Read positions from a sequence, or from text such as `0,1/2,2.5`, in which `3@0` is three agents at 0."""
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
    """Read one number or several as a tuple of exact fractions.

    Use it on a parameter of your mechanism, which may arrive as one number, as a tuple or as text.

    Args:
        written: A number, a sequence of numbers, or text such as `"0,1/2,2.5"`. In text, `3@0` is three zeros.

    Raises:
        InputError: If an entry is not a finite real number.

    Examples:
        >>> from cflp_verify import read_numbers
        >>> read_numbers("1/4, 0.75")
        (Fraction(1, 4), Fraction(3, 4))
        >>> read_numbers(0.1)
        (Fraction(1, 10),)
    """
    return read_profile(written if hasattr(written, "__iter__") else [written])


def write_profile(profile: Sequence[Fraction], separator: str = ",") -> str:
    """Write a profile as text that `read_profile` reads. A long one uses the shorthand for repeats."""
    if len(profile) <= 16:
        return separator.join(map(str, profile))
    runs = [(len(list(run)), value) for value, run in groupby(profile)]
    return separator.join(f"{count}@{value}" if count > 1 else str(value) for count, value in runs)


class _Scaled:
    """A list of fractions, written as whole numerators (`tops`) over their common denominator (`scale`)."""

    _last: ClassVar["_Scaled | None"] = None

    def __init__(self, numbers: Sequence[Fraction]) -> None:
        bottoms = [number.denominator for number in numbers]
        self.numbers, self.scale = numbers, math.lcm(*set(bottoms))
        self.tops = [number.numerator * (self.scale // bottom) for number, bottom in zip(numbers, bottoms, strict=True)]

    @classmethod
    def of(cls, numbers: Sequence[Fraction]) -> "_Scaled":
        """Scale the numbers. A long profile is scaled and sorted several times in one run, so the last one is kept."""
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
    """Return the common denominator, and each group's numerators over it. Integers are faster than fractions."""
    scaled = list(map(_Scaled.of, groups))
    scale = math.lcm(*(each.scale for each in scaled))
    return scale, [list(map((scale // each.scale).__mul__, each.tops)) for each in scaled]


def ascending_on_scale(
    profile: Sequence[Fraction], others: Sequence[Fraction], factor: int
) -> tuple[int, list[int], list[int]]:
    """Return `factor` times the common denominator, and the numerators over it of the sorted profile and the others."""
    own, rest = _Scaled.of(profile), _Scaled(others)
    scale = factor * math.lcm(own.scale, rest.scale)
    return (
        scale,
        list(map((scale // own.scale).__mul__, own.ascending)),
        [top * (scale // rest.scale) for top in rest.tops],
    )


def sorted_agents(profile: Sequence[Fraction]) -> list[int]:
    """Return the agents in the order of their reports, with equal reports in agent order."""
    return list(_Scaled.of(profile).order)


class ParameterTuple(tuple[Any, ...]):
    """A parameter with several values: a tuple that can also be added to a list, as in `peaks + phantoms`."""

    def __add__(self, other: Any) -> Any:
        return [*self, *other] if type(other) is list else super().__add__(other)

    def __radd__(self, other: Any) -> Any:
        return [*other, *self] if type(other) is list else NotImplemented

    def copy(self) -> list[Any]:
        return list(self)
