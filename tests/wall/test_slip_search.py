"""The search of general sections against brute force, and its circles against the NumPy twin."""

import numpy as np
import pytest

import quayquake as qq
from twins.slip import exhaustive, section_factor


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


def least_by_brute_force(slope, kh, density=1):
    """Two grids: circles by their ends and bulge, and by their centre and lowest point."""
    section, (x, y) = qq.section(slope), slope["layers"][0]["top"].T

    def factors(xc, yc, radius):
        circles = np.transpose([xc, yc, np.maximum(radius, 1e-3)])
        return qq.slip_circle(section, kh=kh, circle=circles, slices=1, threads=1).factor_of_safety

    def by_ends(left, right, angle):
        low, high, lift = np.interp(left, x, y), np.interp(right, x, y), 0.5 / np.tan(angle)
        run, rise = right - left, high - low
        radius = (run > 0) * np.hypot(run, rise) / (2 * np.sin(angle))
        return factors(left + run / 2 - lift * rise, low + rise / 2 + lift * run, radius)

    def by_centre(xc, yc, lowest):
        return factors(xc, yc, yc - lowest)

    places = np.unique([*np.linspace(x[0], x[-1], 30 * density), *x])
    heights = np.linspace(0, y.max() + np.ptp(x) / 2, 20 * density)
    grids = {
        by_ends: [places, places, np.linspace(0.02, 1.5, 12 * density)],
        by_centre: [places, heights, np.linspace(slope["bottom"], y.max(), 20 * density)],
    }
    return min(exhaustive(f, axes, 4 * density, 14 * density) for f, axes in grids.items())


@pytest.mark.parametrize("first", range(0, 100, 10))
def test_no_circle_is_worse_than_the_one_found(first):
    for seed in range(first, first + 10):
        slope, kh = random_slope(seed)
        found = qq.slip_circle(qq.section(slope), kh=kh)
        assert found.factor_of_safety <= 1.005 * least_by_brute_force(slope, kh), seed
        twin = section_factor(slope, found.circle, found.ends, kh)
        assert found.factor_of_safety == pytest.approx(twin, rel=0.003, abs=2e-4), seed


@pytest.mark.usefixtures("instruction_set")
def test_a_mirror_image_has_the_same_minimum():
    for seed in range(40):
        slope, kh = random_slope(seed)
        one, other = (qq.slip_circle(qq.section(s), kh=kh) for s in (slope, mirrored(slope)))
        assert one.factor_of_safety == pytest.approx(other.factor_of_safety, rel=0.005), seed


@pytest.mark.usefixtures("instruction_set")
def test_given_circles_agree_with_the_twin():
    for seed in range(12):
        slope, kh = random_slope(seed)
        x, y = slope["layers"][0]["top"].T
        random = np.random.default_rng(seed)
        circles = random.uniform([x[1], y.max(), 10], [x[-2], y.max() + 15, 30], (8, 3))
        found = qq.slip_circle(qq.section(slope), kh=kh, circle=circles)
        for i in np.flatnonzero(found.factor_of_safety < 20):
            twin = section_factor(slope, circles[i], found.ends[i], kh)
            assert found.factor_of_safety[i] == pytest.approx(twin, rel=0.002), seed


def test_the_least_factor_is_one_at_the_critical_coefficient():
    for seed in range(100):
        section = qq.section(random_slope(seed)[0])
        kh = qq.critical_coefficient(section).kh
        factor = qq.slip_circle(section, kh=kh).factor_of_safety
        assert factor <= 1 if kh == 0 else factor == pytest.approx(1, abs=0.005), seed


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("depth", [0.2, 3, 40])
def test_a_sliver_under_water_has_the_factor_of_an_infinite_slope(depth):
    sand = {"top": [[0, 0], [15, 0], [17.3, 5.7], [50, 5.7]], "unit_weight": 18}
    water = {"water_table": [[0, depth], [50, depth]], "water_unit_weight": 10}
    slope = qq.section({"bottom": -9, "layers": [{**sand, "friction_angle": 39}], **water})
    tilt = np.arctan2(5.7, 2.3) + np.arctan(0.07 * 18 / 8)
    expected = np.tan(np.radians(39)) / np.tan(tilt)
    assert qq.slip_circle(slope, kh=0.07).factor_of_safety == pytest.approx(expected, rel=0.005)


@pytest.mark.usefixtures("instruction_set")
def test_a_speck_of_sand_at_the_toe_is_found():
    clay = {"top": [[0, 0], [15, 0], [16.3, 2.6], [40, 2.6]], "unit_weight": 18, "cohesion": 30}
    sand = {"top": [[0, 0.001], [40, 0.001]], "unit_weight": 18, "friction_angle": 32}
    found = qq.slip_circle(qq.section({"bottom": -5, "layers": [clay, sand]}))
    assert found.factor_of_safety <= 1.005 * np.tan(np.radians(32)) / 2


def test_one_dry_soil_needs_no_finer_search():
    for seed in range(10):
        slope, kh = random_slope(seed)
        slope = {"bottom": slope["bottom"], "layers": slope["layers"][:1]}
        found = qq.slip_circle(qq.section(slope), kh=kh)
        assert found.factor_of_safety <= 1.005 * least_by_brute_force(slope, kh), seed
