"""Records one path of an adversary whose lists have symbolic lengths. See lemma "Groups of agents"."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...symbolic import terms
from ...symbolic.paths import decide, give_up
from ...symbolic.terms import Formula, Term

# In a `RangeFact`, the place where any one agent of the range is served.
PLACE = terms.real("_any_place")
_MOST_SINGLED_OUT = 8


class ImpossibleChoice(BaseException):
    """The signal that ends a path on which an agent was chosen that no real run chooses."""


class Stretch(NamedTuple):
    """Consecutive agents of a profile who stand at one position. It ends where the next one starts."""

    start: Term
    position: Term


@dataclass(frozen=True)
class RangeFact:
    """A fact about where each agent is served on one question, for the agents from `start` up to `end`."""

    question: int
    start: Term
    end: Term
    holds: Formula  # in terms of PLACE
    best: Term | None = None  # if the fact comes from `min` or `max`, the answer that this returned


@dataclass
class GroupedAdversaryPath:
    """The profiles that an adversary asks on one path at symbolic sizes, and the agents that it singles out.

    Only the singled-out agents get variables for their answers. They are numbered by their place in `agents`.
    """

    profiles: list[list[Stretch]] = field(default_factory=list)
    agents: list[Term] = field(default_factory=list)  # each one's index in a profile
    range_facts: list[RangeFact] = field(default_factory=list)
    up_to_names: bool = False
    choices: int = 0  # how many agents `choose` has chosen
    in_key: bool = False  # whether the key of a `min` or `max` is being traced
    failure: str = ""  # what the adversary raised
    impossible: bool = False  # whether the path ended in an `ImpossibleChoice`

    def require_no_key(self) -> None:
        """Give up inside a key. All branches of a key are traced at once, so it must not add to the path."""
        if self.in_key:
            give_up("a key asks a question or reads an answer", "read the answer before the call of min or max")

    def choose(self, start: Term, end: Term) -> int:
        """Single out an arbitrary agent of a range. Its index is a new variable, so the paths cover every choice."""
        self.require_no_key()
        index = terms.integer(f"_chosen{self.choices}")
        self.choices += 1
        if not decide((start <= index) & (index < end)):
            raise ImpossibleChoice
        return self.single_out(index)

    def single_out(self, index: Term) -> int:
        """Return the number of the agent with this index. The trace branches on whether it is one seen before."""
        if index in self.agents:
            return self.agents.index(index)
        self.require_no_key()
        for agent, other in enumerate(self.agents):
            if decide(index.equals(other)):
                return agent
        if len(self.agents) == _MOST_SINGLED_OUT:
            give_up(f"it singles out more than {_MOST_SINGLED_OUT} agents", "give numeric sizes")
        self.agents.append(index)
        return len(self.agents) - 1
