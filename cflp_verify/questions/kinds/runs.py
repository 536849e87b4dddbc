"""Defines the question of `run`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.finding import Finding, Verdict
from ..question import Question, Scope
from ..sources import FunctionSource

if TYPE_CHECKING:
    from ..worker_context import WorkerContext


@dataclass(frozen=True)
class OutcomeOnProfile(Question):
    """The question of a mechanism's outcome on one profile."""

    objective_was_named: bool = False  # if not, an objective whose ratio has no meaning is no error

    scored = True
    numeric_sizes_only = True
    covers_input_types = False

    def replayed(self, source: FunctionSource, verdict: Verdict) -> list[FunctionSource]:
        return []

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["provers.one_run"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...provers.one_run import run_once

        assert self.profile is not None
        return run_once(context.problem, self.profile, self.objective_was_named)
