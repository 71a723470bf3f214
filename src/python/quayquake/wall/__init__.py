"""Facilities, stability and slip circles: the critical coefficient."""

from quayquake.wall.analysis import critical_coefficient, stability
from quayquake.wall.gravity import GravityWall
from quayquake.wall.kinds import facility
from quayquake.wall.quay import Facility
from quayquake.wall.results import CriticalCoefficient, Stability
from quayquake.wall.sections import Section, section
from quayquake.wall.slip import SlipCircle, slip_circle

__all__ = [
    "CriticalCoefficient",
    "Facility",
    "GravityWall",
    "Section",
    "SlipCircle",
    "Stability",
    "critical_coefficient",
    "facility",
    "section",
    "slip_circle",
    "stability",
]
