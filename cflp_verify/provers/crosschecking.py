"""Answers `crosscheck`: compares the whole encoding with real runs, in outcomes, feasibility and costs."""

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
from ..symbolic.terms import Term
from .faithfulness import Sample, point_of
from .problem import FixedSizeProblem
from .samples import search_profiles

PROFILES = 300
_MOST_AGENTS = 40  # about so many agents have their costs compared


def crosscheck(problem: FixedSizeProblem) -> Finding:
    """Returns `refuted` if the encoding differs from the function on a profile that is tried, else `proved`."""
    try:
        encoding = problem.unchecked_encoding()
        service = _ServiceCheck(problem, encoding)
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
    tried = len(samples)
    if not any(map(differs, samples)):
        tried += search_profiles(problem.setting, PROFILES, visit)
    problem.require_pure()
    if mismatches:
        return Finding(Verdict.REFUTED, "the encoding differs from the function", mismatches[0])
    paths = len(encoding.program.paths)
    reached = "the one path" if paths == 1 else f"all {paths} paths"
    reason = f"they agree on the {tried} profiles tried, which reach {reached}"
    return Finding(Verdict.PROVED, reason, details={"profiles_tried": tried, "paths": paths})


class _ServiceCheck:
    """A comparison of the encoded precondition, feasibility and costs with the reference model.

    The formulas are built once, and evaluated on many profiles.
    """

    def __init__(self, problem: FixedSizeProblem, encoding: Encoding) -> None:
        self._problem, self._by_rank, self._given = problem, encoding.by_rank, encoding.symbolic_setting.given
        profile, start = encoding.profile(), terms.integer("_start")
        infeasible = encoding.infeasible(profile)
        # The one free variable of that formula is tried at every value.
        starts = problem.symbolic_setting.agents if start.children[0] in terms.subterms([infeasible]) else [0]
        self._infeasible = terms.any_of(Substitution({start: terms.term(rank)})(infeasible) for rank in starts)
        # Each entry has an agent's index, whether it truly stands away from its report, and its encoded loss.
        self._losses: list[tuple[int, bool, Term]] = []
        if encoding.program.draws:
            for index, agent in list(enumerate(profile.agents()))[:: 1 + problem.setting.n // _MOST_AGENTS]:
                self._losses.append((index, False, encoding.loss(agent)))
                self._losses.append((index, True, encoding.loss(agent, self._away_from(agent.report))))

    def _away_from(self, report: Any) -> Any:
        """Returns another position. The cost from there shows where the agent is served, as a liar would feel it."""
        domain = self._problem.setting.domain
        return report * Fraction(1, 2) + domain[1] * Fraction(1, 2) if domain else report + 1

    def differs(self, sample: Sample) -> str:
        """Returns how the encoding differs from a real run on the sample, or the empty string if it does not."""
        profile = in_order(sample.profile) if self._by_rank else sample.profile
        problem = self._problem.at(sample.values)
        point = point_of(profile, sample.variables)
        if point.holds(self._given) != problem.counts(profile):
            return "the precondition and its encoding differ"
        called_infeasible = point.holds(self._infeasible)
        try:
            outcome = problem.run(profile)
        except Infeasible as failure:
            return "" if called_infeasible else f"{failure}, but the encoding calls the outcome feasible"
        if called_infeasible:
            return "the outcome is feasible, but the encoding calls it infeasible"
        for agent, stands_away, loss in self._losses:
            position = self._away_from(profile[agent]) if stands_away else profile[agent]
            real = problem.value(outcome, agent, position) * problem.game.sign
            if point.number(loss) != real:
                return f"agent {agent} loses {real}, but {point.number(loss)} in the encoding"
        return ""
