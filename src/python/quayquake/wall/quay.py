"""What every type of quay wall has."""

import reprlib
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Final, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from quayquake._base import checks, limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.schema import Rule, Schema
from quayquake.acting.formulas import FORMULA_NAMES, Formula
from quayquake.site import Profile
from quayquake.wall.soils import (
    BackfillLayer,
    Elevation,
    Pressure,
    Site,
    UnitWeight,
    descending,
)

#: How far a profile's surface may lie from the crown without a warning, in m.
_SAME_LEVEL: Final = 0.05
WATER_LEVELS: Final = ("front_water", "residual_water")


def _formula(value: object) -> str | Formula | None:
    if value is None or isinstance(value, Formula):
        return value
    if not isinstance(value, str):
        raise InputError(f"formula is {reprlib.repr(value)}; expected a name or a Formula")
    return checks.choice("formula", value, FORMULA_NAMES)


class Facility(Schema):
    """A quay wall. Elevations are in m, pressures in kPa, weights in kN/m³, angles in degrees."""

    name: str = ""
    type: str
    crown: Elevation
    seabed: Elevation
    front_water: Elevation
    #: At the front level if unset.
    residual_water: Elevation | None = None
    water_unit_weight: UnitWeight = 10.1
    surcharge: Pressure = 0.0
    #: The surcharge of the permanent state. Twice `surcharge` if unset.
    permanent_surcharge: Pressure | None = None
    wall_friction_angle: float = Field(default=15.0, ge=0, le=45)
    backfill: tuple[BackfillLayer, ...] = Field(min_length=1, max_length=limits.LAYERS)
    site: Site = Site()
    #: That of the wall's type if unset.
    formula: Annotated[str | Formula | None, PlainValidator(_formula)] = None
    #: That of the formula if unset.
    allowable_cm: Annotated[float, Field(gt=0)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _profile_under_site(cls, keys: Any) -> Any:
        """`profile` may also stand at the top level."""
        if not isinstance(keys, dict) or "profile" not in keys:
            return keys
        keys, site = dict(keys), keys.get("site", {})
        profile = keys.pop("profile")
        site = dict(site) if isinstance(site, Site) else site
        if not isinstance(site, dict) or profile is None:
            return keys
        if site.get("profile") is not None:
            raise InputError("profile is given beside site.profile; expected one of them")
        return keys | {"site": site | {"profile": profile}}

    @model_validator(mode="after")
    def _profile_from_crown(self) -> Self:
        top = None if self.profile is None else self.profile.elevation
        if top is not None and abs(top - self.crown) > _SAME_LEVEL:
            warn(
                f"the profile of {self.name or 'the facility'} starts at the elevation {top:g}; "
                f"it is taken to start at the crown, {self.crown:g}",
                InputWarning,
            )
        return self

    @model_validator(mode="after")
    def _water_below_crown(self) -> Self:
        levels = {key: level for key in WATER_LEVELS if (level := vars(self)[key]) is not None}
        warn_if_flooded(self.name or "the facility", self.crown, levels)
        return self

    @property
    def profile(self) -> Profile | None:
        """The layers from the crown down to bedrock, if the facility names any."""
        return self.site.profile

    def _rules(self) -> Iterator[Rule]:
        yield Rule("seabed", "<", "crown")
        yield Rule("backfill.0.bottom", "<", "crown")
        yield from descending("backfill", len(self.backfill))

    def _why_fixed(self, key: str) -> str | None:
        match key.split("."):
            case ["backfill", i, name] if reason := self.backfill[int(i)]._why_unused(name):
                return reason
            case ["formula", _, *_]:
                return "a formula is varied by passing another one"
        return super()._why_fixed(key)


def warn_if_flooded(
    place: str, crown: float | Floats, levels: Mapping[str, float | Floats]
) -> None:
    """The statics hold under water, but the standard's walls stand clear of it."""
    for key, level in levels.items():
        if np.any(level > crown):
            warn(
                f"{key} is above the crown of {place}: the wall is taken as submerged, but the "
                "method is for one that stands clear of the water. Check the elevations' datum",
                InputWarning,
            )
            return


def renamed(wall: Facility, name: str) -> Facility:
    """`wall` under another name, without the warnings that it gave when it was made."""
    return wall._variant({"name": name})
