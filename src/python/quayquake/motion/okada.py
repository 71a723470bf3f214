"""The surface of an elastic half-space over a rectangular dislocation (Okada 1985, eqs 24-30).

x runs along the strike and y to its left, from the start of the fault's top edge. Okada measures
from the bottom edge, which leaves the distance to a surface trace as a difference of large numbers.
"""

import math
from typing import Final

import numpy as np

from quayquake._base.checks import Floats

# The terms of eq. 28 lose digits as 1 / cos², and their limits (29) are wrong by about cos.
_VERTICAL_COSINE: Final = 1e-5


def unit_displacements(
    x: Floats, y: Floats, *, length: float, width: float, top: float, dip: float, poisson: float
) -> Floats:
    """Displacements by (strike, dip or tensile dislocation of 1), (x, y or up) and point.

    No point may lie on the line of a top edge that is at the surface.
    """
    sin, cos = math.sin(math.radians(dip)), math.sin(math.radians(90 - dip))
    q = y * sin - top * cos
    total = np.zeros((3, 3, x.size))
    # Chinnery's sum over the corners, eq. 24.
    for down, edge_sign in ((width, 1), (0.0, -1)):
        eta = y * cos + top * sin + down
        for xi, end_sign in ((x, 1), (x - length, -1)):
            corner = _corner(xi, eta, q, y + down * cos, top + down * sin, sin, cos, poisson)
            total += edge_sign * end_sign * corner
    return total / (2 * math.pi)


def _corner(
    xi: Floats, eta: Floats, q: Floats, y: Floats, d: float, sin: float, cos: float, poisson: float
) -> Floats:
    """Eqs 25-27 at one corner, which is `y` across the strike and `d` deep."""
    r = np.sqrt(xi**2 + eta**2 + q**2)
    r_eta, r_xi, r_d = _plus(r, eta, xi**2 + q**2), _plus(r, xi, eta**2 + q**2), r + d
    theta = _arctan(xi * eta, q * r)
    log = np.log(r_eta)
    ratio = 1 - 2 * poisson  # μ / (λ + μ)
    if cos < _VERTICAL_COSINE:
        i1 = -ratio / 2 * xi * q / r_d**2
        i3 = ratio / 2 * (eta / r_d + y * q / r_d**2 - log)
        i4 = -ratio * q / r_d
        i5 = -ratio * xi * sin / r_d
    else:
        chi = np.hypot(xi, q)
        angle = _arctan(eta * (chi + q * cos) + chi * (r + chi) * sin, xi * (r + chi) * cos)
        i5 = 2 * ratio / cos * angle
        i4 = ratio / cos * (np.log(r_d) - sin * log)
        i3 = ratio * (y / (cos * r_d) - log) + sin / cos * i4
        i1 = -ratio * xi / (cos * r_d) - sin / cos * i5
    i2 = -ratio * log - i3
    a, b = q / (r * r_eta), q / (r * r_xi)
    strike = [
        xi * a + theta + i1 * sin,
        y * a + q * cos / r_eta + i2 * sin,
        d * a + q * sin / r_eta + i4 * sin,
    ]
    dip = [
        q / r - i3 * sin * cos,
        y * b + cos * theta - i1 * sin * cos,
        d * b + sin * theta - i5 * sin * cos,
    ]
    tensile = [
        q * a - i3 * sin**2,
        -d * b - sin * (xi * a - theta) - i1 * sin**2,
        y * b + cos * (xi * a - theta) - i5 * sin**2,
    ]
    return np.stack([-np.array(strike), -np.array(dip), np.array(tensile)])


def _plus(r: Floats, part: Floats, rest: Floats) -> Floats:
    """r + part, where r² = part² + rest, without cancellation for a negative part."""
    far = r + np.abs(part)
    return np.where(part < 0, rest / far, far)


def _arctan(above: Floats, below: Floats) -> Floats:
    """The arc tangent of a ratio, and 0 for a zero denominator: Okada's rules for q = 0, ξ = 0."""
    angle: Floats = np.arctan2(above * np.sign(below), np.abs(below))
    return angle
