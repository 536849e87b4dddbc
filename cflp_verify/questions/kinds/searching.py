"""Shares the search for a lower bound among the workers, in rounds, and keeps the best bound that is proved."""

import math
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple, cast

from ...lower_bounds.bound import MOST_ROWS_IN_STEPS, WEIGHTS_ONLY
from ...model.finding import Finding, Verdict
from ...model.setting import Setting
from ..parallel_runner import ParallelRunner
from ..requests import Request
from .bound_tasks import AdversaryAttempt, BoundQuestion, CheckBoundInput, LotteryAttempt, WriteOut

_SECONDS_FOR_INPUT = 60
_SECONDS_TO_CHECK_AGAIN = 2
_FIRST_ATTEMPTS = 24  # at the goal, and at each whole number
_WITH_NO_GOAL = 50  # how far above its aim a found adversary is tried
# For lotteries, the numbers of profiles in one attempt:
_FIRST_SIZE, _MOST_ON_A_GRID, _LARGEST_SIZE = 150, 2500, 10**5
_MOST_GRID_STEPS = 40
_GOOD_PROGRESS = Fraction(1, 200)  # a round that gains more than this is repeated at the same size


def task(request: Request, kind: type[BoundQuestion], **fields: Any) -> Request:
    """Return a request for another kind of question about the same bound, game and setting."""
    question = cast(BoundQuestion, request.question)
    shared: dict[str, Any] = {"objective": question.objective, "additive": question.additive, "bound": question.bound}
    return replace(request, question=kind(question.property, **(shared | fields)))


def answer_one(runner: ParallelRunner, request: Request, seconds: float) -> Finding:
    """Return the finding for one request, which is `unknown` if none comes in time."""
    with closing(runner.answers([request], seconds)) as answers:
        return next((finding for _, finding in answers), Finding(Verdict.UNKNOWN, "time ran out"))


class _Round(NamedTuple):
    """Attempts that are handed to the workers together, and the time that each may take."""

    requests: list[Request]
    seconds: float


