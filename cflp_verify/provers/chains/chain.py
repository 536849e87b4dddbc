"""Defines a chain of facilities, and recognises one in a trace, as in lemma "Chain form"."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ...encoding.service import Encoding
from ...encoding.symbolic_setting import SymbolicSetting
from ...symbolic import terms
from ...symbolic.profile import REPORTS, sorted_report
from ...symbolic.program import Program
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, N, Node, Term
from ...symbolic.valuation import Valuation
from ...tracing.library.every_m import PREVIOUS, STEP

FEWEST_BLOCKS = 4  # below this, one query about the whole mechanism is as quick
_MOST_SEEDS = 3


def shifted(node: N, by: Term) -> N:
    """Returns the term or formula with `by` added to every rank that it reads."""
    return Substitution(sequences={REPORTS: lambda rank: sorted_report(rank + by)})(node)


def mirror(location: Term, length: Term) -> Term:
    """Returns the rule for a location after the line is reflected about 0. The rule reads ranks 0 to `length` − 1."""
    return -Substitution({PREVIOUS: -PREVIOUS}, {REPORTS: lambda rank: -sorted_report(length - 1 - rank)})(location)


def apply_link(link: Term, previous: Term, start: Term) -> Term:
    """Returns the location that a link gives, if the previous facility is at `previous` and its block at `start`."""
    return Substitution({PREVIOUS: previous}, {REPORTS: lambda rank: sorted_report(rank + start)})(link)


@dataclass(frozen=True)
class Side:
    """The facilities on one side of a chain's seeds, as the links that place them from the seeds outward.

    A link is a term. It reads the previous facility's location as `PREVIOUS`, that facility's block as ranks 0 to
    k − 1, and its own block as ranks k to 2k − 1. There is a link for each of the `count` facilities or, if `uniform`,
    a single link that reads the facility's number as `STEP`.
    """

    count: Term
    links: tuple[Term, ...]
    uniform: bool = False

    def link(self, step: Term) -> Term:
        """Returns the link of the facility with this number, or an arbitrary term if there is no such facility."""
        if self.uniform:
            return Substitution({STEP: step})(self.links[0])
        return self.links[int(step.constant)] if step.constant < len(self.links) else PREVIOUS

    def steps(self) -> Iterator[tuple[Term, Formula]]:
        """Yields each facility's number, which is 0 next to the seeds, with the condition that the facility exists."""
        if self.uniform:
            yield STEP, (STEP >= 0) & (self.count > STEP)
        else:
            yield from ((terms.term(step), terms.TRUE) for step in range(len(self.links)))


@dataclass(frozen=True)
class Chain:
    """A mechanism on blocks of k agents that places a few facilities, its seeds, and each other from its neighbour.

    In `seeds`, rank 0 is the first agent of the first seed's block. `left` is stored reflected, so that both sides run
    to the right and one proof serves for both.
    """

    symbolic_setting: SymbolicSetting
    k: Term
    seeds: tuple[Term, ...]
    right: Side
    left: Side

    @property
    def seed_agents(self) -> Term:
        """The number of agents in the seeds' blocks."""
        return self.k * len(self.seeds)

    @property
    def after_seeds(self) -> Term:
        """The location of the first facility to the right of the seeds."""
        return apply_link(self.right.link(terms.term(0)), self.seeds[-1], self.seed_agents - self.k)

    def both_ways(self) -> tuple["Chain", "Chain"]:
        """Returns the chain and its reflection. What holds of the right side of both holds of both sides."""
        seeds = tuple(mirror(seed, self.seed_agents) for seed in reversed(self.seeds))
        return self, replace(self, seeds=seeds, right=self.left, left=self.right)

    def assuming(self, conditions: tuple[Formula, ...]) -> "Chain":
        """Returns the same chain at the sizes that meet these conditions."""
        return replace(self, symbolic_setting=replace(self.symbolic_setting, assumptions=conditions))

    def is_local(self) -> bool:
        """Returns whether the seeds and the links read only what they may. Every lemma about chains assumes so."""
        if not self._reads_only_below(self.seeds, self.seed_agents, terms.TRUE):
            return False
        links = [(side.link(step), exists) for side in (self.left, self.right) for step, exists in side.steps()]
        return all(self._reads_only_below([link], 2 * self.k, exists) for link, exists in dict.fromkeys(links))

    def _reads_only_below(self, locations: Sequence[Term], end: Term, exists: Formula) -> bool:
        """Returns whether the locations are piecewise linear in `PREVIOUS` and the ranks from 0 to `end` − 1."""
        if any(terms.is_nonlinear(node) or _is_other_variable(node) for node in terms.subterms(locations)):
            return False
        inside = terms.all_of((rank >= 0) & (rank < end) for rank in terms.ranks_read(REPORTS, locations))
        return self.symbolic_setting.entails(exists.implies(inside))


