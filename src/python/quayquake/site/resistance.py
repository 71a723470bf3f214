"""What the ground resists liquefaction with: the N-value chart, or a curve from cyclic tests."""

from __future__ import annotations

import reprlib
from dataclasses import KW_ONLY, dataclass
from typing import Final

import numpy as np

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, InputWarning, warn

#: What every result on the default line says.
APPROXIMATION: Final = (
    "Approximation: F_L is from a straight line to 300 Gal and N 16, not the standard's chart"
)


@dataclass(frozen=True)
class LiquefactionChart:
    """The boundary between zones II and III: points of (equivalent acceleration in Gal, N).

    It is straight between its points, and from the origin to the first. From either coordinate of
    `corner` up, F_L is a ratio of N values (Yamazaki and Emoto 2010, section 5.1).

    >>> LiquefactionChart([(100, 4), (200, 12), (300, 16)]).points[0]
    (0.0, 0.0)
    """

    points: tuple[tuple[float, float], ...]
    _: KW_ONLY
    corner: tuple[float, float] = (300.0, 16.0)
    #: Whether the points only stand in for the standard's chart.
    approximate: bool = False

    def __post_init__(self) -> None:
        points = _pairs("points", self.points, "(acceleration in Gal, equivalent N)", 1)
        corner = checks.numbers("corner", self.corner, above=0)
        if corner.shape != (2,):
            raise InputError(f"corner is {self.corner!r}; expected (acceleration in Gal, N)")
        points = points[np.lexsort(points.T[::-1])]
        if (falls := np.flatnonzero(np.diff(points[:, 1]) < 0)).size:
            raise InputError(
                f"the chart falls from {_point(points[falls[0]])} to "
                f"{_point(points[falls[0] + 1])}; expected N to rise with the acceleration"
            )
        # Points read off a figure miss the corner a little.
        if (points[-1] < 0.9 * corner).any():
            raise InputError(
                f"the chart ends at {_point(points[-1])}; expected points of (acceleration in Gal, "
                f"equivalent N) up to {_point(corner)}, or another corner"
            )
        if points[0].any():
            points = np.vstack([(0, 0), points])
        if abs((there := np.interp(corner[0], *points.T)) / corner[1] - 1) > 0.1:
            warn(
                f"the chart has N {there:.3g} at {corner[0]:g} Gal, from where F_L is N over "
                f"{corner[1]:g}, so F_L jumps there; expected it to pass through its corner",
                InputWarning,
            )
        vars(self).update(points=tuple(map(tuple, points.tolist())), corner=tuple(corner.tolist()))


@dataclass(frozen=True)
class CyclicStrength:
    """Points of (cycles to liquefaction, stress ratio τ/σv') from tests under sine waves.

    The curve is straight in the logarithms of both, and goes on straight beyond its ends.

    >>> print(f"{CyclicStrength([(2, 0.4), (200, 0.1)]).rl20:.2f}")
    0.20
    """

    points: tuple[tuple[float, float], ...]

    def __post_init__(self) -> None:
        points = _pairs("points", self.points, "(cycles, stress ratio)", 2)
        checks.require("points", points, points > 0, "a number above 0")
        if points[:, 1].max() > 3:
            raise InputError(
                f"a stress ratio is {points[:, 1].max():g}; expected points of (cycles, stress "
                "ratio), with ratios of at most 3"
            )
        points = points[points[:, 0].argsort()]
        if (wrong := np.flatnonzero((np.diff(np.log(points), axis=0) * (1, -1) <= 0).any(1))).size:
            raise InputError(
                f"the strength goes from {_point(points[wrong[0]])} to "
                f"{_point(points[wrong[0] + 1])}; expected a lower stress ratio at more cycles"
            )
        vars(self)["points"] = tuple(map(tuple, points.tolist()))

    @property
    def rl20(self) -> float:
        """The stress ratio that liquefies in 20 cycles."""
        x, y = np.log(self.points).T
        i = int(np.clip(np.searchsorted(x, np.log(20)), 1, x.size - 1))
        return float(np.exp(y[i] + (np.log(20) - x[i]) * (y[i] - y[i - 1]) / (x[i] - x[i - 1])))


def _pairs(name: str, value: object, what: str, fewest: int) -> Floats:
    points = checks.numbers(name, value, at_least=0)
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < fewest:
        raise InputError(
            f"{name} is {reprlib.repr(value)}; expected {fewest} or more pairs of {what}"
        )
    return points


def _point(point: Floats) -> str:
    return f"({point[0]:g}, {point[1]:g})"


# The one boundary on which the paper's three rules for F_L join up.
_LINE: Final = LiquefactionChart(((300.0, 16.0),), approximate=True)


def chart_of(chart: object) -> LiquefactionChart:
    """A `chart` argument: a chart, its points, or None for the default line."""
    if chart is None or isinstance(chart, LiquefactionChart):
        return chart or _LINE
    if isinstance(chart, str) or hasattr(chart, "__fspath__"):
        raise InputError(f"chart is {chart!r}; expected points, or what files.read_chart gives")
    return LiquefactionChart(chart)  # type: ignore[arg-type]
