"""Defines `Question`, the base of every kind of question."""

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

# What a question covers: one setting, all sizes at a fixed m, all sizes and every m, or a closed form.
Scope = Setting | Family | EveryMFamily | Statement


@dataclass(frozen=True)
class ClaimContext:
    """The parts of a claim that are read before its question, and that the question may need."""

    folder: Path  # of the claims file, to which its paths are relative
    params: dict[str, Any]
    objective: FunctionSource | None
    additive: bool
    spend: Callable[[int], object]  # counts work against the file's limit, and raises once that is passed


@dataclass(frozen=True)
class Question:
    """What is asked about a mechanism or an adversary, as plain data. Each subclass in kinds/ is one kind of question.

    A subclass also has the method of `Answerable` (worker_context.py) and, if it `runs_in_parallel`, that of
    `AnswerableInParallel` (parallel_runner.py). It imports its provers inside that method, so only workers load them.
    """

    property: str  # the name in results, such as "truthful" or "max-ratio"
    formula: Expression | None = None  # a claimed ratio or bound
    other: FunctionSource | None = None  # a second mechanism
    profile: Profile | None = None  # a profile to run
    objective: FunctionSource | None = None  # ignored unless the kind is `scored`
    additive: bool = False

    claim_keys: ClassVar[tuple[str, ...]] = ("direct",)  # the further keys that a claim of this kind may have
    function_role: ClassVar[str] = "mechanism"  # what the main function is, and its key in a claim
    built_ins: ClassVar[str] = BUILT_IN_MECHANISMS  # the module in which a built-in name is looked up
    scored: ClassVar[bool] = False  # whether it uses the objective
    numeric_sizes_only: ClassVar[bool] = False  # whether it refuses symbolic sizes
    covers_input_types: ClassVar[bool] = True  # whether it is asked for each input type that the function tells apart
    suggests_sorting: ClassVar[bool] = False  # whether an `unknown` may advise `reports="sorted"`

    @classmethod
    def from_claim(cls, name: str, entry: TomlTable, context: ClaimContext) -> Self:
        """Return the question that a claim's table asks, where `name` is its property."""
        return cls(name, objective=context.objective)

    @builtins.property
    def allows_symbolic_sizes(self) -> bool:
        return not self.numeric_sizes_only

    @builtins.property
    def runs_in_parallel(self) -> bool:
        """Whether this one question is shared among all the workers, as a search is."""
        return False

    @builtins.property
    def title(self) -> str:
        """The question as a report words it, such as "max-ratio ≤ 2"."""
        return self.property

    @builtins.property
    def conditions(self) -> list[str]:
        """The words for whatever narrows or changes the question, beyond its setting and its game."""
        return ["additive"] if self.additive else []

    @builtins.property
    def profiles(self) -> list[Profile]:
        """The profiles that the user gave, which must fit the setting."""
        return [self.profile] if self.profile else []

    def prover_modules(self, scope: Scope) -> list[str]:
        """Return the modules that answering the question imports, by their names under `cflp_verify`."""
        return []

    def preload(self, scope: Scope) -> None:
        """Import the provers once, so that the workers that are forked afterwards need not."""
        for module in self.prover_modules(scope):
            import_module(f"cflp_verify.{module}")

    def default_source(self, params: Mapping[str, Any]) -> FunctionSource | None:
        """Return what takes the place of the main function, if the question needs none from the user."""
        return None

    def display_name(self, source: FunctionSource) -> str:
        """Return the name under which reports list the result."""
        return source.name

    def replayed(self, source: FunctionSource, verdict: Verdict) -> list[FunctionSource]:
        """Return the mechanisms that show the result's witness when they are run on it."""
        return [source, self.other] if self.other else [source]

    def completed(self, finding: Finding, printed_rules: Sequence[str]) -> Finding:
        """Return the final finding, once the question has been answered for every input type."""
        return finding

    def ends_the_check(self, finding: Finding) -> bool:
        """Return whether every further question about the same setting would only repeat this finding."""
        return finding.verdict is Verdict.ERROR and finding.witness is None
