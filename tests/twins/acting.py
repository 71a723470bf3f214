"""The acting coefficient in plain NumPy, from Fukunaga et al. (2016)."""

import numpy as np

FILTERS = {
    "gravity": (1.0, 0.34, 6.8),
    "sheet_pile": (1.0, 0.34, 11.0),
    "fisheries": (1.2, 0.099, 18.5),
}


def gain(name, f):
    if name == "smac":
        return 1 / (1 - (f / 7.14) ** 2 + 2j * f / 7.14)
    corner, s, c = FILTERS[name]
    g = s * (f - corner)
    return np.where(f <= corner, 1, 1 / (1 - g**2 + 1j * c * g))


def filtered(acc, dt, shape, n=None):
    n = n or 1 << (len(acc) - 1).bit_length()
    f = np.fft.rfftfreq(n, dt)
    response = gain(shape, f) if isinstance(shape, str) else shape(f)
    return np.fft.irfft(np.fft.rfft(acc, n) * response, n)


def peaks(acc, dt, shape, n=None):
    y = filtered(acc, dt, shape, n)
    return np.abs(y).max(), np.sqrt((y**2).sum() * dt / 0.01)


def level(formula, h, tb, tu):
    if formula == "fisheries":
        return max(0.43 * h / 15 + 1.33 * tb / 0.8 - 0.66 * tu / 0.4 + 0.32, 0.28)
    ground = -0.88 * tb / 0.8 + 0.96 * tu / 0.4
    if formula == "gravity":
        return max(min(1.05 * h / 15 + ground - 0.23, 0.04 * h + 0.44), 0.04 * h + 0.08, 0.28)
    b0, top = (-0.96, -0.24) if formula == "sheet_pile_vertical" else (-0.76, -0.04)
    return max(min(2.25 * h / 15 + ground + b0, 0.12 * h + top), 0.12 * h - 0.78, 0.41)


def coefficient(acc, dt, formula, h, tb, tu, allowable=None):
    if formula == "noda":
        a = peaks(acc, dt, "smac")[0]
        return a / 980 if a <= 200 else (a / 980) ** (1 / 3) / 3
    shape, p1, p0, k1, e, k0, da = {
        "gravity": ("gravity", 0.36, -0.29, 1.78, -0.55, 0.04, 10),
        "fisheries": ("fisheries", 0.36, -0.29, 1.78, -0.55, 0.04, 10),
        "sheet_pile_vertical": ("sheet_pile", 0.35, -0.20, 1.91, -0.69, 0.03, 15),
        "sheet_pile_coupled": ("sheet_pile", 0.31, -0.10, 1.32, -0.74, 0.05, 15),
    }[formula]
    alpha, srss = peaks(level(formula, h, tb, tu) * acc, dt, shape)
    p = min(1, p1 * np.log(srss / alpha) + p0)
    return k1 * ((allowable or da) / 10) ** e * p * alpha / 980 + k0
