"""A mechanism where m is a name: its trace is a chain, which it must build with `outward`."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import Any, Self

from ...encoding.symbolic_setting import SymbolicSetting
from ...model import limits
from ...model.errors import InputError, Undecided
from ...model.evaluation import Infeasible, in_order
from ...model.outcome import Draw
from ...model.user_code import describe_exception
from ...scoring.formulas import GameTerms
from ...scoring.game import Game
from ...sizes.every_m import EveryMFamily
from ...sizes.quotient import ONE, Quotient
from ...sizes.region import Region, Sizes, show_sizes, size_variable
from ...symbolic import terms
from ...symbolic.paths import Untraceable, give_up
from ...symbolic.profile import REPORTS, sorted_report
from ...symbolic.program import Leaf, Program
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import SortedSequence, Valuation
from ...tracing.function import GameFunction, MechanismFunction
from ...tracing.library.chains import PREVIOUS, STEP, USE_OUTWARD, EveryMSetting, TracedOutward
from ...tracing.numbers.positions import Position, as_exact_number
from ...tracing.numbers.sizes import FIXED_SIZE, AnyNumberOfReports, symbolic_int
from ...tracing.replay import call
from ...tracing.runs import Run, not_a_function
from ...tracing.tracer import as_term, explore_user_code
from ..all_sizes.problem import AtEverySize, UnsupportedSizes
from ..problem import FixedSizeProblem, Shared
from ..samples import quick_profiles
from .chain import Chain, Side, location_in, mirror, shifted

_MOST_REPLAYED_AGENTS = 5_000  # beyond this, only the least size is run


class MayFail(Undecided):
    """The trace raises somewhere. `where` holds of the sizes at which it may."""

    def __init__(self, where: Formula) -> None:
        super().__init__("the function may raise an error")
        self.where = where


def every_m_region(family: EveryMFamily) -> tuple[Region, Term]:
    """The sizes that the family allows, and k."""
    everything = Region.positive(family.names)
    case, *others = everything.cases(lambda: Quotient.of(family.k.value(everything.symbols.__getitem__)))
    k = case.value.top
    if (
        others
        or case.value.bottom is not ONE
        or not k.integer
        or any(node.op == "product" for node in terms.subterms([k]))
    ):
        raise UnsupportedSizes("named sizes may use only sums, whole multiples, and // and % by constants")
    region = replace(everything.where(lambda: family.allows(everything.symbols)), measure=size_variable("m") + k)
    if region.point() is None:
        raise InputError(f"no size meets the condition {str(family.where)!r}")
    if sizes := region.within(k < 1).smallest():
        raise InputError(f"at {show_sizes(sizes)}, k is not positive; rule such sizes out with --where")
    return region, k


class EveryMProblem(AtEverySize):
    family: EveryMFamily

    def __init__(self, mechanism: MechanismFunction, family: EveryMFamily, game: Game) -> None:
        self.mechanism, self.family, self.game, self._relatives = mechanism, family, game, {}
        self.region, self._k = every_m_region(family)
        self._m = size_variable("m")
        self.symbolic_setting = SymbolicSetting(self._m * self._k, (self._k,), family.domain, self.region.constraints)
        self.setting = EveryMSetting.of(
            symbolic_int(self.symbolic_setting.n), symbolic_int(self._m), symbolic_int(self._k), family.domain
        )
        self._chain: Shared[Chain] = Shared()
        self._plain_locations: list[object] = []

    def scored_by(self, objective: GameFunction, additive: bool) -> Self:
        scored = copy(self)
        scored.game, scored._relatives = replace(self.game, objective=objective, additive=additive), {}
        return scored

    def require_pure(self) -> None:
        for function in (self.mechanism, *self.game.functions):
            if impurity := function.watch.impurity:
                raise not_a_function(function.name, impurity)

    def smallest(self) -> FixedSizeProblem:
        """At the least sizes, once the game is seen to be the same at all."""
        problem = FixedSizeProblem(self.mechanism, self.family.at(self.region.first(1)[0]), self.game)
        if self.game.every or self.game.given:
            raise Undecided("where m is a name, --every and --given are not supported; give a numeric m")
        if self.game.additive or not (problem.terms.ignores_the_setting and problem.terms.is_distance):
            raise Undecided(
                "where m is a name, agents must pay their distance, and the objective be their sum or maximum"
            )
        return problem

    @property
    def terms(self) -> GameTerms:
        return self.smallest().terms

    def chain(self) -> Chain:
        self.smallest()
        return self._chain.get(self._traced)

    @property
    def trusted_trace(self) -> Chain | None:
        """The chain that the provers have been given, if they have."""
        return next(iter(self._chain.outcome), None)

    def require_exact_steps(self) -> None:
        """Steps are traced on a position. On a plain number Python may round, so such a chain can only be refuted."""
        if self._plain_locations:
            raise Undecided("outward passes on a plain number, on which a step may round; add 0 * x[0] to it")

    def _program(self, part: str) -> Program:
        """Each path's locations are the first seed's index, the seeds, and then any step."""
        mechanism, symbolic_setting, setting = self.mechanism, self.symbolic_setting, self.setting

        def leaf(_: Run) -> Leaf:
            built = mechanism.call_user(
                AnyNumberOfReports(symbolic_setting.n, mechanism.reports == "sorted", mechanism.report_types), setting
            )
            if not isinstance(built, TracedOutward):
                give_up("it does not return what outward gives", USE_OUTWARD)
            if part != "seeds" and built.step is None:
                return Leaf(failure="no such facility", refuses=True)
            numbers = list(map(as_exact_number, given := (*built.seeds, *(built.step or ()))))
            if any(each is None for each in numbers):
                return Leaf(failure="a location is no number")
            self._plain_locations += [each for each in given if not isinstance(each, Position)]
            first = terms.term(getattr(built.first, "_term", built.first))
            return Leaf((Draw(terms.term(1), (first, *map(as_term, numbers)), None),))

        def oracle(conditions: Sequence[Formula]) -> Valuation | None:
            inside = symbolic_setting.in_domain(sorted_report(0), sorted_report(symbolic_setting.n - 1))
            return symbolic_setting.solve("the function can take this branch", [STEP >= 0, inside, *conditions])

        try:
            paths = tuple(
                explore_user_code(
                    mechanism,
                    leaf,
                    lambda error: Leaf(failure=describe_exception(error, message=False)),
                    oracle,
                    chain=part,
                )
            )
        except Untraceable as obstacle:
            obstacle.advice = USE_OUTWARD if obstacle.advice == FIXED_SIZE else obstacle.advice
            raise
        if failing := [
            terms.all_of(path.conditions) for path in paths if path.value.failure and not path.value.refuses
        ]:
            raise MayFail(terms.any_of(failing))
        return Program(paths, "blocks", True)

    def _traced(self) -> Chain:
        programs = {part: self._program(part) for part in ("seeds", "right", "left")}
        if self.mechanism.assign != "blocks":
            raise Undecided('where m is a name, the mechanism must have assign="blocks"')
        shapes = {
            (draw.locations[0], len(draw.locations) - 1 - (part != "seeds"))
            for part, each in programs.items()
            for draw in each.draws
        }
        (first, count), k = next(iter(shapes)), self._k
        if len(shapes) > 1 or not first.integer:
            raise Undecided("the seeds of outward must be the same facilities on every path")

        def folded(part: str, index: int) -> Term:
            return location_in(programs[part], index) if programs[part].draws else PREVIOUS

        seeds = tuple(shifted(folded("seeds", 1 + j), -k * first) for j in range(count))
        right = shifted(folded("right", -1), -k * (first + count + STEP - 1))
        left = mirror(shifted(folded("left", -1), -k * (first - 1 - STEP)), 2 * k)
        chain = Chain(
            self.symbolic_setting, k, seeds, Side(self._m - first - count, (right,), True), Side(first, (left,), True)
        )
        if not chain.is_local():
            raise Undecided("seeds may read only their own blocks, and a step only its own block and the one before")
        points = [self.region.sizes_at(point) for each in programs.values() for point in each.points]
        for sizes in self.region.first(1):
            self._compare(chain, sizes)
        for sizes in (*self.region.first(6)[1:], *points):
            if (
                sizes["m"] <= limits.FACILITIES
                and Valuation(sizes).whole(self.symbolic_setting.n) <= _MOST_REPLAYED_AGENTS
            ):
                self._compare(chain, sizes)
        self.require_pure()
        self.mechanism.require_same_handlers()
        return chain

    def _compare(self, chain: Chain, sizes: Sizes) -> None:
        """The chain against real runs."""
        setting = self.family.at(sizes)
        for profile in map(in_order, quick_profiles(setting, 3)):
            try:
                with self.mechanism.watch.watching():
                    real = [draw.locations for draw in call(self.mechanism, setting, profile, thorough=True)[0]]
            except (Infeasible, InputError):
                real = []
            right, left = (
                _outward(each, sizes, x)
                for each, x in zip(chain.both_ways(), (profile, tuple(-v for v in reversed(profile))), strict=True)
            )
            if real != [(*(-y for y in reversed(left[len(chain.seeds) :])), *right)]:
                raise Untraceable(f"at {show_sizes(sizes)} it returns one outcome on fractions and another when traced")


def _outward(chain: Chain, sizes: Sizes, profile: Sequence[Any]) -> list[Any]:
    """The seeds and the facilities to their right."""
    known = Valuation(sizes)
    k, before = known.whole(chain.k), known.whole(chain.left.count)

    def at(block: int, location: Term, **more: Any) -> Any:
        window = profile[k * block : k * (block + len(chain.seeds) + 1)]
        return Valuation({**sizes, **more}, {REPORTS: SortedSequence(range(len(window)), window)}).number(location)

    locations = [at(before, seed) for seed in chain.seeds]
    for step in range(known.whole(chain.right.count)):
        locations.append(at(before + len(locations) - 1, chain.right.links[0], _step=step, _previous=locations[-1]))
    return locations
