"""The parts of a gravity wall, and the checks on their shapes."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import Final, TypeAlias

from pydantic import Field

from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.schema import Schema
from quayquake.wall.soils import Elevation, UnitWeight

Point: TypeAlias = tuple[float, float]

#: Corners rounded to the centimetre may miss each other by this much, in m.
_SLACK: Final = 0.011


class Part(Schema):
    """A polygon of (x, elevation) corners in m, either way round, and its unit weight in air."""

    name: str = ""
    polygon: tuple[tuple[Elevation, Elevation], ...] = Field(min_length=3, max_length=1000)
    unit_weight: UnitWeight

    def edges(self) -> Iterator[tuple[Point, Point]]:
        return pairwise((*self.polygon, self.polygon[0]))

    def check(self) -> None:
        for (i, (a, b)), (j, (c, d)) in combinations(enumerate(self.edges()), 2):
            if max(_turn(a, b, c) * _turn(a, b, d), _turn(c, d, a) * _turn(c, d, b)) < -1e-12:
                raise InputError(
                    f"polygon crosses itself, on the edges from corners {i} and {j}; expected "
                    "the corners in their order round the part"
                )
        if abs(sum(_turn(self.polygon[0], a, b) for a, b in self.edges())) < 1e-9:
            raise InputError("polygon has no area; expected the corners of a shape")

    def spans(self, level: float) -> Iterator[Point]:
        """The stretches of x that the part fills at an elevation."""
        crossings = sorted(
            x0 + (x1 - x0) * (level - y0) / (y1 - y0)
            for (x0, y0), (x1, y1) in self.edges()
            if (y0 < level) != (y1 < level)
        )
        return zip(crossings[::2], crossings[1::2], strict=True)


def _turn(a: Point, b: Point, c: Point) -> float:
    """Twice the signed area of a triangle."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def check_parts(parts: Sequence[Part], base: float, width: float) -> None:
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
    for low, high in pairwise(levels):
        if high - low > _SLACK:
            _refuse_overlap(parts, 0.9 * low + 0.1 * high)
            _refuse_overlap(parts, 0.1 * low + 0.9 * high)
    reach = max(x for part in parts for x, _ in part.polygon)
    if reach < width - _SLACK:
        message = f"width is {width:g}, but the parts end at x = {reach:g}; the rest weighs nothing"
        warn(message, InputWarning)


def _refuse_overlap(parts: Sequence[Part], level: float) -> None:
    spans = sorted((*span, i) for i, part in enumerate(parts) for span in part.spans(level))
    for (_, end, i), (start, _, j) in pairwise(spans):
        if start < end - _SLACK:
            raise InputError(
                f"part.{max(i, j)}.polygon overlaps part.{min(i, j)}.polygon near "
                f"[{start:g}, {level:g}]; expected each piece of the wall once"
            )
