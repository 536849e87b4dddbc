"""Stand-ins for the conversions between numbers, and for `math` and `statistics`."""

import math
import numbers
import statistics
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ...model.numbers import read_numbers
from ..lazy.unordered import items_in_any_order
from ..lazy.values import LazyChoice, LazyValue, resolved
from ..numbers.number_types import FLOAT, FRACTION, INT, ask_about_type, is_integer_type
from ..numbers.opaque import OpaqueNumber, Sign, sign_of, types_of
from ..numbers.positions import ARITHMETIC, DeferredNumber, Position, TracedArray, as_positions, retyped
from ..numbers.sizes import Size
from ..operators import tolerance
from ..runs import current, refuse
from ..stand_ins import calling, stands_for
from .ordering import greatest, in_order, total


def _on_positions(original: Callable[..., Any], exact: Callable[..., Any]) -> None:
    """Register a stand-in that calls `exact` on numbers among which is a position, and otherwise `original`."""

    @stands_for(original)
    def either(*arguments: Any, **options: Any) -> Any:
        positions = as_positions(list(arguments)) or as_positions(list(map(resolved, arguments)))
        return original(*arguments, **options) if positions is None else exact(*positions, **options)


def _on_data(original: Callable[..., Any], exact: Callable[[list[Any]], Any], fewest: int = 1) -> None:
    """Register a stand-in of a statistic. It calls `exact` on data of at least `fewest` numbers with a position."""

    @stands_for(original)
    def either(data: Any, *arguments: Any, **options: Any) -> Any:
        items = items_in_any_order(data)
        positions = None if arguments or options or len(items) < fewest else as_positions(items)
        return original(list(map(resolved, items)), *arguments, **options) if positions is None else exact(positions)


def _sole_argument(arguments: tuple[Any, ...], convert: type) -> Any:
    """Return the number that a conversion is given, or None unless it has exactly one argument."""
    value = arguments[0] if len(arguments) == 1 else None
    return value.as_number(convert) if isinstance(value, TracedArray) else value


@stands_for(float)
def as_float(*arguments: Any) -> Any:
    if isinstance(value := _sole_argument(arguments, float), LazyChoice) and value._is_numeric():
        return value._map(float)
    value = resolved(value)
    return retyped(value, FLOAT) if isinstance(value, Position | OpaqueNumber) else float(*arguments)


@stands_for(int)
def _as_int(*arguments: Any, **options: Any) -> Any:
    if isinstance(value := None if options else _sole_argument(arguments, int), LazyChoice) and value._is_numeric():
        return value._map(int)
    value = resolved(value)
    return value.__trunc__() if isinstance(value, Position | Size) else int(*arguments, **options)


def _has_rational_type(number: Any) -> bool:
    return bool(ask_about_type(types_of(number), lambda example: isinstance(example, numbers.Rational), record=False))


@stands_for(Fraction)
def _as_fraction(numerator: Any = 0, denominator: Any = None) -> Any:
    parts = [numerator] if denominator is None else [numerator, denominator]
    if not any(isinstance(part, Position | DeferredNumber) for part in parts):
        return Fraction(*(int(part) if isinstance(part, numbers.Integral) else part for part in parts))
    if denominator is not None and not all(map(_has_rational_type, parts)):
        raise TypeError("both arguments should be Rational instances")
    top, bottom = (resolved(part) if isinstance(part, LazyValue) else part for part in (numerator, denominator))
    if not isinstance(top, Position | Size) and not isinstance(bottom, Position | Size):
        return _as_fraction(top, bottom)
    value = top * Fraction(1) / (1 if bottom is None else bottom)
    return value.as_type(FRACTION) if isinstance(value, Position) else value


@stands_for(read_numbers)
def _read_numbers(written: Any) -> Any:
    entries = list(written) if isinstance(written, list | tuple | TracedArray) else [written]
    positions = as_positions(entries)
    return read_numbers(written) if positions is None else tuple(each.as_type(FRACTION) for each in positions)


def _is_close(a: Any, b: Any, *, rel_tol: Any = 1e-9, abs_tol: Any = 0) -> bool:
    if rel_tol < 0 or abs_tol < 0:
        raise ValueError("tolerances must be non-negative")
    return bool(abs(a - b) <= greatest(tolerance(rel_tol) * greatest(abs(a), abs(b)), tolerance(abs_tol)))


def mean(positions: list[Any]) -> Any:
    return total(positions) / len(positions)


def variance(positions: list[Any], correction: int = 0) -> Any:
    centre = mean(positions)
    return total([(each - centre) * (each - centre) for each in positions]) / max(0, len(positions) - correction)


def median(positions: list[Any]) -> Any:
    ordered, half = in_order(positions), len(positions) // 2
    return ordered[half] if len(positions) % 2 else (ordered[half - 1] + ordered[half]) / 2


def _in_the_datas_type(statistic: Callable[[list[Any]], Any]) -> Callable[[list[Any]], Any]:
    """Return `statistic` with the types of `statistics`, which gives an int where it can for data that are ints."""

    def exact(positions: list[Any]) -> Any:
        value = statistic(positions)
        if not all(any(map(is_integer_type, each.types)) for each in positions):
            return value
        if any(kind is not int and is_integer_type(kind) for each in positions for kind in each.types):
            refuse("it hands numpy's ints to statistics, which cuts the result off", "use np.mean, or int()")
        if current().tracing:
            return value.as_type(value.types | INT)
        return value.as_type(INT) if value == math.floor(value) else value

    return exact


