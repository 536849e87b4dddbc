"""Deciding a ratio or an additive error, or a claim about it, in one setting."""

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
from ..chains.ratios import two_cluster_profiles
from ..problem import FixedSizeProblem
from ..properties.verdicts import (
    KEPT_FOR_TESTING,
    QUICK_PROFILES,
    QUICK_SECONDS,
    TESTED_PROFILES,
    proved_encoding,
    require_feasible,
)
from .curved import curved_summit, exceeding
from .exact import Curved, Supremum, summit
from .scenario import Scenario
from .worst_cases import ScoredInstance, instance_at, scenarios_of, worst_case, worst_tried


@dataclass(frozen=True)
class RatioClaim:
    """The ratio equals `formula` or, if not `exact`, is at most that. With no formula, find it."""

    formula: Expression | None = None
    exact: bool = True

    def bound(self, sizes: Lookup) -> Ratio | None:
        value = self.formula.value(sizes) if self.formula else None
        if not isinstance(value, Fraction | float | None):
            raise InputError(f"{str(self.formula)!r} is irrational here, and only a rational value can be checked")
        return value


def decide_ratio(claim: RatioClaim, problem: FixedSizeProblem, sizes: Lookup) -> Finding:
    judge = _Judge(claim, problem, claim.bound(sizes))
    problem.require_instances()
    require_feasible(problem)
    try:
        with clock.all_but(*KEPT_FOR_TESTING):
            return judge.by_proof(proved_encoding(problem))
    except CallTooLong:
        raise
    except (Untraceable, Undecided, OutOfTime) as obstacle:
        return judge.by_testing(obstacle)


