"""Checks identities and inequalities, with `where`, with `let` in any order, and with references to other claims."""

from collections.abc import Sequence
from random import Random
from typing import Any

from ..case import Case
from ..checkers.closed_forms import check_statement, sizes_to_try
from ..generators.families import Sizes
from ..generators.formulas import near_miss, random_condition, random_formula, rewritten
from ..trees import Tree, apply, name


def run(case: Case) -> None:
    random = case.random
    names = random.sample(["k", "m", "n"], random.choice([1, 2, 2, 3]))
    where = random_condition(random, names) if random.random() < 0.5 else None
    if not (tried := sizes_to_try(names, where)):
        where, tried = None, sizes_to_try(names, None)
    scope: dict[str, Any] = {"property": "formula"} | ({"where": where} if where else {})

    # Both claims define the same names, differently: a reference must keep its own claim's meaning.
    cited_let, own_let = _definitions(random, names), _definitions(random, names)
    cited = random_formula(random, [*names, *cited_let], 2)
    cited_left = _variant(random, _expanded(cited, cited_let), names)
    first = scope | {"id": "cited", "formula": cited_left, "equals": cited, "let": _shuffled(random, cited_let)}

    refers = random.random() < 0.5
    meanings = own_let | ({"other": _expanded(cited, cited_let)} if refers else {})
    left = random_formula(random, [*names, *own_let], 2)
    left = left + name("other") if refers else left
    right = _variant(random, _expanded(left, meanings), names)
    relation = random.choice(["==", "==", "<=", ">=", "<"])
    second = scope | {"id": "citing", "let": _shuffled(random, own_let | ({"other": "@cited"} if refers else {}))}
    second |= {"formula": left, "equals": right} if relation == "==" else {"holds": apply(relation, left, right)}

    def first_holds(sizes: Sizes) -> bool:
        return bool(apply("==", cited_left, cited).value({**sizes, **cited_let}))

    def second_holds(sizes: Sizes) -> bool:
        return bool(apply(relation, left, right).value({**sizes, **meanings}))

    claims = random.sample([(first, first_holds), (second, second_holds)], 2)
    for result, (_, holds) in zip(case.ask_claims([claim for claim, _ in claims]), claims, strict=True):
        check_statement(case, result, tried, where, holds)


def _definitions(random: Random, names: Sequence[str]) -> dict[str, Tree]:
    definitions: dict[str, Tree] = {}
    for defined in ["p", "q"][: random.randint(0, 2)]:
        definitions[defined] = random_formula(random, [*definitions] * 3 + [*names], 1)
    return definitions


def _shuffled(random: Random, table: dict[str, Any]) -> dict[str, Any]:
    return dict(random.sample(list(table.items()), len(table)))


def _expanded(formula: Tree, definitions: dict[str, Tree]) -> Tree:
    if formula.op == "name" and formula.leaf in definitions:
        return _expanded(definitions[formula.leaf], definitions)
    return Tree(formula.op, tuple(_expanded(part, definitions) for part in formula.parts), formula.leaf)


def _variant(random: Random, formula: Tree, names: Sequence[str]) -> Tree:
    """Return the formula written in another way, and sometimes made slightly wrong."""
    same = rewritten(random, formula)
    return same if random.random() < 0.6 else near_miss(random, same, names)
