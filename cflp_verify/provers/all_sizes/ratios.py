"""Decides a ratio for every size at a fixed m: it proves an upper bound, and finds worst cases that attain it."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from ...encoding.service import Encoding
from ...model import clock
from ...model.errors import OutOfTime, Undecided
from ...model.finding import Finding, Verdict
from ...model.optimum import Total
from ...sizes.expression import INFINITY, Expression
from ...sizes.quotient import Quotient
from ...sizes.region import Region, Sizes, show_sizes
from ...symbolic.paths import Untraceable, decide
from ...symbolic.terms import term
from ...symbolic.valuation import Valuation
from ..chains.chain import chain_in
from ..chains.ratios import prove_along_chain
from ..ratios.ratio_one import nonzero_value
from ..ratios.verdicts import RatioClaim, decide_ratio
from .attainment import prove_attained
from .fitting import find_formula
from .problem import FixedMProblem
from .properties import require_feasible_everywhere
from .single_sizes import FailsAt, notes_on_families, notes_on_ratio_one, require_at_least_one
from .upper_bound import prove_upper_bound


def decide_ratio_everywhere(claim: RatioClaim, problem: FixedMProblem) -> Finding:
    """Returns the verdict on the claim for every size. If the claim has no formula, one is fitted first."""
    problem.require_instances()
    require_feasible_everywhere(problem)
    if claim.formula is None:
        return find_formula(claim, problem, partial(decide_ratio_everywhere, problem=problem))
    try:
        return _FormulaProver(claim, claim.formula, problem).decide()
    except (Untraceable, Undecided) as obstacle:
        return problem.fall_back(partial(decide_ratio, claim), str(obstacle))


class _FormulaProver:
    """The procedure that proves a ratio's formula for every size, or finds the smallest size at which it fails."""

    def __init__(self, claim: RatioClaim, formula: Expression, problem: FixedMProblem) -> None:
        self._claim, self._formula, self._problem = claim, formula, problem
        self._at_single_sizes: dict[str, Finding] = {}

    def decide(self) -> Finding:
        try:
            families = self._prove(self._problem.region)
            if not self._claim.exact:
                return Finding(Verdict.PROVED)
            notes = notes_on_families(families) or self._notes_on_ratio_one()
        except FailsAt as failure:
            return self._smallest_failure(failure).finding
        value = str(self._formula)
        # Sizes that no family covers were decided one by one, and there the value may only be approached.
        if missed := [sizes for sizes, finding in self._at_single_sizes.items() if not finding.attained]:
            notes += (f"approached, but not attained, at {'; '.join(missed)}",)
            return Finding(Verdict.PROVED, value=value, attained=False, notes=notes, details={"unattained_at": missed})
        return Finding(Verdict.PROVED, value=value, attained=True, notes=notes)

    def _notes_on_ratio_one(self) -> tuple[str, ...]:
        problem = self._problem
        if self._formula.tree == INFINITY:
            return ()
        setting = (encoding := problem.encoding()).symbolic_setting
        if setting.sites or problem.game.given:
            someone_pays, _ = nonzero_value(encoding)
        else:
            someone_pays = [setting.n > len(setting.capacities)]
        names = problem.formula_names()
        return notes_on_ratio_one(
            problem.region, lambda: self._formula.value(names) == 1, someone_pays, self._decide_at
        )

    def _decide_at(self, sizes: Sizes) -> Finding:
        """Returns the proof of the claim at one size. It raises if the claim is false or open there."""
        key = show_sizes(sizes)
        if key not in self._at_single_sizes:
            self._at_single_sizes[key] = self._problem.ask_at(sizes, partial(decide_ratio, self._claim))
        finding = self._at_single_sizes[key]
        if finding.verdict is Verdict.UNKNOWN:
            raise Undecided(f"at {key} it is {finding.reason}")
        if finding.details.get("vacuous") and self._claim.exact:
            raise Undecided(f"no instance meets the precondition at {key}; rule such sizes out with --where")
        if not finding.is_proved:
            raise FailsAt(sizes, finding)
        return finding

    def _prove(self, region: Region) -> list[str]:
        """Proves the claim throughout the region, or raises. Returns the families of worst cases, in words."""
        encoding, formula = self._problem.encoding(), self._formula
        if (total := encoding.game.total) is None or encoding.game.game.additive:
            raise Undecided("only the ratio of the sum or the maximum of distances is proved for all sizes at once")
        if formula.tree == INFINITY and not self._claim.exact:
            return []
        if sizes := region.smallest():
            self._decide_at(sizes)
        if formula.tree == INFINITY:
            return prove_attained(encoding, total, region, Quotient(term(1), term(0)), self._decide_at)
        names, families = self._problem.formula_names(), []
        for case in region.cases(lambda: (Quotient.of(formula.value(names)), encoding.program.for_sizes(decide))):
            bound, program = case.value
            families += self._prove_case(
                replace(encoding, program=program), total, region.within(*case.conditions), bound
            )
        return families

    def _prove_case(self, encoding: Encoding, total: Total, region: Region, bound: Quotient) -> list[str]:
        """Does as `_prove`, in a region where neither the formula nor the mechanism branches on the sizes."""
        exact, decide_at = self._claim.exact, self._decide_at
        require_at_least_one(region, bound, decide_at)
        chain = None if len(encoding.game.parameters) else chain_in(encoding)
        if chain and (families := prove_along_chain(chain, total, region, bound, exact, decide_at)) is not None:
            return families
        prove_upper_bound(encoding, total, region, bound, decide_at)
        if not exact:
            return []
        return prove_attained(encoding, total, region, bound, decide_at)

    def _smallest_failure(self, failure: FailsAt) -> FailsAt:
        """Bisects towards smaller failing sizes, and then proves the claim for all sizes that are smaller still.

        If that takes too long, it returns the smallest failure found so far.
        """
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
                        self._decide_at(sizes)
                    low = middle + 1
                except FailsAt as earlier:
                    failure = earlier
                    if low >= high:  # bisection passed over this failure, so it starts again
                        low = 1
        return failure
