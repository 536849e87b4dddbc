"""What holds of every facility from the last seed outward. Templates are dropped until the rest keep each other."""

from collections.abc import Callable, Sequence

from ...symbolic import terms
from ...symbolic.profile import sorted_report
from ...symbolic.terms import Formula, Term
from ...tracing.library.chains import PREVIOUS
from .chain import Chain

Template = Callable[[Term, Term, Term], Formula]  # of a location, and its block's first and last report
PLACES: tuple[Template, ...] = (
    lambda y, low, _high: y >= low,
    lambda y, _low, high: y <= high,
    lambda y, _low, high: y >= high,
)


def holding(templates: Sequence[Template], location: Term, start: Term, k: Term) -> Formula:
    return terms.all_of(each(location, sorted_report(start), sorted_report(start + k - 1)) for each in templates)


def invariants(chain: Chain, templates: Sequence[Template] = PLACES, assumed: Formula = terms.TRUE) -> list[Template]:
    """`assumed` is what is known of the first few blocks of any window."""
    setting, k, zero = chain.symbolic_setting, chain.k, terms.term(0)

    def can_fail(template: Template, location: Term, start: Term, known: Formula) -> bool:
        return (
            setting.solve("an invariant fails", [assumed, known, ~holding([template], location, start, k)]) is not None
        )

    kept = [each for each in templates if not can_fail(each, chain.seeds[-1], chain.zone - k, terms.TRUE)]
    links = dict.fromkeys((chain.right.link(step), exists) for step, exists in chain.right.steps())
    while True:
        before = holding(kept, PREVIOUS, zero, k)
        still = [each for each in kept if not any(can_fail(each, link, k, exists & before) for link, exists in links)]
        if len(still) == len(kept):
            return kept
        kept = still
