"""Gives values to a statement's names: symbolic ones for all sizes, and exact ones at a single size."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import product
from typing import Any

from ..sizes import algebra
from ..sizes.quotient import ONE, VANISHING, Quotient
from ..sizes.region import Region, Sizes, size_variable
from ..symbolic import terms
from .statements import Statement

Values = Mapping[str, Any]
# How near to its limit a name is taken in a replay, as powers of ten.
LIMIT_DIGITS = (2, 4, 8, 16, 64, 256, 1024, 4096)


def allows(statement: Statement, values: Values) -> bool:
    """Returns whether the values meet the statement's `where`."""
    return statement.where is None or bool(statement.where.value(values.__getitem__))


def symbolic_values(statement: Statement, region: Region) -> dict[str, Quotient]:
    """Returns a symbol for each size. A name that tends to a limit is an infinitesimal, or the inverse of one."""
    values = dict(region.symbols)
    if statement.limit:
        values[statement.limit] = Quotient(ONE, VANISHING) if statement.to_infinity else Quotient(VANISHING)
    return values


def exact_values(statement: Statement, sizes: Sizes, digits: int = LIMIT_DIGITS[0]) -> dict[str, Fraction]:
    """Returns the sizes as fractions. A name that tends to a limit is 10 to the power of `digits`, or its inverse."""
    values = {name: Fraction(size) for name, size in sizes.items()}
    if statement.limit:
        values[statement.limit] = Fraction(10) ** (digits if statement.to_infinity else -digits)
    return values


def parity_classes(statement: Statement, allowed: Region) -> Iterator[tuple[Region, Values, str]]:
    """Yields a region, symbolic values and a description for each parity of the names that are rounded somewhere.

    Such a name m is written as 2·M or as 2·M + 1, so that halving it needs no floor.
    """
    rounded = sorted({name for each in statement.formulas for name in each.extent.rounded_names} & {*statement.names})
    for residues in product((0, 1), repeat=len(rounded)):
        written = {name: 2 * terms.integer(name.upper()) + odd for name, odd in zip(rounded, residues, strict=True)}
        region = allowed.within(*(size_variable(name).equals(value) for name, value in written.items()))
        symbols = symbolic_values(statement, allowed) | {name: Quotient(value) for name, value in written.items()}
        yield region, symbols, ", ".join(f"{name} = {algebra.to_sympy(value)}" for name, value in written.items())
