"""Where an event lies in standard normal space: a centre for each of its regions."""

from __future__ import annotations

from typing import Final

import numpy as np

from quayquake._base.checks import Bools, Floats
from quayquake.study import search
from quayquake.study.search import Margin, norms

_MOST_CENTRES: Final = 128
_ROUNDS: Final = 16
_STARTS_A_ROUND: Final = 8
#: Centres nearer than this, in standard deviations, serve the same region.
_SAME: Final = 0.5
#: A centre covers the points whose weight, drawn around it, is at most e to this times its own.
_SLACK: Final = 1.0


def centres_of(margin: Margin, starts: Floats, inside: Floats, rng: np.random.Generator) -> Floats:
    """The likeliest points of the regions where `margin` is 0 or less.

    Descents from `starts` follow the margin into regions too small to be hit by chance. Then the
    points known to be `inside` start descents, until the centres cover them or no new one turns up.
    """
    seen = [inside]

    def watched(z: Floats) -> Floats:
        values = margin(z)
        seen.append(z[values <= 0])
        return values

    centres, rough = starts[:0], False
    for turn in range(_ROUNDS):
        found = search.descend(
            watched, starts, spacing=search.COARSE, tolerance=0.05, iterations=15
        )
        before, centres = len(centres), _distinct(centres, found.points[found.converged])
        rough |= turn > 0 and not found.converged.all()
        inside = inside[~_covered(inside, centres)]
        if not inside.size or (turn and len(centres) == before):
            break
        chosen = _spread(inside)
        starts, inside = inside[chosen], np.delete(inside, chosen, axis=0)

    # Steps, plateaus, corners and slivers have no gradient to follow.
    left = np.concatenate(seen)
    for _ in range(3 if rough or not centres.size else 0):
        left = left[~_covered(left, centres)]
        if not left.size:
            break
        chosen = _spread(left)
        edges = search.crossing(margin, 0 * left[chosen], left[chosen], 8)
        centres = _distinct(centres, np.concatenate([_drift(margin, edges, rng), edges]))
        left = np.delete(left, chosen, axis=0)
    return centres[np.argsort(norms(centres))[:_MOST_CENTRES]]


def _covered(points: Floats, centres: Floats) -> Bools:
    return np.asarray((points @ centres.T >= norms(centres) ** 2 - _SLACK).any(axis=1))


def _distinct(centres: Floats, more: Floats) -> Floats:
    for point in more[np.argsort(norms(more))]:
        if (norms(centres - point) > _SAME).all():
            centres = np.vstack([centres, point])
    return centres


def _spread(points: Floats) -> list[int]:
    """The places of the likeliest few points, no two of them in much the same direction."""
    lengths = norms(points)
    order, chosen = np.argsort(lengths), list[int]()
    while order.size and len(chosen) < _STARTS_A_ROUND:
        first, order = order[0], order[1:]
        chosen.append(int(first))
        order = order[points[order] @ points[first] < 0.9 * lengths[order] * lengths[first]]
    return chosen


def _drift(margin: Margin, centres: Floats, rng: np.random.Generator) -> Floats:
    """Move each centre, again and again, to the mean of the likelier failures around it."""
    centres, d = centres.copy(), centres.shape[1]
    for _ in range(12):
        z = centres[:, None] + rng.standard_normal((len(centres), 32 + 2 * d, d))
        for i, failed in enumerate(search.at_each(margin, z) <= 0):
            if failed.any():
                hits = z[i, failed]
                reach = hits @ centres[i]
                centres[i] = hits[reach <= np.median(reach)].mean(axis=0)
    return centres
