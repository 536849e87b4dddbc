"""Names the answers that a written proof speaks of, and introduces each profile and each name in words."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from ...symbolic.terms import Atom, Node, Term
from ..variables import SLACK, TermProfile, profile_name
from .notation import Notation, indexed, listed
from .premises import Argument
from .projection import real_variables

_PLURALS = {"y": "the places where agents {} are served", "z": "the locations of facilities {}"}


class _Answer(NamedTuple):
    """What a variable stands for on a profile, by its letter.

    x is where an agent stands, y where an agent is served, and z where a facility stands.
    """

    question: int
    letter: str
    subject: int  # the agent or the facility

    @classmethod
    def of(cls, variable: Atom) -> "_Answer":
        question, subject = map(int, re.findall(r"\d+", variable.data))
        letter = "y" if "." in variable.data else "z" if variable.data.startswith("_") else "x"
        return cls(question - 1, letter, subject)

    @property
    def meaning(self) -> str:
        forms = {"x": "the position of agent {}", "y": "the place where agent {} is served"}
        return forms.get(self.letter, "the location of facility {}").format(self.subject)


def moved_from(profiles: Sequence[TermProfile], question: int, among: Iterable[int]) -> tuple[int, int] | None:
    """Return an earlier profile, among these, from which this one differs in one agent alone, and that agent.

    It is the latest on whose answers the profile depends, or else the first.
    """
    read = {_Answer.of(each).question for each in real_variables(profiles[question]) if each is not SLACK.atom}
    for earlier in sorted(among, key=lambda each: -each - 1 if each in read else each):
        pairs = enumerate(zip(profiles[earlier], profiles[question], strict=True))
        changed = [agent for agent, (before, after) in pairs if before is not after]
        if earlier < question and len(changed) == 1:
            return earlier, changed[0]
    return None


class Quantities:
    """The names for the answers in some terms and formulas, and a record of the profiles that have been introduced."""

    def __init__(self, argument: Argument, written: Iterable[Node]) -> None:
        self._profiles, self._positions = argument.profiles, argument.positions
        variables = real_variables([*chain(*self._profiles), *self._positions.values(), *written])
        answers = {each: _Answer.of(each) for each in variables if each is not SLACK.atom}
        self._answers = dict(sorted(answers.items(), key=lambda item: item[1]))
        self._names: dict[Atom, str] = {}
        for variable, (_, letter, _) in self._answers.items():
            self._names[variable] = indexed(letter, 1 + sum(name[0] == letter for name in self._names.values()))
        self.notation = Notation(self._names)
        self.introduced: list[int] = []

    def meanings(self) -> dict[str, str]:
        """Return what each name stands for."""
        answers = self._answers.items()
        return {self._names[each]: f"{answer.meaning} on {profile_name(answer.question)}" for each, answer in answers}

    def defined(self) -> list[Atom]:
        """Return the variables whose names the reader knows by now, and the slack."""
        named = [each for each, answer in self._answers.items() if answer.question in self.introduced]
        return [*named, *SLACK.children]

    def introduce(self, questions: Iterable[int], written: Iterable[Node] = ()) -> list[str]:
        """Return the sentences that define these profiles and the names in these formulas, as far as they are new."""
        of_names = [self._answers[each].question for each in real_variables(written) if each in self._answers]
        sentences = []
        for question in sorted({*questions, *of_names}):
            if question not in self.introduced:
                values = [self._value_on(question, position) for position in self._profiles[question]]
                sentences += [*self.introduce((), values), self._definition(question)]
                self.introduced.append(question)
        return sentences

    def _value_on(self, question: int, position: Term) -> Term:
        """Return a position's value, if this is the profile that gives it a name, and otherwise the position."""
        is_named_here = position in self._positions and self._answers[position.children[0]].question == question
        return self._positions[position] if is_named_here else position

    def _definition(self, question: int) -> str:
        profile, name = self._profiles[question], profile_name(question)
        if move := moved_from(self._profiles, question, self.introduced):
            parent, agent = move
            sentence = f"Let {name} be {profile_name(parent)} with agent {agent} moved to "
            sentence += self.notation.term(profile[agent])
        else:
            sentence = f"Let {name} be the profile with {self.notation.clusters(profile)}"
        here = {each: answer for each, answer in self._answers.items() if answer.question == question}
        for position, value in self._positions.items():
            if position.atom in here:
                sentence += f", where {self.notation.term(position)} = {self.notation.term(value)}"
        clauses = []
        for letter, plural in _PLURALS.items():
            alike = {self._names[each]: answer for each, answer in here.items() if answer.letter == letter}
            if len(alike) > 1:
                subjects = listed(str(answer.subject) for answer in alike.values())
                clauses.append(f"{listed(alike)} be {plural.format(subjects)}")
            else:
                clauses += [f"{name} be {answer.meaning}" for name, answer in alike.items()]
        return f"{sentence}. On it, let {', and let '.join(clauses)}." if clauses else f"{sentence}."
