"""Design ratios and required sizes, against a worked report, closed forms and dense scans."""

import pickle

import numpy as np
import pytest

import packaged
import quayquake as qq
from twins import gravity as twin

STATES = ("permanent", "level1")
SAND = {"unit_weight": 18, "saturated_unit_weight": 20, "friction_angle": 30}
DRY = {
    "crown": 6, "seabed": 0, "base": 0, "width": 4, "unit_weight": 20, "friction": 0.5,
    "front_water": -5, "wall_friction_angle": 0, "backfill": [SAND],
    "foundation": [SAND | {"bottom": -20, "cohesion": 5000}],
}  # fmt: skip
no_warnings = pytest.mark.filterwarnings("ignore::quayquake.RangeWarning")


def worst(wall, kh, vary, modes=None, states=STATES, **options):
    checks = [qq.design_check(wall, kh, state=state, vary=vary, **options) for state in states]
    return np.max([check.ratios[mode] for check in checks for mode in modes or check.ratios], 0)


def test_level1_ratios_of_the_caisson():
    check = qq.design_check(packaged.wall(), 0.15)
    expected = {"sliding": 1 / 1.1461, "overturning": 1.1 / 1.8290, "bearing": 1 / 0.942}
    assert check.ratios == pytest.approx(expected, rel=2e-3)
    assert (check.passes, check.mode) == (False, "bearing")


def test_permanent_state_doubles_the_surcharge_and_ignores_kh():
    check = qq.design_check(qq.facility(DRY | {"surcharge": 10}), [0, 0.2], state="permanent")
    thrust, moment = (18 * 36 / 2 + 20 * 6) / 3, (18 * 216 / 6 + 20 * 36 / 2) / 3
    assert check.ratios["sliding"] == pytest.approx([1.06 * thrust / (0.87 * 240)] * 2)
    assert check.ratios["overturning"] == pytest.approx([1.23 * moment / (0.99 * 960)] * 2)


@pytest.mark.parametrize(("rounding", "rel"), [(None, 0.015), ("report", 0.005)])
def test_sheet_pile_report(rounding, rel):
    wall = packaged.wall("sheet-pile")
    ratios = qq.design_check(wall, 0.14, rounding=rounding).ratios
    found = [ratios[mode] for mode in ("wall_stress", "tie", "anchor_stress", "rowe_embedment")]
    assert found == pytest.approx([0.436, 0.930, 0.484, 16.291 / 16.4], rel=rel)
    needed = qq.wall.required_embedment(wall, 0.14, rounding=rounding)
    assert needed.free_earth["level1"] == pytest.approx(-24.627, rel=rel)
    assert needed.rowe["level1"] == pytest.approx(-28.891, abs=0.002)
    assert (needed.tip, needed.depth) == pytest.approx((-28.891, 16.291), abs=0.002)


def test_clay_above_the_tip_chooses_the_factors():
    wall = packaged.wall("sheet-pile")
    check = qq.design_check(wall, 0, state="permanent", vary={"tip": [-17.5, -17.6]})
    assert check.required_factors["embedment"] == pytest.approx([1.09 / 0.72, 1.11 / 0.77])


def test_factors_can_be_replaced():
    wall, changes = packaged.wall(), {"level1": {"bearing": {"adjustment": 1.2, "resistance": 0.8}}}
    usual, changed = (qq.design_check(wall, 0.1, factors=f).ratios for f in (None, changes))
    assert changed == pytest.approx(usual | {"bearing": 1.5 * usual["bearing"]})
    factors = pickle.loads(pickle.dumps(qq.wall.design_factors(changes)))
    assert qq.required_width(wall, 0.1, factors=factors) > qq.required_width(wall, 0.1) + 1


def test_width_of_a_rankine_wall():
    width = qq.required_width(qq.facility(DRY | {"friction": 0.3}), 0)
    assert isinstance(width, float)
    assert 0 <= width - 1.06 * 108 / (0.87 * 0.3 * 120) < 1e-3
    width = qq.required_width(qq.facility(DRY | {"friction": 2}), 0)
    assert 0 <= width - np.sqrt(1.23 * 216 / (0.99 * 60)) < 1e-3


@pytest.mark.parametrize("rounding", [None, "report"])
@pytest.mark.parametrize("name", ["caisson", "block-wall"])
def test_required_width_passes_and_a_centimetre_less_does_not(name, rounding):
    wall, kh = packaged.wall(name), np.linspace(0, 0.22, 45)
    width = qq.required_width(wall, kh, rounding=rounding)
    assert (worst(wall, kh, {"width": width}, rounding=rounding) <= 1).all()
    assert (worst(wall, kh, {"width": width - 0.01}, rounding=rounding) > 1).all()
    assert (width == qq.required_width(wall, kh, rounding=rounding, threads=1)).all()
    assert width[7] == qq.required_width(wall, kh[7], rounding=rounding)


@no_warnings
@pytest.mark.filterwarnings("ignore::quayquake.InputWarning")
def test_no_narrower_random_wall_passes():
    rng, found = np.random.default_rng(5), 0
    for _ in range(25):
        wall, kh = qq.facility(twin.random_wall(rng)), rng.uniform(0, 0.2)
        width = qq.required_width(wall, kh)
        widest = min(width - 0.01, 10 * (wall.crown - wall.base))
        assert (worst(wall, kh, {"width": np.linspace(0.05, widest, 150)}) > 1).all()
        if np.isfinite(width):
            found += 1
            assert worst(wall, kh, {"width": width}) <= 1
    assert found >= 8


