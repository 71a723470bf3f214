"""The ground: profiles, soil curves and site response."""

from quayquake.site.curves import Curves
from quayquake.site.layer import Layer
from quayquake.site.profile import Profile

__all__ = ["Curves", "Layer", "Profile"]
