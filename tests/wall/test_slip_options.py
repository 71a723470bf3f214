"""Modified Fellenius, line loads and limits on the search."""

import numpy as np
import pytest

import quayquake as qq
from packaged import FOLDER
from random_slopes import least_by_brute_force, random_slope, within_limits
from twins.slip import section_factor

FELLENIUS = "modified_fellenius"
CLAY = {"top": [[0, 0], [40, 0]], "unit_weight": 18, "cohesion": 20}
SAND = {"top": [[0, 0], [10, 0], [30, 10], [40, 10]], "unit_weight": 20, "friction_angle": 35}


def ground(soil, **more):
    return qq.section({"bottom": -20, "layers": [soil], **more})


def limited_slope(seed):
    """Each mixture of the four limits, by either method, and a third of them with a line load."""
    slope, kh = random_slope(seed)
    x, y = slope["layers"][0]["top"].T
    draw = np.random.default_rng([seed, 1]).uniform
    middle = (x[1] + x[-2]) / 2
    limits = {
        "left_end": sorted(draw(x[0], x[1] + 2, 2)),
        "right_end": sorted(draw(x[-2] - 2, x[-1], 2)),
        "min_depth": draw(0.5, 5),
        "below": [[middle, max(np.interp(middle, x, y) - draw(1, 8), -1)]],
    }
    slope["search"] = {k: v for i, (k, v) in enumerate(limits.items()) if (seed % 15 + 1) >> i & 1}
    if draw() < 0.35:
        slope["search"]["min_depth"] = limits["min_depth"]
        slope["line_loads"] = [{"x": draw(x[1], x[-2]), "force": draw(-150, 150)}]
    return slope | {"method": FELLENIUS if draw() < 0.5 else "bishop"}, kh


def test_fredlund_and_krahn_by_the_ordinary_method():
    """The usual figure, not checked against the paper. In dry ground the two methods are one."""
    section = qq.read_section(FOLDER / "slopes/fredlund_krahn_dry.toml")
    found = qq.slip_circle(section, circle=(36.576, 27.432, 24.384), method=FELLENIUS)
    assert (found.factor_of_safety, found.method) == (pytest.approx(1.928, rel=0.003), FELLENIUS)


@pytest.mark.usefixtures("instruction_set")
def test_without_friction_the_methods_agree():
    clay = ground(SAND | {"friction_angle": 0, "cohesion": 40})
    for circle in ((18, 20, 21), None):
        bishop, fellenius = (
            qq.slip_circle(clay, kh=0.1, circle=circle, method=m) for m in ("bishop", FELLENIUS)
        )
        assert fellenius.factor_of_safety == pytest.approx(bishop.factor_of_safety, rel=1e-9)


def test_fellenius_on_an_infinite_slope():
    """The earthquake drives the mass and leaves the normal force alone."""
    sand, angles = ground(SAND, method=FELLENIUS), np.array([30, 35])
    found = qq.slip_circle(sand, kh=0.1, vary={"layers.0.friction_angle": angles})
    assert found.factor_of_safety == pytest.approx(np.tan(np.radians(angles)) / 0.6, rel=1e-3)
    assert qq.critical_coefficient(sand).kh == pytest.approx(np.tan(np.radians(35)) - 0.5, abs=5e-4)
    assert qq.slip_circle(sand, method="bishop").method == "bishop"


def test_fellenius_finds_its_own_worst_circle():
    for seed in range(15):
        slope, kh = random_slope(seed)
        slope["method"] = FELLENIUS
        found = qq.slip_circle(qq.section(slope), kh=kh)
        assert found.factor_of_safety <= 1.005 * least_by_brute_force(slope, kh), seed


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize(
    ("load", "arm"),
    [
        ({"x": 21}, 3),
        ({"x": 24}, 3),
        ({"x": 21, "elevation": 1}, 2),
        ({"x": 21, "elevation": -1.5}, 4.5),
        ({"x": 21, "elevation": -3}, 0),
        ({"x": 24.1}, 0),
    ],
)
def test_a_line_load_on_level_clay(load, arm):
    clay = ground(CLAY, line_loads=[load | {"force": 50}])
    found = qq.slip_circle(clay, circle=(20, 3, 5), vary={"line_loads.0.force": [50, -100]})
    resistance = 20 * 5**2 * 2 * np.arccos(3 / 5)
    assert resistance / found.factor_of_safety == pytest.approx([50 * arm, 100 * arm])


@pytest.mark.parametrize("first", range(0, 45, 15))
def test_no_circle_within_the_limits_is_worse_than_the_one_found(first):
    for seed in range(first, first + 15):
        slope, kh = limited_slope(seed)
        found = qq.slip_circle(qq.section(slope), kh=kh)
        assert within_limits(slope, found.circle[None], found.ends[None], slack=2e-3), seed
        assert found.factor_of_safety <= 1.005 * least_by_brute_force(slope, kh), seed
        twin = section_factor(slope, found.circle, found.ends, kh)
        assert found.factor_of_safety == pytest.approx(twin, rel=0.003, abs=2e-4), seed


@pytest.mark.usefixtures("instruction_set")
def test_the_critical_coefficient_keeps_to_the_method_and_the_limits():
    for seed in range(30):
        section = qq.section(limited_slope(seed)[0])
        kh = qq.critical_coefficient(section).kh
        factor = qq.slip_circle(section, kh=kh).factor_of_safety
        assert factor <= 1 if kh == 0 else factor == pytest.approx(1, abs=0.005), seed


@pytest.mark.usefixtures("instruction_set")
def test_ends_can_be_fixed_and_the_depth_varied():
    fixed = ground(SAND, search={"left_end": [8, 8], "right_end": [33.3, 33.3]})
    assert qq.slip_circle(fixed).ends == pytest.approx([8, 33.3])
    found = qq.slip_circle(ground(SAND), vary={"search.min_depth": [0, 1, 3, 6]})
    assert np.all(np.diff(found.factor_of_safety) > 0)


def test_limits_that_no_circle_meets_are_reported():
    with pytest.warns(qq.InputWarning, match="no circle within the limits"):
        assert not qq.slip_circle(ground(SAND, search={"min_depth": 50})).valid


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"method": "fellenius"}, "method is 'fellenius'"),
        ({"search": {"left_end": [9, 2]}}, r"search.left_end is \[9, 2\]"),
        ({"search": {"left_end": [20, 30], "right_end": [5, 9]}}, "search.right_end reaches x = 9"),
        ({"search": {"right_end": [50, 60]}}, "search.right_end runs from x = 50"),
        ({"search": {"min_depth": -1}}, "search.min_depth is -1"),
        ({"search": {"below": [[20, -25]]}}, r"search.below.0 is \[20, -25\]"),
        ({"search": {"below": [[5, -1]], "left_end": [8, 9]}}, "search.below.0 has x = 5"),
        ({"line_loads": [{"x": 41, "force": 5}]}, "line_loads.0.x is 41"),
        ({"line_loads": [{"x": 31, "force": 5}]}, "search.min_depth is missing"),
    ],
)
def test_bad_keys(keys, message):
    with pytest.raises(qq.InputError, match=message):
        qq.slip_circle(ground(SAND, **keys))
