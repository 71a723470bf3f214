"""The statics of a gravity wall, slowly, from the formulas as they are printed.

A wall is the mapping of its file. Angles are worked in full, pressures and parts are summed over
thin strips, and `kh` is an array.
"""

from itertools import pairwise

import numpy as np

STRIPS = 4000


def strips(top, bottom, count=STRIPS):
    edges = np.linspace(top, bottom, count + 1)
    return (edges[1:] + edges[:-1]) / 2, (top - bottom) / count


def active_coefficient(k, phi, delta):
    theta = np.arctan(k)
    root = np.sqrt(np.sin(phi + delta) * np.sin(phi - theta) / np.cos(delta + theta))
    return np.cos(phi - theta) ** 2 / (np.cos(theta) * np.cos(delta + theta) * (1 + root) ** 2)


def clay_pressure(k, stress, surcharge, c):
    theta = np.arctan(k)
    zeta = np.arctan(np.sqrt(1 - (stress + surcharge) * np.tan(theta) / (2 * c)))
    wedge = stress * np.sin(zeta + theta) / (np.cos(theta) * np.sin(zeta))
    return wedge - c / (np.cos(zeta) * np.sin(zeta))


def residual_level(wall):
    return wall.get("residual_water", wall["front_water"])


def weigh(layer, top, bottom, water):
    """Total and effective weight of a column of one soil."""
    wet = np.clip(water - bottom, 0, top - bottom)
    total = layer["unit_weight"] * (top - bottom - wet) + layer["saturated_unit_weight"] * wet
    return np.array([total, total - 10 * wet])


def layers(wall):
    bottoms = [max(layer["bottom"], wall["base"]) for layer in wall["backfill"][:-1]]
    levels = [wall["crown"], *bottoms, wall["base"]]
    return [(soil, *ends) for soil, ends in zip(wall["backfill"], pairwise(levels), strict=True)]


def overburden(wall, level):
    return wall.get("surcharge", 0) + sum(
        weigh(soil, top, max(bottom, level), residual_level(wall))
        for soil, top, bottom in layers(wall)
        if top >= level
    )


def earth_pressure(wall, kh, at_rest=False):
    """Top, bottom, the horizontal pressure at each, and tan δ. NaN where there is no solution."""
    water, seabed, q = residual_level(wall), wall["seabed"], wall.get("surcharge", 0)
    delta = np.radians(wall.get("wall_friction_angle", 15))

    def apparent(soil, top, h):
        total, effective = overburden(wall, top)
        weight = soil["saturated_unit_weight"]
        ratio = (2 * total + weight * h) / (2 * effective + (weight - 10) * h)
        return kh * (ratio if top <= water else 1)

    for soil, first, last in layers(wall):
        c = soil.get("cohesion", 0)
        cuts = [water, seabed, seabed - 10] if c else [water]
        levels = sorted({first, last, *(z for z in cuts if last < z < first)}, reverse=True)
        for top, bottom in pairwise(levels):
            stresses = [overburden(wall, z)[1] for z in (top, bottom)]
            k = apparent(soil, top, top - bottom)
            if not c:
                ka = active_coefficient(k, np.radians(soil["friction_angle"]), delta)
                ends = [ka * np.cos(delta) * stress for stress in stresses]
            elif at_rest or top <= seabed - 10:
                ends = [stress - 2 * c + 0 * kh for stress in stresses]
            elif top > seabed:
                ends = [clay_pressure(k, stress, q, c) for stress in stresses]
            else:
                stress = overburden(wall, seabed)[1]
                upper = clay_pressure(apparent(soil, seabed, 10), stress, q, c)
                lower = stress + weigh(soil, seabed, seabed - 10, water)[1] - 2 * c
                lower = np.maximum(lower, upper)
                ends = [upper + (lower - upper) * (seabed - z) / 10 for z in (top, bottom)]
            yield top, bottom, *ends, 0 if c else np.tan(delta)


def body(wall):
    """Unit weight, area, x and elevation of thin horizontal strips of the wall."""
    b, base, crown = wall["width"], wall["base"], wall["crown"]
    box = [[0, base], [b, base], [b, crown], [0, crown]]
    for part in wall.get("part") or [{"polygon": box, "unit_weight": wall["unit_weight"]}]:
        (x0, y0), (x1, y1) = np.array(part["polygon"]).T, np.roll(part["polygon"], 1, axis=0).T
        levels = np.unique([*y0, np.clip(residual_level(wall), y0.min(), y0.max())])
        for bottom, top in pairwise(levels):
            z, dz = strips(top, bottom)
            cut = (y0 < z[0]) != (y1 < z[0])
            x = x0[cut] + (z[:, None] - y0[cut]) * (x1 - x0)[cut] / (y1 - y0)[cut]
            x.sort(axis=1)
            for left, right in zip(x.T[::2], x.T[1::2], strict=True):
                yield part["unit_weight"], (right - left) * dz, (left + right) / 2, z


