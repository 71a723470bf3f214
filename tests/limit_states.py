"""Limit states with known probabilities of failure, as (function, variables, probability)."""

import math

import numpy as np
from scipy import integrate, stats

PHI = stats.norm.cdf


def lognormal(mean, sd):
    variance = math.log1p((sd / mean) ** 2)
    return stats.lognorm(math.sqrt(variance), scale=mean * math.exp(-variance / 2))


def normals(count):
    return {f"x{i}": stats.norm() for i in range(count)}


def four_branch(x):
    along, across = (x[:, 0] + x[:, 1]) / math.sqrt(2), x[:, 0] - x[:, 1]
    return np.minimum(3 + 0.1 * across**2 - abs(along), 7 / math.sqrt(2) - abs(across))


def _over_normal(conditional, reach=9.0):
    return integrate.quad(lambda t: stats.norm.pdf(t) * conditional(t), -reach, reach, epsabs=0)[0]


def _disc(x, radius):
    return np.hypot(x[:, 0] - 3, x[:, 1] + 3) - radius


PUBLISHED = {
    "r_minus_s": (
        lambda x: x[:, 0] - x[:, 1],
        {"r": stats.norm(4, 1), "s": stats.norm(1, 1)},
        PHI(-3 / math.sqrt(2)),
    ),
    "axial_bar": (
        lambda x: x[:, 0] - x[:, 1] / (100 * math.pi),
        {"r": lognormal(300, 30), "f": stats.norm(75000, 5000)},
        2.9198e-2,
    ),
    "frame": (
        lambda x: x @ [1, 2, 2, 1, -5, -5],
        {f"x{i}": lognormal(120, 12) for i in (1, 2, 3, 4)}
        | {"x5": lognormal(50, 10), "x6": lognormal(40, 8)},
        7.90e-4,
    ),
}

AWKWARD = {
    "four_branch": (
        four_branch,
        normals(2),
        2 * PHI(-3.5) + _over_normal(lambda t: 2 * PHI(-3 - 0.2 * t * t), 3.5),
    ),
    "symmetric_pair": (lambda x: 5 - abs(x[:, 0]), normals(3), 2 * PHI(-5)),
    "saddle": (
        lambda x: 12 - x[:, 0] * x[:, 1],
        normals(2),
        _over_normal(lambda t: PHI(-12 / max(abs(t), 1e-9))),
    ),
    "twenty_faces": (
        lambda x: 4.5 - abs(x).max(axis=1),
        normals(10),
        1 - (1 - 2 * PHI(-4.5)) ** 10,
    ),
    "hidden_by_scale": (
        lambda x: np.minimum(0.01 * (4.5 - x[:, 0]), 1000 * (4.3 + x[:, 1])),
        normals(6),
        1 - PHI(4.5) * PHI(4.3),
    ),
    "far_disc": (lambda x: _disc(x, 0.1), normals(2), stats.ncx2.cdf(0.01, 2, 18)),
    "disc_and_plane": (
        lambda x: np.minimum(_disc(x, 0.2), 4.6 + x[:, 0]),
        normals(2),
        stats.ncx2.cdf(0.04, 2, 18) + PHI(-4.6),
    ),
    "sliver": (lambda x: abs(x[:, 0] - 4) - 0.03, normals(2), PHI(-3.97) - PHI(-4.03)),
    "corner": (lambda x: 3 - x[:, :2].min(axis=1), normals(3), PHI(-3) ** 2),
    "sphere": (lambda x: 30 - (x**2).sum(axis=1), normals(5), stats.chi2.sf(30, 5)),
    "steps": (
        lambda x: np.where(abs(x.sum(axis=1)) > 9, -1.0, 1.0),
        normals(4),
        2 * PHI(-4.5),
    ),
    "plateaus": (lambda x: np.clip(4 - x[:, 0], 0, 0.5), normals(2), PHI(-4)),
    "origin_fails": (lambda x: x[:, 0] - 3, normals(2), PHI(3)),
    "only_origin_fails": (lambda x: (x**2).sum(axis=1) - 0.01, normals(2), stats.chi2.cdf(0.01, 2)),
    "fifty_variables": (lambda x: 5 - x.sum(axis=1) / math.sqrt(50), normals(50), PHI(-5)),
}
