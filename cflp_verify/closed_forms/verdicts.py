"""Decides a closed form, as in lemmas "Closed forms by cases" and "Limits".

z3 splits the sizes into cases in which the formulas do not branch, and sympy confirms the identity in each case.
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
from .instance_check import check_instance
from .instances import instance_ratio
from .statements import Instance, Statement
from .values import LIMIT_DIGITS, Values, allows, exact_values, parity_classes, symbolic_values

Failure = tuple[Sizes, str]  # where a statement fails, and how


def decide_statement(statement: Statement, mechanism: MechanismFunction | None) -> Finding:
    """Returns the verdict on the statement. An instance is also checked against the mechanism, if one is given."""
    everything = Region.positive(statement.names)
    allowed = everything.where(lambda: allows(statement, everything.symbols))
    if allowed.point() is None:
        raise InputError(f"no size meets the condition {str(statement.where)!r}")
    _require_one_meaning(statement, allowed)
    derived: list[str] = []
    failures: list[Failure] = []
    for region, symbols, parity in parity_classes(statement, allowed):
        failures += _failures(statement, region, symbols, parity, derived)
    if failures:
        sizes, how = min(failures, key=lambda failure: sum(failure[0].values()))
        return Finding(Verdict.REFUTED, f"at {show_sizes(sizes)} {how}" if sizes else how, details={"sizes": sizes})
    if not isinstance(statement.left, Instance):
        return Finding(Verdict.PROVED, notes=tuple(derived))
    checked = check_instance(statement, statement.left, allowed, mechanism)
    return replace(checked, notes=(*derived, *checked.notes)) if checked.is_proved else checked


def _require_one_meaning(statement: Statement, allowed: Region) -> None:
    """Raises if `let` and the setting give one name different values at some size."""
    lookup = symbolic_values(statement, allowed).__getitem__
    for name, (own, given) in statement.defined_twice.items():
        differing = allowed.where(lambda: own.value(lookup) != given.value(lookup))  # noqa: B023
        if (sizes := differing.smallest()) is not None:
            place = f" at {show_sizes(sizes)}" if sizes else ""
            raise InputError(f"let gives {name} = {own}, but the setting gives another value{place}")


def _sides(statement: Statement, values: Values) -> tuple[Any, Any]:
    """Returns the two values that the statement says are equal. A condition is said to equal True."""
    if isinstance(statement.left, Expression):
        left = statement.left.value(values.__getitem__)
    else:
        left = instance_ratio(statement.left, values)
    right = statement.equals.value(values.__getitem__) if statement.equals else True
    return left, right


def _symbolic_sides(statement: Statement, symbols: Values) -> tuple[Any, Any]:
    """Returns the two sides at symbolic sizes, after taking any limit. A float among them is an infinity."""
    left, right = _sides(statement, symbols)
    if statement.equals is None or left is None:
        return left, right
    left, right = (side if isinstance(side, float) else Quotient.of(side) for side in (left, right))
    if statement.limit and isinstance(left, Quotient):
        left = left.limit()
    return left, right


def _failures(
    statement: Statement, region: Region, symbols: Values, parity: str, derived: list[str]
) -> Iterator[Failure]:
    """Yields the smallest failing sizes of each case, and how they fail. What sympy derives is added to `derived`."""
    for case in region.cases(lambda: _symbolic_sides(statement, symbols)):
        part, (left, right) = region.within(*case.conditions), case.value
        if isinstance(left, Quotient) and isinstance(right, Quotient):
            form = algebra.closed_form(left)
            if algebra.identical(form, algebra.closed_form(right)):
                line = f"sympy derives {form} for {parity}" if parity else f"sympy derives {form}"
                if line not in derived:
                    derived.append(line)
                continue
            # The sides are different functions, but they may still agree at every size of this case.
            part = part.within(~(left.top * right.bottom).equals(right.top * left.bottom))
        elif type(left) is type(right) and left == right:
            continue
        if (sizes := part.smallest()) is not None:
            yield sizes, _replay(statement, sizes, _value_at(left, sizes))


def _value_at(value: Any, sizes: Sizes) -> Any:
    """Returns a symbolic value at these sizes. A name in capitals is the half that `parity_classes` introduced."""
    point = Valuation(sizes | {name.upper(): size // 2 for name, size in sizes.items()})
    return point.number(value.top) / point.number(value.bottom) if isinstance(value, Quotient) else value


def _replay(statement: Statement, sizes: Sizes, derived: Any) -> str:
    """Confirms a failure on plain fractions, and describes it. With a limit, they must approach the derived value."""
    runs = [_sides(statement, exact_values(statement, sizes, digits)) for digits in LIMIT_DIGITS[-2:]]
    (further, _), (left, right) = runs
    if left is None and derived is None:
        return "the groups are not n agents, or their optimum is 0"
    if not statement.limit and left is not None and left != right:
        return f"the value is {left}, not {right}" if statement.equals else "the condition is false"
    if statement.limit and None not in (further, left, derived) and _closes_in(further, left, derived, right):
        return f"the limit is {derived}, not {right}"
    raise Undecided(f"the counterexample at {show_sizes(sizes)} does not replay")


def _closes_in(further: Fraction, nearer: Fraction, limit: Fraction | float, claimed: Fraction | float) -> bool:
    """Returns whether two values on the way to the limit tend to `limit`, and not to the claimed value."""
    if isinstance(limit, float):
        towards_limit = nearer if limit > 0 else -nearer
        return limit != claimed and towards_limit > 10**100 * (1 + abs(further))
    gap = Fraction(1) if isinstance(claimed, float) else abs(limit - claimed)
    return abs(nearer - limit) <= abs(further - limit) and abs(nearer - limit) * 10**100 < gap
