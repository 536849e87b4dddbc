"""Finds what holds of every facility from a chain's last seed outward, as in lemma "Invariants"."""

from collections.abc import Callable, Sequence

from ...symbolic import terms
from ...symbolic.profile import sorted_report
from ...symbolic.terms import Formula, Term
from ...tracing.library.every_m import PREVIOUS
from .chain import Chain

# A statement about a facility's location, and the first and the last report of its block.
BlockCondition = Callable[[Term, Term, Term], Formula]

POSITION_CONDITIONS: tuple[BlockCondition, ...] = (
    lambda location, first, _last: location >= first,
    lambda location, _first, last: location <= last,
    lambda location, _first, last: location >= last,
)


def all_hold(conditions: Sequence[BlockCondition], location: Term, start: Term, k: Term) -> Formula:
    """Returns the formula that the conditions hold of a facility whose block starts at the rank `start`."""
    return terms.all_of(each(location, sorted_report(start), sorted_report(start + k - 1)) for each in conditions)


def invariants(
    chain: Chain, candidates: Sequence[BlockCondition] = POSITION_CONDITIONS, assumed: Formula = terms.TRUE
) -> list[BlockCondition]:
    """Returns the largest set of candidates that hold at the last seed, and that every link on the right preserves.

    `assumed` must be true of the reports whichever block their ranks are counted from.
    """
    setting, k = chain.symbolic_setting, chain.k

    def can_fail(candidate: BlockCondition, location: Term, start: Term, known: Formula) -> bool:
        fails = ~all_hold([candidate], location, start, k)
        return setting.solve("an invariant fails", [assumed, known, fails]) is not None

    kept = [each for each in candidates if not can_fail(each, chain.seeds[-1], chain.seed_agents - k, terms.TRUE)]
    links = dict.fromkeys((chain.right.link(step), exists) for step, exists in chain.right.steps())
    while True:
        hypothesis = all_hold(kept, PREVIOUS, terms.term(0), k)
        preserved = []
        for candidate in kept:
            if not any(can_fail(candidate, link, k, exists & hypothesis) for link, exists in links):
                preserved.append(candidate)
        if len(preserved) == len(kept):
            return kept
        kept = preserved  # the hypothesis is weaker now, so the others must be checked again


def known_of_previous(chain: Chain) -> Formula:
    """Returns the invariants as a formula about a facility at `PREVIOUS`, whose block has the ranks 0 to k − 1."""
    return all_hold(invariants(chain), PREVIOUS, terms.term(0), chain.k)
