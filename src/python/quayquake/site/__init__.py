"""The ground: profiles, soil curves and site response."""

from quayquake.site.curves import Curves
from quayquake.site.layer import Layer
from quayquake.site.profile import Profile
from quayquake.site.response import SiteResponse, site_response

__all__ = ["Curves", "Layer", "Profile", "SiteResponse", "site_response"]
