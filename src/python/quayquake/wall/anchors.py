"""The steel of a sheet-pile wall: its section, its ties and their anchors."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from quayquake._base import limits
from quayquake._base.errors import InputError
from quayquake._base.schema import Schema
from quayquake.wall.soils import Elevation, Length, Pressure

# The limits are far from any real member. They catch cm⁴, kPa and the like, and keep powers finite.
Shape: TypeAlias = Annotated[float, Field(gt=0, le=100)]
Stress: TypeAlias = Annotated[float, Field(gt=0, le=1e4)]
Force: TypeAlias = Annotated[float, Field(ge=0, le=1e9)]
Positive: TypeAlias = Annotated[float, Field(gt=0, le=1e9)]
Blows: TypeAlias = Annotated[float, Field(ge=0, le=1e3)]


def _one_of(table: Schema, first: str, second: str) -> None:
    one, other = getattr(table, first), getattr(table, second)
    if one is None and other is None:
        raise InputError(f"{first} is missing; give it, or {second}")
    if one is not None and other is not None:
        raise InputError(f"{first} is {one:g} beside {second}; expected one of them")


class Member(Schema):
    """Steel in bending: `inertia` in m⁴ and `section_modulus` in m³."""

    inertia: Shape
    section_modulus: Shape
    yield_stress_mpa: Stress
    youngs_modulus_gpa: Stress = 200.0


class Sheeting(Member):
    """A metre of the wall, and Rowe's modulus of subgrade reaction l_h."""

    subgrade_mn_m3: Stress


class Tie(Schema):
    """Ties `spacing` apart. Each has a `yield_force` in kN, or an area in m² and a stress."""

    elevation: Elevation
    spacing: Length
    yield_force: Positive | None = None
    area: Shape | None = None
    yield_stress_mpa: Stress | None = None

    def _check(self) -> None:
        _one_of(self, "yield_force", "area")
        if self.area is not None and self.yield_stress_mpa is None:
            raise InputError("yield_stress_mpa is missing; a tie given by its area needs it")
        _one_of(self, "yield_force", "yield_stress_mpa")


class VerticalPile(Member):
    """One pile for each tie, by the PHRI method.

    `spt_n` is the blow count of C-type ground, or its growth per metre in S-type ground.
    `subgrade` gives kc in kN/m^2.5, or ks in kN/m^3.5, in its place.
    """

    width: Length
    ground: Literal["C", "S"] = "C"
    spt_n: Annotated[float, Field(gt=0, le=1e3)] | None = None
    subgrade: Positive | None = None

    def _check(self) -> None:
        _one_of(self, "spt_n", "subgrade")


class ShaftLayer(Schema):
    """A length of pile, along its axis, in sand of a blow count or clay of an adhesion in kPa."""

    length: Length
    spt_n: Blows | None = None
    adhesion: Pressure | None = None

    def _check(self) -> None:
        _one_of(self, "spt_n", "adhesion")


class RakedPile(Schema):
    """One of two coupled piles. `rake` is in degrees from the vertical, away from the other."""

    rake: float = Field(ge=0, le=60)
    area: Shape
    yield_stress_mpa: Stress
    perimeter: Length
    weight: Force = 0.0
    #: Bending from any other cause, in kN·m: a pinned pair has none of its own.
    moment: Force = 0.0
    section_modulus: Shape | None = None
    shaft: tuple[ShaftLayer, ...] = Field(min_length=1, max_length=limits.LAYERS)

    def _check(self) -> None:
        if self.moment > 0 and self.section_modulus is None:
            raise InputError("section_modulus is missing; a pile with a moment needs it")


class PushedPile(RakedPile):
    """The seaward pile. Its tip, of an effective area in m², stands in sand or in clay."""

    rake: float = Field(ge=1, le=60)
    tip_area: Annotated[float, Field(ge=0, le=100)]
    tip_spt_n: Blows | None = None
    tip_cohesion: Pressure | None = None

    def _check(self) -> None:
        super()._check()
        _one_of(self, "tip_spt_n", "tip_cohesion")


class CoupledPiles(Schema):
    """One pair for each tie, pinned at the head, where it also carries `vertical_load` in kN."""

    vertical_load: Force = 0.0
    push: PushedPile
    pull: RakedPile
