"""Compares a stated instance with the real optimum and with real runs of the mechanism, at single sizes."""

import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import product

from ..model.errors import InputError, Undecided
from ..model.evaluation import Infeasible
from ..model.finding import Finding, Verdict, Witness
from ..model.numbers import write_profile
from ..model.optimum import best_outcome
from ..sizes.region import Region, Sizes, size_variable
from ..solver.evidence import recording
from ..tracing.function import MechanismFunction
from ..tracing.replay import evaluate
from .instances import groups_at, setting_of, stated_optimum
from .statements import Instance, Statement
from .values import LIMIT_DIGITS, Values, allows, exact_values

_SAMPLES = 100
_MOST_AGENTS, _MOST_FACILITIES = 5_000, 50  # in a sample
_LARGE = 40


def sample_sizes(statement: Statement, instance: Instance, allowed: Region) -> list[Sizes]:
    """Returns the smallest sizes, others from all over a grid, and some at which each name in turn is large."""
    names, chance = statement.names, random.Random(0)
    rows = sorted(product(range(1, 5), repeat=len(names)), key=sum)[: _SAMPLES // 2]
    rows += [tuple(chance.randint(1, chance.choice((6, 12))) for _ in names) for _ in range(20 * _SAMPLES)]
    grid = [dict(zip(names, row, strict=True)) for row in dict.fromkeys(rows)]
    found = [sizes for sizes in grid if allows(statement, exact_values(statement, sizes))][: _SAMPLES - len(names)]
    for name in names:
        with recording(None), suppress(Undecided):
            if sizes := allowed.within(size_variable(name) >= _LARGE).smallest():
                found.append(sizes)
    small = [sizes for sizes in found if _is_small(instance, exact_values(statement, sizes))]
    unique = {tuple(sizes.values()): sizes for sizes in small or allowed.first(3)}
    return sorted(unique.values(), key=lambda sizes: sum(sizes.values()))


def _is_small(instance: Instance, values: Values) -> bool:
    agents = sum(group.size for group in groups_at(instance, values))
    return bool(agents <= _MOST_AGENTS and instance.m.value(values.__getitem__) <= _MOST_FACILITIES)


def mismatch(
    statement: Statement, instance: Instance, mechanism: MechanismFunction | None, sizes: Sizes
) -> Finding | None:
    """Returns a refutation if the instance is not as described at these sizes, and otherwise None.

    With a limit, only the value nearest to it counts, and the witness is the simplest value that fails too.
    """
    digits = LIMIT_DIGITS[:6] if statement.limit else LIMIT_DIGITS[:1]
    if _mismatch_at(instance, mechanism, exact_values(statement, sizes, digits[-1])) is None:
        return None
    findings = (_mismatch_at(instance, mechanism, exact_values(statement, sizes, each)) for each in digits)
    return replace(next(finding for finding in findings if finding is not None), details={"sizes": sizes})


def _mismatch_at(instance: Instance, mechanism: MechanismFunction | None, values: Values) -> Finding | None:
    setting, groups = setting_of(instance, values), groups_at(instance, values)
    described = [(group.at, group.served_at) for group in groups for _ in range(int(group.size))]
    profile, stated = tuple(position for position, _ in described), stated_optimum(instance.cost, groups)
    optimum, _ = best_outcome(profile, setting, instance.cost)
    witness = None
    if optimum != stated:
        witness = Witness(profile, f"the optimum is {optimum}, not {stated}")
    elif mechanism:
        try:
            outcome = evaluate(mechanism, setting, profile)
        except Infeasible as failure:
            raise InputError(f"{mechanism.name} is not feasible on the instance in {setting}: {failure}") from None
        for allocation in outcome.allocations:
            served = [allocation.locations[facility] for facility in allocation.assignment]
            if Counter(zip(profile, served, strict=True)) != Counter(described):
                explanation = f"{mechanism.name} serves the agents at {write_profile(served, ', ')}"
                witness = Witness(profile, explanation, outcome)
    if witness is None:
        return None
    return Finding(Verdict.REFUTED, "the instance is not as described", witness, setting=setting)
