"""That an instance's groups say what the mechanism and the optimum really do: by proof, or else at sampled sizes."""

import random
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product

from ..encoding.symbolic_setting import distinct_orders
from ..model.errors import InputError, Undecided
from ..model.evaluation import Infeasible
from ..model.finding import Finding, Verdict, Witness
from ..model.numbers import write_profile
from ..model.optimum import best_outcome
from ..provers.all_sizes.problem import FixedMProblem, UnsupportedSizes, family_setting
from ..provers.ratios.maximum import rival_cuts
from ..sizes.family import Family
from ..sizes.quotient import Quotient
from ..sizes.region import Region, Sizes, show_sizes, size_variable
from ..solver.z3_solver import recording
from ..symbolic.paths import Untraceable
from ..tracing.function import MechanismFunction
from ..tracing.replay import evaluate
from ..tracing.runs import not_a_function
from .groups import contiguous_cost, in_order, rival_fits, serves_as_stated
from .instances import rows_of, setting_of, stated_optimum
from .statements import Instance, Statement
from .values import NEARER, Values, allows, exact_values, symbolic_values

_SAMPLES = 100
_LARGEST_SAMPLE = 5_000  # agents


def tie_groups(
    statement: Statement, instance: Instance, allowed: Region, mechanism: MechanismFunction | None
) -> Finding:
    checked = f"the outcome of {mechanism.name} and the optimum match" if mechanism else "the optimum matches"
    compare = partial(_mismatch, statement, instance, mechanism)
    samples = _samples(statement, instance, allowed)
    for sizes in samples:
        if (mismatch := compare(sizes)) is not None:
            return mismatch
    if mechanism and (impurity := mechanism.watch.impurity):
        raise not_a_function(mechanism.name, impurity)
    details = {"sizes_compared": len(samples)}
    if not statement.limit and allowed.within(*(~allowed.is_at(sizes) for sizes in samples)).point() is None:
        return Finding(Verdict.PROVED, f"{checked} the groups at every size", details=details)
    suspects: list[Sizes] = []
    obstacle = ""
    try:
        suspects.extend(_suspects(statement, instance, allowed, mechanism))
    except (Undecided, Untraceable, UnsupportedSizes) as stop:
        obstacle = str(stop)
    for sizes in sorted(suspects, key=lambda sizes: sum(sizes.values())):
        if (mismatch := compare(sizes)) is not None:
            return mismatch
    if suspects:
        raise Undecided(
            f"at {show_sizes(suspects[0])} the groups give the right costs, but not by a feasible optimum and the "
            "traced outcome; check optimum_at"
        )
    if obstacle:
        reason = f"{checked} the groups at {len(samples)} sampled sizes. That is not proved for all, because {obstacle}"
        return Finding(Verdict.PROVED, reason, setting=replace(statement, sampled=len(samples)), details=details)
    return Finding(Verdict.PROVED, f"{checked} the groups at every size", details=details)


def _suspects(
    statement: Statement, instance: Instance, allowed: Region, mechanism: MechanismFunction | None
) -> Iterator[Sizes]:
    """Sizes at which the groups seem to be wrong. Yielding none is a proof."""
    if instance.m.names:
        raise Undecided("the number of facilities varies")
    m = setting_of(instance, exact_values(statement, allowed.smallest() or {})).m
    listed = (instance.k,) * m if instance.k else instance.capacities
    family = Family(statement.names, m, instance.n, listed or None, statement.where, None)
    region, setting = family_setting(family)
    values = symbolic_values(statement, region)
    capacities = list(map(Quotient, setting.capacities))

    def beaten(cuts: list[Quotient]) -> bool:
        rows = rows_of(instance, values)
        return bool(contiguous_cost(instance.cost, in_order(rows), cuts) < stated_optimum(instance.cost, rows))

    wrong = [region.where(lambda: not rival_fits(rows_of(instance, values), capacities))]
    for order in distinct_orders(setting.capacities):
        cuts, fits = rival_cuts(setting, order)
        wrong.append(region.within(*fits).where(partial(beaten, list(map(Quotient, cuts)))))
    yield from (sizes for part in wrong if (sizes := part.smallest()) is not None)
    if mechanism:
        program = FixedMProblem(mechanism, family).encoding().program
        if not program.reads_only_ranks or any(draw.assignment for draw in program.draws):
            raise Undecided("it reads or assigns agents by name")
        if any(node.op in ("whole", "inverse") for node in program.nodes):
            raise Undecided("it rounds or divides reports")
        differing = region.where(lambda: not serves_as_stated(program, values, rows_of(instance, values), capacities))
        yield from (sizes for sizes in [differing.smallest()] if sizes is not None)


