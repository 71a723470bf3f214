"""The sheet on which a wall is drawn: its section, and beside it levels and pressure diagrams.

All share one pair of axes, so that an elevation is one line across the sheet. Room for text is
planned in inches and turned into metres by `WallSheet.inch`.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, Final

import numpy as np
from matplotlib.figure import Figure, FigureBase
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy
from numpy.typing import ArrayLike

from quayquake._base.checks import Floats
from quayquake.report import canvas
from quayquake.report.ground import CrossSection
from quayquake.wall.calculation import Calculation, Piece

# In inches.
_SECTION_WIDTH: Final = 5.0
_SECTION_HEIGHT: Final = 4.4
_HEADROOM: Final = 0.6
_LEVELS_WIDTH: Final = 1.45
_ORDINATE: Final = 0.8
_DIGIT: Final = 0.063
_LEAST_COLUMN: Final = 0.8
_LEAST_DIAGRAMS: Final = 1.6
_MARGINS: Final = 0.85
_LINE: Final = 0.135

_DIAGRAMS: Final = {
    "active": ("Active\nearth", "#b8860b"),
    "residual_water": ("Residual\nwater", canvas.BLUE),
    "dynamic_water": ("Dynamic\nwater", "#56b4e9"),
    "passive": ("Passive\nearth", "#009e73"),
}


def spread(wanted: Sequence[float], gap: float, low: float) -> Floats:
    """Heights near those `wanted`, which run downward, at least `gap` apart and above `low`."""
    steps = gap * np.arange(len(wanted))
    runs: list[list[float]] = []
    for height in wanted + steps:
        runs.append([height])
        while len(runs) > 1 and np.mean(runs[-1]) > np.mean(runs[-2]):
            runs[-2:] = [runs[-2] + runs[-1]]
    level = np.array([np.mean(run) for run in runs for _ in run])
    return np.asarray(np.maximum(level, low + steps[-1]) - steps)


def _ordinates(name: str, pieces: Sequence[Piece]) -> list[tuple[float, float]]:
    """The elevation and pressure of each corner, from the top down. A parabola has only two."""
    corners = [end for p in pieces for end in ((p.top, p.at_top), (p.bottom, p.at_bottom))]
    if name == "dynamic_water":
        return [corners[0], corners[-1]]
    return corners[:1] + [b for a, b in pairwise(corners) if math.dist(a, b) > 0.005]


class WallSheet(CrossSection):
    """A section that holds at least the given box. `left`, `right` and `bottom` are its edges."""

    def __init__(
        self, figure: FigureBase, left: float, right: float, bottom: float, top: float
    ) -> None:
        super().__init__(figure, "")
        #: Metres to an inch.
        self.inch = max((right - left) / _SECTION_WIDTH, (top - bottom) / _SECTION_HEIGHT)
        spare = (_SECTION_WIDTH * self.inch - (right - left)) / 2
        self.left, self.right, self.bottom = left - spare, right + spare, bottom
        self._top = top + _HEADROOM * self.inch
        self._edge = self.right
        self._soils = 0
        self._levels: dict[float, list[str]] = {}

    def text(self, x: float, y: float, text: str, **style: Any) -> None:
        plain: dict[str, Any] = {"fontsize": 7.5, "va": "center", "color": canvas.INK, "zorder": 6}
        self.axes.text(x, y, text, **(plain | style))

    def layer(
        self, corners: ArrayLike, label: str, x: float, low: float, high: float, zorder: float = 1
    ) -> None:
        """A soil, whose number stands at `x` if there is room between two elevations."""
        low = max(low, self.bottom)
        if high <= low:
            return
        self._soils += 1
        points = np.clip(corners, (self.left, self.bottom), (self.right, np.inf))
        self.solid(points, f"{self._soils}  {label}", zorder=zorder)
        if high - low > _LINE * self.inch:
            patch = {"boxstyle": "square,pad=0.15", "facecolor": "white", "linewidth": 0.3}
            self.text(x, (low + high) / 2, str(self._soils), ha="center", bbox=patch, fontsize=7)
        if low > self.bottom:
            self.level(low)

    def level(self, elevation: float, name: str = "") -> None:
        """Lists an elevation beside the section."""
        if self.bottom <= elevation <= self._top:
            self._levels.setdefault(round(elevation, 2) + 0.0, []).extend([name] if name else [])

    def finish_with(self, steps: Calculation, title: str, remarks: Iterable[str]) -> None:
        """Adds the levels, the pressures, the title and the legend, and sizes the figure."""
        self._list_levels()
        self._draw_pressures(steps.diagrams)
        axes, lines = self.axes, [title, *remarks]
        axes.set(xlim=(self.left, self._edge), ylim=(self.bottom, self._top))
        ticks = np.asarray(MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(self.left, self.right))
        axes.set_xticks(ticks[(ticks >= self.left) & (ticks <= self.right)])
        axes.spines["bottom"].set_bounds(self.left, self.right)
        axes.xaxis.label.set_x((self.right - self.left) / 2 / (self._edge - self.left))
        axes.set_anchor("NW")

        across, up = (self._edge - self.left) / self.inch, (self._top - self.bottom) / self.inch
        legend, heading = 0.172 * math.ceil(len(self._entries) / 2), 0.19 * len(lines)
        canvas.resize(self._figure, across + _MARGINS, legend + up + heading + _MARGINS)
        root = axes.get_figure(root=True)
        assert isinstance(root, Figure)
        # In a panel of a larger figure the text shrinks with the drawing.
        room = self._figure.get_window_extent()
        width, height = room.width / root.dpi, room.height / root.dpi
        shrink = min(1, (width - _MARGINS) / across, (height - _MARGINS) / (legend + up + heading))
        # All room is planned, and a layout would take longer than the drawing.
        top = height - 0.15 - shrink * heading
        box = np.array([0.75, top - shrink * up, shrink * across, shrink * up])
        axes.set_position(tuple(box / [width, height, width, height]))
        for text in axes.texts:
            text.set_fontsize(shrink * float(text.get_fontsize()))
        axes.set_title("\n".join(lines), fontsize=9 * shrink, linespacing=1.4, y=1)
        axes.legend(
            *zip(*self._entries, strict=True),
            loc="upper left",
            bbox_to_anchor=(0, 0),
            bbox_transform=offset_copy(axes.transAxes, root, y=-0.5),
            ncols=2,
            borderaxespad=0,
            fontsize=8 * shrink,
        )

    def _list_levels(self) -> None:
        rows = [
            (level, name)
            for level, names in sorted(self._levels.items(), reverse=True)
            for name in names or [""]
        ]
        heights = self._stack([level for level, _ in rows])
        x = self.right + self.inch * np.array([0, 0.05, 0.14, 0.17])
        for (level, name), y in zip(rows, heights, strict=True):
            self.line(x[:3], [level, level, y], linewidth=0.4)
            self.text(x[3], y, f"{level:+.2f} {name}".replace("-", "\N{MINUS SIGN}").strip())
        self._edge += _LEVELS_WIDTH * self.inch

    def _stack(self, levels: Sequence[float]) -> Floats:
        heights = spread(levels, _LINE * self.inch, self.bottom + _LINE * self.inch / 2)
        self._top = max(self._top, heights[0] + _HEADROOM * self.inch)
        return heights

    def _draw_pressures(self, diagrams: Mapping[str, Sequence[Piece]]) -> None:
        peaks = {
            name: max((max(abs(p.at_top), abs(p.at_bottom)) for p in diagrams[name]), default=0.0)
            for name in _DIAGRAMS
        }
        peaks = {name: peak for name, peak in peaks.items() if peak > 0}
        # Loads share a scale. The passive pressure, often far larger, has a whole part of it.
        full = max((peak for name, peak in peaks.items() if name != "passive"), default=1.0)
        start, heads = self._edge, []
        for name, peak in peaks.items():
            title, colour = _DIAGRAMS[name]
            part = math.ceil(peak / full / 1.25)
            scale = _ORDINATE * self.inch / full / part
            self._draw_diagram(name, diagrams[name], scale, colour)
            room = _DIGIT * (len(f"{peak:.1f}") + 4) * self.inch
            title += f", scale 1/{part}" if part > 1 else ""
            heads.append((self._edge, f"{title}\n{sum(p.force for p in diagrams[name]):,.1f} kN/m"))
            self._edge += max(peak * scale + room, _LEAST_COLUMN * self.inch)
        for x, head in heads:
            self.text(x, self._top, head, va="top")
        if heads:
            self._edge = max(self._edge, start + _LEAST_DIAGRAMS * self.inch)
            below = self.bottom - 0.28 * self.inch
            self.text(
                (start + self._edge) / 2,
                below,
                "Horizontal pressure (kPa)",
                ha="center",
                fontsize=9,
            )

    def _draw_diagram(self, name: str, pieces: Sequence[Piece], scale: float, colour: str) -> None:
        """Water that stands higher in front pushes landward: its values are negative."""
        y = [level for p in pieces for level in (p.top, p.bottom)]
        x = self._edge + scale * np.abs(
            [value for p in pieces for value in (p.at_top, p.at_bottom)]
        )
        outline = [self._edge, *x, self._edge], [y[0], *y, y[-1]]
        self.axes.fill(*outline, facecolor=(colour, 0.3), edgecolor=colour, linewidth=0.9, gid=name)
        corners = _ordinates(name, pieces)
        column = x.max() + 0.12 * self.inch
        heights = self._stack([level for level, _ in corners])
        for (level, value), height in zip(corners, heights, strict=True):
            leader = [self._edge + scale * abs(value), x.max(), column - 0.02 * self.inch]
            self.line(leader, [level, level, height], color="#888888", linewidth=0.4)
            self.text(column, height, f"{value:.1f}")
