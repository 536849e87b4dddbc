"""Each lemma of docs/lemmas/properties.md, against its plain definition on small cases."""

from fractions import Fraction
from itertools import combinations_with_replacement, product

import pytest

from cflp_verify import Lottery, Setting, check, equivalent, mechanism, mechanisms
from cflp_verify.encoding.profiles import AgentAtRank, AnyTieAgent, SortedProfile, order_statistics_of, with_one_more
from cflp_verify.encoding.symbolic_setting import SymbolicSetting
from cflp_verify.model.evaluation import Infeasible
from cflp_verify.provers.faithfulness import point_of
from cflp_verify.provers.problem import FixedSizeProblem
from cflp_verify.provers.properties import verdicts
from cflp_verify.provers.properties.anonymity import ANONYMOUS
from cflp_verify.provers.properties.coalitions import STRONG_GSP, WEAK_GSP
from cflp_verify.provers.properties.layout import ASCENDING, SERVES_NEAREST
from cflp_verify.provers.properties.truthfulness import OTHERS, TRUTHFUL, _in_agent_order
from cflp_verify.symbolic import terms
from cflp_verify.symbolic.valuation import SortedSequence, Valuation
from cflp_verify.tracing.function import MechanismFunction


def problem_of(function, setting, direct=False):
    return FixedSizeProblem(MechanismFunction("f", function), setting, direct=direct)


def sorted_profiles(n, positions):
    return combinations_with_replacement(map(Fraction, positions), n)


def test_values_at_a_few_ranks_extend_to_a_profile():
    setting = SymbolicSetting.of(Setting(n=5, domain=(0, 7)))
    profile = SortedProfile(setting)

    def solve(wanted):
        formulas = [profile.rank(terms.term(rank)).equals(value) for rank, value in wanted.items()]
        return setting.solve("a profile has these values", [*formulas, *profile.definitions(formulas)])

    assert profile.at(solve({0: 0, 2: 3, 4: 7})) == (0, 0, 3, 3, 7)
    assert solve({1: 4, 3: 3}) is None
    assert solve({2: 8}) is None


def test_counting_singles_out_the_order_statistic():
    for reports, rank, value in product(product(range(3), repeat=3), range(3), range(3)):
        entry = terms.read("sorted", terms.term(rank))
        facts = order_statistics_of("sorted", list(map(terms.term, reports)), [entry])
        point = Valuation({}, {"sorted": SortedSequence([rank], [value])})
        assert all(map(point.holds, facts)) == (value == sorted(reports)[rank])


def test_clamping_inserts_a_report():
    ranks = with_one_more("others", terms.real("report"))
    for others, report in product(sorted_profiles(3, range(4)), range(-1, 5)):
        point = Valuation({"report": report}, {"others": SortedSequence(range(-1, 4), [-1, *others, 4])})
        assert [point.number(ranks(terms.term(t))) for t in range(4)] == sorted([*others, report])


def test_a_gain_that_needs_both_ranks_is_given_in_that_agent_order():
    """The others report 0 and 1. The liar stands at 0 and reports 1, so it is tied both times."""
    profile = SortedProfile(SymbolicSetting.of(Setting(n=3)))
    for true_rank, reported_rank in product((0, 1), (1, 2)):
        honest = AgentAtRank(profile, terms.term(0), terms.term(true_rank))
        lying = AgentAtRank(profile, terms.term(1), terms.term(reported_rank))
        *_, candidate = _in_agent_order(Valuation({}, {OTHERS: SortedSequence([0, 1], [0, 1])}), honest, lying)
        (liar,) = (i for i in range(3) if candidate.profile[i] != candidate.reported[i])
        ranks = [sorted(range(3), key=row.__getitem__).index(liar) for row in (candidate.profile, candidate.reported)]
        assert ranks == [true_rank, reported_rank]


def test_a_lie_that_pays_only_across_distant_bands_is_found():
    """Rank 1 is served far away, so only a jump from rank 0 to rank 2 helps an agent of rank 0."""

    @mechanism(reports="sorted", assign="blocks")
    def rule(x):
        return [-1, 100, 0]

    problem = problem_of(rule, Setting(m=3, k=1, domain=(0, 1)))
    jumps = set()
    for candidate in TRUTHFUL.search(problem.encoding()):
        if witness := TRUTHFUL.replay(problem, candidate):
            (liar,) = witness.coalition
            jumps.add(tuple(run.allocations[0].assignment[liar] for run in (witness.before, witness.after)))
    assert jumps == {(0, 2), (1, 0), (1, 2)}


