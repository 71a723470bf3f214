"""Response spectra against eqsig, and the sliding block against pySLAMMER."""

import numpy as np
import pyslammer
import pytest
from eqsig import sdof

from quayquake.motion import Record, response_spectrum, sliding_displacement
from quayquake.motion.batch import record_batch
from quayquake.motion.sliding import paired_sliding

#: pySLAMMER's g, in Gal, over that of the port standard.
GRAVITY_RATIO = 980.665 / 980


@pytest.fixture(scope="module")
def takatori():
    """The record of 4,015 samples that comes with pySLAMMER, in its form and in ours."""
    theirs = pyslammer.sample_ground_motions()["Kobe_1995_TAK-090"]
    return theirs, Record(theirs.accel, round(theirs.dt, 9), unit="g")


def pyslammer_cm(motion, ky):
    return 100 * pyslammer.RigidAnalysis(ky / GRAVITY_RATIO, motion).max_sliding_disp


def test_spectrum(scoreboard, takatori):
    record, periods = takatori[1], np.geomspace(0.02, 10, 100)
    answers = scoreboard.race(
        "Spectrum of 4,015 samples, 100 periods",
        ours=lambda: response_spectrum(record, periods).sd,
        peers={
            "eqsig": lambda: sdof.pseudo_response_spectra(record.acc, record.dt, periods, 0.05)[0]
        },
        targets={"eqsig": 50},
    )
    np.testing.assert_allclose(answers["ours"], answers["eqsig"], rtol=1e-5)


def test_one_block(scoreboard, takatori):
    theirs, record = takatori
    answers = scoreboard.race(
        "Sliding block, 4,015 samples, one ky",
        ours=lambda: sliding_displacement(record, 0.1).displacement_cm,
        peers={"pySLAMMER": lambda: pyslammer_cm(theirs, 0.1)},
        targets={"pySLAMMER": 100},
    )
    np.testing.assert_allclose(answers["ours"], answers["pySLAMMER"], rtol=0.02)


def test_many_blocks(scoreboard, takatori):
    (theirs, record), ky = takatori, np.linspace(0.02, 0.3, 20)
    answers = scoreboard.race(
        "Sliding block, 4,015 samples, 20 ky",
        ours=lambda: sliding_displacement(record, ky).displacement_cm,
        peers={"pySLAMMER": lambda: [pyslammer_cm(theirs, k) for k in ky]},
        targets={"pySLAMMER": 100},
        rounds=3,
    )
    np.testing.assert_allclose(answers["ours"], answers["pySLAMMER"], rtol=0.02)


def test_sampled_blocks(scoreboard, takatori):
    (theirs, record), rng, count = takatori, np.random.default_rng(1), 100_000
    scale, ky = rng.lognormal(0, 0.3, count), rng.uniform(0.05, 0.3, count)
    batch, chosen = record_batch(record), np.zeros(count, np.int64)
    answers = scoreboard.race(
        "Sliding block, 100,000 samples of scale and ky",
        ours=lambda: paired_sliding(batch, chosen, scale, ky),
        rounds=2,
    )
    expected = scale[0] * pyslammer_cm(theirs, ky[0] / scale[0])
    np.testing.assert_allclose(answers["ours"][0], expected, rtol=0.02)
