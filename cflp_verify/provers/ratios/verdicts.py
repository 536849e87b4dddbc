"""Decides a ratio or an additive error, or a claim about it, in one setting: by proof, or else by testing."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, tee

from ...encoding.service import Encoding
from ...encoding.symbolic_setting import SymbolicSetting
from ...model import clock
from ...model.errors import CallTooLong, InputError, OutOfTime, Undecided
from ...model.finding import Finding, Verdict
from ...model.numbers import Ratio, write_profile
from ...model.score import NoScore
from ...sizes.expression import Expression, Lookup
from ...sizes.quotient import Quotient
from ...sizes.region import Region
from ...symbolic import terms
from ...symbolic.paths import Untraceable
from ..chains.chain import chain_in
from ..chains.costs import is_at_most
from ..chains.two_clusters import two_cluster_profiles
from ..problem import FixedSizeProblem
from ..properties.verdicts import (
    KEPT_FOR_TESTING,
    QUICK_PROFILES,
    QUICK_SECONDS,
    TESTED_PROFILES,
    proved_encoding,
    require_feasible,
)
from .exact import NotLinear, Supremum, linear_supremum
from .nonlinear import exceeding, nonlinear_supremum
from .ratio_one import informative_instance
from .scenario import Scenario
from .worst_cases import RatioInstance, instance_at, scenarios_of, worst_case, worst_tried

_MOST_STEPS_TO_A_LIMIT = 4000


@dataclass(frozen=True)
class RatioClaim:
    """A claim that the ratio equals `formula` or, if not `exact`, is at most that. With no formula, find the ratio."""

    formula: Expression | None = None
    exact: bool = True

    def bound(self, sizes: Lookup) -> Ratio | None:
        """Returns the formula's value at these sizes, or None if there is no formula."""
        value = self.formula.value(sizes) if self.formula else None
        if not isinstance(value, Fraction | float | None):
            raise InputError(f"{str(self.formula)!r} is irrational here, and only a rational value can be checked")
        return value


def decide_ratio(claim: RatioClaim, problem: FixedSizeProblem, sizes: Lookup) -> Finding:
    """Returns the verdict on the claim, with the ratio and a worst case where they are found."""
    prover = _RatioProver(claim, problem, claim.bound(sizes))
    problem.require_instances()
    require_feasible(problem)
    try:
        with clock.all_but(*KEPT_FOR_TESTING):
            return prover.by_proof(proved_encoding(problem))
    except CallTooLong:
        raise
    except (Untraceable, Undecided, OutOfTime) as obstacle:
        return prover.by_testing(obstacle)


