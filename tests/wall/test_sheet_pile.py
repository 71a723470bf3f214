"""Sheet-pile walls, against a published calculation, closed forms, the twin and properties."""

import pickle

import numpy as np
import pytest

import quayquake as qq
from packaged import FOLDER
from quayquake._base.variants import variants
from quayquake.wall.analysis import limit_states
from quayquake.wall.calculation import calculation
from sheet_piles import COUPLED, VERTICAL, random_keys, wall
from twins import sheet_pile as twin

# Random walls go past the methods' ranges, and under water.
pytestmark = pytest.mark.filterwarnings(
    "ignore::quayquake.RangeWarning", "ignore:.*_water is above the crown"
)
ROUNDINGS = pytest.mark.parametrize(("rounding", "tolerance"), [("report", 0.005), (None, 0.015)])


@ROUNDINGS
def test_pressures_of_the_published_calculation(rounding, tolerance):
    """Arise Solution's sample, under kh = 0.14. Its tables go down to -50 m."""
    diagrams = calculation(wall(changes={"tip": -50}), 0.14, rounding=rounding).diagrams
    tops = {name: {round(p.top, 2): p for p in pieces} for name, pieces in diagrams.items()}
    ends = {name: {round(p.bottom, 2): p for p in pieces} for name, pieces in diagrams.items()}
    for side, top, bottom, k, coefficient, pressures in [
        ("active", 3, 1, 0.14, 0.2679, (4.018, 13.663)),
        ("active", 1, -8.1, 0.21, 0.3134, (15.983, 44.503)),
        ("active", -8.1, -11, 0.23, 0.3522, (50.012, 60.226)),
        ("active", -11, -17.5, 0.24, 0.3593, (61.440, 84.795)),
        ("active", -17.5, -22.6, 0.26, None, (128.481, 130)),
        ("active", -22.6, -24.5, 0, None, (148.13, 160.1)),
        ("active", -27.08, -50, 0, None, (0, 176.45)),
        ("passive", -12.6, -17.5, 0.28, 6.0605, (0, 296.964)),
        ("passive", -17.5, -24.5, 0, None, (169, 213.1)),
        ("passive", -24.5, -50, 0, None, (393.1, 589.45)),
    ]:
        first, last = tops[side][top], ends[side][bottom]
        assert first.k == pytest.approx(k, abs=1e-12 if rounding else 0.005)
        assert first.coefficient == (coefficient and pytest.approx(coefficient, rel=tolerance))
        assert (first.at_top, last.at_bottom) == pytest.approx(pressures, rel=tolerance)
    assert tops["active"][-24.5].force == 0


@ROUNDINGS
def test_results_of_the_published_calculation(rounding, tolerance):
    steps = calculation(wall(), 0.14, rounding=rounding)
    printed = {
        "tie_reaction": 340.235, "beam_moment": 1365.796, "beam_moment_elevation": -6.437,
        "omega": 521.136, "rowe_moment_factor": 1.4391, "rowe_tie_factor": 1.2145,
        "rowe_tip": -28.891, "tie_force": 973.535, "anchor_subgrade": 4459.6,
        "anchor_moment": 1032.934, "anchor_displacement_cm": 1.461,
    }  # fmt: skip
    assert {key: steps.figures[key] for key in printed} == pytest.approx(printed, rel=tolerance)
    for mode, m, ratio in [
        ("wall_stress", 1.12, 0.436), ("tie", 1.67, 0.930), ("anchor_stress", 1.12, 0.484),
    ]:  # fmt: skip
        assert m * steps.action[mode] / steps.resistance[mode] == pytest.approx(ratio, tolerance)

    to_seabed = sum(p.moment for p in steps.diagrams["active"] if p.bottom >= -12.6)
    water = 10.1 * (1 / 3 + 12.6 * 7.3) + sum(p.moment for p in steps.diagrams["dynamic_water"])
    assert to_seabed + water == pytest.approx(6498.185, rel=tolerance)

    def moments(tips):
        rows = limit_states(variants(wall(), {"tip": tips}), 0.14, rounding=rounding)
        return rows.action["embedment"], rows.resistance["embedment"]

    active, passive = moments([-17.5, -22.6, -24.5])
    assert active == pytest.approx([13304.134, 28266.334, 35929.735], rel=tolerance)
    assert passive == pytest.approx([12271.788, 32209.094, 41873.590], rel=tolerance)
    tips = np.arange(-13, -29, -0.005)
    active, passive = moments(tips)
    assert tips[np.argmax(passive >= 1.2 * active)] == pytest.approx(-24.627, rel=tolerance)


