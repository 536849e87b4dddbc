"""The data of a proof that is written for people: sentences in numbered steps, and a sketch of its profiles."""

from dataclasses import dataclass
from typing import Any

CONTRADICTION = "contradiction"  # the fact of a last step


@dataclass(frozen=True)
class ProofStep:
    """One step of a proof. Its `fact` follows from what it `uses`: assumptions by name, and "step 2" for a step."""

    sentence: str
    fact: str
    uses: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return {"sentence": self.sentence, "fact": self.fact, "uses": list(self.uses)}


@dataclass(frozen=True)
class SketchedProfile:
    """A profile whose positions are indices into a sketch's points, with the agent who has moved, and from where."""

    name: str
    positions: tuple[int, ...]
    moved: tuple[int, int] | None = None


@dataclass(frozen=True)
class ProfileSketch:
    """The profiles of one case, over points that are given from left to right by their names, such as "1 + ε"."""

    points: tuple[str, ...]
    profiles: tuple[SketchedProfile, ...]


@dataclass(frozen=True)
class NarratedCase:
    """One case of a proof: what it supposes, and its steps, which are numbered from 1."""

    opening: str
    steps: tuple[ProofStep, ...]
    sketch: ProfileSketch | None = None


@dataclass(frozen=True)
class Narrative:
    """A proof by contradiction. The cases cover every mechanism of which the `supposition` speaks."""

    supposition: str
    cases: tuple[NarratedCase, ...]
