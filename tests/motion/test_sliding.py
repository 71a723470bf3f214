import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import quayquake as qq
from quayquake.motion import sliding_displacement
from quayquake.motion.batch import record_batch
from quayquake.motion.sliding import paired_sliding
from twins import oscillator as twin


def bursts(seed, size=1500, dt=0.01):
    """Rough shaking between quiet stretches."""
    envelope = np.sin(np.arange(size) / 150) ** 8
    return qq.Record(np.random.default_rng(seed).normal(0, 200, size) * envelope, dt)


@pytest.mark.parametrize("size", [2, 255, 256, 257, 1500])
def test_twin(instruction_set, size):
    record, ky = bursts(size, size), [0.001, 0.02, 0.1, 0.3, 0.45, 2]
    expected = [twin.slip(record.acc, record.dt, k) for k in ky]
    assert_allclose(sliding_displacement(record, ky).displacement_cm, expected, 1e-4, 1e-7)


@given(st.lists(st.integers(-4, 4), min_size=2, max_size=70), st.integers(2, 5))
def test_cutting_the_steps_changes_nothing(levels, parts):
    """Samples that equal the yield acceleration, or each other, are the hard ones."""
    acc = 122.5 * np.array(levels)
    whole = sliding_displacement(acc, 0.125, dt=0.1).displacement_cm
    cut = sliding_displacement(twin.finer(acc, parts), 0.125, dt=0.1 / parts).displacement_cm
    assert cut == pytest.approx(whole, rel=1e-9, abs=1e-9)


def test_rectangular_pulse():
    """Newmark (1965): V² / (2 g N) (1 - N / A)."""
    acc = np.r_[np.full(5000, 490.0), np.zeros(25_000)]
    result = sliding_displacement(acc, [0.1, 0.05], dt=1e-4)
    assert result.displacement_cm[0] == pytest.approx(245**2 / 196 * (1 - 0.2), rel=1e-3)
    assert result.still_sliding.tolist() == [False, True]
    assert sliding_displacement(-acc, 0.1, dt=1e-4).displacement_cm == 0


@pytest.mark.parametrize(
    ("peak", "ky", "published"),
    [
        (0.2, 0.15, [0.26598, 0.24629]),
        (0.4, 0.1, [72.41932, 62.85891]),
        (0.4, 0.2, [12.85979, 6.66176]),
        (0.4, 0.3, [0.53196, 0.49258]),
        (0.5, 0.05, [252.34841, 205.49957]),
    ],
)
def test_published_values(data, peak, ky, published):
    """SLAMMER 1.1, Takatori 1995, in both directions."""
    acc = np.loadtxt(data / "records/text/Kobe_1995_TAK-090.csv", delimiter=",")[:, 1]
    records = [qq.Record(s * acc * peak / np.abs(acc).max(), 0.01, unit="g") for s in (1, -1)]
    assert_allclose(sliding_displacement(records, ky).displacement_cm, published, rtol=0.02)


def test_the_batch_changes_nothing(instruction_set):
    records = [bursts(1), bursts(2, 300, 0.02), qq.Record([500.0], 0.01), bursts(3, 4000)]
    ky = np.linspace(0.01, 0.8, 700)
    together = sliding_displacement(records, ky, threads=3).displacement_cm
    assert (np.diff(together) <= 0).all()
    for row, record in zip(together, records, strict=True):
        assert_array_equal(
            row[::99], [sliding_displacement(record, k).displacement_cm for k in ky[::99]]
        )


def test_paired_samples(instruction_set):
    records, rng = [bursts(1), bursts(2, 300, 0.02), bursts(3)], np.random.default_rng(4)
    chosen, scale, ky = rng.integers(3, size=60), rng.uniform(0, 2, 60), rng.uniform(0, 0.5, 60)
    expected = [
        sliding_displacement(records[r].acc * s, k, dt=records[r].dt).displacement_cm
        for r, s, k in zip(chosen, scale, ky, strict=True)
    ]
    assert_allclose(paired_sliding(record_batch(records), chosen, scale, ky, 2), expected, 1e-8)


def test_paired_limits():
    batch, chosen = record_batch(bursts(1)), np.zeros(4, np.int64)
    slip = paired_sliding(batch, chosen, [1, 0, 0, 1], [0, -0.1, 0.1, np.inf])
    assert slip.tolist() == [np.inf, np.inf, 0, 0]
    with pytest.raises(qq.InputError, match=r"ky\[0\] is nan"):
        paired_sliding(batch, chosen, 1, np.nan)
    with pytest.raises(qq.InputError, match=r"records\[0\]\[1\] is nan"):
        paired_sliding(record_batch(np.array([1, np.nan]), 0.01), chosen, 1, 0.1)


def test_a_block_with_no_strength():
    with pytest.warns(qq.RangeWarning, match="never stops"):
        result = sliding_displacement(bursts(1), [0, 5])
    assert result.displacement_cm.tolist() == [np.inf, 0]
    assert result.still_sliding.tolist() == [True, False]


@pytest.mark.parametrize("ky", [-0.1, np.nan, np.inf, [], "0.1", None])
def test_bad_ky(ky):
    with pytest.raises(qq.InputError, match="ky is"):
        sliding_displacement(bursts(1), ky)


def test_shapes_table_and_pickle():
    assert np.shape(sliding_displacement(bursts(1), 0.1).displacement_cm) == ()
    result = sliding_displacement([bursts(1), bursts(2)], [0.1, 0.2, 0.3])
    row = pickle.loads(pickle.dumps(result)).to_frame().iloc[3]
    assert (row["record"], row["ky"]) == ("record 1", 0.1)
    assert row["displacement_cm"] == result.displacement_cm[1, 0]