def _copy_sign(value: Any, sign: Any) -> Any:
    if not sign and sign.types - INT - FRACTION:
        refuse("it takes the sign of a zero that may be -0.0", ARITHMETIC)
    return as_float(abs(value) if sign >= 0 else -abs(value))


def _remainder(value: Any, divisor: Any) -> Any:
    return as_float(value - math.trunc(value / divisor) * divisor) if divisor else math.fmod(1, 0)


def _deviation(_: list[Any]) -> OpaqueNumber:
    return OpaqueNumber.result_of("a standard deviation", FLOAT, Sign.NOT_NEGATIVE)


_on_positions(math.fabs, lambda value: as_float(abs(value)))
_on_positions(math.isclose, _is_close)
_on_positions(math.isfinite, lambda _: True)
_on_positions(math.isnan, lambda _: False)
_on_positions(math.isinf, lambda _: False)
_on_positions(math.copysign, _copy_sign)
_on_positions(math.fmod, _remainder)
_on_data(math.fsum, lambda positions: as_float(total(positions)))
_on_data(statistics.mean, _in_the_datas_type(mean))
_on_data(statistics.fmean, lambda positions: as_float(mean(positions)))
_on_data(statistics.median, median)
_on_data(statistics.median_low, lambda positions: in_order(positions)[(len(positions) - 1) // 2])
_on_data(statistics.median_high, lambda positions: in_order(positions)[len(positions) // 2])
_on_data(statistics.pvariance, _in_the_datas_type(variance))
_on_data(statistics.variance, _in_the_datas_type(lambda positions: variance(positions, 1)), fewest=2)
_on_data(statistics.pstdev, _deviation)
_on_data(statistics.stdev, _deviation, fewest=2)


@stands_for(math.pow)
def _power(base: Any, exponent: Any) -> Any:
    if not any(isinstance(each, Position | OpaqueNumber) for each in (base, exponent)):
        return math.pow(base, exponent)
    is_pole = not isinstance(exponent, Position | OpaqueNumber) and exponent < 0 and base == 0
    return math.pow(0, exponent) if is_pole else as_float(as_float(base) ** exponent)


_LARGEST_EXPONENT = Fraction(math.log(sys.float_info.max))


def _opaque(
    original: Callable[..., Any],
    needs: Sign = Sign.UNKNOWN,
    gives: Sign = Sign.UNKNOWN,
    needs_a_finite_number: bool = False,
) -> None:
    """Register a stand-in with an opaque result. The function raises unless its argument has the sign `needs`."""

    @stands_for(original)
    def opaque(value: Any, /, *more: Any) -> Any:
        if not isinstance(value := resolved(value), Position | OpaqueNumber):
            return original(value, *more)
        original(2, *more)  # it raises for wrong arguments
        if sign_of(value) < needs and (value <= 0 if needs is Sign.POSITIVE else value < 0):
            raise ValueError("math domain error")
        is_finite = isinstance(value, Position) or bool(sign_of(value))
        if needs_a_finite_number and not is_finite:
            value.refuse_value()
        return OpaqueNumber.result_of(f"math.{original.__name__}", FLOAT, gives if is_finite else Sign.UNKNOWN)


_opaque(math.sqrt, Sign.NOT_NEGATIVE, Sign.NOT_NEGATIVE)
for _function in (math.log, math.log2, math.log10):
    _opaque(_function, Sign.POSITIVE)
for _function in (math.tanh, math.atan, math.erf):
    _opaque(_function)
for _function in (math.sin, math.cos):
    _opaque(_function, needs_a_finite_number=True)


@stands_for(math.exp)
def _exponential(value: Any, /) -> Any:
    """Stand in for `math.exp`, which overflows above 709.8 and gives 0 below -745.2, both at ordinary positions."""
    if not isinstance(value := resolved(value), Position | OpaqueNumber):
        return math.exp(value)
    if value > _LARGEST_EXPONENT:
        raise OverflowError("math range error")
    return OpaqueNumber.result_of("math.exp", FLOAT, Sign.NOT_NEGATIVE)


@stands_for(math.log1p)
def _log_of_one_plus(value: Any, /) -> Any:
    return calling(math.log)(1 + value) if isinstance(resolved(value), Position | OpaqueNumber) else math.log1p(value)


@stands_for(math.hypot)
def _length(*coordinates: Any) -> Any:
    if (positions := as_positions(list(coordinates))) is None:
        return math.hypot(*coordinates)
    if len(positions) == 1:  # on a line, no root is needed
        return as_float(abs(positions[0]))
    return OpaqueNumber.result_of("a Euclidean distance", FLOAT, Sign.NOT_NEGATIVE)


@stands_for(math.dist)
def _distance(one: Any, other: Any, /) -> Any:
    return _length(*(as_float(a) - as_float(b) for a, b in zip(one, other, strict=True)))
