"""Integrals, processing and Fourier spectra."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, signal

import quayquake as qq
from quayquake import motion
from twins import oscillator as twin

NOISE = qq.Record(np.random.default_rng(2).normal(0, 100, 1001), 0.01, name="noise")


def packet(time, hertz):
    return np.exp(-((time - 10) ** 2) / 2) * np.sin(2 * np.pi * hertz * time)


def test_steady_acceleration():
    record = qq.Record(np.full(201, 100.0), 0.01)
    assert_allclose(motion.velocity_cm_s(record), 100 * record.time)
    assert_allclose(motion.displacement_cm(record), 50 * record.time**2)
    assert motion.pgv(record) == pytest.approx(200)
    assert motion.psi(record) == pytest.approx(100 * np.sqrt(8 / 3))


def test_integrals_against_fine_steps():
    fine = integrate.cumulative_trapezoid(twin.finer(NOISE.acc, 200), dx=5e-5, initial=0)
    assert_allclose(motion.velocity_cm_s(NOISE), fine[::200], atol=1e-9)
    moved = integrate.cumulative_simpson(fine, dx=5e-5, initial=0)
    assert_allclose(motion.displacement_cm(NOISE), moved[::200], atol=1e-7)
    both = [NOISE, qq.Record(-NOISE.acc, 0.04)]
    assert_allclose(motion.pgv(both), np.abs(fine[::200]).max() * np.array([1, 4]))
    assert_allclose(motion.psi(both), integrate.simpson(fine**2, dx=5e-5) ** 0.5 * np.array([1, 8]))


@pytest.mark.parametrize(
    "function",
    [
        motion.pgv,
        motion.psi,
        partial(motion.response_spectrum, periods=[0, 1]),
        partial(motion.sliding_displacement, ky=0.1),
        partial(motion.sliding_displacement, ky=[0.1, 9]),
    ],
)
def test_bad_samples_are_named(function):
    for place, value in [(0, np.nan), (150, -np.inf), (299, np.inf)]:
        rows = np.zeros((3, 300))
        rows[1, place] = value
        with pytest.raises(qq.InputError, match=rf"records\[1\]\[{place}\] is"):
            function(rows, dt=0.01)
    with pytest.raises(qq.InputError, match="overflows"):
        function(np.full(300, 1e308), dt=0.01)


def test_baseline():
    drifting = qq.Record(NOISE.acc + 5 - 2 * NOISE.time, 0.01, name="noise")
    corrected = motion.correct_baseline(drifting)
    assert corrected.name == "noise"
    assert_allclose(corrected.acc, motion.correct_baseline(NOISE).acc, atol=1e-10)
    assert motion.velocity_cm_s(corrected)[-1] == pytest.approx(0, abs=1e-9)
    assert motion.displacement_cm(corrected)[-1] == pytest.approx(0, abs=0.01)
    assert motion.correct_baseline(qq.Record(NOISE.time**3, 0.01), order=3).pga < 1e-9
    assert np.ptp(motion.correct_baseline(NOISE, order=0).acc - NOISE.acc) < 1e-10


@pytest.mark.parametrize(("low", "high"), [(0.2, None), (None, 1.0), (0.2, 1.0)])
def test_band_pass_against_scipy(low, high):
    """The record ends in mid-shaking. SciPy's digital filter is warped by 0.1 % at 1 Hz."""
    expected = np.pad(NOISE.acc, 5000)
    for corner, kind in ((low, "highpass"), (high, "lowpass")):
        if corner:
            expected = signal.sosfiltfilt(
                signal.butter(4, corner, kind, fs=100, output="sos"), expected
            )
    expected = expected[5000:-5000]
    assert_allclose(motion.band_pass(NOISE, low, high).acc, expected, atol=1e-3 * expected.max())


@pytest.mark.parametrize("dt", [0.002, 0.01 / np.pi, 0.0137, 0.04])
def test_resampling_keeps_the_band(dt):
    result = motion.resample(qq.Record(packet(np.arange(2001) * 0.01, 7), 0.01), dt)
    assert result.dt == dt
    assert 20 - dt < result.time[-1] <= 20 + 1e-9
    assert_allclose(result.acc, packet(result.time, 7), atol=1e-8)


def test_resampling_keeps_samples_and_does_not_alias():
    assert_allclose(motion.resample(NOISE, 0.0025).acc[::4], NOISE.acc, atol=1e-7)
    assert motion.resample(qq.Record(packet(np.arange(2001) * 0.01, 30), 0.01), 0.02).pga < 1e-8


def test_fourier_amplitude_of_a_gaussian():
    record = qq.Record(np.exp(-np.pi * (NOISE.time - 5) ** 2), 0.01)
    for n_fft in (None, 4096):
        table = motion.fourier_spectrum(record, n_fft=n_fft).to_frame()
        assert_allclose(table["amplitude"], np.exp(-np.pi * table["frequency_hz"] ** 2), atol=1e-12)


@pytest.mark.parametrize("n", [4000, 4001])
def test_parzen_window(n):
    """A line spreads into the window, whose bandwidth is 1 over the integral of its square."""
    line = qq.Record(np.cos(2 * np.pi * 1000 * np.arange(n) / n), 0.01)
    window = motion.fourier_spectrum(line, bandwidth_hz=0.4).amplitude * 2
    spacing = 100 / n
    assert window.argmax() == 1000
    assert window.sum() * spacing == pytest.approx(1, rel=1e-5)
    assert 1 / ((window**2).sum() * spacing) == pytest.approx(0.4, rel=1e-5)
    impulse = qq.Record(np.eye(1, n)[0], 0.01)
    for bandwidth in (1e-320, 0.05, 1e300):
        assert_allclose(motion.fourier_spectrum(impulse, bandwidth_hz=bandwidth).amplitude, 0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (partial(motion.velocity_cm_s, [1.0, 2.0]), "record is a list"),
        (partial(motion.correct_baseline, qq.Record([1.0], 0.01)), "order is 1"),
        (partial(motion.band_pass, NOISE), "both missing"),
        (partial(motion.band_pass, NOISE, 5, 1), "low_hz is 5"),
        (partial(motion.band_pass, NOISE, 1, 60), "Nyquist"),
        (partial(motion.band_pass, NOISE, 1e-320), "expected a higher one"),
        (partial(motion.resample, NOISE, 1e-320), "dt is"),
        (partial(motion.resample, NOISE, 100), "dt is 100"),
        (partial(motion.fourier_spectrum, NOISE, n_fft=512), "n_fft is 512"),
        (partial(motion.fourier_spectrum, NOISE, bandwidth_hz=-1), "bandwidth_hz is -1"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(qq.InputError, match=message):
        call()
