"""A ratio for every size: an upper bound, worst cases that reach it and, with no formula given, a fit."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from ...model import clock
from ...model.errors import OutOfTime, Undecided
from ...model.finding import Finding, Verdict
from ...sizes.expression import INFINITY
from ...sizes.quotient import Quotient
from ...sizes.region import Region, Sizes, show_sizes
from ...symbolic.paths import Untraceable, decide
from ...symbolic.terms import term
from ...symbolic.valuation import Valuation
from ..chains.chain import chain_in
from ..chains.ratios import prove_along
from ..ratios.verdicts import RatioClaim, decide_ratio
from .attainment import prove_attained
from .fitting import find_formula
from .problem import FixedMProblem
from .properties import require_feasible_everywhere
from .upper_bound import prove_upper_bound


class _FailsAt(Exception):
    def __init__(self, sizes: Sizes, finding: Finding) -> None:
        super().__init__(show_sizes(sizes))
        self.sizes, self.finding = sizes, finding


def decide_ratio_everywhere(claim: RatioClaim, problem: FixedMProblem) -> Finding:
    problem.require_instances()
    require_feasible_everywhere(problem)
    if claim.formula is None:
        return find_formula(claim, problem, partial(decide_ratio_everywhere, problem=problem))
    try:
        return _Proof(claim, problem).attempt()
    except (Untraceable, Undecided) as obstacle:
        return problem.fall_back(partial(decide_ratio, claim), str(obstacle))


class _Proof:
    def __init__(self, claim: RatioClaim, problem: FixedMProblem) -> None:
        self._claim, self._problem = claim, problem
        self._settled: dict[str, Finding] = {}

    def attempt(self) -> Finding:
        try:
            families = self._prove(self._problem.region)
        except _FailsAt as failure:
            return self._smallest(failure).finding
        notes = tuple(f"attained by the agents: {family}" for family in dict.fromkeys(families))
        value = str(self._claim.formula) if self._claim.exact else None
        # Sizes that no family covers were settled one by one, and there the value may only be approached.
        if self._claim.exact and (missed := [key for key, each in self._settled.items() if not each.attained]):
            notes += (f"approached, but not attained, at {'; '.join(missed)}",)
            return Finding(Verdict.PROVED, value=value, attained=False, notes=notes, details={"unattained_at": missed})
        return Finding(Verdict.PROVED, value=value, attained=self._claim.exact or None, notes=notes)

    def _settle(self, sizes: Sizes) -> Finding:
        key = show_sizes(sizes)
        if key not in self._settled:
            self._settled[key] = self._problem.ask_at(sizes, partial(decide_ratio, self._claim))
        if (finding := self._settled[key]).verdict is Verdict.UNKNOWN:
            raise Undecided(f"at {key} it is {finding.reason}")
        if finding.details.get("vacuous") and self._claim.exact:
            raise Undecided(f"no instance meets the precondition at {key}; rule such sizes out with --where")
        if finding.verdict is not Verdict.PROVED:
            raise _FailsAt(sizes, finding)
        return finding

    def _prove(self, region: Region) -> list[str]:
        whole, formula = self._problem.encoding(), self._claim.formula
        if (cost := whole.game.total) is None or whole.game.game.additive:
            raise Undecided("only the ratio of the sum or the maximum of distances is proved for all sizes at once")
        assert formula is not None
        if formula.tree == INFINITY and not self._claim.exact:
            return []
        if sizes := region.smallest():
            self._settle(sizes)
        families: list[str] = []
        names = self._problem.formula_names()
        if formula.tree == INFINITY:
            return list(map(str, prove_attained(whole, cost, region, Quotient(term(1), term(0)), self._settle)))
        for case in region.cases(lambda: (Quotient.of(formula.value(names)), whole.program.for_sizes(decide))):
            part, bound, encoding = (
                region.within(*case.conditions),
                case.value[0],
                replace(whole, program=case.value[1]),
            )
            # No ratio is below 1, and collapsing agents is sound only from there on.
            if sizes := part.within(bound.top < bound.bottom).smallest():
                self._settle(sizes)
                raise Undecided(f"the formula is below 1 at {show_sizes(sizes)}")
            chain = None if len(whole.game.parameters) else chain_in(encoding)
            if chain and (found := prove_along(chain, cost, part, bound, self._claim.exact, self._settle)) is not None:
                families += found
                continue
            prove_upper_bound(encoding, cost, part, bound, self._settle)
            if self._claim.exact:
                families += map(str, prove_attained(encoding, cost, part, bound, self._settle))
        return families

    def _smallest(self, failure: _FailsAt) -> _FailsAt:
        """Bisect towards smaller sizes, then make sure by proving the claim for all that are smaller still."""
        region, low = self._problem.region, 1
        with suppress(Undecided, OutOfTime), clock.deadline(clock.remaining() / 2):
            while True:
                high = Valuation(failure.sizes).whole(region.measure)
                smaller, middle = region.within(region.measure < high), (low + high) // 2
                try:
                    if low >= high:
                        self._prove(smaller)
                        break
                    if sizes := smaller.within(region.measure >= middle).smallest():
                        self._settle(sizes)
                    low = middle + 1
                except _FailsAt as earlier:
                    failure, low = earlier, low if low < high else 1
        return failure
