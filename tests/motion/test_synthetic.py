import numpy as np
import pytest

from quayquake import InputError, synthetic_record
from quayquake.motion import fft


def target(f, magnitude, km):
    """Fourier amplitude in cm/s, in cgs units and with Brune's corner frequency."""
    moment, beta, rho, stress = 10 ** (1.5 * magnitude + 16.1), 3.5e5, 2.7, 1e8
    radius = (7 / 16 * moment / stress) ** (1 / 3)
    corner = 2.34 * beta / (2 * np.pi * radius)
    r = np.hypot(km * 1e5, radius)
    source = 0.63 * 2 * 0.71 * moment / (4 * np.pi * rho * beta**3)
    source = source * (2 * np.pi * f) ** 2 / (1 + (f / corner) ** 2)
    path = np.exp(-np.pi * f * r / (166 * f**0.76 * beta)) / r
    return source * path * np.sqrt((1 + 9 * f**2) / (1 + f**2)) * np.exp(-np.pi * 0.04 * f)


@pytest.mark.parametrize(("magnitude", "km", "dt"), [(6.5, 20, 0.01), (7, 80, 0.02)])
def test_mean_spectrum_is_the_target(magnitude, km, dt):
    acc = np.array([synthetic_record(magnitude, km, seed=s, dt=dt).acc for s in range(200)])
    f = np.fft.rfftfreq(acc.shape[1], dt)[1:]
    ratio = np.mean(np.abs(np.fft.rfft(acc)[:, 1:] * dt) ** 2, 0) / target(f, magnitude, km) ** 2
    for low, high in [(0.1, 1), (1, 3), (3, 20)]:
        assert np.sqrt(ratio[(f > low) & (f < high)].mean()) == pytest.approx(1, abs=0.04)


def test_seeded_named_and_at_rest_at_both_ends():
    record = synthetic_record(7, 30, seed=1)
    assert np.array_equal(record.acc, synthetic_record(7, 30, seed=1).acc)
    assert not np.array_equal(record.acc, synthetic_record(7, 30, seed=2).acc)
    assert "synthetic" in record.name
    assert np.abs(record.acc[[0, -1]]).max() < 1e-3 * record.pga


@pytest.mark.parametrize(
    "bad", [{"magnitude": 12}, {"distance_km": 0}, {"seed": -1}, {"dt": 1e-9}, {"vs": 3.5}]
)
def test_bad_arguments(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        synthetic_record(**{"magnitude": 7, "distance_km": 30, "seed": 1} | bad)


@pytest.mark.parametrize("n", [5, 8, 9])
def test_transforms_agree_with_numpy(n):
    series = np.arange(1.0, 6.0)
    spectrum = fft.rfft(series, n)
    assert fft.irfft(spectrum, n)[:5] == pytest.approx(series)
    assert spectrum == pytest.approx(np.fft.rfft(series, n))