def _samples(statement: Statement, instance: Instance, allowed: Region) -> list[Sizes]:
    """The smallest sizes, others from all over a grid, and some at which each name in turn is far the largest."""
    names, chance = statement.names, random.Random(0)
    rows = sorted(product(range(1, 5), repeat=len(names)), key=sum)[: _SAMPLES // 2]
    rows += [tuple(chance.randint(1, chance.choice((6, 12))) for _ in names) for _ in range(20 * _SAMPLES)]
    grid = [dict(zip(names, row, strict=True)) for row in dict.fromkeys(rows)]
    found = [sizes for sizes in grid if allows(statement, exact_values(statement, sizes))][: _SAMPLES - len(names)]
    for name in names:
        with recording(None), suppress(Undecided):
            found += filter(None, [allowed.within(size_variable(name) >= 40).smallest()])
    small = [sizes for sizes in found if _is_small(instance, exact_values(statement, sizes))]
    unique = {tuple(sizes.values()): sizes for sizes in small or allowed.first(3)}
    return sorted(unique.values(), key=lambda sizes: sum(sizes.values()))


def _is_small(instance: Instance, values: Values) -> bool:
    agents = sum(row.size for row in rows_of(instance, values))
    return bool(agents <= _LARGEST_SAMPLE and instance.m.value(values.__getitem__) <= 50)


def _mismatch(
    statement: Statement, instance: Instance, mechanism: MechanismFunction | None, sizes: Sizes
) -> Finding | None:
    """In a limit only the nearest values count, and the witness is the simplest that fails like them."""
    digits = NEARER[:6] if statement.limit else NEARER[:1]
    if _mismatch_at(instance, mechanism, exact_values(statement, sizes, digits[-1])) is None:
        return None
    findings = (_mismatch_at(instance, mechanism, exact_values(statement, sizes, each)) for each in digits)
    return replace(next(finding for finding in findings if finding is not None), details={"sizes": sizes})


def _mismatch_at(instance: Instance, mechanism: MechanismFunction | None, values: Values) -> Finding | None:
    setting, rows = setting_of(instance, values), rows_of(instance, values)
    described: list[tuple[Fraction, Fraction]] = [(row.at, row.served_at) for row in rows for _ in range(int(row.size))]
    profile, stated = tuple(position for position, _ in described), stated_optimum(instance.cost, rows)
    outcome, story = None, ""
    if (best := best_outcome(profile, setting, instance.cost)[0]) != stated:
        story = f"the optimum is {best}, not {stated}"
    elif mechanism:
        try:
            outcome = evaluate(mechanism, setting, profile)
        except Infeasible as failure:
            raise InputError(f"{mechanism.name} is not feasible on the instance in {setting}: {failure}") from None
        for allocation in outcome.allocations:
            served = [allocation.locations[facility] for facility in allocation.assignment]
            if Counter(zip(profile, served, strict=True)) != Counter(described):
                story = f"{mechanism.name} serves the agents at {write_profile(served, ', ')}"
    if not story:
        return None
    return Finding(
        Verdict.REFUTED, "the instance is not as described", Witness(profile, story, outcome), setting=setting
    )
