"""Whether a mechanism has a built-in property, or meets an axiom of the user's own."""

import builtins
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, Self, cast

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
    from ...provers.properties.base import Property
    from ..worker_context import WorkerContext


class PropertyEntry(NamedTuple):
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
    """Each by its name, with the source of an axiom."""
    found: dict[str, FunctionSource | None] = {}
    for each in (part for entry in written for part in (entry.split(",") if isinstance(entry, str) else [entry])):
        if not names_a_function(each):
            found |= dict.fromkeys(properties_meant(each, PROPERTIES))
        elif (source := source_of(each)).key not in [axiom.key for axiom in found.values() if axiom]:
            name = f"{source.name}#{len(found) + 1}" if source.name in (*found, *PROPERTIES) else source.name
            found[name] = replace(source, name=name)
    return found


@dataclass(frozen=True)
class HasProperty(Question):
    """With `profile`, a counterexample is replayed as it was given. A name that is not built in is an axiom's."""

    reported: Profile | None = None
    values: dict[str, Profile] = field(default_factory=dict)  # the counterexample's parameters and sites

    claim_keys = ("direct", "witness")
    suggests_sorting = True

    @classmethod
    def from_claim(cls, name: str, entry: TomlTable, context: ClaimContext) -> Self:
        if "witness" not in entry:
            return cls(name, objective=context.objective)
        witness = TomlTable(entry.required("witness"), ("profile", "reported", "params", "sites"), "witness key")
        reported = read_profile(witness.required("reported")) if "reported" in witness else None
        if not (profile := read_profile(witness.required("profile"))) or reported == ():
            raise InputError("the witness has an empty profile")
        context.spend((len(profile) + len(reported or ())) // 100)
        written: dict[str, Any] = witness.table("params") | (
            {"": witness.required("sites")} if "sites" in witness else {}
        )
        values = {
            key.strip(): read_profile(each if isinstance(each, list | str) else [each]) for key, each in written.items()
        }
        return cls(name, profile=profile, objective=context.objective, reported=reported, values=values)

    @builtins.property
    def profiles(self) -> list[Profile]:
        return list(filter(None, (self.profile, self.reported)))

    def prover_modules(self, scope: Scope) -> list[str]:
        own = f"provers.properties.{PROPERTIES[self.property].module if self.property in PROPERTIES else 'axioms'}"
        if isinstance(scope, EveryMFamily):
            return [own, "provers.chains.verdicts"]
        return [own, "provers.all_sizes.properties"] if isinstance(scope, Family) else [own]

    def ends_the_check(self, finding: Finding) -> bool:
        if self.property == "feasible":
            return finding.verdict in (Verdict.REFUTED, Verdict.ERROR)
        return self.property in PROPERTIES and super().ends_the_check(finding)

    def answer(self, context: "WorkerContext") -> Finding:
        from ...provers.all_sizes.properties import decide_everywhere
        from ...provers.properties.verdicts import decide, judge_example

        if isinstance(context.scope, EveryMFamily):
            from ...provers.chains.verdicts import decide_for_every_m

            return decide_for_every_m(
                self._property(context, None),
                context.every_m_problem,
                lambda one, _: decide(self._property(context, one), one),
            )
        if isinstance(context.scope, Family):
            return decide_everywhere(
                self._property(context, None),
                context.fixed_m_problem,
                lambda one, _: decide(self._property(context, one), one),
            )
        prop = self._property(context, problem := context.problem)
        if not self.profile:
            return decide(prop, problem)
        return judge_example(
            prop, problem, self.profile, self.reported, problem.parameters.row(self.values, prop.further)
        )

    def _property(self, context: "WorkerContext", problem: Any) -> "Property":
        module = import_module(f"cflp_verify.{self.prover_modules(context.scope)[0]}")
        if self.property in PROPERTIES:
            return cast("Property", getattr(module, PROPERTIES[self.property].name))
        return cast("Property", module.Axiom(context.functions.axiom(self.property), problem))
