"""The search of general sections against brute force, and its circles against the NumPy twin."""

import numpy as np
import pytest

import quayquake as qq
from random_slopes import least_by_brute_force, mirrored, random_slope
from twins.slip import section_factor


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
@pytest.mark.parametrize("method", ["bishop", "modified_fellenius"])
def test_given_circles_agree_with_the_twin(method):
    for seed in range(12):
        slope, kh = random_slope(seed)
        x, y = slope["layers"][0]["top"].T
        slope["method"] = method
        if seed % 3 == 1:
            slope["line_loads"] = [{"x": (x[1] + x[-2]) / 2, "force": 40.0 * (seed - 5)}]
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


@pytest.mark.usefixtures("instruction_set")
def test_the_vanishing_circle_at_the_edge_of_a_load_is_found():
    """Heavy sand steadies every larger circle. The small one is that of weightless ground."""
    sand = {"top": [[0, 0], [60, 0]], "unit_weight": 20, "cohesion": 2, "friction_angle": 30}
    keys = {"bottom": -20, "layers": [sand], "loads": [{"x_from": 23, "x_to": 37, "pressure": 90}]}
    weightless = qq.section(keys | {"layers": [sand | {"unit_weight": 1e-6}]})
    found = qq.slip_circle(qq.section(keys))
    assert found.factor_of_safety == pytest.approx(
        qq.slip_circle(weightless).factor_of_safety, rel=0.005
    )
    assert np.ptp(found.ends) < 0.1
