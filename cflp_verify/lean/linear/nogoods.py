"""Turns a goal and its facts into nogoods: sets of literals that cannot all be true, each with its proof in Lean."""

from dataclasses import dataclass

from ..expressions import FALSE, TRUE, Expr, number, subexpressions
from .rows import ONE, is_inequality, slack

Member = tuple[Expr, bool]  # a proposition, and whether it holds
PIECEWISE = ("max", "min", "abs", "dist", "if")


@dataclass(eq=False)
class NogoodStep:
    """A nogood, as the bits of `members`. Literal 2i says that atom i holds, and literal 2i + 1 that it does not."""

    members: int


@dataclass(eq=False)
class Given(NogoodStep):
    """A nogood with a Lean term, which takes the `literals` in their order to `False`."""

    literals: tuple[int, ...]
    proof: str
    arguments: tuple[Expr, ...]  # one for each `{}` in the proof, if it has any


@dataclass(eq=False)
class FarkasSum(NogoodStep):
    """Inequalities that add up to 0 < 0."""

    weights: dict[int, int]


@dataclass(eq=False)
class Propagation(NogoodStep):
    """A nogood that follows by propagation. Each link lacks its literal, which so is false, and `end` lacks none."""

    links: list[tuple[NogoodStep, int]]
    end: NogoodStep


class Nogoods:
    """The atoms of a goal, of which it is the first, and the nogoods that say what they mean.

    A part is defined only in the direction in which it can help a counterexample: a maximum that is better small is
    merely at least both of its options, and so needs no cases.
    """

    def __init__(self, goal: Expr) -> None:
        self.atoms: list[Expr] = [goal]
        self.unknowns: dict[Expr, int] = {ONE: 0}
        self.given: list[Given] = []
        self._index = {goal: 0}
        self._defined: set[tuple[Expr, bool]] = set()
        self.add("Checker.unit", (number(0) < ONE, False))
        self.define(goal, False)

    def literal(self, proposition: Expr, holds: bool) -> int:
        if proposition not in self._index:
            self._index[proposition] = len(self.atoms)
            self.atoms.append(proposition)
        return 2 * self._index[proposition] + (not holds)

    def add(self, proof: str, *members: Member, arguments: tuple[Expr, ...] = (), of: Expr | None = None) -> None:
        """Add a nogood, and define the opposite of each member, except in the atom or unknown `of` that it defines."""
        literals = tuple(self.literal(*member) for member in members)
        self.given.append(Given(sum(1 << each for each in set(literals)), literals, proof, arguments))
        for proposition, holds in members:
            if proposition is not of:
                self.define(proposition, not holds, of)

    def assume(self, proposition: Expr, proof: str) -> None:
        self.add(f"Checker.fact ({proof})", (proposition, False))

    def define(self, atom: Expr, holds: bool, but: Expr | None = None) -> None:
        """Add what follows if the atom holds, or if it does not, for each of its unknowns `but` one."""
        if is_inequality(atom):
            for unknown, weight in slack(atom).coefficients.items():
                self.unknowns.setdefault(unknown, len(self.unknowns))
                if weight and unknown is not but:
                    self._define_unknown(unknown, large=(weight > 0) == holds)
        elif atom.parts and atom.parts[0].sort == "Nat":
            self.define_sizes(atom)
        elif (atom, holds) not in self._defined:
            self._defined.add((atom, holds))
            for lemma, members in _connective(atom):
                if (atom, holds) in members:
                    self.add(lemma, *members, of=atom)

    def define_sizes(self, root: Expr) -> None:
        """Add the cases of each `if` between natural numbers, which `omega` takes for an unknown."""
        for size in subexpressions([root]):
            if (size.op, size.sort) == ("if", "Nat") and (size, True) not in self._defined:
                self._defined.add((size, True))
                test, then, otherwise = size.parts
                self.add("fun yes no => no (if_pos yes)", (test, True), (size.equals(then), False))
                self.add("fun yes no => no (if_neg yes)", (test, False), (size.equals(otherwise), False))

    def _define_unknown(self, value: Expr, large: bool) -> None:
        """Bound the value from above if it helps by being large, and else from below."""
        if value.op not in PIECEWISE or (value, large) in self._defined:
            return
        self._defined.add((value, large))

        def bound(option: Expr) -> Member:
            return value <= option if large else option <= value, False

        if value.op == "if":
            test, then, otherwise = value.parts
            side = "₁" if large else "₂"
            self.add(f"Checker.then{side} rfl", (test, True), bound(then), of=value)
            self.add(f"Checker.else{side} rfl", (test, False), bound(otherwise), of=value)
            return
        if value.op in ("max", "min"):
            lemma, arguments, options = f"(Checker.{value.op}_is {{}} {{}})", value.parts, value.parts
        else:
            inside = value.parts[0] if value.op == "abs" else value.parts[0] - value.parts[1]
            lemma, arguments, options = "(Checker.abs_is {})", (inside,), (inside, -inside)
        if large == (value.op == "min"):
            self.add(f"{lemma}.1", bound(options[0]), arguments=arguments, of=value)
            self.add(f"{lemma}.2.1", bound(options[1]), arguments=arguments, of=value)
        else:
            self.add(f"{lemma}.2.2", *map(bound, options), arguments=arguments, of=value)


def _connective(atom: Expr) -> list[tuple[str, list[Member]]]:
    """Return the nogoods that tie a proposition to its parts, with their proofs."""
    yes, no = (atom, True), (atom, False)
    if not atom.parts:
        return {TRUE: [("Checker.fact trivial", [no])], FALSE: [("id", [yes])]}.get(atom, [])
    p, q = atom.parts[0], atom.parts[-1]
    match atom.op:
        case "∧":
            lemma, nogoods = "and", [[yes, (p, False)], [yes, (q, False)], [(p, True), (q, True), no]]
        case "∨":
            lemma, nogoods = "or", [[(p, True), no], [(q, True), no], [yes, (p, False), (q, False)]]
        case "→":
            lemma, nogoods = "imp", [[(p, False), no], [(q, True), no], [yes, (p, True), (q, False)]]
        case "¬":
            lemma, nogoods = "not", [[yes, (p, True)], [(p, False), no]]
        case "=" if p.sort == "Rat":
            lemma, nogoods = (
                "eq",
                [[yes, (p <= q, False)], [yes, (q <= p, False)], [(p <= q, True), (q <= p, True), no]],
            )
        case _:
            return []
    return [(f"Checker.{lemma}{digit} rfl", members) for digit, members in zip("₁₂₃", nogoods, strict=False)]
