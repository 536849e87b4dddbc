"""The fuzzer notices when a reduction is unsound. Workers are forked, so they inherit the patches."""

import pkgutil
import sys

import pytest

from cflp_verify.symbolic.profile import sorted_report
from cflp_verify.symbolic.terms import FALSE, real, term
from fuzz.running import run_case

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="spawned workers would not see the patches")


def ignores_the_report(_original):
    return lambda report, low, high: high


def always(value):
    return lambda _original: lambda *_arguments, **_keywords: value


def for_every_cost(_original):
    return property(lambda terms: not terms.game.is_utility)


def for_every_game(_original):
    return True


def only_the_first(original):
    return lambda *arguments: list(original(*arguments))[:1]


def only_runs_from_the_left(original):
    return lambda self, count, above, under: original(self, count, above, under) if above is None else FALSE


def collapses_a_read_agent(original):
    onto_its_neighbour = sorted_report(term(0)).equals(sorted_report(term(1)))
    return lambda constraints, *rest: original([*constraints, onto_its_neighbour], *rest)


def as_if_the_optimum_were_1(original):
    return lambda cost, optimum, bound, *rest: (
        original(cost, optimum, bound, *rest) & (optimum > 0).implies(cost <= bound * optimum - real("slack"))
    )


# What is broken: where it lives under cflp_verify, how, the kind that notices, and a seed at which it does.
BREAKS = {
    "clamp": ("encoding.profiles.clamp", ignores_the_report, "fixed-sizes", 2),
    "representatives": (
        "provers.properties.coalitions.GroupStrategyproof._representatives_can_gain", always(False), "fixed-sizes", 0
    ),
    "hall": ("encoding.profiles.SortedProfile.more_than", only_runs_from_the_left, "fixed-sizes", 152),
    "collapse": ("provers.ratios.social.Scenario", collapses_a_read_agent, "fixed-sizes", 0),
    "contiguous-rivals": ("provers.ratios.social.group_sizes", only_the_first, "fixed-sizes", 85),
    "counted-agents": (
        "lower_bounds.counted_outcome.CountedOutcome._possible_facilities", only_the_first, "adversaries", 0
    ),
    "slack-estimate": ("lower_bounds.distances.below_bound", as_if_the_optimum_were_1, "adversaries", 3),
    "sign-test": ("provers.all_sizes.upper_bound.never_positive", always(True), "all-sizes", 2),
    "neighbours": ("provers.chains.neighbours._chain_pairs", only_the_first, "chains", 0),
    "chain-cuts": ("provers.chains.ratios.is_at_most", always(True), "chains", 0),
    "open-sizes": ("lower_bounds.all_sizes.verdicts.open_sizes", always(()), "sized-adversaries", 11),
    "any-cost-is-distance": ("scoring.formulas.GameTerms.is_distance", for_every_cost, "games", 8),
    "symmetric-objective": ("scoring.formulas.GameTerms.objective_is_symmetric", for_every_game, "games", 12),
}  # fmt: skip
# After a change to a generator, the search goes on to later seeds; move the seed up to keep the test quick.
SEEDS_TRIED = 100


@pytest.mark.parametrize(("place", "breaking", "kind", "first_seed"), BREAKS.values(), ids=BREAKS)
def test_a_broken_reduction_is_noticed(place, breaking, kind, first_seed, monkeypatch):
    owner, _, attribute = f"cflp_verify.{place}".rpartition(".")
    owner = pkgutil.resolve_name(owner)
    with monkeypatch.context() as patch:
        patch.setattr(owner, attribute, breaking(getattr(owner, attribute)))
        seeds = range(first_seed, first_seed + SEEDS_TRIED)
        seed = next((seed for seed in seeds if notices_a_false_proof(run_case(kind, seed))), None)
    assert seed is not None
    print(f"noticed at seed {seed}")
    assert not run_case(kind, seed).disagreements


def notices_a_false_proof(case):
    """A crash that the patch causes does not count."""
    return any("  proved" in text.partition("the tool says")[2] for text in case.disagreements)
