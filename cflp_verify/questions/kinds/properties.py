"""Defines the question of `check`, and lists the built-in properties."""

import builtins
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple, Self, cast

from ...model.errors import InputError
from ...model.finding import Finding, Verdict
from ...model.numbers import Profile, read_profile
from ...model.toml_table import TomlTable
from ...sizes.every_m import EveryMFamily
from ...sizes.family import Family
from ..game_spec import names_a_function
from ..question import ClaimContext, Question, Scope
from ..sources import FunctionSource, source_of
from .spellings import properties_meant

if TYPE_CHECKING:
    from ...provers.problem import FixedSizeProblem
    from ...provers.properties.base import Property
    from ..worker_context import WorkerContext


class PropertyEntry(NamedTuple):
    """The place where a built-in property is defined, and its meaning in one sentence."""

    module: str  # in provers/properties
    name: str  # of the Property in it
    meaning: str


PROPERTIES = {
    "feasible": PropertyEntry(
        "feasibility", "FEASIBLE", "On every profile the function returns, and no capacity is exceeded."
    ),
    "truthful": PropertyEntry("truthfulness", "TRUTHFUL", "No agent lowers its cost by any other report."),
    "weak-gsp": PropertyEntry("coalitions", "WEAK_GSP", "No coalition makes all of its members strictly better off."),
    "strong-gsp": PropertyEntry(
        "coalitions", "STRONG_GSP", "No coalition makes one member strictly better off and none worse off."
    ),
    "anonymous": PropertyEntry(
        "anonymity", "ANONYMOUS", "Permuting the reports keeps the locations and permutes the agents' costs."
    ),
    "pareto": PropertyEntry("pareto", "PARETO", "No feasible outcome is better for one agent and worse for none."),
    "ascending": PropertyEntry("layout", "ASCENDING", "The locations ascend with the facilities' indices."),
    "serves-nearest": PropertyEntry(
        "layout", "SERVES_NEAREST", "Every agent is served by a facility nearest its report."
    ),
}
DEFAULT_PROPERTIES = ("feasible", "truthful", "anonymous")


def read_properties(written: Iterable[object]) -> dict[str, FunctionSource | None]:
    """Return the properties that were asked for, by name: None for a built-in one, or an axiom's source."""
    found: dict[str, FunctionSource | None] = {}
    for entry in written:
        parts = entry.split(",") if isinstance(entry, str) else [entry]
        for part in parts:
            if names_a_function(part):
                _add_axiom(found, source_of(part))
            else:
                found |= dict.fromkeys(properties_meant(part, PROPERTIES))
    return found


def _add_axiom(found: dict[str, FunctionSource | None], source: FunctionSource) -> None:
    """Add an axiom unless it is there already, under a name that no other axiom or built-in property has."""
    if source.key in [axiom.key for axiom in found.values() if axiom]:
        return
    name = f"{source.name}#{len(found) + 1}" if source.name in (*found, *PROPERTIES) else source.name
    found[name] = replace(source, name=name)


@dataclass(frozen=True)
class HasProperty(Question):
    """The question whether a mechanism has a built-in property, or meets an axiom of the user's own.

    A `property` that is not in `PROPERTIES` is the name of an axiom. With a `profile`, the user's counterexample is
    replayed, and none is searched for.
    """

    reported: Profile | None = None  # the counterexample's lie
    values: dict[str, Profile] = field(default_factory=dict)  # the counterexample's parameters and sites

    claim_keys = ("direct", "witness")
    suggests_sorting = True

    @classmethod
    def from_claim(cls, name: str, entry: TomlTable, context: ClaimContext) -> Self:
        if "witness" not in entry:
            return cls(name, objective=context.objective)
        witness = TomlTable(entry.required("witness"), ("profile", "reported", "params", "sites"), "witness key")
        reported = read_profile(witness.required("reported")) if "reported" in witness else None
        profile = read_profile(witness.required("profile"))
        if not profile or reported == ():
            raise InputError("the witness has an empty profile")
        context.spend((len(profile) + len(reported or ())) // 100)
        written = dict(witness.table("params"))
        if "sites" in witness:
            written[""] = witness.required("sites")  # the sites have the empty name, as in `Witness.values`
        values = {
            key.strip(): read_profile(each if isinstance(each, list | str) else [each]) for key, each in written.items()
        }
        return cls(name, profile=profile, objective=context.objective, reported=reported, values=values)

    @builtins.property
    def profiles(self) -> list[Profile]:
        return [each for each in (self.profile, self.reported) if each]

    @builtins.property
    def _module(self) -> str:
        """The module that defines the property."""
        name = PROPERTIES[self.property].module if self.property in PROPERTIES else "axioms"
        return f"provers.properties.{name}"

    def prover_modules(self, scope: Scope) -> list[str]:
        if isinstance(scope, EveryMFamily):
            return [self._module, "provers.every_m.verdicts"]
        if isinstance(scope, Family):
            return [self._module, "provers.all_sizes.properties"]
        return [self._module]

    def ends_the_check(self, finding: Finding) -> bool:
        if self.property == "feasible":
            return finding.verdict in (Verdict.REFUTED, Verdict.ERROR)
        return self.property in PROPERTIES and super().ends_the_check(finding)

    def answer(self, context: "WorkerContext") -> Finding:
        from ...provers.all_sizes.properties import decide_everywhere
        from ...provers.properties.verdicts import decide, judge_example

        def at_one_size(problem: "FixedSizeProblem", _sizes: object) -> Finding:
            return decide(self._property(context, problem), problem)

        if isinstance(context.scope, EveryMFamily):
            from ...provers.every_m.verdicts import decide_for_every_m

            return decide_for_every_m(self._property(context, None), context.every_m_problem, at_one_size)
        if isinstance(context.scope, Family):
            return decide_everywhere(self._property(context, None), context.fixed_m_problem, at_one_size)
        problem = context.problem
        prop = self._property(context, problem)
        if not self.profile:
            return decide(prop, problem)
        values = problem.parameters.row(self.values, prop.further)
        return judge_example(prop, problem, self.profile, self.reported, values)

    def _property(self, context: "WorkerContext", problem: "FixedSizeProblem | None") -> "Property":
        """Return the prover's object for the property. An axiom needs the problem, which is None for all sizes."""
        module = import_module(f"cflp_verify.{self._module}")
        if self.property in PROPERTIES:
            return cast("Property", getattr(module, PROPERTIES[self.property].name))
        return cast("Property", module.Axiom(context.functions.axiom(self.property), problem))
