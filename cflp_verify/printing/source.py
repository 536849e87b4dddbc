"""Writing a rule as the text of a Python module.

Of a user's text, only the names of parameters and sizes reach the code, and only if they are plain identifiers.
Everything else is written as a string.
"""

import ast
import re
from collections.abc import Mapping, Sequence
from functools import partial

from ..model.optimum import Total
from ..symbolic.profile import agent_report
from ..symbolic.program import Program
from ..symbolic.terms import Formula, Node, Term
from .expressions import PrintedExpression, alias, call, make, name, subexpressions
from .guard import GUARD, guard_lines
from .layout import Layout, definitions
from .phrasing import Phrasing
from .python import INDENT, literal
from .rule import FIRST, INDEX, NEIGHBOUR, Arguments, GamePart, OutwardCall, Rule, RuleScope, TooLarge
from .sizes import learn_sizes
from .statements import Return, Statement, cases_of, ending, expressions_in, tree
from .vocabulary import Vocabulary, is_usable

FUNCTIONS = {"mechanism": "rule", "preference": "agent_value", "objective": "outcome_value", "precondition": "counts"}
SAVED_BY = "A rule that `cflp-verify show` saved."
_IMPORTS = {
    "fractions": ("Fraction",),
    "math": ("ceil", "floor"),
    "cflp_verify": ("Lottery", "Outcome", "UnsupportedSetting", "mechanism", "objective", "outward", "preference"),
}
_ADDENDS_PER_PATH = 10


def source(rule: Rule, budget: int, saved: bool = False) -> str:
    """Return the module's text, or raise `TooLarge` beyond about `budget` addends.

    A `saved` rule also refuses other settings.
    """
    functions = [
        mechanism_function(rule, budget, saved),
        *(game_function(each, rule.scope, budget) for each in rule.game),
    ]
    code = "\n\n\n".join([*functions, *(["\n".join(guard_lines(rule.scope))] if saved else [])])
    called = set(re.findall(r"\w+(?=\()", code))
    used = {module: ", ".join(each for each in names if each in called) for module, names in _IMPORTS.items()}
    imports = [f"from {module} import {names}" for module, names in used.items() if names]
    heading = [f'"""{SAVED_BY}"""', ""] if saved else []
    return "\n".join([*heading, *imports, "", "", code, ""])


def is_only_a_saved_rule(module: ast.Module) -> bool:
    """Return whether a module holds a saved rule and no other definition, so it may be overwritten."""
    names = {getattr(each, "name", getattr(each, "module", "")) for each in module.body[1:]}
    return ast.get_docstring(module) == SAVED_BY and names <= {*_IMPORTS, *FUNCTIONS.values(), GUARD}


class _FunctionWriter:
    """A writer of one function of the module, with that function's own names."""

    def __init__(self, scope: RuleScope, parameters: Arguments, budget: int, ascending: bool) -> None:
        self.vocabulary, self._budget, self._lists = Vocabulary(scope, ascending), budget, parameters
        self._parameters = self.vocabulary.learn_parameters(parameters)
        self._open_sizes = learn_sizes(scope, self.vocabulary)

    def phrasing(self, roots: Sequence[Node]) -> Phrasing:
        return Phrasing(self.vocabulary, roots, self._budget)

    def returning(self, value: Term) -> Statement:
        cases = cases_of(value)
        phrasing = self.phrasing([node for conditions, term in cases for node in (*conditions, term)])
        return tree(cases, phrasing, lambda term: Return(phrasing.value(term)))

    def text(
        self,
        title: str,
        arguments: Sequence[str],
        body: Statement,
        inner: Mapping[str, Statement] | None = None,
        guarded: bool = False,
    ) -> str:
        """Return the function's text.

        An argument that ends in ? is listed only if it is used. `inner` has local functions, by their headings.
        """
        roots = [each for part in (body, *(inner or {}).values()) for each in expressions_in(part)]
        used = {each.data.partition(".")[0] for each in subexpressions(roots) if each.op == "name"}
        if guarded:
            used.add("setting")
        listed = [each.rstrip("?") for each in (*arguments, "setting?") if each[-1] != "?" or each[:-1] in used]
        preamble, names = definitions(roots)
        lines = [f"def {title}({self._signature(listed)}):", *(self._guards() if guarded else []), *preamble]
        for heading, part in (inner or {}).items():
            lines += ["", f"{INDENT}def {heading}:", *Layout(part, names, self.vocabulary.taken).lines(2 * INDENT)]
        return "\n".join([*lines, *([""] if inner else []), *Layout(body, names, self.vocabulary.taken).lines()])

    def _signature(self, listed: list[str]) -> str:
        if listed and listed[0] in self._parameters:  # so that **given can hold a parameter of that name
            listed.insert(1, "/")
        usable = list(filter(is_usable, self._parameters))
        rest = ["**given"] if len(usable) < len(self._parameters) else []
        return ", ".join([*listed, *usable, *self._open_sizes, *rest])

    def _guards(self) -> list[str]:
        lines = [f"{INDENT}{GUARD}(setting)"]
        for word, variables in self._lists.items():
            if not isinstance(variables, Term):
                written = word if is_usable(word) else f"given[{literal(word)}]"
                sentence = literal(f"this rule was saved for {len(variables)} values of {word}.")
                lines.append(f"{INDENT}setting.require(len({written}) == {len(variables)}, {sentence})")
        return lines


