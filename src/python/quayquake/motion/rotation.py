"""The motion along any horizontal direction."""

import math

from quayquake._base import checks
from quayquake._base.errors import InputError
from quayquake.motion.record import Record, one_record


def rotate(north_south: Record, east_west: Record, azimuth: float) -> Record:
    """The component along `azimuth`, in degrees clockwise from north: NS cos + EW sin.

    North and east are positive in the two records. For a wall, give the azimuth of the normal to
    its face line.

    >>> rotate(Record([3.0, 0.0], 0.01), Record([0.0, 4.0], 0.01), 60).acc.round(3)
    array([1.5  , 3.464])
    """
    one_record("north_south", north_south)
    one_record("east_west", east_west)
    degrees = checks.number("azimuth", azimuth)
    same_step = math.isclose(north_south.dt, east_west.dt, rel_tol=1e-9)
    if not same_step or north_south.acc.size != east_west.acc.size:
        raise InputError(
            f"north_south has {north_south.acc.size} samples at {north_south.dt:g} s and east_west "
            f"{east_west.acc.size} at {east_west.dt:g} s; expected two components of one recording"
        )
    angle = math.radians(degrees)
    acc = north_south.acc * math.cos(angle) + east_west.acc * math.sin(angle)
    name = f"{_shared_name(north_south.name, east_west.name)} at {degrees:g} deg"
    return Record(acc, north_south.dt, name=name.strip())


def _shared_name(first: str, second: str) -> str:
    """The name of the recording: "A.NS" and "A.EW" share "A"."""
    shared = ""
    for a, b in zip(first, second, strict=False):
        if a != b:
            break
        shared += a
    return shared.rstrip(" .:_-")
