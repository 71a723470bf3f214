import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import quayquake as qq
from twins import acting as twin

FORMULAS = ["gravity", "fisheries", "sheet_pile_vertical", "sheet_pile_coupled", "noda"]
WALL = {"height": 15, "t_back": 0.8, "t_under": 0.4}
RECORD = qq.Record(np.random.default_rng(0).normal(0, 300, 2000) * np.hanning(2000), 0.01)


@pytest.mark.parametrize(
    ("file", "component", "steps", "kh"),
    [
        (
            "peer/NIS090.AT2",
            None,
            (147.279, 1724.90, 0.5958),
            (0.1994, 0.3443, 0.2063, 0.1870, 0.2463),
        ),
        (
            "peer/RSN8883_14383980_13849360.AT2",
            None,
            (60.886, 402.09, 0.3896),
            (0.0831, 0.1171, 0.0846, 0.0942, 0.1203),
        ),
        (
            "kiknet/ISKH012401011610.EW2",
            None,
            (266.069, 4973.98, 0.7642),
            (0.4093, 0.7240, 0.4300, 0.3521, 0.2840),
        ),
        (
            "jma/AA06EA01.csv",
            "NS",
            (82.998, 845.07, 0.5454),
            (0.1222, 0.1955, 0.1229, 0.1231, 0.2012),
        ),
    ],
)
def test_real_records(data, file, component, steps, kh):
    record = qq.read_record(data / "records" / file, component=component)
    found = [qq.seismic_coefficient(record, **WALL, formula=f, clamp=False) for f in FORMULAS]
    assert_allclose([found[0].alpha_f, found[0].srss, found[0].p], steps, 1e-3)
    assert_allclose([each.kh for each in found], kh, 1e-3)


@pytest.mark.filterwarnings("ignore:height is:quayquake.RangeWarning")
def test_b_of_the_published_walls(data):
    """Fukunaga et al. (2016), Tables 4.2 and 5.3. The height of wall 87 is misprinted."""
    walls = pd.read_csv(data / "published" / "nilim920_facilities.csv")
    table = walls.merge(
        pd.read_csv(data / "published" / "nilim920_coefficients.csv"), on="facility"
    )
    for formula, column, count in (("gravity", "b_h19", 84), ("fisheries", "b_fisheries", 43)):
        rows = table[table[column].notna() & (table.facility != 87)]
        site = {"height": rows.wall_height_m, "t_back": rows.tb_s, "t_under": rows.tu_s}
        assert len(rows) == count
        b = qq.seismic_coefficient(RECORD, **site, formula=formula).b
        assert_allclose(b.round(3), rows[column], rtol=0, atol=0.005 + 1e-12)


@pytest.mark.parametrize("formula", FORMULAS)
@pytest.mark.filterwarnings("ignore:height is:quayquake.RangeWarning")
def test_random_walls_against_the_twin(formula):
    rng = np.random.default_rng(1)
    records = [qq.Record(scale * RECORD.acc, dt) for scale, dt in ((0.2, 0.005), (2, 0.02))]
    walls = rng.uniform([1, 0, 0, 3], [25, 2, 1.2, 50], (40, 4))
    site = dict(zip(["height", "t_back", "t_under", "allowable_cm"], walls.T, strict=True))
    expected = [[twin.coefficient(r.acc, r.dt, formula, *wall) for wall in walls] for r in records]
    assert_allclose(
        qq.seismic_coefficient(records, **site, formula=formula, clamp=False).kh, expected, 1e-10
    )
    assert_allclose(
        qq.seismic_coefficient(records, **site, formula=formula).kh,
        np.clip(expected, 0.05, 0.25),
        1e-10,
    )


def test_walls_broadcast_after_the_records():
    result = qq.seismic_coefficient(
        [RECORD] * 2, height=[[8], [12], [16]], t_back=[0.5, 0.9], t_under=0.3, clamp=False
    )
    assert result.kh.shape == result.b.shape == result.p.shape == (2, 3, 2)
    row = result.to_frame().iloc[9]
    assert (row.record, row.height, row.t_back) == ("record 1", 12, 0.9)
    assert row.kh == pytest.approx(twin.coefficient(RECORD.acc, 0.01, "gravity", 12, 0.9, 0.3))


@pytest.mark.parametrize(
    ("formula", "k0"), list(zip(FORMULAS, [0.04, 0.04, 0.03, 0.05, 0], strict=True))
)
def test_a_silent_record_gives_k0(formula, k0):
    result = qq.seismic_coefficient(
        qq.Record(np.zeros(99), 0.01), **WALL, formula=formula, clamp=False
    )
    assert (result.kh, result.alpha_c) == (k0, 0)
    assert np.isfinite(result.p)


def test_a_formula_of_ones_own():
    variant = qq.Formula.named("gravity").replace(filter="fisheries", k1=2, k0=0, p1=0, p0=0.5)
    assert variant.name == "gravity variant"
    assert pickle.loads(pickle.dumps(variant)) == variant
    peak = twin.peaks(RECORD.acc, 0.01, "fisheries")[0]
    kh = qq.seismic_coefficient(RECORD, **WALL, formula=variant, clamp=False).kh
    assert kh == pytest.approx(2 * 0.5 * 0.9 * peak / 980)


def test_the_step_of_the_srss_can_be_replaced():
    formula = qq.Formula(filter="gravity", srss_dt=0.04)
    srss = qq.seismic_coefficient(RECORD, **WALL, formula=formula).srss
    assert srss == pytest.approx(twin.peaks(RECORD.acc, 0.01, "gravity")[1] / 2)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"height": [5, -1]}, r"height\[1\] is -1"),
        ({"t_back": np.nan}, "t_back is nan"),
        ({"t_under": None}, "t_under is None"),
        ({"allowable_cm": 0}, "allowable_cm is 0"),
        ({"height": [1, 2], "t_back": [1, 2, 3]}, "do not broadcast"),
        ({"formula": "fishery"}, "did you mean 'fisheries'"),
    ],
)
def test_bad_walls(changes, message):
    with pytest.raises(qq.InputError, match=message):
        qq.seismic_coefficient(RECORD, **WALL | changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"exponant": 1}, "did you mean 'exponent'"),
        ({"k1": np.nan}, "k1 is nan"),
        ({"filter": 3}, "filter is 3"),
        ({"kh_max": 0}, "kh_max is 0"),
    ],
)
def test_bad_formulas(changes, message):
    with pytest.raises(qq.InputError, match=message):
        qq.Formula.named("gravity").replace(**changes)


def test_a_wall_lower_than_the_fitted_depths_is_flagged():
    walls = WALL | {"height": [4, 10]}
    with pytest.warns(qq.RangeWarning, match=r"height is 4 m.*7\.5 m"):
        result = qq.seismic_coefficient([RECORD, RECORD], **walls)
    assert result.out_of_range.tolist() == [[True, False]] * 2
    assert result.to_frame()["out_of_range"].tolist() == [True, False] * 2
    assert not qq.seismic_coefficient(RECORD, **walls, formula="fisheries").out_of_range.any()


def test_an_infinite_factor_on_no_motion_is_refused():
    site = {"height": 15, "t_back": 0.8, "t_under": 0.4}
    with pytest.raises(qq.InputError, match=r"kh overflows .* allowable_cm"):
        qq.seismic_coefficient(qq.Record([0.0, 0.0], 0.01), allowable_cm=5e-324, **site)
