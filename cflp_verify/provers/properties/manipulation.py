"""Defines a profitable misreport, by one agent or by a coalition, and lists misreports worth testing."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from ...model.evaluation import Evaluation
from ...model.finding import Witness
from ...model.numbers import Profile
from ..problem import FixedSizeProblem
from .base import Candidate

_REACH = (Fraction(1, 8), Fraction(1, 2), 1, 8)  # how far beyond the extreme reports to lie, in spans of the profile
_SHARES = (Fraction(1, 2), Fraction(1, 8), Fraction(7, 8))  # where to lie between two neighbouring reports


def replay_manipulation(problem: FixedSizeProblem, candidate: Candidate, all_must_gain: bool) -> Witness | None:
    """Returns a witness if the candidate's misreport pays, in exact runs.

    With `all_must_gain`, every liar must gain. Otherwise no liar may lose, and some agent must gain.
    """
    profile, reported = candidate.profile, candidate.reported
    if reported is None or reported == profile:
        return None
    misreport = _Misreport(problem, profile, reported, problem.run(profile), problem.run(reported))
    coalition = misreport.coalition(all_must_gain)
    return misreport.witness(coalition) if coalition else None


@dataclass(frozen=True)
class _Misreport:
    """A true profile and a reported one, with the mechanism's outcome on each."""

    problem: FixedSizeProblem
    profile: Profile
    reported: Profile
    before: Evaluation
    after: Evaluation

    def losses(self, agent: int) -> tuple[Fraction, Fraction]:
        """Returns the agent's loss before and after, both measured from its true position."""
        position = self.profile[agent]
        return self.problem.loss(self.before, agent, position), self.problem.loss(self.after, agent, position)

    def gains(self, agent: int) -> bool:
        old, new = self.losses(agent)
        return new < old and new < old - self.problem.margin((self.before, self.after), (old, new))

    def loses(self, agent: int) -> bool:
        old, new = self.losses(agent)
        return new > old

    def coalition(self, all_must_gain: bool) -> list[int]:
        """Returns the agents of a successful coalition, or none if the misreport does not pay."""
        pairs = enumerate(zip(self.profile, self.reported, strict=True))
        # Most reports are the very same objects, and that test is far quicker than comparing fractions.
        liars = [agent for agent, (position, report) in pairs if position is not report and position != report]
        if all_must_gain:
            return liars if all(map(self.gains, liars)) else []
        if any(map(self.loses, liars)):
            return []
        if any(map(self.gains, liars)):
            return liars
        # The member who gains may be one who reports the truth.
        bystander = next(filter(self.gains, range(len(self.profile))), None)
        return [] if bystander is None else [*liars, bystander]

    def witness(self, coalition: list[int]) -> Witness | None:
        """Returns the witness, with values from the user's own preference. Returns None if those bear out no gain."""
        problem, values = self.problem, {}
        for agent in coalition:
            old, new = (problem.value(run, agent, self.profile[agent]) for run in (self.before, self.after))
            if self.losses(agent) != (old * problem.game.sign, new * problem.game.sign):
                return None
            values[agent] = old, new
        members = tuple(sorted(coalition))
        nouns = "utilities" if problem.game.is_utility else "costs"
        facts = {
            f"{nouns}_before": [str(values[agent][0]) for agent in members],
            f"{nouns}_after": [str(values[agent][1]) for agent in members],
        }
        explanation = "; ".join(self._describe(agent, *values[agent]) for agent in coalition)
        captions = ("truthful", "manipulated")
        return Witness(
            self.profile, explanation, self.before, self.reported, self.after, members, captions, facts=facts
        )

    def _describe(self, agent: int, old: Fraction, new: Fraction) -> str:
        game, position = self.problem.game, self.profile[agent]
        report = "the truth" if self.reported[agent] == position else self.reported[agent]
        verb = "rises" if game.is_utility else "falls"
        change = f"{verb} from {old} to {new}" if self.gains(agent) else f"stays {old}"
        return f"the agent at {position} reports {report} and its {game.noun} {change}"


def tempting_reports(problem: FixedSizeProblem, profile: Profile) -> list[Fraction]:
    """Returns the agents' positions, points between and beyond them, the domain's ends and the sites."""
    values = sorted(set(profile))
    span = values[-1] - values[0] or Fraction(1)
    outside = [values[0] - span * far for far in _REACH] + [values[-1] + span * far for far in _REACH]
    between = [low + (high - low) * share for low, high in pairwise(values) for share in _SHARES]
    reports = [*values, *outside, *between, *(problem.setting.domain or ()), *problem.setting.sites]
    return [report for report in dict.fromkeys(reports) if problem.setting.admits((report,))]


def single_misreports(problem: FixedSizeProblem, profile: Profile) -> Iterator[Candidate]:
    """Yields each tempting report for each agent, or for an even sample of the agents if there are many."""
    reports = tempting_reports(problem, profile)
    for agent in range(0, len(profile), 1 + len(profile) // 24):
        for report in reports:
            yield Candidate(profile, (*profile[:agent], report, *profile[agent + 1 :]))
