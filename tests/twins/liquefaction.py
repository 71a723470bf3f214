"""Liquefaction in plain NumPy, from the formulas of Yamazaki and Emoto (2010)."""

import numpy as np
from scipy.optimize import brentq

LINE = ((0, 0), (300, 16))


def half_waves(history):
    signed = np.asarray(history, float)
    signed = signed[signed != 0]
    parts = np.split(signed, np.flatnonzero(np.diff(np.sign(signed))) + 1)
    return np.array([abs(part).max() for part in parts if part.size])


def effective_cycles(history):
    peaks = half_waves(history)
    return np.sum(peaks / peaks.max() >= 0.6) / 2 if peaks.size else 0.0


def relative_density(n, stress):
    return min(0.16 * np.sqrt(170 * n / (70 + stress)), 1)


def waveform_factor(cycles, density):
    d1 = 0.2 - 0.7 * density
    return 5**-d1 * cycles**d1 if density >= 2 / 7 else 1.0


def safety(n, alpha, chart=LINE):
    accelerations, limits = np.transpose(chart)
    if alpha >= 300:
        return n / 16
    if n >= 16:
        return n / np.interp(alpha, accelerations, limits)
    return np.interp(n, limits, accelerations) / alpha


def zone(fl):
    return int(np.searchsorted([1 / 1.5, 1, 1.5], fl)) + 1


def judge(n, fines, plasticity, stress, alpha, chart=LINE):
    """The zone, and F_L where one value of N alone decides."""
    n65 = max((n - 0.019 * (stress - 65)) / (0.0041 * (stress - 65) + 1), 0)
    sandy = safety(n65 / np.interp(fines, [5, 15], [1, 0.5]), alpha, chart)
    if fines < 15 or not plasticity >= 10:
        return zone(sandy), sandy
    plastic = safety(n + 8 + 0.4 * (plasticity - 10), alpha, chart)
    if plasticity >= 20 or zone(plastic) <= 2:
        return zone(plastic), plastic
    return (4, sandy) if zone(sandy) == 4 else (3, None)


def damage(ratios, curve):
    """D of half-waves of these stress ratios. The curve's end segments go on for ever."""
    y, x = np.log(curve)[::-1].T
    far = [x[0] - 100, *x, x[-1] + 100]
    ends = (
        y[0] - 100 * (y[1] - y[0]) / (x[1] - x[0]),
        y[-1] + 100 * (y[-1] - y[-2]) / (x[-1] - x[-2]),
    )
    return np.sum(0.5 * np.exp(-np.interp(np.log(ratios), far, [ends[0], *y, ends[1]])))


def damage_safety(ratios, curve):
    return brentq(lambda scale: damage(scale * ratios, curve) - 1, 1e-3, 1e3, xtol=1e-13)
