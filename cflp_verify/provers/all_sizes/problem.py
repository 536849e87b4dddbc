"""A mechanism in a family of settings."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from ...encoding.symbolic_setting import SymbolicSetting
from ...model.errors import InputError
from ...model.finding import Finding, Verdict
from ...model.numbers import Profile
from ...model.setting import Setting
from ...scoring.game import Game, plain_game
from ...sizes.every_m import EveryMFamily
from ...sizes.expression import Lookup
from ...sizes.family import Family
from ...sizes.quotient import ONE, Quotient
from ...sizes.region import Region, Sizes, show_sizes
from ...symbolic import terms
from ...symbolic.valuation import Valuation
from ...tracing.function import MechanismFunction
from ...tracing.numbers.sizes import symbolic_int
from ..faithfulness import profile_at
from ..problem import FixedSizeProblem, NoInstance, Problem
from ..properties.verdicts import NotFeasible
from ..samples import quick_profiles

Question = Callable[[FixedSizeProblem, Lookup], Finding]


FAILED = (Verdict.REFUTED, Verdict.NOT_FORCED, Verdict.ERROR)


class UnsupportedSizes(InputError):
    """The sizes are not linear in their names."""


def _linear_sizes(family: Family, region: Region) -> list[terms.Term]:
    def sizes() -> list[Quotient]:
        n, capacities = family.sizes(region.symbols)
        return [Quotient.of(size) for size in (n, *capacities)]

    case, *others = region.cases(sizes)
    products = any(node.op == "product" for node in terms.subterms(size.top for size in case.value))
    if others or products or not all(size.bottom is ONE and size.top.integer for size in case.value):
        raise UnsupportedSizes("named sizes may use only sums, whole multiples, and // and % by constants")
    return [size.top for size in case.value]


def family_setting(family: Family) -> tuple[Region, SymbolicSetting]:
    """The sizes that the family allows, each of which must be a setting, and the setting in terms of them."""
    everything = Region.positive(family.names)
    n, *capacities = _linear_sizes(family, everything)
    region = replace(everything.where(lambda: family.allows(everything.symbols)), measure=n)
    if region.point() is None:
        raise InputError(f"no size meets the condition {str(family.where)!r}")
    valid = terms.all_of([n >= 1, terms.total(capacities) >= n, *(capacity >= 1 for capacity in capacities)])
    if sizes := region.within(~valid).smallest():
        try:
            family.at(sizes)
        except InputError as error:
            raise InputError(f"at {show_sizes(sizes)}, {error}; rule such sizes out with --where") from None
    return region, SymbolicSetting(n, tuple(capacities), family.domain, region.constraints)


class AtEverySize:
    """What a mechanism at many sizes can do at one of them."""

    family: Family | EveryMFamily
    region: Region
    mechanism: MechanismFunction
    game: Game
    _relatives: dict[object, Any]

    def require_pure(self) -> None:
        raise NotImplementedError

    def formula_names(self) -> Lookup:
        return self.family.lookup(self.region.symbols)

    def ask_at(self, sizes: Sizes, question: Question) -> Finding:
        """The answer at one size, marked with that size."""
        setting = self.family.at(sizes)
        if setting not in self._relatives:
            self._relatives[setting] = FixedSizeProblem(self.mechanism, setting, self.game)
        problem = self._relatives[setting]
        try:
            finding = question(problem, self.family.lookup({name: Fraction(value) for name, value in sizes.items()}))
        except NotFeasible as failure:
            finding = failure.finding
        except NoInstance:  # other sizes have some
            return Finding(Verdict.PROVED, value=None, details={"vacuous": True})
        except InputError as error:
            error.args = (f"at {show_sizes(sizes)}: {error}",)
            raise
        reason = f"it fails at {show_sizes(sizes)}" + (f": {finding.reason}" if finding.reason else "")
        if finding.verdict in FAILED:
            return replace(finding, setting=setting, reason=reason, details=finding.details | {"sizes": sizes})
        return finding

    def fall_back(self, question: Question, obstacle: str) -> Finding:
        """With no proof for all sizes, the smallest ones can still refute."""
        self.require_pure()
        tried = self.region.first(5)
        for sizes in tried:
            if (finding := self.ask_at(sizes, question)).verdict in FAILED:
                return finding
        reason = f"no counterexample at the {len(tried)} smallest sizes, and no proof for all sizes, because {obstacle}"
        return Finding(Verdict.UNKNOWN, reason)


class FixedMProblem(Problem, AtEverySize):
    family: Family

    def __init__(self, mechanism: MechanismFunction, family: Family, game: Game | None = None) -> None:
        self.family = family
        self.region, symbolic_setting = family_setting(family)
        sizes = {
            "n": symbolic_int(symbolic_setting.n),
            "m": family.m,
            "capacities": tuple(map(symbolic_int, symbolic_setting.capacities)),
        }
        setting = Setting(1, domain=family.domain, sites=family.sites).changed(
            **sizes, capacitated=bool(family.capacities)
        )
        super().__init__(mechanism, setting, symbolic_setting.with_sites(setting), game or plain_game())

    @cached_property
    def everywhere(self) -> "FixedMProblem":
        """For misreports too."""
        game = self.game.with_misreports()
        return self if game is self.game else FixedMProblem(self.mechanism, self.family, game)

    def instance_at(self, point: Valuation) -> tuple[Setting, Profile]:
        return self.family.at(self.region.sizes_at(point)), profile_at(point, self.symbolic_setting)

    def simple_instances(self, many: bool) -> Iterator[tuple[Setting, Profile, Mapping[str, int]]]:
        for sizes in self.region.first(6 if many else 1):
            setting = self.family.at(sizes)
            yield from ((setting, profile, sizes) for profile in quick_profiles(setting, 4))