def _is_other_variable(node: Node) -> bool:
    """Returns whether the node is a real variable other than `PREVIOUS`, such as a parameter."""
    return node.op == "var" and not node.integer and node is not PREVIOUS.atom


def block_locations(encoding: Encoding) -> list[Term] | None:
    """Returns each facility's location, or None unless the mechanism is deterministic and serves full blocks.

    Agents must also pay their distance, and there must be no precondition.
    """
    program, setting = encoding.program, encoding.symbolic_setting
    if not encoding.by_rank or program.is_lottery or setting.given is not terms.TRUE:
        return None
    if program.assignment_rule != "blocks" or any(draw.assignment is not None for draw in program.draws):
        return None
    if len(setting.capacities) < FEWEST_BLOCKS or setting.n is not terms.total(setting.capacities):
        return None
    if not program.draws or not encoding.game.is_distance:
        return None
    return [location_in(program, j) for j in range(len(setting.capacities))]


def location_in(program: Program, index: int) -> Term:
    """Returns the location of one facility of a deterministic program, as a single term for all paths."""
    return program.fold(lambda condition: condition, lambda leaf: leaf.draws[0].locations[index])


def chain_in(encoding: Encoding) -> Chain | None:
    """Returns the chain that the trace forms, however the function was written, or None if it is not seen to be one."""
    setting, k = encoding.symbolic_setting, encoding.symbolic_setting.capacities[0]
    if setting.sites or len(set(setting.capacities)) > 1 or (locations := block_locations(encoding)) is None:
        return None
    # The seeds are guessed at one size, and `is_local` then checks the guess for all sizes.
    sizes = setting.solve("some sizes are allowed", [k >= 3]) or setting.solve("some sizes are allowed", [])
    if sizes is None:
        return None
    first, last = _guess_seeds(locations, k, sizes)
    if first < 0 or last >= len(locations) or last - first >= _MOST_SEEDS:
        return None
    right = tuple(_as_link(locations[j], locations[j - 1], k * (j - 1)) for j in range(last + 1, len(locations)))
    left = tuple(mirror(_as_link(locations[j], locations[j + 1], k * j), 2 * k) for j in reversed(range(first)))
    seeds = tuple(shifted(seed, -k * first) for seed in locations[first : last + 1])
    chain = Chain(setting, k, seeds, Side(terms.term(len(right)), right), Side(terms.term(len(left)), left))
    return chain if chain.is_local() else None


def _guess_seeds(locations: Sequence[Term], k: Term, sizes: Valuation) -> tuple[int, int]:
    """Returns the indices of the first and the last seed: the narrowest span of blocks that some facility reads."""
    spans = []
    for j, location in enumerate(locations):
        blocks = [j, *(sizes.whole(rank) // sizes.whole(k) for rank in terms.ranks_read(REPORTS, [location]))]
        spans.append((min(blocks), max(blocks)))
    first, last = min(spans, key=lambda span: span[1] - span[0])
    following = last + 1
    if first == last and following < len(spans) and spans[following] == (following, following):
        return first, following  # two neighbours that each read only their own block
    return first, last


def _as_link(location: Term, previous: Term, start: Term) -> Term:
    """Rewrites a location in terms of `PREVIOUS`, with its ranks counted from `start`.

    `previous` is a weighted sum. The equation PREVIOUS = previous is solved for the last summand that is no plain
    report, and the solution replaces that summand in the location. Putting `previous` back gives the location again.
    """
    replacements: dict[Term, Term] = {}
    if compound := [(atom, weight) for atom, weight in previous.parts if atom.op != "read"]:
        summand, weight = terms.term(compound[-1][0]), Fraction(compound[-1][1])
        replacements[summand] = (PREVIOUS - shifted(previous - summand * weight, -start)) * (1 / weight)
    return Substitution(replacements, {REPORTS: lambda rank: sorted_report(rank - start)})(location)
