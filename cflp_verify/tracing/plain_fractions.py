"""Plain fractions, for the length of a run and in its thread only.

A float that meets one is read as the number that was meant, so that a parameter of 0.3 equals the constant 0.3. And
`Fraction(x[0] + x[1], 2)` stays a position.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from numbers import Integral
from typing import Any

from ..symbolic.paths import give_up
from .jitter import jittered
from .kinds import FLOAT, FRACTION
from .positions import Deferred, Position, read_float
from .runs import is_running

_ARITHMETIC = ("add", "sub", "mul", "truediv", "floordiv", "mod", "divmod")
_OPERATORS = [
    *(f"__{side}{name}__" for name in _ARITHMETIC for side in ("", "r")),
    *(f"__{name}__" for name in ("eq", "lt", "le", "gt", "ge")),
]
_ORIGINALS = {name: vars(Fraction)[name] for name in (*_OPERATORS, "__new__")}
_PLAIN = (int, Fraction, type(None))


def _reading_floats(original: Callable[[Fraction, Any], Any]) -> Callable[[Fraction, Any], Any]:
    def operator(self: Fraction, other: Any) -> Any:
        if type(other) not in _PLAIN and isinstance(other, float) and math.isfinite(other) and is_running():
            return jittered(original(jittered(self, apart=True), read_float(other)))
        return original(self, other)

    return operator


def _is_a_float(number: Any) -> bool:
    if not isinstance(number, Position):
        return isinstance(number, float)
    if number.kinds & FLOAT and number.kinds != FLOAT:
        give_up("it makes a Fraction of two numbers, of which min or max may have made one a float", "divide them")
    return number.kinds == FLOAT


def _construct(cls: type, numerator: Any = 0, denominator: Any = None, **options: Any) -> Any:
    plain = type(numerator) in _PLAIN and type(denominator) in _PLAIN
    if plain or not any(isinstance(each, Position | Deferred) for each in (numerator, denominator)):
        if not plain:  # numpy's ints would stay inside the fraction
            numerator, denominator = (int(v) if isinstance(v, Integral) else v for v in (numerator, denominator))
        return _ORIGINALS["__new__"].__func__(cls, numerator, denominator, **options)
    if denominator is not None and any(map(_is_a_float, (numerator, denominator))):
        raise TypeError("both arguments should be Rational instances")
    value = numerator * Fraction(1) / (1 if denominator is None else denominator)
    return value.as_kind(FRACTION) if isinstance(value, Position) else value


_REPLACEMENTS: dict[str, Any] = {name: _reading_floats(_ORIGINALS[name]) for name in _OPERATORS}
_REPLACEMENTS["__new__"] = staticmethod(_construct)


@contextmanager
def reading_floats() -> Iterator[None]:
    before = {name: vars(Fraction)[name] for name in _REPLACEMENTS}
    for name, method in _REPLACEMENTS.items():
        setattr(Fraction, name, method)
    try:
        yield
    finally:
        for name, method in before.items():
            setattr(Fraction, name, method)
