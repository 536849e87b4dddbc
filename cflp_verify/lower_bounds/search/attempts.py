"""Makes one attempt at an adversary: from a first profile, add moves until no answers survive, then prune and prove."""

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
from ...provers.problem import FixedSizeProblem
from ...solver.evidence import recording
from ..adversary_paths import ties_in_order
from ..bound import Bound
from ..cases import AskedProfiles
from ..saved import file_text, with_saved_adversary
from ..verdicts import case_for, decide_lower_bound
from .plans import Move, Plan
from .simulation import SimulatedMechanism
from .starts import start_of
from .steps import Step, possible_steps

# A plan that defeats one slack may fail against a smaller one, and is then grown further.
_SLACKS = (Fraction(1, 500), Fraction(1, 10**5), Fraction(1, 10**8))
_FINE_SLACK = _SLACKS[1]
_MOST_MOVES = 60
_WALKS = 12
_CHANCE_OF_SAME_TARGET = 0.7
_DENOMINATORS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 20)


def attempt_adversary(problem: FixedSizeProblem, bound: Bound, number: int, best: Fraction, most: Fraction) -> Finding:
    """Make the attempt with this number, aimed at the bound.

    Return the proof of the largest value that it forces, above `best` and up to `most`, or else `unknown`.
    """
    start = start_of(problem, number)
    if start is None:
        return Finding(Verdict.UNKNOWN, "no first profile meets the precondition", details={"exhausted": True})
    plan = Plan(start.profile, problem.setting.domain, up_to_names=problem.terms.ignores_names and not bound.free)
    attempt, proof = _Attempt(problem, bound, plan, start.depth, seed=number), None
    seconds = math.inf if start.depth == 1 else 6 + number / 10
    with suppress(OutOfTime, Undecided):
        for slack in _SLACKS:
            with clock.at_most(seconds, share=0.6):
                if not attempt.grow(slack):
                    break
            proof = attempt.prove(bound.value, slack)
            if proof is not None:
                break
    low, high = (best, bound.value) if proof is None else (bound.value, most)
    with suppress(OutOfTime, Undecided):
        if (better := attempt.prove_largest(low, high)) is not None:
            proof = better
    if proof is not None:
        return proof
    tried = {"moves": len(attempt.plan.moves), "depth": start.depth}
    return Finding(Verdict.UNKNOWN, "this line found nothing", details=tried)


