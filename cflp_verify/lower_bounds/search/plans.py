"""Represents an adversary as data: a first profile, and moves of one agent at a time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from ...model.numbers import Profile
from ...model.setting import Domain
from ...symbolic import terms
from ...symbolic.terms import Term
from ..saved import number_text, profile_text
from ..variables import TermProfile, served_at

_NUDGE = Fraction(1, 100)  # as a share of the slack
_NUDGE_TEXT = {0: "", 1: " + unknown.slack / 100", -1: " - unknown.slack / 100"}
_HALF = Fraction(1, 2)


class Anchor(NamedTuple):
    """A reference to a place on an earlier profile: where an agent stands there, or where it is served."""

    question: int
    agent: int
    is_served: bool

    def text(self) -> str:
        """Return the reference as it is written in a saved adversary."""
        return f"{'served' if self.is_served else 'p'}{self.question + 1}[{self.agent}]"


@dataclass(frozen=True)
class Target:
    """The position that an agent moves to: a constant plus a weighted sum of anchors."""

    parts: tuple[tuple[Fraction, Anchor], ...] = ()
    constant: Fraction = Fraction(0)
    nudge: int = 0  # 1 or −1 shifts it right or left, by a small share of the slack

    @classmethod
    def at(cls, anchor: Anchor) -> "Target":
        return cls(((Fraction(1), anchor),))

    def value(self, place: Callable[[Anchor], Any], slack: Any) -> Any:
        """Return the position as a number or a term, given the place of each anchor."""
        offset = slack * (_NUDGE * self.nudge) + self.constant
        return sum((place(anchor) * weight for weight, anchor in self.parts), offset)

    def mixed_with(self, other: "Target", share: Fraction) -> "Target":
        """Return share·self + (1 − share)·other."""
        own = [(weight * share, anchor) for weight, anchor in self.parts]
        others = [(weight * (1 - share), anchor) for weight, anchor in other.parts]
        return Target((*own, *others), self.constant * share + other.constant * (1 - share))

    def renumbered(self, questions: Mapping[int, int]) -> "Target":
        parts = [(weight, anchor._replace(question=questions[anchor.question])) for weight, anchor in self.parts]
        return replace(self, parts=tuple(parts))

    def text(self) -> str:
        """Return the position as a Python expression of a saved adversary."""
        weights = [weight for weight, _ in self.parts]
        names = [anchor.text() for _, anchor in self.parts]
        if weights == [_HALF, _HALF]:
            summands = [f"({names[0]} + {names[1]}) / 2"]
        elif weights == [_HALF]:
            summands = [f"{names[0]} / 2"]
        else:
            pairs = zip(weights, names, strict=True)
            summands = [name if weight == 1 else f"{number_text(weight)} * {name}" for weight, name in pairs]
        if self.constant or not summands:
            summands.append(number_text(self.constant))
        return " + ".join(summands).replace("+ -", "- ") + _NUDGE_TEXT[self.nudge]


class Move(NamedTuple):
    """A new profile, made from the one numbered `parent` by moving one agent."""

    parent: int
    agent: int
    target: Target


def onto_facility(question: int, agent: int) -> Move:
    """Return the move of an agent to the place where it is served."""
    return Move(question, agent, Target.at(Anchor(question, agent, is_served=True)))


def with_agent_at(profile: TermProfile, agent: int, position: Term, domain: Domain | None) -> TermProfile:
    """Return the profile with one agent moved to a position, or as near to it as the domain allows."""
    if domain:
        position = terms.minimum([terms.maximum([position, terms.term(domain[0])]), terms.term(domain[1])])
    return (*profile[:agent], position, *profile[agent + 1 :])


@dataclass(frozen=True)
class Plan:
    """An adversary without branches, in which profile 0 is `start`, and move i makes profile i + 1."""

    start: Profile
    domain: Domain | None
    up_to_names: bool  # whether agents with equal reports on the first profile are taken to be served in order
    moves: tuple[Move, ...] = ()

    def asked(self, slack: Fraction) -> list[TermProfile]:
        """Return the profiles, in terms of the answers to the earlier ones."""
        profiles = [tuple(map(terms.term, self.start))]

        def place(anchor: Anchor) -> Term:
            if anchor.is_served:
                return served_at(anchor.question, anchor.agent)
            return profiles[anchor.question][anchor.agent]

        for parent, agent, target in self.moves:
            position = terms.term(target.value(place, slack))
            profiles.append(with_agent_at(profiles[parent], agent, position, self.domain))
        return profiles

    def extended(self, moves: Sequence[Move]) -> "Plan":
        return replace(self, moves=(*self.moves, *moves))

    def without(self, question: int) -> "Plan":
        """Return the plan without this profile, and without those that cannot be made without it."""
        new_numbers, moves = {0: 0}, list[Move]()
        for number, (parent, agent, target) in enumerate(self.moves, 1):
            # If a dropped parent moved the same agent, its own parent leads to the same profile.
            while parent not in new_numbers and self.moves[parent - 1].agent == agent:
                parent = self.moves[parent - 1].parent
            needed = [parent, *(anchor.question for _, anchor in target.parts)]
            if number != question and all(each in new_numbers for each in needed):
                moves.append(Move(new_numbers[parent], agent, target.renumbered(new_numbers)))
                new_numbers[number] = len(moves)
        return replace(self, moves=tuple(moves))

    def source_lines(self) -> list[str]:
        """Return the body of the saved adversary."""
        read = {anchor.question for move in self.moves for _, anchor in move.target.parts if anchor.is_served}
        profiles = [profile_text(self.start)]
        profiles += [f"moved(p{parent + 1}, {agent}, {target.text()})" for parent, agent, target in self.moves]
        lines = []
        for question, profile in enumerate(profiles):
            name = f"p{question + 1}"
            call = f"unknown.up_to_names({name})" if self.up_to_names and question == 0 else f"unknown({name})"
            lines.append(f"{name} = {profile}")
            lines.append(f"served{question + 1} = {call}" if question in read else call)
        return lines

    def helper_source(self) -> str:
        """Return the definition of `moved`, which the saved adversary calls."""
        position = "position"
        if self.domain:
            position = f"min(max(position, {number_text(self.domain[0])}), {number_text(self.domain[1])})"
        return f"def moved(profile, agent, position):\n    return [*profile[:agent], {position}, *profile[agent + 1 :]]"
