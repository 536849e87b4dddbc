"""The definition of a profitable misreport, by one agent or by a coalition, and misreports worth testing."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from ...model.finding import Witness
from ...model.numbers import Profile
from ..problem import FixedSizeProblem
from .base import Candidate


def replay_manipulation(problem: FixedSizeProblem, candidate: Candidate, all_must_gain: bool) -> Witness | None:
    profile, reported = candidate.profile, candidate.reported
    if reported is None or reported == profile:
        return None
    before, after = problem.run(profile), problem.run(reported)

    def costs(agent: int) -> tuple[Fraction, Fraction]:
        return problem.loss(before, agent, profile[agent]), problem.loss(after, agent, profile[agent])

    def gains(agent: int) -> bool:
        old, new = costs(agent)
        return new < old and new < old - problem.margin((before, after), (old, new))

    coalition = [agent for agent, (a, b) in enumerate(zip(profile, reported, strict=True)) if a is not b and a != b]
    if not all(map(gains, coalition)) if all_must_gain else any(new > old for old, new in map(costs, coalition)):
        return None
    if not any(map(gains, coalition)):
        bystander = next(filter(gains, range(len(profile))), None)
        if bystander is None:
            return None
        coalition.append(bystander)

    # What is reported comes from the user's own preference.
    values = {agent: [problem.value(run, agent, profile[agent]) for run in (before, after)] for agent in coalition}
    if any(costs(agent) != tuple(value * problem.game.sign for value in values[agent]) for agent in coalition):
        return None

    def tale(agent: int) -> str:
        (old, new), verb = values[agent], "rises" if problem.game.is_utility else "falls"
        report = "the truth" if reported[agent] == profile[agent] else reported[agent]
        change = f"{verb} from {old} to {new}" if gains(agent) else f"stays {old}"
        return f"the agent at {profile[agent]} reports {report} and its {problem.game.noun} {change}"

    members, nouns = tuple(sorted(coalition)), "utilities" if problem.game.is_utility else "costs"
    facts = {
        f"{nouns}_{when}": [str(values[agent][i]) for agent in members] for i, when in enumerate(("before", "after"))
    }
    story = "; ".join(map(tale, coalition))
    return Witness(profile, story, before, reported, after, members, ("truthful", "manipulated"), facts=facts)


def tempting_reports(problem: FixedSizeProblem, profile: Profile) -> list[Fraction]:
    """Other agents' positions, the points between and beyond them, and reflections."""
    values = sorted(set(profile))
    span = values[-1] - values[0] or Fraction(1)
    outside = [end + sign * span * far for end, sign in ((values[0], -1), (values[-1], 1)) for far in _REACH]
    between = [low + (high - low) * share for low, high in pairwise(values) for share in _SHARES]
    reports = [*values, *outside, *between, *(problem.setting.domain or ()), *problem.setting.sites]
    return [report for report in dict.fromkeys(reports) if problem.setting.admits((report,))]


_REACH = (Fraction(1, 8), Fraction(1, 2), 1, 8)
_SHARES = (Fraction(1, 2), Fraction(1, 8), Fraction(7, 8))


def single_misreports(problem: FixedSizeProblem, profile: Profile) -> Iterator[Candidate]:
    reports = tempting_reports(problem, profile)
    for agent in range(0, len(profile), 1 + len(profile) // 24):
        for report in reports:
            yield Candidate(profile, (*profile[:agent], report, *profile[agent + 1 :]))
