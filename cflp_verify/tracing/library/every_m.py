"""The stand-in of `outward` for a symbolic m. It traces the seeds, or one step that stands for all on its side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...model.outward import Step, outward, require_room
from ...model.setting import Setting
from ...symbolic import terms
from ..numbers.number_types import FLOAT, FRACTION, INT
from ..numbers.opaque import TracedNumber
from ..numbers.sizes import AnyNumberOfReports, SymbolicInt
from ..numbers.symbolic import SymbolicReal
from ..runs import current, refusal, refuse
from ..stand_ins import calling, stands_for
from ..state import StateSnapshot

USE_OUTWARD = "place the facilities with outward(setting, first, seeds, right=..., left=...), and return what it gives"
STEP, PREVIOUS = terms.integer("_step"), terms.real("_previous")  # how far from the seeds, and the inner neighbour
_needs_all = refusal("it goes through all the facilities, whose number is not fixed", USE_OUTWARD)


class PerFacility:
    """The base of sequences with an entry for each of a symbolic number of facilities. They cannot be iterated."""

    __iter__ = __len__ = __reversed__ = __contains__ = __repr__ = __eq__ = __bool__ = __add__ = __radd__ = _needs_all
    __getitem__ = __setitem__ = __mul__ = __hash__ = __getattr__ = _needs_all


class EveryMSetting(Setting):
    """The setting that user code sees when m is symbolic: m facilities of capacity k, and m·k agents."""

    @classmethod
    def of(cls, n: Any, m: Any, k: Any, domain: Any) -> "EveryMSetting":
        setting = cls.__new__(cls)
        vars(setting).update(n=n, m=m, capacities=Capacities(k, m), domain=domain, capacitated=True, sites=())
        return setting

    @property
    def k(self) -> int:
        return self.capacities[0]

    @property
    def in_equal_blocks(self) -> bool:
        return True


class Capacities(PerFacility):
    """The capacities of an `EveryMSetting`: k, repeated m times."""

    def __init__(self, k: Any, m: Any) -> None:
        self._k, self._m = k, m

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            _needs_all()
        if not -self._m <= index < self._m:
            raise IndexError("tuple index out of range")
        return self._k


@dataclass(eq=False, repr=False)
class TracedOutward(PerFacility):
    """What `outward` returns when m is symbolic: the seeds, and the location that one step gives.

    `step` is None where only the seeds are traced, or where that side has no facility.
    """

    first: Any
    seeds: Sequence[Any]
    step: Any


_STAND_INS = (TracedNumber, Setting, PerFacility, AnyNumberOfReports)


@stands_for(outward)
def _outward(
    setting: Setting, first: Any, seeds: Sequence[Any], right: Step | None = None, left: Step | None = None
) -> Any:
    if not isinstance(setting, EveryMSetting):
        return outward(setting, first, seeds, calling(right), calling(left))
    # Another call, in a step or a handler, would need steps of its own.
    if (run := current()).chain == "done":
        refuse("it calls outward twice", USE_OUTWARD)
    require_room(setting, first, seeds := list(seeds), right, left)
    side, distance, run.chain = run.chain, SymbolicInt(STEP), "done"
    function, j = (right, first + len(seeds) + distance) if side == "right" else (left, first - 1 - distance)
    if side == "seeds" or not 0 <= j < setting.m or function is None:
        return TracedOutward(first, seeds, None)
    # One call stands for all, so it must not depend on those before it.
    before = StateSnapshot(function, by_identity=_STAND_INS)
    step = calling(function)(j, SymbolicReal(PREVIOUS, INT | FRACTION | FLOAT))
    if before.hidden or StateSnapshot(function, by_identity=_STAND_INS).changed_since(before):
        refuse("a step of outward changes a variable outside it", "let it depend only on its two arguments")
    return TracedOutward(first, seeds, [step])