def test_critical_coefficients_match_a_separate_program():
    result = qq.critical_coefficient(wall())
    expected = {"embedment": 0.3135, "wall_stress": 0.4186, "tie": 0.3314, "anchor_stress": 0.3675}
    assert result.by_mode == pytest.approx(expected, abs=6e-5)
    assert (result.mode, result.no_wedge) == ("embedment", False)


def test_clay_without_a_root_below_the_seabed_fails_embedment_alone():
    with pytest.warns(qq.RangeWarning, match="no root"):
        result = qq.stability(wall(), [0.3208, 0.3210])
    assert result.no_wedge.tolist() == [False, True]
    assert result.factors["embedment"][1] == 0
    assert result.factors["tie"][1] == pytest.approx(result.factors["tie"][0], rel=1e-3)


def test_rankine_wall_tied_at_the_crown():
    """Ka = 1/3 and Kp = 3. A triangular load W peaks at L / √3 with 2 W L / (9 √3)."""
    changes = {
        "crown": 6, "seabed": 0, "tip": -3, "front_water": -9, "residual_water": -9,
        "surcharge": 0, "wall_friction_angle": 0, "tie.elevation": 6,
        "backfill": [{"unit_weight": 18, "friction_angle": 30}],
    }  # fmt: skip
    forces = qq.stability(wall(changes=changes), 0).forces
    expected = {
        "active_moment": 6 * 9**3 / 3, "passive_moment": 54 * 9 / 2 * 8, "tie_reaction": 108 / 3,
        "beam_moment": 2 * 108 * 6 / 9 / 3**0.5, "beam_moment_elevation": 6 - 6 / 3**0.5,
    }  # fmt: skip
    assert {key: forces[key] for key in expected} == pytest.approx(expected, rel=1e-9)


def test_coupled_piles_by_hand():
    steps = calculation(wall(COUPLED), 0.15)
    push, pull, tie = (steps.figures[f"{name}_force"] for name in ("push", "pull", "tie"))
    assert (push + pull) * np.sin(np.radians(20)) == pytest.approx(tie)
    assert (push - pull) * np.cos(np.radians(20)) == pytest.approx(120)
    assert steps.resistance["anchor_push"] == pytest.approx(300 * 35 * 0.226 + 1.885 * 800)
    assert steps.resistance["anchor_pull"] == pytest.approx(36 + 1.885 * 1280)
    assert steps.action["anchor_push"] == pytest.approx(push + 26)


@pytest.mark.parametrize("keys", [VERTICAL, COUPLED, *map(random_keys, range(40))])
def test_factors_match_the_twin(keys):
    quay = qq.facility(keys)
    for kh in (0, 0.08, 0.2, 0.35):
        assert qq.stability(quay, kh).factors == pytest.approx(twin.factors(keys, kh), rel=1e-6)
    permanent = limit_states(variants(quay), 0.2, state="permanent").factors
    assert permanent == pytest.approx(twin.factors(keys, 0, "permanent"), rel=1e-6)


