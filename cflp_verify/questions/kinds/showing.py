"""The rule that the provers are given, and whether it agrees with the function."""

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

    def provers(self, scope: Scope) -> list[str]:
        return ["provers.showing"]

    def answer(self, bench: "WorkerContext") -> Finding:
        from ...provers.showing import always_fails, show

        roles = ["objective", "precondition", *(["preference"] if bench.request.rules.preference else [])]
        problem = bench.wide if isinstance(bench.scope, EveryMFamily) else bench.problem
        finding = show(problem, roles, self.saved)
        if finding.is_proved and not always_fails(problem):  # no verdict covers a type of report that it rejects
            bench.rules_shown.append(finding.details["rule"])
        return finding

    def completed(self, bench: "WorkerContext", finding: Finding) -> Finding:
        """`answer` was called for each type of number that the function tells apart, and each may have its own rule."""
        texts = list(dict.fromkeys(bench.rules_shown))
        if not finding.is_proved or len(texts) < 2:
            return finding
        joined = "\n\n".join(
            f"# Rule {number} of {len(texts)}: {_SEVERAL}.\n{text}" for number, text in enumerate(texts, 1)
        )
        return replace(
            finding, details=finding.details | {"rule": joined} | ({"unsaved": _SEVERAL} if self.saved else {})
        )
