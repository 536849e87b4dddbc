"""A lower bound for all sizes. Where the relaxed facts allow answers, the least such sizes are decided one by one."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from ...encoding.symbolic_setting import SymbolicSetting
from ...model import clock
from ...model.errors import OutOfTime, Undecided
from ...model.finding import Finding, Verdict
from ...model.optimum import Total
from ...provers.all_sizes.problem import FAILED, FixedMProblem, Question
from ...provers.chains.problem import EveryMProblem
from ...sizes.expression import Expression
from ...sizes.quotient import Quotient
from ...sizes.region import Region, Sizes, show_sizes, size_variable
from ...symbolic import terms
from ...symbolic.paths import Path, Untraceable, explore
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import Valuation
from ..bound import Bound
from ..constraints import PURPOSE, incentive_facts
from ..questioning import SLACK, SLACK_IS_SMALL, served_at
from .dialogues import Dialogue, dialogues
from .facilities import EachFacility, FullFacilities
from .groups import population
from .outcomes import Outcome

_SIZES_BY_HAND, _MOST_FACILITIES, _TRIAL_SECONDS = 6, 8, 0.5


def _on_sizes(setting: SymbolicSetting, known: dict[tuple[Formula, ...], SymbolicSetting]) -> SymbolicSetting:
    """With only the assumptions about whole numbers. Many paths share those, and so what they entail."""
    whole = tuple(
        each for each in setting.assumptions if all(v.integer for v in terms.subterms([each]) if v.op == "var")
    )
    return known.setdefault(whole, replace(setting, assumptions=whole))


def _escapes(
    setting: SymbolicSetting,
    path: Path[Dialogue],
    total: Total,
    bound: Bound,
    value: Term,
    view: Callable[..., Outcome],
    known: dict[tuple[Formula, ...], SymbolicSetting],
) -> Iterator[list[Formula]]:
    """For each order of the path's agents: all that is known of a mechanism that takes the path."""
    setting = replace(setting, assumptions=(*setting.assumptions, SLACK_IS_SMALL, value - SLACK >= 1, *path.conditions))
    oracle, counting = partial(setting.solve, "the agents can stand in this order"), _on_sizes(setting, known)
    for case in explore(partial(population, path.value, setting.n, counting.entails), oracle):
        (singles, groups), questions = case.value, range(len(path.value.profiles))
        sizes = [group.size for group in (*singles, *groups)]
        miscounted = terms.any_of([~terms.total(sizes).equals(setting.n), *(size < 0 for size in sizes)])
        if not all(size.integer for size in sizes) or setting.solve(PURPOSE, [*case.conditions, miscounted]):
            raise Undecided("its agents could not be told apart")  # a miscount would pass for a contradiction
        outcomes = [view(counting, question, singles, groups) for question in questions]

        def loss(question: int, agent: int, position: Term, outcomes: Sequence[Outcome] = outcomes) -> Term:
            places = outcomes[question].sites if bound.free else [served_at(question, agent)]
            return terms.minimum(abs(position - place) for place in places)

        asked = [tuple(each.positions[question] for each in (*singles, *groups)) for question in questions]
        facts = [
            *setting.assumptions,
            *case.conditions,
            *incentive_facts(asked, bound.anonymous, loss, lambda _: terms.TRUE, agents=len(singles)).values(),
        ]
        if setting.solve(PURPOSE, facts) is not None:
            yield [*facts, *(fact for each in outcomes for fact in (*each.structure(), *each.below(total, value)))]


