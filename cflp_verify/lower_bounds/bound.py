"""Describes a lower bound and the class of mechanisms that it is about."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

# A bound for lotteries on more profiles than this is not written in steps, and the note says so.
MOST_ROWS_IN_STEPS = 200
WEIGHTS_ONLY = "Only this outline is given, and no steps; --json lists the weights."


@dataclass(frozen=True)
class Bound:
    """A lower bound on the ratio (or the additive error) of every truthful mechanism in some class."""

    value: Fraction
    anonymous: bool = False  # two agents who swap their reports swap their costs
    free: bool = False  # each agent uses the facility nearest its true position
    randomized: bool = False  # the class includes lotteries that are truthful in expectation
    in_domain: bool = False  # facilities stand within the domain, as they do in the optimum of a utility

    @property
    def mechanisms(self) -> str:
        """The class, in words."""
        if self.randomized:
            kind = "lotteries that are truthful in expectation"
            if self.anonymous:
                kind = f"anonymous {kind}"
        elif self.anonymous:
            kind = "deterministic, truthful, anonymous mechanisms"
        else:
            kind = "deterministic, truthful mechanisms"
        service = "let each agent use the nearest facility" if self.free else "may impose a facility on each agent"
        if self.in_domain:
            service = f"build within the domain and {service}"
        return f"{kind}, which {service}"

    def flags(self) -> list[str]:
        """Return the command-line flags that select the class."""
        return [f"--{name}" for name in ("anonymous", "free", "randomized") if getattr(self, name)]

    def to_json(self) -> dict[str, Any]:
        facts = {
            "deterministic": not self.randomized,
            "truthful": True,
            "anonymous": self.anonymous,
            "may_impose": not self.free,
        }
        if self.in_domain:
            facts["in_domain"] = True
        return {"anonymous": self.anonymous, "about": self.mechanisms, "class": facts}
