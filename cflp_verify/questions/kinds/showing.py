"""Defines the question of `show`."""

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
    """The question of which rule the provers are given, and whether it agrees with the function."""

    saved: bool = False  # whether the finding also has the text of a file, or the reason why there is none

    claim_keys = ()
    scored = True

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["provers.showing"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...provers.showing import always_fails, show

        roles = ["objective", "precondition"]
        if context.request.game_spec.preference:
            roles.append("preference")
        problem = context.every_m_problem if isinstance(context.scope, EveryMFamily) else context.problem
        finding = show(problem, roles, self.saved)
        if finding.is_proved and not always_fails(problem):  # no verdict covers a type of report that it rejects
            context.printed_rules.append(finding.details["rule"])
        return finding

    def completed(self, finding: Finding, printed_rules: Sequence[str]) -> Finding:
        """Join the rules into one text, if the function has different ones for different input types."""
        texts = list(dict.fromkeys(printed_rules))
        if not finding.is_proved or len(texts) < 2:
            return finding
        joined = "\n\n".join(
            f"# Rule {number} of {len(texts)}: {_SEVERAL}.\n{text}" for number, text in enumerate(texts, 1)
        )
        details = finding.details | {"rule": joined}
        if self.saved:
            details["unsaved"] = _SEVERAL
        return replace(finding, details=details)
