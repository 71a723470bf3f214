"""Slow oscillators and sliding blocks, by other routes than the core's."""

import numpy as np
from scipy import integrate, signal


def response_peaks(acc, dt, period, damping):
    """sa, psa, sv and sd of u'' + 2hωu' + ω²u = -acc, by SciPy's matrix exponential."""
    omega = 2 * np.pi / period
    restoring = [-(omega**2), -2 * damping * omega]
    system = ([[0, 1], restoring], [[0], [-1]], [restoring, [0, 1], [1, 0]], np.zeros((3, 1)))
    _, response, _ = signal.lsim(system, acc, np.arange(len(acc)) * dt)
    sa, sv, sd = np.abs(response).max(axis=0)
    return sa, omega**2 * sd, sv, sd


def finer(acc, parts):
    """The same straight lines, with each step cut into `parts`."""
    return np.interp(np.arange((len(acc) - 1) * parts + 1) / parts, np.arange(len(acc)), acc)


def slip(acc, dt, ky, parts=200):
    """A block's velocity is the integral of acc - ky g, less the least that this has yet been."""
    free = integrate.cumulative_trapezoid(finer(acc, parts) - 980 * ky, dx=dt / parts, initial=0)
    return integrate.trapezoid(free - np.minimum.accumulate(free), dx=dt / parts)
