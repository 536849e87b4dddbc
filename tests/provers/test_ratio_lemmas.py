"""The steps of the lemmas on ratios, each on its own: on true claims, and on false ones that are nearly true."""

from fractions import Fraction
from itertools import combinations_with_replacement, product

import brute_force
import pytest

from cflp_verify import mechanism, ratio
from cflp_verify.encoding.symbolic_setting import SymbolicSetting
from cflp_verify.model.optimum import Total, group_sizes
from cflp_verify.provers.chains.chain import Chain, Side
from cflp_verify.provers.chains.costs import is_at_most
from cflp_verify.provers.chains.invariants import POSITION_CONDITIONS, invariants
from cflp_verify.provers.chains.two_clusters import where_unattained
from cflp_verify.provers.ratios.exact import linear_supremum
from cflp_verify.provers.ratios.scenario import Scenario
from cflp_verify.provers.signs import never_positive
from cflp_verify.sizes.quotient import Quotient
from cflp_verify.sizes.region import Region, size_variable
from cflp_verify.symbolic import terms
from cflp_verify.symbolic.profile import sorted_report as x
from cflp_verify.tracing.library.every_m import PREVIOUS

n, k = size_variable("n"), size_variable("k")
NO_SIZES = Region.positive(())


@pytest.mark.parametrize("capacities", [(2, 2), (3, 1), (3, 2), (2, 1, 2)])
@pytest.mark.parametrize("total", Total)
def test_some_contiguous_rival_is_optimal(capacities, total):
    def best_cost(group):
        centre = group[len(group) // 2] if total is Total.SOCIAL else (group[0] + group[-1]) / 2
        return total.of(abs(position - centre) for position in group)

    def rival_cost(profile, sizes):
        return total.of(best_cost(profile[sum(sizes[:j]) :][:size]) for j, size in enumerate(sizes))

    for profile in combinations_with_replacement(map(Fraction, (0, 1, 3, 7)), 4):
        contiguous = min(rival_cost(profile, sizes) for sizes in group_sizes(4, capacities))
        assert contiguous == brute_force.optimum(profile, capacities, total.value)


def test_the_worst_off_agent_may_be_inside_the_profile_or_differ_between_outcomes():
    extremes = mechanism(reports="sorted")(lambda x: [x[0], x[-1]])
    for function, sizes in ((extremes, {"n": 4, "m": 2}), ("random-dictator", {"n": 3}), ("pmm", {"m": 2, "k": 2})):
        assert (
            ratio(function, cost="max", **sizes).value == ratio(function, cost="max", direct=True, **sizes).value == 2
        )


@pytest.mark.parametrize("rank", range(4))
def test_collapsing_towards_sites_loses_nothing(rank):
    rule = mechanism(reports="sorted")(lambda x: 0 if x[rank] <= 2 else 4)
    for domain in (None, (1, 3)):
        question = {"n": 4, "sites": (0, 4), "domain": domain}
        assert ratio(rule, **question).value == ratio(rule, direct=True, **question).value is not None


def test_a_piece_above_the_ratio_does_not_raise_it_where_another_makes_up():
    t, one = terms.real("t"), terms.term(1)
    setting = SymbolicSetting(one, (one,), None)
    pieces = [(2 - t, one), (2 + t, one)]
    scenario = Scenario([t >= 0, t <= 1], terms.term(4), terms.term(2), lambda _: (), pieces)
    assert linear_supremum(setting, [scenario], Fraction(1)).value == 2


def test_a_general_rival_agrees_with_the_contiguous_ones():
    """Doubling the sum changes no ratio, but hides from the prover that the objective is the social cost."""
    for name, sizes in (("leftmost", {"n": 3}), ("pmm", {"m": 2, "k": 2})):
        assert ratio(name, objective=lambda costs: 2 * sum(costs), **sizes).value == ratio(name, **sizes).value > 1


@pytest.mark.parametrize(("slope", "holds"), [(1, True), (Fraction(999, 1000), False)])
def test_signs_of_coefficients(slope, holds):
    width, half = x(n - 1) - x(0), terms.floor(n * Fraction(1, 2))
    value = 2 * half * (x(half) - x(0)) - n * width * slope
    assert never_positive(Region.positive(["n"]), value) is holds


@pytest.mark.parametrize(("most", "holds"), [(n, True), (n + 1, False)], ids=["k <= n", "k <= n + 1"])
def test_signs_on_rays(most, holds):
    value = k * abs(x(1) - x(0) - 1) - n * (x(2) - x(0) + 1)
    assert never_positive(Region.positive(["n", "k"]).within(k <= most), value) is holds


def pmm_chain(reflection=1):
    """PMM with m = 5 and k = 3, whose left side is the mirror image of its right side."""
    three = terms.term(3)
    link = terms.maximum([x(3), x(2) + abs(PREVIOUS - x(2)) * reflection])
    side = Side(terms.term(2), (link, link))
    return Chain(SymbolicSetting(terms.term(15), (three,) * 5, None), three, (x(1),), side, side)


def test_an_invariant_must_hold_at_the_seed_and_be_preserved():
    at_or_beyond_first, at_or_before_last, _at_or_beyond_last = POSITION_CONDITIONS
    assert invariants(pmm_chain()) == [at_or_beyond_first]
    assert invariants(pmm_chain(reflection=0)) == [at_or_beyond_first, at_or_before_last]


def test_a_link_that_reads_a_third_block_is_not_local():
    chain = pmm_chain()
    assert chain.is_local()
    for rank, on_right in product((-1, 6), (True, False)):
        far = Side(terms.term(1), (x(rank),))
        sides = (far, chain.left) if on_right else (chain.right, far)
        assert not Chain(chain.symbolic_setting, chain.k, chain.seeds, *sides).is_local()


@pytest.mark.parametrize(("total", "value"), [(Total.SOCIAL, 7), (Total.MAX, 2)])
def test_a_chain_is_bounded_by_its_ratio_and_by_nothing_less(total, value):
    assert is_at_most(pmm_chain(), total, NO_SIZES, Quotient.of(value))
    assert not is_at_most(pmm_chain(), total, NO_SIZES, Quotient.of(value - Fraction(1, 1000)))


@pytest.mark.parametrize(("total", "value"), [(Total.SOCIAL, 7), (Total.MAX, 2)])
def test_two_clusters_attain_the_ratio_and_nothing_more(total, value):
    assert not where_unattained(pmm_chain(), total, NO_SIZES, Quotient.of(value))[0]
    assert where_unattained(pmm_chain(), total, NO_SIZES, Quotient.of(value + Fraction(1, 1000)))[0]
