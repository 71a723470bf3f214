"""Whatever samples a wall from the bedrock flags liquefaction as `verify` does."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import quayquake as qq
from packaged import wall
from studies import study

pytestmark = pytest.mark.filterwarnings("ignore:.*would liquefy:quayquake.RangeWarning")

RECORD = qq.Record(60 * np.random.default_rng(0).normal(size=1000) * np.hanning(1000), 0.02)
CHART = ((100, 10), (200, 15), (300, 16))
SAND = {"spt_n": 7, "fines_pct": 4}
LAYERS = [
    qq.Layer(3, 18, 150, **SAND),
    qq.Layer(4, 16, 170),
    qq.Layer(11, 19, 200, spt_n=9, fines_pct=20, plasticity_index=3),
    qq.Layer(4, 19, 250, spt_n=14, fines_pct=4),
    qq.Layer(0, 21, 500),
]
SCALE = {"motion.scale": stats.uniform(0.1, 1.9)}
KEYWORDS = {"motion_at": "bedrock", "liquefaction": CHART}


def on(layers=LAYERS, water_table=2.5):
    return wall(site={"profile": qq.Profile(layers, water_table=water_table)})


def simulate(uncertain=SCALE, **keywords):
    return qq.monte_carlo(RECORD, on(), uncertain, samples=32, seed=1, **KEYWORDS | keywords)


def test_each_sample_has_the_factor_of_its_own_ground_and_motion():
    """The first layer may end above the water, and the fourth may begin below 20 m."""
    layers = {
        "site.profile.0.thickness": stats.uniform(1, 6),
        "site.profile.1.unit_weight": stats.uniform(14, 6),
    }
    for uncertain in (SCALE, SCALE | layers):
        run = simulate(uncertain)
        for row in run.to_frame().to_dict("records")[:12]:
            first = replace(LAYERS[0], thickness=row.get("site.profile.0.thickness", 3))
            second = replace(LAYERS[1], unit_weight=row.get("site.profile.1.unit_weight", 16))
            scaled = qq.Record(row["motion.scale"] * RECORD.acc, RECORD.dt)
            alone = qq.verify(scaled, on([first, second, *LAYERS[2:]]), **KEYWORDS)
            assert row["fl"] == pytest.approx(alone.fl, rel=1e-6)
        assert 0 < run.flagged["liquefies"] == (run.fl <= 1).sum() < 32


def test_the_flag_warns_once_and_changes_no_verdict():
    with pytest.warns(qq.RangeWarning, match="32 samples.*liquefy.*approximation") as caught:
        flagged = simulate(liquefaction=True)
    plain = simulate(liquefaction=False)
    assert (len(caught), flagged.fl_approximate, plain.fl) == (1, True, None)
    assert flagged.acting == pytest.approx(plain.acting, rel=1e-12)
    assert simulate(motion_at="surface").flagged == {}


def test_every_analysis_counts_the_same_samples():
    run, keywords = simulate(), KEYWORDS | {"samples": 32, "seed": 1}
    with pytest.warns(qq.RangeWarning, match="would liquefy"):
        slip = qq.study.displacement_distribution(RECORD, on(), SCALE, **keywords)
    assert slip.to_frame()["fl"].to_numpy() == pytest.approx(run.fl, rel=1e-6)
    with pytest.warns(qq.RangeWarning, match="would liquefy"):
        curve = qq.study.fragility_curve(RECORD, on(), SCALE, [1e-3, 1, 2, 3], **keywords)
    assert curve.flagged["liquefies"][:2].tolist() == [0, run.flagged["liquefies"]]
    with pytest.warns(qq.RangeWarning, match=f"in {run.flagged['liquefies']} .liquefies"):
        qq.Model(RECORD, on(), SCALE, **KEYWORDS)(run.values["motion.scale"][:, None])


def test_a_study_leaves_ground_that_was_not_assessed_blank(tmp_path):
    keys = {"facilities": [on(water_table=None), on()], "records": RECORD, "uncertain": SCALE}
    keys |= KEYWORDS | {"samples": 32, "sweep": None}
    with pytest.warns(qq.RangeWarning, match="64 samples.*would liquefy"):
        result = qq.run_study(study(**keys), tmp_path)
    run, frame = simulate(), pd.read_parquet(tmp_path)
    assert_array_equal(result.summary["liquefies"], [np.nan, run.flagged["liquefies"]])
    assert_array_equal(frame["fl"], [np.nan] * 32 + run.fl.tolist())
    assert frame["liquefies"].isna().tolist() == [True] * 32 + [False] * 32
    for other in (True, False):
        with pytest.raises(qq.InputError, match="differ in liquefaction"):
            qq.run_study(study(**keys | {"liquefaction": other}), tmp_path)
