"""Laying out a function's body: which parts get a name, and where each name is defined."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count

from ..model.outcome import BadOutput
from .expressions import PrintedExpression, subexpressions
from .python import INDENT, Writer, literal
from .statements import Branch, Fail, Return, Statement, expressions_in

_NEVER_NAMED = ("name", "truth", "star", "tuple", "alias")
_SHORTEST_REPEATED, _SHORTEST_SPLIT_OFF, _LONGEST_WHOLE = 12, 20, 72  # in characters
_LETTERS = "abcdefghpqruwz"
_LISTS = {"order": "order", "list": "items", "runs": "assignment", "slice": "part"}


def definitions(roots: Sequence[PrintedExpression]) -> tuple[list[str], dict[PrintedExpression, str]]:
    """Return the lines that define the aliases, such as the sizes, with which a function begins, and their names."""
    lines, names = [], dict[PrintedExpression, str]()
    aliases = (each for each in subexpressions(roots) if each.op == "alias")
    for each in sorted(aliases, key=lambda each: each.parts[0].op != "name"):
        lines += Writer(names).lines(f"{each.data} = ", each.parts[0], "", INDENT)
        names[each] = each.data
    return lines, names


class Layout:
    """The layout of one function's body, in which repeated and long parts become local variables.

    `known` has the names that are defined already, and `taken` all those that must not be used.
    """

    def __init__(self, body: Statement, known: Mapping[PrintedExpression, str], taken: Iterable[str]) -> None:
        self._body, self._known, self._taken = body, known, set(taken)
        roots = expressions_in(body)
        self._all = subexpressions(roots)
        self._named = self._worth_a_name(roots)
        self._hints = _hints(self._all)
        self._names: dict[PrintedExpression, str] = {}
        self._letters = (f"{letter}{lap if lap > 1 else ''}" for lap in count(1) for letter in _LETTERS)
        self._used: dict[int, set[PrintedExpression]] = {}

    def _worth_a_name(self, roots: Sequence[PrintedExpression]) -> set[PrintedExpression]:
        """Return the parts that get a name: those that repeat, and those that make a line too long."""
        uses = Counter([*roots, *(part for each in self._all for part in each.parts)])
        uses.update(each.parts[1] for each in self._all if each.op == "over")
        short_names, named, widths = dict(self._known), set[PrintedExpression](), dict[PrintedExpression, int]()
        writer = Writer(short_names)

        def give_name(expression: PrintedExpression) -> None:
            if expression.op not in _NEVER_NAMED:
                named.add(expression)
                short_names[expression], widths[expression] = "aa", 2

        for each in self._all:
            if each.op in ("order", "index") and each.parts[0].op == "list":
                give_name(each.parts[0])
            if len(writer.text(each)) > _LONGEST_WHOLE and not _is_lottery(each):
                for part in each.parts:
                    if widths[part] > _SHORTEST_SPLIT_OFF:
                        give_name(part)
            widths[each] = len(writer.text(each))
            reads_well_inline = each.op == "number" or each.data == "locations"
            shortest = _SHORTEST_REPEATED + (_SHORTEST_SPLIT_OFF // 2 if reads_well_inline else 0)
            if each.op == "order" or (uses[each] > 1 and widths[each] >= shortest):
                give_name(each)
        return named

    def _name(self, expression: PrintedExpression) -> str:
        if expression not in self._names:
            is_sorted = expression.op == "call" and expression.data == "sorted"
            hint = self._hints.get(expression) or ("ranked" if is_sorted else _LISTS.get(expression.op))
            name = next(each for each in (_variants(hint) if hint else self._letters) if each not in self._taken)
            self._taken.add(name)
            self._names[expression] = name
        return self._names[expression]

    def _named_in(self, statement: Statement) -> set[PrintedExpression]:
        """Return the named parts that the statement uses, on any of its branches."""
        if id(statement) not in self._used:
            if isinstance(statement, Branch):
                used = self._named_in(statement.then) | self._named_in(statement.otherwise)
                used |= self._named.intersection(subexpressions([statement.test]))
            else:
                used = self._named.intersection(subexpressions(expressions_in(statement)))
            self._used[id(statement)] = used
        return self._used[id(statement)]

    def _to_define_before(self, statement: Statement) -> list[PrintedExpression]:
        """Return the named parts to define before the statement.

        One that may fail is defined only where it would be evaluated anyway.
        """
        if not isinstance(statement, Branch):
            return [each for each in subexpressions(expressions_in(statement)) if each in self._named]
        due = self._named_in(statement.then) & self._named_in(statement.otherwise)
        due = {each for each in due | self._named.intersection(subexpressions([statement.test])) if not each.partial}
        due |= self._named.intersection(subexpressions([statement.opening])).intersection(self._named_in(statement))
        return [each for each in self._all if each in due] if due else []

    def lines(self, indent: str = INDENT) -> list[str]:
        return list(self._lines(self._body, dict(self._known), indent))

    def _lines(self, statement: Statement, defined: dict[PrintedExpression, str], indent: str) -> Iterator[str]:
        writer = Writer(defined)
        while True:
            for each in self._to_define_before(statement):
                if each not in defined:
                    yield from writer.lines(f"{self._name(each)} = ", each, "", indent)
                    defined[each] = self._name(each)
            if not isinstance(statement, Branch):
                break
            yield from writer.lines("if ", statement.test, ":", indent)
            yield from self._lines(statement.then, dict(defined), indent + INDENT)
            statement = statement.otherwise
        if isinstance(statement, Return):
            yield from writer.lines("return ", statement.value, "", indent)
        else:
            yield indent + _failure(statement)


def _failure(failure: Fail) -> str:
    if failure.cause.startswith(BadOutput.__name__):  # to raise would turn this error into a refutation
        return "return None  # the function returns no valid outcome here"
    return f"raise {'UnsupportedSetting' if failure.refuses else 'ValueError'}({literal(failure.cause)})"


def _is_lottery(expression: PrintedExpression) -> bool:
    """Return whether this is a call of `Lottery`, whose pairs go on a line each and need no names."""
    return expression.op == "call" and expression.data == "Lottery"


def _hints(expressions: Sequence[PrintedExpression]) -> dict[PrintedExpression, str]:
    """Return names that suit some of the expressions, such as yj for the location of facility j."""
    hints = {each.parts[0]: "keys" for each in expressions if each.op == "order"}
    outcomes = [each for each in expressions if each.op == "list" and each.data == "locations"]
    hints |= {each: "seeds" for each in expressions if each.op == "list" and each.data == "seeds"}
    for outcome in outcomes:
        hints[outcome] = "y"
    if len(outcomes) == 1:
        hints |= {location: f"y{j}" for j, location in reversed(list(enumerate(outcomes[0].parts)))}
    return hints


def _variants(hint: str) -> Iterator[str]:
    yield hint
    stem = f"{hint}_" if hint[-1].isdigit() else hint
    yield from (f"{stem}{number}" for number in count(2))
