"""A mechanism with a symbolic m. It must place its facilities with `outward`, and its trace is then a chain."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...encoding.symbolic_setting import SymbolicSetting
from ...model import limits
from ...model.errors import InputError, Undecided
from ...model.evaluation import Infeasible, in_order
from ...model.numbers import Profile
from ...model.outcome import Draw
from ...model.setting import Setting
from ...model.user_code import describe_exception
from ...scoring.formulas import GameTerms
from ...scoring.game import Game
from ...sizes.every_m import EveryMFamily
from ...sizes.region import Region, Sizes, show_sizes, size_variable
from ...symbolic import terms
from ...symbolic.paths import Untraceable, give_up
from ...symbolic.profile import REPORTS, sorted_report
from ...symbolic.program import Leaf, Program
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import SortedSequence, Valuation
from ...tracing.function import MechanismFunction
from ...tracing.library.every_m import PREVIOUS, STEP, USE_OUTWARD, EveryMSetting, TracedOutward
from ...tracing.numbers.positions import Position, as_exact_number
from ...tracing.numbers.sizes import FIXED_SIZE, AnyNumberOfReports, symbolic_int
from ...tracing.replay import call
from ...tracing.trace_check import TraceCheck
from ...tracing.tracer import as_term, explore_user_code
from ..all_sizes.problem import SymbolicSizeProblem, allowed_region, linear_sizes
from ..base_problem import CachedStep
from ..chains.chain import Chain, Side, location_in, mirror, shifted
from ..problem import FixedSizeProblem
from ..samples import quick_profiles

_MOST_REPLAYED_AGENTS = 5_000  # beyond this, only the least size is run
_WITHOUT_LOOPS = (
    "give numeric sizes. If the rule needs only a few reports for each facility, you can instead read them by rank, "
    f"as in sorted(x)[j * setting.k], and {USE_OUTWARD}"
)


class MayFail(Undecided):
    """The obstacle that the trace raises an error on some path. `where` holds of the sizes at which it may."""

    def __init__(self, where: Formula) -> None:
        super().__init__("the function may raise an error")
        self.where = where


def every_m_region(family: EveryMFamily) -> tuple[Region, Term]:
    """Returns the sizes that the family allows, and the capacity k in terms of them."""
    everything = Region.positive(family.names)
    (k,) = linear_sizes(everything, lambda: [family.k.value(everything.symbols.__getitem__)])
    region = allowed_region(family, measure=size_variable("m") + k)
    if sizes := region.within(k < 1).smallest():
        raise InputError(f"at {show_sizes(sizes)}, k is not positive; rule such sizes out with --where")
    return region, k


class EveryMProblem(SymbolicSizeProblem):
    """A mechanism and a game, with a symbolic number m of facilities of capacity k, and m·k agents."""

    family: EveryMFamily

    def __init__(self, mechanism: MechanismFunction, family: EveryMFamily, game: Game) -> None:
        self.family = family
        self.region, k = every_m_region(family)
        m = size_variable("m")
        n = m * k
        setting = EveryMSetting.of(symbolic_int(n), symbolic_int(m), symbolic_int(k), family.domain)
        super().__init__(mechanism, setting, SymbolicSetting(n, (k,), family.domain, self.region.constraints), game)
        self._m, self._k = m, k
        self._chain: CachedStep[Chain] = CachedStep()
        self._plain_locations: list[object] = []  # those that are no positions; copies share this list

    def smallest(self) -> FixedSizeProblem:
        """Returns the problem at the least sizes. Raises unless the game is the same at all sizes."""
        problem = FixedSizeProblem(self.mechanism, self.family.at(self.region.first(1)[0]), self.game)
        if self.game.every or self.game.given:
            raise Undecided("with a symbolic m, --every and --given are not supported; give a numeric m")
        if self.game.additive or not (problem.terms.ignores_the_setting and problem.terms.is_distance):
            raise Undecided(
                "with a symbolic m, agents must pay their distance, and the objective be their sum or maximum"
            )
        return problem

    @property
    def terms(self) -> GameTerms:
        return self.smallest().terms

    def chain(self) -> Chain:
        """Returns the mechanism's trace, once it has been compared with real runs."""
        self.smallest()  # raises unless the game allows a proof for every m
        return self._chain.get(self._checked_chain)

    @property
    def trusted_trace(self) -> Chain | None:
        """The chain that the provers have been given, or None if they have none."""
        return self._chain.value

    def require_exact_steps(self) -> None:
        """Raises if a step may be handed a plain number.

        Steps are traced on a position, whose arithmetic is exact. On a plain number Python may round, so such a chain
        can only be refuted.
        """
        if self._plain_locations:
            raise Undecided("outward passes on a plain number, on which a step may round; add 0 * x[0] to it")

    def _checked_chain(self) -> Chain:
        programs = {part: self._program(part) for part in ("seeds", "right", "left")}
        if self.mechanism.assign != "blocks":
            raise Undecided('with a symbolic m, the mechanism must be declared with @mechanism(assign="blocks")')
        chain = self._chain_of(programs)
        if not chain.is_local():
            raise Undecided("seeds may read only their own blocks, and a step only its own block and the one before")
        _ChainCheck(self.mechanism, chain).require_agreement(self._instances_to_compare(programs))
        self.require_pure()
        self.mechanism.require_same_handlers()
        return chain

    def _program(self, part: str) -> Program:
        """Traces one part of the call of `outward`: the "seeds", or a step to the "right" or to the "left"."""
        setting = self.symbolic_setting

        def failed(error: BaseException) -> Leaf:
            return Leaf(failure=describe_exception(error, message=False))

        def oracle(conditions: Sequence[Formula]) -> Valuation | None:
            inside = setting.in_domain(sorted_report(0), sorted_report(setting.n - 1))
            return setting.solve("the function can take this branch", [STEP >= 0, inside, *conditions])

        try:
            paths = tuple(explore_user_code(self.mechanism, lambda _: self._leaf(part), failed, oracle, chain=part))
        except Untraceable as obstacle:
            if obstacle.advice == FIXED_SIZE:
                obstacle.advice = _WITHOUT_LOOPS
            raise
        failing = [path for path in paths if path.value.failure and not path.value.refuses]
        if failing:
            raise MayFail(terms.any_of(terms.all_of(path.conditions) for path in failing))
        return Program(paths, "blocks", True)

    def _leaf(self, part: str) -> Leaf:
        """Runs one path. The leaf's locations are the first seed's index, the seeds, and then any step."""
        mechanism = self.mechanism
        reports = AnyNumberOfReports(self.symbolic_setting.n, mechanism.reports == "sorted", mechanism.report_types)
        built = mechanism.call_user(reports, self.setting)
        if not isinstance(built, TracedOutward):
            give_up("it does not return what outward gives", USE_OUTWARD)
        if part != "seeds" and built.step is None:
            return Leaf(failure="no such facility", refuses=True)
        locations = (*built.seeds, *(built.step or ()))
        numbers = list(map(as_exact_number, locations))
        if any(each is None for each in numbers):
            return Leaf(failure="a location is no number")
        self._plain_locations += [each for each in locations if not isinstance(each, Position)]
        first = terms.term(getattr(built.first, "_term", built.first))
        return Leaf((Draw(terms.term(1), (first, *map(as_term, numbers)), None),))

    def _chain_of(self, programs: dict[str, Program]) -> Chain:
        """Joins the three traces into a chain, where a location counts ranks from the first block that it reads."""
        first, count = _seed_facilities(programs)
        k = self._k

        def location(part: str, index: int) -> Term:
            # A side that never has a facility has no location either, and any term will do for it.
            return location_in(programs[part], index) if programs[part].draws else PREVIOUS

        seeds = tuple(shifted(location("seeds", 1 + j), -k * first) for j in range(count))
        right = shifted(location("right", -1), -k * (first + count + STEP - 1))
        left = mirror(shifted(location("left", -1), -k * (first - 1 - STEP)), 2 * k)
        return Chain(
            self.symbolic_setting, k, seeds, Side(self._m - first - count, (right,), True), Side(first, (left,), True)
        )

    def _instances_to_compare(self, programs: dict[str, Program]) -> Iterator["_Instance"]:
        """Yields three profiles at the least size, however large it is, and at further sizes that are quick to run."""
        least, *further = self.region.first(6)
        further += [self.region.sizes_at(point) for program in programs.values() for point in program.points]
        for sizes in (least, *filter(self._is_quick_to_run, further)):
            setting = self.family.at(sizes)
            for profile in quick_profiles(setting, 3):
                yield _Instance(sizes, setting, in_order(profile))

    def _is_quick_to_run(self, sizes: Sizes) -> bool:
        n = Valuation(sizes).whole(self.symbolic_setting.n)
        return sizes["m"] <= limits.FACILITIES and n <= _MOST_REPLAYED_AGENTS


