"""Bishop and Fellenius in plain NumPy, and a search by brute force. Inputs are files' keys."""

import itertools
from functools import cache

import numpy as np

gauss = cache(np.polynomial.legendre.leggauss)


def bishop_root(strength, alpha, tan_phi, driving, least=0.0):
    """The F above `least` with sum(strength / (F cos + sin tan_phi)) = driving, by bisection."""
    strength, tilt = strength / np.cos(alpha), np.tan(alpha) * tan_phi
    low = np.maximum(np.max(-tilt, axis=-1), np.maximum(least, 1e-4))
    high = np.maximum(low, 1e4)
    for _ in range(21):
        middle = np.sqrt(low * high)
        holds = (strength / (middle[..., None] + tilt)).sum(axis=-1) > driving
        low, high = np.where(holds, middle, low), np.where(holds, high, middle)
    return np.where(driving > 0, high, np.inf)


def section_factor(section, circle, ends, kh=0.0, slices=20_000):
    """The factor of the mass between two values of x, from slices of equal angle."""
    xc, yc, radius = circle
    angles = np.linspace(*np.arcsin(np.clip((np.array(ends) - xc) / radius, -1, 1)), slices + 1)
    alpha, edges = (angles[1:] + angles[:-1]) / 2, xc + radius * np.sin(angles)
    x, base, width = xc + radius * np.sin(alpha), yc - radius * np.cos(alpha), np.diff(edges)

    def height(line, at=x):
        return np.interp(at, *np.transpose(line))

    layers = section["layers"]
    tops = np.minimum.accumulate([height(layer["top"]) for layer in layers])
    assert np.all(tops[0] > base - 1e-6), "the arc is not under the ground"
    levels = np.maximum([*tops, base], base)
    unit_weight, cohesion, phi = (
        np.array([layer.get(key, 0.0) for layer in layers])
        for key in ("unit_weight", "cohesion", "friction_angle")
    )
    weights = unit_weight[:, None] * -np.diff(levels, axis=0)
    inertia = np.sum(weights * (yc - (levels[1:] + levels[:-1]) / 2) * width)
    at_base = np.maximum(np.sum(tops > base, axis=0) - 1, 0)

    water = height(section["water_table"]) if "water_table" in section else base
    water_weight = section.get("water_unit_weight", 9.81)
    pond = water_weight * np.maximum(water - tops[0], 0)
    stress = weights.sum(axis=0) + pond
    for load in section.get("loads", ()):
        stress += load["pressure"] * ((x > load["x_from"]) & (x < load["x_to"]))
    thrust = np.sum(pond * np.diff(height(layers[0]["top"], edges)) * (yc - tops[0]))
    moment = np.sum(stress * width * (x - xc)) - thrust
    for load in section.get("line_loads", ()):
        level = load.get("elevation", height(layers[0]["top"], load["x"]))
        in_circle = np.hypot(load["x"] - xc, min(level - yc, 0)) <= radius + 1e-3
        if in_circle and ends[0] - 1e-3 <= load["x"] <= ends[1] + 1e-3:
            moment -= load["force"] * (yc - level)

    tan_phi = np.tan(np.radians(phi))[at_base]
    effective = np.maximum(stress - water_weight * np.maximum(water - base, 0), 0)
    if section.get("method") == "modified_fellenius":
        cos = np.cos(alpha)
        resistance = np.sum(cohesion[at_base] * width / cos + effective * width * cos * tan_phi)
        return resistance * radius / (abs(moment) + kh * inertia)
    strength = (cohesion[at_base] + effective * tan_phi) * width
    return min(
        float(bishop_root(strength, way * alpha, tan_phi, (way * moment + kh * inertia) / radius))
        for way in (1, -1)
    )


