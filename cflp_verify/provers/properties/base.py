"""What every property provides."""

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
    """A possible counterexample, not yet replayed. `point` is the solver's model, which also holds symbolic sizes."""

    profile: Profile
    reported: Profile | None = None
    swap: tuple[int, int] = (0, 0)
    point: Valuation = field(default_factory=Valuation)
    values: Profile = ()  # of the parameters, then of the property's own further arguments


class Property(ABC):
    name: str
    leaves_the_instances = False  # it also runs the mechanism on reports that need not meet the precondition
    by_neighbours = False  # `chains.neighbours` has a sufficient test for it
    further: Sequence[str] = ()  # its own arguments that take every value

    @abstractmethod
    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        """The solver's counterexamples, likeliest first. Yielding none is a proof."""

    @abstractmethod
    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        """The property's definition, on the user's function in exact arithmetic."""

    def caveat(self, encoding: Encoding) -> str:
        """What a proof of this property does not say."""
        return ""

    def examples(self, profile: Profile, reported: Profile | None) -> Iterator[Candidate]:
        """What to try for a witness that someone gave."""
        yield Candidate(profile, reported)

    def probes(self, problem: FixedSizeProblem, profile: Profile) -> Iterator[Candidate]:
        """What to try on a profile when the function can only be tested."""
        yield Candidate(profile)


def find(purpose: str, profile: SymbolicProfile, formulas: Sequence[Formula]) -> Iterator[Candidate]:
    """A profile that meets the formulas, if there is one."""
    if point := profile.symbolic_setting.solve(purpose, [*formulas, *profile.as_true_instance(formulas)]):
        yield Candidate(profile.at(point), point=point)
