"""Orders the positions of a proof's profiles on the line, for a picture that shows them all by name."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

from ...model.errors import OutOfTime, Undecided
from ...model.narrative import ProfileSketch, SketchedProfile
from ...solver.z3_solver import solve
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import Valuation
from ..variables import TermProfile, profile_name
from .notation import Notation
from .quantities import moved_from

_MOST_AGENTS = 200
_MOST_POINTS = 40
_PURPOSE = "the points of a picture can be told apart"


def sketch(
    profiles: Sequence[TermProfile], questions: Sequence[int], facts: Sequence[Formula], notation: Notation
) -> ProfileSketch | None:
    """Return these profiles with their points in an order that the facts allow, or None if they are too large."""
    positions = list(dict.fromkeys(position for question in questions for position in profiles[question]))
    if not positions or len(positions) > _MOST_POINTS or len(profiles[0]) > _MOST_AGENTS:
        return None
    point = _spread_out(positions, facts)
    if point is None:
        return None
    values = sorted({point.number(position) for position in positions})
    place = {position: values.index(point.number(position)) for position in positions}
    names = [" = ".join(notation.term(each) for each in positions if place[each] == at) for at in range(len(values))]
    sketched = []
    for question in questions:
        move = moved_from(profiles, question, questions)
        moved = (move[1], place[profiles[move[0]][move[1]]]) if move else None
        sketched.append(
            SketchedProfile(profile_name(question), tuple(map(place.__getitem__, profiles[question])), moved)
        )
    return ProfileSketch(tuple(names), tuple(sketched))


def _spread_out(positions: Sequence[Term], facts: Sequence[Formula]) -> Valuation | None:
    """Return a point that meets the facts, at which positions that are written differently differ where they can."""
    point, kept = None, list(facts)
    with suppress(OutOfTime, Undecided):
        point = solve(_PURPOSE, kept)
        for left, right in combinations(positions, 2):
            apart = ~left.equals(right)
            if point is not None and (found := point if point.holds(apart) else solve(_PURPOSE, [*kept, apart])):
                point, kept = found, [*kept, apart]
    return point
