"""Tracks what is known at one place in a proof about sorted reports, and closes goals from it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from .errors import NoCertificate
from .expressions import Expr, indices_read, maximum, minimum, name, read, substituted
from .linear.sizes import omega_proves, omega_term
from .proof import Fact, Proof
from .translation import BY_AGENT, SORTED

ASCENDING = "o"  # the sequence that all sorted reports are written in; the hypothesis `view` describes it
NAMING_REPORTS = [f"let {SORTED} := sorted positions", f"let {BY_AGENT} (i : Nat) := positions[i]!"]


@dataclass(frozen=True)
class Joined:
    """Sorted reports, once an agent's `report` has joined the others between the ranks `low` and `high`.

    `term` proves `Joined` of the `function`, and `above` and `below` prove the two bounds on the report.
    """

    function: str
    term: str
    report: Expr
    low: Expr
    high: Expr
    above: str
    below: str


@dataclass(frozen=True)
class Known:
    """The hypotheses at one place in a proof. If nothing has `joined`, `view` is a `SortedView`, and else `Others`."""

    proof: Proof
    facts: tuple[Fact, ...] = ()
    sizes: tuple[Expr, ...] = ()
    joined: tuple[Joined, ...] = ()

    def assuming(self, *facts: Fact) -> Known:
        return replace(self, facts=(*self.facts, *facts))

    def with_sizes(self, *sizes: Expr) -> Known:
        return replace(self, sizes=(*self.sizes, *sizes))

    def with_precondition(self, counts: str) -> Known:
        """Return a copy with the precondition, if there is one. `counts` proves that the profile counts."""
        given = self.proof.setting.precondition
        return self if given is None else self.assuming(Fact(given, f"(of_decide_eq_true (p := {given}) {counts})"))

    def follows(self, comparison: Expr) -> bool:
        """Return whether `omega` proves a comparison of natural numbers."""
        return omega_proves(comparison, [*self.proof.setting.conditions, *self.sizes])

    def omega(self, comparison: Expr) -> str:
        term = omega_term(comparison, [*self.proof.setting.conditions, *self.sizes])
        if term is None:
            raise NoCertificate(f"the proof needs {comparison}, which does not follow linearly from the sizes")
        self.proof.modules.append("SizeArith")
        return term

    def linear(self, goal: Expr) -> str:
        """Return a term that proves the goal.

        Its reports are first rewritten in the ascending sequence. What a lie does not move is then the same expression
        on both sides, and needs no cases.
        """
        equations = dict(self._equations([goal]))
        plain = {report: fact for report, fact in equations.items() if fact.proposition.op == "="}
        rewritten = substituted(goal, {report: fact.proposition.parts[1] for report, fact in plain.items()}.get)
        facts = [*self.facts, *(fact for report, fact in equations.items() if report not in plain)]
        facts += [fact for _, fact in self._equations([fact.proposition for fact in self.facts])]
        facts += self._bounds([rewritten, *(fact.proposition for fact in facts)])
        term = self.proof.linear(rewritten, list(dict.fromkeys(facts)), {ASCENDING: "view.up"}, self.sizes)
        return rewriting(goal, plain, term)

    def _equations(self, roots: list[Expr]) -> Iterator[tuple[Expr, Fact]]:
        """Yield each report that is read, with its value. That is conditional if its rank may not exist."""
        for joined in self.joined or (None,):
            function = joined.function if joined else SORTED
            for rank in indices_read(function, roots):
                value, term = self._value(joined, rank)
                report, exists = read(function, rank), rank < self.proof.setting.n
                if self.follows(exists):
                    yield report, Fact(report.equals(value), f"({term} {self.omega(exists)})")
                else:
                    yield report, Fact(exists.implies(report.equals(value)), f"({term})")

    def _value(self, joined: Joined | None, rank: Expr) -> tuple[Expr, str]:
        here, following = read(ASCENDING, rank), read(ASCENDING, rank + 1)
        if joined is None:
            return here, f"view.same {rank.argument}"
        sides = (
            (rank < joined.low, following, f"before (low := {joined.low}) view.up {joined.above}"),
            (joined.high <= rank, here, f"after (high := {joined.high}) view.up {joined.below}"),
        )
        for outside, value, lemma in sides:
            if self.follows(outside):
                return value, f"{joined.term}.{lemma} {rank.argument} {self.omega(outside)}"
        return maximum(here, minimum(joined.report, following)), f"{joined.term} {rank.argument}"

    def _bounds(self, roots: list[Expr]) -> Iterator[Fact]:
        """Yield that the sequence stays in the domain, and stops rising at rank n where a block has room to spare."""
        setting = self.proof.setting
        ranks = indices_read(ASCENDING, roots)
        spare = [each.high for each in self.joined if not self.follows(each.high <= setting.n)]
        for rank in spare:
            yield Fact(read(ASCENDING, rank) <= read(ASCENDING, setting.n), f"(view.top {rank.argument})")
        if setting.domain:
            low, high = setting.domain
            for rank in ranks:
                inside = (read(ASCENDING, rank) >= low) & (read(ASCENDING, rank) <= high)
                yield Fact(inside, f"(view.inside {rank.argument} ({low}, {high}) rfl)")


def on_a_profile(proof: Proof) -> Known:
    """Add the tactics that introduce a profile, `positions`, and a view of its sorted reports."""
    known, setting = Known(proof), proof.setting
    if setting.every_m:
        some = f"(Nat.mul_pos {known.omega(setting.capacities[0] > 0)} {known.omega(setting.m > 0)})"
    else:
        some = known.omega(setting.n > 0)
    proof.modules.append("SortedView")
    proof.tactics += [
        "intro positions valid",
        *NAMING_REPORTS,
        f"obtain ⟨{ASCENDING}, view⟩ := exists_sortedView (s := {setting.applied('setting')}) {some} valid.1 valid.2.1",
    ]
    return known.with_precondition("valid.2.2")


def bullets(cases: Iterable[list[str]]) -> list[str]:
    """Return the tactics that close one goal after another."""
    return [f"{'  ' if index else '· '}{line}" for case in cases for index, line in enumerate(case)]


def conjoined(cases: list[list[str]]) -> list[str]:
    """Return the tactics that prove `Each` of a list that is written out, given those for each entry."""
    return [f"refine ⟨{'?_, ' * len(cases)}trivial⟩", *bullets(cases)] if cases else ["exact trivial"]


def below(cases: list[list[str]]) -> list[str]:
    """Return the tactics that prove `∀ j, j < m → …`, given those for each j."""
    return ["refine Each.below ?_", *conjoined(cases)]


def rewriting(goal: Expr, equations: dict[Expr, Fact], term: str) -> str:
    """Return the proof of a goal, from a `term` that proves it with these reports replaced by their values."""
    if not equations:
        return term
    unknowns = {report: name(f"read{index}") for index, report in enumerate(equations)}
    names = " ".join(map(str, unknowns.values()))
    assumed = "".join(f"{unknowns[each].equals(fact.proposition.parts[1])} → " for each, fact in equations.items())
    general = f"∀ {names} : Rat, {assumed}({substituted(goal, unknowns.get)})"
    arguments = [*(each.argument for each in equations), *(fact.term for fact in equations.values())]
    tactics = f"intro {names}{' _' * len(unknowns)}; subst {names}; exact {term}"
    return f"((show {general} by {tactics}) {' '.join(arguments)})"
