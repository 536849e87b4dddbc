"""Writes what a rule does on a profile that is seen as an ascending sequence, by `SortedView` in Lean."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .branches import Draws, expressions_in
from .errors import NoCertificate
from .expressions import Expr, indices_read, listed, name, number, read, reading
from .linear.sizes import is_about_sizes, omega_proves, omega_term
from .proof import Fact, Proof
from .rule import TreeRule
from .translation import BY_AGENT, SORTED


@dataclass(frozen=True)
class View:
    """The Lean names of a profile, of its sorted sequence, and of the proof that they belong together."""

    profile: str
    sequence: str
    term: str

    def at(self, rank: Expr | int) -> Expr:
        return read(self.sequence, rank)

    def report(self, agent: object) -> Expr:
        return name(f"{self.profile}[{agent}]!")

    def rank(self, agent: object) -> Expr:
        return name(f"rank {self.profile} {agent}", "Nat")

    def of(self, expression: Expr) -> Expr:
        """Return an expression of the rule on this profile."""
        return reading(reading(expression, SORTED, self.at), BY_AGENT, self.report)

    @property
    def ascending(self) -> dict[str, str]:
        return {self.sequence: f"{self.term}.up"}


TRUTH, LIES = View("x", "o", "view"), View("lies", "o'", "view'")


class ViewedRule:
    """A rule without explicit assignments whose probabilities are numbers, in a proof that sees profiles as views.

    The lemmas that it adds are about `TRUTH`, and may be applied to any view.
    """

    def __init__(self, rule: TreeRule, proof: Proof) -> None:
        self.rule, self.proof, self.setting = rule, proof, rule.setting
        self.draws: Draws = rule.draws()
        if any(draw.probability.op != "number" for draw in self.draws):
            raise NoCertificate("the lottery's probabilities are not constant")
        self.ranks = indices_read(SORTED, expressions_in(rule.tree))
        self.agents = indices_read(BY_AGENT, expressions_in(rule.tree))
        self.last = self.setting.translate.size(self.setting.problem.symbolic_setting.n - 1)
        if not all(map(self.is_rank, [*self.ranks, *self.agents])):
            raise NoCertificate("the rule reads a report that exists only at some sizes")
        proof.modules += ["Branches", "Parties", "SizeArith"]
        self._add_rule_on_view()

    def is_rank(self, index: Expr) -> bool:
        """Return whether Lean can show that the index is below n at every size."""
        return omega_proves(index < self.setting.n, self.setting.conditions)

    def by_sizes(self, goal: Expr, assumed: Sequence[Expr] = ()) -> str:
        """Return a term that proves the goal from the setting's conditions, and from further hypotheses."""
        if (term := omega_term(goal, [*self.setting.conditions, *assumed])) is None:
            raise NoCertificate(f"Lean cannot show that {goal}")
        return term

    def below_n(self, rank: Expr | int) -> str:
        return self.by_sizes(number(rank, "Nat") < self.setting.n)

    def add_lemma(self, title: str, rest: str, tactics: Sequence[str]) -> None:
        """Add a lemma about `TRUTH`, whose further hypotheses and conclusion are `rest`."""
        setting = self.setting
        given = "".join(f" (given{index} : {each})" for index, each in enumerate(setting.conditions))
        view = f"{{x : List Rat}} {{o : Nat → Rat}} (view : SortedView {setting.applied('setting')} x o)"
        lemma = "\n  ".join([f"theorem {title}{setting.binders}{given}\n    {view}\n    {rest} := by", *tactics])
        if lemma not in self.proof.lemmas:
            self.proof.lemmas.append(lemma)

    def use(self, title: str, view: View = TRUTH) -> str:
        """Return a lemma at the view, without brackets."""
        given = (f"given{index}" for index in range(len(self.setting.conditions)))
        return " ".join([title, *map(str, self.setting.variables), *given, view.term])

    def between_the_ends(self, view: View, agent: object, exists: str) -> Fact:
        """Return that the agent's report is between the extreme ones. `exists` proves that the agent is below n."""
        report, is_last = view.report(agent), self.by_sizes(self.setting.n <= self.last + 1)
        between = (view.at(0) <= report) & (report <= view.at(self.last))
        return Fact(between, f"({view.term}.between {exists} {self.last.argument} {is_last})")

    def about_parameters(self) -> Iterator[Fact]:
        for index, condition in enumerate(self.setting.conditions):
            if not is_about_sizes(condition):
                yield Fact(condition, f"given{index}")

    def reports_read(self, view: View) -> Iterator[Fact]:
        """Yield what is known of the reports that the rule reads, besides their order."""
        ends = [number(0, "Nat"), self.last] if self.agents else []
        yield from self.in_domain(view, [*self.ranks, *ends])
        for agent in self.agents:
            yield self.between_the_ends(view, agent, self.below_n(agent))

    def in_domain(self, view: View, ranks: Sequence[Expr]) -> Iterator[Fact]:
        if domain := self.setting.domain:
            for rank in ranks:
                inside = (view.at(rank) >= domain[0]) & (view.at(rank) <= domain[1])
                yield Fact(inside, f"({view.term}.inside {rank.argument} ({domain[0]}, {domain[1]}) rfl)")

    @property
    def ranks_given(self) -> list[Expr]:
        """The ranks that the precondition reads."""
        given = self.setting.precondition
        return [] if given is None else list(filter(self.is_rank, indices_read(SORTED, [given])))

    def precondition(self) -> Iterator[Fact]:
        """Yield what follows from the hypothesis `counts`, that `TRUTH` meets the precondition."""

        def unknown(rank: Expr) -> Expr:
            return name(f"sorted x {rank.argument}")

        if (given := self.setting.precondition) is not None:
            stated = TRUTH.of(reading(given, SORTED, unknown))
            yield Fact(stated, f"(of_decide_eq_true (p := {stated}) counts)")
        for rank in self.ranks_given:
            yield Fact(unknown(rank).equals(TRUTH.at(rank)), self._same(rank))

    def _same(self, rank: Expr) -> str:
        return f"(view.same {rank.argument} {self.below_n(rank)})"

    def _add_rule_on_view(self) -> None:
        """Add `rule_on_view`, which gives the rule's value as one list for all its paths."""
        places = [listed(map(TRUTH.of, draw.locations)) for draw in self.draws]
        pairs = (f"({draw.probability}, {each})" for draw, each in zip(self.draws, places, strict=True))
        call = " ".join(["rule", *map(str, self.setting.variables), *(["(x[·]!)"] if self.rule.reads_by_agent else [])])
        value = listed(pairs) if self.rule.is_lottery else places[0]
        tactics = [
            f"refine Eq.trans (b := {call} o) ?_ ?_",
            f"· simp only {listed(['rule', *map(self._same, self.ranks)])}",
            "· simp only [rule, ite_cons, ite_nil, ite_draws, ite_no_draws]",
        ]
        self.add_lemma("rule_on_view", f": {call} (sorted x) = {value}", tactics)
