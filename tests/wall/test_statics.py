"""Sliding and overturning, against the twin, closed forms and a worked example."""

import copy
import pickle
import tomllib
from importlib.resources import files

import numpy as np
import pytest

import quayquake as qq
from twins import gravity as twin

# Random walls go past the methods' ranges, and under water.
pytestmark = pytest.mark.filterwarnings(
    "ignore::quayquake.RangeWarning", "ignore:.*_water is above the crown"
)
SAND = {"unit_weight": 18, "saturated_unit_weight": 20, "friction_angle": 30}
DRY = {
    "crown": 6, "seabed": 0, "base": 0, "width": 4, "unit_weight": 20, "friction": 0.5,
    "front_water": -5, "wall_friction_angle": 0, "backfill": [SAND],
    "foundation": [SAND | {"bottom": -20, "friction_angle": 45}],
}  # fmt: skip


def example(name):
    return tomllib.loads((files("quayquake") / "examples" / f"{name}.toml").read_text())


def forces(keys, kh, **options):
    return np.array(list(qq.stability(qq.facility(keys), kh, **options).forces.values()))


@pytest.mark.parametrize(
    ("name", "kh", "expected", "factors"),
    [
        ("caisson", 0, [2550.16, 436.37, 15886.59, 2653.38], [3.5064, 5.9873, 2.065]),
        ("caisson", 0.15, [2609.39, 1366.00, 16597.30, 9074.76], [1.1461, 1.8290, 0.942]),
        ("block-wall", 0, [546.09, 85.89, 1752.24, 202.57], [3.8149, 8.6499, 2.843]),
        ("block-wall", 0.15, [555.79, 253.83, 1810.47, 677.11], [1.3138, 2.6738, 1.453]),
    ],
)
def test_examples_match_a_separate_program(name, kh, expected, factors):
    result = qq.stability(qq.facility(example(name)), kh)
    assert list(result.forces.values()) == pytest.approx(expected, rel=1e-4)
    assert list(result.factors.values())[:2] == pytest.approx(factors[:2], rel=1e-4)
    assert result.factors["bearing"] == pytest.approx(factors[2], rel=5e-3)


@pytest.mark.parametrize(
    ("name", "expected", "mode"),
    [
        ("caisson", [0.1815, 0.3354, 0.1374], "bearing"),
        ("block-wall", [0.2192, 0.5292, 0.2465], "sliding"),
    ],
)
def test_critical_coefficients_of_the_examples(name, expected, mode, instruction_set):
    result = qq.critical_coefficient(qq.facility(example(name)))
    assert list(result.by_mode.values()) == pytest.approx(expected, abs=0.002)
    assert (result.mode, result.kh, result.no_wedge) == (mode, result.by_mode[mode], False)


def test_rankine_wall():
    assert forces(DRY, 0) == pytest.approx([480, 18 * 36 / 6, 960, 18 * 36 / 3])


def test_clay_near_the_seabed_matches_a_design_report():
    # Arise Solution's sample sheet-pile quay: 128.481 to 130.0 kPa, and then 148.13 to 160.1.
    clay = {"saturated_unit_weight": 16.3, "cohesion": 60}
    keys = DRY | {"crown": 3, "seabed": -12.6, "base": -17.5, "front_water": 1, "surcharge": 15}
    keys["backfill"] = [SAND | {"bottom": -17.5, "friction_angle": 40}, clay]
    keys["foundation"] = [SAND | {"bottom": -60}]
    vary = {"base": [-17.5, -22.6, -24.5], "unit_weight": 1e-9, "water_unit_weight": 1e-9}
    thrust = np.diff(forces(keys, 0.14, vary=vary)[1])
    assert thrust == pytest.approx([5.1 * 258.481 / 2, 1.9 * 308.23 / 2], rel=1e-3)


@pytest.mark.parametrize("seed", range(40))
def test_random_walls_match_the_twin(seed):
    keys = twin.random_wall(np.random.default_rng(seed))
    kh = np.array([0, 0.03, 0.1, 0.25, 0.6])
    expected = np.array(twin.forces(keys, kh))
    expected[:, 0] = twin.forces(keys, 0, at_rest=True)
    stands = ~np.isnan(expected[1])
    result = qq.stability(qq.facility(keys), kh)
    assert result.no_wedge.tolist() == (~stands).tolist()
    found = np.array(list(result.forces.values()))
    np.testing.assert_allclose(found[:, stands], expected[:, stands], rtol=2e-5, atol=0.02)
    by_mode = qq.critical_coefficient(qq.facility(keys)).by_mode
    assert [by_mode["sliding"], by_mode["overturning"]] == pytest.approx(
        twin.critical(keys), abs=1e-5
    )


def test_each_coefficient_is_the_first_failure():
    walls = [qq.facility(twin.random_wall(np.random.default_rng(s))) for s in range(100, 160)]
    for mode, coefficients in qq.critical_coefficient(walls).by_mode.items():
        gap = 1e-3 if mode == "bearing" else 1e-9
        for wall, kh in zip(walls, coefficients, strict=True):
            below = np.linspace(1e-12, kh - gap, 12) if kh > 2 * gap else []
            *before, after = qq.stability(wall, [*below, kh + gap]).factors[mode]
            assert after <= 1 < min(before, default=2)


