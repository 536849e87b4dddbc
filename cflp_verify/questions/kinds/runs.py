"""The outcome on one profile."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.finding import Finding, Verdict
from ..question import Question, Scope
from ..sources import FunctionSource

if TYPE_CHECKING:
    from ..worker_context import WorkerContext


@dataclass(frozen=True)
class Run(Question):
    """Unless the objective was `asked` for, one whose ratio has no meaning is no error."""

    asked: bool = False

    scored, one_size_only, every_reading = True, True, False

    def replayed(self, source: FunctionSource, verdict: Verdict) -> list[FunctionSource]:
        return []

    def provers(self, scope: Scope) -> list[str]:
        return ["provers.one_run"]

    def answer(self, bench: "WorkerContext") -> Finding:
        from ...provers.one_run import run_once

        assert self.profile is not None
        return run_once(bench.problem, self.profile, self.asked)
