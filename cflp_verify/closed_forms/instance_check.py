"""Checks that an instance's groups say what the mechanism and the optimum really do.

That is proved for all sizes where lemma "Stated instances" applies. Elsewhere it is sampled, and the result says so.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..encoding.symbolic_setting import distinct_orders
from ..model.errors import Undecided
from ..model.finding import Finding, Verdict
from ..provers.all_sizes.problem import FixedMProblem, UnsupportedSizes, family_setting
from ..provers.ratios.maximum import rival_cuts
from ..sizes.family import Family
from ..sizes.quotient import Quotient
from ..sizes.region import Region, Sizes, show_sizes
from ..symbolic.paths import Untraceable
from ..symbolic.program import Program
from ..tracing.function import MechanismFunction
from ..tracing.runs import not_a_function
from .clusters import contiguous_cost, serves_as_stated, sorted_clusters, stated_optimum_fits
from .instances import groups_at, setting_of, stated_optimum
from .samples import mismatch, sample_sizes
from .statements import Instance, Statement
from .values import exact_values, symbolic_values


def check_instance(
    statement: Statement, instance: Instance, allowed: Region, mechanism: MechanismFunction | None
) -> Finding:
    """Returns whether the groups match the optimum and, if one is given, the mechanism, at the allowed sizes."""
    matches = f"the outcome of {mechanism.name} and the optimum match" if mechanism else "the optimum matches"
    samples = sample_sizes(statement, instance, allowed)
    for sizes in samples:
        if (refutation := mismatch(statement, instance, mechanism, sizes)) is not None:
            return refutation
    if mechanism and (impurity := mechanism.watch.impurity):
        raise not_a_function(mechanism.name, impurity)
    proved = Finding(Verdict.PROVED, f"{matches} the groups at every size", details={"sizes_compared": len(samples)})
    if not statement.limit and allowed.within(*(~allowed.is_at(sizes) for sizes in samples)).point() is None:
        return proved  # the samples are all the sizes that there are
    suspects: list[Sizes] = []
    obstacle = ""
    try:
        suspects.extend(_suspect_sizes(statement, instance, allowed, mechanism))
    except (Undecided, Untraceable, UnsupportedSizes) as stop:
        obstacle = str(stop)
    for sizes in sorted(suspects, key=lambda sizes: sum(sizes.values())):
        if (refutation := mismatch(statement, instance, mechanism, sizes)) is not None:
            return refutation
    if suspects:
        raise Undecided(
            f"at {show_sizes(suspects[0])} the groups give the right costs, but not by a feasible optimum and the "
            "traced outcome; check optimum_at"
        )
    if obstacle:
        reason = f"{matches} the groups at {len(samples)} sampled sizes. That is not proved for all, because {obstacle}"
        return replace(proved, reason=reason, setting=replace(statement, sampled=len(samples)))
    return proved


def _suspect_sizes(
    statement: Statement, instance: Instance, allowed: Region, mechanism: MechanismFunction | None
) -> Iterator[Sizes]:
    """Yields sizes at which the solver finds the groups wrong. If it ends without yielding, they are right at all."""
    if instance.m.names:
        raise Undecided("the number of facilities varies")
    m = setting_of(instance, exact_values(statement, allowed.smallest() or {})).m
    listed = (instance.k,) * m if instance.k else instance.capacities
    family = Family(statement.names, m, instance.n, listed or None, statement.where, None)
    region, setting = family_setting(family)
    values = symbolic_values(statement, region)
    capacities = list(map(Quotient, setting.capacities))

    def is_beaten(cuts: list[Quotient]) -> bool:
        groups = groups_at(instance, values)
        rival_cost = contiguous_cost(instance.cost, sorted_clusters(groups), cuts)
        return bool(rival_cost < stated_optimum(instance.cost, groups))

    wrong = [region.where(lambda: not stated_optimum_fits(groups_at(instance, values), capacities))]
    for order in distinct_orders(setting.capacities):
        cuts, fits = rival_cuts(setting, order)
        wrong.append(region.within(*fits).where(partial(is_beaten, list(map(Quotient, cuts)))))
    for part in wrong:
        if (sizes := part.smallest()) is not None:
            yield sizes
    if mechanism:
        program = _program_for_clusters(mechanism, family)
        differing = region.where(lambda: not serves_as_stated(program, values, groups_at(instance, values), capacities))
        if (sizes := differing.smallest()) is not None:
            yield sizes


def _program_for_clusters(mechanism: MechanismFunction, family: Family) -> Program:
    """Returns the mechanism's trace for all sizes. It raises if that cannot be evaluated on symbolic clusters."""
    program = FixedMProblem(mechanism, family).encoding().program
    if not program.reads_only_ranks or any(draw.assignment for draw in program.draws):
        raise Undecided("it reads or assigns agents by name")
    if any(node.op in ("real_floor", "inverse") for node in program.nodes):
        raise Undecided("it rounds or divides reports")
    return program
