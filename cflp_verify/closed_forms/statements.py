"""Defines what a closed-form claim says, as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..model.optimum import Total
from ..sizes.expression import Expression
from ..sizes.family import describe_sizes


@dataclass(frozen=True)
class StatedGroup:
    """A group of agents in a stated instance: how many, where they stand, and where each outcome serves them."""

    size: Expression
    at: Expression
    served_at: Expression
    optimum_at: Expression


@dataclass(frozen=True)
class Instance:
    """A stated instance: a profile of symbolic size, with the outcomes that the mechanism and the optimum give it.

    Its setting has a common capacity `k`, or `capacities`, or neither.
    """

    groups: tuple[StatedGroup, ...]
    cost: Total
    n: Expression | None
    m: Expression
    k: Expression | None
    capacities: tuple[Expression, ...]

    @property
    def sizes(self) -> list[Expression]:
        """Every formula that counts agents or facilities."""
        of_setting = [size for size in (self.n, self.m, self.k, *self.capacities) if size]
        return of_setting + [group.size for group in self.groups]


@dataclass(frozen=True)
class Statement:
    """A closed-form claim: that a condition holds, or that a formula or an instance's ratio equals another formula.

    `left` is the condition, the formula or the instance, and `equals` is the other formula, if there is one.
    `names` range over the positive integers. With `limit`, that name is a positive real which tends to 0 or, with
    `to_infinity`, grows without bound. `defined_twice` has the names that two formulas define, which must then agree.
    `sampled` is the number of sizes at which an instance was compared with what it describes, where no proof did that.
    """

    left: Expression | Instance
    equals: Expression | None
    names: tuple[str, ...]
    where: Expression | None = None
    limit: str = ""
    to_infinity: bool = False
    formulas: tuple[Expression, ...] = field(default=(), compare=False)  # every formula above
    defined_twice: Mapping[str, tuple[Expression, Expression]] = field(default_factory=dict, compare=False)
    sampled: int = 0

    def to_json(self) -> dict[str, Any]:
        optional = {"where": self.where and self.where.text, "sampled_sizes": self.sampled}
        return {"for_every": list(self.names)} | {key: value for key, value in optional.items() if value}

    def __str__(self) -> str:
        parts = []
        if sizes := describe_sizes({}, self.names, self.where, None):
            parts.append(sizes)
        if self.limit:
            parts.append(f"as {self.limit} → {'∞' if self.to_infinity else 0}")
        text = ", ".join(parts) or "as it stands"
        if self.sampled:
            text += f"; the groups are checked only at {self.sampled} sampled sizes"
        return text
