"""The motion along any horizontal direction."""

import math

from quayquake._base import checks
from quayquake._base.errors import InputError
from quayquake.motion.record import Record, one_record


def rotate(north: Record, east: Record, azimuth: float) -> Record:
    """The component along `azimuth`, in degrees clockwise from north: NS cos + EW sin.

    North and east are positive in the two records. For a wall, give the azimuth of the normal to
    its face line.

    >>> rotate(Record([3.0, 0.0], 0.01), Record([0.0, 4.0], 0.01), 60).acc.round(3)
    array([1.5  , 3.464])
    """
    one_record("north", north)
    one_record("east", east)
    degrees = checks.number("azimuth", azimuth)
    same_step = math.isclose(north.dt, east.dt, rel_tol=1e-9)
    if not same_step or north.acc.size != east.acc.size:
        raise InputError(
            f"north has {north.acc.size} samples at {north.dt:g} s and east "
            f"{east.acc.size} at {east.dt:g} s; expected two components of one recording"
        )
    angle = math.radians(degrees)
    acc = north.acc * math.cos(angle) + east.acc * math.sin(angle)
    name = f"{_shared_name(north.name, east.name)} at {degrees:g} deg"
    return Record(acc, north.dt, name=name.strip())


def _shared_name(first: str, second: str) -> str:
    """The name of the recording: "A.NS" and "A.EW" share "A"."""
    shared = ""
    for a, b in zip(first, second, strict=False):
        if a != b:
            break
        shared += a
    return shared.rstrip(" .:_-")
