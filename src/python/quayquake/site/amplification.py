"""A site's amplification, moved between the surface and the engineering bedrock."""

import math
from dataclasses import replace
from typing import Final

import numpy as np

from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, without_range_warnings
from quayquake.motion.amplification import Amplification, one_amplification
from quayquake.motion.record import Record
from quayquake.site.profile import Profile, one_profile
from quayquake.site.response import site_response

#: The widest step between rows, as a ratio. A resonance at 3 % damping is six times as wide.
_STEP: Final = 1.01


def bedrock_amplification(
    surface: Amplification, profile: Profile, *, damping: float | None = 0.03
) -> Amplification:
    """The amplification up to the engineering bedrock, from that up to the `surface`.

    It is divided by the linear transfer function from an outcrop of the profile's half-space (2E)
    to its surface (port standard 2018, 1.2.2 (1)). Every layer takes the ratio `damping`, for which
    the standard gives 3 %; None keeps the profile's own. Rows are added where the table is too
    coarse to show the ground's resonances.

    >>> from quayquake.site import Layer
    >>> ground = Profile([Layer(25, 20, 100), Layer(0, 20, 400)])
    >>> found = bedrock_amplification(Amplification([0.1, 1, 10], [8, 8, 8]), ground)
    >>> round(float(found.at(1.0)), 2)
    2.38
    """
    f, gain = _ground(one_amplification("surface", surface), profile, damping)
    return Amplification(f, surface.at(f) / gain, name=f"{surface.name} to bedrock".strip())


def surface_amplification(
    bedrock: Amplification, profile: Profile, *, damping: float | None = 0.03
) -> Amplification:
    """The amplification up to the surface, from that up to the engineering `bedrock`.

    It undoes `bedrock_amplification`, and takes the same arguments.

    >>> from quayquake.site import Layer
    >>> ground = Profile([Layer(25, 20, 100), Layer(0, 20, 400)])
    >>> round(surface_amplification(Amplification([0.1, 10], [2, 2]), ground).peak_hz(), 1)
    1.0
    """
    f, gain = _ground(one_amplification("bedrock", bedrock), profile, damping)
    return Amplification(f, bedrock.at(f) * gain, name=f"{bedrock.name} to surface".strip())


def _ground(table: Amplification, profile: Profile, damping: float | None) -> tuple[Floats, Floats]:
    """The table's frequencies with their gaps filled, and the ground's gain at each."""
    one_profile("profile", profile)
    if damping is not None:
        profile = Profile(replace(x, curves=None, damping=damping) for x in profile.layers)
    rows = table.frequency_hz
    wide = np.flatnonzero(rows[1:] > rows[:-1] * _STEP * (1 + 1e-9))
    added = (
        np.geomspace(low, high, math.ceil(math.log(high / low, _STEP)) + 1)[1:-1]
        for low, high in zip(rows[wide], rows[wide + 1], strict=True)
    )
    f = np.sort(np.concatenate([rows, *added]))
    # A linear transfer function does not depend on the motion, so any record serves.
    with without_range_warnings("site response"):
        response = site_response(
            Record([0.0, 1.0, 0.0], 0.01), profile, method="linear", keep=(), frequency_hz=f
        )
    gain: Floats = np.abs(response.transfer)
    if (dead := ~(gain > 1e-100)).any():
        raise InputError(
            f"the profile passes nothing at {f[dead][0]:g} Hz; expected a table that ends below it"
        )
    return f, gain
