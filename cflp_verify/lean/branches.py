"""Holds a rule as a decision tree of Lean expressions, and writes it with names for the parts that repeat."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ..model.outcome import Draw
from ..symbolic.paths import Path
from ..symbolic.program import Leaf
from .expressions import Expr, name, subexpressions, substituted
from .translation import Translator

Draws = tuple[Draw[Expr], ...]  # what one path returns: no draw if it fails, and one unless it is a lottery
_SHORTEST_NAMED = 12  # a repeated part gets a name if its text has this many characters


@dataclass(frozen=True, eq=False)
class RuleBranch:
    """A test in a rule, with what follows where it holds and where it does not."""

    test: Expr
    then: "Tree"
    otherwise: "Tree"


Tree = RuleBranch | Draws


def tree_of(paths: Sequence[Path[Leaf]], translate: Translator, depth: int = 0) -> Tree:
    """Return the paths of a program as a tree."""
    if len(paths) == 1:
        return tuple(
            Draw(translate.value(draw.probability), tuple(map(translate.value, draw.locations)), draw.assignment)
            for draw in paths[0].value.draws
        )
    condition = paths[0].conditions[depth]
    taken = [path for path in paths if path.conditions[depth] is condition]
    others = [path for path in paths if path.conditions[depth] is not condition]
    if not others:
        return tree_of(taken, translate, depth + 1)
    if condition.op == "not":
        condition, taken, others = ~condition, others, taken
    then, otherwise = tree_of(taken, translate, depth + 1), tree_of(others, translate, depth + 1)
    return RuleBranch(translate.condition(condition), then, otherwise)


def paths_of(tree: Tree) -> Iterator[tuple[tuple[Expr, ...], Draws]]:
    """Yield each leaf with the tests on the way to it, of which those that fail are negated."""
    if isinstance(tree, RuleBranch):
        for test, side in ((tree.test, tree.then), (~tree.test, tree.otherwise)):
            for tests, draws in paths_of(side):
                yield (test, *tests), draws
    else:
        yield (), tree


def expressions_in(tree: Tree) -> list[Expr]:
    if isinstance(tree, RuleBranch):
        return [tree.test, *expressions_in(tree.then), *expressions_in(tree.otherwise)]
    return [each for draw in tree for each in (draw.probability, *draw.locations)]


def with_names(roots: Sequence[Expr]) -> tuple[list[str], Callable[[Expr], Expr]]:
    """Return a `let` line for each long part that repeats, and the function that puts those names in."""
    parts = subexpressions(roots)
    uses = Counter([*roots, *(part for each in parts for part in each.parts)])
    names: dict[Expr, Expr] = {}
    lines = []

    def named(expression: Expr) -> Expr:
        return substituted(expression, names.get)

    for each in parts:
        if each.sort == "Rat" and uses[each] > 1 and len(str(short := named(each))) >= _SHORTEST_NAMED:
            names[short] = name(f"a{len(names)}")
            lines.append(f"let {names[short]} : Rat := {short}")
    return lines, named


def tree_lines(tree: Tree, named: Callable[[Expr], Expr], leaf: Callable[[Draws], str]) -> list[str]:
    """Return the lines of nested `if`s, with `leaf` writing what each path returns."""
    if not isinstance(tree, RuleBranch):
        return [leaf(tree)]
    then, otherwise = tree_lines(tree.then, named, leaf), tree_lines(tree.otherwise, named, leaf)
    if len(then) == 1:
        return [f"if {named(tree.test)} then {then[0]} else", *otherwise]
    return [f"if {named(tree.test)} then", *(f"  {line}" for line in then), "else", *otherwise]
