"""Splits a contradiction among many facts into steps, each of which adds one principle to what is known.

The premises are taken profile by profile. Each is replaced by a few short facts about the answers that later premises
speak of, until the last one contradicts what is known.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, groupby

from ...model import clock
from ...model.errors import OutOfTime, Undecided
from ...solver.z3_solver import solve, solve_or_explain
from ...symbolic import terms
from ...symbolic.terms import Formula, Term
from ..constraints import Facts
from .clauses import STEP_PURPOSE, consequences
from .premises import Argument, Premise, facts_of

_LARGEST_ARGUMENT = 20_000  # nodes
_FEW_FACTS, _MOST_FACTS = 3, 16  # from one group of premises
_SHARE_FOR_FINDING = 0.7  # of the time; the rest is for checking


@dataclass(frozen=True)
class Deduction:
    """A fact, and the names of the facts from which it follows."""

    fact: Formula
    uses: tuple[str, ...]


def step_name(index: int) -> str:
    return f"step {index + 1}"


def named_facts(argument: Argument, steps: Sequence[Deduction]) -> Facts:
    """Return everything that a step after these may name."""
    concluded = {step_name(index): step.fact for index, step in enumerate(steps)}
    return concluded | argument.background | facts_of(argument.premises)


def follows(step: Deduction, facts: Facts) -> bool:
    """Return whether the solver derives the step's fact from only those of the facts that it names."""
    return solve(STEP_PURPOSE, [*(facts[name] for name in step.uses), ~step.fact]) is None


def deduce(argument: Argument) -> list[Deduction]:
    """Return steps that end in a contradiction. If time runs short, the last step takes on all that is left."""
    with suppress(OutOfTime, Undecided, RecursionError):
        nodes = terms.subterms(facts_of(argument.premises).values())
        if len(nodes) <= _LARGEST_ARGUMENT and not any(map(terms.is_nonlinear, nodes)):
            with clock.at_most(clock.remaining(), _SHARE_FOR_FINDING):
                drafts = _drafts(argument)
            steps = _trimmed(argument, drafts)
            if all(follows(step, named_facts(argument, steps[:index])) for index, step in enumerate(steps)):
                return steps
    # The query that gave the verdict has checked this step: it is that query's unsatisfiable core.
    return [Deduction(terms.FALSE, (*argument.background, *facts_of(argument.premises)))]


def _needed(fixed: Sequence[Formula], facts: Facts, fewest: bool) -> list[str]:
    """Return the names of facts that contradict the fixed ones. With `fewest`, none of them can be left out."""
    core = solve_or_explain(STEP_PURPOSE, fixed, facts)
    if not isinstance(core, list):
        raise Undecided("a step does not follow")
    for name in list(core) if fewest else ():
        if name in core:
            smaller = solve_or_explain(STEP_PURPOSE, fixed, {each: facts[each] for each in core if each != name})
            core = smaller if isinstance(smaller, list) else core
    return core


def _drafts(argument: Argument) -> list[tuple[Formula, Sequence[Premise]]]:
    """Return facts that end in a contradiction. Each follows from its premises, the background and those before it."""
    known = list(argument.background.values())
    landmarks = list(dict.fromkeys(chain(*argument.profiles)))
    drafts: list[tuple[Formula, Sequence[Premise]]] = []
    later = list(argument.premises)
    with suppress(OutOfTime, Undecided):
        groups = [list(group) for _, group in groupby(later, lambda premise: premise.place)]
        for group in groups[:-1]:
            rest = later[len(group) :]
            found = _facts_from(group, known, rest, landmarks)
            drafts += [(fact, group) for fact in found]
            known, later = [*known, *found], rest
    return [*drafts, (terms.FALSE, later)]


def _facts_from(
    group: Sequence[Premise], known: Sequence[Formula], later: Sequence[Premise], landmarks: Sequence[Term]
) -> list[Formula]:
    """Return what the later premises need of a group. A short premise stands for itself, unless less will do."""
    new, rest = list(facts_of(group).values()), list(facts_of(later).values())
    if not all(premise.is_short for premise in group):
        return consequences(new, known, rest, landmarks, _MOST_FACTS)
    with suppress(Undecided):
        if len(found := consequences(new, known, rest, landmarks, 2 * _FEW_FACTS)) <= _FEW_FACTS:
            return found
    return new


def _trimmed(argument: Argument, drafts: Sequence[tuple[Formula, Sequence[Premise]]]) -> list[Deduction]:
    """Return the drafts on which the first contradiction rests, each with only the facts that it needs."""
    last = next(index for index, (fact, _) in enumerate(drafts) if fact is terms.FALSE)
    uses: dict[int, list[str]] = {}
    wanted = {step_name(last)}
    for index in range(last, -1, -1):
        if step_name(index) in wanted:
            fact, premises = drafts[index]
            earlier = {step_name(each): drafts[each][0] for each in range(index)}
            is_small = len({premise.place for premise in premises}) <= 1
            uses[index] = _needed([~fact], earlier | argument.background | facts_of(premises), fewest=is_small)
            wanted.update(uses[index])
    renamed = {step_name(old): step_name(new) for new, old in enumerate(sorted(uses))}
    return [Deduction(drafts[old][0], tuple(renamed.get(name, name) for name in uses[old])) for old in sorted(uses)]
