"""Finds the sizes at which the weakened facts fail to show that an adversary forces a bound."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ...encoding.symbolic_setting import SymbolicSetting
from ...model.errors import Undecided
from ...model.optimum import Total
from ...provers.all_sizes.problem import FixedMProblem
from ...provers.every_m.problem import EveryMProblem
from ...sizes.expression import Expression
from ...sizes.quotient import Quotient
from ...sizes.region import Region
from ...symbolic import terms
from ...symbolic.paths import Path, explore
from ...symbolic.terms import Formula, Term
from ..bound import Bound
from ..constraints import PURPOSE, Incentives
from ..variables import SLACK, SLACK_IS_SMALL, served_at
from .facilities import EveryMOutcome, FixedMOutcome
from .groups import Group, split_agents
from .outcomes import GroupedOutcome
from .paths import GroupedAdversaryPath
from .tracing import trace_at_all_sizes

_MOST_FACILITIES = 8


def open_sizes(problem: FixedMProblem | EveryMProblem, bound: Bound, formula: Expression) -> Iterator[Region]:
    """Yield regions that cover every size at which the bound is not shown. They have other variables besides sizes."""
    game, region, every_m = problem.game, problem.region, isinstance(problem, EveryMProblem)
    total = problem.terms.total
    if total is None or game.additive or game.given or problem.symbolic_setting.sites:
        raise Undecided("for all sizes at once, a lower bound must be about the sum or the maximum of distances")
    if len(problem.symbolic_setting.capacities) > _MOST_FACILITIES:
        raise Undecided(f"for all sizes at once, a lower bound can have at most {_MOST_FACILITIES} facilities")
    encoder = _PathEncoder(total, bound, every_m)
    for case in region.cases(lambda: Quotient.of(formula.value(problem.formula_names()))):
        has_products = any(node.op == "product" for node in terms.subterms([case.value.top]))
        if not case.value.bottom.is_constant or (has_products and not every_m):
            raise Undecided("for all sizes at once, a lower bound must be linear in them")
        value = case.value.top * terms.inverse(case.value.bottom)
        setting = replace(problem.symbolic_setting, assumptions=(*region.constraints, *case.conditions))
        for path in trace_at_all_sizes(problem.mechanism, problem.setting, setting):
            if path.value.failure or not path.value.profiles:
                yield region.within(*case.conditions, *path.conditions)
                continue
            for facts in encoder.facts(setting, path, value):
                if setting.solve(PURPOSE, facts):
                    yield region.within(*facts)
    problem.require_pure()


class _PathEncoder:
    """A builder of formulas that hold of any mechanism that beats the bound on one path of the adversary."""

    def __init__(self, total: Total, bound: Bound, every_m: bool) -> None:
        self._total = total
        self._bound = bound
        self._every_m = every_m
        self._size_settings: dict[tuple[Formula, ...], SymbolicSetting] = {}

    def facts(self, setting: SymbolicSetting, path: Path[GroupedAdversaryPath], value: Term) -> Iterator[list[Formula]]:
        """Yield the facts for each order of the path's indices, unless the incentives alone rule that order out."""
        assumptions = (*setting.assumptions, SLACK_IS_SMALL, value - SLACK >= 1, *path.conditions)
        setting = replace(setting, assumptions=assumptions)
        on_sizes = self._only_about_sizes(setting)
        oracle = partial(setting.solve, "the agents can stand in this order")
        questions = range(len(path.value.profiles))
        for order in explore(partial(split_agents, path.value, setting.n, on_sizes.entails), oracle):
            singles, groups = order.value
            _require_partition(setting, order.conditions, [*singles, *groups])
            outcomes = [self._outcome(on_sizes, question, singles, groups) for question in questions]
            facts = [*assumptions, *order.conditions, *self._incentives(outcomes, singles, groups)]
            if setting.solve(PURPOSE, facts) is None:
                continue
            for outcome in outcomes:
                facts += [*outcome.constraints(), *outcome.below(self._total, value)]
            yield facts

    def _only_about_sizes(self, setting: SymbolicSetting) -> SymbolicSetting:
        """Return the setting with only its assumptions on whole numbers. Paths share it, and its cache of answers."""
        kept = tuple(filter(_is_about_whole_numbers, setting.assumptions))
        return self._size_settings.setdefault(kept, replace(setting, assumptions=kept))

    def _outcome(
        self, setting: SymbolicSetting, question: int, singles: Sequence[Group], groups: Sequence[Group]
    ) -> GroupedOutcome:
        if self._every_m:
            return EveryMOutcome(setting, question, singles, groups)
        return FixedMOutcome(setting, question, singles, groups, self._bound.free)

    def _incentives(
        self, outcomes: Sequence[GroupedOutcome], singles: Sequence[Group], groups: Sequence[Group]
    ) -> list[Formula]:
        def loss(question: int, agent: int, position: Term) -> Term:
            places = outcomes[question].locations if self._bound.free else [served_at(question, agent)]
            return terms.minimum(abs(position - place) for place in places)

        everyone = [*singles, *groups]
        asked = [tuple(group.positions[question] for group in everyone) for question in range(len(outcomes))]
        return list(Incentives(asked, self._bound.anonymous, loss, single_agents=len(singles)).facts().values())


def _is_about_whole_numbers(formula: Formula) -> bool:
    return all(node.integer for node in terms.subterms([formula]) if node.op == "var")


def _require_partition(setting: SymbolicSetting, conditions: Sequence[Formula], groups: Sequence[Group]) -> None:
    """Raise unless the sizes are whole, not negative, and add up to n. A miscount would pass for a contradiction."""
    sizes = [group.size for group in groups]
    miscounted = terms.any_of([~terms.total(sizes).equals(setting.n), *(size < 0 for size in sizes)])
    if not all(size.integer for size in sizes) or setting.solve(PURPOSE, [*conditions, miscounted]):
        raise Undecided("its agents could not be told apart")
