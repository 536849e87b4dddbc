"""Two mechanisms build the same facilities and serve every agent at the same place."""

from collections.abc import Callable, Iterator

from ...encoding.profiles import AgentProfile, SymbolicAgent
from ...encoding.service import Encoding
from ...model.finding import Witness
from ...model.numbers import write_profile
from ...symbolic import terms
from ...symbolic.terms import Formula
from ...tracing.function import MechanismFunction
from ..problem import FixedSizeProblem
from .base import Candidate, Property, find
from .comparison import outcomes_differ, same_outcome


class Equivalent(Property):
    name = "equivalent"

    def __init__(self, other: MechanismFunction, encoding: Callable[[], Encoding]) -> None:
        """`encoding` gives that of the other mechanism, once it is proved feasible."""
        self.other, self._encoding = other, encoding

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        other = self._encoding()
        profile = encoding.profile() if other.by_rank else AgentProfile(encoding.symbolic_setting)

        def values_differ(seat: SymbolicAgent) -> Formula:
            """Only a preference that tells facilities apart can see more than the outcomes show."""
            return terms.FALSE if encoding.game.facilities_are_alike else ~encoding.loss(seat).equals(other.loss(seat))

        differ = terms.any_of(
            exists & (outcomes_differ((encoding, profile, seat), (other, profile, seat)) | values_differ(seat))
            for exists, seat in profile.some_seats()
        )
        return find("the two outcomes differ", profile, [differ])

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        profile, names = candidate.profile, (problem.mechanism.name, self.other.name)
        runs = problem.run(profile), (other := problem.relative(mechanism=self.other)).run(profile)
        if not same_outcome(*runs):
            verb, places = "builds at", [[write_profile(a.locations, ", ") for a in run.allocations] for run in runs]
        else:
            agent = next((i for i in range(len(profile)) if not same_outcome(*runs, i)), None)
            if agent is not None:
                verb = f"serves agent {agent} (at {profile[agent]}) at"
                places = [[str(a.locations[a.assignment[agent]]) for a in run.allocations] for run in runs]
            elif problem.losses(runs[0]) != problem.losses(runs[1]) and not problem.margin(runs, ()):
                verb, places = (
                    "builds, in order, at",
                    [[write_profile(a.locations, ", ") for a in run.allocations] for run in runs],
                )
            else:
                return None
        other.require_pure()
        story = f"{names[0]} {verb} {' or '.join(places[0])}, but {names[1]} at {' or '.join(places[1])}"
        return Witness(profile, story, runs[0], after=runs[1], captions=names)
