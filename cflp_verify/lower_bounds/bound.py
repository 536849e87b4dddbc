"""A bound, and the class of mechanisms that it is about."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any


@dataclass(frozen=True)
class Bound:
    """With `free`, agents use the facility nearest their true position. `in_domain` is as for a utility's optimum."""

    value: Fraction
    anonymous: bool = False
    free: bool = False
    randomized: bool = False
    in_domain: bool = False

    @property
    def mechanisms(self) -> str:
        """The class, in words."""
        anonymous = "anonymous " * self.anonymous
        kind = (
            f"{anonymous}lotteries that are truthful in expectation"
            if self.randomized
            else f"deterministic, truthful{', ' * self.anonymous or ' '}{anonymous}mechanisms"
        )
        service = "let each agent use the nearest facility" if self.free else "may impose a facility on each agent"
        return f"{kind}, which {'build within the domain and ' * self.in_domain}{service}"

    def flags(self) -> list[str]:
        return [f"--{name}" for name in ("anonymous", "free", "randomized") if getattr(self, name)]

    def to_json(self) -> dict[str, Any]:
        facts = {
            "deterministic": not self.randomized,
            "truthful": True,
            "anonymous": self.anonymous,
            "may_impose": not self.free,
        }
        return {
            "anonymous": self.anonymous,
            "about": self.mechanisms,
            "class": facts | ({"in_domain": True} if self.in_domain else {}),
        }