class _RatioProver:
    """The procedure that decides one claim about a ratio in one setting. `bound` is the claimed number, if any."""

    def __init__(self, claim: RatioClaim, problem: FixedSizeProblem, bound: Ratio | None) -> None:
        self._claim, self._problem, self._bound = claim, problem, bound
        self._noun = problem.game.measure

    def by_proof(self, encoding: Encoding) -> Finding:
        """Returns the verdict that the solver gives. It raises where no proof is within reach."""
        if (finding := self._along_the_chain(encoding)) is not None:
            return finding
        if encoding.is_hard and encoding.game.total and (finding := self._by_quick_testing()) is not None:
            return finding
        remaining = scenarios_of(encoding)
        first = next(remaining)
        start = self._first_instance(encoding, first)
        start_value = self._measure(start)
        # There can be very many scenarios, so each is built only when its turn comes.
        scenarios, again = tee(chain([first], remaining))
        with suppress(NotLinear):
            return self._exact_finding(
                linear_supremum(encoding.symbolic_setting, scenarios, start_value), start, start_value
            )
        return self._by_nonlinear_proof(encoding.symbolic_setting, list(again), start, start_value)

    def by_testing(self, obstacle: BaseException) -> Finding:
        """Returns what running the function shows: a refutation, an infinite ratio, or else only a lower bound."""
        self._problem.require_pure()
        try:
            instance, tried = worst_tried(self._problem, 2 * TESTED_PROFILES)
        except (OutOfTime, Untraceable, Undecided):  # the optimum needs a trace of the game
            raise obstacle from None
        if instance is None:
            raise obstacle
        if (finding := self._decided_by(instance)) is None:
            finding = self._lower_bound_finding(instance)
            reason = f"tested only: {finding.value} is a lower bound, the worst in {tried} profiles"
            finding = replace(finding, reason=f"{reason}. The proof stopped because {obstacle}")
        return replace(finding, details=finding.details | {"profiles_tried": tried})

    def _along_the_chain(self, encoding: Encoding) -> Finding | None:
        """Returns the verdict if the mechanism is a chain, and no profile is worse than one of two clusters."""
        total, problem = encoding.game.total, self._problem
        if total is None or problem.game.additive or len(problem.parameters):
            return None
        if (facilities := chain_in(encoding)) is None:
            return None
        low, high = problem.setting.domain or (Fraction(0), Fraction(1))
        instances = [RatioInstance(profile, ()) for profile in two_cluster_profiles(facilities, low, high)]
        if not instances:
            return None
        value, worst = max(((self._measure(each), each) for each in instances), key=lambda measured: measured[0])
        if isinstance(value, Fraction) and is_at_most(facilities, total, Region.positive(()), Quotient.of(value)):
            return self._exact_finding(None, worst, value)
        return None

    def _by_quick_testing(self) -> Finding | None:
        """Returns the verdict if a few runs give it, which spares a hard query.

        A false claim of equality is left to that query, since the query gives the true value.
        """
        with suppress(OutOfTime), clock.at_most(QUICK_SECONDS, share=0.5):
            instance, _ = worst_tried(self._problem, QUICK_PROFILES)
            if instance and (not self._claim.exact or self._measure(instance) == math.inf):
                return self._decided_by(instance)
        return None

    def _by_nonlinear_proof(
        self, setting: SymbolicSetting, scenarios: list[Scenario], start: RatioInstance, start_value: Ratio
    ) -> Finding:
        """Returns the verdict on a nonlinear ratio. The bound is checked first, as the value may be out of reach."""
        bound = self._bound
        if isinstance(bound, Fraction):
            if start_value > bound:
                return self._refuted_by(start)
            if above := exceeding(setting, scenarios, bound):
                return self._refuted_by(self._instance(above))
        if bound is not None and not self._claim.exact:
            return Finding(Verdict.PROVED)
        if not isinstance(start_value, Fraction):
            return self._exact_finding(None, start, start_value)
        found = nonlinear_supremum(setting, scenarios, start_value, lambda at: self._measure(self._instance(at)), bound)
        return self._exact_finding(found, start, start_value)

    def _refuted_by(self, instance: RatioInstance) -> Finding:
        if (finding := self._decided_by(instance)) is None:
            raise self._problem.distrust("the solver's worst case does not replay")
        return finding

    def _instance(self, found: Supremum) -> RatioInstance:
        assert found.point is not None
        return instance_at(self._problem, found.scenario, found.point)

    def _measure(self, instance: RatioInstance) -> Ratio:
        """Returns the ratio, or the additive error, of the function itself on the instance."""
        found = instance.score(self._problem)
        try:
            return found.measure()
        except NoScore as error:
            raise NoScore(f"on the profile {write_profile(instance.profile, ', ')[:200]}, {error}") from None

    def _first_instance(self, encoding: Encoding, scenario: Scenario) -> RatioInstance:
        """Returns some instance that meets the precondition. It raises if a ratio could have a negative denominator."""
        problem, game, setting = self._problem, encoding.game, encoding.symbolic_setting
        # Distances are never negative, and an additive error has a meaning even where values are.
        negative = terms.FALSE if game.total or game.game.additive else scenario.bottom < 0
        if point := setting.solve("a value is negative", [*scenario.constraints, negative]):
            self._measure(instance_at(problem, scenario, point))  # raises an error that shows the profile
            raise problem.distrust("the solver's negative value does not replay")
        if game.game.given is None:
            sample = next(problem.samples(None))
            return RatioInstance(sample.profile, sample.values)
        if (point := setting.solve("some instance counts", scenario.constraints)) is None:
            raise Undecided("no instance that meets the precondition was found")
        return instance_at(problem, scenario, point)

    def _exact_finding(self, found: Supremum | None, start: RatioInstance, start_value: Ratio) -> Finding:
        """Returns the verdict once the supremum is known. `found` is None where nothing is worse than `start`."""
        if found is None:
            value, attained, instance = start_value, True, start
        elif found.point is not None:
            value, attained, instance = found.value, True, self._instance(found)
        else:
            value, attained, instance = found.value, False, self._instance_near(found, start_value)
        reached = self._measure(instance)
        replays = reached == value if attained else reached < value
        if not replays:
            raise self._problem.distrust("the solver's worst case does not replay")
        notes: tuple[str, ...] = ()
        if attained and value == self._problem.game.least_measure:
            instance, notes = informative_instance(self._problem, instance)
        shown = worst_case(self._problem, instance, reached)
        return self._compared_with_claim(replace(shown, attained=attained, notes=notes), value)

    def _instance_near(self, found: Supremum, start_value: Ratio) -> RatioInstance:
        """Returns an instance whose ratio is near an unattained supremum, and above any claimed bound below that."""
        assert found.approach is not None
        goal = max(start_value, 100) if found.value == math.inf else found.value - (found.value - start_value) / 50
        if self._bound is not None and self._bound < found.value:
            goal = max(goal, self._bound)
        for step in range(_MOST_STEPS_TO_A_LIMIT):
            instance = instance_at(self._problem, found.scenario, found.approach.towards_limit(10**step))
            if self._measure(instance) > goal:
                return instance
        raise Undecided(f"the trace's {self._noun} tends to {found.value}, but the function's own does not follow")

    def _compared_with_claim(self, finding: Finding, value: Ratio) -> Finding:
        """Returns the finding with the true value, as a refutation if the claim says otherwise."""
        finding, bound = replace(finding, value=value), self._bound
        if bound is None or value == bound or (value < bound and not self._claim.exact):
            return finding
        reason = f"the {self._noun} is {value}, {self._contrast_with_claim()}"
        return replace(finding, verdict=Verdict.REFUTED, reason=reason, details={"claimed": str(bound)})

    def _contrast_with_claim(self) -> str:
        """Returns the end of a refutation's reason, such as "not k + 1 = 4" or "above 3"."""
        formula, bound = self._claim.formula, self._bound
        claimed = f"{formula} = {bound}" if str(formula) != str(bound) else str(bound)
        return f"not {claimed}" if self._claim.exact else f"above {claimed}"

    def _lower_bound_finding(self, instance: RatioInstance) -> Finding:
        shown = worst_case(self._problem, instance, instance.score(self._problem).measure_ignoring_noise)
        return replace(shown, verdict=Verdict.UNKNOWN, details={"lower_bound": True})

    def _decided_by(self, instance: RatioInstance) -> Finding | None:
        """Returns the verdict if this one instance gives it: its ratio is infinite, or above the claimed bound."""
        found = instance.score(self._problem)
        despite_rounding = min(found.measure_ignoring_noise, found.measure(found.noise))
        if found.measure_ignoring_noise == math.inf:
            shown = worst_case(self._problem, instance, math.inf)
            return self._compared_with_claim(replace(shown, attained=True), math.inf)
        if self._bound is None or despite_rounding <= self._bound:
            return None
        finding = self._lower_bound_finding(instance)
        reason = f"the {self._noun} is at least {finding.value}, {self._contrast_with_claim()}"
        return replace(finding, verdict=Verdict.REFUTED, reason=reason)
