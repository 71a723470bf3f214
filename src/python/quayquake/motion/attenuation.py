"""The source region, and the peak acceleration on rock, in Noda, Uwabe and Chiba (1975).

Equation numbers are those of that paper, Report of PHRI 14(4), section 3.1.
"""

from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, RangeWarning, warn
from quayquake._base.units import GRAVITY

#: Each relation, and what its distance is measured from.
RELATIONS: Final = {
    "esteva_rosenblueth": "hypocentre",
    "seed": "hypocentre",
    "kanai_suzuki": "hypocentre",
    "okamoto": "epicentre",
    "benioff": "fault",
    "tajimi": "centre of the main rupture",
}
NEED_PERIOD: Final = ("kanai_suzuki", "benioff")

_BENIOFF_KM: Final = 77.2
_TAJIMI_MAGNITUDE: Final = 7.9


def source_radius_km(magnitude: ArrayLike) -> Floats:
    """The radius in km of Katsumata's spherical source region: log r = 0.5 M - 2.25 (eq. 10).

    >>> float(source_radius_km(6.5))
    10.0
    """
    return 10 ** (0.5 * _magnitudes(magnitude) - 2.25)


def effective_distance_km(magnitude: ArrayLike, distance_km: ArrayLike) -> Floats:
    """The distance in km from the edge of the source region, given that from its centre.

    It is 0 inside the region.

    >>> effective_distance_km(6.5, [4, 30]).tolist()
    [0.0, 20.0]
    """
    radius, distance = source_radius_km(magnitude), _distances(distance_km)
    checks.common_shape({"magnitude": radius, "distance_km": distance})
    return np.maximum(distance - radius, 0)


def rock_pga(
    magnitude: ArrayLike, distance_km: ArrayLike, *, relation: str, period: ArrayLike | None = None
) -> Floats:
    """The peak acceleration on rock, in Gal, by a relation that PHRI 1975 quotes.

    - "esteva_rosenblueth" (eq. 2), "seed" (3) and "kanai_suzuki" (4): distance from the hypocentre.
    - "okamoto" (5): from the epicentre.
    - "benioff" (6-8): from the fault. Within 19.3 km it is Gutenberg and Richter's value (1).
    - "tajimi" (9): from the centre of the main rupture, for magnitude 7.9 alone.

    "kanai_suzuki" and "benioff" need the predominant `period` of the motion, in s. The arguments
    broadcast. The relations date from 1956-1971, and serve to retrace old studies.

    >>> round(float(rock_pga(7, 0, relation="benioff", period=0.3)))
    177
    """
    checks.choice("relation", relation, RELATIONS)
    m, d = _magnitudes(magnitude), _distances(distance_km)
    if period is None and relation in NEED_PERIOD:
        raise InputError(f"period is missing; {relation!r} needs the predominant period, in s")
    if period is not None and relation not in NEED_PERIOD:
        raise InputError(f"period is given, but {relation!r} does not use one; leave it out")
    t = checks.numbers("period", 1.0 if period is None else period, at_least=0.01, at_most=100)
    checks.common_shape({"magnitude": m, "distance_km": d, "period": t})
    if relation not in ("okamoto", "benioff"):
        checks.require("distance_km", d, d >= 1, f"at least 1, as {relation!r} is unbounded at 0")
    if relation == "tajimi" and (np.abs(m - _TAJIMI_MAGNITUDE) > 0.05).any():
        warn("'tajimi' describes one earthquake, of magnitude 7.9, and no other", RangeWarning)
    pga = _pga(relation, *np.broadcast_arrays(m, d, t))
    if (pga > GRAVITY).any():
        warn(
            f"{relation!r} gives up to {pga.max():.0f} Gal, over 1 g: the site is too near the "
            "source for it",
            RangeWarning,
        )
    return pga


def _pga(relation: str, m: Floats, d: Floats, period: Floats) -> Floats:
    pga: Floats
    if relation == "esteva_rosenblueth":
        pga = 2000 * np.exp(0.8 * m) / d**2
    elif relation == "seed":
        pga = 110 * np.exp(0.8 * m) / d**1.6
    elif relation == "kanai_suzuki":
        pga = 10 ** (0.61 * m - (1.66 + 3.6 / d) * np.log10(d) + 0.167 - 1.83 / d) / period
    elif relation == "okamoto":
        pga = 640 * 10 ** ((d + 40) / 100 * (-7.604 + 1.7244 * m - 0.1036 * m**2))
    elif relation == "benioff":
        near = 10 ** (-2.1 + 0.81 * m - 0.027 * m**2)
        pga = near * np.minimum(1.25 / (1 + d / _BENIOFF_KM), 1) ** (1 + 1 / (2.5 * period))
    else:
        pga = 9 * GRAVITY / d
    return pga


def _magnitudes(magnitude: ArrayLike) -> Floats:
    return checks.numbers("magnitude", magnitude, at_least=0, at_most=10)


def _distances(distance_km: ArrayLike) -> Floats:
    return checks.numbers("distance_km", distance_km, at_least=0, at_most=20_000)
