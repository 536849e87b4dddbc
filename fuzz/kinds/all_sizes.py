"""Checks that a proof for all sizes holds at single sizes, and that a refutation holds at the sizes that it names."""

from fractions import Fraction
from functools import cache

import cflp_verify
from cflp_verify import Result, Verdict

from ..case import Case
from ..checkers.closed_forms import sizes_of, write_sizes
from ..checkers.mechanisms import MechanismChecker
from ..generators.families import Sizes, random_family, random_sized_mechanism
from ..reference.model import Setting
from ..reference.optimum import COSTS
from ..reference.properties import PROPERTIES
from ..trees import Tree, apply, name, tree

_LARGEST_N = 18


def run(case: Case) -> None:
    checker = _AllSizesChecker(case)
    others = [property_name for property_name in PROPERTIES if property_name not in ("feasible", "truthful", "pareto")]
    properties = ["feasible", "truthful", case.random.choice(others)]
    if checker.check_properties(properties):
        for cost in COSTS:
            checker.check_ratio(cost)


class _AllSizesChecker:
    """A generated mechanism and family of settings, with the sample of sizes at which their proofs are checked."""

    def __init__(self, case: Case) -> None:
        self._case, self._family = case, random_family(case.random)
        threshold = case.random.choice([2, 3, 4, 6, 9, 14])
        program = random_sized_mechanism(case.random, self._family, threshold)
        self._target = case.write_function(program.source())
        self._checker_at = cache(lambda setting: MechanismChecker(case, program, setting))
        self._exact_ratio = cache(self._ask_exact_ratio)
        members = self._family.members(_LARGEST_N)
        beyond = next((i for i, sizes in enumerate(members) if self._family.n.value(sizes) > threshold), 0)
        chosen = {0, 1, max(0, beyond - 1), beyond, case.random.randrange(len(members))}
        self._samples = [members[index] for index in sorted(chosen)]

    def check_properties(self, properties: list[str]) -> bool:
        """Check the verdicts on the properties, and return whether the mechanism is proved feasible."""
        results = self._case.ask(cflp_verify.check, self._target, self._family.keywords(), properties)
        for result in results:
            if result.verdict in (Verdict.REFUTED, Verdict.ERROR) and (sizes := self._failing_sizes(result)):
                self._checker_at(self._family.at(sizes)).check_witness(result)
        proved = {result.property: result for result in results if result.is_proved}
        if not proved:
            return False
        for setting in map(self._family.at, self._samples):
            for result in proved.values():
                self._checker_at(setting).check_property(result)
            for single in self._case.ask(cflp_verify.check, self._target, setting.keywords(), list(proved)):
                if single.verdict in (Verdict.REFUTED, Verdict.ERROR):
                    self._case.disagree(proved.get(single.property, single), f"one size gives\n{single!r}\n")
        return "feasible" in proved

    def check_ratio(self, cost: str) -> None:
        """Claim a plausible formula for the ratio, and check the verdict against the ratios at single sizes."""
        exact = self._case.random.random() < 0.7
        formula = self._plausible_formula(cost, exact)
        claim = {"equals" if exact else "at_most": str(formula)}
        (result,) = self._case.ask(cflp_verify.ratio, self._target, self._family.keywords(), cost, **claim)
        if result.verdict is Verdict.PROVED:
            for sizes in self._samples:
                single = self._exact_ratio(self._family.at(sizes), cost)
                if single.is_proved and not _meets(single, formula, sizes, exact):
                    self._case.disagree(result, f"at {write_sizes(sizes)} the ratio is {single.value}")
                elif single.is_proved and result.attained and not single.attained:
                    self._case.disagree(result, f"at {write_sizes(sizes)} the ratio is not attained")
        elif result.verdict is not Verdict.UNKNOWN and (sizes := self._failing_sizes(result)):
            self._checker_at(self._family.at(sizes)).check_ratio(result, cost)
            single = self._exact_ratio(self._family.at(sizes), cost)
            if single.is_proved and _meets(single, formula, sizes, exact):
                self._case.disagree(result, f"at {write_sizes(sizes)} the ratio is {single.value}")

    def _failing_sizes(self, result: Result) -> Sizes:
        """Return the sizes that a failure names. If they are not in the family, record that and return none."""
        sizes = sizes_of(result)
        if set(sizes) == set(self._family.names) and min(sizes.values()) >= 1 and self._family.where.value(sizes):
            return sizes
        self._case.disagree(result, f"a failure must name sizes of {self._family.keywords()}")
        return {}

    def _ask_exact_ratio(self, setting: Setting, cost: str) -> Result:
        (result,) = self._case.ask(cflp_verify.ratio, self._target, setting.keywords(), cost)
        self._checker_at(setting).check_ratio(result, cost)
        return result

    def _plausible_formula(self, cost: str, exact: bool) -> Tree:
        """Return a formula that fits the first few samples, so that it is true, or false only at larger sizes."""
        n, size = self._family.n, name(self._family.names[-1])
        shapes = [
            tree(0),
            n,
            size,
            n / 2,
            n // 2,
            size * 2,
            n / (n // 3 + 1),
            apply("max", n - size, size),
            name("inf"),
        ]
        fitted = self._samples[: self._case.random.randint(2, len(self._samples))]
        singles = [(sizes, self._exact_ratio(self._family.at(sizes), cost)) for sizes in fitted]
        known = [(sizes, single) for sizes, single in singles if single.is_proved]
        if not known or not isinstance(last := known[-1][1].value, Fraction):
            return shapes[-1]
        formulas: list[Tree] = [shape + (last - shape.value(known[-1][0])) for shape in shapes[:-1]]
        return max(formulas, key=lambda formula: sum(_meets(single, formula, sizes, exact) for sizes, single in known))


def _meets(single: Result, formula: Tree, sizes: Sizes, exact: bool) -> bool:
    """Return whether the ratio at one size equals the formula or, unless `exact`, is at most it."""
    bound = formula.value({"inf": float("inf"), **sizes})
    return bool(single.value == bound if exact else single.value <= bound)
