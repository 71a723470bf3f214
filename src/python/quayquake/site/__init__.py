"""The ground: profiles, soil curves, site response and liquefaction."""

from quayquake.site.amplification import bedrock_amplification, surface_amplification
from quayquake.site.boring import Boring
from quayquake.site.curves import Curves
from quayquake.site.cycles import effective_cycles, irregular_load_factor, waveform_factor
from quayquake.site.dispersion import phase_velocity
from quayquake.site.layer import Layer
from quayquake.site.liquefy import Liquefaction, liquefaction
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
    "bedrock_amplification",
    "effective_cycles",
    "irregular_load_factor",
    "liquefaction",
    "phase_velocity",
    "site_response",
    "surface_amplification",
    "waveform_factor",
]
