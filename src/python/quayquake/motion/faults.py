"""A fault and its asperities as users describe them, and the standard's rules for their size.

Equation numbers are those of the port standard (2018), part II, chapter 6.
"""

import math
from typing import Annotated, Final, Literal, TypeAlias

from pydantic import Field

from quayquake._base.errors import InputError
from quayquake._base.schema import Schema

_Coordinate: TypeAlias = Annotated[float, Field(ge=-20_000, le=20_000)]
#: Two coordinates in km: east and north on the map, or along the strike and down the dip.
Point: TypeAlias = Annotated[tuple[_Coordinate, ...], Field(min_length=2, max_length=2)]
Length: TypeAlias = Annotated[float, Field(ge=0.01, le=2000)]
#: In N·m. The limits are about magnitudes 0 and 10.
Moment: TypeAlias = Annotated[float, Field(ge=1e9, le=1e24)]

MOST_DIVISIONS: Final = 100
_DYNE_CM: Final = 1e7  # in 1 N·m
#: The area in km² over (the moment in dyne·cm)^(2/3): equations 1.3.1 and 1.3.2.
_AREA_FACTOR: Final = {"subduction": 1.88e-15, "crustal": 2.23e-15}
#: Equation 1.3.4: log10 of the moment in dyne·cm is linear in the JMA magnitude.
_SLOPE, _INTERCEPT = 1.17, 17.72


def moment_of_magnitude(magnitude: float) -> float:
    """In N·m, of a crustal earthquake of a JMA magnitude (1.3.4)."""
    return math.pow(10, _SLOPE * magnitude + _INTERCEPT) / _DYNE_CM


class Fault(Schema):
    """A rectangle that dips to the right of its strike. Sizes that are not given are derived."""

    kind: Literal["crustal", "subduction"] = "crustal"
    length_km: Length | None = None
    width_km: Length | None = None
    moment: Moment | None = None
    magnitude: Annotated[float, Field(ge=4, le=9)] | None = None
    #: The thickness of the seismogenic layer, which limits the width of a crustal fault.
    layer_km: float = Field(default=20.0, ge=1, le=100)
    strike: float = Field(default=0.0, ge=-360, le=360)
    dip: float = Field(default=90.0, ge=1, le=90)
    #: On the map, where the top edge begins. Without it the fault is centred beneath the site.
    origin_km: Point | None = None
    top_km: Annotated[float, Field(ge=0, le=700)] | None = None
    hypocentre_km: Point | None = None
    asperity_count: Annotated[int, Field(ge=1, le=2)] | None = None

    def _check(self) -> None:
        crustal = self.kind == "crustal"
        if self.magnitude is not None and self.moment is not None:
            raise InputError("magnitude and moment are both given; expected one of them")
        if self.magnitude is not None and not crustal:
            raise InputError(
                f"magnitude is {self.magnitude:g}, but its relation to the moment is for crustal "
                "earthquakes; expected moment, in N·m"
            )
        if self.magnitude is None and self.moment is None:
            if self.length_km is None:
                other = "magnitude or moment" if crustal else "moment"
                raise InputError(f"length_km is missing; expected it, or else {other}")
            if self.width_km is None and not crustal:
                raise InputError("width_km is missing; expected it, or else moment")

    def _size(self) -> tuple[float, float, float]:
        """The length and the width in km, and the moment in N·m (section 1.3.3)."""
        length, width, factor = self.length_km, self.width_km, _AREA_FACTOR[self.kind]
        widest = math.inf
        if self.kind == "crustal":
            widest = self.layer_km / math.sin(math.radians(self.dip))
        moment = self.moment if self.magnitude is None else moment_of_magnitude(self.magnitude)
        if moment is None:
            assert length is not None
            width = width or min(length, widest)
            return length, width, math.pow(length * width / factor, 1.5) / _DYNE_CM
        area = factor * math.pow(moment * _DYNE_CM, 2 / 3)
        width = width or min(area / length if length else math.sqrt(area), widest)
        return length or area / width, width, moment


class Asperity(Schema):
    """A rectangle of the fault that radiates strongly."""

    #: On the fault.
    centre_km: Point
    length_km: Length
    width_km: Length
    moment: Moment
    rise_time: Annotated[float, Field(gt=0, le=100)] | None = None
    #: Where its own rupture starts, from its centre. Without it the fault's front sweeps across.
    start_km: Point | None = None
    #: When that is, in s after the hypocentre breaks.
    start_time: Annotated[float, Field(ge=0, le=1000)] | None = None
    divisions: Annotated[int, Field(ge=1, le=MOST_DIVISIONS)] | None = None

    def _check(self) -> None:
        if self.start_km is None:
            if self.start_time is not None:
                raise InputError("start_time is given without start_km; expected both")
            return
        along, down = self.start_km
        if abs(along) > self.length_km / 2 or abs(down) > self.width_km / 2:
            raise InputError(
                f"start_km is [{along:g}, {down:g}], outside the asperity; expected at most "
                f"[{self.length_km / 2:g}, {self.width_km / 2:g}] either way from its centre"
            )
