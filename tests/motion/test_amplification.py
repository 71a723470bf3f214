import pickle

import numpy as np
import pytest
from scipy import signal

import quayquake as qq
from quayquake.motion.amplification import Amplification
from quayquake.motion.amplification_borrowed import empirical_amplification, shift_amplification
from quayquake.motion.amplification_correction import correct_to_site
from quayquake.motion.amplification_observed import amplification_from_records, hv_spectrum

FLAT = Amplification([0.1, 20], [1, 1])
PEAKED = Amplification([0.1, 0.5, 1, 2, 20], [1, 2, 8, 2, 1], name="peaked")
NARROW = Amplification([0.5, 5], [1, 2], name="narrow")
QUAKE = qq.synthetic_record(6.5, 30, seed=1)


def scaled(record, factor):
    return qq.Record(factor * record.acc, record.dt)


def resonated(acc, peak_hz):
    """The series through a recursive filter that has one peak, and that filter's gain."""
    b, a = signal.iirpeak(peak_hz, 2.0, fs=100)
    b = a + 4 * b
    return signal.lfilter(b, a, acc), lambda f: np.abs(signal.freqz(b, a, f, fs=100)[1])


def test_a_power_law_is_interpolated_exactly_and_the_ends_hold():
    table, f = Amplification([0.1, 10], [0.01, 100]), np.array([[0.1, 0.7], [3, 10]])
    np.testing.assert_allclose(table.at(f), f**2)
    np.testing.assert_allclose(table.at([0, 0.01, 50], band_hz=(0.2, 10)), [0.01, 0.01, 100])


def test_a_table_keeps_its_own_read_only_copy():
    factor = np.array([1.0, 2.0])
    table = Amplification([1, 2], factor, name="x")
    factor[0] = 5
    for one in (table, pickle.loads(pickle.dumps(table))):
        assert (one.factor.tolist(), one.name) == ([1, 2], "x")
        assert not one.factor.flags.writeable


def test_a_peak_is_inside_the_table_and_may_be_flat():
    table = Amplification([0.1, 0.5, 1, 4, 5, 6, 7, 8], [9, 1, 5, 5, 2, 3, 2, 9])
    assert (table.peak_hz(), table.peak_hz(band_hz=(3, 10))) == (2, 6)


@pytest.mark.parametrize(
    "call",
    [
        lambda: NARROW.at([0.2, 10]),
        lambda: NARROW.at(1, band_hz=(0.2, 10)),
        lambda: correct_to_site(QUAKE, NARROW, FLAT),
        lambda: correct_to_site(QUAKE, FLAT, NARROW),
        lambda: amplification_from_records(NARROW, QUAKE, QUAKE),
        lambda: empirical_amplification(NARROW, 0, 0),
        lambda: empirical_amplification(FLAT, [0, 0], [0, 0], frequency_hz=[0.5, 5]),
    ],
)
def test_a_table_that_does_not_cover_the_band_is_refused(call):
    with pytest.raises(
        qq.InputError, match=r"covers 0\.5 to 5 Hz and does not cover .* 0\.2 to 10"
    ):
        call()


