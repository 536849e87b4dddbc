"""Defines the question of `equivalent`."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Self

from ...model.errors import InputError
from ...model.finding import Finding
from ...model.toml_table import TomlTable
from ...sizes.every_m import EveryMFamily
from ...sizes.family import Family
from ..question import ClaimContext, Question, Scope
from ..sources import FunctionSource, source_of

if TYPE_CHECKING:
    from ...provers.problem import FixedSizeProblem
    from ..worker_context import WorkerContext


@dataclass(frozen=True)
class Equivalence(Question):
    """The question whether a mechanism and the `other` one always give the same outcome."""

    claim_keys = ("direct", "other")

    @classmethod
    def from_claim(cls, name: str, entry: TomlTable, context: ClaimContext) -> Self:
        other, *more = entry.several("other")
        if more:
            raise InputError("other names one mechanism")
        return cls(name, other=source_of(other, context.params, context.folder), objective=context.objective)

    def display_name(self, source: FunctionSource) -> str:
        return f"{source.name} and {self.other.name}" if self.other else source.name

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["provers.properties.equivalence"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...provers.all_sizes.problem import FixedMProblem
        from ...provers.all_sizes.properties import decide_everywhere, require_feasible_everywhere
        from ...provers.properties.equivalence import Equivalent
        from ...provers.properties.verdicts import decide, proved_encoding, require_feasible

        other = context.functions.other

        def at_one_size(problem: "FixedSizeProblem", _sizes: object = None) -> Finding:
            problem.require_instances()
            second = problem.relative(mechanism=other)
            require_feasible(second)
            return decide(Equivalent(other, partial(proved_encoding, second)), problem)

        if isinstance(context.scope, EveryMFamily):
            return context.every_m_problem.fall_back(at_one_size, "equivalence needs a numeric m")
        if not isinstance(context.scope, Family):
            return at_one_size(context.problem)
        everywhere = FixedMProblem(other, context.scope, context.fixed_m_problem.game)
        require_feasible_everywhere(everywhere)
        return decide_everywhere(Equivalent(other, everywhere.encoding), context.fixed_m_problem, at_one_size)