def test_a_factor_that_dips_below_one_and_recovers_is_found():
    # The friction on the back holds this wall down, and grows faster with kh than its inertia.
    keys = DRY | {"width": 3.6, "wall_friction_angle": 45}
    keys["backfill"] = [SAND | {"friction_angle": 44}]
    kh = np.linspace(0, 0.965, 1931)
    _, _, resisting, overturning = twin.forces(keys, kh)
    weights, dips = np.geomspace(20, 400, 300), 0
    found = qq.critical_coefficient(qq.facility(keys), vary={"unit_weight": weights})
    for weight, coefficient in zip(weights, found.by_mode["overturning"], strict=True):
        fails = resisting - overturning + (weight - 20) * 21.6 * (1.8 - 3 * kh) <= 0
        dips += fails.any() and not fails[-1]
        assert coefficient == pytest.approx(kh[fails.argmax() if fails.any() else -1], abs=1e-3)
    assert dips > 20


def test_factors_jump_to_zero_where_no_wedge_stands():
    wall = qq.facility(
        DRY | {"width": 40, "friction": 2, "backfill": [SAND | {"friction_angle": 9}]}
    )
    limit = np.tan(np.radians(9))
    with pytest.warns(qq.RangeWarning, match="no wedge"):
        critical = qq.critical_coefficient(wall)
    assert list(critical.by_mode.values()) == pytest.approx([limit] * 3, rel=1e-12)
    assert critical.no_wedge
    with pytest.warns(qq.RangeWarning, match="1 of 2"):
        result = qq.stability(wall, [limit - 1e-6, limit + 1e-6])
    assert all(before > 1 and after == 0 for before, after in result.factors.values())


def test_clay_that_stands_alone_and_clay_with_no_root():
    clay = {"unit_weight": 18, "cohesion": 60}
    result = qq.stability(qq.facility(DRY | {"backfill": [clay]}), [0, 1.11, 1.12])
    assert result.factors["sliding"][[0, 2]].tolist() == [np.inf, 0]
    assert result.no_wedge.tolist() == [False, False, True]  # 2c / σ = 120 / 108


@pytest.mark.parametrize("change", [{"width": 0.5}, {"unit_weight": 2, "front_water": 6}])
def test_a_wall_that_tips_or_floats_at_rest_has_zero(change):
    result = qq.critical_coefficient(qq.facility(DRY | change))
    assert (list(result.by_mode.values()), result.mode) == ([0, 0, 0], "sliding")


def test_every_key_varies_as_if_written_in_the_file():
    keys = example("caisson")
    values = {
        "crown": 4.4, "seabed": -10, "base": -12, "width": 13, "unit_weight": 20, "friction": 0.5,
        "front_water": 0.2, "residual_water": 2, "water_unit_weight": 9.8, "surcharge": 5,
        "surcharge_on_wall": 9, "wall_friction_angle": 5, "backfill.0.bottom": -3,
        "backfill.0.unit_weight": 16, "backfill.1.saturated_unit_weight": 19,
        "backfill.1.friction_angle": 35, "mound.thickness": 1, "mound.berm": 1, "mound.slope": 1,
        "mound.cohesion": 5, "foundation.0.bottom": -15, "foundation.0.friction_angle": 25,
    }  # fmt: skip
    for key, value in values.items():
        table = changed = copy.deepcopy(keys)
        *path, last = key.split(".")
        for step in path:
            table = table[int(step) if step.isdecimal() else step]
        table[last] = value
        varied = qq.critical_coefficient(qq.facility(keys), vary={key: value})
        assert varied.by_mode == qq.critical_coefficient(qq.facility(changed)).by_mode


def test_parts_stretch_with_the_width():
    keys, wide = example("block-wall"), example("block-wall") | {"width": 9}
    for part in wide["part"]:
        part["polygon"] = [[1.5 * x, y] for x, y in part["polygon"]][::-1]
    assert forces(keys, 0.1, vary={"width": 9}) == pytest.approx(forces(wide, 0.1), rel=1e-12)


def test_unset_keys_follow_the_ones_that_they_default_to():
    vary = {"front_water": 2, "surcharge": 12}
    stated = DRY | vary | {"residual_water": 2, "surcharge_on_wall": 12}
    followed = forces(DRY | {"surcharge_on_wall": True}, 0.1, vary=vary)
    assert followed.tolist() == forces(stated, 0.1).tolist()


def test_shapes_tables_threads_and_pickling():
    walls = [qq.facility(example(name)) for name in ("caisson", "block-wall")]
    vary = {"width": np.linspace(8, 14, 9)[:, None], "friction": [0.5, 0.6]}
    result = qq.critical_coefficient(pickle.loads(pickle.dumps(walls)), vary=vary, threads=3)
    alone = qq.critical_coefficient(walls[1], vary=vary, threads=1)
    assert (result.mode.shape, result.circle.shape) == ((2, 9, 2), (2, 9, 2, 3))
    assert result.kh[1].tolist() == alone.kh.tolist()
    row = pickle.loads(pickle.dumps(result)).to_frame().iloc[-1]
    assert (row["name"], row.width, row.friction, row.kh) == (
        walls[1].name,
        14,
        0.6,
        alone.kh[8, 1],
    )
    assert qq.critical_coefficient(walls[:1]).kh.shape == (1,)
    assert qq.critical_coefficient(walls[0], vary={"width": []}).to_frame().empty
    frame = qq.stability(walls[0], [[0.0], [0.1]], vary={"width": [11, 12, 13]}).to_frame()
    assert frame.sliding[1] == qq.stability(walls[0], 0).to_frame().sliding[0]


def test_a_section_has_one_mode_and_mixes_with_walls():
    slope = qq.read_section(files("quayquake") / "examples" / "slopes" / "acads_1d_seismic.toml")
    alone = qq.critical_coefficient(slope)
    assert qq.slip_circle(slope, kh=alone.kh).factor_of_safety == pytest.approx(1, abs=2e-3)
    mixed = qq.critical_coefficient([qq.facility(example("caisson")), slope])
    assert mixed.mode.tolist() == ["bearing", "slip"]
    assert mixed.by_mode["slip"].tolist() == [np.inf, alone.kh]
