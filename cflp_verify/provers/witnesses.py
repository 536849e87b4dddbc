"""Chooses which witness to show: a small one that the untouched function shows too, if there is one."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ..encoding.service import Encoding
from ..model import clock
from ..model.errors import InputError, OutOfTime, Undecided
from ..model.evaluation import Infeasible
from ..model.numbers import on_common_scale
from ..solver.evidence import recording
from ..symbolic.paths import Untraceable
from ..tracing.replay import takes_floats
from .problem import FixedSizeProblem
from .shrinking import Rows, shrink

Shows = Callable[[FixedSizeProblem, Rows], object]  # true where the rows are a witness
Examples = Callable[[Encoding], Iterator[Rows]]  # asks the solver for witnesses
ONLY_EXACT = "This witness shows in exact arithmetic only: on floats, rounding hides it."
_GRIDS = (8, 16, 40)
_SMALL = 10  # a witness with a span of at most this is small enough
_SECONDS = 2.0


def _span(rows: Rows) -> int:
    """Returns the largest absolute value in the rows, once all are scaled to whole numbers."""
    _, keys = on_common_scale(*rows)
    return max(abs(key) for row in keys for key in row)


def _on_grids(problem: FixedSizeProblem, examples: Examples, shows: Callable[[Rows], bool]) -> Rows | None:
    """Returns a witness that the solver finds when it is held to a coarse grid, if it finds one soon."""
    with suppress(OutOfTime, Undecided, Untraceable), recording(None), clock.at_most(_SECONDS, share=0.25):
        encoding = problem.encoding()
        for grid in _GRIDS:
            on_grid = replace(encoding, symbolic_setting=replace(encoding.symbolic_setting, grid=grid))
            for rows in examples(on_grid):
                if shows(rows):
                    return rows
    return None


def _is_witness(problem: FixedSizeProblem, shows: Shows, rows: Rows) -> bool:
    try:
        there = problem.at(rows[-1])
        return problem.setting.admits(rows[0]) and there.counts(rows[0]) and bool(shows(there, rows))
    except (Infeasible, InputError, Undecided):
        return False


def _untouched(problem: FixedSizeProblem, rows: Rows) -> FixedSizeProblem | None:
    """Returns the problem with the function as written, on floats unless it treats them differently or rejects them.

    Returns None if no float takes part. Each exact run has then agreed with an untouched one.
    """
    mechanism, there = problem.mechanism, problem.at(rows[-1])
    observed, input_types = mechanism.observed, mechanism.input_types
    if not observed.floats and input_types.number is Fraction:
        return None
    with there.holding():
        on_floats = not (observed.distinguishes_floats or input_types.fixed) and takes_floats(mechanism, there.setting)
    return problem.with_input_types(untouched=True, number=float if on_floats else input_types.number)


def caveats_of(problem: FixedSizeProblem, rows: Rows, shows: Shows) -> tuple[str, ...]:
    """Returns what a reader must know of a witness that holds in exact arithmetic."""
    caveats, tolerance = [], problem.mechanism.observed.tolerance
    if (untouched := _untouched(problem, rows)) and not _is_witness(untouched, shows, rows):
        caveats.append(ONLY_EXACT)
    if tolerance and not _is_witness(problem.with_input_types(without_tolerances=True), shows, rows):
        caveats.append(f"This witness exists only through a tolerance in the code, such as {tolerance}.")
    return tuple(caveats)


def polish(problem: FixedSizeProblem, rows: Rows, shows: Shows, examples: Examples, most: int | None = None) -> Rows:
    """Returns a small witness, and if possible one that also shows on floats. `most` bounds the replays."""
    is_witness = partial(_is_witness, problem, shows)

    def smallest(rows: Rows, test: Callable[[Rows], bool]) -> Rows:
        rows = shrink(rows, test, most)
        if _span(rows) > _SMALL and (other := _on_grids(problem, examples, test)):
            return min(rows, shrink(other, test, most), key=_span)
        return rows

    small = smallest(rows, is_witness)
    if (untouched := _untouched(problem, small)) is None or _is_witness(untouched, shows, small):
        return small

    def is_confirmed(rows: Rows) -> bool:
        return is_witness(rows) and _is_witness(untouched, shows, rows)

    confirmed = rows if is_confirmed(rows) else _on_grids(problem, examples, is_confirmed)
    return smallest(confirmed, is_confirmed) if confirmed else small
