"""A mechanism on m blocks of k agents, as seeds and the links that lead outward from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ...encoding.service import Encoding
from ...encoding.symbolic_setting import SymbolicSetting
from ...symbolic import terms
from ...symbolic.profile import REPORTS, sorted_report
from ...symbolic.program import Program
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Atom, Formula, N, Term
from ...tracing.library.chains import PREVIOUS, STEP

FEWEST_BLOCKS = 4  # below this, the whole is as quick


def shifted(node: N, by: Term) -> N:
    return Substitution(sequences={REPORTS: lambda rank: sorted_report(rank + by)})(node)


def mirror(location: Term, length: Term) -> Term:
    """The same rule in a mirror, over a window of so many ranks."""
    return -Substitution({PREVIOUS: -PREVIOUS}, {REPORTS: lambda rank: -sorted_report(length - 1 - rank)})(location)


def after(link: Term, previous: Term, start: Term) -> Term:
    """The link's location, where the block of its inner neighbour starts at this rank."""
    return Substitution({PREVIOUS: previous}, {REPORTS: lambda rank: sorted_report(rank + start)})(link)


@dataclass(frozen=True)
class Side:
    """A link reads `PREVIOUS`, that facility's block as ranks 0..k − 1, and its own as the next k.

    There is a link for each of the `count` facilities or, if `uniform`, one that is written in `STEP`.
    """

    count: Term
    links: tuple[Term, ...]
    uniform: bool = False

    def link(self, step: Term) -> Term:
        """Where there is no such facility, any term."""
        if self.uniform:
            return Substitution({STEP: step})(self.links[0])
        return self.links[int(step.constant)] if step.constant < len(self.links) else PREVIOUS

    def steps(self) -> Iterator[tuple[Term, Formula]]:
        """Each facility's distance from the seeds, and when it exists."""
        if self.uniform:
            yield STEP, (STEP >= 0) & (self.count > STEP)
        else:
            yield from ((terms.term(step), terms.TRUE) for step in range(len(self.links)))


@dataclass(frozen=True)
class Chain:
    """The seeds read only their own blocks, from rank 0. `left` is in a mirror, so that both sides run to the right."""

    symbolic_setting: SymbolicSetting
    k: Term
    seeds: tuple[Term, ...]
    right: Side
    left: Side

    @property
    def zone(self) -> Term:
        return self.k * len(self.seeds)

    @property
    def first(self) -> Term:
        """The first facility to the right of the seeds."""
        return after(self.right.link(terms.term(0)), self.seeds[-1], self.zone - self.k)

    def both_ways(self) -> tuple["Chain", "Chain"]:
        seeds = tuple(mirror(seed, self.zone) for seed in reversed(self.seeds))
        return self, replace(self, seeds=seeds, right=self.left, left=self.right)

    def is_local(self) -> bool:
        def within(locations: Sequence[Term], end: Term, exists: Formula) -> bool:
            nodes = terms.subterms(locations)
            strangers = (node for node in nodes if node.op == "var" and not node.integer and node is not PREVIOUS.atom)
            inside = terms.all_of((rank >= 0) & (rank < end) for rank in terms.ranks_read(REPORTS, locations))
            return not (
                any(map(terms.is_nonlinear, nodes)) or any(True for _ in strangers)
            ) and self.symbolic_setting.entails(exists.implies(inside))

        links = dict.fromkeys(
            (side.link(step), exists) for side in (self.left, self.right) for step, exists in side.steps()
        )
        return within(self.seeds, self.zone, terms.TRUE) and all(
            within([link], 2 * self.k, exists) for link, exists in links
        )


def block_locations(encoding: Encoding) -> list[Term] | None:
    """Each facility's location, if agents pay their distance to one outcome, in blocks that fill the capacities."""
    program, setting = encoding.program, encoding.symbolic_setting
    plain = (
        encoding.by_rank
        and program.assignment_rule == "blocks"
        and not program.is_lottery
        and setting.given is terms.TRUE
    )
    if not plain or len(setting.capacities) < FEWEST_BLOCKS or setting.n is not terms.total(setting.capacities):
        return None
    if not program.draws or any(draw.assignment is not None for draw in program.draws) or not encoding.game.is_distance:
        return None
    return [location_in(program, j) for j in range(len(setting.capacities))]


def location_in(program: Program, index: int) -> Term:
    return program.fold(lambda condition: condition, lambda leaf: leaf.draws[0].locations[index])


def _link(location: Term, previous: Term, start: Term) -> Term:
    """Solves `previous` for its newest part, and writes that in `PREVIOUS`."""
    inner: list[tuple[Atom, Fraction]] = [
        (atom, Fraction(weight)) for atom, weight in previous.parts if atom.op != "read"
    ]
    replaced = {
        terms.term(atom): (PREVIOUS - shifted(previous - terms.term(atom) * weight, -start)) * (1 / weight)
        for atom, weight in inner[-1:]
    }
    return Substitution(replaced, {REPORTS: lambda rank: sorted_report(rank - start)})(location)


def chain_in(encoding: Encoding) -> Chain | None:
    """The chain that the trace forms, however the function was written."""
    setting, k = encoding.symbolic_setting, encoding.symbolic_setting.capacities[0]
    if setting.sites or len(set(setting.capacities)) > 1 or (locations := block_locations(encoding)) is None:
        return None
    if (
        point := setting.solve("some sizes are allowed", [k >= 3]) or setting.solve("some sizes are allowed", [])
    ) is None:
        return None
    spans = []
    for j, location in enumerate(locations):
        blocks = [j, *(point.whole(rank) // point.whole(k) for rank in terms.ranks_read(REPORTS, [location]))]
        spans.append((min(blocks), max(blocks)))
    low, high = min(spans, key=lambda span: span[1] - span[0])
    high += low == high and spans[high + 1 : high + 2] == [(high + 1, high + 1)]
    if low < 0 or high >= len(locations) or high - low > 2:
        return None
    right = tuple(_link(locations[j], locations[j - 1], k * (j - 1)) for j in range(high + 1, len(locations)))
    left = tuple(mirror(_link(locations[j], locations[j + 1], k * j), 2 * k) for j in reversed(range(low)))
    seeds = tuple(shifted(seed, -k * low) for seed in locations[low : high + 1])
    chain = Chain(setting, k, seeds, Side(terms.term(len(right)), right), Side(terms.term(len(left)), left))
    return chain if chain.is_local() else None
