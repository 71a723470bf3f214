"""The description of a gravity wall."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidatorFunctionWrapHandler, field_validator

from quayquake._base import limits
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.schema import Rule
from quayquake.wall.parts import Part, check_parts
from quayquake.wall.quay import Facility
from quayquake.wall.soils import (
    Elevation,
    FoundationLayer,
    Length,
    Mound,
    Pressure,
    UnitWeight,
    check_backfill,
    descending,
)


class GravityWall(Facility):
    """A caisson or block wall, as `facility` and `read_facility` make it.

    Its attributes are the keys of a facility file. x runs landward from the toe.
    """

    type: Literal["gravity"] = "gravity"
    base: Elevation
    width: Length
    friction: Annotated[float, Field(ge=0, le=1e9)]
    unit_weight: UnitWeight | None = None
    part: tuple[Part, ...] = ()
    #: A pressure, or True for the same as `surcharge`.
    surcharge_on_wall: Pressure = 0.0
    mound: Mound | None = None
    foundation: tuple[FoundationLayer, ...] = Field(min_length=1, max_length=limits.LAYERS)

    @field_validator("part", mode="before")
    @classmethod
    def _few_corners(cls, parts: Any) -> Any:
        """Counted first, as the checks of shapes can take time as the square of the corners."""
        tables = [each for each in parts if isinstance(each, dict)] if type(parts) is tuple else []
        count = sum(len(each["polygon"]) for each in tables if type(each.get("polygon")) is tuple)
        limits.at_most("part", count, "corners in all", limits.POINTS)
        return parts

    @field_validator("surcharge_on_wall", mode="wrap")
    @classmethod
    def _pressure_or_switch(cls, value: Any, as_pressure: ValidatorFunctionWrapHandler) -> Any:
        return (value or 0.0) if isinstance(value, bool) else as_pressure(value)

    def _rules(self) -> Iterator[Rule]:
        yield Rule("base", "<", "crown")
        yield from super()._rules()
        yield Rule(f"backfill.{len(self.backfill) - 1}.bottom", "<=", "base")
        yield Rule("foundation.0.bottom", "<", "base", "mound.thickness" if self.mound else None)
        yield from descending("foundation", len(self.foundation))
        yield Rule(f"foundation.{len(self.foundation) - 1}.bottom", "<", "seabed")

    def _check(self) -> None:
        if self.unit_weight is None and not self.part:
            raise InputError("unit_weight is missing; give it, or list [[part]] tables")
        if self.unit_weight is not None and self.part:
            raise InputError(
                f"unit_weight is {self.unit_weight:g} beside [[part]] tables; expected one of them"
            )
        water = self.front_water if self.residual_water is None else self.residual_water
        check_backfill(self.backfill, self.crown, self.base, water)
        if self.part:
            check_parts(self.part, self.base, self.crown, self.width)
        if self.mound is None and self.seabed < self.base:
            warn(
                f"seabed is {self.seabed:g}, below the base at {self.base:g}, and there is no "
                "[mound] to give the slope between them; bearing takes the ground as level",
                InputWarning,
            )

    def _variant(self, values: Mapping[str, Any]) -> Self:
        """Parts stretch with the wall, as they do in the core."""
        wall = super()._variant(values)
        if values.keys().isdisjoint(("width", "crown", "base")):
            return wall
        wider = wall.width / self.width
        taller = (wall.crown - wall.base) / (self.crown - self.base)
        polygons = {
            f"part.{i}.polygon": tuple(
                (x * wider, wall.base + (y - self.base) * taller) for x, y in part.polygon
            )
            for i, part in enumerate(self.part)
        }
        return wall._variant(polygons)

    def _why_fixed(self, key: str) -> str | None:
        if key == "unit_weight" and self.part:
            return "the wall is made of parts; vary part.0.unit_weight and the like"
        if key.startswith("foundation.") and key.endswith(".unit_weight"):
            return "the foundation is under water, so its saturated_unit_weight counts"
        return super()._why_fixed(key)