@pytest.mark.parametrize("ground", ["C", "S"])
def test_anchor_figures_match_the_twin(ground):
    keys = twin.changed(VERTICAL, {"anchor.ground": ground})
    forces, other = qq.stability(qq.facility(keys), 0.1).forces, twin.Wall(keys)
    moment, depth, displacement = (other.phri(i, other.pull(0.1)) for i in range(3))
    assert forces["anchor_moment"] == pytest.approx(moment)
    assert forces["anchor_zero_moment_depth"] == pytest.approx(depth)
    assert forces["anchor_displacement_cm"] == pytest.approx(100 * displacement)
    del keys["anchor"]["spt_n"]
    given = wall(keys, {"anchor.subgrade": 2 * forces["anchor_subgrade"]})
    power = twin.PHRI[ground][0][2]
    assert qq.stability(given, 0.1).forces["anchor_moment"] == pytest.approx(moment * 2**power)


def test_variants_of_coupled_piles_match_the_twin_and_single_walls():
    rng = np.random.default_rng(1)
    vary = {
        "tip": rng.uniform(-20, -12, 300),
        "backfill.0.friction_angle": rng.uniform(30, 42, 300),
        "tie.spacing": rng.uniform(2, 9, 300),
        "anchor.push.tip_spt_n": rng.uniform(5, 40, 300),
        "anchor.pull.shaft.2.length": rng.uniform(5, 15, 300),
    }
    result = qq.critical_coefficient(wall(COUPLED), vary=vary)
    for mode, kh in twin.critical(twin.changed(COUPLED, vary), 1e-9).items():
        assert result.by_mode[mode] == pytest.approx(kh, abs=1e-6)
        assert not result.no_wedge_by_mode[mode].all()
    assert np.array_equal(
        result.kh, qq.critical_coefficient(wall(COUPLED), vary=vary, threads=1).kh
    )
    one = wall(COUPLED, {key: column[7] for key, column in vary.items()})
    assert qq.critical_coefficient(one).by_mode == {m: kh[7] for m, kh in result.by_mode.items()}


def test_each_factor_first_passes_one_at_its_critical_coefficient():
    for seed in range(200):
        quay = qq.facility(random_keys(seed))
        for mode, kh in qq.critical_coefficient(quay).by_mode.items():
            below = np.linspace(1e-9, 1 - 1e-7, 40) * kh
            factors = qq.stability(quay, [*below, min(kh + 1e-7, 1e3)]).factors[mode]
            assert kh == 0 or (factors[:-1] >= 1).all(), (seed, mode)
            assert factors[-1] <= 1, (seed, mode)


def test_stronger_steel_never_lowers_a_coefficient():
    for seed in range(20):
        quay = qq.facility(random_keys(seed))
        stresses = ["anchor", "wall"] if seed % 2 else ["anchor.push", "anchor.pull", "tie", "wall"]
        moduli = ["wall", "anchor" if seed % 2 else "anchor.pull"]
        sweeps = [{f"{table}.yield_stress_mpa": np.geomspace(20, 2000, 40)} for table in stresses]
        sweeps += [{f"{table}.section_modulus": np.geomspace(1e-4, 0.1, 40)} for table in moduli]
        for vary in sweeps:
            for kh in qq.critical_coefficient(quay, vary=vary).by_mode.values():
                assert (np.diff(kh) >= 0).all(), (seed, vary.keys())


def test_loads_of_a_calculation_add_up():
    for seed in range(20):
        steps = calculation(qq.facility(random_keys(seed)), 0.05)
        for direction, total in (("horizontal", "active_moment"), ("passive", "passive_moment")):
            moment = sum(load.moment for load in steps.loads if load.direction == direction)
            assert moment == pytest.approx(steps.figures[total])
    for name in ("caisson", "block-wall"):
        steps = calculation(qq.read_facility(FOLDER / f"{name}.toml"), 0.15, rounding="report")
        for direction, total in (("vertical", "resisting"), ("horizontal", "overturning")):
            loads = [(x.force, x.moment) for x in steps.loads if x.direction == direction]
            expected = steps.figures[direction], steps.figures[f"{total}_moment"]
            assert np.sum(loads, axis=0) == pytest.approx(expected)


