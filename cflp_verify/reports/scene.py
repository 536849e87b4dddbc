"""Describes what a picture shows. The terminal, the SVG and the matplotlib plot all draw from this description."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from fractions import Fraction
from itertools import pairwise

from ..model.evaluation import Evaluation
from ..model.finding import Witness
from ..model.narrative import ProfileSketch
from ..model.numbers import Profile
from ..questions.params import write_param

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")  # Okabe and Ito's colour-blind safe set
NEUTRAL_COLOUR = "#777777"
SEQUENCE_CAPTION = "Its profiles, where each answer is an optimum:"
SKETCH_CAPTION = "The profiles, not to scale, with the points in one order that is possible:"
_MOST_OUTCOMES = 4
_MOST_STACKED_AGENTS = 4
_LETTERS = 26
_CHARACTER_WIDTH = 0.008  # half of one character of a label, as a share of the line's length


@dataclass(frozen=True)
class AgentGroup:
    """A group of agents who are drawn alike, because they have the same report and the same facility.

    `origin` is set only for highlighted agents, such as a liar. It is their report before the change.
    """

    report: Fraction
    facility: int | None
    origin: Fraction | None
    count: int

    @property
    def is_highlighted(self) -> bool:
        return self.origin is not None

    @property
    def has_moved(self) -> bool:
        return self.origin is not None and self.origin != self.report


@dataclass(frozen=True)
class Marker:
    """The dot for a group of agents in a picture, with its height and that of the hollow dot that it moved from."""

    group: AgentGroup
    level: int
    origin_level: int


@dataclass(frozen=True)
class HighlightLabels:
    """The legend's words for a highlighted agent, and for the point from which its report has moved."""

    agent: str
    origin: str


_LIAR = HighlightLabels("the liar", "its true position")
_COALITION = HighlightLabels("coalition member", "its true position")
_SWAP = HighlightLabels("swapped agent", "its report before")
_MOVER = HighlightLabels("agent who moves", "its report before")


@dataclass(frozen=True)
class Panel:
    """One number line of a picture, with the agents and the facilities of one outcome."""

    caption: str
    groups: list[AgentGroup]
    facilities: Profile
    highlight_labels: HighlightLabels = _MOVER
    names: dict[Fraction, str] = field(default_factory=dict)  # of its points, where those only show an order

    def labels(self, shares: dict[Fraction, float]) -> dict[Fraction, str]:
        """Return the points of an axis that carry a label in this panel, with their labels."""
        return self.names or {point: str(point) for point in labelled_points(shares)}

    def lowered_labels(self, shares: dict[Fraction, float]) -> set[Fraction]:
        """Return the points whose labels go on a second line, since they would touch the label before them."""
        lowered: set[Fraction] = set()
        for (left, before), (right, label) in pairwise(self.names.items()):
            if left not in lowered and shares[right] - shares[left] < _CHARACTER_WIDTH * (len(before) + len(label)):
                lowered.add(right)
        return lowered

    def stacks(self) -> dict[Fraction, list[AgentGroup]]:
        """Return the agents at each report, bottom first. A small group is split into single agents."""
        stacks: dict[Fraction, list[AgentGroup]] = {}
        for group in self.groups:
            stack = stacks.setdefault(group.report, [])
            if group.count <= _MOST_STACKED_AGENTS:
                stack += [replace(group, count=1)] * group.count
            else:
                stack.append(group)
        return stacks

    def markers(self) -> list[Marker]:
        """Return every agent's marker with its level. A hollow marker for an origin goes on top of the stack there."""
        stacks = self.stacks()
        heights = Counter({report: len(stack) for report, stack in stacks.items()})
        markers = []
        for stack in stacks.values():
            for level, group in enumerate(stack):
                origin_level = level
                if group.origin is not None and group.has_moved:
                    origin_level = heights[group.origin]
                    heights[group.origin] += 1
                markers.append(Marker(group, level, origin_level))
        return markers

    def levels(self) -> int:
        """Return the height of the tallest stack of markers."""
        return 1 + max(max(marker.level, marker.origin_level) for marker in self.markers())

    def facilities_by_location(self) -> dict[Fraction, list[int]]:
        by_location: dict[Fraction, list[int]] = {}
        for facility, location in enumerate(self.facilities):
            by_location.setdefault(location, []).append(facility)
        return by_location


class Symbol(Enum):
    """A kind of mark that the legend explains."""

    AGENT = auto()
    HIGHLIGHTED_AGENT = auto()
    ORIGIN = auto()
    FACILITY = auto()
    SERVICE = auto()


def legend(panels: list[Panel]) -> dict[Symbol, str]:
    """Return the words for each kind of mark that occurs in the panels."""
    groups = [group for panel in panels for group in panel.groups]
    labels = panels[0].highlight_labels
    entries = {Symbol.AGENT: "an agent's report"}
    if any(group.is_highlighted for group in groups):
        entries[Symbol.HIGHLIGHTED_AGENT] = labels.agent
    if any(group.has_moved for group in groups):
        entries[Symbol.ORIGIN] = labels.origin
    if any(panel.facilities for panel in panels):
        entries[Symbol.FACILITY] = "facility"
    if any(group.facility is not None for group in groups):
        entries[Symbol.SERVICE] = "is served by"
    return entries


def legend_colour(panels: list[Panel]) -> str:
    """Return the colour of the legend's marks: that of the agents if they all have the same one, and otherwise grey."""
    colours = {colour(group.facility) for panel in panels for group in panel.groups}
    return colours.pop() if len(colours) == 1 else NEUTRAL_COLOUR


