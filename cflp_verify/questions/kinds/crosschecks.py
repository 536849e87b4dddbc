"""Whether the encoding agrees with the function itself."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...model.finding import Finding
from ..question import Question, Scope

if TYPE_CHECKING:
    from ..worker_context import WorkerContext


@dataclass(frozen=True)
class Crosscheck(Question):
    one_size_only = scored = True

    def provers(self, scope: Scope) -> list[str]:
        return ["provers.crosschecking"]

    def answer(self, bench: "WorkerContext") -> Finding:
        from ...provers.crosschecking import crosscheck

        return crosscheck(bench.problem)
