"""What a picture of a witness shows, whether it is drawn in a terminal, as SVG or by matplotlib."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ..model.evaluation import Evaluation
from ..model.finding import Witness
from ..model.numbers import Profile
from ..questions.params import write_param

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")  # Okabe and Ito's colour-blind safe set
SEQUENCE_CAPTION = "Its profiles, where each answer is an optimum:"
_MOST_OUTCOMES = 4


@dataclass(frozen=True)
class Crowd:
    """Agents with one report and one facility. `true_position` is set for those who take part in the witness."""

    position: Fraction
    facility: int | None
    true_position: Fraction | None
    count: int


@dataclass(frozen=True)
class Panel:
    caption: str
    crowds: list[Crowd]
    facilities: Profile

    def stacks(self, most: int = 4) -> dict[Fraction, list[tuple[Crowd, int]]]:
        """At each position, a marker for each agent or, in a large crowd, one that carries the count."""
        stacks: dict[Fraction, list[tuple[Crowd, int]]] = {}
        for crowd in self.crowds:
            stacks.setdefault(crowd.position, []).extend(
                [(crowd, 1)] * crowd.count if crowd.count <= most else [(crowd, crowd.count)]
            )
        return stacks

    def sites(self) -> dict[Fraction, list[int]]:
        sites: dict[Fraction, list[int]] = {}
        for facility, location in enumerate(self.facilities):
            sites.setdefault(location, []).append(facility)
        return sites


def facility_name(facility: int | None) -> str:
    return "o" if facility is None else chr(ord("A") + facility) if facility < 26 else f"F{facility}"


def colour(facility: int | None) -> str:
    return "#555555" if facility is None else COLOURS[facility % len(COLOURS)]


def _panel(
    caption: str, reports: Profile, assignment: tuple[int | None, ...], sites: Profile, marked: dict[int, Fraction]
) -> Panel:
    counts = Counter(zip(reports, assignment, map(marked.get, range(len(reports))), strict=True))
    order = sorted(counts, key=lambda key: (key[0], key[2] is not None, key[1] or 0))
    return Panel(caption, [Crowd(*key, counts[key]) for key in order], sites)


def outcome_panels(caption: str, outcome: Evaluation, marked: dict[int, Fraction]) -> list[Panel]:
    shown = outcome.allocations[:_MOST_OUTCOMES]
    labels = [caption if each.probability == 1 else f"{caption}, p = {each.probability}" for each in shown]
    if len(shown) < len(outcome.allocations):
        labels[-1] += f" (and {len(outcome.allocations) - len(shown)} more)"
    return [
        _panel(label, outcome.profile, each.assignment, each.locations, marked)
        for label, each in zip(labels, shown, strict=True)
    ]


def witness_panels(witness: Witness, game: str = "") -> list[Panel]:
    """The first caption names the game and the witness's parameters."""
    named = {**witness.params, **({"sites": witness.sites} if witness.sites else {})}
    about = [game, *(f"{name} = {write_param(value).rstrip(',')}" for name, value in named.items())]
    first, *rest = _panels(witness)
    return [
        replace(first, caption=f"{first.caption} ({'; '.join(filter(None, about))})") if any(about) else first,
        *rest,
    ]


def _panels(witness: Witness) -> list[Panel]:
    if witness.before is None:
        return [_panel("reports", witness.profile, (None,) * len(witness.profile), witness.locations, {})]
    marked = {agent: witness.profile[agent] for agent in witness.coalition}
    outcomes = zip(witness.captions, (witness.before, witness.after), strict=True)
    return [panel for caption, outcome in outcomes if outcome for panel in outcome_panels(caption, outcome, marked)]


def sequence_panels(answers: Sequence[Evaluation]) -> list[Panel]:
    """A lower bound's profiles. An agent is marked where one earlier profile differs in its report alone."""
    panels = []
    for index, answer in enumerate(answers):
        changes = (
            {i: a for i, (a, b) in enumerate(zip(earlier.profile, answer.profile, strict=True)) if a != b}
            for earlier in reversed(answers[:index])
        )
        panels += outcome_panels(f"profile {index + 1}", answer, next((each for each in changes if len(each) == 1), {}))
    return panels


def axis(panels: list[Panel]) -> dict[Fraction, float]:
    """Every point that occurs, ascending, and how far along the line it lies, from 0 to 1."""
    points = {point for panel in panels for point in panel.facilities}
    points |= {
        p for panel in panels for crowd in panel.crowds for p in (crowd.position, crowd.true_position) if p is not None
    }
    low, span = min(points), max(points) - min(points)
    return {point: float((point - low) / span) if span else 0.5 for point in sorted(points)}


def labelled_points(shares: dict[Fraction, float]) -> list[Fraction]:
    """As many of the points as can carry a label without overlap."""
    kept: list[Fraction] = []
    for point, share in shares.items():
        if not kept or share - shares[kept[-1]] >= 0.008 * (len(str(point)) + len(str(kept[-1])) + 2):
            kept.append(point)
    return kept
