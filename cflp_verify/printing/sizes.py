"""Writing how a rule reads its symbolic sizes from the setting, and how it tests that the setting is its own."""

from fractions import Fraction

from ..symbolic import terms
from ..symbolic.substitution import Substitution
from ..symbolic.terms import Formula, Term
from .expressions import PrintedExpression, alias, name
from .phrasing import Phrasing
from .rule import RuleScope
from .vocabulary import Vocabulary

_BUDGET = 10**6


def _fields(scope: RuleScope) -> dict[str, Term]:
    """Return a setting's sizes, by the code that reads each. Where m is symbolic, n follows from the others."""
    if not scope.m.is_constant:
        return {"setting.m": scope.m, "setting.k": scope.capacities[0]}
    if len(set(scope.capacities)) == 1:
        return {"setting.k": scope.capacities[0], "setting.n": scope.n}
    return {"setting.n": scope.n} | {f"setting.capacities[{j}]": each for j, each in enumerate(scope.capacities)}


def solve_for_sizes(scope: RuleScope) -> dict[str, Term] | None:
    """Solve for each symbolic size in terms of the setting. Return None if that fails, as for n = a + b."""
    unknowns = {terms.integer(each).children[0]: each for each in scope.names}
    fields = sorted(_fields(scope).items(), key=lambda field: field[1].atom is None)
    equations, found = [size - terms.integer(field) for field, size in fields], dict[str, Term]()
    while pivot := next(((each, atom) for each in equations for atom in unknowns if _is_linear(each, atom)), None):
        equation, atom = pivot
        value = terms.term(atom) - equation * (1 / Fraction(dict(equation.parts)[atom]))
        put_in = Substitution({terms.term(atom): value})
        equations = list(map(put_in, equations))
        found = {word: put_in(each) for word, each in found.items()} | {unknowns.pop(atom): value}
    # Where a name comes out as no whole number, the setting is none of the scope's, and its floor fails the conditions.
    return None if unknowns else {word: terms.floor(found[word]) for word in scope.names}


def open_sizes(scope: RuleScope) -> tuple[str, ...]:
    """Return the symbolic sizes if a setting does not determine them, and else none."""
    return scope.names if solve_for_sizes(scope) is None else ()


def _is_linear(equation: Term, atom: terms.Node) -> bool:
    """Return whether the atom is an addend of the equation, and occurs nowhere else in it."""
    others = [each for each in equation.children if each is not atom]
    return atom in equation.children and atom not in terms.subterms(others)


def learn_sizes(scope: RuleScope, vocabulary: Vocabulary) -> list[str]:
    """Teach the vocabulary the symbolic sizes, and return those that the function must take as arguments."""
    for field in _fields(scope):
        vocabulary.learn(terms.integer(field), name(field))
    values, words = solve_for_sizes(scope), [vocabulary.fresh(each) for each in scope.names]
    for size, word in zip(scope.names, words, strict=True):
        value = values and Phrasing(vocabulary, [], _BUDGET).value(values[size])
        vocabulary.learn(terms.integer(size), alias(word, value) if value else name(word))
    return words if values is None else []


def size_tests(scope: RuleScope, vocabulary: Vocabulary) -> list[PrintedExpression]:
    """Return the tests that the sizes must pass, without those that any setting passes."""
    values = solve_for_sizes(scope) or {}
    put_in = Substitution({terms.integer(word): value for word, value in values.items()})
    fields = {terms.integer(field): size for field, size in _fields(scope).items()}
    evident: set[Formula] = {terms.TRUE, *(field >= 1 for field in fields)}
    formulas = [*(field.equals(size) for field, size in fields.items()), *scope.conditions]
    needed = [each for each in dict.fromkeys(formulas) if put_in(each) not in evident]
    return list(map(Phrasing(vocabulary, needed, _BUDGET).test, needed))