def test_permanent_state_of_a_gravity_wall_doubles_the_surcharge():
    caisson = qq.read_facility(FOLDER / "caisson.toml")
    permanent = limit_states(variants(caisson), 0.2, state="permanent")
    assert permanent.factors == qq.stability(caisson, 0, vary={"surcharge": 30}).factors


def test_a_wall_that_fails_at_rest_is_a_result():
    result = qq.critical_coefficient(wall(changes={"tip": -13, "tie.yield_force": 10}))
    assert (result.kh, result.mode, result.by_mode["tie"]) == (0, "embedment", 0)
    assert result.by_mode["wall_stress"] > 0.3


def test_extreme_walls_give_no_nan():
    for keys in (VERTICAL, COUPLED):
        for key, values in {
            "backfill.0.friction_angle": [0, 1e-9, 89.9],
            f"backfill.{3 if keys is VERTICAL else 1}.cohesion": [0, 1e-300, 1e9],
            "backfill.2.friction_angle": [0, 75, 89.9],
            "front_water": [-1e4, keys["seabed"], 3, 1e4],
            "residual_water": [-1e4, 3, 1e4],
            "tie.elevation": [keys["seabed"] + 1e-12, 3],
            "wall.inertia": [1e-300, 100],
            "wall.section_modulus": [1e-300, 100],
            "surcharge": [0, 1e9],
        }.items():
            rows = qq.stability(wall(keys), [[0], [0.2], [1e3]], vary={key: values}).to_frame()
            assert not rows.isna().any(axis=None), key
            assert np.isfinite(qq.critical_coefficient(wall(keys), vary={key: values}).kh).all()


@pytest.mark.parametrize(
    ("keys", "key", "value", "message"),
    [
        (VERTICAL, "tip", -10, "tip is -10; expected a number below seabed"),
        (VERTICAL, "tie.elevation", -13, "tie.elevation is -13; expected a number above seabed"),
        (VERTICAL, "tie.elevation", 4, "tie.elevation is 4; expected at most crown"),
        (VERTICAL, "backfill.4.bottom", -27, "backfill.4.bottom is -27; expected at most tip"),
        (COUPLED, "foundation.1.bottom", -12, "foundation.1.bottom is -12; expected at most tip"),
        (VERTICAL, "wall.section_modulus", 0, "wall.section_modulus is 0; expected a number above"),
        (VERTICAL, "anchor.inertia", 0, "anchor.inertia is 0"),
        (VERTICAL, "anchor.inertia", 378770, "anchor.inertia is 378770; expected at most"),
        (COUPLED, "anchor.pull.area", 0, "anchor.pull.area is 0"),
        (COUPLED, "anchor.push.rake", 0, "anchor.push.rake is 0"),
        (VERTICAL, "tie.area", 0.1, "tie.(yield_force is 1748 beside area|area cannot be)"),
        (
            COUPLED,
            "anchor.push.tip_cohesion",
            9,
            "anchor.push.tip_(spt_n is 35 beside|cohesion ca)",
        ),
        (
            COUPLED,
            "anchor.pull.moment",
            9,
            "anchor.pull.(section_modulus is missing|moment cannot)",
        ),
        (COUPLED, "foundation.0.cohesion", 9, "foundation.0.cohesion (is 9 beside|cannot be)"),
    ],
)
def test_bad_input_is_refused_by_key(keys, key, value, message):
    with pytest.raises(qq.InputError, match=message):
        wall(keys, {key: value})
    with pytest.raises(qq.InputError, match=message):
        qq.critical_coefficient(wall(keys), vary={key: value})


def test_walls_and_results_pickle():
    quay = wall(COUPLED)
    assert pickle.loads(pickle.dumps(quay)) == quay
    steps = calculation(quay, 0.1)
    assert pickle.loads(pickle.dumps(steps)) == steps