class Search:
    """The state of a search for a lower bound in one setting."""

    def __init__(self, request: Request, runner: ParallelRunner) -> None:
        self._request = request
        self._runner = runner
        self._bound = cast(BoundQuestion, request.question).bound
        self._trivial = answer_one(runner, task(request, CheckBoundInput), _SECONDS_FOR_INPUT)
        self._latest = self._trivial
        self.best = self._trivial  # a proof whose value is its bound, or else the fault that has ended the search
        self.goal: Fraction | None = None  # with none, the search lasts as long as the time does
        self.tried = 0
        # Why attempts stopped, in the order in which the causes arose. The last attempt always runs out of time, and
        # must not hide the others.
        self.obstacles: list[str] = []

    @property
    def value(self) -> Fraction:
        """The best bound that has been proved."""
        return cast(Fraction, self.best.value)

    @property
    def has_improved(self) -> bool:
        return self.best is not self._trivial

    @property
    def reached_goal(self) -> bool:
        return self.best.is_proved and self.goal is not None and self.value >= self.goal

    def improvements(self) -> Generator[None, None, None]:
        """Run the search, and yield whenever `best` has changed, which may be to an error."""
        rounds = self._lottery_rounds() if self._bound.randomized else self._adversary_rounds()
        while self.best.is_proved and not self.reached_goal and self._runner.remaining > 0.5:
            next_round = next(rounds, None)
            if not next_round:
                return
            yield from self._run(next_round)

    def _run(self, attempts: _Round) -> Generator[None, None, None]:
        """Run one round. Attempts at an adversary aim at a fixed value, so any improvement ends their round."""
        runner, randomized = self._runner, self._bound.randomized
        runner.activity, start = f"searching, {self.value} proved", runner.elapsed
        with closing(runner.answers(attempts.requests, attempts.seconds)) as answers:
            for _, finding in answers:
                if self._record(finding):
                    yield
                    if self.reached_goal or not self.best.is_proved or not randomized:
                        return
                elif not (randomized or self.has_improved) and start < runner.seconds / 2 < runner.elapsed:
                    return  # a goal that is out of reach must leave half of the time for a lesser bound

    def _record(self, finding: Finding) -> bool:
        """Take note of an attempt's result, and return whether it has replaced `best`."""
        self.tried += 1
        self._latest = finding
        ran_to_its_end = "moves" in finding.details or "support" in finding.details
        if finding.verdict is Verdict.UNKNOWN and not ran_to_its_end and finding.reason not in self.obstacles:
            self.obstacles.append(finding.reason)
        if finding.verdict is Verdict.ERROR or (finding.is_proved and cast(Fraction, finding.value) > self.value):
            self.best = finding
            return True
        return False

    def _aims(self, turn: int) -> list[Fraction]:
        """Return the values that a round aims at.

        The first round has one aim. Later ones aim at the next whole number, the goal, and a value nearer the best.
        """
        next_whole = Fraction(math.floor(self.value) + 1)
        if turn == 0:
            return [next_whole if self.goal is None else self.goal]
        top = min(next_whole, self.goal or next_whole)
        share = Fraction(1, (2, 4, 16)[turn // 2 % 3])
        nearer = (self.value + (top - self.value) * share).limit_denominator(200)
        aims = [top, self.goal, nearer] if self.goal else [top, nearer]
        return list(dict.fromkeys(aims))

    def _attempts_per_round(self, aim: Fraction, is_new: bool) -> int:
        if aim.denominator != 1 and aim != self.goal:
            return self._runner.size
        return _FIRST_ATTEMPTS if is_new else 3 * self._runner.size

    def _adversary_rounds(self) -> Iterator[_Round]:
        started = Counter[Fraction]()  # the number of attempts at each aim
        for turn in count():
            before, requests, added = self.value, [], Counter[Fraction]()
            for aim in self._aims(turn):
                if aim <= before:
                    continue
                added[aim] = self._attempts_per_round(aim, is_new=not started[aim])
                bound, most = replace(self._bound, value=aim), self.goal or aim + _WITH_NO_GOAL
                for number in range(started[aim], started[aim] + added[aim]):
                    requests.append(
                        task(self._request, AdversaryAttempt, bound=bound, number=number, best=before, most=most)
                    )
            yield _Round(requests, self._runner.seconds / 3)
            # An improvement cuts its round short, and then the same attempts are due again.
            if self.value <= before:
                started += added
            if self._latest.details.get("exhausted"):
                return

    def _lottery_rounds(self) -> Iterator[_Round]:
        """Yield rounds on grids while those are small, and then on ever more profiles near the best proof's."""
        setting = cast(Setting, self._request.scope)
        has_room_far_away = setting.m > 1 and not (setting.domain or setting.sites)
        far_choices = (True, False) if has_room_far_away else (False,)
        bound = replace(self._bound, value=self.goal or Fraction(10**6))
        next_steps, size, grids_per_round = 1, _FIRST_SIZE, 2 * self._runner.size
        while size < _LARGEST_SIZE:
            before, support = self.value, tuple(self.best.details.get("support", ()))
            grids = _grids_within(setting.n, next_steps, min(size, _MOST_ON_A_GRID))[:grids_per_round]
            next_steps += len(grids)
            few_grids = len(grids) < grids_per_round
            choices: list[dict[str, Any]] = [{"steps": steps, "far": far} for steps in grids for far in far_choices]
            if support and few_grids:
                choices += [{"support": support, "finer": finer, "size": size} for finer in (False, True)]
            requests = [task(self._request, LotteryAttempt, bound=bound, best=before, **each) for each in choices]
            yield _Round(requests, self._runner.remaining)
            if few_grids and self.value <= before + _GOOD_PROGRESS:
                size = size * 3 // 2

    def write_out(self, seconds: float) -> None:
        """Give the best proof its steps, in time of their own. The verdict and the value stay as they are."""
        best, runner = self.best, self._runner
        if not best.is_proved or "adversary" not in best.details:
            return
        if self._bound.randomized and len(best.details["proof"]) > MOST_ROWS_IN_STEPS:
            self.best = replace(best, notes=(*best.notes, WEIGHTS_ONLY))
            return
        bound, text = replace(self._bound, value=self.value), best.details["adversary"]
        allowed = 2 * seconds + _SECONDS_TO_CHECK_AGAIN
        runner.activity, runner.seconds = "writing the proof", runner.elapsed + allowed
        found = answer_one(runner, task(self._request, WriteOut, bound=bound, adversary=text, seconds=seconds), allowed)
        if found.is_proved and "proof" in found.details:
            written = {key: found.details[key] for key in ("supposition", "proof") if key in found.details}
            self.best = replace(best, notes=found.notes, details=best.details | written, narrative=found.narrative)

    def finding(self) -> Finding:
        """Return the best proof so far, with the words and details that name its class."""
        best, trivial = self.best, self._trivial
        if not best.is_proved:
            return best
        details = trivial.details | best.details | {"lower_bound": True, "searched": self.tried}
        details.pop("support", None)
        return replace(best, notes=tuple(dict.fromkeys((*trivial.notes, *best.notes))), details=details)


def _grids_within(n: int, least_steps: int, most_profiles: int) -> list[int]:
    """Return the numbers of steps, from the least on, whose grids have at most so many profiles of n agents."""
    return [steps for steps in range(least_steps, _MOST_GRID_STEPS + 1) if math.comb(n + steps, n) <= most_profiles]
