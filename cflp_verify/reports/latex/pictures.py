"""Draws panels in TikZ. Each panel is a picture of its own, so that a page can break between two of them."""

from fractions import Fraction

from ..scene import (
    COLOURS,
    NEUTRAL_COLOUR,
    Marker,
    Panel,
    Symbol,
    axis,
    colour,
    facility_name,
    legend_colour,
)
from ..scene import legend as legend_words
from .blocks import environment, part
from .escaping import text
from .mathematics import prose

# Lengths are in centimetres.
_WIDTH, _MARGIN, _LEVEL_HEIGHT, _FACILITY_DROP, _FACILITY_SIZE = 10.0, 0.9, 0.26, 0.85, 0.42
_LABEL_HEIGHT = 0.4
_MOST_MARKS, _MOST_LEVELS, _LONGEST_LABEL, _LONGEST_CAPTION = 200, 24, 80, 200
_COLOUR_NAMES = {each: f"cflp{place}" for place, each in enumerate((NEUTRAL_COLOUR, *COLOURS))}

COLOUR_DEFINITIONS = [rf"\definecolor{{{name}}}{{HTML}}{{{each[1:]}}}" for each, name in _COLOUR_NAMES.items()]


def picture(panels: list[Panel]) -> str:
    """Return the panels with their legend, or nothing if they have too many marks to be legible."""
    if any(len(each.groups) + len(each.facilities) > _MOST_MARKS or each.levels() > _MOST_LEVELS for each in panels):
        return ""
    shares = axis(panels)
    drawings = [_panel(panel, shares) for panel in panels]
    return part("picture", environment("center", "\\par\n".join(drawings) + "\\par\\nopagebreak\n" + _legend(panels)))


def _panel(panel: Panel, shares: dict[Fraction, float]) -> str:
    x_of = {point: share * _WIDTH for point, share in shares.items()}
    lines = [_caption(panel), rf"\draw {_at(-_MARGIN, 0)} -- {_at(_WIDTH + _MARGIN, 0)};"]
    for marker in panel.markers():
        lines += _agent(marker, panel, x_of)
    lines += [rf"\draw {_at(x, -0.06)} -- {_at(x, 0.06)};" for x in list(x_of.values())[:_MOST_MARKS]]
    lowered = panel.lowered_labels(shares)
    for point, label in panel.labels(shares).items():
        if len(label) <= _LONGEST_LABEL:
            style = r"below, overlay, fill=white, inner sep=1pt, font=\footnotesize"
            y = -0.1 - _LABEL_HEIGHT * (point in lowered)
            lines.append(rf"\node[{style}] at {_at(x_of[point], y)} {{{prose(label)}}};")
    # The labels are overlaid, so that they cannot shift the line sideways. This makes room for them.
    lines.append(rf"\path {_at(0, -0.1 - _LABEL_HEIGHT * (2 if lowered else 1))};")
    return environment("tikzpicture", "\n".join(dict.fromkeys([*lines, *_facilities(panel, x_of)])))


def _caption(panel: Panel) -> str:
    """Return the name of a proof's profile beside its line, or any other caption above it."""
    if panel.names:
        return rf"\node[left, overlay] at {_at(-_MARGIN, 0)} {{{prose(panel.caption)}}};"
    style = rf"anchor=south west, inner xsep=0pt, text width={_WIDTH}cm, align=left, font=\small\itshape"
    top = _height(panel.levels() - 1) + 0.15
    return rf"\node[{style}] at {_at(-_MARGIN, top)} {{{text(panel.caption[:_LONGEST_CAPTION])}}};"


def _agent(marker: Marker, panel: Panel, x_of: dict[Fraction, float]) -> list[str]:
    """Return an agent's dot, the line to its facility and, if its report has moved, an arrow from its origin."""
    group, fill = marker.group, _COLOUR_NAMES[colour(marker.group.facility)]
    x, y = x_of[group.report], _height(marker.level)
    lines = []
    if group.facility is not None:
        facility = _at(x_of[panel.facilities[group.facility]], _FACILITY_SIZE / 2 - _FACILITY_DROP)
        lines.append(_service_line(_at(x, 0), facility, fill))
    if group.origin is not None and group.has_moved:
        origin = _at(x_of[group.origin], _height(marker.origin_level))
        if abs(x_of[group.origin] - x) > 2 * _LEVEL_HEIGHT:
            lines.append(rf"\draw[-stealth, dashed, shorten >=4pt] {origin} -- {_at(x, y)};")
        lines.append(_origin_dot(origin))
    lines.append(_dot(_at(x, y), fill, group.is_highlighted))
    if group.count > 1:
        lines.append(rf"\node[right, overlay, font=\scriptsize] at {_at(x, y)} {{$\times {group.count}$}};")
    return lines


def _facilities(panel: Panel, x_of: dict[Fraction, float]) -> list[str]:
    """Return a lettered square for each facility. Facilities at one location stand side by side."""
    lines = []
    for location, facilities in panel.facilities_by_location().items():
        for place, facility in enumerate(facilities):
            x = x_of[location] + _FACILITY_SIZE * (place - (len(facilities) - 1) / 2)
            lines.append(_square(_at(x, -_FACILITY_DROP), _COLOUR_NAMES[colour(facility)], facility_name(facility)))
    return lines


def _legend(panels: list[Panel]) -> str:
    fill, centre = _COLOUR_NAMES[legend_colour(panels)], _at(0, 0)
    marks = {
        Symbol.AGENT: _dot(centre, fill, is_highlighted=False),
        Symbol.HIGHLIGHTED_AGENT: _dot(centre, fill, is_highlighted=True),
        Symbol.ORIGIN: _origin_dot(centre),
        Symbol.FACILITY: _square(centre, fill, ""),
        Symbol.SERVICE: _service_line(_at(0, 0.1), _at(0.3, -0.1), fill),
    }
    entries = [
        rf"\mbox{{\tikz[baseline=-0.6ex]{{{marks[symbol]}}} {text(words)}}}"
        for symbol, words in legend_words(panels).items()
    ]
    return "{\\footnotesize\n" + "\\quad\n".join(entries) + "}"


def _height(level: int) -> float:
    return 0.22 + _LEVEL_HEIGHT * level


def _at(x: float, y: float) -> str:
    return f"({x:.2f},{y:.2f})"


def _dot(centre: str, fill: str, is_highlighted: bool) -> str:
    outline = ", draw=black, very thick" if is_highlighted else ""
    return rf"\path[fill={fill}{outline}] {centre} circle (0.1);"


def _origin_dot(centre: str) -> str:
    return rf"\draw[fill=white] {centre} circle (0.1);"


def _square(centre: str, fill: str, label: str) -> str:
    style = rf"fill={fill}, text=white, inner sep=0pt, minimum size={0.38 if label else 0.25}cm, font=\scriptsize"
    return rf"\node[{style}] at {centre} {{{label}}};"


def _service_line(start: str, end: str, stroke: str) -> str:
    return rf"\draw[{stroke}!60] {start} -- {end};"
