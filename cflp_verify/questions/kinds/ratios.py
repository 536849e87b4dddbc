"""A mechanism's approximation ratio, or its additive error."""

import builtins
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from ...model.errors import InputError
from ...model.finding import Finding
from ...model.toml_table import TomlTable
from ...sizes.every_m import EveryMFamily
from ...sizes.expression import parse
from ...sizes.family import Family, sizes_of
from ..game_spec import read_objective
from ..question import ClaimContext, Question, Scope
from ..sources import BUILT_IN_OBJECTIVES, FunctionSource, built_ins

if TYPE_CHECKING:
    from ..worker_context import WorkerContext


def with_objectives(name: str) -> list[str]:
    return [name, *(f"{objective}-{name}" for objective in built_ins(BUILT_IN_OBJECTIVES))]


def objective_in(name: str, suffix: str, stated: FunctionSource | None) -> FunctionSource | None:
    """A claim names a built-in objective in its property, as in max-ratio, or any objective under its own key."""
    own = name.removesuffix(suffix).rstrip("-")
    if own and stated and stated.name != own:
        raise InputError(f"the property {name!r} has its own objective; with {stated.name}, write {suffix!r}")
    return stated or read_objective(own or None)


def scored_by(objective: FunctionSource | None, additive: bool, suffix: str) -> tuple[str, FunctionSource]:
    """The name of the property, and the objective, which by default is the sum."""
    objective = objective or read_objective("social")
    assert objective is not None
    return f"{objective.name.rpartition(':')[2]}-{'additive-' * additive}{suffix}", objective


@dataclass(frozen=True)
class ApproximationRatio(Question):
    """`formula` is its value or, if not `exact`, an upper bound."""

    exact: bool = True

    claim_keys = ("direct", "equals", "at_most")
    scored = suggests_sorting = True

    @classmethod
    def of(cls, objective: FunctionSource | None, additive: bool, equals: Any, at_most: Any) -> Self:
        if equals is not None and at_most is not None:
            raise InputError("give either equals or at_most, not both")
        formula = at_most if equals is None else equals
        name, objective = scored_by(objective, additive, "error" if additive else "ratio")
        return cls(
            name,
            None if formula is None else parse(formula),
            objective=objective,
            additive=additive,
            exact=at_most is None,
        )

    @classmethod
    def from_claim(cls, name: str, entry: TomlTable, context: ClaimContext) -> Self:
        if ("equals" in entry) == ("at_most" in entry):
            raise InputError("a claim about a ratio needs either equals or at_most")
        formulas = (entry.formula(key) if key in entry else None for key in ("equals", "at_most"))
        return cls.of(objective_in(name, "ratio", context.objective), context.additive, *formulas)

    @builtins.property
    def title(self) -> str:
        return f"{self.property} {'=' if self.exact else '≤'} {self.formula}" if self.formula else self.property

    def prover_modules(self, scope: Scope) -> list[str]:
        if isinstance(scope, EveryMFamily):
            return ["provers.chains.verdicts"]
        return ["provers.all_sizes.ratios" if isinstance(scope, Family) else "provers.ratios.verdicts"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...provers.ratios.verdicts import RatioClaim, decide_ratio

        claim = RatioClaim(self.formula, self.exact)
        if isinstance(context.scope, EveryMFamily):
            from ...provers.chains.verdicts import ratio_for_every_m

            return ratio_for_every_m(claim, context.every_m_problem)
        if isinstance(context.scope, Family):
            from ...provers.all_sizes.ratios import decide_ratio_everywhere

            return decide_ratio_everywhere(claim, context.fixed_m_problem)
        return decide_ratio(claim, context.problem, sizes_of(context.problem.setting))
