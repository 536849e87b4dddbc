"""The exact supremum: beat the best value so far, climb to the top of that cell, and repeat until nothing beats it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from ...encoding.symbolic_setting import SymbolicSetting
from ...model.numbers import Ratio
from ...symbolic.valuation import Valuation
from .peaks import CellSupremum, climb
from .scenario import Scenario


@dataclass(frozen=True)
class Supremum:
    """`point` attains the value in the scenario. If none does, `peak` leads towards it."""

    value: Ratio
    scenario: Scenario
    point: Valuation | None
    peak: CellSupremum | None = None


class Curved(Exception):
    """A scenario is not linear, so its cells have no top to climb to."""


def summit(setting: SymbolicSetting, scenarios: Iterable[Scenario], value: Ratio) -> Supremum | None:
    """The supremum of linear scenarios, or None if it is no more than `value`."""
    seen: list[Scenario] = []
    peak: CellSupremum | None = None
    for scenario in scenarios:
        if scenario.is_curved:
            raise Curved
        seen.append(scenario)
        for rise in _rises(setting, scenario, value):
            peak, value = rise, rise.value
    if peak is None:
        return None
    if all(map(peak.limit_point().holds, peak.scenario.reaches(value))):
        return Supremum(value, peak.scenario, peak.limit_point())
    for scenario in [peak.scenario, *(other for other in seen if other is not peak.scenario)]:
        if point := setting.solve(f"the ratio reaches {value}", scenario.reaches(value)):
            return Supremum(value, scenario, point)
    return Supremum(value, peak.scenario, None, peak)


def _rises(setting: SymbolicSetting, scenario: Scenario, value: Ratio) -> Iterator[CellSupremum]:
    """Ever higher peaks above `value`. After the last, nothing in the scenario is higher."""
    whole = (scenario.top, scenario.bottom)
    pending = list(scenario.pieces or [whole])
    while pending and isinstance(value, Fraction):
        top, bottom = pending[-1]
        point = setting.solve(f"the ratio exceeds {value}", [*scenario.constraints, top > bottom * value])
        if point is None:
            pending.pop()
        elif point.holds(scenario.top > scenario.bottom * value):
            peak = climb(scenario, point)
            value = peak.value
            yield peak
        else:  # the other pieces make up for this one
            pending = [whole]
