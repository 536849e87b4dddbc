"""Guessing a formula from exact ratios at small sizes. A guess is only a conjecture until it is proved."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations_with_replacement
from typing import Any

import sympy

from ...model.errors import OutOfTime
from ...model.finding import Finding, Verdict
from ...sizes.expression import parse
from ...sizes.region import Sizes, show_sizes
from ..ratios.verdicts import RatioClaim, decide_ratio
from .problem import AtEverySize

Data = Sequence[tuple[Sizes, Fraction]]
_DEGREES = ((0, 0), (1, 0), (2, 0), (1, 1), (2, 1))  # of the numerator and the denominator
_EXCEPTIONS = 3


def find_formula(
    claim: RatioClaim, problem: AtEverySize, prove: Callable[[RatioClaim], Finding], fitted: int = 14
) -> Finding:
    """Fits the ratios at the `fitted` smallest sizes, and hands the fit to `prove`."""
    data = []
    for sizes in problem.region.first(fitted):
        finding = problem.ask_at(sizes, partial(decide_ratio, claim))
        if finding.verdict is Verdict.ERROR:
            return finding
        if finding.verdict is not Verdict.PROVED:
            return Finding(Verdict.UNKNOWN, f"at {show_sizes(sizes)} it is {finding.reason}")
        data += [] if finding.value is None else [(sizes, finding.value)]  # no instance meets the precondition there
    values = "exact values: " + "; ".join(f"{value} at {show_sizes(sizes)}" for sizes, value in data[:8])
    finite = [(sizes, value) for sizes, value in data if isinstance(value, Fraction)]
    guess = fit_formula(problem.region.names, finite) if 0 < len(finite) == len(data) else None
    if data and all(value == math.inf for _, value in data):
        guess = "inf"
    if guess is None:
        return Finding(
            Verdict.UNKNOWN, "no simple formula fits the small sizes; give one with --equals", notes=(values,)
        )
    try:
        finding = prove(replace(claim, formula=parse(guess)))
    except OutOfTime as stop:
        finding = Finding(Verdict.UNKNOWN, str(stop))
    if finding.verdict in (Verdict.PROVED, Verdict.ERROR):
        return finding
    reason = f"conjecture: {guess} fits the {len(data)} smallest sizes, but is not proved: {finding.reason}"
    return Finding(Verdict.UNKNOWN, reason, notes=(values,), details={"conjecture": guess})


def fit_formula(names: Sequence[str], data: Data) -> str | None:
    """A rational function, or one for each parity, with the few smallest sizes as exceptions where it takes that."""
    for skipped in range(_EXCEPTIONS + 1):
        if formula := _fit(names, data[skipped:]) or _fit_by_parity(names, data[skipped:]):
            for sizes, value in reversed(data[:skipped]):
                formula = (
                    f"{value} if {' and '.join(f'{name} == {size}' for name, size in sizes.items())} else {formula}"
                )
            return formula
    return None


def _fit_by_parity(names: Sequence[str], data: Data) -> str | None:
    for name in names:
        even, odd = (_fit(names, [row for row in data if row[0][name] % 2 == parity]) for parity in (0, 1))
        if even and odd:
            return f"{even} if {name} % 2 == 0 else {odd}"
    return None


def _monomials(names: Sequence[str], degree: int) -> list[tuple[str, ...]]:
    return [each for power in range(degree + 1) for each in combinations_with_replacement(names, power)]


def _fit(names: Sequence[str], data: Data) -> str | None:
    def polynomial(monomials: list[tuple[str, ...]], weights: Sequence[Any]) -> Any:
        return sum(w * math.prod(map(sympy.Symbol, each)) for w, each in zip(weights, monomials, strict=True))

    for degrees in _DEGREES:
        top, bottom = (_monomials(names, degree) for degree in degrees)
        if len(data) <= len(top) + len(bottom):  # two points to spare, or any data would fit
            continue
        rows = [
            [math.prod(sizes[name] for name in each) * value.denominator for each in top]
            + [-math.prod(sizes[name] for name in each) * value.numerator for each in bottom]
            for sizes, value in data
        ]
        for weights in sympy.Matrix(rows).nullspace():
            divisor = polynomial(bottom, weights[len(top) :])
            if all(divisor.subs({sympy.Symbol(name): size for name, size in sizes.items()}) for sizes, _ in data):
                return str(sympy.expand(sympy.cancel(polynomial(top, weights[: len(top)]) / divisor)))
    return None
