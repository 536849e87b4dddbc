"""Writes a traced mechanism in Lean: `def rule`, which is what `show` prints, and `def mechanism`, which assigns."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace

from ..model.outcome import Draw
from ..printing.rule import FIRST, INDEX, NEIGHBOUR
from ..provers.every_m.problem import EveryMProblem
from ..provers.rules import AnyProblem, as_outward
from ..symbolic.program import Program
from ..symbolic.terms import Term
from .branches import Draws, RuleBranch, Tree, expressions_in, paths_of, tree_lines, tree_of, with_names
from .errors import NoCertificate
from .expressions import Expr, indices_read, ite, listed, name
from .setting import LeanSetting
from .translation import BY_AGENT, SORTED

STEP_INDEX, STEP_NEIGHBOUR = name("j", "Nat"), name("y")  # the variables of a step of `outward`
_ASSIGNERS = {"blocks": ("Blocks", "inBlocks"), "nearest": ("Nearest", "toNearest"), "free": ("Free", "freely")}
_MOST_PATHS = 300
_FAILING = "-- An empty list stands for a run in which the Python function gives no outcome. No setting allows it."


class LeanRule(ABC):
    """A mechanism in Lean.

    `rule` takes the setting's variables, then `report` if it reads the reports by agent, and then `x`, the sorted
    reports. Both are functions from a natural number. It gives what the Python function does: a list of locations, an
    `Outcome` if it assigns the agents itself, or a list of those with their probabilities.

    `assignment` is "blocks", "nearest", "free" or "explicit". With one facility they all agree, and it is "blocks".
    """

    assignment = "blocks"
    is_lottery = False
    reads_by_agent = False

    def __init__(self, setting: LeanSetting) -> None:
        self.setting = setting

    @property
    def mechanism(self) -> str:
        """The function from a profile to its `Outcome` or `Lottery`."""
        return self.setting.applied("mechanism")

    @property
    def cost(self) -> str:
        """The function that gives an agent's distance in one outcome."""
        return "chosen" if self.assignment == "free" else "imposed"

    @property
    @abstractmethod
    def modules(self) -> list[str]:
        """The statement modules that the definitions use."""

    @abstractmethod
    def definitions(self) -> list[str]:
        """Return the text of `def rule` and `def mechanism`, and of what they need."""

    def _heading(self, definition: str, rest: str) -> str:
        reports = f"{BY_AGENT} {SORTED}" if self.reads_by_agent else SORTED
        return f"def {definition}{self.setting.binders} ({reports} : Nat → Rat){rest} :="

    def _mechanism(self, assigned: Callable[[str], str]) -> str:
        """Return `def mechanism`, where `assigned` turns the text of what the rule gives into that of an outcome."""
        by_agent = " (x[·]!)" if self.reads_by_agent else ""
        call = f"({' '.join(map(str, ['rule', *self.setting.variables]))}{by_agent} (sorted x))"
        body = f"{call}.map fun d => (d.1, {assigned('d.2')})" if self.is_lottery else assigned(call)
        result = "Lottery" if self.is_lottery else "Outcome"
        return f"def mechanism{self.setting.binders} (x : List Rat) : {result} :=\n  {body}"

    def _by_the_assignment_rule(self, locations: str) -> str:
        setting = "" if self.assignment == "free" else f" {self.setting.applied('setting')}"
        return f"{_ASSIGNERS[self.assignment][1]}{setting} x {locations}"


