import pickle

import numpy as np
import pytest

import quayquake as qq
from packaged import wall
from quayquake.motion import Amplification, pgv, psi, scenario
from twins.green import summed

DT = 0.01
#: The plain method's motion begins this long before the first arrival, in s.
MARGIN = 5
FLAT = Amplification([0.1, 20], [2, 2])
SMALL = qq.synthetic_record(4.5, 20, seed=1)
Q = {"q0": 166, "q_exponent": 0.76}
FAULT = {"length_km": 40, "origin_km": [0, 0], "top_km": 0, "hypocentre_km": [15.3, 13.1]}
PATCH = {"centre_km": [20, 10], "length_km": 10, "width_km": 10, "moment": 5e18}
EVENT = {"moment": 4e16, "area_km2": 4, "distance_km": 100}


def wavelet(t):
    return -(t - 1) * np.exp(-(((t - 1) / 0.06) ** 2))


def doublet(size=4000):
    """A broad pulse with nothing at the Nyquist frequency, where a delay is not defined."""
    return qq.Record(np.r_[0, 1, 1, -1, -1, np.zeros(size)], DT)


def corrected(site=(100, 20), patch=PATCH, medium=Q, fault=FAULT, **green):
    green = {"record": SMALL, "amplification": FLAT} | green
    keys = {"fault": fault, "asperities": [patch], "medium": medium, "green": green}
    return scenario(keys | {"site_km": site})


def ratio(large, small, n=1 << 16):
    f = np.fft.rfftfreq(n, DT)[1:-1]
    return f, abs(np.fft.rfft(large.acc, n)[1:-1] / np.fft.rfft(small.acc, n)[1:-1])


def rms(values):
    return np.sqrt(np.mean(values**2))


def test_the_plain_method_equals_a_direct_sum_in_time():
    small = qq.Record(wavelet(np.arange(200) * DT), DT)
    second = {"centre_km": [33, 6], "length_km": 5, "width_km": 3, "moment": 4e17}
    second |= {"start_km": [1, 1], "start_time": 3.3, "rise_time": 0.4}
    found = scenario(
        {
            "site_km": [12, -5],
            "fault": FAULT | {"strike": 90, "dip": 30, "top_km": 2},
            "asperities": [PATCH | {"width_km": 4}, second],
            "green": {"record": small, "event": EVENT | {"distance_km": 17}},
        }
    ).record()

    along, down = np.array([1, 0, 0]), np.array([0, -(0.75**0.5), 0.5])
    common = {"r": 17, "site": np.array([12, -5, -2]), "vs": 3.5, "vr": 2.8}
    one, first = summed(
        wavelet, n=3, c=5e18 / 4e16 / 27, corner=15 * along + 8 * down, along=10 * along,
        down=4 * down, start=15.3 * along + 13.1 * down, rise_time=4 / 2.8 / 4, **common,
    )  # fmt: skip
    two, _ = summed(
        wavelet, n=2, c=4e17 / 4e16 / 8, corner=30.5 * along + 4.5 * down, along=5 * along,
        down=3 * down, start=34 * along + 7 * down, rise_time=0.4, **common,
    )  # fmt: skip
    t = found.time - MARGIN + first
    assert found.acc == pytest.approx(one(t) + two(t - 3.3), abs=1e-9 * found.pga)


@pytest.mark.parametrize("n", [3, 5, 8])
@pytest.mark.parametrize("c", [1, 2.5])
def test_the_spectrum_is_n_cubed_times_the_small_one_at_low_frequency_and_n_times_at_high(n, c):
    # Equation 1.3.7 gives the area from the corner.
    event = {"moment": 5e18 / (c * n**3), "corner_hz": 0.66 * 3.5 / (10 / n), "distance_km": 100}
    green = {"record": doublet(), "event": event}
    keys = {"site_km": [99.5, 20], "fault": FAULT, "asperities": [PATCH], "green": green}
    f, gain = ratio(scenario(keys).record(), doublet())
    assert gain[(f > 0.003) & (f < 0.01)] == pytest.approx(c * n**3, rel=0.01)
    # The slip function keeps a ripple of about 2 (N - 1) / (2π f τ), which fades by 20 Hz.
    assert rms(gain[(f > 20) & (f < 45)]) == pytest.approx(c * n, rel=0.15)


