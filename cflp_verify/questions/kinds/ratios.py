"""Defines the question of `ratio`, and names the questions that have an objective."""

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
    """Return a property's name, and its form for each built-in objective, such as max-ratio."""
    return [name, *(f"{objective}-{name}" for objective in built_ins(BUILT_IN_OBJECTIVES))]


def objective_in(name: str, suffix: str, stated: FunctionSource | None) -> FunctionSource | None:
    """Return a claim's objective: the one `stated` under its own key, or the one in a name such as max-ratio."""
    own = name.removesuffix(suffix).rstrip("-")
    if own and stated and stated.name != own:
        raise InputError(f"the property {name!r} has its own objective; with {stated.name}, write {suffix!r}")
    return stated or read_objective(own or None)


def scored_by(objective: FunctionSource | None, additive: bool, suffix: str) -> tuple[str, FunctionSource]:
    """Return the name of a question with this objective, such as max-ratio, and the objective; by default the sum."""
    objective = objective or read_objective("social")
    assert objective is not None
    prefix = objective.name.rpartition(":")[2]
    return (f"{prefix}-additive-{suffix}" if additive else f"{prefix}-{suffix}"), objective


@dataclass(frozen=True)
class ApproximationRatio(Question):
    """The question of a mechanism's approximation ratio or additive error, or of a formula for it."""

    exact: bool = True  # whether the `formula` is claimed to be the ratio, and not just an upper bound

    claim_keys = ("direct", "equals", "at_most")
    scored = True
    suggests_sorting = True

    @classmethod
    def of(cls, objective: FunctionSource | None, additive: bool, equals: Any, at_most: Any) -> Self:
        """Return the question for a claimed value, a claimed upper bound, or neither."""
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
        if not self.formula:
            return self.property
        return f"{self.property} {'=' if self.exact else '≤'} {self.formula}"

    def prover_modules(self, scope: Scope) -> list[str]:
        if isinstance(scope, EveryMFamily):
            return ["provers.every_m.verdicts"]
        return ["provers.all_sizes.ratios" if isinstance(scope, Family) else "provers.ratios.verdicts"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...provers.ratios.verdicts import RatioClaim, decide_ratio

        claim = RatioClaim(self.formula, self.exact)
        if isinstance(context.scope, EveryMFamily):
            from ...provers.every_m.verdicts import ratio_for_every_m

            return ratio_for_every_m(claim, context.every_m_problem)
        if isinstance(context.scope, Family):
            from ...provers.all_sizes.ratios import decide_ratio_everywhere

            return decide_ratio_everywhere(claim, context.fixed_m_problem)
        return decide_ratio(claim, context.problem, sizes_of(context.problem.setting))
