"""Writes what a result says as a Lean proposition, in the definitions of `statements/`."""

from dataclasses import dataclass

from ..model.optimum import Total
from .errors import NoCertificate
from .expressions import Expr, subexpressions
from .rule import LeanRule
from .setting import LeanSetting

_PROPERTIES = {
    "truthful": ("Truthfulness", "Truthful"),
    "weak-gsp": ("Coalitions", "WeakGSP"),
    "strong-gsp": ("Coalitions", "StrongGSP"),
}
_LAYOUTS = {"ascending": "Ascends", "serves-nearest": "ServesNearest x"}
OBJECTIVES = {Total.SOCIAL: ("SocialCost", "socialCost"), Total.MAX: ("MaxCost", "maxCost")}


@dataclass(frozen=True)
class Proposition:
    """A Lean proposition in the setting's variables, with the statement modules and the definitions that it needs."""

    text: str
    modules: tuple[str, ...]
    definitions: tuple[str, ...] = ()


def has_property(rule: LeanRule, name: str, cost: str = "") -> Proposition:
    """Return the statement of a built-in property. `cost` is an agent's cost in one outcome, if no distance."""
    setting = rule.setting.applied("setting")
    cost = cost or rule.cost
    if rule.is_lottery:
        cost = f"(expected {cost})"
    if name == "feasible":
        allowed = f"{setting}.AllowsLottery" if rule.is_lottery else f"{setting}.Allows"
        return Proposition(f"Feasible {setting} {allowed} {rule.mechanism}", ("Feasibility",))
    if name == "anonymous":
        same, modules = f"{setting}.SameFacilities", ["Anonymity"]
        if rule.is_lottery:
            same, modules = f"(SameChances {same})", ["Anonymity", "SameChances"]
        return Proposition(f"Anonymous {setting} {same} {cost} {rule.mechanism}", tuple(modules))
    if name in _LAYOUTS:
        outcome = f"({rule.mechanism} x)"
        holds = f"∀ d ∈ {outcome}, 0 < d.1 → d.2" if rule.is_lottery else outcome
        return Proposition(f"∀ x, {setting}.Profile x → {holds}.{_LAYOUTS[name]}", ("Layout",))
    if name not in _PROPERTIES:
        raise NoCertificate(f"{name} has no statement in Lean")
    module, definition = _PROPERTIES[name]
    return Proposition(f"{definition} {setting} {cost} {rule.mechanism}", (module,))


def about_the_ratio(rule: LeanRule, total: Total, relations: list[str], bound: str) -> Proposition:
    """Return the conjunction of `RatioAtMost`, `RatioAttained` or `RatioAtLeast`, each of the definition `bound`."""
    setting, (module, function) = rule.setting, OBJECTIVES[total]
    objective, outcome = f"{function} {rule.cost}", f"({' '.join(map(str, ['mechanism', *setting.variables]))} x)"
    paid = f"expectation {outcome} ({objective} x)" if rule.is_lottery else f"{objective} x {outcome}"
    definitions = (
        f"/-- The mechanism's cost on a profile. -/\ndef paid{setting.binders} (x : List Rat) : Rat := {paid}",
        f"def bound{setting.binders} : Rat := {bound}",
    )
    arguments = f"{setting.applied('setting')} ({objective}) {setting.applied('paid')} {setting.applied('bound')}"
    text = " ∧\n  ".join(f"{relation} {arguments}" for relation in relations)
    return Proposition(text, (module, "Ratios"), definitions)


def on_parameters(setting: LeanSetting) -> list[Expr]:
    """Return the setting's conditions on parameters, which are those on named sites."""
    return [each for each in setting.conditions if set(subexpressions([each])) & set(setting.parameters)]


def for_some_parameters(setting: LeanSetting, proposition: str) -> str:
    """Return the proposition for some values of the parameters, since a ratio is the worst over all their values."""
    if not setting.parameters:
        return proposition
    conditions = "".join(f"{each.argument} ∧ " for each in on_parameters(setting))
    return f"∃ {' '.join(map(str, setting.parameters))} : Rat, {conditions}{proposition}"
