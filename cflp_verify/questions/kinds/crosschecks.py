"""Defines the question of `crosscheck`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.finding import Finding
from ..question import Question, Scope

if TYPE_CHECKING:
    from ..worker_context import WorkerContext


@dataclass(frozen=True)
class Crosscheck(Question):
    """The question whether the encoding agrees with runs of the function itself."""

    scored = True
    numeric_sizes_only = True

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["provers.crosschecking"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...provers.crosschecking import crosscheck

        return crosscheck(context.problem)
