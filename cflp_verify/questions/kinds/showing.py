"""The rule that the provers are given, and whether it agrees with the function."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ...model.finding import Finding
from ...sizes.every_m import EveryMFamily
from ..question import Question, Scope

if TYPE_CHECKING:
    from ..worker_context import WorkerContext

_SEVERAL = "the function tests the type of its reports, and has several rules"


@dataclass(frozen=True)
class Show(Question):
    """With `saved`, its finding also has the text of a file, or the reason why there is none."""

    saved: bool = False

    claim_keys = ()
    scored = True

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["provers.showing"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...provers.showing import always_fails, show

        roles = ["objective", "precondition", *(["preference"] if context.request.game_spec.preference else [])]
        problem = context.every_m_problem if isinstance(context.scope, EveryMFamily) else context.problem
        finding = show(problem, roles, self.saved)
        if finding.is_proved and not always_fails(problem):  # no verdict covers a type of report that it rejects
            context.printed_rules.append(finding.details["rule"])
        return finding

    def completed(self, finding: Finding, printed_rules: Sequence[str]) -> Finding:
        """`answer` was called for each type of number that the function tells apart, and each may have its own rule."""
        texts = list(dict.fromkeys(printed_rules))
        if not finding.is_proved or len(texts) < 2:
            return finding
        joined = "\n\n".join(
            f"# Rule {number} of {len(texts)}: {_SEVERAL}.\n{text}" for number, text in enumerate(texts, 1)
        )
        return replace(
            finding, details=finding.details | {"rule": joined} | ({"unsaved": _SEVERAL} if self.saved else {})
        )
