"""Conversions, `math` and `statistics`."""

import math
import statistics
from collections.abc import Callable
from typing import Any

from ..bags import contents
from ..chosen import Chosen
from ..kinds import FLOAT, INT
from ..positions import Position, lifted
from ..runs import current
from ..symbolic_sizes import Size
from .ordering import greatest, in_order, total
from .table import stands_for


def _on_positions(original: Callable[..., Any], exact: Callable[..., Any]) -> Callable[..., Any]:
    """`exact` where one of the arguments is a position and all are numbers."""

    @stands_for(original)
    def either(*arguments: Any, **options: Any) -> Any:
        positions = lifted(list(arguments))
        return original(*arguments, **options) if positions is None else exact(*positions, **options)

    return either


def _on_data(original: Callable[..., Any], exact: Callable[[list[Any]], Any]) -> Callable[..., Any]:
    @stands_for(original)
    def either(data: Any, *arguments: Any, **options: Any) -> Any:
        items = contents(data)
        positions = None if arguments or options else lifted(items)
        return original(items, *arguments, **options) if positions is None else exact(positions)

    return either


@stands_for(float)
def as_float(*arguments: Any) -> Any:
    value = arguments[0] if len(arguments) == 1 else None
    if hasattr(type(value), "holds_positions"):
        return as_float(value.item())  # type: ignore[union-attr]
    if isinstance(value, Chosen) and value._numeric():
        return value._map(float)
    return value.as_kind(FLOAT) if isinstance(value, Position) else float(*arguments)


@stands_for(int)
def as_int(*arguments: Any, **options: Any) -> Any:
    value: Any = arguments[0] if len(arguments) == 1 and not options else None
    if isinstance(value, Chosen) and value._numeric():
        return value._map(int)
    return value.__trunc__() if isinstance(value, Position | Size) else int(*arguments, **options)


def _is_close(a: Any, b: Any, *, rel_tol: Any = 1e-9, abs_tol: Any = 0) -> bool:
    if rel_tol < 0 or abs_tol < 0:
        raise ValueError("tolerances must be non-negative")
    return bool(abs(a - b) <= greatest(rel_tol * greatest(abs(a), abs(b)), abs_tol))


def mean(positions: list[Any]) -> Any:
    return total(positions) / len(positions)


def _mean_that_may_be_whole(positions: list[Any]) -> Any:
    """`statistics.mean` of ints is an int where it can be."""
    value = mean(positions)
    if not all(each.kinds & INT for each in positions):
        return value
    if current().tracing:
        return value.as_kind(value.kinds | INT)
    return value.as_kind(INT) if value.is_integer() else value


def median(positions: list[Any]) -> Any:
    ordered, half = in_order(positions), len(positions) // 2
    return ordered[half] if len(positions) % 2 else (ordered[half - 1] + ordered[half]) / 2


def _copy_sign(value: Any, sign: Any) -> Any:
    if sign.kinds & FLOAT and sign == 0:
        sign._without("it takes the sign of a zero that may be -0.0")
    return as_float(abs(value) if sign >= 0 else -abs(value))


def _remainder(value: Any, divisor: Any) -> Any:
    return math.fmod(1, 0) if divisor == 0 else as_float(value - math.trunc(value / divisor) * divisor)


_on_positions(math.fabs, lambda value: as_float(abs(value)))
_on_positions(math.isclose, _is_close)
_on_positions(math.isfinite, lambda _: True)
_on_positions(math.isnan, lambda _: False)
_on_positions(math.isinf, lambda _: False)
_on_positions(math.copysign, _copy_sign)
_on_positions(math.fmod, _remainder)
_on_data(math.fsum, lambda positions: as_float(total(positions)))
_on_data(statistics.mean, _mean_that_may_be_whole)
_on_data(statistics.fmean, lambda positions: as_float(mean(positions)))
_on_data(statistics.median, median)
_on_data(statistics.median_low, lambda positions: in_order(positions)[(len(positions) - 1) // 2])
_on_data(statistics.median_high, lambda positions: in_order(positions)[len(positions) // 2])


@stands_for(math.pow)
def _power(base: Any, exponent: Any) -> Any:
    if not isinstance(base, Position):
        return math.pow(base, exponent)
    return math.pow(0, exponent) if exponent < 0 and base == 0 else as_float(base) ** exponent