class TreeRule(LeanRule):
    """A mechanism with a numeric m, as a decision tree."""

    def __init__(self, setting: LeanSetting, program: Program) -> None:
        super().__init__(setting)
        if len(program.paths) > _MOST_PATHS:
            raise NoCertificate(f"the rule has {len(program.paths)} paths, and a certificate takes {_MOST_PATHS}")
        self.tree: Tree = tree_of(program.paths, setting.translate)
        self.assignment = _assignment_of(program, len(setting.capacities))
        self.assigns_by_rank = program.indexed_by_rank
        self.is_lottery = program.is_lottery
        self.reads_by_agent = bool(indices_read(BY_AGENT, expressions_in(self.tree)))

    @property
    def paths(self) -> list[tuple[tuple[Expr, ...], Draws]]:
        return list(paths_of(self.tree))

    def draws(self) -> Draws:
        """Return the draws with each number as one expression for all paths, where the paths have the same shape."""

        def merged(tree: Tree) -> Draws:
            if not isinstance(tree, RuleBranch):
                if not tree:
                    raise NoCertificate("the function fails on some path")
                return tree
            then, otherwise = merged(tree.then), merged(tree.otherwise)
            if [draw.assignment for draw in then] != [draw.assignment for draw in otherwise]:
                raise NoCertificate("the paths of the rule give outcomes of different shapes")
            return tuple(_either(tree.test, one, other) for one, other in zip(then, otherwise, strict=True))

        return merged(self.tree)

    @property
    def modules(self) -> list[str]:
        assigner = "ByRank" if self.assignment == "explicit" else _ASSIGNERS[self.assignment][0]
        return ["Sorting", assigner, *(["Lotteries"] if self.is_lottery else [])]

    def definitions(self) -> list[str]:
        lets, named = with_names(expressions_in(self.tree))
        is_explicit = self.assignment == "explicit"

        def outcome(draw: Draw[Expr] | None) -> str:
            locations = listed(map(named, draw.locations if draw else ()))
            return f"⟨{locations}, {listed((draw and draw.assignment) or ())}⟩" if is_explicit else locations

        def leaf(draws: Draws) -> str:
            if self.is_lottery:
                return listed(f"({named(draw.probability)}, {outcome(draw)})" for draw in draws)
            return outcome(draws[0] if draws else None)

        result = "Outcome" if is_explicit else "List Rat"
        heading = self._heading("rule", f" : List (Rat × {result})" if self.is_lottery else f" : {result}")
        if not all(draws for _, draws in self.paths):
            heading = f"{_FAILING}\n{heading}"
        rule = "\n  ".join([heading, *lets, *tree_lines(self.tree, named, leaf)])
        if not is_explicit:
            return [rule, self._mechanism(self._by_the_assignment_rule)]
        return [rule, self._mechanism(lambda given: f"inAgentOrder x {given}" if self.assigns_by_rank else given)]


class ChainRule(LeanRule):
    """A mechanism with a symbolic m, as the arguments of `outward`.

    `right` and `left` are the bodies of `stepRight` and `stepLeft`, in `STEP_INDEX` and `STEP_NEIGHBOUR`.
    """

    def __init__(self, setting: LeanSetting, problem: EveryMProblem) -> None:
        super().__init__(setting)
        call = as_outward(problem.chain())
        self.first = setting.translate.size(call.first)
        variables = {FIRST: self.first, INDEX: STEP_INDEX, NEIGHBOUR: STEP_NEIGHBOUR}
        translate = setting.translator_with(
            {term.children[0].data: value for term, value in variables.items()},
            lambda formula: problem.symbolic_setting.entails(((INDEX >= 0) & (FIRST >= 0)).implies(formula)),
        )

        def step(location: Term | None) -> Expr:
            return STEP_NEIGHBOUR if location is None else translate.value(location)  # None: no facility on that side

        self.seeds = [translate.value(seed) for seed in call.seeds]
        self.right, self.left = step(call.right), step(call.left)

    @property
    def modules(self) -> list[str]:
        return ["Blocks", "Outward"]

    def definitions(self) -> list[str]:
        def step(definition: str, body: Expr) -> str:
            lets, named = with_names([body])
            heading = self._heading(definition, f" ({STEP_INDEX} : Nat) ({STEP_NEIGHBOUR} : Rat) : Rat")
            return "\n  ".join([heading, *lets, str(named(body))])

        variables = " ".join(map(str, self.setting.variables))
        steps = f"(stepRight {variables} x) (stepLeft {variables} x)"
        body = f"outward {self.setting.m} {self.first.argument} {listed(self.seeds)}\n    {steps}"
        return [
            step("stepRight", self.right),
            step("stepLeft", self.left),
            f"{self._heading('rule', ' : List Rat')}\n  {body}",
            self._mechanism(self._by_the_assignment_rule),
        ]


def rule_of(problem: AnyProblem) -> TreeRule | ChainRule:
    """Return the problem's mechanism in Lean. It is traced now, unless it has been."""
    setting = LeanSetting(problem)
    if isinstance(problem, EveryMProblem):
        return ChainRule(setting, problem)
    return TreeRule(setting, problem.encoding().program)


def _either(test: Expr, then: Draw[Expr], otherwise: Draw[Expr]) -> Draw[Expr]:
    locations = tuple(ite(test, one, other) for one, other in zip(then.locations, otherwise.locations, strict=True))
    same = then.probability is otherwise.probability
    probability = then.probability if same else ite(test, then.probability, otherwise.probability)
    return replace(then, probability=probability, locations=locations)


def _assignment_of(program: Program, m: int) -> str:
    if m == 1:
        return "blocks"
    assigned = {draw.assignment is not None for draw in program.draws}
    if len(assigned) > 1:
        raise NoCertificate("the rule assigns the agents itself in some outcomes, but not in all")
    return "explicit" if True in assigned else program.assignment_rule
