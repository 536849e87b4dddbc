"""Choosing which witness to show: a small one that the untouched function shows too, and what to say if none is."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from ..encoding.service import Encoding
from ..model import clock
from ..model.errors import InputError, OutOfTime, Undecided
from ..model.evaluation import Infeasible
from ..model.numbers import on_common_scale
from ..solver.z3_solver import recording
from ..symbolic.paths import Untraceable
from ..tracing.replay import takes_floats
from .shrinking import Rows, shrink
from .subject import Subject

Shows = Callable[[Subject, Rows], object]  # true where the rows are a witness
Examples = Callable[[Encoding], Iterator[Rows]]
ONLY_EXACT = "This witness shows in exact arithmetic only: on floats, rounding hides it."
_GRIDS = (8, 16, 40)
_SMALL = 10
_SECONDS = 2.0


def _span(rows: Rows) -> int:
    _, keys = on_common_scale(*rows)
    return max(abs(key) for row in keys for key in row)


def _on_grids(subject: Subject, examples: Examples, shows: Callable[[Rows], bool]) -> Rows | None:
    """The solver's example, when it is held to a few whole numbers."""
    with suppress(OutOfTime, Undecided, Untraceable), recording(None), clock.at_most(_SECONDS, share=0.25):
        encoding = subject.encoding()
        for grid in _GRIDS:
            if rows := next(filter(shows, examples(replace(encoding, frame=replace(encoding.frame, grid=grid)))), None):
                return rows
    return None


def polish(
    subject: Subject, rows: Rows, shows: Shows, examples: Examples, most: int | None = None
) -> tuple[Rows, tuple[str, ...]]:
    """A better witness, and its caveats. `most` bounds the replays, where they are slow."""

    def passes(rows: Rows, on: Subject = subject) -> bool:
        try:
            there = on.at(rows[-1])
            return on.setting.admits(rows[0]) and there.counts(rows[0]) and bool(shows(there, rows))
        except (Infeasible, InputError, Undecided):
            return False

    def smallest(rows: Rows, test: Callable[[Rows], bool]) -> Rows:
        rows = shrink(rows, test, most)
        if _span(rows) > _SMALL and (other := _on_grids(subject, examples, test)):
            return min(rows, shrink(other, test, most), key=_span)
        return rows

    def through_a_tolerance(rows: Rows) -> tuple[str, ...]:
        place = subject.mechanism.habits.tolerance
        if not place or passes(rows, subject.read_as(without_tolerances=True)):
            return ()
        return (f"This witness exists only through a tolerance in the code, such as {place}.",)

    small = smallest(rows, passes)
    if not subject.mechanism.habits.floats:  # then the untouched function has agreed exactly
        return small, through_a_tolerance(small)
    untouched = subject.read_as(untouched=True, number=_number_to_confirm_on(subject, small))

    def passes_both(rows: Rows) -> bool:
        return passes(rows) and passes(rows, untouched)

    if passes(small, untouched):
        return small, through_a_tolerance(small)
    if both := rows if passes_both(rows) else _on_grids(subject, examples, passes_both):
        return (small := smallest(both, passes_both)), through_a_tolerance(small)
    return small, (ONLY_EXACT, *through_a_tolerance(small))


def _number_to_confirm_on(subject: Subject, rows: Rows) -> type:
    """Code that uses floats is confirmed on floats, unless it tells them from its own numbers or rejects them."""
    mechanism, there = subject.mechanism, subject.at(rows[-1])
    with there.holding():
        on_floats = not (mechanism.habits.tells_floats or mechanism.reading.fixed) and takes_floats(
            mechanism, there.setting
        )
    return float if on_floats else mechanism.reading.number
