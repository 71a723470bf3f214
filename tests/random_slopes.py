"""Random sections, and the least factor of each by brute force."""

import numpy as np

import quayquake as qq
from twins.slip import exhaustive


def random_slope(seed):
    """Benches, dipping layers, weak seams, loose faces, water and loads, facing either way."""
    random = np.random.default_rng(seed)
    draw = random.uniform
    top = [(0, 0), (draw(10, 40), draw(-1, 1) * (seed % 3 == 0))]
    for _ in range(random.integers(1, 3)):
        rise = draw(2, 12)
        top += [(top[-1][0] + rise * draw(0.4, 3), top[-1][1] + rise)]
        top += [(top[-1][0] + draw(2, 10), top[-1][1])]
    top[-1] = (top[-1][0] + draw(10, 30), top[-1][1])
    width, height = top[-1]

    def soil(line, weak=False):
        cohesion, phi = [(draw(15, 80), 0), (draw(2, 30), draw(15, 35)), (0, draw(30, 42))][
            random.choice(3, p=[0.3, 0.55, 0.15])
        ]
        if weak:
            cohesion, phi = draw(2, 15), random.choice([0, draw(5, 15)])
        line = np.array(line)
        return {
            "top": line,
            "unit_weight": draw(16, 22),
            "cohesion": cohesion,
            "friction_angle": phi,
        }

    layers = [soil(top)]
    for level in sorted(draw(-8, height, random.integers(0, 4)), reverse=True):
        line = np.transpose([[0, draw(0.3, 0.7) * width, width], level + draw(-2, 2, 3)])
        if draw() < 0.4:
            layers += [soil(line, weak=True)]
            line = line - [0, draw(0.2, 1.5)]
        layers += [soil(line)]
    slope = {"bottom": -draw(2, 20), "layers": layers, "loads": []}
    if draw() < 0.5:
        front = draw(-3, 0.5 * height)
        behind = front + draw(0, 0.4 * height)
        slope["water_table"] = np.array([(0, front), (top[2][0], front), (width, behind)])
    if draw() < 0.4:
        start = top[-2][0] + draw(0, 5)
        slope["loads"] += [{"x_from": start, "x_to": start + draw(2, 12), "pressure": draw(5, 60)}]
    return mirrored(slope) if seed % 2 else slope, random.choice([0, draw(0, 0.25)])


def mirrored(slope):
    def flip(line):
        return np.array(line)[::-1] * [-1, 1]

    water = {"water_table": flip(slope["water_table"])} if "water_table" in slope else {}
    layers = [{**layer, "top": flip(layer["top"])} for layer in slope["layers"]]
    loads = [{**load, "x_from": -load["x_to"], "x_to": -load["x_from"]} for load in slope["loads"]]
    return {**slope, **water, "layers": layers, "loads": loads}


def within_limits(slope, circles, ends, slack=0.0):
    limits, (x, y) = slope["search"], slope["layers"][0]["top"].T
    xc, yc, radius = circles.T[..., None]

    def arc(at):
        return yc - np.sqrt(np.maximum(radius**2 - (at - xc) ** 2, 0))

    holds = np.ones(len(circles), bool)
    for key, end in zip(("left_end", "right_end"), ends.T, strict=True):
        low, high = limits.get(key, (-np.inf, np.inf))
        holds &= (end >= low - slack - 1e-9) & (end <= high + slack + 1e-9)
    for at, level in limits.get("below", ()):
        holds &= (ends[:, 0] <= at + slack) & (at - slack <= ends[:, 1])
        holds &= arc(at)[:, 0] <= level + slack
    if "min_depth" in limits:
        # The mass is thickest under a corner, or where the arc is parallel to the surface.
        parallel = xc + radius * np.sin(np.arctan2(np.diff(y), np.diff(x)))
        at = np.hstack([parallel, np.tile(x, (len(xc), 1))]).clip(ends[:, :1], ends[:, 1:])
        holds &= (np.interp(at, x, y) - arc(at)).max(axis=1) >= limits["min_depth"] - slack
    return holds


def least_by_brute_force(slope, kh, density=1):
    """Two grids: circles by their ends and bulge, and by their centre and lowest point."""
    section, (x, y) = qq.section(slope), slope["layers"][0]["top"].T

    def factors(xc, yc, radius):
        circles = np.transpose([xc, yc, radius])
        real, values = radius > 0, np.full(len(xc), np.inf)
        if real.any():
            found = qq.slip_circle(section, kh=kh, circle=circles[real], slices=1, threads=1)
            allowed = within_limits(slope, found.circle, found.ends) if "search" in slope else True
            values[real] = np.where(allowed, found.factor_of_safety, np.inf)
        return values

    def by_ends(left, right, angle):
        low, high, lift = np.interp(left, x, y), np.interp(right, x, y), 0.5 / np.tan(angle)
        run, rise = right - left, high - low
        radius = (run > 0) * np.hypot(run, rise) / (2 * np.sin(angle))
        return factors(left + run / 2 - lift * rise, low + rise / 2 + lift * run, radius)

    def by_centre(xc, yc, lowest):
        return factors(xc, yc, yc - lowest)

    places = np.unique([*np.linspace(x[0], x[-1], 30 * density), *x])
    heights = np.linspace(0, y.max() + np.ptp(x) / 2, 20 * density)
    lefts, rights = (
        np.linspace(*span, 15 * density) if (span := slope.get("search", {}).get(key)) else places
        for key in ("left_end", "right_end")
    )
    grids = {
        by_ends: [lefts, rights, np.linspace(0.02, 1.5, 12 * density)],
        by_centre: [places, heights, np.linspace(slope["bottom"], y.max(), 20 * density)],
    }
    return min(exhaustive(f, axes, 4 * density, 14 * density) for f, axes in grids.items())
