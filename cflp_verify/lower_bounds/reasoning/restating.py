"""Restates a case in plainer terms, where the adversary's code has left minima and choices in its profiles.

The restated case is decided afresh, so it is a proof in its own right, under conditions that the path's own imply.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain, permutations

from ...model.errors import OutOfTime, Undecided
from ...solver.z3_solver import solve
from ...symbolic import terms
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Node, Term
from ..cases import AskedProfiles, Case
from ..constraints import Facts
from ..variables import TermProfile, profile_name
from .clauses import STEP_PURPOSE
from .notation import indexed
from .premises import NAMING_PREMISE, Argument, numbered_conditions, premises_of
from .projection import LinearPiece

_MOST_COMPARED = 16  # terms


def restated(argument: Argument, case_for: Callable[[AskedProfiles], Case], has_domain: bool) -> Argument:
    """Return an argument for the same case with plainer profiles and conditions, or else the argument itself."""
    conditions = list(argument.conditions.values())
    has_choices = any(node.op == "ite" for node in terms.subterms(conditions))
    if not has_choices and all(map(_is_linear, chain(*argument.profiles))):
        return argument
    with suppress(OutOfTime, Undecided):
        known = list(argument.background.values())
        profiles, positions = _with_named_positions(_settled(argument.profiles, known))
        definitions: Facts = {
            f"the definition of {indexed('x', number)}": name.equals(value)
            for number, (name, value) in enumerate(positions.items(), 1)
        }
        ties = [argument.conventions.get(NAMING_PREMISE, terms.TRUE)]
        # In a domain the conditions stay, since they may be what keeps the profiles inside it.
        plainer = [_comparisons(conditions, known)] if has_choices and not has_domain else []
        for supposed in (*plainer, conditions):
            case = case_for(AskedProfiles(profiles, [*supposed, *ties, *definitions.values()]))
            if isinstance(found := case.decide(), list):
                conventions, premises = argument.conventions | definitions, premises_of(case, found)
                return Argument(case, profiles, numbered_conditions(supposed), conventions, premises, positions)
    return argument


def _is_linear(value: Term) -> bool:
    return all(atom.op == "var" for atom in value.children)


def _is_choice(node: Node) -> bool:
    """Return whether the node picks one of several terms, other than as the absolute value of one."""
    is_absolute = node.op == "max" and node.children[1:] == (-node.children[0],)
    return node.op in ("ite", "max") and not is_absolute


def _settled(profiles: Sequence[TermProfile], known: Sequence[Formula]) -> list[TermProfile]:
    """Return the profiles with each choice made, if what is known leaves only one outcome of it."""
    point = solve(STEP_PURPOSE, known)
    if point is None:
        raise Undecided("no answers lead to this case")
    made = {}
    atoms = [node for node in terms.subterms(chain(*profiles)) if isinstance(node, terms.Atom)]
    for choice in map(terms.term, filter(_is_choice, atoms)):
        value = LinearPiece(point).linear(choice)
        if solve(STEP_PURPOSE, [*known, ~choice.equals(value)]) is None:
            made[choice] = value
    substitute = Substitution(made)
    return [tuple(map(substitute, profile)) for profile in profiles]


def _with_named_positions(profiles: Sequence[TermProfile]) -> tuple[list[TermProfile], dict[Term, Term]]:
    """Return the profiles with a variable for each position that is not linear, and the value of each variable."""
    names: dict[Term, Term] = {}
    for question, profile in enumerate(profiles):
        for agent, position in enumerate(profile):
            if not _is_linear(position) and position not in names:
                names[position] = terms.real(f"{profile_name(question)}_at{agent}")
    renamed = [tuple(names.get(position, position) for position in profile) for profile in profiles]
    return renamed, {name: position for position, name in names.items()}


def _comparisons(conditions: Sequence[Formula], known: Sequence[Formula]) -> list[Formula]:
    """Return the comparisons among the plain terms that the conditions choose from, as far as they follow."""
    maxima = [node for node in terms.subterms(conditions) if isinstance(node, terms.Atom) and node.op == "max"]
    # An absolute value is compared whole. A minimum is stored as a maximum of negated terms.
    options = [option for each in maxima for option in (each.children if _is_choice(each) else [terms.term(each)])]
    options = [-each if each.data[1:2] < (0,) else each for each in options]
    compared = [each for each in dict.fromkeys(options) if not any(map(_is_choice, terms.subterms([each])))]
    del compared[_MOST_COMPARED:]
    held = [test for left, right in permutations(compared, 2) for test in (left < right, left <= right)]
    while (point := solve(STEP_PURPOSE, [*known, ~terms.all_of(held)])) is not None:
        held = list(filter(point.holds, held))
    plain = []
    for place, left in enumerate(compared):
        for right in compared[place + 1 :]:
            if (left <= right) in held and (right <= left) in held:
                plain.append(left.equals(right))
            else:
                strongest_first = (left < right, right < left, left <= right, right <= left)
                plain += [test for test in strongest_first if test in held][:1]
    return plain
