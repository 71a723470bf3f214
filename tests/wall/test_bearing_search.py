"""The bearing search against a brute-force search of the NumPy twin."""

import numpy as np
import pytest

import quayquake as qq
from twins.slip import bearing_factor, exhaustive

#: Walls whose worst circle dips a few centimetres into the next layer.
JUST_UNDER_A_FLOOR = [594, 779, 956, 3949]


def random_wall(seed):
    """Raised and sunken mounds and none, on up to four layers, some thin and some weak."""
    random = np.random.default_rng(seed)
    draw = random.uniform
    base, crown = -draw(3, 15), draw(1.5, 4)
    wall = {
        "type": "gravity",
        "crown": crown,
        "base": base,
        "seabed": base + draw(0, 1),
        "width": (crown - base) * draw(0.55, 1.1),
        "unit_weight": draw(19, 23),
        "friction": 0.6,
        "front_water": 0.0,
        "residual_water": draw(0, 1),
        "surcharge": draw(0, 30),
        "backfill": [
            {"unit_weight": 18, "saturated_unit_weight": 20, "friction_angle": draw(30, 40)}
        ],
        "foundation": [],
    }
    level = base
    if seed % 5:
        wall["mound"] = {
            "thickness": draw(0.5, 6),
            "berm": draw(0.3, 10),
            "slope": draw(1, 3),
            "saturated_unit_weight": 20,
            "cohesion": draw(0, 25),
            "friction_angle": draw(33, 42),
        }
        level -= wall["mound"]["thickness"]
        wall["seabed"] = base + (base - level) * draw(-1.4, 0.3)
        wall["seabed"] = min(wall["seabed"], base + 1)
    for _ in range(random.integers(1, 5)):
        level -= random.choice([draw(0.2, 1.5), draw(2, 12)])
        strength = [
            {"friction_angle": draw(28, 45)},
            {"cohesion": draw(15, 200)},
            {"cohesion": draw(5, 50), "friction_angle": draw(5, 30)},
        ][random.integers(3)]
        wall["foundation"] += [{"bottom": level, "saturated_unit_weight": draw(15, 21), **strength}]
    wall["foundation"][-1]["bottom"] = min(level, wall["seabed"] - 1)
    return wall, draw(0, 0.2)


def strip_load(wall, forces):
    arm = (forces["resisting_moment"] - forces["overturning_moment"]) / forces["vertical"]
    return min(2 * arm, wall["width"]), forces["vertical"], forces["horizontal"]


def least_by_brute_force(wall, load, density=1):
    """Circles are placed by their depth below the base, and the distance to their centre."""
    strip, base = load[0], wall["base"]
    floors = [base - layer["bottom"] for layer in wall["foundation"]]
    depths = np.geomspace(0.004 * min(strip, floors[-1]), floors[-1] - 1e-6, 14 * density)
    floors += [wall["mound"]["thickness"]] if "mound" in wall else []
    depths = np.unique([*depths, *np.subtract(floors, 1e-6)])

    def evaluate(depth, stretch):
        reach = np.maximum(depth, strip / 2) * stretch
        height = (reach**2 - depth**2) / (2 * depth)
        return bearing_factor(wall, *load, strip - reach, base + height)

    return exhaustive(
        evaluate, [depths, np.geomspace(1, 8, 12 * density)], 2 * density, 9 * density
    )


@pytest.mark.parametrize("seeds", [*np.arange(200).reshape(10, 20), JUST_UNDER_A_FLOOR])
def test_no_circle_is_worse_than_the_one_found(seeds):
    for seed in seeds:
        wall, kh = random_wall(seed)
        found = qq.stability(qq.facility(wall), kh)
        load, factor = strip_load(wall, found.forces), found.factors["bearing"]
        if load[0] <= 0:
            assert factor == 0
            continue
        assert factor <= 1.005 * least_by_brute_force(wall, load), seed
        # The factor jumps where a circle passes a corner of the mound, so both sides are tried.
        x, y = found.circle[:2, None] + [[0, 1e-5, -1e-5]]
        twin = bearing_factor(wall, *load, x, y, points=40).min()
        assert factor == pytest.approx(twin, rel=0.005), seed


@pytest.mark.usefixtures("instruction_set")
def test_the_factor_passes_one_at_the_critical_coefficient():
    for seed in range(200):
        wall = qq.facility(random_wall(seed)[0])
        kh = qq.critical_coefficient(wall).by_mode["bearing"]
        khs = [kh / 3, 2 * kh / 3, max(kh - 0.001, 0), kh + 0.001]
        *before, after = qq.stability(wall, khs).factors["bearing"]
        assert after <= 1.001, seed
        assert kh == 0 or min(before) >= 0.999, seed
