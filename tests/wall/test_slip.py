"""Published slopes, closed forms, batches and bad input."""

import pickle
import tomllib
from importlib.resources import files

import numpy as np
import pytest

import quayquake as qq


def keys(name):
    return tomllib.loads((files("quayquake") / "examples" / "slopes" / f"{name}.toml").read_text())


def slope(top, **more):
    soil = {"unit_weight": 20, "cohesion": 0, "friction_angle": 0} | more.pop("soil")
    return qq.section({"bottom": -20, "layers": [{"top": top, **soil}], **more})


@pytest.fixture
def acads():
    return qq.section(keys("acads_1a"))


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize(
    ("name", "kh", "circle", "published"),
    [
        ("acads_1a", 0, None, 0.987),
        ("acads_1d_seismic", 0.15, None, 1.016),
        ("arai_tagyo_3_water_table", 0, None, 1.118),
        ("fredlund_krahn_dry", 0, (36.576, 27.432, 24.384), 2.080),
        ("usace_e10_ponded_water", 0, (14.7523, 8.5344, 14.6304), 1.241),
        ("fellenius_strip_load", 0, None, 1.000),
    ],
)
def test_published_problems(name, kh, circle, published):
    result = qq.slip_circle(qq.section(keys(name)), kh=kh, circle=circle)
    assert result.factor_of_safety == pytest.approx(published, rel=0.005)


@pytest.mark.parametrize("water", [{}, {"water_table": [[0, 4], [1, 4]]}])
def test_a_vertical_cut_in_clay_has_taylors_number(water):
    cut = slope([[0, 0], [30, 0], [30, 3], [60, 3]], soil={"cohesion": 20}, **water)
    weight = 20 - 9.81 * bool(water)
    assert qq.slip_circle(cut).factor_of_safety == pytest.approx(3.831 * 20 / weight / 3, rel=1e-3)


def test_a_cohesionless_face_slides_as_an_infinite_slope():
    sand = slope([[0, 0], [10, 0], [30, 10], [40, 10]], soil={"friction_angle": 35})
    tan_phi = np.tan(np.radians(35))
    assert qq.slip_circle(sand).factor_of_safety == pytest.approx(2 * tan_phi, rel=1e-3)
    expected = np.tan(np.radians(35) - np.arctan(0.5))
    assert qq.critical_coefficient(sand).kh == pytest.approx(expected, abs=5e-4)


def test_survey_coordinates_and_many_points_change_nothing(acads):
    moved = keys("acads_1a")
    x = np.arange(0, 90.1, 0.5)
    y = np.interp(x, *np.transpose(moved["layers"][0]["top"])) + 1e-4 * np.sin(7 * x)
    moved["layers"][0]["top"] = np.transpose([x + 5e5, y + 1000])
    far = qq.slip_circle(qq.section(moved | {"bottom": 1020}))
    assert far.factor_of_safety == pytest.approx(qq.slip_circle(acads).factor_of_safety, rel=1e-3)


@pytest.mark.usefixtures("instruction_set")
def test_a_result_depends_on_neither_the_batch_nor_the_threads(acads):
    cohesions, khs = [1.0, 3.0, 30.0], np.array([[0.0], [0.1]])
    batch = qq.slip_circle(acads, kh=khs, vary={"layers.0.cohesion": cohesions}, threads=2)
    for (i, j), factor in np.ndenumerate(batch.factor_of_safety):
        one = keys("acads_1a")
        one["layers"][0]["cohesion"] = cohesions[j]
        assert qq.slip_circle(qq.section(one), kh=khs[i, 0]).factor_of_safety == factor
    circles = np.random.default_rng(1).uniform([30, 40, 10], [45, 50, 25], (600, 3))
    khs = np.resize([0, 0.2], 600)
    together = qq.slip_circle(acads, kh=khs, circle=circles, threads=2).factor_of_safety
    for i in range(0, 600, 7):
        alone = qq.slip_circle(acads, kh=khs[i], circle=circles[i : i + 1])
        assert alone.factor_of_safety == together[i]
    assert (
        pickle.loads(pickle.dumps(batch)).to_frame()["layers.0.cohesion"].tolist() == 2 * cohesions
    )


def test_circles_that_cannot_slide(acads):
    in_the_air, too_deep, off_the_end, buried = (40, 60, 5), (40, 40, 25), (2, 28, 5), (60, 28, 3)
    balanced = (70, 38, 5)
    result = qq.slip_circle(acads, circle=[in_the_air, too_deep, off_the_end, buried, balanced])
    assert np.all(result.factor_of_safety == np.inf)
    assert result.valid.tolist() == [False, False, False, False, True]
    level = qq.slip_circle(slope([[0, 0], [50, 0]], soil={"cohesion": 10}))
    assert level.factor_of_safety == np.inf
    assert qq.slip_circle(slope([[0, 0], [20, 10]], soil={})).factor_of_safety == 0


def test_a_circle_that_cuts_four_times_has_the_factor_of_its_worse_mass(acads):
    result = qq.slip_circle(acads, circle=(26, 60, 35.1))
    assert 30 < result.ends[0] < result.ends[1] < 51
    assert 1 < result.factor_of_safety < 1.2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"circle": (40, 60, 5)}, r"circle is \(40, 60, 5\); expected one whose lower half"),
        ({"circle": (40, 60)}, "circle has shape"),
        ({"circle": (40, 60, -5)}, "radius of circle is -5"),
        ({"kh": np.nan}, "kh is nan"),
        ({"slices": 0}, "slices is 0"),
        ({"method": "bishup"}, "did you mean 'bishop'"),
        ({"vary": {"layers.0.cohesoin": [1]}}, "layers.0.cohesion"),
        ({"vary": {"bottom": [20, 36]}}, r"bottom\[1\] is 36"),
    ],
)
def test_bad_arguments(acads, arguments, message):
    with pytest.raises(qq.InputError, match=message):
        qq.slip_circle(acads, **arguments)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"top": [[0, 25], [30, 25], [20, 35]]}, "layers.0.top.2 has x = 20"),
        ({"top": [[0, 25], [0, 35]]}, "expected some width"),
        ({"friction_angle": 95}, "layers.0.friction_angle is 95"),
    ],
)
def test_bad_layers(change, message):
    bad = keys("acads_1a")
    bad["layers"][0] |= change
    with pytest.raises(qq.InputError, match=message):
        qq.section(bad)