def bearing_factor(wall, strip, vertical, horizontal, xc, yc, points=6):
    """Factors of the circles with these centres that start at x = strip on the base."""
    base, mound = wall["base"], wall.get("mound")
    layers = list(wall["foundation"])
    berm, slope, seabed, underside = 0.0, 1.0, base, base
    if mound:
        berm, slope, seabed = mound["berm"], mound["slope"], min(wall["seabed"], base)
        underside = base - mound["thickness"]
    xc, yc = xc[:, None], yc[:, None]
    radius = np.hypot(strip - xc, yc - base)

    def crossings(level, rise=0.0):
        """Angles at which the lower arc meets y = level + rise * x; NaN where it does not."""
        with np.errstate(invalid="ignore"):
            half = np.arccos((yc - level - rise * xc) / np.hypot(1, rise) / radius)
        return np.arctan(rise) - half, np.arctan(rise) + half

    def angle_at(x):
        return np.arcsin(np.clip((x - xc) / radius, -1, 1))

    # Going seaward, the arc comes out on the berm, or else on the face, or else on the seabed.
    foot = -berm - slope * (base - seabed)
    face = crossings(base + berm / slope, 1 / slope)
    on_berm = crossings(base)[0]
    end = np.where(face[0] >= angle_at(foot), face[0], crossings(seabed)[0])
    end = np.where(on_berm >= angle_at(-berm), on_berm, end)
    start = angle_at(strip)
    sound = np.isfinite(end) & (xc + radius * np.sin(np.nan_to_num(end)) <= 1e-9)
    end = np.where(sound, end, start)
    sound &= yc - radius * np.cos(np.clip(0, end, start)) >= layers[-1]["bottom"]

    cuts = [end, start, face[0], 0 * end, *map(angle_at, (0, -berm, foot))]
    cuts += [angle_at(-berm - slope * (base - underside))]
    for level in (underside, *(layer["bottom"] for layer in layers[:-1])):
        cuts += crossings(level)
    cuts = np.sort(np.clip(np.nan_to_num(np.hstack(cuts)), end, start), axis=1)
    # Most cuts fall outside the arc. Pieces that have no length in any circle add nothing.
    cuts = cuts[:, np.r_[True, np.diff(cuts, axis=1).any(axis=0)[:-1], True]]
    half = np.diff(cuts, axis=1) / 2
    places, shares = gauss(points)
    alpha = ((cuts[:, :-1] + half)[..., None] + half[..., None] * places).reshape(len(xc), -1)
    width = (half[..., None] * shares).reshape(len(xc), -1) * radius * np.cos(alpha)
    x, y = xc + radius * np.sin(alpha), yc - radius * np.cos(alpha)

    mound_top = np.minimum(base, base + (x + berm) / slope)
    surface = np.maximum(mound_top, seabed)
    bands = [(layers[0], surface, np.maximum(mound_top, underside))]
    bands += [(mound, mound_top, underside)] if mound else []
    tops = [underside, *(layer["bottom"] for layer in layers)]
    bands += [(layer, top, layer["bottom"]) for layer, top in zip(layers, tops, strict=False)]
    stress, cohesion, tan_phi = np.where(x > 0, vertical / strip, 0), 0 * x, 0 * x
    for soil, top, bottom in bands:
        thickness = np.maximum(np.minimum(top, surface) - np.maximum(bottom, y), 0)
        stress = stress + (soil["saturated_unit_weight"] - 10) * thickness
        here = (y >= bottom) & (y < top) & (width > 1e-9)
        cohesion[here] = soil.get("cohesion", 0)
        tan_phi[here] = np.tan(np.radians(soil.get("friction_angle", 0)))

    driving = np.sum(stress * width * np.sin(alpha), axis=1)
    driving += horizontal * ((yc - base) / radius)[:, 0]
    # Bishop's denominator must stay positive to the very end of each piece.
    least = np.max(-np.tan(cuts[:, :-1]) * tan_phi[:, ::points], axis=1)
    factors = bishop_root((cohesion + stress * tan_phi) * width, alpha, tan_phi, driving, least)
    return np.where(sound[:, 0], factors, np.inf)


def exhaustive(evaluate, axes, starts, rounds):
    """The least of `evaluate(*coordinates)` on a grid, then on finer ones about its minima."""
    from scipy.ndimage import minimum_filter

    grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    values = evaluate(*grid.reshape(-1, len(axes)).T).reshape(grid.shape[:-1])
    minima = np.argwhere((values == minimum_filter(values, 3, mode="nearest")) & (values < np.inf))
    minima = minima[np.argsort(values[tuple(minima.T)])[:starts]]
    if not len(minima):
        return np.inf
    best, least = grid[tuple(minima.T)], values[tuple(minima.T)]
    steps = np.transpose([np.gradient(axis)[minima[:, i]] for i, axis in enumerate(axes)])
    pattern = np.array(list(itertools.product([-1, -0.3, 0, 0.3, 1], repeat=len(axes))))
    low, high = np.transpose([(axis[0], axis[-1]) for axis in axes])
    each = np.arange(len(best))
    for _ in range(rounds):
        trials = np.clip(best[:, None] + steps[:, None] * pattern, low, high)
        values = evaluate(*trials.reshape(-1, len(axes)).T).reshape(len(best), -1)
        winner = values.argmin(axis=1)
        onward = (values[each, winner] < least) & (np.abs(pattern[winner]).max(axis=1) == 1)
        steps *= np.where(onward, 0.9, 0.45)[:, None]
        best, least = trials[each, winner], values[each, winner]
    return least.min()