STILL = qq.Record(np.full(QUAKE.acc.size, 3.3), 0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Amplification([1, 1], [1, 1]), r"frequency_hz\[1\] is 1; expected more"),
        (lambda: Amplification([1, 2], [1, 0]), r"factor\[1\] is 0"),
        (lambda: Amplification([1, 2], [1]), "one for each"),
        (lambda: FLAT.at(1, band_hz=(2, 1)), "a lower and a higher"),
        (lambda: shift_amplification(FLAT, 1), "no peak"),
        (lambda: empirical_amplification(FLAT, [0, 1], 0), "one for each of frequency_hz"),
        (lambda: amplification_from_records(FLAT, [QUAKE] * 2, [QUAKE]), "2 earthquakes"),
        (lambda: amplification_from_records(FLAT, [[QUAKE] * 2], [QUAKE]), "2 components"),
        (lambda: amplification_from_records(FLAT, [[QUAKE] * 3], [QUAKE]), "two horizontal"),
        (lambda: amplification_from_records(FLAT, QUAKE, STILL), r"records\[0\] is silent"),
        (
            lambda: amplification_from_records(FLAT, QUAKE, QUAKE, site_distance_km=5),
            "reference_distance_km is miss",
        ),
        (lambda: amplification_from_records(FLAT, QUAKE, qq.Record(QUAKE.acc, 0.1)), "to 5 Hz"),
        (lambda: hv_spectrum(QUAKE, QUAKE, QUAKE), "window_duration is 163.84; expected at most"),
        (lambda: hv_spectrum(QUAKE, QUAKE, STILL, window_duration=20), "up from 0 s is silent"),
        (
            lambda: hv_spectrum(QUAKE, QUAKE, QUAKE, window_duration=20, start_times=[0, 99]),
            r"s\[1\] is 99",
        ),
        (lambda: hv_spectrum(QUAKE, QUAKE, qq.Record([1, 2], 0.01)), "the same in each"),
        (lambda: correct_to_site(QUAKE, FLAT, "port.csv"), "site is a str"),
        (lambda: correct_to_site(QUAKE, FLAT, FLAT, phase=scaled(QUAKE, 0)), "phase is silent"),
        (lambda: correct_to_site(QUAKE, FLAT, FLAT, phase=qq.Record([1], 0.02)), "above 25 Hz"),
        (lambda: correct_to_site(QUAKE, FLAT, FLAT, phase=qq.Record([3, 3], 0.01)), "constant"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(qq.InputError, match=message):
        call()


def test_spectral_ratios_recover_a_known_filter():
    stations = [qq.synthetic_record(5.5, 60, seed=seed) for seed in range(3)]
    sites = []
    for station in stations:
        acc, gain = resonated(np.pad(station.acc, (130, 900)), 1.5)
        sites.append(qq.motion.resample(qq.Record(acc, 0.01), 0.005))
    found = amplification_from_records(PEAKED, sites, stations)
    f = found.frequency_hz
    np.testing.assert_allclose(found.factor, PEAKED.at(f) * gain(f), rtol=0.03)


def test_components_add_as_a_vector_and_earthquakes_by_their_logarithms():
    site = [(scaled(QUAKE, 3), scaled(QUAKE, 4)), scaled(QUAKE, 2)]
    found = amplification_from_records(FLAT, site, [(QUAKE, QUAKE), QUAKE])
    np.testing.assert_allclose(found.factor, (5 / 2**0.5 * 2) ** 0.5)


def test_the_distance_correction_removes_the_path():
    n = 1 << 15
    f, source = np.fft.rfftfreq(n, 0.01), np.fft.rfft(np.pad(QUAKE.acc, (3000, 0)), n)
    far, near = (
        qq.Record(np.fft.irfft(source * np.exp(-np.pi * f**0.62 * r / (152 * 3.5)) / r), 0.01)
        for r in (90, 50)
    )
    path = {"site_distance_km": 90, "reference_distance_km": 50, "q0": 152, "q_exponent": 0.38}
    np.testing.assert_allclose(amplification_from_records(FLAT, far, near, **path).factor, 1, 0.01)
    assert amplification_from_records(FLAT, far, near).factor.max() < 50 / 90


def test_hv_finds_the_resonance_under_an_offset_and_a_drift():
    north, east, up = np.random.default_rng(3).normal(size=(3, 16384 * 8))
    (north, gain), (east, _) = resonated(north, 1.3), resonated(east, 1.3)
    drift = np.linspace(500, 900, up.size)
    found = hv_spectrum(*(qq.Record(x + drift, 0.01) for x in (north, east, up)), bandwidth_hz=0.2)
    assert found.peak_hz() == pytest.approx(1.3, rel=0.05)
    assert np.mean(found.factor / gain(found.frequency_hz)) == pytest.approx(2**0.5, rel=0.03)


def test_hv_is_the_mean_of_the_chosen_windows():
    up = np.random.default_rng(4).normal(size=6000)
    north = up * np.repeat([1, 100, 3], 2000)
    records = [qq.Record(x, 0.01) for x in (0.6 * north, 0.8 * north, up)]
    np.testing.assert_allclose(
        hv_spectrum(*records, window_duration=20, start_times=[0, 40]).factor, 2
    )
    np.testing.assert_allclose(hv_spectrum(*records, window_duration=20).factor, 104 / 3)


def test_a_shift_moves_the_peak_and_keeps_the_shape():
    moved, f = shift_amplification(PEAKED, 0.6), np.geomspace(0.1, 20, 30)
    assert moved.peak_hz() == pytest.approx(0.6)
    np.testing.assert_allclose(moved.at(0.6 * f), PEAKED.at(f))
    assert shift_amplification(PEAKED, 3, reference_peak_hz=2).peak_hz() == pytest.approx(1.5)


def test_the_empirical_relation_holds_at_each_frequency():
    port = empirical_amplification(PEAKED, [0, 0.4], [-0.2, -0.6], frequency_hz=[0.1, 10])
    assert port.frequency_hz[[0, -1]].tolist() == [0.1, 10]
    assert np.log10(port.at(1) / 8) == pytest.approx(0.2 - 0.4 * np.log10(8))


@pytest.mark.parametrize("size", [1, 5, 1024, 3001])
def test_a_motion_corrected_to_its_own_site_is_returned(size):
    record = qq.Record(np.random.default_rng(size).normal(1, 50, size), 0.01)
    for phase in (None, scaled(record, 0.01)):
        same = correct_to_site(record, PEAKED, PEAKED, phase=phase)
        np.testing.assert_allclose(same.acc, record.acc, atol=1e-10)


def test_each_frequency_is_scaled_by_the_ratio_and_keeps_its_phase():
    t = np.arange(20000) * 0.01
    low, high = (np.sin(2 * np.pi * f * t + 1) * np.hanning(t.size) for f in (0.5**0.5, 4))
    original = Amplification([0.1, 20], [0.1, 20])
    found = correct_to_site(qq.Record(low + high, 0.01), original, PEAKED)
    expected = 4 * 2**0.5 * low + 2 * 0.5 ** np.log10(2) / 4 * high
    # The ratio is 8 f about the low wave, and that slope acts on the slope of the envelope.
    expected -= 4 / np.pi * np.gradient(np.hanning(t.size), t) * np.cos(2**0.5 * np.pi * t + 1)
    np.testing.assert_allclose(found.acc, expected, atol=1e-3)


def test_the_ratio_holds_where_only_one_table_goes_on():
    longer = Amplification([0.01, 0.1, 20, 50], [9, 1, 1, 9])
    np.testing.assert_allclose(correct_to_site(QUAKE, FLAT, longer).acc, QUAKE.acc, atol=1e-9)


def test_the_end_of_a_record_does_not_wrap_round_and_a_loss_is_told():
    acc = np.zeros(8192)
    acc[-1] = 100
    with pytest.warns(qq.RangeWarning, match="energy falls outside the record"):
        found = correct_to_site(qq.Record(acc, 0.01), FLAT, PEAKED)
    assert np.abs(found.acc[:1000]).max() < 1e-4 * found.pga


def test_a_new_phase_keeps_the_energy_and_brings_its_own_timing():
    small = qq.synthetic_record(5, 40, seed=7, dt=0.005)
    late = qq.Record(np.pad(small.acc, (12000, 0)), 0.005)
    plain, found = (correct_to_site(QUAKE, FLAT, PEAKED, phase=p) for p in (None, late))
    assert found.dt == QUAKE.dt
    assert 0.99 <= np.sum(found.acc**2) / np.sum(plain.acc**2) <= 1.0001
    assert 60 < found.time[np.abs(found.acc).argmax()] < late.time[-1]
    early = correct_to_site(QUAKE, FLAT, PEAKED, phase=qq.Record([1.0], 0.01))
    assert 0.99 <= np.sum(early.acc**2) / np.sum(plain.acc**2) <= 1.0001


@pytest.mark.parametrize("dt", [0.01, 0.005])
def test_an_offset_in_the_small_earthquake_is_no_part_of_its_phase(dt):
    small = qq.synthetic_record(4.5, 60, seed=7, dt=dt)
    raw = qq.Record(small.acc + 10, dt)
    level, found = (correct_to_site(QUAKE, FLAT, PEAKED, phase=p) for p in (small, raw))
    np.testing.assert_allclose(found.acc, level.acc, atol=1e-6 * level.pga)


def test_tables_are_drawn_on_common_axes():
    (axes,) = qq.plot([PEAKED, NARROW]).axes
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["peaked", "narrow"]
    np.testing.assert_array_equal(axes.lines[0].get_ydata(), PEAKED.factor)
