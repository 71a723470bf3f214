"""The lasting movement of the ground around a fault: uplift, subsidence and sideways shift."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.result import Result, shaped
from quayquake.motion.okada import unit_displacements

if TYPE_CHECKING:
    import pandas as pd

#: Half way round the Earth. Anything larger was given in m.
_FARTHEST_KM: Final = 20_000.0
#: A point within a millimetre of a trace is on it, however its coordinates were rounded.
_ON_TRACE_KM: Final = 1e-6
#: So many points at a time keep the temporary arrays in the cache.
_CHUNK: Final = 4096

_LIMITS: Final[dict[str, dict[str, float]]] = {
    "length_km": {"at_least": 0.001, "at_most": _FARTHEST_KM},
    "width_km": {"at_least": 0.001, "at_most": _FARTHEST_KM},
    "top_km": {"at_least": 0, "at_most": 700},
    "strike": {"at_least": -360, "at_most": 360},
    "dip": {"at_least": 0.1, "at_most": 90},
    "rake": {"at_least": -360, "at_most": 360},
    "slip": {"at_least": 0, "at_most": 1000},
    "opening": {"at_least": -1000, "at_most": 1000},
    "east_km": {"at_least": -_FARTHEST_KM, "at_most": _FARTHEST_KM},
    "north_km": {"at_least": -_FARTHEST_KM, "at_most": _FARTHEST_KM},
}


@dataclass(frozen=True, kw_only=True)
class Dislocation:
    """Uniform slip, in m, on a rectangle that dips to the right of its strike.

    The top edge begins at (`east_km`, `north_km`), `top_km` deep, and runs towards `strike`, in
    degrees clockwise from north. `rake` is the direction in which the hanging wall moves: 0 is
    left-lateral, 90 reverse, 180 right-lateral and -90 normal. `opening` parts the walls, in m.

    >>> fault = Dislocation(length_km=9, width_km=4, top_km=1, strike=0, dip=60, rake=90, slip=1)
    >>> fault.outline().round(3).tolist()
    [[0.0, 0.0], [0.0, 9.0], [2.0, 9.0], [2.0, 0.0]]
    """

    length_km: float
    width_km: float
    top_km: float
    strike: float
    dip: float
    rake: float
    slip: float
    opening: float = 0.0
    east_km: float = 0.0
    north_km: float = 0.0

    def __post_init__(self) -> None:
        state = vars(self)
        for key, limits in _LIMITS.items():
            state[key] = checks.number(key, state[key], **limits)

    def outline(self) -> Floats:
        """East and north of the four corners, in km, the top edge first."""
        across = -self.width_km * math.cos(math.radians(self.dip))
        local = np.array([[0, self.length_km, self.length_km, 0], [0, 0, across, across]])
        corners: Floats = (_to_map(self)[:2, :2] @ local).T + np.array(
            [self.east_km, self.north_km]
        )
        return corners


@dataclass(frozen=True, eq=False, repr=False)
class CrustalMovement(Result):
    """The movement `east`, `north` and `up`, in m, of the points (`east_km`, `north_km`)."""

    east_km: Floats
    north_km: Floats
    east: Floats
    north: Floats
    up: Floats
    faults: tuple[Dislocation, ...] = field(repr=False)
    poisson: float = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each point."""
        import pandas as pd

        names = ("east_km", "north_km", "east", "north", "up")
        return pd.DataFrame({name: np.ravel(getattr(self, name)) for name in names})


def crustal_movement(
    faults: Dislocation | Iterable[Dislocation],
    east_km: ArrayLike,
    north_km: ArrayLike,
    *,
    poisson: float = 0.25,
) -> CrustalMovement:
    """The movement of points on the surface of an elastic half-space, by Okada (1985).

    The movements from several faults, or patches of one, add up. The coordinates broadcast. A point
    on the trace of a fault that breaks the surface gets the mean of the two sides. A point at an
    end of a trace is refused, as the solution is unbounded there.

    >>> fault = Dislocation(length_km=3, width_km=2, top_km=2, strike=90, dip=90, rake=0, slip=1)
    >>> round(float(crustal_movement(fault, 0, 0).north), 6)
    0.005253
    """
    patches = tuple(
        checks.one_or_many("faults", faults, (Dislocation,), "a Dislocation or a list of them")[0]
    )
    ratio = checks.number("poisson", poisson, at_least=0, at_most=0.5)
    given = {"east_km": east_km, "north_km": north_km}
    places = {key: checks.numbers(key, value, **_LIMITS[key]) for key, value in given.items()}
    shape = checks.common_shape(places)
    east, north = (np.broadcast_to(values, shape).flatten() for values in places.values())
    moved = np.zeros((3, east.size))
    for start in range(0, east.size, _CHUNK):
        part = slice(start, start + _CHUNK)
        for fault in patches:
            moved[:, part] += _movement(fault, east[part], north[part], ratio)
    east, north, to_east, to_north, up = (shaped(row, shape) for row in (east, north, *moved))
    return CrustalMovement(east, north, to_east, to_north, up, patches, ratio)


def _to_map(fault: Dislocation) -> Floats:
    """The rotation from (along the strike, to its left, up) to (east, north, up)."""
    sin, cos = math.sin(math.radians(fault.strike)), math.cos(math.radians(fault.strike))
    return np.array([[sin, -cos, 0], [cos, sin, 0], [0, 0, 1]])


def _movement(fault: Dislocation, east: Floats, north: Floats, poisson: float) -> Floats:
    rotation, rake = _to_map(fault), math.radians(fault.rake)
    x, y = np.einsum("ij,ip->jp", rotation[:2, :2], [east - fault.east_km, north - fault.north_km])
    slip = [fault.slip * math.cos(rake), fault.slip * math.sin(rake), fault.opening]

    def at(along: Floats, across: Floats) -> Floats:
        unit = unit_displacements(
            along,
            across,
            length=fault.length_km,
            width=fault.width_km,
            top=top,
            dip=fault.dip,
            poisson=poisson,
        )
        moved: Floats = np.einsum("ij,k,kjp->ip", rotation, slip, unit)
        return moved

    top = fault.top_km if fault.top_km >= _ON_TRACE_KM else 0.0
    in_line = (np.abs(y) < _ON_TRACE_KM) & (top == 0)
    if not in_line.any():
        return at(x, y)
    at_end = in_line & (np.minimum(np.abs(x), np.abs(x - fault.length_km)) < _ON_TRACE_KM)
    if at_end.any():
        first = at_end.argmax()
        raise InputError(
            f"the point at east_km {east[first]:g}, north_km {north[first]:g} is an end of a "
            "fault's surface trace, where the elastic solution is unbounded; expected a point "
            "beside it, or top_km above 0"
        )
    side = 1e-6 * _ON_TRACE_KM
    both = at(x, np.where(in_line, side, y))
    both[:, in_line] = (both[:, in_line] + at(x[in_line], np.full(in_line.sum(), -side))) / 2
    return both
