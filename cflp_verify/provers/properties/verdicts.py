"""Decides a property in one setting: by the solver where the function can be traced, and by testing where not."""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from ...encoding.service import Encoding
from ...model import clock
from ...model.errors import CallTooLong, InputError, OutOfTime, Undecided
from ...model.evaluation import Infeasible
from ...model.finding import Finding, Verdict, Witness
from ...model.numbers import Profile
from ...scoring.parameters import unknown_value
from ...symbolic.paths import Untraceable
from ..chains.neighbours import holds_between_neighbours
from ..problem import FixedSizeProblem
from ..samples import search_profiles
from ..shrinking import Rows
from ..witnesses import caveats_of, polish
from .base import Candidate, Property
from .feasibility import FEASIBLE, Feasible

TESTED_PROFILES, _TESTED_PROBES = 200, 200
QUICK_PROFILES, QUICK_SECONDS, _QUICK_PROBES = 40, 2.0, 8
KEPT_FOR_TESTING = (0.25, 5.0)  # a share of the time, and the most seconds


class NotFeasible(Exception):
    """The error that feasibility was refuted, so that nothing else can be judged. `finding` has the witness."""

    def __init__(self, refutation: Finding, mechanism_name: str) -> None:
        super().__init__(mechanism_name)
        explanation = refutation.witness.explanation if refutation.witness else ""
        self.finding = replace(
            refutation, verdict=Verdict.ERROR, reason=f"{mechanism_name} is not feasible: {explanation}"
        )


def feasibility(problem: FixedSizeProblem) -> Finding:
    """Returns the verdict on feasibility, which is decided once for each problem."""
    return problem.feasibility.get(lambda: _decide(FEASIBLE, problem))


def require_feasible(problem: FixedSizeProblem) -> None:
    """Raises `NotFeasible` if feasibility is refuted. If it is open, `proved_encoding` still bars any proof."""
    with suppress(OutOfTime):
        if (finding := feasibility(problem)).verdict is Verdict.REFUTED:
            raise NotFeasible(finding, problem.mechanism.name)


def proved_encoding(problem: FixedSizeProblem) -> Encoding:
    """Returns the problem's encoding, and raises unless the mechanism is proved feasible."""
    require_feasible(problem)
    encoding = problem.encoding()
    if not (finding := feasibility(problem)).is_proved:
        raise Undecided(f"feasibility is open ({finding.reason})")
    return encoding


def decide(prop: Property, problem: FixedSizeProblem) -> Finding:
    """Returns the verdict on the property. Raises `NotFeasible` if another property is asked of an infeasible rule."""
    problem.require_instances()
    if isinstance(prop, Feasible):
        return feasibility(problem)
    require_feasible(problem.relative(everywhere=prop.runs_on_misreports))
    return _decide(prop, problem)


def judge_example(
    prop: Property, problem: FixedSizeProblem, profile: Profile, reported: Profile | None, values: Profile
) -> Finding:
    """Returns the refutation that a given counterexample makes, without shrinking it. Raises if it is none."""
    candidates = (replace(each, values=values) for each in prop.examples(profile, reported))
    for candidate in candidates:
        if _replay(prop, problem, candidate):
            return _reported(prop, problem, candidate, _rows_of(candidate))
    raise InputError(f"the given witness is no counterexample to {prop.name}")