def _open_sizes(problem: FixedMProblem | EveryMProblem, bound: Bound, formula: Expression) -> Iterator[Region]:
    """The sizes at which the bound is not shown, as regions with further variables."""
    game, region = problem.game, problem.region
    wide, known = isinstance(problem, EveryMProblem), dict[tuple[Formula, ...], SymbolicSetting]()
    view = FullFacilities if wide else partial(EachFacility, free=bound.free)
    if (total := problem.terms.total) is None or game.additive or game.given or problem.symbolic_setting.sites:
        raise Undecided("for all sizes at once, a lower bound must be about the sum or the maximum of distances")
    if len(problem.symbolic_setting.capacities) > _MOST_FACILITIES:
        raise Undecided(f"for all sizes at once, a lower bound can have at most {_MOST_FACILITIES} facilities")
    for case in region.cases(lambda: Quotient.of(formula.value(problem.formula_names()))):
        products = any(node.op == "product" for node in terms.subterms([case.value.top]))
        if not case.value.bottom.is_constant or (products and not wide):
            raise Undecided("for all sizes at once, a lower bound must be linear in them")
        value = case.value.top * terms.inverse(case.value.bottom)
        setting = replace(problem.symbolic_setting, assumptions=(*region.constraints, *case.conditions))
        for path in dialogues(problem.mechanism, problem.setting, setting):
            if path.value.failure or not path.value.profiles:
                yield region.within(*case.conditions, *path.conditions)
                continue
            for facts in _escapes(setting, path, total, bound, value, view, known):
                if setting.solve(PURPOSE, facts):
                    yield region.within(*facts)
    problem.require_pure()


def decide_for_all_sizes(
    problem: FixedMProblem | EveryMProblem, bound: Bound, formula: Expression, question: Question
) -> Finding:
    try:
        first = list(islice(opened := _open_sizes(problem, bound, formula), 1))
        # Lists of symbolic length only stand in for Python's, so the adversary also runs as it is at the least sizes.
        # With m as a name that is also much the quickest way to a failure.
        count = _SIZES_BY_HAND if first and isinstance(problem, EveryMProblem) else 1
        for least in problem.region.first(count):
            with suppress(OutOfTime, Undecided), clock.at_most(_TRIAL_SECONDS * count, 1 / 4):
                if (finding := problem.ask_at(least, question)).verdict in FAILED:
                    return finding
        parts, settled = [*first, *opened], list[Sizes]()
        for _ in range(_SIZES_BY_HAND + 1):
            rest = (part.within(*(~part.is_at(each) for each in settled)).smallest() for part in parts)
            if (
                sizes := min(
                    filter(None, rest), key=lambda each: Valuation(each).whole(problem.region.measure), default=None
                )
            ) is None:
                by_hand = (f"Decided one by one: {'; '.join(map(show_sizes, settled))}.",) if settled else ()
                return Finding(Verdict.PROVED, notes=by_hand)
            if (finding := problem.ask_at(sizes, question)).verdict in FAILED:
                return finding
            if not finding.is_proved:
                raise Undecided(f"at {show_sizes(sizes)} it is {finding.reason}")
            settled.append(sizes)
        raise Undecided(f"counting the agents of each group leaves it open beyond {show_sizes(settled[-1])}")
    except (Untraceable, Undecided) as obstacle:
        return problem.fall_back(question, str(obstacle))


def decide_for_every_m(problem: EveryMProblem, bound: Bound, formula: Expression, question: Question) -> Finding:
    """With no spare room, k more agents far enough away take a facility of their own, and change nothing else."""
    m, region, family = size_variable("m"), problem.region, problem.family
    least = replace(region, measure=m).smallest() or {}
    at_least_m = Substitution({m: terms.term(least["m"])})
    # Padding keeps k and the bound as they are, and needs room on the line.
    if (
        family.domain
        or (formula.names | family.k.names) & {"m", "n"}
        or region.point([~terms.all_of(map(at_least_m, region.constraints))]) is not None
    ):
        return decide_for_all_sizes(problem, bound, formula, question)
    try:
        problem.smallest()
        if not family.k.names:
            finding = problem.ask_at(least, question)
        else:
            finding = decide_for_all_sizes(
                FixedMProblem(problem.mechanism, family.with_facilities(least["m"]), problem.game),
                bound,
                formula,
                question,
            )
    except (Untraceable, Undecided) as obstacle:
        return problem.fall_back(question, str(obstacle))
    note = f"The adversary is checked at m = {least['m']}. Each further facility is taken up by k agents far away."
    return replace(finding, notes=(note,), pictured=(), details={}) if finding.is_proved else finding
