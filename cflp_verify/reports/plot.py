"""Draws panels with matplotlib, as a figure for a paper."""

import io
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..model.files import write_atomically
from ..workers.options import require_extra
from .scene import Marker, Panel, Symbol, axis, colour, facility_name, legend, legend_colour

# For each format, the metadata that leaves the date out, so that the same figure always has the same bytes.
_METADATA: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
_STYLE: Any = {"font.family": "serif", "font.size": 9, "pdf.fonttype": 42, "svg.hashsalt": "", "text.parse_math": False}
_ARROW = {"arrowstyle": "->", "linestyle": "--", "shrinkA": 5, "shrinkB": 5, "linewidth": 0.8}
_DEPTH = 2.9  # the room below the number line, which is at height 0


def plot_format(path: Path) -> str:
    """Return the format that the file's name asks for. Raise `InputError` if it cannot be drawn."""
    kind = path.suffix.lower().lstrip(".")
    if kind not in _METADATA:
        raise InputError(f"cannot plot to {path}: the name must end in .svg, .png or .pdf")
    require_extra("matplotlib", "plot", "a plot")
    return kind


def write_plot(panels: list[Panel], path: Path) -> None:
    """Draw the panels one above another, with a legend, and save the figure."""
    kind = plot_format(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    heights = [4.2 + panel.levels() for panel in panels]
    x_of = axis(panels)
    with rc_context(_STYLE):
        figure = Figure(figsize=(5.2, 0.17 * sum(heights) + 0.35), layout="constrained")
        grid = figure.subplots(len(panels), squeeze=False, height_ratios=heights)
        for (axes,), panel, height in zip(grid, panels, heights, strict=True):
            _draw_panel(axes, panel, x_of)
            axes.set(xlim=(-0.08, 1.08), ylim=(-_DEPTH, height - _DEPTH))
            axes.set_axis_off()
        _add_legend(figure, panels)
        buffer = io.BytesIO()
        figure.savefig(buffer, format=kind, dpi=300, metadata=_METADATA[kind])
    write_atomically(path, buffer.getvalue())


def _draw_panel(axes: Any, panel: Panel, x_of: dict[Fraction, float]) -> None:
    axes.text(0, 1, panel.caption, transform=axes.transAxes, va="top", style="italic")
    axes.plot([-0.05, 1.05], [0, 0], color="black", linewidth=0.8)
    axes.plot(list(x_of.values()), [0] * len(x_of), "|", color="black", markersize=5)
    for point, label in panel.labels(x_of).items():
        axes.annotate(label, (x_of[point], 0), (-3, -3), textcoords="offset points", ha="right", va="top")
    for marker in panel.markers():
        _draw_agent(axes, marker, panel, x_of)
    for location, facilities in panel.facilities_by_location().items():
        for place, facility in enumerate(facilities):
            box = {"boxstyle": "square,pad=0.2", "color": colour(facility)}
            offset = (12 * (place - (len(facilities) - 1) / 2), 0)
            style = {"textcoords": "offset points", "ha": "center", "va": "center", "color": "white", "bbox": box}
            axes.annotate(facility_name(facility), (x_of[location], -2.2), offset, **style)


def _height(level: int) -> float:
    return 0.7 + 0.8 * level


def _draw_agent(axes: Any, marker: Marker, panel: Panel, x_of: dict[Fraction, float]) -> None:
    """Draw an agent's dot, the line to its facility and, if its report has moved, an arrow from its origin."""
    group = marker.group
    x, y, fill = x_of[group.report], _height(marker.level), colour(group.facility)
    if group.facility is not None:
        axes.plot([x, x_of[panel.facilities[group.facility]]], [0, -1.8], color=fill, linewidth=0.7)
    edge = "black" if group.is_highlighted else fill
    axes.plot(x, y, "o", color=fill, markeredgecolor=edge, markeredgewidth=1.3, markersize=6)
    if group.count > 1:
        axes.annotate(f"×{group.count}", (x, y), (5, 0), textcoords="offset points", va="center")
    if group.origin is not None and group.has_moved:
        origin = (x_of[group.origin], _height(marker.origin_level))
        axes.plot(*origin, "o", color="white", markeredgecolor="black", markersize=6)
        axes.annotate("", (x, y), origin, arrowprops=_ARROW)


def _add_legend(figure: Any, panels: list[Panel]) -> None:
    from matplotlib.lines import Line2D

    dot = {"marker": "o", "linestyle": "", "color": legend_colour(panels)}
    styles: dict[Symbol, dict[str, Any]] = {
        Symbol.AGENT: dot,
        Symbol.HIGHLIGHTED_AGENT: {**dot, "markeredgecolor": "black", "markeredgewidth": 1.3},
        Symbol.ORIGIN: {**dot, "color": "white", "markeredgecolor": "black"},
        Symbol.FACILITY: {**dot, "marker": "s"},
        Symbol.SERVICE: {"color": dot["color"], "linewidth": 0.7},
    }
    handles = [Line2D([], [], label=words, **styles[symbol]) for symbol, words in legend(panels).items()]
    spacing = {"handlelength": 1, "handletextpad": 0.4, "columnspacing": 1}
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False, fontsize=7, **spacing)