def _replay(prop: Property, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
    """Returns the witness that the candidate makes, if it meets the precondition and breaks the property."""
    there = problem.at(candidate.values)
    return prop.replay(there, candidate) if there.counts(candidate.profile) else None


def _decide(prop: Property, problem: FixedSizeProblem) -> Finding:
    """Tries a proof, and falls back on testing if anything stops it."""
    try:
        with clock.all_but(*KEPT_FOR_TESTING):
            if prop is not FEASIBLE:  # the terms for costs are right only on feasible outcomes
                proved_encoding(problem.relative(everywhere=prop.runs_on_misreports))
            encoding = problem.encoding()
            if prop.by_neighbours and holds_between_neighbours(encoding, prop.name):
                return Finding(Verdict.PROVED, prop.caveat(encoding))
            found = None
            if encoding.is_hard and prop is not FEASIBLE:
                found = _quick_look(prop, problem)
            found = found or _solved(prop, problem, encoding)
    except CallTooLong:
        raise
    except (Untraceable, Undecided, OutOfTime) as obstacle:
        return _test(prop, problem, obstacle)
    return _refutation(prop, problem, found) if found else Finding(Verdict.PROVED, prop.caveat(encoding))


def _candidates(prop: Property, encoding: Encoding) -> Iterator[Candidate]:
    """Yields the solver's counterexamples, each with its values for the parameters."""
    unknowns = list(map(unknown_value, range(len(encoding.game.parameters) + len(prop.further))))
    return (replace(each, values=tuple(map(each.point.number, unknowns))) for each in prop.search(encoding))


def _solved(prop: Property, problem: FixedSizeProblem, encoding: Encoding) -> Candidate | None:
    """Returns a counterexample that replays, or None if the solver finds none at all, which is a proof."""
    spurious = False
    for candidate in _candidates(prop, encoding):
        if _replay(prop, problem, candidate):
            return candidate
        spurious = True
    if spurious:
        raise problem.distrust("the solver's counterexample does not replay")
    return None


def _rows_of(candidate: Candidate) -> Rows:
    return *filter(None, (candidate.profile, candidate.reported)), candidate.values


def _replay_rows(prop: Property, candidate: Candidate, problem: FixedSizeProblem, rows: Rows) -> Witness | None:
    """Replays the same kind of counterexample as the candidate, with other numbers."""
    reported = rows[1] if len(rows) > 2 else None
    return prop.replay(problem, replace(candidate, profile=rows[0], reported=reported, values=rows[-1]))


def _refutation(prop: Property, problem: FixedSizeProblem, candidate: Candidate) -> Finding:
    """Returns the refutation, with the candidate made as small as possible and its coalition no larger."""

    def shows(on: FixedSizeProblem, rows: Rows) -> bool:
        witness = _replay_rows(prop, candidate, on, rows)
        return witness is not None and original is not None and len(witness.coalition) <= len(original.coalition)

    original = _replay(prop, problem, candidate)
    rows = polish(problem, _rows_of(candidate), shows, lambda encoding: map(_rows_of, _candidates(prop, encoding)))
    return _reported(prop, problem, candidate, rows)


def _reported(prop: Property, problem: FixedSizeProblem, candidate: Candidate, rows: Rows) -> Finding:
    """Returns the refutation with these very rows, once they have been replayed and confirmed."""
    replay, there = partial(_replay_rows, prop, candidate), problem.at(rows[-1])
    if (witness := replay(there, rows)) is None:
        problem.require_pure()
        raise Undecided("a counterexample did not repeat: the function gives different answers to the same reports")
    witness = replace(witness, caveats=caveats_of(problem, rows, replay))
    return Finding(Verdict.REFUTED, witness=there.confirmed(witness))


def _search(prop: Property, problem: FixedSizeProblem, profiles: int, probes: int) -> tuple[Candidate | None, int]:
    """Tries so many probes on each of so many profiles. Returns any counterexample, and how many profiles it tried."""
    found: list[Candidate] = []
    chance = random.Random(0)

    def visit(profile: Profile) -> bool:
        rows = (
            row for row in problem.parameters.samples(profile, len(prop.further)) if problem.at(row).counts(profile)
        )
        for values in islice(rows, 2):
            there = problem.at(values)
            candidates = [replace(each, values=values) for each in prop.probes(there, profile)]
            if len(candidates) > probes:
                candidates = chance.sample(candidates, probes)
            for candidate in candidates:
                try:
                    if prop.replay(there, candidate):
                        found.append(candidate)
                        return True
                except Infeasible:
                    raise_infeasible(problem, values, candidate.profile, candidate.reported)
        return False

    tried = search_profiles(problem.setting, profiles, visit)
    return (found[0] if found else None), tried


def _quick_look(prop: Property, problem: FixedSizeProblem) -> Candidate | None:
    """Returns a counterexample on a simple profile, if one turns up soon. That often saves a hard query."""
    with suppress(OutOfTime, Undecided), clock.at_most(QUICK_SECONDS, share=0.6):
        return _search(prop, problem, QUICK_PROFILES, _QUICK_PROBES)[0]
    return None


def _test(prop: Property, problem: FixedSizeProblem, obstacle: BaseException) -> Finding:
    """Returns a refutation that testing finds, or else `unknown` with the obstacle that stopped the proof."""
    problem.require_pure()
    probes = _QUICK_PROBES if isinstance(obstacle, OutOfTime) else _TESTED_PROBES
    try:
        found, tried = _search(prop, problem, TESTED_PROFILES, probes)
    except OutOfTime as stop:
        raise obstacle if isinstance(obstacle, OutOfTime) else stop from None
    if found:
        return _refutation(prop, problem, found)
    problem.require_pure()
    reason = f"tested only: no counterexample in {tried} profiles. The proof stopped because {obstacle}"
    return Finding(Verdict.UNKNOWN, reason, details={"profiles_tried": tried})


def raise_infeasible(problem: FixedSizeProblem, values: Profile, *profiles: Profile | None) -> None:
    """Raises `NotFeasible` if the mechanism fails on one of the profiles, which testing met on its way."""
    problem = problem.relative(everywhere=True)
    for profile in filter(None, profiles):
        candidate = Candidate(profile, values=values[: len(problem.parameters)])
        if _replay(FEASIBLE, problem, candidate):
            raise NotFeasible(_refutation(FEASIBLE, problem, candidate), problem.mechanism.name)
