"""Proves properties from each block and the next, as in lemmas "Neighbours" and "Neighbours along a chain"."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from ...encoding.profiles import SortedProfile, with_one_more
from ...encoding.service import Encoding
from ...encoding.symbolic_setting import SymbolicSetting
from ...symbolic import terms
from ...symbolic.profile import sorted_report
from ...symbolic.terms import Formula, Term
from .chain import Chain, apply_link, block_locations, chain_in
from .invariants import known_of_previous

PURPOSE = "the property fails between neighbouring blocks"
_OTHERS = "others"  # the sorted reports of all agents but the liar


@dataclass(frozen=True)
class Block:
    """The agents of ranks `start` to `end` − 1, with the location of the facility that serves them."""

    location: Term
    start: Term
    end: Term


@dataclass(frozen=True)
class BlockPair:
    """A block and the next one, or a block and itself. `known` is a true fact that reads no report of either."""

    left: Block
    right: Block
    known: Formula = terms.TRUE


def holds_between_neighbours(encoding: Encoding, name: str) -> bool:
    """Returns True if the named property follows from each block and the next. False proves nothing."""
    setting = encoding.symbolic_setting

    def none_can_occur(failures: Iterable[Formula]) -> bool:
        return all(setting.solve(PURPOSE, [failure]) is None for failure in failures)

    if (locations := block_locations(encoding)) is None:
        return False
    if (chain := chain_in(encoding)) and none_can_occur(chain_failures(chain, name)):
        return True
    return none_can_occur(FAILURES[name](setting, pair) for pair in _pairs(locations, setting.block_ends))


def chain_failures(chain: Chain, name: str) -> list[Formula]:
    """Returns formulas about at most three blocks each. If none can be true, the chain has the named property."""
    pairs = dict.fromkeys(_chain_pairs(chain))
    return list(dict.fromkeys(FAILURES[name](chain.symbolic_setting, pair) for pair in pairs))


def _pairs(locations: Sequence[Term], ends: Sequence[Term]) -> Iterator[BlockPair]:
    """Yields each block with itself, and then each block with the next."""
    blocks = list(map(Block, locations, [terms.term(0), *ends], ends))
    yield from map(BlockPair, blocks, blocks)
    yield from map(BlockPair, blocks, blocks[1:])


def _chain_pairs(whole: Chain) -> Iterator[BlockPair]:
    """Yields the same pairs for a chain. Beyond the seeds, the facility before a pair is the variable `PREVIOUS`."""
    k = whole.k
    yield from _pairs(whole.seeds, list(accumulate([k] * len(whole.seeds))))
    for chain in whole.both_ways():
        side, border, known = chain.right, chain.seed_agents, known_of_previous(chain)
        last_seed = Block(chain.seeds[-1], border - k, border)
        yield BlockPair(last_seed, Block(chain.after_seeds, border, border + k), side.count > 0)
        for step, exists in side.steps():
            own = Block(side.link(step), k, 2 * k)
            following = Block(apply_link(side.link(step + 1), own.location, k), 2 * k, 3 * k)
            yield BlockPair(own, own, exists & known)
            yield BlockPair(own, following, exists & known & (step + 1 < side.count))


def _with_report_in(setting: SymbolicSetting, block: Block, report: Term) -> tuple[SortedProfile, Formula]:
    """Returns the profile of the other agents and this report, and the condition that the report is in the block."""
    clamped = with_one_more(_OTHERS, report)

    def at_rank(rank: Term) -> Term:
        if setting.entails(rank < block.start):
            return terms.read(_OTHERS, rank)
        if setting.entails(rank >= block.end):
            return terms.read(_OTHERS, rank - 1)
        return clamped(rank)

    in_block = (terms.read(_OTHERS, block.start - 1) <= report) & (report <= terms.read(_OTHERS, block.end - 1))
    return SortedProfile(setting, at_rank), in_block


def _gains_or_moves_left(setting: SymbolicSetting, pair: BlockPair) -> Formula:
    """Returns the condition that one of two reports pays as a lie, or that the higher one is served further left."""
    low, high = terms.real("_position"), terms.real("_report")
    with_low, low_in_block = _with_report_in(setting, pair.left, low)
    with_high, high_in_block = _with_report_in(setting, pair.right, high)
    for_low, for_high = with_low.bind(pair.left.location), with_high.bind(pair.right.location)
    # An agent prefers the right one of two locations exactly when it stands beyond their midpoint.
    gains = (for_low < for_high) & ((for_low + for_high < 2 * low) | (for_low + for_high > 2 * high))
    fails = (for_low > for_high) | gains
    return terms.all_of([with_low.bind(pair.known), low_in_block, high_in_block, low <= high, fails])


def _descends(left: Term, right: Term, _last: Term, _first: Term) -> Formula:
    return left > right


def _charges_equals_differently(left: Term, right: Term, last: Term, first: Term) -> Formula:
    return last.equals(first) & ~abs(last - left).equals(abs(last - right))


def _descends_or_is_not_nearest(left: Term, right: Term, last: Term, first: Term) -> Formula:
    return (left > right) | ((left < right) & ((left + right < 2 * last) | (left + right > 2 * first)))


Failure = Callable[[SymbolicSetting, BlockPair], Formula]


def _at_the_border(fails: Callable[[Term, Term, Term, Term], Formula]) -> Failure:
    """Makes a failure from a condition on two facilities, the left block's last report and the right block's first."""

    def failure(_setting: SymbolicSetting, pair: BlockPair) -> Formula:
        if pair.left == pair.right:
            return terms.FALSE
        last, first = sorted_report(pair.left.end - 1), sorted_report(pair.right.start)
        return pair.known & fails(pair.left.location, pair.right.location, last, first)

    return failure


# For each property, what two neighbours must never show. Where none does, the property holds.
FAILURES: dict[str, Failure] = {
    "truthful": _gains_or_moves_left,
    "ascending": _at_the_border(_descends),
    "anonymous": _at_the_border(_charges_equals_differently),
    "serves-nearest": _at_the_border(_descends_or_is_not_nearest),
}