def _seed_facilities(programs: dict[str, Program]) -> tuple[Term, int]:
    """Returns the index of the first seed and the number of seeds, which must be the same on every path."""
    shapes = set()
    for part, program in programs.items():
        for draw in program.draws:
            first, *placed = draw.locations
            shapes.add((first, len(placed) if part == "seeds" else len(placed) - 1))
    first, count = next(iter(shapes))
    if len(shapes) > 1 or not first.integer:
        raise Undecided("the seeds of outward must be the same facilities on every path")
    return first, count


class _Instance(NamedTuple):
    """A sorted profile at one numeric size."""

    sizes: Sizes
    setting: Setting
    profile: Profile


@dataclass
class _ChainCheck(TraceCheck[_Instance, list[tuple[Any, ...]]]):
    """A comparison of a chain with real runs. A result lists the locations of each outcome, and is empty on failure."""

    mechanism: MechanismFunction
    chain: Chain

    def run(self, instance: _Instance) -> list[tuple[Any, ...]]:
        try:
            with self.mechanism.watch.watching():
                draws, _ = call(self.mechanism, instance.setting, instance.profile, thorough=True)
        except (Infeasible, InputError):
            return []
        return [draw.locations for draw in draws]

    def evaluate(self, instance: _Instance) -> list[tuple[Any, ...]]:
        chain, mirrored = self.chain.both_ways()
        seeds_and_right = _outward(chain, instance.sizes, instance.profile)
        in_the_mirror = _outward(mirrored, instance.sizes, [-report for report in reversed(instance.profile)])
        left = [-location for location in reversed(in_the_mirror[len(chain.seeds) :])]
        return [(*left, *seeds_and_right)]

    def compare(self, instance: _Instance, real: list[tuple[Any, ...]], traced: list[tuple[Any, ...]]) -> str:
        if real == traced:
            return ""
        return f"at {show_sizes(instance.sizes)} it returns one outcome on fractions and another when traced"


def _outward(chain: Chain, sizes: Sizes, profile: Sequence[Any]) -> list[Any]:
    """Returns the locations of the seeds and of the facilities to their right."""
    known = Valuation(sizes)
    k, before = known.whole(chain.k), known.whole(chain.left.count)

    def at(block: int, location: Term, **more: Any) -> Any:
        window = profile[k * block : k * (block + len(chain.seeds) + 1)]
        return Valuation({**sizes, **more}, {REPORTS: SortedSequence(range(len(window)), window)}).number(location)

    locations = [at(before, seed) for seed in chain.seeds]
    for step in range(known.whole(chain.right.count)):
        locations.append(at(before + len(locations) - 1, chain.right.links[0], _step=step, _previous=locations[-1]))
    return locations
