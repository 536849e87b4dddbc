"""States that every mechanism of a class has at least some ratio."""

from ...lower_bounds.bound import Bound
from ...model.optimum import Total
from ..claims import OBJECTIVES, Proposition
from ..expressions import Expr
from ..setting import LeanSetting


def lower_bound_claim(setting: LeanSetting, bound: Bound, total: Total, value: Expr) -> Proposition:
    """Return the proposition that every mechanism in the class of `bound` has a ratio of at least `value`."""
    where, (module, function) = setting.applied("setting"), OBJECTIVES[total]
    cost = "chosen" if bound.free else "imposed"
    objective = f"{function} {cost}"
    if bound.randomized:
        result, allowed, cost = "Lottery", "AllowsLottery", f"(expected {cost})"
        paid = f"expectation (mechanism x) ({objective} x)"
    else:
        result, allowed, paid = "Outcome", "Allows", f"{objective} x (mechanism x)"
    lines = [
        f"∀ mechanism : List Rat → {result},",
        f"Feasible {where} {where}.{allowed} mechanism →",
        f"Truthful {where} {cost} mechanism →",
        *([f"SwapsCosts {where} {cost} mechanism →"] if bound.anonymous else []),
        f"RatioAtLeast {where} ({objective}) (fun x => {paid}) {setting.applied('bound')}",
    ]
    optional = {"Free": bound.free, "Lotteries": bound.randomized, "LowerBounds": bound.anonymous}
    modules = ("Feasibility", "Truthfulness", *(each for each in optional if optional[each]), module, "Ratios")
    return Proposition("\n    ".join(lines), modules, (f"def bound{setting.binders} : Rat := {value}",))