class _Judge:
    def __init__(self, claim: RatioClaim, problem: FixedSizeProblem, bound: Ratio | None) -> None:
        self._claim, self._problem, self._bound = claim, problem, bound
        self._noun = problem.game.measure

    def by_proof(self, encoding: Encoding) -> Finding:
        if (along := self._along_the_chain(encoding)) is not None:
            return along
        if encoding.is_hard and encoding.game.total and (settled := self._quick_look()) is not None:
            return settled
        first = next(rest := scenarios_of(encoding))
        start = self._first_instance(encoding, first)
        value, (scenarios, again) = self._measure(start), tee(chain([first], rest))
        with suppress(Curved):
            return self._exactly(summit(encoding.symbolic_setting, scenarios, value), start, value)
        return self._curved(encoding.symbolic_setting, list(again), start, value)

    def _curved(
        self, setting: SymbolicSetting, scenarios: list[Scenario], start: ScoredInstance, value: Ratio
    ) -> Finding:
        """An upper bound can be proved, or any bound refuted, where the value itself is out of reach."""
        problem, bound = self._problem, self._bound
        if isinstance(bound, Fraction) and (value > bound or (above := exceeding(setting, scenarios, bound))):
            if (settled := self._settled_by(start if value > bound or not above else self._instance(above))) is None:
                raise problem.distrust("the solver's worst case does not replay")
            return settled
        if bound is not None and not self._claim.exact:
            return Finding(Verdict.PROVED)
        if not isinstance(value, Fraction):
            return self._exactly(None, start, value)
        found = curved_summit(setting, scenarios, value, lambda each: self._measure(self._instance(each)), bound)
        return self._exactly(found, start, value)

    def _along_the_chain(self, encoding: Encoding) -> Finding | None:
        """The worst of a few profiles of two clusters, if a cut along the chain shows that nothing is worse."""
        total, problem = encoding.game.total, self._problem
        if total is None or problem.game.additive or len(problem.parameters) or not (chain := chain_in(encoding)):
            return None
        profiles = two_cluster_profiles(chain, *problem.setting.domain or (Fraction(0), Fraction(1)))
        measured = [(self._measure(ScoredInstance(profile, ())), ScoredInstance(profile, ())) for profile in profiles]
        value, worst = max(measured, key=lambda each: each[0], default=(math.inf, None))
        if worst and isinstance(value, Fraction) and is_at_most(chain, total, Region.positive(()), Quotient.of(value)):
            return self._exactly(None, worst, value)
        return None

    def _instance(self, found: Supremum) -> ScoredInstance:
        assert found.point is not None
        return instance_at(self._problem, found.scenario, found.point)

    def _measure(self, instance: ScoredInstance) -> Ratio:
        found = instance.score(self._problem)
        try:
            return found.measure()
        except NoScore as error:
            raise NoScore(f"on the profile {write_profile(instance.profile, ', ')[:200]}, {error}") from None

    def _first_instance(self, encoding: Encoding, scenario: Scenario) -> ScoredInstance:
        """Any instance that counts, once no value is seen to be negative: a ratio would then have no meaning."""
        problem, game = self._problem, encoding.game
        negative = terms.FALSE if game.total or game.game.additive else scenario.bottom < 0
        if point := encoding.symbolic_setting.solve("a value is negative", [*scenario.constraints, negative]):
            self._measure(instance_at(problem, scenario, point))
            raise problem.distrust("the solver's negative value does not replay")
        if game.game.given is None:
            sample = next(problem.samples(None))
            return ScoredInstance(sample.profile, sample.values)
        if (point := encoding.symbolic_setting.solve("some instance counts", scenario.constraints)) is None:
            raise Undecided("no instance that meets the precondition was found")
        return instance_at(problem, scenario, point)

    def _exactly(self, found: Supremum | None, start: ScoredInstance, least: Ratio) -> Finding:
        value, attained = (found.value, found.point is not None) if found else (least, True)
        instance = start if found is None else self._instance(found) if attained else self._approach(found, least)
        reached = self._measure(instance)
        if reached != value if attained else reached >= value:
            raise self._problem.distrust("the solver's worst case does not replay")
        return self._judged(replace(worst_case(self._problem, instance, reached), attained=attained), value)

    def _approach(self, found: Supremum, least: Ratio) -> ScoredInstance:
        """Replay instances on the way to the limit, until the function's own measure is near it and above the bound."""
        assert found.peak is not None
        goal = max(least, 100) if found.value == math.inf else found.value - (found.value - least) / 50
        if self._bound is not None and self._bound < found.value:
            goal = max(goal, self._bound)
        for step in range(4000):
            instance = instance_at(self._problem, found.scenario, found.peak.towards_limit(10**step))
            if self._measure(instance) > goal:
                return instance
        raise Undecided(f"the trace's {self._noun} tends to {found.value}, but the function's own does not follow")

    def _judged(self, finding: Finding, value: Ratio) -> Finding:
        finding, bound = replace(finding, value=value), self._bound
        if bound is None or (value == bound if self._claim.exact else value <= bound):
            return finding
        reason = f"the {self._noun} is {value}, {self._against()}"
        return replace(finding, verdict=Verdict.REFUTED, reason=reason, details={"claimed": str(bound)})

    def _against(self) -> str:
        formula, bound = self._claim.formula, self._bound
        claimed = f"{formula} = {bound}" if str(formula) != str(bound) else str(bound)
        return f"{'not' if self._claim.exact else 'above'} {claimed}"

    def _at_least(self, instance: ScoredInstance) -> Finding:
        shown = worst_case(self._problem, instance, instance.score(self._problem).sure)
        return replace(shown, verdict=Verdict.UNKNOWN, details={"lower_bound": True})

    def _settled_by(self, instance: ScoredInstance) -> Finding | None:
        """One instance can refute a bound, and one whose ratio is infinite gives the ratio itself."""
        found = instance.score(self._problem)
        least = min(found.sure, found.measure(found.noise))
        if found.sure == math.inf:
            return self._judged(replace(worst_case(self._problem, instance, math.inf), attained=True), math.inf)
        if self._bound is None or least <= self._bound:
            return None
        finding = self._at_least(instance)
        reason = f"the {self._noun} is at least {finding.value}, {self._against()}"
        return replace(finding, verdict=Verdict.REFUTED, reason=reason)

    def _quick_look(self) -> Finding | None:
        """Before a hard query. A false claim of equality is left to that, since it gives the true value."""
        with suppress(OutOfTime), clock.at_most(QUICK_SECONDS, share=0.5):
            instance = worst_tried(self._problem, QUICK_PROFILES)[0]
            if instance and (not self._claim.exact or self._measure(instance) == math.inf):
                return self._settled_by(instance)
        return None

    def by_testing(self, obstacle: BaseException) -> Finding:
        self._problem.require_pure()
        try:
            instance, tried = worst_tried(self._problem, 2 * TESTED_PROFILES)
        except (OutOfTime, Untraceable, Undecided):  # the optimum needs a trace of the game
            raise obstacle from None
        if instance is None:
            raise obstacle
        if (finding := self._settled_by(instance)) is None:
            finding = self._at_least(instance)
            reason = f"tested only: {finding.value} is a lower bound, the worst in {tried} profiles"
            finding = replace(finding, reason=f"{reason}. The proof stopped because {obstacle}")
        return replace(finding, details=finding.details | {"profiles_tried": tried})
