import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import quayquake as qq
from quayquake.motion import displacement_cm, pgv, response_spectrum
from twins import oscillator as twin

NOISE = qq.Record(np.random.default_rng(1).normal(0, 100, 400), 0.01, name="noise")


def columns(result):
    return np.array([result.sa, result.psa, result.sv, result.sd])


@pytest.mark.parametrize("damping", [0, 0.05, 0.999])
def test_twin(instruction_set, damping):
    # The step changes its form at a period of 2π dt, 0.0628 s.
    periods = [0.0013, 0.017, 0.0628, 0.0629, 0.3, 2, 50, 1e4]
    expected = [twin.response_peaks(NOISE.acc, 0.01, period, damping) for period in periods]
    assert_allclose(columns(response_spectrum(NOISE, periods, damping=damping)).T, expected, 1e-9)


def test_published_values(data):
    """PEER NGA-West2, RSN 8883."""
    record = qq.read_record(data / "records/peer/RSN8883_14383980_13849360.AT2")
    psa = response_spectrum(record, [0.01, 0.1, 0.2, 0.5, 1, 2, 5]).psa / 980.665
    published = [0.1602728, 0.3376857, 0.4326042, 0.2591643, 0.1302793, 0.03713538, 0.00398827]
    assert_allclose(psa, published, rtol=0.005)
    assert_allclose(psa[1:], published[1:], rtol=1e-4)


def test_rigid_oscillators_follow_the_ground(instruction_set):
    result = response_spectrum(NOISE, [0, 5e-324, 1e-200, 1e-9])
    assert_allclose([result.sa, result.psa], NOISE.pga, rtol=1e-7)
    assert_allclose([result.sv, result.sd], 0, atol=1e-12)
    assert response_spectrum([-7.0, 1.0], 0, damping=0, dt=0.01).sa == 7


def test_limp_oscillators_stay_behind(instruction_set):
    result = response_spectrum(NOISE, [1e10, 1e300])
    assert_allclose(result.sd, np.abs(displacement_cm(NOISE)).max(), rtol=1e-8)
    assert_allclose(result.sv, pgv(NOISE), rtol=1e-8)
    assert_allclose(result.sa, 0, atol=1e-7)


def test_resonance():
    wave = np.sin(2 * np.pi * np.arange(40_000) / 400)
    assert response_spectrum(wave, 0.4, dt=0.001).psa == pytest.approx(1 / (2 * 0.05), rel=1e-4)


def test_the_batch_changes_nothing(instruction_set):
    records = [NOISE, qq.Record(NOISE.acc[:77], 0.02), qq.Record([3.0], 0.01), NOISE]
    periods = np.geomspace(0.01, 10, 4200)
    together = columns(response_spectrum(records, periods, threads=3))
    for index, record in enumerate(records):
        alone = response_spectrum(record, periods[5::97], threads=1)
        assert_array_equal(together[:, index, 5::97], columns(alone))


def test_shapes_table_and_pickle():
    periods = np.array([0.1, 1, 2])
    assert np.shape(response_spectrum(NOISE, 1).sa) == ()
    result = response_spectrum([NOISE], periods, damping=[[0.02], [0.1]])
    assert result.sd.shape == (1, 2, 3)
    assert periods.flags.writeable
    row = pickle.loads(pickle.dumps(result)).to_frame().iloc[4]
    assert (row["record"], row["period"], row["damping"]) == ("noise", 1, 0.1)
    assert row["sv"] == response_spectrum(NOISE, 1, damping=0.1).sv


@pytest.mark.parametrize(
    ("periods", "damping", "message"),
    [
        ([1, -1], 0.05, r"periods\[1\] is -1"),
        ([np.nan], 0.05, r"periods\[0\] is nan"),
        ([], 0.05, "periods is empty"),
        (1, 5, "damping is 5; expected a ratio"),
        (1, -0.1, "damping is -0.1"),
        ([1, 2, 3], [0.1, 0.2], "do not broadcast"),
    ],
)
def test_bad_arguments(periods, damping, message):
    with pytest.raises(qq.InputError, match=message):
        response_spectrum(NOISE, periods, damping=damping)
