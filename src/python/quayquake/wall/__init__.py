"""Facilities, stability and slip circles: the critical coefficient."""

from quayquake.wall.analysis import critical_coefficient, stability
from quayquake.wall.design import design_check, required_embedment, required_width
from quayquake.wall.design_partials import DesignFactors, design_factors
from quayquake.wall.design_results import DesignCheck, RequiredEmbedment
from quayquake.wall.gravity import GravityWall
from quayquake.wall.kinds import facility
from quayquake.wall.quay import Facility
from quayquake.wall.results import CriticalCoefficient, Stability
from quayquake.wall.sections import Section, section
from quayquake.wall.sheet_pile import SheetPileWall
from quayquake.wall.slip import SlipCircle, slip_circle

__all__ = [
    "CriticalCoefficient",
    "DesignCheck",
    "DesignFactors",
    "Facility",
    "GravityWall",
    "RequiredEmbedment",
    "Section",
    "SheetPileWall",
    "SlipCircle",
    "Stability",
    "critical_coefficient",
    "design_check",
    "design_factors",
    "facility",
    "required_embedment",
    "required_width",
    "section",
    "slip_circle",
    "stability",
]
