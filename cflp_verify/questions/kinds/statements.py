"""Defines the question that `formula` and `instance` claims ask."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...closed_forms.statements import Statement
from ...model.finding import Finding
from ..question import Question, Scope

if TYPE_CHECKING:
    from ..worker_context import WorkerContext


@dataclass(frozen=True)
class ClosedForm(Question):
    """The question whether a closed form holds. The statement itself is the request's scope."""

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["closed_forms.verdicts"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...closed_forms.verdicts import decide_statement

        assert isinstance(context.scope, Statement)
        return decide_statement(context.scope, context.functions.first if context.request.source else None)
