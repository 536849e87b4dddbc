"""Whether the encoding agrees with the function itself."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.finding import Finding
from ..question import Question, Scope

if TYPE_CHECKING:
    from ..worker_context import WorkerContext


@dataclass(frozen=True)
class Crosscheck(Question):
    numeric_sizes_only = scored = True

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["provers.crosschecking"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...provers.crosschecking import crosscheck

        return crosscheck(context.problem)