def test_an_agent_with_open_ties_can_do_what_the_real_one_does():
    profile = SortedProfile(SymbolicSetting.of(Setting(n=3)))
    for reports, rank, count in product(sorted_profiles(3, range(3)), range(3), range(1, 4)):
        formula = AnyTieAgent(profile, terms.term(reports[rank]), "agent").among_first(terms.term(count))
        flags = {node.data: rank < count for node in terms.subterms([formula]) if node.op == "flag"}
        assert point_of(reports, flags).holds(formula) == (rank < count)


@mechanism(reports="sorted", assign="blocks")
def last_goes_back(x):
    return [x[0], x[1], x[2], x[0]]


@mechanism(reports="sorted", assign="blocks")
def all_at_the_mean(x):
    return [sum(x) / 4] * 4


@pytest.mark.parametrize(
    ("function", "k", "proved"),
    [
        (mechanisms.pmm, 2, {"truthful", "anonymous", "ascending", "serves-nearest"}),
        (mechanisms.block_medians, 2, {"ascending"}),
        (last_goes_back, 1, set()),
        (all_at_the_mean, 1, {"anonymous", "ascending", "serves-nearest"}),
    ],
)
def test_neighbours_prove_only_what_the_ordinary_queries_prove(function, k, proved):
    encoding = problem_of(function, Setting(m=4, k=k)).encoding()
    for prop in (TRUTHFUL, ANONYMOUS, ASCENDING, SERVES_NEAREST):
        assert verdicts.holds_between_neighbours(encoding, prop.name) == (prop.name in proved)
        assert any(prop.search(encoding)) == (prop.name not in proved)


@pytest.mark.parametrize("locations", [(0, 2, 4), (4, 0, 2), (0, 0, 2), (2, 0, 2)])
@pytest.mark.parametrize("direct", [False, True])
def test_the_formulas_for_the_nearest_rule_follow_its_turns(locations, direct):
    problem = problem_of(lambda x: locations, Setting(n=4, capacities=(1, 2, 1)), direct)
    encoding = problem.encoding()
    profile, (draw,) = encoding.profile(), encoding.program.draws
    infeasible = encoding.infeasible(profile)
    served_at = [encoding.served_at(draw, agent) for agent in profile.agents()]
    for reports in sorted_profiles(4, range(5)):
        fails = any(point_of(reports, {"_start": start}).holds(infeasible) for start in range(4))
        try:
            (allocation,) = problem.run(reports).allocations
        except Infeasible:
            assert fails
            continue
        assert not fails
        assert list(map(point_of(reports, {}).number, served_at)) == [locations[j] for j in allocation.assignment]


def test_representatives_prove_the_median_for_every_n_and_spare_no_coalition():
    assert check("median", n="n", properties=["weak-gsp", "strong-gsp"])
    for function, setting in [(mechanisms.pmm, Setting(m=3, k=3)), (lambda x: (min(x) + max(x)) / 2, Setting(n=3))]:
        assert STRONG_GSP._representatives_can_gain(problem_of(function, setting).encoding())
    assert not WEAK_GSP._representatives_can_gain(problem_of(mechanisms.median, Setting(n=101)).encoding())


def test_lotteries_are_compared_as_distributions():
    def halves(x):
        return Lottery([(0.5, min(x)), (0.5, max(x))])

    assert equivalent(halves, lambda x: Lottery([(0.25, x[0]), (0.5, x[1]), (0.25, x[0])]), n=2)
    assert equivalent(halves, lambda x: Lottery([(0.25, min(x)), (0.75, max(x))]), n=2).verdict == "refuted"
    assert equivalent(halves, lambda x: (min(x) + max(x)) / 2, n=2).verdict == "refuted"


def test_a_pareto_rival_may_reorder_facilities_and_stand_for_a_lottery():
    assert check(lambda x: [max(x), min(x)], n=3, m=2, properties="pareto")
    assert check(lambda x: [max(x) + 1, min(x)], n=2, m=2, properties="pareto").verdict == "refuted"
    # The agent in the middle prefers the mean location, and the other two do not mind.
    assert check(lambda x: Lottery([(0.5, min(x)), (0.5, max(x))]), n=3, properties="pareto").verdict == "refuted"


def test_an_axiom_sees_a_reflection_reverse_the_ranks():
    def is_symmetric(rule, x):
        return rule([10 - 2 * v for v in x]).locations[0] == 10 - 2 * rule(x).locations[0]

    def takes_the_largest(rule, x):
        return rule([10 - v for v in x]).locations[0] == 10 - max(x)

    assert check("median", n=3, properties=is_symmetric)
    assert check("leftmost", n=3, properties=is_symmetric).verdict == "refuted"
    assert check("leftmost", n=3, properties=takes_the_largest)