def test_width_where_a_wider_wall_sinks_into_clay():
    clay = {"bottom": -120, "saturated_unit_weight": 17, "cohesion": 15}
    wall = packaged.wall(foundation=[SAND | {"bottom": -28, "friction_angle": 40}, clay])
    widths = np.append(np.arange(5, 10, 0.05), 140)
    passes = worst(wall, 0.05, {"width": widths}) <= 1
    assert passes.any()
    assert not passes[passes.argmax() :].all()
    assert qq.required_width(wall, 0.05) == pytest.approx(widths[passes.argmax()], abs=0.05)


def test_no_width_and_no_tip_are_said_aloud():
    with pytest.warns(qq.RangeWarning, match=r"no width up to 156 m passes.*kh = 0\.7"):
        width = qq.required_width(packaged.wall(), [0.1, 0.7])
    assert np.isfinite(width).tolist() == [True, False]
    with pytest.warns(qq.RangeWarning, match="no tip"):
        needed = qq.wall.required_embedment(packaged.wall("sheet-pile"), 0.6)
    assert (needed.tip, needed.depth) == (-np.inf, np.inf)


@no_warnings
def test_required_tip_is_the_highest_that_passes_in_layered_clay():
    rng, tips = np.random.default_rng(2), -12.6 - np.arange(0.05, 60, 0.05)
    fails_deeper = 0
    for _ in range(30):
        bottoms = -12.6 - np.cumsum(rng.uniform(2, 9, 4))
        layers = [SAND | {"bottom": bottoms[0], "friction_angle": 38}]
        for bottom, cohesion in zip(bottoms[1:], rng.choice([25, 60, 200], 3), strict=True):
            layers.append({"bottom": bottom, "saturated_unit_weight": 17, "cohesion": cohesion})
        layers.append(SAND | {"friction_angle": 40})
        wall, kh = packaged.wall("sheet-pile", backfill=layers), rng.uniform(0, 0.12)
        needed = qq.wall.required_embedment(wall, kh)
        cases = [(needed.free_earth[state], ["embedment"], [state]) for state in STATES]
        for tip, modes, states in [*cases, (needed.tip, ["embedment", "rowe_embedment"], STATES)]:
            passes = worst(wall, kh, {"tip": tips}, modes, states) <= 1
            assert not passes[tips > tip].any()
            if np.isfinite(tip):
                here, above = worst(wall, kh, {"tip": [tip, tip + 0.01]}, modes, states)
                assert here <= 1 < above
                fails_deeper += not passes[tips < tip].all()
    assert fails_deeper >= 5


def test_batches_broadcast_pickle_and_tabulate():
    kh, vary = [[0.05], [0.1]], {"surcharge": [5, 10, 15]}
    assert qq.required_width(packaged.wall(), kh, vary=vary).shape == (2, 3)
    assert qq.required_width(packaged.wall(), []).shape == (0,)
    for function in (qq.design_check, qq.wall.required_embedment):
        result = function(packaged.wall("sheet-pile"), kh, vary=vary)
        frame = pickle.loads(pickle.dumps(result)).to_frame()
        alone = function(packaged.wall("sheet-pile"), 0.1).to_frame()
        assert frame.drop(columns="surcharge").iloc[-1].equals(alone.iloc[0])
        assert qq.plot(result).axes


@pytest.mark.parametrize(
    ("function", "name", "options", "message"),
    [
        ("design_check", "caisson", {"kh": -0.1}, "kh is -0.1"),
        ("design_check", "caisson", {"state": "level2"}, "state is 'level2'"),
        ("design_check", "caisson", {"rounding": "yes"}, "rounding is 'yes'"),
        ("design_check", "caisson", {"factors": "a.toml"}, "factors is 'a.toml'"),
        ("design_check", "caisson", {"factors": {"level1": {"slidng": {}}}}, "mean 'sliding'"),
        ("design_check", "caisson", {"factors": {"level1": {"tie": {"action": 0}}}}, "tie.action"),
        ("required_width", "caisson", {"kh": np.nan}, "kh is nan"),
        ("required_width", "caisson", {"vary": {"width": [9]}}, "width cannot be varied"),
        ("required_width", "sheet-pile", {}, "required_embedment"),
        ("required_embedment", "caisson", {}, "required_width"),
        ("required_embedment", "sheet-pile", {"vary": {"tip": [-30]}}, "tip cannot be varied"),
    ],
)
def test_bad_input(function, name, options, message):
    with pytest.raises(qq.InputError, match=message):
        getattr(qq.wall, function)(packaged.wall(name), **{"kh": 0.1} | options)


def test_a_wall_that_the_sea_holds_up_does_not_pass_in_silence():
    # Water 5 m deep gives 126 kN/m, against 108 from the dry sand.
    wall = qq.facility(DRY | {"front_water": 5, "residual_water": 0})
    with pytest.warns(qq.RangeWarning, match="sea pushes harder"):
        qq.design_check(wall, 0.1, state="permanent")
    with pytest.warns(qq.RangeWarning, match=r"sea pushes harder.*1 of 2"):
        qq.required_width(wall, 0.1, vary={"front_water": [4, 5]})
    assert qq.required_width(wall, 0.1, vary={"front_water": 4}) > 0.5
