"""Decides feasibility, which every other proof about a mechanism rests on."""

from collections.abc import Iterator

from ...encoding.service import Encoding
from ...model.evaluation import Infeasible
from ...model.finding import Witness
from ..problem import FixedSizeProblem
from .base import Candidate, Property, find


class Feasible(Property):
    """The property that the function always returns, builds only on allowed sites and exceeds no capacity."""

    name = "feasible"

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        profile = encoding.profile()
        return find("the function fails or overfills a facility", profile, [encoding.infeasible(profile)])

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        try:
            problem.run(candidate.profile)
        except Infeasible as failure:
            return Witness(candidate.profile, str(failure), locations=failure.locations)
        return None


FEASIBLE = Feasible()
