"""What every kind of question provides. It is plain data, and imports its provers only inside a worker."""

import builtins
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar, Self

from ..closed_forms.statements import Statement
from ..model.finding import Finding, Verdict
from ..model.numbers import Profile
from ..model.setting import Setting
from ..model.toml_table import TomlTable
from ..sizes.every_m import EveryMFamily
from ..sizes.expression import Expression
from ..sizes.family import Family
from .sources import BUILT_IN_MECHANISMS, FunctionSource

Scope = Setting | Family | EveryMFamily | Statement


@dataclass(frozen=True)
class ClaimContext:
    """What a claim's reader has found before it turns to the question."""

    folder: Path
    params: dict[str, Any]
    objective: FunctionSource | None
    additive: bool
    spend: Callable[[int], object]


@dataclass(frozen=True)
class Question:
    """`other` is a second mechanism, and `profile` one to run. A kind that has no use for `objective` ignores it."""

    property: str
    formula: Expression | None = None
    other: FunctionSource | None = None
    profile: Profile | None = None
    objective: FunctionSource | None = None
    additive: bool = False

    claim_keys: ClassVar[tuple[str, ...]] = ("direct",)
    function_role: ClassVar[str] = "mechanism"
    built_ins: ClassVar[str] = BUILT_IN_MECHANISMS
    scored: ClassVar[bool] = False  # it uses the objective
    numeric_sizes_only: ClassVar[bool] = False
    covers_input_types: ClassVar[bool] = True  # it covers each type of number that the function tells apart
    suggests_sorting: ClassVar[bool] = False  # `reports="sorted"` may help it

    @classmethod
    def from_claim(cls, name: str, entry: TomlTable, context: ClaimContext) -> Self:
        return cls(name, objective=context.objective)

    def completed(self, finding: Finding, printed_rules: Sequence[str]) -> Finding:
        """Return the final finding, once the question has been answered for every input type."""
        return finding

    @builtins.property
    def subject_key(self) -> str:
        """The same as `function_role`."""
        return self.function_role

    def subject_name(self, source: FunctionSource) -> str:
        """The same as `display_name`."""
        return self.display_name(source)

    @builtins.property
    def allows_symbolic_sizes(self) -> bool:
        """As sizes."""
        return not self.numeric_sizes_only

    @builtins.property
    def runs_in_parallel(self) -> bool:
        return False

    def prover_modules(self, scope: Scope) -> list[str]:
        """The modules that `answer` imports. They are loaded once, before the workers are forked."""
        return []

    def preload(self, scope: Scope) -> None:
        for module in self.prover_modules(scope):
            import_module(f"cflp_verify.{module}")

    @builtins.property
    def title(self) -> str:
        return self.property

    @builtins.property
    def conditions(self) -> list[str]:
        """What narrows or changes the question, and is said neither by its setting nor by its game."""
        return ["additive"] * self.additive

    @builtins.property
    def profiles(self) -> list[Profile]:
        return [self.profile] if self.profile else []

    def default_source(self, params: Mapping[str, Any]) -> FunctionSource | None:
        """What stands in for the mechanism where a claim names none."""
        return None

    def display_name(self, source: FunctionSource) -> str:
        return source.name

    def replayed(self, source: FunctionSource, verdict: Verdict) -> list[FunctionSource]:
        """The mechanisms that show its witness when they are run."""
        return [source, self.other] if self.other else [source]

    def ends_the_check(self, finding: Finding) -> bool:
        """After this, every further result about the same setting would say the same."""
        return finding.verdict is Verdict.ERROR and finding.witness is None
