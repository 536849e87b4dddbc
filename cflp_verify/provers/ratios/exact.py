"""Finds the exact supremum of a piecewise-linear ratio, as in lemma "Exact ratios".

It asks for a point that beats the best value so far, maximises over that point's linear cell, and repeats until no
point beats the value.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from ...encoding.symbolic_setting import SymbolicSetting
from ...model.numbers import Ratio
from ...symbolic.valuation import Valuation
from .cell_supremum import CellSupremum, maximise_in_cell
from .scenario import Scenario


@dataclass(frozen=True)
class Supremum:
    """The supremum of a ratio, with the scenario in which it is attained or approached.

    `point` attains the value. If no point does, it is None, and `approach` gives points that come ever closer.
    """

    value: Ratio
    scenario: Scenario
    point: Valuation | None
    approach: CellSupremum | None = None


class NotLinear(Exception):
    """The signal that a scenario is not piecewise linear, so that it has no linear cells to maximise over."""


def linear_supremum(setting: SymbolicSetting, scenarios: Iterable[Scenario], value: Ratio) -> Supremum | None:
    """Returns the supremum over the scenarios, or None if it is no more than `value`. May raise `NotLinear`."""
    seen: list[Scenario] = []
    best: CellSupremum | None = None
    for scenario in scenarios:
        if scenario.is_nonlinear:
            raise NotLinear
        seen.append(scenario)
        for improvement in _improvements(setting, scenario, value):
            best, value = improvement, improvement.value
    if best is None:
        return None
    limit = best.limit_point()
    if all(map(limit.holds, best.scenario.reaches(value))):
        return Supremum(value, best.scenario, limit)
    # The limit lies outside its cell, but some other point may attain the same value.
    others = [scenario for scenario in seen if scenario is not best.scenario]
    return reaching(setting, [best.scenario, *others], value) or Supremum(value, best.scenario, None, best)


def reaching(setting: SymbolicSetting, scenarios: Iterable[Scenario], value: Ratio) -> Supremum | None:
    """Returns a scenario and a point at which the ratio is at least the value, or None if there is none."""
    for scenario in scenarios:
        if point := setting.solve(f"the ratio reaches {value}", scenario.reaches(value)):
            return Supremum(value, scenario, point)
    return None


def _improvements(setting: SymbolicSetting, scenario: Scenario, value: Ratio) -> Iterator[CellSupremum]:
    """Yields ever larger suprema of cells, all above `value`. No point of the scenario exceeds the last of them."""
    whole = (scenario.top, scenario.bottom)
    unproved = list(scenario.pieces or [whole])
    while unproved and isinstance(value, Fraction):
        top, bottom = unproved[-1]
        point = setting.solve(f"the ratio exceeds {value}", [*scenario.constraints, top > bottom * value])
        if point is None:
            unproved.pop()  # no bottom is negative, so the piece stays bounded when the value rises: lemma "Pieces"
        elif point.holds(scenario.top > scenario.bottom * value):
            improvement = maximise_in_cell(scenario, point)
            value = improvement.value
            yield improvement
        else:  # the other pieces make up for this one
            unproved = [whole]
