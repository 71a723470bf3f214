"""The parts of a gravity wall, and the checks on their shapes."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Final, TypeAlias

from pydantic import Field

from quayquake._base import limits
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.schema import Schema
from quayquake.wall.soils import Elevation, UnitWeight

Point: TypeAlias = tuple[float, float]
Edge: TypeAlias = tuple[Point, Point]

#: Corners rounded to the centimetre may miss each other by this much, in m.
_SLACK: Final = 0.011


class Part(Schema):
    """A polygon of (x, elevation) corners in m, either way round, and its unit weight in air."""

    name: str = ""
    polygon: tuple[tuple[Elevation, Elevation], ...] = Field(min_length=3, max_length=limits.POINTS)
    unit_weight: UnitWeight

    def _edges(self) -> Iterator[Edge]:
        return pairwise((*self.polygon, self.polygon[0]))

    def _check(self) -> None:
        edges = list(self._edges())
        for i, j in _near(edges):
            (a, b), (c, d) = edges[i], edges[j]
            if max(_turn(a, b, c) * _turn(a, b, d), _turn(c, d, a) * _turn(c, d, b)) < -1e-12:
                raise InputError(
                    f"polygon crosses itself, on the edges from corners {i} and {j}; expected "
                    "the corners in their order round the part"
                )
        if abs(sum(_turn(self.polygon[0], a, b) for a, b in self._edges())) < 1e-9:
            raise InputError("polygon has no area; expected the corners of a shape")


def _near(edges: Sequence[Edge]) -> Iterator[tuple[int, int]]:
    """The pairs of edges whose boxes overlap, by a sweep upwards: few, in any usual shape."""
    boxes = sorted(
        (min(y0, y1), max(y0, y1), min(x0, x1), max(x0, x1), i)
        for i, ((x0, y0), (x1, y1)) in enumerate(edges)
    )
    reached: list[tuple[float, float, float, int]] = []
    for low, high, left, right, i in boxes:
        reached = [box for box in reached if box[0] >= low]
        for _, start, end, j in reached:
            if start <= right and left <= end:
                yield min(i, j), max(i, j)
        reached.append((high, left, right, i))


def _turn(a: Point, b: Point, c: Point) -> float:
    """Twice the signed area of a triangle."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def check_parts(parts: Sequence[Part], base: float, crown: float, width: float) -> None:
    """Refuse parts that leave the wall, miss its base or overlap. They may rise above the crown."""
    for i, part in enumerate(parts):
        for j, (x, y) in enumerate(part.polygon):
            if not -_SLACK <= x <= width + _SLACK or y < base - _SLACK:
                raise InputError(
                    f"part.{i}.polygon.{j} is [{x:g}, {y:g}]; expected x from 0 to the width, "
                    f"{width:g}, and an elevation of at least the base, {base:g}"
                )
    levels = sorted({y for part in parts for _, y in part.polygon})
    if levels[0] > base + _SLACK:
        raise InputError(f"base is {base:g}; expected the bottom of the lowest part, {levels[0]:g}")
    rising: dict[float, list[tuple[int, Edge]]] = {level: [] for level in levels}
    for i, part in enumerate(parts):
        for a, b in part._edges():
            lower, upper = (a, b) if a[1] < b[1] else (b, a)
            rising[lower[1]].append((i, (lower, upper)))
    cut: list[tuple[int, Edge]] = []
    for low, high in pairwise(levels):
        cut = [(i, edge) for i, edge in cut + rising[low] if edge[1][1] > low]
        if high - low > _SLACK:
            _refuse_overlap(cut, 0.9 * low + 0.1 * high)
            _refuse_overlap(cut, 0.1 * low + 0.9 * high)
    reach = max(x for part in parts for x, _ in part.polygon)
    if reach < width - _SLACK:
        message = f"width is {width:g}, but the parts end at x = {reach:g}; the rest weighs nothing"
        warn(message, InputWarning)
    if levels[-1] < crown - _SLACK:
        message = (
            f"crown is {crown:g}, but the parts end at {levels[-1]:g}; the rest weighs nothing"
        )
        warn(message, InputWarning)


def _refuse_overlap(cut: Sequence[tuple[int, Edge]], level: float) -> None:
    """`cut` has the edges that cross the level, each with its part: an even number of each."""
    at = sorted((i, x0 + (x1 - x0) * (level - y0) / (y1 - y0)) for i, ((x0, y0), (x1, y1)) in cut)
    spans = sorted((x, end, i) for (i, x), (_, end) in zip(at[::2], at[1::2], strict=True))
    for (_, end, i), (start, _, j) in pairwise(spans):
        if start < end - _SLACK:
            raise InputError(
                f"part.{max(i, j)}.polygon overlaps part.{min(i, j)}.polygon near "
                f"[{start:g}, {level:g}]; expected each piece of the wall once"
            )
