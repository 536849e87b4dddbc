"""Sharing the search for a lower bound among workers, and keeping the best that is proved."""

import math
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar, cast

from ...model.finding import Finding, Verdict
from ...model.setting import Setting
from ..parallel_runner import ParallelRunner
from ..requests import Request
from .bound_tasks import AboutABound, CheckBoundInput, SearchLine, Weighing

Task = TypeVar("Task", bound=AboutABound)
_MOST_ON_A_GRID, _FIRST_LINES = 2500, 24
_WITH_NO_GOAL = 50  # how far above the best bound a found adversary is tried


def task(request: Request, kind: type[Task], **fields: Any) -> Request:
    question = cast(AboutABound, request.question)
    shared = {"objective": question.objective, "additive": question.additive, "bound": question.bound}
    return replace(request, question=kind(question.property, **(shared | fields)))  # type: ignore[arg-type]


class Search:
    """`best` is proved, and has its bound as its value. With no `goal`, the search lasts as long as the time."""

    def __init__(self, request: Request, runner: ParallelRunner) -> None:
        self._request, self._runner, self._bound = request, runner, cast(AboutABound, request.question).bound
        self.groundwork = self.best = next(
            (each for _, each in runner.answers([task(request, CheckBoundInput)], 60)),
            Finding(Verdict.UNKNOWN, "time ran out"),
        )
        self.goal: Fraction | None = None
        self.tried, self._last = 0, self.best
        # In the order in which they arose. The last attempt always runs out of time, and must not hide the others.
        self.obstacles: list[str] = []

    @property
    def value(self) -> Fraction:
        return cast(Fraction, self.best.value)

    @property
    def reached(self) -> bool:
        return self.best.is_proved and self.goal is not None and self.value >= self.goal

    def improvements(self) -> Generator[None, None, None]:
        """Yields whenever `best` has changed, which may be to an error."""
        rounds = self._weighings() if self._bound.randomized else self._lines()
        while (
            self.best.is_proved and not self.reached and self._runner.remaining > 0.5 and (chosen := next(rounds, None))
        ):
            self._runner.activity, start = f"searching, {self.value} proved", self._runner.elapsed
            with closing(self._runner.answers(*chosen)) as answers:
                for _, finding in answers:
                    self.tried += 1
                    # A goal that is out of reach must leave time for a lesser bound.
                    late = self.best is self.groundwork and start < self._runner.seconds / 2 < self._runner.elapsed
                    if self._take(finding):
                        yield
                        if self.reached or not (self.best.is_proved and self._bound.randomized):
                            break
                    elif late and not self._bound.randomized:
                        break

    def _take(self, finding: Finding) -> bool:
        self._last = finding
        if finding.verdict is Verdict.UNKNOWN and not finding.details.keys() & {"moves", "support"}:
            self.obstacles += [] if finding.reason in self.obstacles else [finding.reason]
        better = finding.verdict is Verdict.ERROR or bool(
            finding.is_proved and cast(Fraction, finding.value) > self.value
        )
        self.best = finding if better else self.best
        return better

    def _aims(self, turn: int) -> list[Fraction]:
        """The goal first. Then also the next whole number, and values between that and the best."""
        best, rung = self.value, Fraction(math.floor(self.value) + 1)
        top = min(rung, self.goal or rung)
        between = best + (top - best) / (2, 4, 16)[turn // 2 % 3]
        if self.goal is not None and not turn:
            return [self.goal]
        return list(
            dict.fromkeys([top, *filter(None, [self.goal]), *([between.limit_denominator(200)] if turn else [])])
        )

    def _lines(self) -> Iterator[tuple[list[Request], float]]:
        started, runner = Counter[Fraction](), self._runner
        for turn in range(10**9):
            requests = []
            for aim in (each for each in self._aims(turn) if each > self.value):
                count = (
                    (_FIRST_LINES if not started[aim] else 3 * runner.size)
                    if aim.denominator == 1 or aim == self.goal
                    else runner.size
                )
                lines, started[aim] = range(started[aim], started[aim] + count), started[aim] + count
                most = self.goal or aim + _WITH_NO_GOAL
                fields = {"bound": replace(self._bound, value=aim), "best": self.value, "most": most}
                requests += [task(self._request, SearchLine, line=line, **fields) for line in lines]
            before = self.value
            yield requests, runner.seconds / 3
            if self.value > before:  # the round was cut short
                started.subtract(cast(SearchLine, each.question).bound.value for each in requests)
            if self._last.details.get("exhausted"):
                return

    def _weighings(self) -> Iterator[tuple[list[Request], float]]:
        """Grids while they are small, then ever more profiles around those that the best proof uses."""
        setting = cast(Setting, self._request.scope)
        n, runner, steps, size = setting.n, self._runner, 1, 150
        aways = (True, False) if setting.m > 1 and not (setting.domain or setting.sites) else (False,)
        bound = replace(self._bound, value=self.goal or Fraction(10**6))
        while size < 10**5:
            fields = {"bound": bound, "best": self.value}
            grids = [each for each in range(steps, 41) if math.comb(n + each, n) <= min(size, _MOST_ON_A_GRID)][
                : 2 * runner.size
            ]
            support = tuple(self.best.details.get("support", ()))
            requests = [task(self._request, Weighing, steps=each, far=far, **fields) for each in grids for far in aways]
            requests += [
                task(self._request, Weighing, support=support, finer=finer, size=size, **fields)
                for finer in (False, True)
                if support and len(grids) < 2 * runner.size
            ]
            steps, before = max(grids, default=steps - 1) + 1, self.value
            yield requests, runner.remaining
            size = size if self.value > before + Fraction(1, 200) or len(grids) == 2 * runner.size else size * 3 // 2

    def finding(self) -> Finding:
        """The best proof, as a result about the class."""
        best, base = self.best, self.groundwork
        if not best.is_proved:
            return best
        details = {key: value for key, value in (base.details | best.details).items() if key != "support"}
        return replace(
            best,
            notes=tuple(dict.fromkeys((*base.notes, *best.notes))),
            details=details | {"lower_bound": True, "searched": self.tried},
        )
