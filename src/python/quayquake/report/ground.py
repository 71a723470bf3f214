"""A cross-section to scale: what drawings of walls and of slopes share."""

from itertools import cycle
from typing import Any, Final

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import FigureBase
from numpy.typing import ArrayLike

from quayquake._base.checks import Floats
from quayquake.report import canvas

_SOILS: Final = ("#ecdfb8", "#d6bf8a", "#c3c9a5", "#b99c78", "#a7b3a8", "#dcc2b0", "#9c8f74")
_WATER: Final = "#cfe6f5"


class CrossSection:
    """Later shapes cover earlier ones. `finish` adds the legend."""

    def __init__(self, figure: FigureBase, title: str) -> None:
        self.axes = figure.subplots()
        self.axes.set(title=title, xlabel="x (m)", ylabel="Elevation (m)", aspect="equal")
        self.axes.set_anchor("W")
        self._figure = figure
        self._colours = cycle(_SOILS)
        self._entries: list[tuple[Artist, str]] = []

    def solid(
        self, corners: ArrayLike, label: str, colour: str | None = None, zorder: float = 1
    ) -> None:
        """A polygon, by default in the next colour for soil."""
        x, y = np.asarray(corners, np.float64).T
        face = colour or next(self._colours)
        (shape,) = self.axes.fill(
            x, y, facecolor=face, edgecolor=canvas.INK, linewidth=0.5, zorder=zorder
        )
        self._entries.append((shape, label))

    def soil(self, corners: ArrayLike, name: str, cohesion: float, friction_angle: float) -> None:
        strength = f"c {cohesion:g} kPa, φ {friction_angle:g}°"
        self.solid(corners, f"{canvas.label(name, longest=24)}: {strength}")

    def sea(self, x: ArrayLike, level: ArrayLike, bottom: float) -> None:
        """Water, which shows where no solid covers it."""
        self.axes.fill_between(x, bottom, level, color=_WATER, linewidth=0, zorder=0)

    def water(self, x: ArrayLike, level: ArrayLike, bottom: float) -> None:
        """Water and the line of its level."""
        self.sea(x, level, bottom)
        (line,) = self.axes.plot(x, level, "--", color=canvas.BLUE, linewidth=1)
        self._entries.append((line, "water level"))

    def load(
        self, x: ArrayLike, surface: ArrayLike, height: float, pressure: float, name: str = "load"
    ) -> None:
        top = np.asarray(surface) + height
        band = self.axes.fill_between(
            x, surface, top, facecolor="none", edgecolor=canvas.INK, hatch="|||", linewidth=0.5
        )
        self._entries.append((band, f"{name} {pressure:g} kPa"))

    def line(self, x: ArrayLike, y: ArrayLike, label: str = "", **style: Any) -> None:
        """A line or markers, in the legend if they have a label."""
        style = {"color": canvas.INK, "solid_capstyle": "butt", **style}
        (line,) = self.axes.plot(x, y, **style)
        if label:
            self._entries.append((line, label))

    def arc(self, circle: Floats, x_from: float, x_to: float, label: str) -> None:
        """The lower half of a circle between two values of x, with the radii to its ends."""
        x0, y0, radius = circle
        first, last = np.arcsin(np.clip((np.array([x_from, x_to]) - x0) / radius, -1, 1))
        angle = np.linspace(first, last, 200)
        x, y = x0 + radius * np.sin(angle), y0 - radius * np.cos(angle)
        (line,) = self.axes.plot(x, y, color=canvas.RED, linewidth=1.8)
        # A nearly flat arc has its centre far away, which would shrink the section to a line.
        if radius < 2 * (x_to - x_from):
            radii = [x[0], x0, x[-1]], [y[0], y0, y[-1]]
            self.axes.plot(*radii, ":+", color=canvas.RED, linewidth=0.8, markevery=[1])
        self._entries.append((line, label))

    def finish(self, left: float, right: float, bottom: float) -> None:
        self.axes.set_xlim(left, right)
        self.axes.set_ylim(bottom=bottom)
        height = 6 * (self.axes.get_ylim()[1] - bottom) / (right - left)
        canvas.resize(self._figure, 9.5, min(max(height + 1.1, 3), 7))
        canvas.legend(self.axes, self._entries)
