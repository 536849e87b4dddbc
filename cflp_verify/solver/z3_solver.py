"""Deciding formulas: the functions through which the layers above reach z3 and the nonlinear methods."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

from ..model.errors import Undecided
from ..symbolic.terms import FALSE, Formula, Term
from ..symbolic.valuation import Valuation
from .evidence import recording
from .smtlib import Script
from .z3_session import find_point, loaded, start_session


def solve(purpose: str, formulas: Sequence[Formula], effort: int | None = None) -> Valuation | None:
    """Return a point that meets every formula, or None if there is none.

    `purpose` completes "the question whether ..." in messages. `effort` bounds the work in z3's own units, which unlike
    seconds repeat from run to run; beyond it, or wherever z3 gives up, this raises `Undecided`.
    """
    if any(formula is FALSE for formula in formulas):
        return None
    script = Script(formulas)
    if script.nonlinear_in_reals:
        from .nonlinear import solve_nonlinear  # sympy is slow to import

        return solve_nonlinear(purpose, formulas)
    with loaded(script, effort) as session:
        return find_point(purpose, script, session, formulas)


def solve_or_explain(purpose: str, formulas: Sequence[Formula], named: Mapping[str, Formula]) -> Valuation | list[str]:
    """Return a point that meets all the formulas, or else the names of some that contradict the unnamed ones."""
    labels = {f"fact{index}": name for index, name in enumerate(named)}
    script = Script(formulas, {label: named[name] for label, name in labels.items()})
    with loaded(script, use="cores") as session:
        point = find_point(purpose, script, session, [*formulas, *named.values()])
        if point is not None:
            return point
        core = re.findall(r"\w+", session("(get-unsat-core)"))
    return [name for label, name in labels.items() if label in core]


def suggest_maximum(formulas: Sequence[Formula], objective: Term) -> Valuation | None:
    """Return a point of a closed polyhedron at which `objective` is probably largest, or None.

    That the point meets the formulas is checked. That it is the best one is not, so no proof may rest on that.
    """
    script = Script(formulas, objective=objective)
    with recording(None), suppress(Undecided), loaded(script, use="optimising") as session:
        return find_point("the best point of a cell", script, session, formulas)
    return None


def warm_up() -> None:
    """Start z3's contexts once, in a process that is about to fork workers."""
    for use in ("solving", "cores", "optimising"):
        start_session(use)
