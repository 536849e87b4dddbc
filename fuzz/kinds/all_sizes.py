"""A proof for all sizes must hold at single sizes, and a refutation at the sizes that it names."""

from fractions import Fraction
from functools import cache

import cflp_verify
from cflp_verify import Result, Verdict

from ..case import Case
from ..generators.families import Sizes, random_family, random_sized_mechanism
from ..judging import Judge
from ..reference.model import Setting
from ..reference.optimum import COSTS
from ..reference.properties import PROPERTIES
from ..statements import named_sizes, show_sizes
from ..trees import Tree, apply, name, tree

_LARGEST_N = 18


def run(case: Case) -> None:
    subject = _Subject(case)
    others = [prop for prop in PROPERTIES if prop not in ("feasible", "truthful", "pareto")]
    properties = ["feasible", "truthful", case.random.choice(others)]
    if subject.check_properties(properties):
        for cost in COSTS:
            subject.check_ratio(cost)


class _Subject:
    def __init__(self, case: Case) -> None:
        self._case, self._family = case, random_family(case.random)
        threshold = case.random.choice([2, 3, 4, 6, 9, 14])
        program = random_sized_mechanism(case.random, self._family, threshold)
        self._target = case.write_function(program.source())
        self._judge = cache(lambda setting: Judge(case, program, setting))
        self._exact_ratio = cache(self._ask_exact_ratio)
        members = self._family.members(_LARGEST_N)
        beyond = next((i for i, sizes in enumerate(members) if self._family.n.value(sizes) > threshold), 0)
        chosen = {0, 1, max(0, beyond - 1), beyond, case.random.randrange(len(members))}
        self._samples = [members[index] for index in sorted(chosen)]

    def check_properties(self, properties: list[str]) -> bool:
        """Whether the mechanism is proved feasible."""
        results = self._case.ask(cflp_verify.check, self._target, self._family.keywords(), properties)
        for result in results:
            if result.verdict in (Verdict.REFUTED, Verdict.ERROR) and (sizes := self._failing_sizes(result)):
                self._judge(self._family.at(sizes)).witness(result)
        proved = {result.property: result for result in results if result.is_proved}
        for setting in map(self._family.at, self._samples) if proved else ():
            for result in proved.values():
                self._judge(setting).property(result)
            for single in self._case.ask(cflp_verify.check, self._target, setting.keywords(), list(proved)):
                if single.verdict in (Verdict.REFUTED, Verdict.ERROR):
                    self._case.disagree(proved.get(single.property, single), f"one size gives\n{single!r}\n")
        return "feasible" in proved

    def check_ratio(self, cost: str) -> None:
        exact = self._case.random.random() < 0.7
        formula = self._plausible_formula(cost, exact)
        claim = {"equals" if exact else "at_most": str(formula)}
        (result,) = self._case.ask(cflp_verify.ratio, self._target, self._family.keywords(), cost, **claim)
        if result.verdict is Verdict.PROVED:
            for sizes in self._samples:
                single = self._exact_ratio(self._family.at(sizes), cost)
                if single.is_proved and not _meets(single, formula, sizes, exact):
                    self._case.disagree(result, f"at {show_sizes(sizes)} the ratio is {single.value}")
                elif single.is_proved and result.attained and not single.attained:
                    self._case.disagree(result, f"at {show_sizes(sizes)} the ratio is not attained")
        elif result.verdict is not Verdict.UNKNOWN and (sizes := self._failing_sizes(result)):
            self._judge(self._family.at(sizes)).ratio(result, cost)
            single = self._exact_ratio(self._family.at(sizes), cost)
            if single.is_proved and _meets(single, formula, sizes, exact):
                self._case.disagree(result, f"at {show_sizes(sizes)} the ratio is {single.value}")

    def _failing_sizes(self, result: Result) -> Sizes:
        sizes = named_sizes(result)
        if set(sizes) == set(self._family.names) and min(sizes.values()) >= 1 and self._family.where.value(sizes):
            return sizes
        self._case.disagree(result, f"a failure must name sizes of {self._family.keywords()}")
        return {}

    def _ask_exact_ratio(self, setting: Setting, cost: str) -> Result:
        (result,) = self._case.ask(cflp_verify.ratio, self._target, setting.keywords(), cost)
        self._judge(setting).ratio(result, cost)
        return result

    def _plausible_formula(self, cost: str, exact: bool) -> Tree:
        """One that fits the first few samples, so that it is true, or false only further on."""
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
    bound = formula.value({"inf": float("inf"), **sizes})
    return bool(single.value == bound if exact else single.value <= bound)
