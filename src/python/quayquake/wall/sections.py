"""A general cross-section of the ground, for slip circles."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Field

from quayquake._base import limits
from quayquake._base.errors import InputError
from quayquake._base.schema import Rule, Schema, parse

_Coordinate: TypeAlias = Annotated[float, Field(ge=-1e8, le=1e8)]
_Point: TypeAlias = Annotated[tuple[_Coordinate, ...], Field(min_length=2, max_length=2)]
_Line: TypeAlias = Annotated[tuple[_Point, ...], Field(min_length=2, max_length=limits.POINTS)]


def _check_line(key: str, line: _Line) -> None:
    for index, (before, point) in enumerate(pairwise(line), 1):
        if point[0] < before[0]:
            raise InputError(
                f"{key}.{index} has x = {point[0]:g}; expected at least {before[0]:g}, "
                "as points run from left to right"
            )
    if line[-1][0] - line[0][0] < 1e-3:
        raise InputError(f"{key} has every point at x = {line[0][0]:g}; expected some width")


class SectionLayer(Schema):
    """A soil, from its `top` down to the top of the next. The unit weight is the total one."""

    name: str = ""
    top: _Line
    unit_weight: float = Field(gt=0, le=1e3)
    cohesion: float = Field(default=0.0, ge=0, le=1e9)
    friction_angle: float = Field(default=0.0, ge=0, lt=90)

    def _check(self) -> None:
        _check_line("top", self.top)
        if not {"cohesion", "friction_angle"} & self.model_fields_set:
            raise InputError("friction_angle is missing; expected it, cohesion, or both")


class SectionLoad(Schema):
    """An even vertical pressure on the surface, in kPa. It has no inertia."""

    x_from: _Coordinate
    x_to: _Coordinate
    pressure: float = Field(ge=0, le=1e9)

    def _rules(self) -> Iterable[Rule]:
        return (Rule("x_to", ">", "x_from"),)


class LineLoad(Schema):
    """A horizontal force in kN/m, positive towards +x, on the mass that it stands on or lies in."""

    x: _Coordinate
    #: On the surface if unset.
    elevation: _Coordinate | None = None
    force: float = Field(ge=-1e9, le=1e9)


class SearchLimits(Schema):
    """The circles that a search may try. Circles that are given are not held to them."""

    #: The least and greatest x of each end of the sliding mass.
    left_end: _Point | None = None
    right_end: _Point | None = None
    #: The mass is at least so thick somewhere, measured vertically.
    min_depth: Annotated[float, Field(ge=0, le=1e8)] | None = None
    #: Points that the arc passes under, such as the tip of a sheet pile.
    below: tuple[_Point, ...] = Field(default=(), max_length=limits.LOADS)

    def _check(self) -> None:
        for key, span in (("left_end", self.left_end), ("right_end", self.right_end)):
            if span and span[0] > span[1]:
                raise InputError(
                    f"{key} is [{span[0]:g}, {span[1]:g}]; expected the lesser x first"
                )
        first = self.left_end[0] if self.left_end else -math.inf
        last = self.right_end[1] if self.right_end else math.inf
        if first >= last:
            raise InputError(
                f"right_end reaches x = {last:g}; expected more than left_end's {first:g}"
            )
        for index, (x, _) in enumerate(self.below):
            if not first <= x <= last:
                raise InputError(
                    f"below.{index} has x = {x:g}; expected it between left_end and right_end"
                )


class Section(Schema):
    """Layers from the top down, with water and loads. Made by `section` or `read_section`."""

    name: str = ""
    bottom: _Coordinate
    layers: tuple[SectionLayer, ...] = Field(min_length=1, max_length=limits.LAYERS)
    water_table: _Line | None = None
    water_unit_weight: float = Field(default=9.81, ge=0, le=1e3)
    loads: tuple[SectionLoad, ...] = Field(default=(), max_length=limits.LOADS)
    line_loads: tuple[LineLoad, ...] = Field(default=(), max_length=limits.LOADS)
    search: SearchLimits = SearchLimits()
    method: Literal["bishop", "modified_fellenius"] = "bishop"

    def _check(self) -> None:
        points = sum(len(layer.top) for layer in self.layers)
        limits.at_most("layers", points, "points in all", limits.SECTION_POINTS)
        if self.water_table is not None:
            _check_line("water_table", self.water_table)
        left, right = self.layers[0].top[0][0], self.layers[0].top[-1][0]
        on_surface = f"expected it on the surface, which runs from {left:g} to {right:g}"
        for index, load in enumerate(self.loads):
            if load.x_from >= right or load.x_to <= left:
                raise InputError(
                    f"loads.{index} runs from x = {load.x_from:g} to {load.x_to:g}; {on_surface}"
                )
        for key in ("left_end", "right_end"):
            if (span := getattr(self.search, key)) and (span[0] > right or span[1] < left):
                raise InputError(
                    f"search.{key} runs from x = {span[0]:g} to {span[1]:g}; {on_surface}"
                )
        for index, (x, y) in enumerate(self.search.below):
            if not (left < x < right and y > self.bottom):
                raise InputError(
                    f"search.below.{index} is [{x:g}, {y:g}]; expected x between {left:g} and "
                    f"{right:g}, and an elevation above the bottom, {self.bottom:g}"
                )

    def _rules(self) -> Iterable[Rule]:
        heights = [y for _, y in self.layers[0].top]
        yield Rule("bottom", "<", f"layers.0.top.{heights.index(max(heights))}.1")
        for index in range(len(self.line_loads)):
            yield Rule(f"line_loads.{index}.x", ">=", "layers.0.top.0.0")
            yield Rule(f"line_loads.{index}.x", "<=", f"layers.0.top.{len(heights) - 1}.0")
            yield Rule(f"line_loads.{index}.elevation", ">", "bottom")

    def _why_fixed(self, key: str) -> str | None:
        if key in ("water_table", "search.left_end", "search.right_end"):
            return "it is a list, not one number; make a section for each"
        return super()._why_fixed(key)


def section(mapping: Mapping[str, Any]) -> Section:
    """A section from the keys of a section file: lengths in m, strengths in kPa and degrees.

    >>> clay = {"top": [[0, 0], [10, 0], [20, 5], [30, 5]], "unit_weight": 18, "cohesion": 20}
    >>> section({"bottom": -5, "layers": [clay]}).layers[0].cohesion
    20.0
    """
    return parse(Section, mapping)
