"""The source and path terms of the port standard (2018, part II, chapter 6), in SI units."""

import math

import numpy as np

from quayquake._base.checks import Floats

_FREE_SURFACE = 2.0
_BRUNE = 0.66


def corner_frequency(area: float, vs: float) -> float:
    """Of a rupture of `area` (1.3.7)."""
    return _BRUNE * vs / math.sqrt(area)


def rupture_area(corner: float, vs: float) -> float:
    """The inverse of `corner_frequency`."""
    return (_BRUNE * vs / corner) ** 2


def source_term(
    f: Floats,
    moment: float,
    corner: float,
    *,
    rho: float,
    vs: float,
    radiation: float,
    partition: float,
) -> Floats:
    """The omega-squared spectrum of acceleration, in m²/s (1.3.5)."""
    level = radiation * _FREE_SURFACE * partition * moment / (4 * math.pi * rho * vs**3)
    return level * (2 * math.pi * f) ** 2 / (1 + (f / corner) ** 2)


def path_term(f: Floats, distance: float, *, vs: float, q0: float, q_exponent: float) -> Floats:
    """Spreading and attenuation with Q = `q0` f^`q_exponent`, in 1/m (1.3.6)."""
    return np.exp(-math.pi * f ** (1 - q_exponent) * distance / (q0 * vs)) / distance
