"""Equations 1.3.9 to 1.3.12 of the port standard, spike by spike in time."""

import numpy as np


def summed(u, *, n, c, r, site, corner, along, down, start, rise_time, vs, vr, spikes=100):
    """One asperity's motion as a function of time, and its first arrival. Lengths are in km.

    `u` is a function of time, so no delay is rounded. `along` and `down` are the asperity's sides
    from its `corner`, as vectors in space, and `start` is where the rupture starts at time 0.
    """
    count = (n - 1) * spikes
    k = np.arange(1, count + 1)
    heights = np.r_[1, np.exp(-(k - 1) / count) / (spikes * (1 - 1 / np.e))]
    lags = np.r_[0, (k - 1) * rise_time / count]
    events = []
    for i in range(n):
        for j in range(n):
            place = corner + (i + 0.5) / n * along + (j + 0.5) / n * down
            r_ij = np.linalg.norm(place - site)
            events.append((r / r_ij, r_ij / vs + np.linalg.norm(place - start) / vr))

    def motion(t):
        return sum(c * w * u(t[:, None] - arrival - lags) @ heights for w, arrival in events)

    return motion, min(arrival for _, arrival in events)
