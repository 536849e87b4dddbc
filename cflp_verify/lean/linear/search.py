"""Refutes a set of nogoods by deciding literals, and learning a new nogood from each conflict."""

from collections import defaultdict
from collections.abc import Callable

from ...model import clock
from ..errors import NoCertificate
from .nogoods import FarkasSum, Given, Nogoods, NogoodStep, Propagation
from .rows import is_inequality, slack
from .simplex import Row, Simplex, bits

_MOST_CONFLICTS = 5_000
_GROWTH = 1.05  # how much more a conflict counts than the one before, when the next literal is chosen


class CertificateSearch:
    """A search for a counterexample that, if there is none, ends with the steps which show that.

    The inequalities that are decided give a point. The others count as true if they hold there, and any other open atom
    keeps its last value. If that meets a given nogood, its literals are decided to be true, until the last one must be
    false. So the cases of a maximum are strict, and one that could only be a tie is ruled out at once.
    """

    def __init__(self, nogoods: Nogoods) -> None:
        self._nogoods = nogoods
        self._simplex = Simplex()
        self._given: list[Given] = []
        self._containing: dict[int, list[NogoodStep]] = defaultdict(list)
        self._rows: dict[int, tuple[Row, bool]] = {}  # by the literal that says that the inequality holds
        self._linear = 0  # the literals of those atoms
        self._atoms = 0  # how many have been taken in
        self._true = self._false = 0
        self._last = 0  # for each atom that is no inequality, the literal that was true last
        self._trail: list[int] = []
        self._decisions: list[int] = []  # their places in the trail
        self._cause: dict[int, tuple[int, int, NogoodStep | None]] = {}  # a true literal's place, level and reason
        self._propagated = 0
        self._activity: dict[int, float] = defaultdict(float)
        self._conflicts = 0

    def value(self, unknown: int) -> int:
        """Return the value of an unknown at the point, up to a positive factor."""
        return self._simplex.value(((unknown, 1),))

    def refutation(self, extend: Callable[[int], None]) -> NogoodStep:
        """Return a nogood with no member but that the goal fails.

        `extend` gets the literals of a counterexample, and may add nogoods that rule it out.
        """
        self._assign(1, None)
        conflict = self._take_given()
        while True:
            clock.check()
            if conflict := conflict or self._propagate() or self._add_up():
                if not any(self._cause[each][1] for each in bits(conflict.members)):
                    return self._resolved(conflict, 0)
                self._learn(conflict)
                conflict = None
            elif not self._decide(true := self._completed()):
                extend(true)
                if len(self._given) == len(self._nogoods.given):
                    raise NoCertificate("a step of the proof does not follow by linear arithmetic")
                self._backtrack(0)
                conflict = self._take_given()

    def _take_given(self) -> NogoodStep | None:
        """Take in the nogoods that are new. Return one of them if all its literals are true."""
        new = self._nogoods.given[len(self._given) :]
        self._given += new
        self._simplex.widen(len(self._nogoods.unknowns))
        for given in new:
            self._watch(given)
        for index in range(self._atoms, len(self._nogoods.atoms)):
            self._take_atom(index)
        self._atoms = len(self._nogoods.atoms)
        return next((given for given in new if self._is_met(given)), None)

    def _take_atom(self, index: int) -> None:
        atom, literal = self._nogoods.atoms[index], 2 * index
        if is_inequality(atom):
            row = tuple((self._nogoods.unknowns[each], by) for each, by in slack(atom).coefficients.items() if by)
            self._rows[literal] = self._simplex.inequalities[literal] = row, atom.op == "<"
            self._simplex.inequalities[literal + 1] = tuple((unknown, -by) for unknown, by in row), atom.op == "≤"
            self._linear |= 3 << literal
        elif not self._last >> literal & 3:
            self._last |= 2 << literal

    def _watch(self, step: NogoodStep) -> None:
        for literal in bits(step.members):
            self._containing[literal].append(step)

    def _is_met(self, step: NogoodStep) -> bool:
        """Return whether all members are true. If all but one are, make that one false."""
        rest = step.members & ~self._true
        if rest and not rest & (rest - 1) and not rest & self._false:
            self._assign((rest.bit_length() - 1) ^ 1, step)
        return not rest

    def _assign(self, literal: int, reason: NogoodStep | None) -> None:
        self._cause[literal] = len(self._trail), len(self._decisions), reason
        self._trail.append(literal)
        self._true |= 1 << literal
        self._false |= 1 << (literal ^ 1)
        if literal & ~1 not in self._rows:
            self._last = self._last & ~(1 << (literal ^ 1)) | 1 << literal

    def _propagate(self) -> NogoodStep | None:
        while self._propagated < len(self._trail):
            literal = self._trail[self._propagated]
            self._propagated += 1
            for step in self._containing[literal]:
                if not step.members & self._false and self._is_met(step):
                    return step
        return None

    def _add_up(self) -> NogoodStep | None:
        weights = self._simplex.conflict(self._true & self._linear)
        if weights is None:
            return None
        step = FarkasSum(sum(1 << literal for literal in weights), weights)
        self._watch(step)
        return step

    def _completed(self) -> int:
        """Return the true literals, with a value for each open atom."""
        true = self._true | self._last & ~self._false
        decided = self._true | self._false
        for literal, (row, strict) in self._rows.items():
            if not decided >> literal & 1:
                true = true & ~(3 << literal) | 1 << (literal + (self._simplex.value(row) < strict))
        return true

    def _decide(self, true: int) -> bool:
        """Decide a literal in a given nogood that is met, if there is one."""
        met = 0
        for given in self._given:
            if given.members & true == given.members:
                met |= given.members
        if met:
            literal = max(bits(met & ~self._true), key=lambda each: self._activity[each >> 1])
            self._decisions.append(len(self._trail))
            self._assign(literal, None)
        return bool(met)

    def _learn(self, conflict: NogoodStep) -> None:
        self._conflicts += 1
        if self._conflicts > _MOST_CONFLICTS:
            raise NoCertificate("a step of the proof has too many cases for Lean")
        learnt = self._resolved(conflict, max(self._cause[each][1] for each in bits(conflict.members)))
        self._backtrack(sorted([0, *(self._cause[each][1] for each in bits(learnt.members))])[-2])
        if learnt is not conflict:
            self._watch(learnt)
        self._is_met(learnt)

    def _resolved(self, conflict: NogoodStep, level: int) -> NogoodStep:
        """Replace literals by their reasons until one of this level is left, and then those that the rest imply."""
        members = seen = conflict.members
        current = sum(1 << each for each in self._trail if self._cause[each][1] == level)
        settled = sum(1 << each for each in self._trail[: self._decisions[0]]) if level else 0
        links: list[tuple[NogoodStep, int]] = []
        for literal in reversed(self._trail):
            if members >> literal & 1 and not settled >> literal & 1 and (reason := self._cause[literal][2]):
                others = reason.members ^ 1 << (literal ^ 1)
                if current >> literal & 1:
                    is_replaced = not level or members & current != 1 << literal
                else:
                    is_replaced = not others & ~(members | settled)
                if is_replaced:
                    members = members ^ 1 << literal | others
                    seen |= others
                    links.append((reason, literal ^ 1))
        reward = _GROWTH**self._conflicts
        for literal in bits(seen & ~settled):
            self._activity[literal >> 1] += reward
        return Propagation(members, links[::-1], conflict) if links else conflict

    def _backtrack(self, level: int) -> None:
        if level < len(self._decisions):
            self._propagated = self._decisions[level]
            for literal in self._trail[self._propagated :]:
                self._true ^= 1 << literal
                self._false ^= 1 << (literal ^ 1)
            del self._trail[self._propagated :], self._decisions[level:]
