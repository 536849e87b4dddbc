"""Writes the certificate that a user's axiom fails. The axiom is traced again, with its calls of the rule left open."""

from fractions import Fraction
from itertools import islice
from typing import Any

from ..model.finding import Finding
from ..model.numbers import Profile
from ..provers.faithfulness import branch_oracle, point_of
from ..provers.problem import FixedSizeProblem
from ..provers.properties.rule_results import EndOfRun, RuleResult, reports_in
from ..scoring.replay import position, positions
from ..symbolic import terms
from ..symbolic.paths import decide, give_up
from ..symbolic.profile import agent_report
from ..symbolic.terms import Formula, Term
from ..tracing.function import GameFunction
from ..tracing.numbers.positions import as_exact_number
from ..tracing.purity_watch import unwatched
from ..tracing.runs import Run
from ..tracing.tracer import as_term, explore_user_code
from .claims import Proposition
from .errors import NoCertificate
from .expressions import Expr, listed, name, number
from .game import LeanGame
from .guards import list_text
from .refutations import EVALUATE, Counterexample, evaluated_rule, refutation
from .rule import LeanRule
from .translation import BY_AGENT, SORTED

_MOST_PATHS = 200
_FIELDS = ("values", "locations", "served_at")


def axiom_certificate(problem: FixedSizeProblem, axiom: GameFunction, finding: Finding) -> str:
    """Return the Lean file that refutes the axiom, at the finding's witness."""
    witness = finding.witness
    assert witness is not None
    rule = evaluated_rule(problem, witness)
    game = LeanGame(rule, problem)
    traced = _OpenAxiom(problem, axiom)
    further = [Fraction(witness.facts["arguments"][each]) for each in axiom.others]
    if traced.holds_at(witness.profile, problem.parameters.row(witness.values, ()), further):
        raise NoCertificate("the axiom's trace does not fail at the witness")
    setting, arguments = rule.setting, "".join(f" argument{index}" for index in range(len(further)))
    binders = f" ({arguments.strip()} : Rat)" if further else ""
    proposition = Proposition(
        f"∀{binders} (x : List Rat), {setting.applied('setting')}.Profile x → {setting.applied('holds')}{arguments} x",
        (),
        (traced.definition(rule, game, binders),),
    )
    example = Counterexample(
        proposition, [*(number(each).argument for each in further), list_text(witness.profile), EVALUATE]
    )
    return refutation(rule, game, problem, witness, example)


def _variable(call: int, field: str, index: int) -> Term:
    return terms.real(f"_call{call}_{field}{index}")


class _OpenAxiom:
    """An axiom as a formula, in which each number that a call of the rule gives is a variable."""

    def __init__(self, problem: FixedSizeProblem, axiom: GameFunction) -> None:
        self._problem, self._axiom = problem, axiom
        self._agents = tuple(map(agent_report, range(problem.setting.n)))
        self._further = [terms.real(f"_argument{index}") for index in range(len(axiom.others))]
        self._calls: dict[tuple[Term, ...], int] = {}  # each profile that the rule is called with, and its number
        self._formula = self._trace()

    def _size(self, field: str) -> int:
        return self._problem.setting.m if field == "locations" else self._problem.setting.n

    def _trace(self) -> Formula:
        problem = self._problem
        oracle = branch_oracle(problem.symbolic_setting, by_agent=True)
        with problem.game.holding(problem.parameters, problem.parameters.variables):
            found = explore_user_code(self._axiom, self._run, lambda _: False, oracle, agents=self._agents)
            paths = list(islice(found, _MOST_PATHS + 1))
        if len(paths) > _MOST_PATHS:
            raise NoCertificate(f"the axiom has more than {_MOST_PATHS} paths")
        return terms.any_of(terms.all_of(path.conditions) for path in paths if path.value)

    def _run(self, _: Run) -> bool:
        further = dict(zip(self._axiom.others, map(position, self._further), strict=True))
        setting, rule = self._problem.parameters.setting, unwatched(self._rule)
        try:
            return bool(as_exact_number(self._axiom.call_user(setting, rule, positions(self._agents), **further)))
        except EndOfRun as end:
            return end.error is None  # a call outside the domain does not count

    def _rule(self, profile: Any) -> RuleResult:
        reports = tuple(map(as_term, reports_in(profile)))
        if len(reports) != len(self._agents):
            give_up("it calls its rule with another number of agents, and a certificate has one rule", "keep n fixed")
        if not decide(terms.all_of(self._problem.symbolic_setting.in_domain(report, report) for report in reports)):
            raise EndOfRun
        call = self._calls.setdefault(reports, len(self._calls))
        rows = ([_variable(call, field, index) for index in range(self._size(field))] for field in _FIELDS)
        return RuleResult(*(row.copy for row in rows))

    def holds_at(self, profile: Profile, values: Profile, further: list[Fraction]) -> bool:
        """Return the formula's value when real runs of the mechanism answer its calls."""
        problem = self._problem.at(values)
        variables = [*problem.parameters.variables, *self._further]
        known = {each.children[0].data: value for each, value in zip(variables, [*values, *further], strict=True)}
        for reports, call in self._calls.items():
            asked = tuple(map(point_of(profile, known).number, reports))
            if problem.setting.admits(asked):
                outcome = problem.relative(everywhere=True).run(asked)
                first = outcome.allocations[0]
                own = [problem.value(outcome, agent, report) for agent, report in enumerate(asked)]
                rows = (own, first.locations, [first.locations[facility] for facility in first.assignment])
                for field, row in zip(_FIELDS, rows, strict=True):
                    known |= {_variable(call, field, i).children[0].data: value for i, value in enumerate(row)}
        return point_of(profile, known).holds(self._formula)

    def definition(self, rule: LeanRule, game: LeanGame, binders: str) -> str:
        """Return `def holds`, with a line for each call of the rule."""
        value = f"expected {game.value}" if rule.is_lottery else game.value
        variables = {each.children[0].data: name(f"argument{index}") for index, each in enumerate(self._further)}
        for call in self._calls.values():
            variables |= self._results(call, value)
        translate = rule.setting.translator_with(variables, self._problem.symbolic_setting.entails)
        lines = [
            f"/-- The axiom. -/\ndef holds{rule.setting.binders}{binders} (positions : List Rat) : Bool :=",
            f"let {BY_AGENT} (i : Nat) := positions[i]!; let {SORTED} := sorted positions",
        ]
        for reports, call in self._calls.items():
            asked = listed(map(translate.value, reports))
            lines.append(f"let asked{call} : List Rat := {asked}; let outcome{call} := {rule.mechanism} asked{call}")
        return "\n  ".join([*lines, str(translate.condition(self._formula))])

    def _results(self, call: int, value: str) -> dict[str, Expr]:
        texts = {
            "values": f"{value} outcome{call} {{0}} asked{call}[{{0}}]!",
            "locations": f"outcome{call}.locations[{{0}}]!",
            "served_at": f"outcome{call}.servedAt {{0}}",
        }
        return {
            _variable(call, field, index).children[0].data: name(texts[field].format(index))
            for field in _FIELDS
            for index in range(self._size(field))
        }
