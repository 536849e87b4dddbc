"""Properties that follow from each block and the next.

For truthfulness: if the place where an agent is served never falls as its report rises, and no lie pays within a block
or between neighbouring ones, then none pays. An agent who prefers a place to the next prefers it to all beyond.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from ...encoding.profiles import SortedProfile, with_one_more
from ...encoding.service import Encoding
from ...encoding.symbolic_setting import SymbolicSetting
from ...symbolic import terms
from ...symbolic.profile import sorted_report
from ...symbolic.terms import Formula, Term
from ...tracing.library.chains import PREVIOUS
from .chain import Chain, after, block_locations, chain_in
from .invariants import holding, invariants

PURPOSE = "the property fails between neighbouring blocks"
_OTHERS = "others"


@dataclass(frozen=True)
class Block:
    location: Term
    start: Term
    end: Term


@dataclass(frozen=True)
class Pair:
    """A block and the next, or a block and itself. `known` reads only blocks before them."""

    inner: Block
    outer: Block
    known: Formula = terms.TRUE


def _pairs(locations: Sequence[Term], ends: Sequence[Term]) -> Iterator[Pair]:
    blocks = list(map(Block, locations, [terms.term(0), *ends], ends))
    yield from map(Pair, blocks, blocks)
    yield from map(Pair, blocks, blocks[1:])


def _chain_pairs(whole: Chain) -> Iterator[Pair]:
    k, zero = whole.k, terms.term(0)
    yield from _pairs(whole.seeds, list(accumulate([k] * len(whole.seeds))))
    for chain in whole.both_ways():
        side, zone, known = chain.right, chain.zone, holding(invariants(chain), PREVIOUS, zero, k)
        yield Pair(Block(chain.seeds[-1], zone - k, zone), Block(chain.first, zone, zone + k), side.count > 0)
        for step, exists in side.steps():
            own = Block(side.link(step), k, 2 * k)
            yield Pair(own, own, exists & known)
            yield Pair(
                own,
                Block(after(side.link(step + 1), own.location, k), 2 * k, 3 * k),
                exists & known & (step + 1 < side.count),
            )


def _joined(setting: SymbolicSetting, block: Block, report: Term) -> tuple[SortedProfile, Formula]:
    """The sorted others, with one more report that falls in this block."""
    clamped = with_one_more(_OTHERS, report)

    def rank(place: Term) -> Term:
        if setting.entails(place < block.start):
            return terms.read(_OTHERS, place)
        return terms.read(_OTHERS, place - 1) if setting.entails(place >= block.end) else clamped(place)

    return SortedProfile(setting, rank), (terms.read(_OTHERS, block.start - 1) <= report) & (
        report <= terms.read(_OTHERS, block.end - 1)
    )


def _lie_or_fall(setting: SymbolicSetting, pair: Pair) -> Formula:
    low, high = terms.real("_position"), terms.real("_report")
    (first, fits), (second, fits_too) = _joined(setting, pair.inner, low), _joined(setting, pair.outer, high)
    near, far = first.bind(pair.inner.location), second.bind(pair.outer.location)
    middle_is_outside = (near < far) & ((near + far < 2 * low) | (near + far > 2 * high))
    return terms.all_of([first.bind(pair.known), fits, fits_too, low <= high, (near > far) | middle_is_outside])


def _at_the_border(fails: Callable[[Term, Term, Term, Term], Formula]) -> Callable[[SymbolicSetting, Pair], Formula]:
    """`fails` gets the two locations, and the reports on each side of the border."""

    def failure(_symbolic_setting: SymbolicSetting, pair: Pair) -> Formula:
        last, first = sorted_report(pair.inner.end - 1), sorted_report(pair.outer.start)
        return (
            terms.FALSE
            if pair.inner == pair.outer
            else pair.known & fails(pair.inner.location, pair.outer.location, last, first)
        )

    return failure


# For each property, what two neighbours must never show. Where none does, it holds.
FAILURES: dict[str, Callable[[SymbolicSetting, Pair], Formula]] = {
    "truthful": _lie_or_fall,
    "ascending": _at_the_border(lambda y, z, _last, _first: y > z),
    "anonymous": _at_the_border(lambda y, z, last, first: last.equals(first) & ~abs(last - y).equals(abs(last - z))),
    "serves-nearest": _at_the_border(
        lambda y, z, last, first: (y > z) | ((y < z) & ((y + z < 2 * last) | (y + z > 2 * first)))
    ),
}


def chain_failures(chain: Chain, name: str) -> list[Formula]:
    return list(
        dict.fromkeys(FAILURES[name](chain.symbolic_setting, pair) for pair in dict.fromkeys(_chain_pairs(chain)))
    )


def holds_between_neighbours(encoding: Encoding, name: str) -> bool:
    """Sufficient only."""
    setting = encoding.symbolic_setting

    def never(failures: Iterator[Formula]) -> bool:
        return all(setting.solve(PURPOSE, [each]) is None for each in failures)

    if (locations := block_locations(encoding)) is None:
        return False
    if (chain := chain_in(encoding)) and never(iter(chain_failures(chain, name))):
        return True
    return never(FAILURES[name](setting, pair) for pair in _pairs(locations, setting.block_ends))
