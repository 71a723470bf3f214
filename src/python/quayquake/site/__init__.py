"""The ground: profiles, soil curves, site response and liquefaction."""

from quayquake.site.curves import Curves
from quayquake.site.cycles import effective_cycles, irregular_load_factor, waveform_factor
from quayquake.site.layer import Layer
from quayquake.site.liquefy import Liquefaction, liquefaction
from quayquake.site.penetration import Boring
from quayquake.site.profile import Profile
from quayquake.site.resistance import CyclicStrength, LiquefactionChart
from quayquake.site.response import SiteResponse, site_response

__all__ = [
    "Boring",
    "Curves",
    "CyclicStrength",
    "Layer",
    "Liquefaction",
    "LiquefactionChart",
    "Profile",
    "SiteResponse",
    "effective_cycles",
    "irregular_load_factor",
    "liquefaction",
    "site_response",
    "waveform_factor",
]
