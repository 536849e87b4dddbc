"""Defines what every property provides."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...encoding.profiles import SymbolicProfile
from ...encoding.service import Encoding
from ...model.finding import Witness
from ...model.numbers import Profile
from ...symbolic.terms import Formula
from ...symbolic.valuation import Valuation
from ..problem import FixedSizeProblem


@dataclass(frozen=True)
class Candidate:
    """A possible counterexample, not yet replayed."""

    profile: Profile
    reported: Profile | None = None  # for a manipulation
    swap: tuple[int, int] = (0, 0)  # for anonymity: the two agents who swap their reports
    point: Valuation = field(default_factory=Valuation)  # the solver's model, which also holds symbolic sizes
    values: Profile = ()  # of the parameters, then of the property's own further arguments


class Property(ABC):
    """A yes-or-no property of a mechanism, given both as solver queries and as a definition on real runs."""

    name: str
    runs_on_misreports = False  # it also runs the mechanism on reports that need not meet the precondition
    by_neighbours = False  # `chains.neighbours` has a sufficient test for it
    further: Sequence[str] = ()  # its own arguments that take every value

    @abstractmethod
    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        """Yields the solver's counterexamples, likeliest first. Yielding none is a proof."""

    @abstractmethod
    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        """Returns a witness if the candidate breaks the property in an exact run of the user's function."""

    def caveat(self, encoding: Encoding) -> str:
        """Returns what a proof of this property does not say, or the empty string."""
        return ""

    def examples(self, profile: Profile, reported: Profile | None) -> Iterator[Candidate]:
        """Yields the candidates that a witness given by the user may stand for."""
        yield Candidate(profile, reported)

    def probes(self, problem: FixedSizeProblem, profile: Profile) -> Iterator[Candidate]:
        """Yields the candidates to try on a profile, when the function is tested without the solver."""
        yield Candidate(profile)


def find(purpose: str, profile: SymbolicProfile, formulas: Sequence[Formula]) -> Iterator[Candidate]:
    """Yields one profile that meets the formulas and the precondition, if there is one."""
    if point := profile.symbolic_setting.solve(purpose, [*formulas, *profile.as_true_instance(formulas)]):
        yield Candidate(profile.at(point), point=point)