def facility_name(facility: int | None) -> str:
    """Return A, B, ..., Z, F26, F27, ... for a facility, and "o" for none."""
    if facility is None:
        return "o"
    return chr(ord("A") + facility) if facility < _LETTERS else f"F{facility}"


def colour(facility: int | None) -> str:
    """Return the colour of a facility and of the agents whom it serves."""
    return NEUTRAL_COLOUR if facility is None else COLOURS[facility % len(COLOURS)]


def _panel(
    caption: str, reports: Profile, assignment: Sequence[int | None], facilities: Profile, origins: dict[int, Fraction]
) -> Panel:
    counts = Counter((report, assignment[agent], origins.get(agent)) for agent, report in enumerate(reports))
    groups = [AgentGroup(report, facility, origin, count) for (report, facility, origin), count in counts.items()]
    groups.sort(key=lambda group: (group.report, group.is_highlighted, group.facility or 0))
    return Panel(caption, groups, facilities)


def outcome_panels(caption: str, outcome: Evaluation, origins: dict[int, Fraction]) -> list[Panel]:
    """Return a panel for an outcome, or one for each of the first few outcomes of a lottery.

    `origins` maps each agent who is to be highlighted to its report before the change.
    """
    shown = outcome.allocations[:_MOST_OUTCOMES]
    labels = [caption if each.probability == 1 else f"{caption}, p = {each.probability}" for each in shown]
    if len(shown) < len(outcome.allocations):
        labels[-1] += f" (and {len(outcome.allocations) - len(shown)} more)"
    return [
        _panel(label, outcome.profile, each.assignment, each.locations, origins)
        for label, each in zip(labels, shown, strict=True)
    ]


def witness_parameters(witness: Witness) -> dict[str, str]:
    """Return the values of a witness's parameters and symbolic sites, as text."""
    values = dict(witness.params)
    if witness.sites:
        values["sites"] = witness.sites
    return {name: write_param(value).rstrip(",") for name, value in values.items()}


def witness_panels(witness: Witness, preference: str = "") -> list[Panel]:
    """Return the panels for a witness. The first caption also names the preference and the witness's parameters."""
    panels = _outcomes_of(witness)
    context = [preference] if preference else []
    context += [f"{name} = {value}" for name, value in witness_parameters(witness).items()]
    if context:
        panels[0] = replace(panels[0], caption=f"{panels[0].caption} ({'; '.join(context)})")
    return panels


def _outcomes_of(witness: Witness) -> list[Panel]:
    if witness.before is None:  # The outcome is infeasible, so no agent has a facility.
        return [_panel("reports", witness.profile, [None] * len(witness.profile), witness.locations, {})]
    origins = {agent: witness.profile[agent] for agent in witness.coalition}
    panels = outcome_panels(witness.captions[0], witness.before, origins)
    if witness.after:
        panels += outcome_panels(witness.captions[1], witness.after, origins)
    return [replace(panel, highlight_labels=_highlight_labels(witness)) for panel in panels]


def _highlight_labels(witness: Witness) -> HighlightLabels:
    # A witness against anonymity keeps its two swapped agents in `coalition`, though neither of them lies.
    if witness.captions[1] == "swapped":
        return _SWAP
    return _LIAR if len(witness.coalition) == 1 else _COALITION


def sequence_panels(outcomes: Sequence[Evaluation]) -> list[Panel]:
    """Return the panels for the profiles of a lower bound, with the agent who moves highlighted in each."""
    panels = []
    for index, outcome in enumerate(outcomes):
        panels += outcome_panels(f"profile {index + 1}", outcome, _lone_mover(outcome.profile, outcomes[:index]))
    return panels


def sketch_panels(sketch: ProfileSketch) -> list[Panel]:
    """Return a panel for each profile of a proof, whose points are evenly spaced and labelled by name."""
    panels = []
    for profile in sketch.profiles:
        origins = {profile.moved[0]: Fraction(profile.moved[1])} if profile.moved else {}
        reports = tuple(map(Fraction, profile.positions))
        names = {point: sketch.points[int(point)] for point in sorted({*reports, *origins.values()})}
        panels.append(replace(_panel(profile.name, reports, [None] * len(reports), (), origins), names=names))
    return panels


def _lone_mover(profile: Profile, earlier: Sequence[Evaluation]) -> dict[int, Fraction]:
    """Find the latest earlier profile that differs in one report alone, and return that agent and its report there."""
    for outcome in reversed(earlier):
        changed = {agent: report for agent, report in enumerate(outcome.profile) if report != profile[agent]}
        if len(changed) == 1:
            return changed
    return {}


def axis(panels: list[Panel]) -> dict[Fraction, float]:
    """Return every point that occurs, in ascending order, with how far along the line it lies, from 0 to 1."""
    points: set[Fraction] = set()
    for panel in panels:
        points.update(panel.facilities)
        points.update(group.report for group in panel.groups)
        points.update(group.origin for group in panel.groups if group.origin is not None)
    low, span = min(points), max(points) - min(points)
    return {point: float((point - low) / span) if span else 0.5 for point in sorted(points)}


def labelled_points(shares: dict[Fraction, float]) -> list[Fraction]:
    """Return as many of an axis's points as can carry a label without overlap."""
    kept: list[Fraction] = []
    for point, share in shares.items():
        if not kept or share - shares[kept[-1]] >= _CHARACTER_WIDTH * (len(str(point)) + len(str(kept[-1])) + 2):
            kept.append(point)
    return kept
