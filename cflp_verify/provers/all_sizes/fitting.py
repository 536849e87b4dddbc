"""Guesses a formula from the exact ratios at small sizes. A guess is only a conjecture until it is proved."""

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
from .problem import SymbolicSizeProblem

Data = Sequence[tuple[Sizes, Fraction]]  # sizes, each with the exact ratio there
_DEGREES = ((0, 0), (1, 0), (2, 0), (1, 1), (2, 1))  # of the numerator and the denominator
_MOST_EXCEPTIONS = 3


def find_formula(
    claim: RatioClaim, problem: SymbolicSizeProblem, prove: Callable[[RatioClaim], Finding], fitted: int = 14
) -> Finding:
    """Fits a formula to the ratios at the `fitted` smallest sizes, and returns what `prove` makes of it."""
    data: list[tuple[Sizes, object]] = []
    for sizes in problem.region.first(fitted):
        finding = problem.ask_at(sizes, partial(decide_ratio, claim))
        if finding.verdict is Verdict.ERROR:
            return finding
        if not finding.is_proved:
            return Finding(Verdict.UNKNOWN, f"at {show_sizes(sizes)} it is {finding.reason}")
        if finding.value is not None:  # it is None where no instance meets the precondition
            data.append((sizes, finding.value))
    notes = ("exact values: " + "; ".join(f"{value} at {show_sizes(sizes)}" for sizes, value in data[:8]),)
    if (guess := _guess(problem.region.names, data)) is None:
        return Finding(Verdict.UNKNOWN, "no simple formula fits the small sizes; give one with --equals", notes=notes)
    try:
        finding = prove(replace(claim, formula=parse(guess)))
    except OutOfTime as stop:
        finding = Finding(Verdict.UNKNOWN, str(stop))
    if finding.verdict in (Verdict.PROVED, Verdict.ERROR):
        return finding
    reason = f"conjecture: {guess} fits the {len(data)} smallest sizes, but is not proved: {finding.reason}"
    return Finding(Verdict.UNKNOWN, reason, notes=notes, details={"conjecture": guess})


def _guess(names: Sequence[str], data: Sequence[tuple[Sizes, object]]) -> str | None:
    """Returns a formula that fits, provided that the ratios are all finite or all infinite."""
    if not data:
        return None
    if all(value == math.inf for _, value in data):
        return "inf"
    finite = [(sizes, value) for sizes, value in data if isinstance(value, Fraction)]
    return fit_formula(names, finite) if len(finite) == len(data) else None


def fit_formula(names: Sequence[str], data: Data) -> str | None:
    """Returns a rational function that fits the data, or one for each parity. A few small sizes may be exceptions."""
    for skipped in range(_MOST_EXCEPTIONS + 1):
        if formula := _fit(names, data[skipped:]) or _fit_by_parity(names, data[skipped:]):
            for sizes, value in reversed(data[:skipped]):
                condition = " and ".join(f"{name} == {size}" for name, size in sizes.items())
                formula = f"{value} if {condition} else {formula}"
            return formula
    return None


def _fit_by_parity(names: Sequence[str], data: Data) -> str | None:
    for name in names:
        even = _fit(names, [(sizes, value) for sizes, value in data if sizes[name] % 2 == 0])
        odd = _fit(names, [(sizes, value) for sizes, value in data if sizes[name] % 2 == 1])
        if even and odd:
            return f"{even} if {name} % 2 == 0 else {odd}"
    return None


def _monomials(names: Sequence[str], degree: int) -> list[tuple[str, ...]]:
    """Returns the products of names up to this degree, each as the tuple of its factors."""
    return [each for power in range(degree + 1) for each in combinations_with_replacement(names, power)]


def _fit(names: Sequence[str], data: Data) -> str | None:
    """Returns the rational function of lowest degree through the data, from the linear system top = value·bottom."""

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
