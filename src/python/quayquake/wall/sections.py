"""A general cross-section of the ground, for slip circles."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Annotated, Any, TypeAlias

from pydantic import Field

from quayquake._base.errors import InputError
from quayquake._base.schema import Rule, Schema, parse

_Coordinate: TypeAlias = Annotated[float, Field(ge=-1e8, le=1e8)]
_Point: TypeAlias = Annotated[tuple[_Coordinate, ...], Field(min_length=2, max_length=2)]
_Line: TypeAlias = Annotated[tuple[_Point, ...], Field(min_length=2)]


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

    def check(self) -> None:
        _check_line("top", self.top)
        if not {"cohesion", "friction_angle"} & self.model_fields_set:
            raise InputError("friction_angle is missing; expected it, cohesion, or both")


class SectionLoad(Schema):
    """An even vertical pressure on the surface, in kPa. It has no inertia."""

    x_from: _Coordinate
    x_to: _Coordinate
    pressure: float = Field(ge=0, le=1e9)

    def rules(self) -> Iterable[Rule]:
        return (Rule("x_to", ">", "x_from"),)


class Section(Schema):
    """Layers from the top down, with water and loads. Made by `section` or `read_section`."""

    name: str = ""
    bottom: _Coordinate
    layers: tuple[SectionLayer, ...] = Field(min_length=1)
    water_table: _Line | None = None
    water_unit_weight: float = Field(default=9.81, ge=0, le=1e3)
    loads: tuple[SectionLoad, ...] = ()

    def check(self) -> None:
        if self.water_table is not None:
            _check_line("water_table", self.water_table)
        left, right = self.layers[0].top[0][0], self.layers[0].top[-1][0]
        for index, load in enumerate(self.loads):
            if load.x_from >= right or load.x_to <= left:
                raise InputError(
                    f"loads.{index} runs from x = {load.x_from:g} to {load.x_to:g}; "
                    f"expected it on the surface, which runs from {left:g} to {right:g}"
                )

    def rules(self) -> Iterable[Rule]:
        heights = [y for _, y in self.layers[0].top]
        return (Rule("bottom", "<", f"layers.0.top.{heights.index(max(heights))}.1"),)


def section(mapping: Mapping[str, Any]) -> Section:
    """A section from the keys of a section file: lengths in m, strengths in kPa and degrees.

    >>> clay = {"top": [[0, 0], [10, 0], [20, 5], [30, 5]], "unit_weight": 18, "cohesion": 20}
    >>> section({"bottom": -5, "layers": [clay]}).layers[0].cohesion
    20.0
    """
    return parse(Section, mapping)
