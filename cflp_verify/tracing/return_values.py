"""Checks what a mechanism returned and turns it into a list of draws, in a replay and in a trace alike."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ..model.outcome import BadOutput, Draw, Lottery, Outcome
from ..model.rounding import margin
from ..symbolic.orders import RankOf
from .lazy.indices import shared_table
from .lazy.symmetry import in_rank_order
from .lazy.unordered import UnorderedList
from .lazy.values import LazyChoice, LazyValue, resolved
from .numbers.opaque import TracedNumber
from .numbers.positions import Position, TracedArray, as_exact_number
from .numbers.symbolic import is_negative, simplified
from .runs import current, retrace

_AS_OUTCOME = "To say who is served where, return Outcome(locations, assignment), with Outcome from cflp_verify"
_AS_LOTTERY = "For a random outcome, return Lottery(zip(probabilities, outcomes)), with Lottery from cflp_verify"


class AssignmentByRank(tuple[int, ...]):
    """An assignment that lists the agents in sorted order, though the function was given them in agent order."""


def read_draws(returned: object, n: int, m: int, probability: Any = Fraction(1)) -> list[Draw[Any]]:
    """Check a return value and return its draws. Each number in them is a position or a fraction."""
    if isinstance(returned, Lottery):
        outcomes = _weighted_outcomes(returned)
        return [draw for share, each in outcomes for draw in read_draws(each, n, m, probability * share)]
    if isinstance(returned, Outcome):
        return [Draw(probability, _locations(returned.locations, n, m), _assignment(returned.assignment, n, m))]
    if isinstance(returned, LazyChoice) and isinstance(returned._values[0], Lottery | Outcome):
        return read_draws(resolved(returned), n, m, probability)
    return [Draw(probability, _locations(returned, n, m), None)]


def _entries(value: Any) -> list[Any] | None:
    """Return the entries of a sequence, or None if the value is not one.

    An array, a tensor or a data frame counts as a sequence, even if it has the shape of a column.
    """
    if isinstance(value, LazyValue):
        if value._is_numeric():
            return None
        if isinstance(value, LazyChoice) and type(value._values[0]) is list:
            return list(value)
        return _entries(resolved(value))
    if isinstance(value, TracedNumber | str | bytes | Mapping | set | frozenset) or not hasattr(value, "__iter__"):
        return None
    if not hasattr(value, "shape"):
        return list(value)
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if sum(size != 1 for size in value.shape) <= 1:
        value = value.reshape(-1)
    return list(value.tolist())


def _locations(returned: object, n: int, m: int) -> tuple[Any, ...]:
    """Return the m locations in a return value, which may be one number, a row or a column. Else raise `BadOutput`."""
    entries = _entries(returned)
    entries = [returned] if entries is None else entries
    locations = list(map(as_exact_number, entries))
    if any(location is None for location in locations):
        rows = [[entry] if (row := _entries(entry)) is None else row for entry in entries]
        column = [as_exact_number(row[0]) if len(row) == 1 else None for row in rows]
        if any(location is None for location in column) or (len(column) != m and _hint(returned, rows, n, m)):
            entry = next(entry for entry, location in zip(entries, locations, strict=True) if location is None)
            shown = _described(entry)
            raise BadOutput(f"returned {shown} where a location (a finite number) belongs{_hint(returned, rows, n, m)}")
        locations = column
    if len(locations) != m:
        count = f"{len(locations)} location{'' if len(locations) == 1 else 's'}"
        raise BadOutput(f"returned {count}, but the setting has m = {m}{_hint(returned, [entries], n, m)}")
    return tuple(locations)


def _described(entry: object) -> str:
    if entry is None or isinstance(entry, float):
        return str(entry)
    return "an array" if isinstance(entry, TracedArray) or hasattr(type(entry), "ndim") else f"a {type(entry).__name__}"


def _hint(returned: object, rows: list[list[Any]], n: int, m: int) -> str:
    """Return advice on what to write, if the return value seems to hold an assignment or probabilities."""
    if isinstance(returned, Mapping):
        rows = [list(returned.values()), *filter(None, map(_entries, returned.values()))]
    if current().tracing:  # a replay will give the message
        return ""
    if isinstance(returned, Mapping) and any(type(value) is float and 0 < value < 1 for value in returned.values()):
        return f". {_AS_LOTTERY}"  # its shares need not sum to 1, as equal keys replace each other
    if any(len(row) == n and all(type(each) is int and 0 <= each < m for each in row) for row in rows):
        return f". {_AS_OUTCOME}"
    for row in (*rows, *map(list, zip(*rows, strict=False))):
        shares = list(map(as_exact_number, row))
        if all(share is not None and share >= 0 for share in shares) and _is_about_one(sum(shares)):
            return f". {_AS_LOTTERY}"
    return ""


def _assignment(assignment: Any, n: int, m: int) -> tuple[int, ...]:
    """Return an explicit assignment as facility indices: a `ByRank` if a trace can list it in sorted order."""
    by_rank: list[Any] | None = None
    if isinstance(assignment, UnorderedList):
        if not assignment._by_rank:
            retrace()
        by_rank = assignment._take()
    else:
        assignment = _entries(assignment)
        if assignment and current().shortcuts:
            by_rank = _table_by_rank(assignment) or in_rank_order(assignment)
    entries = assignment if by_rank is None else by_rank
    if entries is None or len(entries) != n:
        raise BadOutput(f"returned an assignment that is not a list of {n} facility indices")
    # An array from np.zeros holds floats, whatever is stored in it.
    if any(type(entry) is not int for entry in entries):
        entries = [as_exact_number(resolved(entry)) for entry in entries]
    facilities = [index if type(index) is int else next((j for j in range(m) if index == j), -1) for index in entries]
    if not all(0 <= facility < m for facility in facilities):
        raise BadOutput(f"returned an assignment with an entry that is not a facility index from 0 to {m - 1}")
    return tuple(facilities) if by_rank is None else AssignmentByRank(facilities)


def _table_by_rank(entries: list[Any]) -> list[Any] | None:
    """Return the facility of each rank, if each agent's entry is picked from that one table by the agent's own rank."""
    table = shared_table(entries, RankOf)
    return table if table and entries[0]._picker.order.is_by(current().agents) else None


def _may_be_rounded() -> bool:
    return current().untouched or current().observed.floats


def _is_about_one(total: Any) -> bool:
    return bool(abs(total - 1) <= margin())


def _is_below_zero(share: Any) -> bool:
    """Return whether a probability is negative. Floats get a margin, as `1 - p - q` may fall just short of 0."""
    return bool(share < -margin()) if current().untouched else is_negative(share)


def _value_of(share: Any) -> str:
    return "" if current().tracing else f", {share}"


def _weighted_outcomes(lottery: Lottery) -> list[tuple[Any, object]]:
    """Check a lottery's probabilities, and return each with its outcome. A rounded sum is scaled to exactly 1."""
    weighted = []
    for entry in _entries(lottery.outcomes) or []:
        pair = _entries(entry) or []
        share = as_exact_number(pair[0]) if len(pair) == 2 else None
        if share is None:
            raise BadOutput("returned a Lottery whose entries are not pairs of a probability and an outcome")
        if _is_below_zero(share):
            raise BadOutput(f"returned a Lottery with a negative probability{_value_of(share)}")
        if (current().tracing and isinstance(share, Position)) or share > 0:
            weighted.append((share, pair[1]))
    total = simplified(sum((share for share, _ in weighted), Fraction(0)))
    if total == 1:
        return weighted
    if not (_may_be_rounded() and _is_about_one(total)):
        raise BadOutput(
            f"returned a Lottery whose probabilities sum to {'more or less' if current().tracing else total}, not 1"
        )
    return [(share / total, outcome) for share, outcome in weighted]
