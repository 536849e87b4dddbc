"""The whole encoding against the function itself: outcomes, feasibility, who is served where, and costs."""

from fractions import Fraction
from itertools import islice
from typing import Any

from ..encoding.service import Encoding
from ..model.evaluation import Infeasible, in_order
from ..model.finding import Finding, Verdict, Witness
from ..model.numbers import Profile
from ..symbolic import terms
from ..symbolic.paths import Untraceable
from ..symbolic.substitution import Substitution
from .faithfulness import point_of
from .problem import FixedSizeProblem, Sample
from .samples import search_profiles

PROFILES = 300
_SEATS = 40


def crosscheck(problem: FixedSizeProblem) -> Finding:
    try:
        encoding = problem.unchecked_encoding()
        service = _Service(problem, encoding)
    except Untraceable as obstacle:
        return Finding(Verdict.UNKNOWN, f"there is no encoding to compare, because {obstacle}")
    mismatches: list[Witness] = []

    def differs(sample: Sample) -> bool:
        if difference := problem.disagreement(encoding.program, sample) or service.differs(sample):
            mismatches.append(problem.at(sample.values).confirmed(Witness(sample.profile, difference)))
        return bool(mismatches)

    def visit(profile: Profile) -> bool:
        rows = islice(problem.parameters.samples(profile), 1)
        return any(differs(Sample(problem.setting, profile, {}, values)) for values in rows)

    samples = list(problem.samples(encoding.program))
    tried = len(samples) + (0 if any(map(differs, samples)) else search_profiles(problem.setting, PROFILES, visit))
    problem.require_pure()
    if mismatches:
        return Finding(Verdict.REFUTED, "the encoding differs from the function", mismatches[0])
    paths = len(encoding.program.paths)
    reached = "the one path" if paths == 1 else f"all {paths} paths"
    reason = f"they agree on the {tried} profiles tried, which reach {reached}"
    return Finding(Verdict.PROVED, reason, details={"profiles_tried": tried, "paths": paths})


class _Service:
    """The encoding's feasibility and costs, built once and evaluated on many profiles."""

    def __init__(self, problem: FixedSizeProblem, encoding: Encoding) -> None:
        self._problem, self._by_rank, self._given = problem, encoding.by_rank, encoding.symbolic_setting.given
        profile, start = encoding.profile(), terms.integer("_start")
        infeasible = encoding.infeasible(profile)
        # The one existential in that formula is tried at every value.
        starts = problem.symbolic_setting.agents if start.children[0] in terms.subterms([infeasible]) else [0]
        self._infeasible = terms.any_of(Substitution({start: terms.term(rank)})(infeasible) for rank in starts)
        seats = list(enumerate(profile.seats()))[:: 1 + problem.setting.n // _SEATS]
        # The cost from another position shows where the agent is served, as a misreporting agent would feel it.
        self._costs = [
            (agent, step, encoding.loss(seat, self._aside(seat.report) if step else None))
            for agent, seat in (seats if encoding.program.draws else [])
            for step in (0, 1)
        ]

    def _aside(self, position: Any) -> Any:
        domain = self._problem.setting.domain
        return position * Fraction(1, 2) + domain[1] * Fraction(1, 2) if domain else position + 1

    def differs(self, sample: Sample) -> str:
        profile, problem = (
            in_order(sample.profile) if self._by_rank else sample.profile,
            self._problem.at(sample.values),
        )
        point = point_of(profile, sample.variables)
        if point.holds(self._given) != problem.counts(profile):
            return "the precondition and its encoding differ"
        encoded = point.holds(self._infeasible)
        try:
            outcome = problem.run(profile)
        except Infeasible as failure:
            return "" if encoded else f"{failure}, but the encoding calls the outcome feasible"
        if encoded:
            return "the outcome is feasible, but the encoding calls it infeasible"
        for agent, step, cost in self._costs:
            if point.number(cost) != (
                real := problem.value(outcome, agent, self._aside(profile[agent]) if step else profile[agent])
                * problem.game.sign
            ):
                return f"agent {agent} loses {real}, but {point.number(cost)} in the encoding"
        return ""
