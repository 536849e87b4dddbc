"""How a function reads the named sizes from its setting, and how it tells that the setting is one of its own."""

from fractions import Fraction

from ..symbolic import terms
from ..symbolic.substitution import Substitution
from ..symbolic.terms import Formula, Term
from .expressions import Expression, alias, name
from .phrasing import Phrasing
from .rule import RuleScope
from .vocabulary import Vocabulary

_BUDGET = 10**6


def _fields(scope: RuleScope) -> dict[str, Term]:
    """The sizes that a setting has, by the way to read them. Where m is a name, n follows from the others."""
    if not scope.m.is_constant:
        return {"setting.m": scope.m, "setting.k": scope.capacities[0]}
    if len(set(scope.capacities)) == 1:
        return {"setting.k": scope.capacities[0], "setting.n": scope.n}
    return {"setting.n": scope.n} | {f"setting.capacities[{j}]": each for j, each in enumerate(scope.capacities)}


def solved(scope: RuleScope) -> dict[str, Term] | None:
    """Each name in terms of the setting's sizes, by elimination. None if they do not tell, as with n = a + b."""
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
    """The names, if a setting does not tell them."""
    return scope.names if solved(scope) is None else ()


def _is_linear(equation: Term, atom: terms.Node) -> bool:
    return atom in equation.children and atom not in terms.subterms(
        each for each in equation.children if each is not atom
    )


def learn_sizes(scope: RuleScope, vocabulary: Vocabulary) -> list[str]:
    """Gives the names that the function must take as arguments, since the setting does not tell them."""
    for field in _fields(scope):
        vocabulary.learn(terms.integer(field), name(field))
    values, words = solved(scope), [vocabulary.fresh(each) for each in scope.names]
    for size, word in zip(scope.names, words, strict=True):
        value = values and Phrasing(vocabulary, [], _BUDGET).value(values[size])
        vocabulary.learn(terms.integer(size), alias(word, value) if value else name(word))
    return words if values is None else []


def size_tests(scope: RuleScope, vocabulary: Vocabulary) -> list[Expression]:
    """What must hold of the sizes, less what holds of any setting."""
    values = solved(scope) or {}
    put_in = Substitution({terms.integer(word): value for word, value in values.items()})
    fields = {terms.integer(field): size for field, size in _fields(scope).items()}
    evident: set[Formula] = {terms.TRUE, *(field >= 1 for field in fields)}
    formulas = [*(field.equals(size) for field, size in fields.items()), *scope.conditions]
    needed = [each for each in dict.fromkeys(formulas) if put_in(each) not in evident]
    return list(map(Phrasing(vocabulary, needed, _BUDGET).test, needed))