def test_one_small_event_has_the_amplitude_of_its_source_path_and_site():
    patch = PATCH | {"length_km": 2, "width_km": 2, "moment": 4e16, "divisions": 1}
    site = Amplification([0.1, 1, 20], [1, 10, 0.5])
    green = {"record": doublet(), "amplification": site, "partition": 0.85}
    found = qq.motion.fourier_spectrum(corrected((30, 20), patch, **green).record())
    band = (found.frequency_hz > 0.3) & (found.frequency_hz < 19)
    # In the standard's own units: dyne, cm and s.
    f, r, vs = found.frequency_hz[band], 1e5 * np.hypot(30, 10), 3.5e5
    source = 0.63 * 2 * 0.85 * 4e23 / (4 * np.pi * 2.7 * vs**3)
    source *= (2 * np.pi * f) ** 2 / (1 + (f / (0.66 * 3.5 / 2)) ** 2)
    path = np.exp(-np.pi * f * r / (166 * f**0.76 * vs)) / r
    gain = np.where(f < 1, 10 * f, 10 / f)
    assert found.amplitude[band] == pytest.approx(source * path * gain, rel=0.01)
    assert found.amplitude[found.frequency_hz > 25].max() < 1e-3 * found.amplitude.max()


def test_the_corrected_method_sums_its_greens_function_as_the_plain_one_does():
    cell = PATCH | {"length_km": 2, "width_km": 2, "moment": 4e16, "divisions": 1}
    small = corrected(patch=cell).record()
    green = {"record": small, "event": EVENT | {"distance_km": np.hypot(100, 10)}}
    keys = {"site_km": [100, 20], "fault": FAULT, "asperities": [PATCH], "green": green}
    found, plain = corrected().record(), scenario(keys).record()
    expected = plain.acc[round(MARGIN / DT) :][: found.acc.size]
    assert found.acc == pytest.approx(expected, abs=0.005 * found.pga)


def test_the_corrected_method_takes_only_the_phase_of_its_record():
    base = corrected().record()
    other = corrected(record=qq.Record(-7 * SMALL.acc + 3, DT)).record()
    assert other.acc == pytest.approx(-base.acc, abs=1e-8 * base.pga)
    late = corrected(record=qq.Record(np.pad(SMALL.acc, (300, 0)), DT)).record()
    assert late.acc[300:] == pytest.approx(base.acc, abs=0.005 * base.pga)


def test_a_motion_starts_and_ends_at_rest():
    found = corrected((5, 20)).record()
    assert abs(found.acc[[0, -1]]).max() < 0.005 * found.pga
    assert abs(qq.motion.velocity_cm_s(found)[-1]) < 0.03 * pgv(found)


def test_a_site_ahead_of_the_rupture_shakes_more_than_one_behind():
    fault = FAULT | {"hypocentre_km": [15, 10]}
    ahead, behind = (corrected((0, 20 + y), fault=fault).record() for y in (25, -25))
    assert pgv(ahead) > 2 * pgv(behind)
    assert psi(ahead) > 1.5 * psi(behind)
    assert ahead.pga > behind.pga
    mirrored = corrected((0, -5), fault=FAULT | {"hypocentre_km": [25, 10]}).record()
    assert mirrored.acc == pytest.approx(ahead.acc, abs=1e-9 * ahead.pga)


def test_a_suite_feeds_verify_and_no_motion_depends_on_the_rest():
    described = pickle.loads(pickle.dumps(corrected((40, 20))))
    records = described.records(6, seed=2)
    alone = described.record(described.ruptures(6, seed=2)[5])
    assert np.array_equal(alone.acc, records[5].acc)
    assert qq.verify(records, wall()).to_frame()["record"].tolist() == [r.name for r in records]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"amplification": Amplification([0.5, 20], [1, 1])}, "0.5 to 20 Hz .* 0.2 to 10 Hz"),
        ({"amplification": None}, "green.amplification is missing"),
        ({"event": EVENT}, "amplification and event are both given"),
        ({"band_hz": [10, 1]}, "lower frequency first"),
        ({"record": qq.Record([0, 1, 0], 0.1)}, "step of 0.1 s; expected at most 0.05"),
        ({"record": qq.Record([0, 1, 0], 1e-7)}, "samples at the record's step"),
        ({"record": qq.Record([2, 2], DT)}, "green.record is constant"),
        ({"record": "small.csv"}, "green.record is 'small.csv'"),
        ({"medium": {}}, "medium.q0 is missing"),
        ({"amplification": None, "event": EVENT, "partition": 0.5}, "no use for it"),
        ({"amplification": None, "event": EVENT | {"area_km2": 900}}, "N = 0"),
        ({"amplification": None, "event": EVENT | {"area_km2": 0.001}}, "N = 316"),
        ({"amplification": None, "event": EVENT | {"corner_hz": 1}}, "both given"),
    ],
)
def test_bad_greens_functions(keys, message):
    with pytest.raises(qq.InputError, match=message):
        corrected(**keys).record()


@pytest.mark.parametrize(("moment", "c"), [(4e23, "1e-07"), (4e13, r"1e\+03")])
def test_a_small_event_of_an_unlikely_moment_is_told(moment, c):
    green = {"record": SMALL, "event": EVENT | {"moment": moment}}
    with pytest.warns(qq.InputWarning, match=f"C = {c} on asperity 0"):
        scenario({"fault": FAULT, "asperities": [PATCH], "green": green})