def takes_sorted_reports(mechanism: Program | OutwardCall) -> bool:
    return isinstance(mechanism, OutwardCall) or mechanism.reads_only_ranks


def mechanism_function(rule: Rule, budget: int, saved: bool = False) -> str:
    """Return the text of the mechanism's function, with its decorator."""
    mechanism = rule.mechanism
    if isinstance(mechanism, Program) and len(mechanism.paths) * _ADDENDS_PER_PATH > budget:
        raise TooLarge
    ascending = takes_sorted_reports(mechanism)
    function = _FunctionWriter(rule.scope, rule.parameters, budget, ascending)
    if isinstance(mechanism, OutwardCall):
        assign, (body, steps) = "blocks", _outward(mechanism, function)
    else:
        assign, body, steps = mechanism.assignment_rule, _branches(mechanism, function), {}
    options = ('reports="sorted", ' if ascending else "") + f"assign={literal(assign)}"
    return f"@mechanism({options})\n" + function.text(FUNCTIONS["mechanism"], ["x"], body, steps, saved)


def _branches(program: Program, function: _FunctionWriter) -> Statement:
    conditions = [each for path in program.paths for each in path.conditions]
    values = [each for draw in program.draws for each in (draw.probability, *draw.locations)]
    phrasing, order = function.phrasing([*conditions, *values]), None
    if program.indexed_by_rank and not program.reads_only_ranks:
        order = phrasing.order([[agent_report(agent)] for agent in range(function.vocabulary.n or 0)])
    cases = [(path.conditions, path.value) for path in program.paths]
    return tree(cases, phrasing, partial(ending, phrasing=phrasing, agents_order=order))


def _outward(chain: OutwardCall, function: _FunctionWriter) -> tuple[Statement, dict[str, Statement]]:
    """Return the body that calls `outward`, and the local functions for its steps."""
    phrasing, vocabulary = function.phrasing([chain.first, *chain.seeds]), function.vocabulary
    first = phrasing.value(chain.first)
    first = first if first.op == "number" else alias("first", first)
    vocabulary.learn(FIRST, first)
    vocabulary.learn(INDEX, name("j"))
    seeds = make("list", tuple(map(phrasing.value, chain.seeds)), "seeds")
    arguments: list[PrintedExpression] = [name("setting"), first, seeds]
    steps = {}
    for side, neighbour, step in (("right", "before", chain.right), ("left", "after", chain.left)):
        if step is not None:
            vocabulary.learn(NEIGHBOUR, name(neighbour))
            steps[f"{side}(j, {neighbour})"] = function.returning(step)
            arguments.append(name(f"{side}={side}"))
    return Return(call("outward", *arguments)), steps


def game_function(part: GamePart, scope: RuleScope, budget: int) -> str:
    """Return the text of a preference, an objective or a precondition."""
    function = _FunctionWriter(scope, part.parameters, budget, ascending=False)
    for word, variables in part.arguments.items():
        function.vocabulary.learn(variables, name(word, exact=True))
    if isinstance(part.value, Total):
        body: Statement = Return(call("sum" if part.value is Total.SOCIAL else "max", name("values")))
    elif isinstance(part.value, Formula):
        body = Return(function.phrasing([part.value]).test(part.value))
    else:
        body = function.returning(part.value)
    if part.role == "precondition":
        return function.text(FUNCTIONS[part.role], ["x"], body)
    arguments = ["values", "x?"] if part.role == "objective" else ["position?", "served_at?", "locations?"]
    decorator = f'@{part.role}(goal="{"max" if part.maximised else "min"}")'
    return f"{decorator}\n" + function.text(FUNCTIONS[part.role], arguments, body)
