"""Deciding a closed form: z3 settles the cases and signs, and sympy confirms the identity in each case.

In a limit, the name is smaller (or larger) than any number that the sizes give. So every branch depends on the sizes
alone, and only those that reach the limit are taken.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..model.errors import InputError, Undecided
from ..model.finding import Finding, Verdict
from ..sizes import algebra
from ..sizes.expression import Expression
from ..sizes.quotient import Quotient
from ..sizes.region import Region, Sizes, show_sizes
from ..symbolic.valuation import Valuation
from ..tracing.function import MechanismFunction
from .instance_check import tie_groups
from .instances import instance_ratio
from .statements import Instance, Statement
from .values import NEARER, Values, allows, exact_values, parity_classes, symbolic_values

Failure = tuple[Sizes, str]


def decide_statement(statement: Statement, mechanism: MechanismFunction | None) -> Finding:
    everything = Region.positive(statement.names)
    allowed = everything.where(lambda: allows(statement, everything.symbols))
    if allowed.point() is None:
        raise InputError(f"no size meets the condition {str(statement.where)!r}")
    _require_one_meaning(statement, allowed)
    derived: list[str] = []
    failures = [
        failure for parity in parity_classes(statement, allowed) for failure in _failures(statement, *parity, derived)
    ]
    if failures:
        sizes, how = min(failures, key=lambda failure: sum(failure[0].values()))
        return Finding(Verdict.REFUTED, f"at {show_sizes(sizes)} {how}" if sizes else how, details={"sizes": sizes})
    if not isinstance(statement.subject, Instance):
        return Finding(Verdict.PROVED, notes=tuple(derived))
    tied = tie_groups(statement, statement.subject, allowed, mechanism)
    return replace(tied, notes=(*derived, *tied.notes)) if tied.is_proved else tied


def _require_one_meaning(statement: Statement, allowed: Region) -> None:
    lookup = symbolic_values(statement, allowed).__getitem__
    for name, (own, given) in statement.twice.items():
        differing = allowed.where(lambda: own.value(lookup) != given.value(lookup))  # noqa: B023
        if (sizes := differing.smallest()) is not None:
            place = f" at {show_sizes(sizes)}" if sizes else ""
            raise InputError(f"let gives {name} = {own}, but the setting gives another value{place}")


def _sides(statement: Statement, values: Values) -> tuple[Any, Any]:
    subject = statement.subject
    left = subject.value(values.__getitem__) if isinstance(subject, Expression) else instance_ratio(subject, values)
    return left, statement.equals.value(values.__getitem__) if statement.equals else True


def _symbolic_sides(statement: Statement, symbols: Values) -> tuple[Any, Any]:
    left, right = _sides(statement, symbols)
    if statement.equals is None or left is None:
        return left, right
    left, right = (side if isinstance(side, float) else Quotient.of(side) for side in (left, right))
    return left.limit() if statement.limit and isinstance(left, Quotient) else left, right


def _failures(
    statement: Statement, region: Region, symbols: Values, parity: str, derived: list[str]
) -> Iterator[Failure]:
    """The smallest failing sizes of each case, and how they fail. What sympy derives is added to `derived`."""
    for case in region.cases(lambda: _symbolic_sides(statement, symbols)):
        part, (left, right) = region.within(*case.conditions), case.value
        if isinstance(left, Quotient) and isinstance(right, Quotient):
            form = algebra.closed_form(left)
            if algebra.identical(form, algebra.closed_form(right)):
                line = f"sympy derives {form}" + (f" for {parity}" if parity else "")
                derived += [line] if line not in derived else []
                continue
            part = part.within(~(left.top * right.bottom).equals(right.top * left.bottom))  # it may hold here alone
        elif type(left) is type(right) and left == right:
            continue
        if (sizes := part.smallest()) is not None:
            yield sizes, _replay(statement, sizes, _value_at(left, sizes))


def _value_at(value: Any, sizes: Sizes) -> Any:
    point = Valuation(sizes | {name.upper(): size // 2 for name, size in sizes.items()})
    return point.number(value.top) / point.number(value.bottom) if isinstance(value, Quotient) else value


def _replay(statement: Statement, sizes: Sizes, derived: Any) -> str:
    """How the statement fails on plain fractions. For a limit, they must close in on the derived value."""
    runs = [_sides(statement, exact_values(statement, sizes, digits)) for digits in NEARER[-2:]]
    (further, _), (left, right) = runs
    if left is None and derived is None:
        return "the groups are not n agents, or their optimum is 0"
    if not statement.limit and left is not None and left != right:
        return f"the value is {left}, not {right}" if statement.equals else "the condition is false"
    if statement.limit and None not in (further, left, derived) and _closes_in(further, left, derived, right):
        return f"the limit is {derived}, not {right}"
    raise Undecided(f"the counterexample at {show_sizes(sizes)} does not replay")


def _closes_in(further: Fraction, nearer: Fraction, limit: Fraction | float, claimed: Fraction | float) -> bool:
    if isinstance(limit, float):
        return limit != claimed and nearer * (1 if limit > 0 else -1) > 10**100 * (1 + abs(further))
    gap = Fraction(1) if isinstance(claimed, float) else abs(limit - claimed)
    return abs(nearer - limit) <= abs(further - limit) and abs(nearer - limit) * 10**100 < gap
