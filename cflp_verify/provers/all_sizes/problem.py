"""A mechanism in a family of settings, whose sizes are symbolic."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial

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
from ...symbolic.terms import Term
from ...symbolic.valuation import Valuation
from ...tracing.function import MechanismFunction
from ...tracing.numbers.sizes import symbolic_int
from ..base_problem import Problem
from ..faithfulness import profile_at
from ..problem import FixedSizeProblem
from ..properties.verdicts import NotFeasible
from ..samples import quick_profiles
from ..traced_problem import NoInstance, TracedProblem

# A question, as it is asked at one size. The lookup gives the values of the names in a claimed formula.
Question = Callable[[FixedSizeProblem, Lookup], Finding]

FAILED = (Verdict.REFUTED, Verdict.NOT_FORCED, Verdict.ERROR)
_SIZES_TRIED_WITHOUT_A_PROOF = 5


class UnsupportedSizes(InputError):
    """The error that a setting's sizes are not linear in its symbolic sizes."""


def linear_sizes(region: Region, compute: Callable[[], Sequence[Fraction | Quotient]]) -> list[Term]:
    """Returns the sizes that `compute` gives, as terms. Each must be a whole number, and linear in the whole region."""
    case, *other_cases = region.cases(lambda: [Quotient.of(size) for size in compute()])
    sizes = [size.top for size in case.value]
    are_whole = all(size.bottom is ONE and size.top.integer for size in case.value)
    has_products = any(node.op == "product" for node in terms.subterms(sizes))
    if other_cases or has_products or not are_whole:
        raise UnsupportedSizes("named sizes may use only sums, whole multiples, and // and % by constants")
    return sizes


def allowed_region(family: Family | EveryMFamily, measure: Term) -> Region:
    """Returns the sizes that meet the family's condition. Those with the least `measure` count as the smallest."""
    everything = Region.positive(family.names)
    region = replace(everything.where(lambda: family.allows(everything.symbols)), measure=measure)
    if region.point() is None:
        raise InputError(f"no size meets the condition {str(family.where)!r}")
    return region


def family_setting(family: Family) -> tuple[Region, SymbolicSetting]:
    """Returns the sizes that the family allows, and the setting in terms of them. Each must be a valid setting."""
    everything = Region.positive(family.names)

    def n_and_capacities() -> list[Quotient]:
        n, capacities = family.sizes(everything.symbols)
        return [n, *capacities]

    n, *capacities = linear_sizes(everything, n_and_capacities)
    region = allowed_region(family, measure=n)
    valid = terms.all_of([n >= 1, terms.total(capacities) >= n, *(capacity >= 1 for capacity in capacities)])
    if sizes := region.within(~valid).smallest():
        try:
            family.at(sizes)
        except InputError as error:
            raise InputError(f"at {show_sizes(sizes)}, {error}; rule such sizes out with --where") from None
    return region, SymbolicSetting(n, tuple(capacities), family.domain, region.constraints)


class SymbolicSizeProblem(Problem):
    """A problem with symbolic sizes, which can also be asked at any one size in its `region`."""

    family: Family | EveryMFamily
    region: Region

    def formula_names(self) -> Lookup:
        """Returns the meaning of each name in a claimed formula, in terms of the symbolic sizes."""
        return self.family.lookup(self.region.symbols)

    def ask_at(self, sizes: Sizes, question: Question) -> Finding:
        """Returns the answer at one size. A failure is marked with that size."""
        setting = self.family.at(sizes)
        problem = self._variant(setting, partial(FixedSizeProblem, self.mechanism, setting, self.game))
        try:
            finding = question(problem, self.family.lookup({name: Fraction(value) for name, value in sizes.items()}))
        except NotFeasible as failure:
            finding = failure.finding
        except NoInstance:  # other sizes have some
            return Finding(Verdict.PROVED, value=None, details={"vacuous": True})
        except InputError as error:
            error.args = (f"at {show_sizes(sizes)}: {error}",)
            raise
        if finding.verdict not in FAILED:
            return finding
        reason = f"it fails at {show_sizes(sizes)}"
        if finding.reason:
            reason += f": {finding.reason}"
        return replace(finding, setting=setting, reason=reason, details=finding.details | {"sizes": sizes})

    def fall_back(self, question: Question, obstacle: str) -> Finding:
        """Returns a failure at one of the smallest sizes, or else `unknown` with the obstacle to a proof for all."""
        self.require_pure()
        tried = self.region.first(_SIZES_TRIED_WITHOUT_A_PROOF)
        findings = []
        for sizes in tried:
            if (finding := self.ask_at(sizes, question)).verdict in FAILED:
                return finding
            findings.append(finding)
        reason = f"no counterexample at the {len(tried)} smallest sizes, and no proof for all sizes, because {obstacle}"
        return Finding(Verdict.UNKNOWN, f"{reason}. {self._next_step(tried, findings, obstacle)}")

    def _next_step(self, tried: Sequence[Sizes], findings: Sequence[Finding], obstacle: str) -> str:
        """Returns a sentence on numeric sizes. It recommends them only where they have just been seen to work."""
        for sizes, finding in zip(tried, findings, strict=True):
            if not finding.is_proved:
                sentence = f"It is not proved at {show_sizes(sizes)} either"
                return sentence if obstacle in finding.reason else f"{sentence}: {finding.reason}"
        flags = _flags_for([self.family.at(sizes) for sizes in tried])
        return f"It is proved at those sizes; numbers or ranges, as in {flags}, decide one size at a time"


def _flags_for(settings: Sequence[Setting]) -> str:
    """Returns command-line flags for a range that spans the settings, or for the last of them if that is simpler."""

    def span(values: Sequence[int]) -> str:
        return f"{min(values)}..{max(values)}" if len(set(values)) > 1 else str(values[0])

    last = settings[-1]
    if not last.capacitated:
        return f"-n {span([each.n for each in settings])}"
    if all(each.in_equal_blocks for each in settings):
        return f"-m {span([each.m for each in settings])} -k {span([each.k for each in settings])}"
    return f"-n {last.n} --capacities {','.join(map(str, last.capacities))}"


class FixedMProblem(TracedProblem, SymbolicSizeProblem):
    """A mechanism and a game, with a numeric m and with a symbolic n or symbolic capacities."""

    family: Family

    def __init__(self, mechanism: MechanismFunction, family: Family, game: Game | None = None) -> None:
        self.family = family
        self.region, symbolic_setting = family_setting(family)
        setting = Setting(1, domain=family.domain, sites=family.sites).changed(
            n=symbolic_int(symbolic_setting.n),
            m=family.m,
            capacities=tuple(map(symbolic_int, symbolic_setting.capacities)),
            capacitated=bool(family.capacities),
        )
        super().__init__(mechanism, setting, symbolic_setting.with_sites(setting), game or plain_game())

    @cached_property
    def everywhere(self) -> "FixedMProblem":
        """This problem, extended to the profiles that only a misreport can reach, outside the precondition."""
        game = self.game.with_misreports()
        return self if game is self.game else FixedMProblem(self.mechanism, self.family, game)

    def instance_at(self, point: Valuation) -> tuple[Setting, Profile]:
        return self.family.at(self.region.sizes_at(point)), profile_at(point, self.symbolic_setting)

    def simple_instances(self, many: bool) -> Iterator[tuple[Setting, Profile, Mapping[str, int]]]:
        for sizes in self.region.first(6 if many else 1):
            setting = self.family.at(sizes)
            yield from ((setting, profile, sizes) for profile in quick_profiles(setting, 4))
