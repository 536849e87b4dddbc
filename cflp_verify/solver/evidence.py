"""Collecting the solver's queries that a verdict rests on, so that they can be exported and rechecked."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..model.finding import Query

_recorders: list[list[Query] | None] = []  # one entry for each open `recording`, the innermost last


@contextmanager
def recording(queries: list[Query] | None) -> Iterator[None]:
    """Collect the queries of the block in this list. With None, they are side work and no part of a verdict."""
    _recorders.append(queries)
    try:
        yield
    finally:
        _recorders.pop()


def keeps_evidence() -> bool:
    """Return whether the outermost caller records queries, even if side work has paused the recording."""
    return bool(_recorders) and _recorders[0] is not None


def record(queries: Sequence[Query]) -> None:
    """Add the queries to the innermost recording, if there is one."""
    if _recorders and _recorders[-1] is not None:
        _recorders[-1].extend(queries)
