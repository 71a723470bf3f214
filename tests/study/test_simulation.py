import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import quayquake as qq
from packaged import wall
from twins import acting as twin

NOISE = np.random.default_rng(0).normal(size=3000) * np.hanning(3000)
RECORD, WEAK = qq.Record(120 * NOISE, 0.01, name="strong"), qq.Record(NOISE, 0.01, name="weak")
CAISSON = wall()
SCALE = stats.lognorm(0.4)


def exact_probability():
    """With only the scale uncertain, damage begins at the scale that makes acting = critical."""
    acting = twin.coefficient(RECORD.acc, 0.01, "gravity", 15, 0.8, 0.4)
    return SCALE.sf((qq.critical_coefficient(CAISSON).kh - 0.04) / (acting - 0.04))


@pytest.mark.parametrize("method", ["random", "lhs", "sobol"])
def test_intervals_cover_the_exact_probability(method):
    """1040 samples make 16 blocks, the fewest there can be, and a short one."""
    truth = exact_probability() / 2
    assert 0.02 < truth < 0.45
    runs = [
        qq.monte_carlo(
            [RECORD, WEAK], CAISSON, {"motion.scale": SCALE}, samples=1040, seed=seed, method=method
        )
        for seed in range(200)
    ]
    assert np.mean([run.interval[0] <= truth <= run.interval[1] for run in runs]) >= 0.93
    assert np.mean([run.probability for run in runs]) == pytest.approx(truth, abs=0.003)
    assert runs[0].beta == pytest.approx(stats.norm.isf(runs[0].probability))


def test_each_sample_is_the_verdict_of_its_own_wall_and_motion():
    uncertain = {
        "width": stats.uniform(10, 4),
        "crown": stats.norm(4, 0.2),
        "friction": stats.norm(0.6, 0.05),
        "allowable_cm": stats.uniform(5, 10),
        "motion.scale": SCALE,
    }
    table = qq.monte_carlo([RECORD, WEAK], CAISSON, uncertain, samples=12, seed=1).to_frame()
    assert set(table.record) == {"strong", "weak"}
    for row in table.to_dict("records"):
        acc = row["motion.scale"] * (RECORD if row["record"] == "strong" else WEAK).acc
        variant = wall(**{key: row[key] for key in uncertain if key != "motion.scale"})
        acting = twin.coefficient(
            acc, 0.01, "gravity", row["crown"] + 11, 0.8, 0.4, row["allowable_cm"]
        )
        assert_allclose(
            [row["acting"], row["critical"]], [acting, qq.critical_coefficient(variant).kh], 1e-10
        )
        assert row["damaged"] == (row["acting"] >= row["critical"])


@pytest.mark.parametrize("method", ["random", "lhs", "sobol"])
def test_the_interval_is_honest_when_no_sample_fails_or_all_do(method):
    bound = 1 - 0.025 ** (1 / 500)
    none = qq.monte_carlo(WEAK, CAISSON, {}, samples=500, seed=1, method=method)
    assert (none.probability, none.beta) == (0, np.inf)
    assert none.interval == pytest.approx((0, bound))
    huge = {"motion.scale": stats.uniform(50, 1)}
    every = qq.monte_carlo(RECORD, CAISSON, huge, samples=500, seed=1, method=method)
    assert every.interval == pytest.approx((1 - bound, 1))


def test_the_seed_alone_decides_the_samples():
    def run(seed, threads):
        uncertain = {"mound.friction_angle": stats.norm(35, 2), "motion.scale": SCALE}
        return qq.monte_carlo(RECORD, CAISSON, uncertain, samples=100, seed=seed, threads=threads)

    assert run(1, 1).to_frame().equals(pickle.loads(pickle.dumps(run(1, 3))).to_frame())
    assert not np.array_equal(run(1, 1).critical, run(2, 1).critical)


def test_samples_out_of_range_are_moved_counted_and_reported():
    uncertain = {"mound.cohesion": stats.uniform(-10, 40), "motion.scale": stats.uniform(-1, 2)}
    with pytest.warns(qq.RangeWarning, match=r"50 of mound\.cohesion, 100 of motion\.scale"):
        result = qq.monte_carlo(RECORD, CAISSON, uncertain, samples=200, seed=1)
    assert result.moved == {"mound.cohesion": 50, "motion.scale": 100}
    assert_array_equal([column.min() for column in result.values.values()], 0)


def test_each_mode_is_counted_by_itself():
    uncertain = {"friction": stats.norm(0.7, 0.1), "mound.friction_angle": stats.norm(35, 2)}
    run = qq.monte_carlo(RECORD, CAISSON, uncertain, samples=300, seed=1)
    for mode, kh in qq.critical_coefficient(CAISSON, vary=run.values).by_mode.items():
        assert run.by_mode[mode].probability == np.mean(run.acting >= kh)
    assert 0 < run.by_mode["sliding"].probability < run.probability


def test_a_run_stops_at_the_requested_cov_and_is_the_start_of_the_whole():
    given = {"uncertain": {"motion.scale": SCALE}, "samples": 20_000, "seed": 1, "method": "random"}
    early, whole = (qq.monte_carlo(RECORD, CAISSON, cov=cov, **given) for cov in (0.025, None))
    assert 0.018 < early.cov <= 0.025
    assert early.samples == len(early.to_frame()) < whole.samples
    assert_array_equal(early.acting, whole.acting[: early.samples])


def test_correlated_keys():
    uncertain = {"friction": stats.norm(0.6, 0.05), "motion.scale": SCALE}
    run = qq.monte_carlo(
        RECORD, CAISSON, uncertain, samples=2048, seed=1, method="sobol",
        correlation={tuple(uncertain): -0.7},
    )  # fmt: skip
    assert np.corrcoef(*run.values.values())[0, 1] == pytest.approx(-0.7, abs=0.02)


@pytest.mark.parametrize(
    ("uncertain", "keywords", "message"),
    [
        ({"fricton": SCALE}, {}, "did you mean 'friction'"),
        ({"motion.scal": SCALE}, {}, "did you mean 'motion.scale'"),
        ({"friction": 0.6}, {}, "distribution of friction is 0.6"),
        ({"friction": stats.norm}, {}, "with its parameters"),
        ({"friction": stats.norm(0.6, -1)}, {}, "check its parameters"),
        ([SCALE], {}, "expected keys and distributions"),
        ({}, {"samples": 0}, "samples is 0"),
        ({}, {"seed": None}, "seed is None"),
        ({}, {"method": "lsh"}, "did you mean 'lhs'"),
    ],
)
def test_bad_input(uncertain, keywords, message):
    with pytest.raises(qq.InputError, match=message):
        qq.monte_carlo(RECORD, CAISSON, uncertain, **{"samples": 10, "seed": 1} | keywords)