def _simple_fractions(low: Fraction, high: Fraction) -> list[Fraction]:
    """Return `high` and some simple fractions between the two, in ascending order. They lie densest near `low`."""
    values = {high}
    for denominator in _DENOMINATORS:
        limit = min(high, low + 12 // denominator + 1)
        numerators = range(math.floor(low * denominator), math.ceil(limit * denominator) + 1)
        values |= {Fraction(numerator, denominator) for numerator in numerators}
    return sorted(value for value in values if low < value <= high)


class _Attempt:
    """A plan that is being grown into an adversary, by looking up to `depth` steps ahead."""

    def __init__(self, problem: FixedSizeProblem, bound: Bound, plan: Plan, depth: int, seed: int) -> None:
        self._problem = problem
        self._bound = bound
        self._depth = depth
        self._random = random.Random(seed)
        self._seconds_at_start = clock.remaining()
        self.plan = plan

    def _surviving(self, plan: Plan, value: Fraction, slack: Fraction) -> list[Evaluation] | None:
        """Return answers to the plan that seem to stay below this value by the slack, or None if there are none."""
        profiles = plan.asked(slack)
        asked = AskedProfiles(profiles, ties_in_order(profiles[0]) if plan.up_to_names else (), slack)
        with recording(None):
            return case_for(self._problem, replace(self._bound, value=value), asked).guess()

    def grow(self, slack: Fraction) -> bool:
        """Add moves that defeat the surviving answers, again and again. Return whether none survive in the end."""
        mechanism = SimulatedMechanism(self._problem, self._bound, slack)
        while (answers := self._surviving(self.plan, self._bound.value, slack)) is not None:
            with recording(None):
                moves = self._decisive_step(mechanism, self.plan, answers, 0) or self._decisive_walk(mechanism, answers)
            if not moves or len(self.plan.moves) > _MOST_MOVES:
                return False
            self.plan = self.plan.extended(moves)
        return True

    def _steps(self, plan: Plan, answers: Sequence[Evaluation], slack: Fraction, first: int) -> list[Step]:
        """Return the possible steps from the profile numbered `first`, and from later ones."""
        steps = possible_steps(plan, answers, slack, self._bound.anonymous, many_targets=self._depth > 1)
        return [step for step in steps if step.parent >= first]

    def _decisive_step(
        self, mechanism: SimulatedMechanism, plan: Plan, answers: Sequence[Evaluation], first: int
    ) -> list[Move]:
        """Return the moves of a step that the mechanism cannot answer, or no moves if it can answer every step."""
        for step in self._steps(plan, answers, mechanism.slack, first):
            if mechanism.answer_step(answers, step) is None:
                return step.moves(len(answers))
        return []

    def _decisive_walk(self, mechanism: SimulatedMechanism, answers: Sequence[Evaluation]) -> list[Move]:
        """Return the moves of a random walk that ends in a decisive step, or no moves if a few walks find none."""
        if self._depth > 1:
            for _ in range(_WALKS):
                if moves := self._walk(mechanism, answers):
                    return moves
        return []

    def _walk(self, mechanism: SimulatedMechanism, answers: Sequence[Evaluation]) -> list[Move]:
        plan, known, step = self.plan, list(answers), None
        for _ in range(self._depth - 1):
            # The first step may start from any profile, and a later one from those that the last step made.
            first = max(len(answers), len(known) - 2) if step else 0
            options = self._steps(plan, known, mechanism.slack, first)
            if not options:
                break
            step = self._choose(options, step)
            plan = plan.extended(step.moves(len(known)))
            walked = list(plan.moves[len(self.plan.moves) :])
            new_answers = mechanism.answer_step(known, step)
            if new_answers is None:
                return walked
            known += new_answers
            if last_moves := self._decisive_step(mechanism, plan, known, len(known) - len(new_answers)):
                return walked + last_moves
        return []

    def _choose(self, options: Sequence[Step], previous: Step | None) -> Step:
        """Return a random step. It often follows the last one, so that a cluster moves over an agent at a time."""
        if previous:
            following = [each for each in options if each.place == previous.place and each.agents != previous.agents]
            if following and self._random.random() < _CHANCE_OF_SAME_TARGET:
                return self._random.choice(following)
        return self._random.choice(options)

    def _pruned(self, value: Fraction, slack: Fraction) -> Plan:
        """Return the plan without whatever it seems not to need, as far as a short time allows."""
        plan, seconds_so_far = self.plan, self._seconds_at_start - clock.remaining()
        with suppress(OutOfTime), clock.at_most(3 + seconds_so_far, share=0.4):
            for question in range(len(plan.moves), 0, -1):
                if question > len(plan.moves):
                    continue
                shorter = plan.without(question)
                if self._surviving(shorter, value, slack) is None:
                    plan = shorter
            simpler = replace(plan, up_to_names=False)
            if self._surviving(simpler, value, slack) is None:
                plan = simpler
        return plan

    def prove(self, value: Fraction, slack: Fraction) -> Finding | None:
        """Return the proof that the plan, written as Python, forces this value, or None if the prover finds none."""
        bound = replace(self._bound, value=value)
        # Pruning tests only one slack, so the pruned plan may force slightly less than the whole one does.
        for plan in dict.fromkeys([self._pruned(value, min(slack, _FINE_SLACK)), self.plan]):
            text = file_text(self._problem, bound, plan.source_lines(), [plan.helper_source()])
            with suppress(Undecided):
                finding = decide_lower_bound(with_saved_adversary(self._problem, text), bound)
                if finding.is_proved:
                    return replace(finding, value=value, details=finding.details | {"adversary": text})
        return None

    def prove_largest(self, low: Fraction, high: Fraction) -> Finding | None:
        """Return the proof of the largest simple fraction above `low`, and up to `high`, that the plan forces."""

        def is_survived(value: Fraction) -> bool:
            return self._surviving(self.plan, value, _FINE_SLACK) is not None

        values = _simple_fractions(low, high)
        if not values or is_survived(values[0]):
            return None
        seem_forced = values[: bisect_left(values, True, 1, key=is_survived)]
        for value in reversed(seem_forced[-3:]):
            if (proof := self.prove(value, _FINE_SLACK)) is not None:
                return proof
        return None
