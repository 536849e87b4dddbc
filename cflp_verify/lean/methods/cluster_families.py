"""Shows that a rule with a numeric m attains its ratio at some sizes, as in lemma "Attainment for all sizes"."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise

from ...model.optimum import Total
from ...provers.all_sizes import attainment
from ...provers.all_sizes.attainment import StepFunction, WorstCaseFamily
from ...provers.all_sizes.problem import FixedMProblem
from ...provers.ratios.verdicts import RatioClaim, decide_ratio
from ...sizes.region import Region, Sizes, show_sizes
from ...symbolic.terms import term
from ...symbolic.valuation import Valuation
from ..claims import on_parameters
from ..errors import NoCertificate
from ..expressions import Expr, listed, name, number, subexpressions, substituted
from ..linear.sizes import is_about_sizes
from ..proof import Fact, Proof
from ..rule import LeanRule
from ..views import TRUTH
from .chain_induction import on_the_profile
from .rank_costs import each_index, expected_cost, on_the_sites, pays_by_rank, viewed_by_rank
from .sampled_sizes import SampledSizes
from .staircases import Blocks, ClusteredProfile, RankService, Runs, served_in_runs, served_nearest


class ClusterFamilies:
    """The source of worst cases for a numeric m: the solver's at one size, with its ranks written in the sizes."""

    def __init__(self, rule: LeanRule, proof: Proof, problem: FixedMProblem, total: Total) -> None:
        self._viewed = viewed_by_rank(rule, proof)
        self._pays = pays_by_rank(self._viewed)
        self._setting, self._problem, self._total = rule.setting, problem, total
        self._references = attainment.reference_ranks(problem.encoding())

    def facts(self, _bound: Expr | None, _known: Sequence[Expr]) -> list[Fact]:
        return []

    def typical(self, region: Region) -> Sizes:
        return attainment.sizes_that_separate(region, self._references)

    def prove(self, case: SampledSizes, sizes: Sizes, bound: Expr | None) -> list[str]:
        family = self._family(sizes, bound is not None and case.holds(bound <= 1))
        case.sample |= dict(zip(self._setting.parameters, family.values, strict=True))
        profile = ClusteredProfile(case, self._runs(family.positions), self._total)
        values = self._choose_parameters(profile)
        self._show_valid(profile, values)
        costs = [profile.cost(self._draw(profile, index, values), f"cost{index}") for index in range(len(self._pays))]
        paid, mine = expected_cost(self._viewed, costs, [f"cost{index}" for index in range(len(costs))])
        profile.tactics.append(mine)
        return profile.conclude(profile.cost(self._rival(profile, family, values), "best"), paid, bound)

    def _family(self, sizes: Sizes, any_will_do: bool) -> WorstCaseFamily:
        setting, symbolic = self._setting, self._problem.symbolic_setting
        if any_will_do and not setting.parameters and not setting.sites and setting.precondition is None:
            place, capacities = setting.domain[0] if setting.domain else Fraction(0), list(symbolic.capacities)
            rival = StepFunction([term(0), *symbolic.block_ends], [place] * len(capacities))
            return WorstCaseFamily(StepFunction([term(0), symbolic.n], [place]), rival, capacities, ())
        finding = self._problem.ask_at(sizes, partial(decide_ratio, RatioClaim()))
        if not finding.attained or finding.witness is None:
            raise NoCertificate(f"no profile was found that attains the ratio at {show_sizes(sizes)}")
        guesser = attainment.RankGuesser(self._references, Valuation(sizes))
        return attainment.generalise(self._problem.encoding(), self._total, finding.witness, guesser)

    def _runs(self, steps: StepFunction) -> Runs:
        return Runs(list(map(self._setting.translate.size, steps.edges)), steps.values)

    def _choose_parameters(self, profile: ClusteredProfile) -> list[Fact]:
        """Give the parameters and their conditions new meanings under the old names, and return their values."""
        setting, case = self._setting, profile.case
        values = [Fact(each.equals(case.sample[each]), f"is_{each}") for each in setting.parameters]
        for each, fact in zip(setting.parameters, values, strict=True):
            profile.tactics.append(f"obtain ⟨{each}, {fact.term}⟩ : ∃ {each} : Rat, {fact.proposition} := ⟨_, rfl⟩")
        conditions = {f"given{setting.conditions.index(each)}": each for each in on_parameters(setting)}
        profile.tactics += [
            f"have {given} : {each} := {case.linear(each, values)}" for given, each in conditions.items()
        ]
        if values:
            profile.tactics.append(f"refine ⟨{', '.join([*map(str, setting.parameters), *conditions])}, ?_⟩")
        return values

    def _show_valid(self, profile: ClusteredProfile, values: list[Fact]) -> None:
        setting, counts = self._setting, "rfl"
        if setting.precondition is not None:
            given = on_the_profile(setting.precondition)
            counts = f"decide_eq_true (p := {given}) {profile.case.linear(given, [*values, *profile.reports([given])])}"
        profile.show_valid(counts)
        some = profile.case.need(setting.n > 0)
        view = f"exists_sortedView (s := {setting.applied('setting')}) {some} valid.1 valid.2.1"
        profile.tactics.append(f"obtain ⟨o, view⟩ := {view}")

    def _draw(self, profile: ClusteredProfile, index: int, values: list[Fact]) -> RankService:
        """Return how one draw serves the profile."""
        viewed, case, locations = self._viewed, profile.case, self._viewed.draws[index].locations
        places = [profile.value(on_the_profile(each)) for each in locations]
        each_place = [
            f"(show {TRUTH.of(location).equals(place)} from {self._evaluated(profile, location, place, values)})"
            for location, place in zip(locations, places, strict=True)
        ]
        placed = reduce(lambda rest, first: f"(places_congr {first} {rest})", reversed(each_place), "(Eq.refl [])")
        profile.tactics.append(f"have pays{index} := {self._pays[index]} {placed}")
        if viewed.rule.assignment != "blocks":
            return served_nearest(f"pays{index}", places)
        edges = map(self._setting.translate.size, [term(0), *self._problem.symbolic_setting.block_ends])
        return served_in_runs(case, f"pays{index}", Blocks(list(edges), places, self._setting.capacities))

    def _evaluated(self, profile: ClusteredProfile, location: Expr, place: Fraction, values: list[Fact]) -> str:
        """Return the proof that a location of the rule is this place: by computing, where no size is left in it."""
        case = profile.case
        if location.op == "if" and is_about_sizes(test := location.parts[0]):
            step, known, branch = ("if_pos", test, 1) if case.holds(test) else ("if_neg", ~test, 2)
            rest = self._evaluated(profile, location.parts[branch], place, values)
            return f"(Eq.trans ({step} {case.need(known)}) {rest})"
        goal, facts = TRUTH.of(location).equals(place), list(values)
        for report in profile.reports([on_the_profile(location)]):
            entry, value = report.proposition.parts
            same = f"view.same {entry.parts[0].argument} {case.need(entry.parts[0] < self._setting.n)}"
            facts.append(Fact(TRUTH.at(entry.parts[0]).equals(value), f"(({same}).symm.trans {report.term})"))
        unknowns = {fact.proposition.parts[0]: name(f"value{index}") for index, fact in enumerate(facts)}
        general = substituted(goal, unknowns.get)
        if any(part.sort == "Nat" for part in subexpressions([general])):
            return case.linear(goal, facts)
        assumed = "".join(
            f"∀ {unknowns[each.parts[0]]} : Rat, {substituted(each, unknowns.get)} → " for each, _ in facts
        )
        tactics = f"rintro{' _ rfl' * len(facts)}; decide +kernel" if facts else "decide +kernel"
        return f"((by {tactics} : {assumed}{general}){''.join(f' _ {fact.term}' for fact in facts)})"

    def _rival(self, profile: ClusteredProfile, family: WorstCaseFamily, values: list[Fact]) -> RankService:
        setting, case, steps = self._setting, profile.case, family.rival
        unused = dict(enumerate(self._problem.symbolic_setting.capacities))
        order = []
        for capacity in family.capacities:
            order.append(next(j for j, each in unused.items() if each is capacity))
            del unused[order[-1]]
        order += unused
        idle = len(unused)
        runs = self._runs(StepFunction(steps.edges + steps.edges[-1:] * idle, steps.values + steps.values[-1:] * idle))
        places = [runs.places[order.index(j)] for j in range(len(order))]
        sizes = [end - start for start, end in pairwise(runs.edges)]
        fits = each_index([case.need(size <= setting.capacities[j]) for size, j in zip(sizes, order, strict=True)])
        on_sites = on_the_sites(setting, list(map(number, places)), partial(case.linear, facts=values))
        described = f"{setting.applied('setting')} valid.1 {runs.sizes} {listed(order)} {listed(places)}"
        shown = f"{runs.room(case)} rfl rfl (by decide +kernel) {on_sites} {fits}"
        rival = f"exists_rival {described} {listed(runs.places)} {shown}"
        profile.tactics.append(f"obtain ⟨rival, allowed, located, pays⟩ := {rival}")
        if self._viewed.rule.assignment == "free":
            return served_nearest("(chosen_paysByRank x located)", places)
        return served_in_runs(case, "pays", runs)
