"""The first-order methods, which replace each limit state by a plane."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Final, NamedTuple

import numpy as np

from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake.study import search
from quayquake.study.distributions import moments
from quayquake.study.limit import LimitState
from quayquake.study.sampling import Design
from quayquake.study.search import Descent, Margin, norms

#: In standard deviations: wide enough for the noise of a search or an iteration in the model.
_FOSM_SPACING: Final = 0.1
_RESTARTS: Final = 6


class Plane(NamedTuple):
    """A limit state that fails where β + normal · z <= 0, for standard normal z."""

    beta: float
    #: None, like `point`, if no limit was found; β is then infinite.
    normal: Floats | None = None
    #: The design point, in the variables' own units.
    point: Floats | None = None
    converged: bool = True


def _no_limit(margin: float) -> Plane:
    return Plane(math.inf if margin > 0 else -math.inf)


def fosm(state: LimitState) -> list[Plane]:
    """For each mode, the margin at the means over its linearised standard deviation."""
    joint, d = state.joint, state.dimensions
    mean, sd = np.array([moments(*each) for each in joint.variables.items()]).T
    steps = _FOSM_SPACING * np.concatenate([np.zeros((1, d)), np.eye(d), -np.eye(d)])
    margins = state(mean + steps * sd)
    values, vectors = np.linalg.eigh(joint.correlation)
    root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
    planes = []
    for g in margins.T[bool(state.modes) :]:
        if (g == g[0]).all():
            planes.append(_no_limit(g[0]))
            continue
        if not np.isfinite(g).all():
            raise InputError("limit_state is infinite near the means; fosm expects it finite there")
        gradient = root @ (g[1 : d + 1] - g[d + 1 :]) / (2 * _FOSM_SPACING)
        if (slope := float(norms(gradient))) <= 1e-12 * abs(g[0]):
            planes.append(_no_limit(g[0]))
            continue
        beta, normal = float(g[0]) / slope, gradient / slope
        planes.append(Plane(beta, normal, mean - beta * sd * (root @ normal)))
    return planes


def form(state: LimitState) -> list[Plane]:
    """For each mode, the tangent plane at its design point (Hasofer and Lind 1974)."""
    at_origin = state(state.joint.from_normal(np.zeros((1, state.dimensions))))[0]
    columns = range(bool(state.modes), at_origin.size)
    return [_tangent(state, column, float(at_origin[column])) for column in columns]


def _tangent(state: LimitState, column: int, at_origin: float) -> Plane:
    def margin(z: Floats) -> Floats:
        return state.probe(z)[:, column]

    def beyond(z: Floats) -> Floats:
        values = margin(z)
        return z[values <= 0 if at_origin > 0 else values > 0]

    d = state.dimensions
    best = _nearest(margin, np.zeros((1, d)))
    if best.converged[0]:
        # A kink or a second region can leave a limit nearer than this one.
        others = beyond(0.99 * norms(best.points) * np.concatenate([np.eye(d), -np.eye(d)]))
    else:
        others = beyond(search.cloud(np.random.default_rng(0), 128 if state.modes else 512, d))
        if not others.size:
            if state.undefined:
                raise state.undefined
            return _no_limit(at_origin)
    if others.size:
        others = others[np.argsort(norms(others))[:_RESTARTS]]
        limits = search.crossing(margin, 0 * others, others, 12)
        best = _nearest(margin, np.concatenate([limits, best.points[best.converged]]))
        if not best.converged[0]:
            if state.undefined:
                raise state.undefined
            ends = beyond(1.05 * best.points)
            limits = np.concatenate([limits, ends])
            limits = search.crossing(margin, 0 * limits, limits, 20)
            best = best._replace(points=limits[[norms(limits).argmin()]])
    point, normal = best.points, best.normals[0]
    fine = search.descend(margin, point, spacing=1e-4, tolerance=1e-5, iterations=40)
    if fine.converged[0] and norms(fine.points - point)[0] < 2 * search.COARSE:
        point, normal = fine.points, fine.normals[0]
    elif beyond(np.concatenate([0.8 * point, 1.1 * point])).shape[0] == 1:
        point = search.crossing(margin, 0.8 * point, 1.1 * point, 16)
    beta = math.copysign(float(norms(point)[0]), 1 if at_origin > 0 else -1)
    if abs(beta) > 1e-3:
        normal = -point[0] / beta
    return Plane(beta + 0.0, normal, state.joint.from_normal(point)[0], bool(best.converged[0]))


def _nearest(margin: Margin, starts: Floats) -> Descent:
    found = search.descend(margin, starts, spacing=search.COARSE, tolerance=0.01, iterations=50)
    best = np.lexsort((norms(found.points), ~found.converged))[:1]
    return Descent(found.points[best], found.normals[best], found.converged[best])


def series_probability(planes: Sequence[Plane]) -> float:
    """The probability of passing any of the planes.

    Each adds its own probability times the share of it that no likelier plane has counted. That
    share is integrated on a fixed Sobol net, which keeps the relative error small in any tail.
    """
    from scipy.special import ndtr, ndtri

    ordered = sorted(planes, key=lambda plane: plane.beta)
    total = float(ndtr(-ordered[0].beta))
    finite = [(plane.beta, plane.normal) for plane in ordered if plane.normal is not None]
    if total == 1 or len(finite) < 2:
        return total
    betas, normals = map(np.array, zip(*finite, strict=True))
    design = Design("sobol", 2**16, 0, normals.shape[1] + 1)
    net = np.concatenate([design.block(i) for i in range(4)])
    free = ndtri(net[:, 1:])
    for i in range(1, len(finite)):
        if (own := float(ndtr(-betas[i]))) > 1e-12 * total:
            z = free + np.outer(ndtri(net[:, 0] * own) - free @ normals[i], normals[i])
            total += own * float((betas[:i] + z @ normals[:i].T > 0).all(axis=1).mean())
    return min(total, 1.0)
