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

    scored, numeric_sizes_only, covers_input_types = True, True, False

    def replayed(self, source: FunctionSource, verdict: Verdict) -> list[FunctionSource]:
        return []

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["provers.one_run"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...provers.one_run import run_once

        assert self.profile is not None
        return run_once(context.problem, self.profile, self.asked)
