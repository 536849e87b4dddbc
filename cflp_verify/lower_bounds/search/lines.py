"""One line of search: from a first profile, add moves until no answers escape, then prune and prove."""

import math
import random
from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from ...model import clock
from ...model.errors import OutOfTime, Undecided
from ...model.evaluation import Evaluation
from ...model.finding import Finding, Verdict
from ...model.numbers import Profile
from ...provers.problem import FixedSizeProblem
from ...solver.z3_solver import recording
from ..bound import Bound
from ..cases import Questions
from ..questioning import ties_in_order
from ..saved import as_subject, file_text
from ..verdicts import case_for, decide_lower_bound
from .moves import Sparring, Step, steps
from .plans import Move, Plan
from .starts import first_profiles

_SLACKS = (Fraction(1, 500), Fraction(1, 10**5), Fraction(1, 10**8))
_MOST_MOVES, _PLAIN_FIRST, _WALKS = 60, 24, 12
_DENOMINATORS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 20)


def _start(problem: FixedSizeProblem, line: int) -> tuple[Profile, int] | None:
    """The first profile of this line, and how many moves ahead it looks. The plain lines come first."""
    setting, game = problem.setting, problem.terms
    plain = game.total is not None and not (setting.sites or problem.game.given)
    few, more = ([x for x in each if problem.counts(x)] for each in first_profiles(setting, plain))
    if not (few := few or more):
        return None
    plain_lines = [*few, *more[:_PLAIN_FIRST]]
    if line < len(plain_lines):
        return plain_lines[line], 1
    turn, kind = divmod(line - len(plain_lines), 3)
    if kind == 2 and _PLAIN_FIRST + turn < len(more):
        return more[_PLAIN_FIRST + turn], 1
    starts = more if kind and more else few
    return starts[(turn * 7 + kind) % len(starts) if kind else turn % len(starts)], 2 + turn // len(few) % (
        setting.n - 1 or 1
    )


class _Line:
    def __init__(self, problem: FixedSizeProblem, bound: Bound, plan: Plan, depth: int, seed: int) -> None:
        self._problem, self._bound, self._depth, self._chance = problem, bound, depth, random.Random(seed)
        self.plan, self._start = plan, clock.remaining()

    def answers(self, plan: Plan, value: Fraction, slack: Fraction) -> list[Evaluation] | None:
        asked = plan.asked(slack)
        questions = Questions(asked, ties_in_order(asked[0]) if plan.up_to_names else (), slack)
        with recording(None):
            return case_for(self._problem, replace(self._bound, value=value), questions).guess()

    def grow(self, slack: Fraction) -> bool:
        """Whether the plan now leaves no answers."""
        sparring = Sparring(self._problem, self._bound, slack)
        while (answers := self.answers(self.plan, self._bound.value, slack)) is not None:
            with recording(None):
                moves = self._decisive(sparring, self.plan, answers, 0) or self._deeper(sparring, answers)
            if not moves or len(self.plan.moves) > _MOST_MOVES:
                return False
            self.plan = self.plan.extended(moves)
        return True

    def _steps(self, sparring: Sparring, plan: Plan, answers: Sequence[Evaluation], first: int) -> list[Step]:
        found = steps(plan, answers, sparring.slack, self._bound.anonymous, self._depth > 1)
        return [step for step in found if step.parent >= first]

    def _decisive(self, sparring: Sparring, plan: Plan, answers: Sequence[Evaluation], first: int) -> list[Move]:
        """A step, from profile `first` or a later one, that these answers cannot be extended to."""
        step = next(
            (each for each in self._steps(sparring, plan, answers, first) if sparring.after(answers, each) is None),
            None,
        )
        return step.moves(len(answers)) if step else []

    def _deeper(self, sparring: Sparring, answers: list[Evaluation]) -> list[Move]:
        """A walk that ends in a decisive step. It often takes a cluster to one target, an agent at a time."""
        for _ in range(_WALKS if self._depth > 1 else 0):
            plan, known, last = self.plan, list(answers), None
            for _ in range(self._depth - 1):
                options = self._steps(sparring, plan, known, max(len(answers), len(known) - 2) if last else 0)
                alike = [each for each in options if last and each.place == last.place and each.agents != last.agents]
                if not options:
                    break
                last = self._chance.choice(alike if alike and self._chance.random() < 0.7 else options)
                plan, new = plan.extended(last.moves(len(known))), sparring.extended(known, last)
                known += new or []
                final = self._decisive(sparring, plan, known, len(known) - len(new)) if new else []
                if final or new is None:
                    return [*plan.moves[len(self.plan.moves) :], *final]
        return []

    def proof(self, value: Fraction, slack: Fraction) -> Finding | None:
        """The prover's verdict on the pruned plan, or on the whole if the pruned one forces only nearly as much."""
        pruned, fine = self.plan, min(slack, _SLACKS[1])
        with suppress(OutOfTime), clock.at_most(3 + self._start - clock.remaining(), share=0.4):
            for question in range(len(pruned.moves), 0, -1):
                if (
                    question <= len(pruned.moves)
                    and self.answers(shorter := pruned.without(question), value, fine) is None
                ):
                    pruned = shorter
            if self.answers(shorter := replace(pruned, up_to_names=False), value, fine) is None:
                pruned = shorter
        bound = replace(self._bound, value=value)
        for plan in dict.fromkeys([pruned, self.plan]):
            text = file_text(self._problem, bound, *plan.source())
            with suppress(Undecided):
                finding = decide_lower_bound(as_subject(self._problem, text), bound)
                if finding.is_proved:
                    return replace(finding, value=value, details=finding.details | {"adversary": text})
        return None

    def best_forced(self, low: Fraction, high: Fraction) -> Finding | None:
        """The proof of the largest simple fraction between these that the plan forces."""
        spread = (
            Fraction(top, bottom)
            for bottom in _DENOMINATORS
            for top in range(math.floor(low * bottom), math.ceil(min(high, low + 12 // bottom + 1) * bottom) + 1)
        )
        values = sorted({value for value in (*spread, high) if low < value <= high})

        def escapes(value: Fraction) -> bool:
            return self.answers(self.plan, value, _SLACKS[1]) is not None

        if not values or escapes(values[0]):
            return None
        forced = values[: bisect_left(values, True, 1, key=escapes)]
        for value in reversed(forced[-3:]):
            if (proof := self.proof(value, _SLACKS[1])) is not None:
                return proof
        return None


def search_line(problem: FixedSizeProblem, bound: Bound, line: int, best: Fraction, most: Fraction) -> Finding:
    """Aims at the bound. Gives the proof of any value above `best`, up to `most`, or else `unknown`."""
    if (found := _start(problem, line)) is None:
        return Finding(Verdict.UNKNOWN, "no first profile meets the precondition", details={"exhausted": True})
    plan = Plan(found[0], problem.setting.domain, problem.terms.ignores_names and not bound.free)
    search, proved = _Line(problem, bound, plan, found[1], line), None
    with suppress(OutOfTime, Undecided):
        for slack in _SLACKS:
            with clock.at_most(math.inf if found[1] == 1 else 6 + line / 10, share=0.6):
                if not search.grow(slack):
                    break
            if (proved := search.proof(bound.value, slack)) is not None:
                break
    with suppress(OutOfTime, Undecided):
        low, high = (best, bound.value) if proved is None else (bound.value, most)
        if (better := search.best_forced(low, high)) is not None:
            proved = better
    if proved is not None:
        return proved
    tried = {"moves": len(search.plan.moves), "depth": found[1]}
    return Finding(Verdict.UNKNOWN, "this line found nothing", details=tried)