def forces(wall, kh, at_rest=False):
    """V, H and the resisting and overturning moments. NaN where no wedge stands."""
    kh = np.asarray(kh, float)
    b, base, crown, front = wall["width"], wall["base"], wall["crown"], wall["front_water"]
    water, residual = wall.get("water_unit_weight", 10.1), residual_level(wall)
    load = wall.get("surcharge_on_wall", 0) * b
    v, h, resisting, overturning = load, kh * load, load * b / 2, kh * load * (crown - base)

    for weight, area, x, z in body(wall):
        net = area * (weight - water * (z < residual))
        v, resisting = v + net.sum(), resisting + net @ x
        h = h + kh * weight * area.sum()
        overturning = overturning + kh * weight * (area @ (z - base))

    z, dz = strips(crown, base, 25 * STRIPS)
    still = water * (np.maximum(residual - z, 0) - np.maximum(front - z, 0)) * dz
    shaken = 7 / 8 * water * np.sqrt(max(front - base, 0) * np.maximum(front - z, 0)) * dz
    h = h + still.sum() + kh * shaken.sum()
    overturning = overturning + still @ (z - base) + kh * (shaken @ (z - base))

    with np.errstate(invalid="ignore"):
        for top, bottom, upper, lower, tan_delta in earth_pressure(wall, kh, at_rest):
            z, dz = strips(top, bottom, 500)
            share = (top - z) / (top - bottom)
            p = np.maximum(upper[..., None] * (1 - share) + lower[..., None] * share, 0) * dz
            h, overturning = h + p.sum(-1), overturning + p @ (z - base)
            v, resisting = v + tan_delta * p.sum(-1), resisting + tan_delta * p.sum(-1) * b
    return v, h, resisting, overturning


def critical(wall):
    """The least failing kh of sliding and of overturning, by scans of ever finer steps."""
    low, step = np.zeros((2, 1)), np.full((2, 1), 4 / 200)
    for _ in range(3):
        kh = low + step * np.arange(201)
        v, h, resisting, overturning = forces(wall, kh)
        resistance = np.array([wall["friction"] * v[0], resisting[1]])
        safe = resistance > np.maximum([h[0], overturning[1]], 0)
        first = np.argmin(safe, axis=1)[:, None]
        low, step = low + step * np.maximum(first - 1, 0), step / 200
    return low[:, 0]


def random_wall(rng):
    """Any mix of sand, clay, parts and water levels, sensible or not."""
    crown, base = rng.uniform(1, 5), -rng.uniform(2, 16)
    width = (crown - base) * rng.uniform(0.3, 2.5)
    wall = {
        "crown": crown,
        "base": base,
        "seabed": rng.choice([base - 1, base + 0.5, rng.uniform(base, crown - 1)]),
        "width": width,
        "friction": rng.uniform(0.3, 0.9),
        "front_water": rng.choice([0, rng.uniform(base - 2, crown + 2)]),
        "residual_water": rng.choice([0.5, rng.uniform(base - 2, crown + 2)]),
        "surcharge": rng.choice([0, rng.uniform(0, 30)]),
        "surcharge_on_wall": rng.choice([0, rng.uniform(0, 30)]),
        "wall_friction_angle": rng.uniform(0, 30),
        "water_unit_weight": rng.uniform(9.8, 10.3),
        "backfill": [],
        "mound": {"thickness": 2, "berm": 4, "slope": 2, "saturated_unit_weight": 20},
        "foundation": [{"bottom": -40, "saturated_unit_weight": 20, "friction_angle": 40}],
    }
    bottoms = np.sort(rng.uniform(base - 2, crown, rng.integers(0, 4)))[::-1]
    for bottom in [*bottoms, -50]:
        sand, clay = {"friction_angle": rng.uniform(15, 45)}, {"cohesion": rng.uniform(10, 90)}
        weights = {"unit_weight": rng.uniform(14, 19), "saturated_unit_weight": rng.uniform(15, 21)}
        wall["backfill"].append(
            {"bottom": bottom} | weights | (clay if rng.random() < 0.35 else sand)
        )
    if rng.random() < 0.5:
        return wall | {"unit_weight": rng.uniform(17, 24)}
    (toe, heel), knee = np.sort(rng.uniform(0, width, 2)), rng.uniform(base, crown)
    concrete = [[0, base], [width, base], [width, knee], [heel, crown], [toe, crown], [toe, knee]]
    stone = [[width, knee], [heel, crown], [width, crown]]
    parts = [{"polygon": concrete, "unit_weight": 22.6}, {"polygon": stone, "unit_weight": 18}]
    return wall | {"part": parts}
