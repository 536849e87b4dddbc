"""Checks that a chain's verdicts agree for every m, at one m, with no reduction for chains, and on the grid."""

from fractions import Fraction

import cflp_verify
from cflp_verify import Result, Verdict

from ..case import Case
from ..checkers.closed_forms import sizes_of
from ..checkers.mechanisms import MechanismChecker, expect_the_same
from ..generators.chains import K, M, random_chain
from ..generators.families import Sizes
from ..reference.model import Setting
from ..reference.optimum import COSTS
from ..trees import Tree, tree

_EVERY = {"m": "m", "k": "k", "where": "m >= 2, k >= 2"}
_SOCIAL = (K * (M // 2) + 1, K * ((M + 1) // 2) - 1, K * M - 1, K * (M - 1) + 1, K * (M - 1) - 1, K * M / 2)


def run(case: Case) -> None:
    chain = random_chain(case.random)
    target, m = case.write_function(chain.source()), case.random.choice([4, 5, 5])
    setting = _setting(m, 2)
    plain = f"{case.write('unrolled.py', chain.unrolled(setting, explicit=True).source())}:generated"
    checker = MechanismChecker(case, chain.unrolled(setting), setting)

    properties = ["truthful", case.random.choice(["anonymous", "ascending", "serves-nearest"])]
    asked = [(target, _EVERY), (target, setting.keywords()), (plain, setting.keywords())]
    for every, single, whole in zip(*(case.ask(cflp_verify.check, *each, properties) for each in asked), strict=True):
        checker.check_property(single)
        expect_the_same(case, single, whole, "an explicit assignment")
        case.expect(
            not every.is_proved or single.verdict is not Verdict.REFUTED, every, f"one size gives\n{single!r}\n"
        )
        if every.verdict in (Verdict.REFUTED, Verdict.ERROR):
            failing = _failing_setting(every)
            MechanismChecker(case, chain.unrolled(failing), failing).check_witness(every)

    cost = case.random.choice(COSTS)
    (single,), (whole,) = (case.ask(cflp_verify.ratio, *each, cost) for each in asked[1:])
    checker.check_ratio(single, cost)
    expect_the_same(case, single, whole, "an explicit assignment")
    if single.is_proved:
        _check_formula(case, target, cost, setting, single)


def _check_formula(case: Case, target: str, cost: str, setting: Setting, single: Result) -> None:
    """Claim, for every m, a formula that is right or nearly right in this setting, and check the verdict."""
    shapes: tuple[Tree, ...] = _SOCIAL if cost == "social" else (tree(2), tree(3), tree(4))
    formula = min(shapes, key=lambda shape: abs(shape.value(_sizes(setting)) - single.value))
    exact = case.random.random() < 0.6
    (every,) = case.ask(cflp_verify.ratio, target, _EVERY, cost, **{"equals" if exact else "at_most": str(formula)})
    if every.verdict is Verdict.UNKNOWN:
        return
    settings = [setting, _setting(6, 2), _setting(4, 3)] if every.is_proved else [_failing_setting(every)]
    for each in settings:
        (result,) = case.ask(cflp_verify.ratio, target, each.keywords(), cost)
        if not result.is_proved:
            continue
        bound = formula.value(_sizes(each))
        holds = result.value == bound if exact else result.value <= bound
        if holds != every.is_proved:
            case.disagree(every, f"in {each} the ratio is {result.value}")


def _sizes(setting: Setting) -> Sizes:
    return {"m": Fraction(setting.m), "k": Fraction(setting.capacities[0])}


def _setting(m: int, k: int) -> Setting:
    return Setting(m * k, (k,) * m, True)


def _failing_setting(result: Result) -> Setting:
    sizes = sizes_of(result)
    return _setting(int(sizes["m"]), int(sizes["k"]))
