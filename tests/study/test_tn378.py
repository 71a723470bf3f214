"""Expected values are worked by hand, or come from the tables of Nagao et al. (2007)."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import quayquake as qq
from quayquake.study.tn378 import deformation_index

SECTION = ["wall_type", "water_depth_m", "kh_design", "ground_case"]
RUNS = {
    "vs_case": ["minus_sigma", "mean", "plus_sigma", "mean", "mean"],
    "confidence_pct": [50, 50, 50, 30, 70],
    "ground_period_s": [1.2, 1.0, 0.8, None, None],
    "pga_gal": [None, 200, None, 180, 220],
    "alpha_c": [110, 100, 80, None, None],
    "deformation_cm": [26, 20, 16, 18, 22],
}
OF_MOTION = 2 / stats.norm.ppf(0.7)


def quiet(table, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", qq.RangeWarning)
        return deformation_index(table, **options).to_frame()


@pytest.mark.parametrize(
    ("method", "wall_type", "sd"),
    [
        ("three_point", None, 5),
        ("one_point", None, 4),
        ("motion", None, OF_MOTION),
        ("two_variable", None, np.hypot(5, OF_MOTION)),
        ("simple", "gravity", 10.4),
        ("simple", "sheet_pile_vertical", 12.2),
        ("simple", "sheet_pile_coupled", 9.8),
        ("one_dimensional", "gravity", 10 * (1.1 ** (1 / 0.55) - 0.8 ** (1 / 0.55))),
        ("one_dimensional", "sheet_pile_vertical", 10 * (1.1 ** (1 / 0.69) - 0.8 ** (1 / 0.69))),
        ("one_dimensional", "sheet_pile_coupled", 10 * (1.1 ** (1 / 0.74) - 0.8 ** (1 / 0.74))),
    ],
)
def test_each_method_by_hand(method, wall_type, sd):
    result = deformation_index(RUNS, method=method, wall_type=wall_type, allowable_cm=32)
    result = pickle.loads(pickle.dumps(result))
    assert result.sd_cm == pytest.approx([sd])
    assert result.beta == pytest.approx([12 / sd])
    assert result.probability == pytest.approx([stats.norm.sf(12 / sd)])


@pytest.mark.parametrize("method", ["one_point", "simple", "one_dimensional"])
def test_one_run_is_enough_for_the_short_methods(method):
    one = RUNS | {"deformation_cm": [None, 20, None, None, None]}
    options = {"method": method, "wall_type": "gravity"}
    assert deformation_index(one, **options).beta == deformation_index(RUNS, **options).beta


def test_cases_keep_their_order_and_rows_may_come_in_any():
    rng = np.random.default_rng(1)
    period, moved = rng.uniform(0.5, 1.5, (20, 3)), rng.uniform(1, 50, (20, 3))
    table = pd.DataFrame(
        {
            "wall": np.repeat(np.arange(20), 3),
            "note": None,
            "vs_case": ["minus_sigma", "mean", "plus_sigma"] * 20,
            "ground_period_s": period.ravel(),
            "deformation_cm": moved.ravel(),
        }
    ).sample(frac=1, random_state=1)
    found = deformation_index(table).to_frame()
    assert list(found.wall) == list(table.wall.unique())
    for wall, beta in zip(found.wall, found.beta, strict=True):
        t, d = period[wall], moved[wall]
        assert beta == pytest.approx((30 - d[1]) / abs(np.polyfit(t, d, 1)[0] * (t[0] - t[2]) / 2))


def test_no_scatter_gives_an_infinite_index_and_ranges_are_flagged():
    for level, beta in (0.1, np.inf), (30, -np.inf):
        assert deformation_index(RUNS | {"deformation_cm": [level] * 5}).beta == beta
    table = {"wall": list("abcd"), "deformation_cm": [0, 20, 40, 70]}
    with pytest.warns(qq.RangeWarning, match="1 with a deformation above 60 cm, 3 with a simple"):
        result = deformation_index(table, method="simple", alpha=0.5)
    assert result.beta == pytest.approx([np.inf, 1, -0.5, -8 / 7])
    assert list(result.out_of_range) == [True, False, True, True]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("runs.csv", {}, "pandas.read_csv"),
        ({}, {}, "empty"),
        (RUNS | {"wall": [1]}, {}, "one length"),
        (RUNS | {"run": range(5)}, {}, "the case run = 0 has no row with vs_case = mean.*by="),
        (RUNS | {"vs_case": ["mean"] * 5}, {}, "rows 0 and 1"),
        (RUNS | {"vs_case": ["plus sigma"] * 5}, {}, "did you mean 'plus_sigma'"),
        (RUNS | {"deformation_cm": [26, 20, None, 1, 1]}, {}, "deformation_cm in row 2 is blank"),
        (RUNS | {"deformation_cm": [-26, 20, 1, 1, 1]}, {}, "row 0 is -26"),
        (RUNS | {"ground_period_s": [1] * 5}, {}, "one ground_period_s"),
        (RUNS | {"pga_gal": [200] * 5}, {"method": "motion"}, "does not rise"),
        (RUNS | {"confidence_pct": [50, 50, 50, 30, 100]}, {}, "below 100"),
        ({"deformation_cm": [1], "pga_gal": [1]}, {"method": "motion"}, "one confidence_pct"),
        (RUNS, {"method": "simple"}, "wall_type is missing"),
        (RUNS, {"alpha": 0.5}, "only 'simple'"),
        (RUNS, {"by": "wall"}, "no column wall"),
    ],
)
def test_bad_input_is_named(table, options, message):
    with pytest.raises(qq.InputError, match=message):
        deformation_index(table, **options)


@pytest.fixture(scope="module")
def paper(data):
    return lambda name: pd.read_csv(
        data / "published" / f"nilim378_{name}.csv", dtype={"table": str}
    )


@pytest.fixture(scope="module")
def cases(paper):
    """The cases of appendix A that the paper uses, with the index of each method."""
    runs = paper("deformation_vs_period")
    found = quiet(runs)
    for method in "one_point", "simple":
        found[method] = quiet(runs, method=method).beta
    keys = [*SECTION, "wave", "pga_gal"]
    estimated = quiet(paper("1d_estimates"))[[*keys, "beta"]]
    found = found.merge(estimated.rename(columns={"beta": "one_dimensional"}), on=keys)
    assert (len(found), found.out_of_range.sum()) == (360, 360 - 271)
    return found[~found.out_of_range].assign(alpha=lambda f: f.sd_cm / f.deformation_cm)


@pytest.mark.parametrize(
    ("wall_type", "printed", "largest", "within"),
    [
        ("sheet_pile_coupled", 0.49, 0.492, (73, 73)),
        ("gravity", 0.52, 0.563, (117, 124)),
        ("sheet_pile_vertical", 0.61, 0.974, (68, 74)),
    ],
)
def test_the_printed_alphas(cases, wall_type, printed, largest, within):
    alpha = cases.alpha[cases.wall_type == wall_type]
    assert alpha.max() == pytest.approx(largest, abs=5e-4)
    assert ((alpha <= printed + 0.005).sum(), len(alpha)) == within


def test_the_simple_index_is_mostly_conservative(cases):
    chosen = cases[cases.beta.between(0, 3)]
    assert ((chosen.simple <= chosen.beta).sum(), len(chosen)) == (60, 68)
    worst = chosen.loc[(chosen.simple / chosen.beta).idxmax()]
    assert (worst.table, round(worst.simple, 2), round(worst.beta, 2)) == ("A.13", 0.77, 0.48)


def test_the_one_point_index_is_high_for_small_deformations(cases):
    small = cases[cases.deformation_cm <= 20]
    assert ((small.one_point > small.beta).sum(), len(small)) == (101, 146)
    ratio = (cases.one_point / cases.beta)[cases.beta.between(1, 3)]
    assert np.quantile(ratio, [0, 0.5, 1]) == pytest.approx([0.65, 1.57, 2.42], abs=0.005)


def test_one_dimensional_estimates_exaggerate_the_index(cases):
    safe, unsafe = cases[cases.beta > 0], cases[cases.beta < 0]
    assert ((safe.one_dimensional > safe.beta).sum(), len(safe)) == (143, 180)
    assert ((unsafe.one_dimensional < unsafe.beta).sum(), len(unsafe)) == (71, 91)


def test_the_scatter_of_the_motion_matters_little(paper, cases):
    peaks = paper("input_pga")[["port", "confidence_pct", "pga_gal"]]
    motions = paper("deformation_vs_pga").drop(columns="pga_gal").merge(peaks)
    motions = motions[motions.port.isin(["Hiroshima", "Takamatsu", "Hakata"])]
    pairs = cases.merge(quiet(motions, method="motion"), on=SECTION, suffixes=("", "_motion"))
    pairs = pairs[(pairs.deformation_cm_motion / pairs.deformation_cm - 1).abs() <= 0.05]
    ratio = pairs.sd_cm / np.hypot(pairs.sd_cm, pairs.sd_cm_motion)
    assert len(ratio) == 37
    assert np.quantile(ratio, [0, 0.5, 1]) == pytest.approx([0.77, 0.96, 1], abs=0.005)


def test_the_velocities_of_the_native_layers_follow_equation_1(paper):
    keys = ["zone", "ground_case", "layer", "water_depth_m"]
    vs = paper("shear_velocity").pivot(index=keys, columns="vs_case", values="vs_m_s")
    errors = [vs["mean"] ** 0.95 / vs.minus_sigma - 1, vs["mean"] ** 1.05 / vs.plus_sigma - 1]
    close = (pd.concat(errors, axis=1).abs() <= 0.01).all(axis=1)
    assert (close["native"].sum(), close["fill"].sum(), len(close)) == (12, 0, 30)
