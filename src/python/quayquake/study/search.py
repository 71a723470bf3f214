"""Searches for design points in standard normal space, from many starts in each batch."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, NamedTuple, TypeAlias

import numpy as np

from quayquake._base.checks import Bools, Floats

#: One margin for each row of standard normal values. It may be NaN.
Margin: TypeAlias = Callable[[Floats], Floats]

#: In standard deviations. So wide a difference sees through the noise of an iterated solution.
COARSE: Final = 0.2
_LONGEST_STEP: Final = 5.0
#: Beyond this Φ(-β) is no longer a double.
_FARTHEST: Final = 37.0
_FRACTIONS: Final = np.array([1.0, 0.5, 0.2, 0.05])


class Descent(NamedTuple):
    """Where each start led."""

    points: Floats
    #: Unit vectors along which the margin grows there.
    normals: Floats
    converged: Bools


def norms(z: Floats) -> Floats:
    """The length of each row."""
    return np.asarray(np.sqrt(np.square(z).sum(axis=-1)))


def at_each(margin: Margin, z: Floats) -> Floats:
    """`margin` for points along any leading axes, in one call."""
    return margin(z.reshape(-1, z.shape[-1])).reshape(z.shape[:-1])


def descend(
    margin: Margin, starts: Floats, *, spacing: float, tolerance: float, iterations: int
) -> Descent:
    """The nearest point of margin 0 that each start leads to.

    The steps are those of Hasofer, Lind, Rackwitz and Fiessler, shortened to lower the merit
    function of Zhang and Der Kiureghian (1995). Gradients are central differences over `spacing`.
    """
    count, d = starts.shape
    found = Descent(starts.copy(), np.zeros((count, d)), np.zeros(count, bool))
    live, values = np.arange(count), margin(starts)
    stencil = spacing * np.stack([np.eye(d), -np.eye(d)])
    for _ in range(iterations):
        around = at_each(margin, found.points[live, None, None] + stencil)
        gradient = (around[:, 0] - around[:, 1]) / (2 * spacing)
        slope = norms(gradient)
        usable = (slope > 1e-12 * abs(values[live])) & (norms(found.points[live]) < _FARTHEST)
        live, gradient, slope = live[usable], gradient[usable], slope[usable]
        if not live.size:
            break
        z, normal, gap = found.points[live], gradient / slope[:, None], values[live] / slope
        target = ((z * normal).sum(axis=1) - gap)[:, None] * normal
        length = norms(target - z)
        step = (target - z) * (_LONGEST_STEP / np.maximum(length, _LONGEST_STEP))[:, None]
        trials = z[:, None] + _FRACTIONS[:, None] * step[:, None]
        tried = at_each(margin, trials)
        penalty = 2 * np.maximum(norms(z), norms(target)) + 0.1
        merits = norms(trials) ** 2 / 2 + (penalty / slope)[:, None] * abs(tried)
        best = np.arange(live.size), np.nan_to_num(merits, nan=np.inf).argmin(axis=1)
        better = merits[best] < norms(z) ** 2 / 2 + penalty * abs(gap)
        found.normals[live] = normal
        found.points[live[better]], values[live[better]] = trials[best][better], tried[best][better]
        # Noise stops all progress a little short of the tolerance.
        stalled = ~better & (abs(gap) < 5 * tolerance) & (length < 25 * tolerance)
        found.converged[live] = (length < tolerance) | stalled
        live = live[better & ~found.converged[live]]
        if not live.size:
            break
    return found


def cloud(rng: np.random.Generator, count: int, d: int) -> Floats:
    """Points at every distance: the origin, steps along each axis, and ever wider normal samples.

    A normal sample of scatter s passes a plane at β with probability Φ(-β/s) in any dimension.
    """
    axes = np.concatenate([r * np.eye(d) for r in (3.0, -3.0, 5.0, -5.0, 8.0, -8.0)])
    spread = rng.standard_normal((count, d)) * np.linspace(1.5, 4, count)[:, None]
    return np.concatenate([np.zeros((1, d)), axes, spread])


def crossing(margin: Margin, near: Floats, far: Floats, halvings: int) -> Floats:
    """Between each pair of points, where the verdict becomes that of `far`, by bisection."""
    verdict = margin(far) <= 0
    for _ in range(halvings):
        middle = (near + far) / 2
        same = ((margin(middle) <= 0) == verdict)[:, None]
        near, far = np.where(same, near, middle), np.where(same, middle, far)
    return far
