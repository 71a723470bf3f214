"""Facilities, stability and slip circles: the critical coefficient."""

from quayquake.wall.analysis import critical_coefficient, stability
from quayquake.wall.gravity import GravityWall
from quayquake.wall.kinds import facility
from quayquake.wall.quay import Facility
from quayquake.wall.results import CriticalCoefficient, Stability

__all__ = [
    "CriticalCoefficient",
    "Facility",
    "GravityWall",
    "Stability",
    "critical_coefficient",
    "facility",
    "stability",
]
