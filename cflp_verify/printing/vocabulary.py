"""Choosing the names by which a printed function refers to its reports, sizes, sites and other arguments."""

import keyword
import unicodedata
from collections.abc import Iterator, Sequence

from ..symbolic.profile import AGENT
from ..symbolic.terms import Node, Term
from .expressions import PrintedExpression, alias, call, entry, make, name
from .rule import Arguments, RuleScope

_FEWEST_IN_A_SLICE = 3
# All that a printed rule may mean something else by.
RESERVED = frozenset(
    {"x", "s", "i", "j", "v", "setting", "sites", "given", "position", "served_at", "locations", "values"}
    | {"first", "before", "after", "left", "right", "require_setting", "outward", "floor", "ceil"}
    | {"abs", "min", "max", "sum", "sorted", "range", "len", "__debug__"}
    | {"Fraction", "Lottery", "Outcome", "UnsupportedSetting", "ValueError"}
)


def is_usable(word: str) -> bool:
    """Return whether a name that a user chose can stand in the code as it is, and mean nothing else there."""
    plain = word.isidentifier() and unicodedata.normalize("NFKC", word) == word
    return plain and not keyword.iskeyword(word) and word not in RESERVED


class Vocabulary:
    """The names of one printed function, and how each variable is written in it.

    With `ascending`, the argument `x` is sorted. `taken` has the names in use.
    """

    def __init__(self, scope: RuleScope, ascending: bool) -> None:
        self.n = int(scope.n.constant) if scope.n.is_constant else None
        self.reports, self._ascending = name("x", exact=True), ascending
        self.ranked = self.reports if ascending else alias("s", call("sorted", self.reports))
        self.taken = set(RESERVED)
        self._variables: dict[Node, PrintedExpression] = {}
        self._lengths = {self.reports: self.n, self.ranked: self.n}
        self.learn(scope.sites, alias("sites", name("setting.sites", exact=True)))

    def learn(self, variables: Term | Sequence[Term], written: PrintedExpression) -> None:
        """Note how a variable, or a list of them, is written. Constants in a list stay constants."""
        if isinstance(variables, Term):
            self._variables[variables.children[0]] = written
            return
        self._lengths[written] = len(variables)
        self._variables |= {each.atom: entry(written, index) for index, each in enumerate(variables) if each.atom}

    def learn_parameters(self, parameters: Arguments) -> dict[str, PrintedExpression]:
        """Note and return how each parameter is written. One with an unusable name comes from `**given`."""
        self.taken |= set(parameters)
        written = {}
        for word, variables in parameters.items():
            looked_up = name(f"given[{word!r}]", exact=True)
            written[word] = name(word, exact=True) if is_usable(word) else alias(self.fresh("parameter"), looked_up)
            self.learn(variables, written[word])
        return written

    def fresh(self, word: str) -> str:
        """Reserve and return an unused name, adding underscores to the word as needed."""
        while word in self.taken or keyword.iskeyword(word):
            word += "_"
        self.taken.add(word)
        return word

    def variable(self, node: Node) -> PrintedExpression | None:
        """Return how a variable is written, or None if this function has no such variable."""
        if node.data.startswith(AGENT) and not self._ascending:
            agent = int(node.data.removeprefix(AGENT))
            return entry(self.reports, agent) if agent < (self.n or 0) else None
        return self._variables.get(node)

    def always_has(self, node: Node) -> bool:
        """Return whether a variable, a report or a quotient has a value on every path."""
        if node.op == "read":
            rank: Term = node.children[0]
            return rank.is_constant and 0 <= rank.constant < (self.n or 0)
        return node.op == "var" and self.variable(node) is not None

    def gathered(self, items: Sequence[PrintedExpression]) -> list[PrintedExpression]:
        """Return the same items, with a starred slice for each run of neighbouring entries of one list."""
        gathered = []
        for run in _runs(items):
            if len(run) < _FEWEST_IN_A_SLICE:
                gathered += run
                continue
            entries, start = run[0].parts[0], int(run[0].parts[1].data)
            whole = start == 0 and len(run) == self._lengths.get(entries)
            gathered.append(make("star", (entries if whole else make("slice", (entries,), (start, start + len(run))),)))
        return gathered

    def listed(self, items: Sequence[PrintedExpression]) -> PrintedExpression:
        """Return the items as a list, or as a slice if they are one."""
        first, *others = gathered = self.gathered(items)
        return first.parts[0] if first.op == "star" and not others else make("list", tuple(gathered))


def _runs(items: Sequence[PrintedExpression]) -> Iterator[list[PrintedExpression]]:
    run: list[PrintedExpression] = []
    for item in items:
        if run and not _follows(run[-1], item):
            yield run
            run = []
        run.append(item)
    yield run


def _follows(before: PrintedExpression, item: PrintedExpression) -> bool:
    if not all(each.op == "index" and each.parts[1].op == "number" and not each.partial for each in (before, item)):
        return False
    return before.parts[0] is item.parts[0] and bool(before.parts[1].data + 1 == item.parts[1].data)
