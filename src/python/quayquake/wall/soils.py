"""The ground behind and under a wall."""

import os
import reprlib
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Final, TypeAlias

from pydantic import Field, PlainValidator, model_validator

from quayquake._base.errors import InputError
from quayquake._base.schema import Rule, Schema
from quayquake.site import Profile

# The outer limits are far from any real wall. They catch wrong units and keep products finite.
Elevation: TypeAlias = Annotated[float, Field(ge=-1e4, le=1e4)]
Length: TypeAlias = Annotated[float, Field(gt=0, le=1e4)]
Pressure: TypeAlias = Annotated[float, Field(ge=0, le=1e9)]
UnitWeight: TypeAlias = Annotated[float, Field(gt=0, lt=1000)]
SaturatedWeight: TypeAlias = Annotated[float, Field(gt=10, lt=1000)]
FrictionAngle: TypeAlias = Annotated[float, Field(ge=0, lt=90)]

_USUAL_RUBBLE: Final = {"cohesion": 20.0, "friction_angle": 35.0}


def _profile(value: object) -> Profile | None:
    if value is None or isinstance(value, Profile):
        return value
    advice = ", which read_profile makes of a file" if isinstance(value, str | os.PathLike) else ""
    raise InputError(f"site.profile is {reprlib.repr(value)}; expected a Profile{advice}")


class Site(Schema):
    """The ground from the crown down to bedrock.

    `t_back` and `t_under` are its natural periods in s, from the crown and from the seabed. One
    that is unset comes from the profile.
    """

    profile: Annotated[Profile | None, PlainValidator(_profile)] = None
    t_back: Annotated[float, Field(ge=0)] | None = None
    t_under: Annotated[float, Field(ge=0)] | None = None


class Soil(Schema):
    """Strength: cohesion in kPa and friction angle in degrees."""

    name: str = ""
    cohesion: Pressure = 0.0
    friction_angle: FrictionAngle = 0.0

    def _check(self) -> None:
        if not self.model_fields_set & {"cohesion", "friction_angle"}:
            raise InputError("friction_angle is missing; give it for sand, or cohesion for clay")


class BackfillLayer(Soil):
    """Sand or clay behind a wall."""

    bottom: Elevation | None = None
    unit_weight: UnitWeight | None = None
    saturated_unit_weight: SaturatedWeight | None = None

    @property
    def is_clay(self) -> bool:
        return self.cohesion > 0 or "friction_angle" not in self.model_fields_set

    def _why_unused(self, key: str) -> str | None:
        if key == "cohesion" and not self.is_clay:
            return "the layer is sand, whose strength is its friction_angle"
        if key == "friction_angle" and self.is_clay:
            return "the layer is clay, whose strength is its cohesion"
        return None

    def _check(self) -> None:
        super()._check()
        if self.cohesion > 0 and self.friction_angle > 0:
            raise InputError(
                f"cohesion is {self.cohesion:g} beside a friction_angle of "
                f"{self.friction_angle:g}; expected one of them, since the standard's earth "
                "pressure is that of sand or of clay"
            )
        if self.unit_weight is None and self.saturated_unit_weight is None:
            raise InputError("saturated_unit_weight is missing, and so is unit_weight")


class FoundationLayer(Soil):
    """Ground under a wall. It lies under water, so `unit_weight` is accepted and not used."""

    bottom: Elevation
    unit_weight: UnitWeight | None = None
    saturated_unit_weight: SaturatedWeight


class Mound(Soil):
    """A rubble mound. With neither strength given it has the usual 20 kPa and 35 degrees."""

    thickness: Length
    berm: float = Field(ge=0, le=1e4)
    slope: float = Field(ge=0, le=1e4)
    saturated_unit_weight: SaturatedWeight

    @model_validator(mode="before")
    @classmethod
    def _usual_strength(cls, keys: Any) -> Any:
        unstated = isinstance(keys, dict) and not keys.keys() & _USUAL_RUBBLE.keys()
        return keys | _USUAL_RUBBLE if unstated else keys


def descending(table: str, count: int) -> Iterator[Rule]:
    """Each layer's bottom lies below that of the one before."""
    for i in range(1, count):
        yield Rule(f"{table}.{i}.bottom", "<", f"{table}.{i - 1}.bottom")


def check_backfill(
    layers: Sequence[BackfillLayer], top: float, foot: float, water: float, table: str = "backfill"
) -> None:
    """Refuse a layer that lacks its bottom, or the weight that its side of the water needs."""
    for i, layer in enumerate(layers):
        if layer.bottom is None and i < len(layers) - 1:
            raise InputError(f"{table}.{i}.bottom is missing; only the last layer needs none")
        bottom = foot if layer.bottom is None else max(layer.bottom, foot)
        for key, side, lies_there in (
            ("unit_weight", "above", top > max(water, bottom)),
            ("saturated_unit_weight", "below", bottom < min(water, top)),
        ):
            if lies_there and getattr(layer, key) is None:
                raise InputError(
                    f"{table}.{i}.{key} is missing; the layer reaches {side} the "
                    f"{'residual' if table == 'backfill' else 'front'} water level, {water:g}"
                )
        top = bottom
