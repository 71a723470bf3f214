import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import quayquake as qq
from packaged import wall
from twins import acting as twin

NOISE = np.random.default_rng(0).normal(size=3000) * np.hanning(3000)
RECORDS = [
    qq.Record(scale * NOISE, dt, name=f"x{scale}")
    for scale, dt in ((10, 0.01), (250, 0.005), (900, 0.02))
]


def test_each_wall_is_judged_by_its_own_formula():
    walls = [
        wall(),
        wall("block-wall", front_water=-0.5),
        wall(allowable_cm=30, formula="noda"),
        wall(allowable_cm=30),
    ]
    settings = [
        ("gravity", 15, 0.8, 0.4),
        ("fisheries", 8, 0.45, 0.25),
        ("noda", 15, 0, 0),
        ("gravity", 15, 0.8, 0.4, 30),
    ]
    result = qq.verify(RECORDS, walls)
    acting = np.array([[twin.coefficient(r.acc, r.dt, *s) for s in settings] for r in RECORDS])
    assert_allclose(result.acting, acting, 1e-10)
    assert_array_equal(result.critical, [qq.critical_coefficient(w).kh for w in walls])
    assert result.critical[0] == pytest.approx(0.1374, abs=0.002)
    assert_array_equal(result.damaged, acting >= result.critical)
    assert 0 < result.damaged.sum() < result.damaged.size
    row = pickle.loads(pickle.dumps(result)).to_frame().iloc[5]
    assert (row.record, row.facility, row.formula) == ("x250", walls[1].name, "fisheries")
    assert (row.acting, row.critical) == (result.acting[1, 1], result.critical[1])


def test_a_single_object_adds_no_axis():
    one, caisson = RECORDS[0], wall()
    assert isinstance(qq.verify(one, caisson).acting, float)
    assert qq.verify(RECORDS, caisson).damaged.shape == (3,)
    assert qq.verify(one, [caisson] * 2).damaged.shape == (2,)
    assert qq.verify(np.ones((4, 50)), [caisson], dt=0.01).acting.shape == (4, 1)
    assert len(qq.verify(one, caisson).to_frame()) == 1


def test_a_formula_given_to_verify_wins():
    result = qq.verify(RECORDS[1], wall(formula="fisheries"), formula=qq.Formula.named("noda"))
    assert result.acting == pytest.approx(twin.coefficient(RECORDS[1].acc, 0.005, "noda", 0, 0, 0))


def test_clamp_caps_both_coefficients_and_equal_ones_are_damage():
    strong = wall(width=60.0, friction=0.9)
    assert qq.verify(RECORDS, strong).critical > 0.25
    result = qq.verify(RECORDS, strong, clamp=True)
    assert (result.acting[0], result.acting[2], result.critical) == (0.05, 0.25, 0.25)
    assert result.damaged[2]


def test_a_depth_outside_the_formula_is_flagged():
    with pytest.warns(qq.RangeWarning, match=r"11 m of water.*fisheries.*2\.1 to 5\.1"):
        result = qq.verify(RECORDS, [wall(), wall(formula="fisheries")])
    assert result.out_of_range.tolist() == [False, True]


def test_periods_are_needed_only_by_a_formula_that_uses_them():
    with pytest.raises(qq.InputError, match=r"Caisson.*site\.t_back is missing"):
        qq.verify(RECORDS, wall(site=None))
    assert_array_equal(
        qq.verify(RECORDS, wall(site=None), formula="noda").acting,
        qq.verify(RECORDS, wall(), formula="noda").acting,
    )


@pytest.mark.parametrize(
    ("facilities", "keywords", "message"),
    [
        ([], {}, "facilities is empty"),
        ("caisson.toml", {}, "read_facility"),
        ([wall(), 3], {}, r"facilities\[1\] is 3"),
        (wall(), {"motion_at": "surfce"}, "did you mean 'surface'"),
        (wall(), {"formula": "nodda"}, "did you mean 'noda'"),
    ],
)
def test_bad_input(facilities, keywords, message):
    with pytest.raises(qq.InputError, match=message):
        qq.verify(RECORDS, facilities, **keywords)
