"""Many filter shapes on many records, against a pyFFTW loop that transforms each record once."""

import numpy as np

import quayquake as qq
from scoreboard import turn
from test_filter import DT, assert_agree, noise, ours, planned_pyfftw

GRID = {"corner_hz": np.linspace(0.6, 1.5, 10), "c": np.linspace(3, 22, 20)}
SHAPES = [qq.Filter(corner, 0.34, c) for corner in GRID["corner_hz"] for c in GRID["c"]]


def test_filter_shapes(scoreboard):
    records = noise(200, 16384)
    answers = scoreboard.race(
        "200 filter shapes on 200 records of 16,384",
        # The peer's gains are made beforehand; ours are made within the time.
        ours=ours(records, SHAPES),
        peers={"pyFFTW": planned_pyfftw(records, SHAPES)},
        targets={"pyFFTW": 2.5},
        rounds=3,
    )
    assert_agree(answers, 1e-10)


def test_variants_that_share_shapes(scoreboard):
    records = [qq.Record(acc, DT) for acc in noise(200, 16384)]
    cases = qq.damage.Cases(
        records, critical=0.08, height=15, t_back=0.8, t_under=0.4, displacement=[0.0, 0.3] * 100
    )
    for count in (1, 10):
        grid = GRID | {"k1": np.linspace(1, 2, count)}
        seconds = turn(lambda grid=grid: qq.damage.compare(cases, grid=grid))
        scoreboard.figure(f"compare: {200 * count:,} variants, 200 shapes, 200 cases", seconds, "s")
