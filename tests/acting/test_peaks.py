import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import quayquake as qq
from quayquake import _core
from twins import acting as twin

NAMES = ["gravity", "sheet_pile", "fisheries", "smac"]


def noise(n, dt=0.01, seed=0):
    return qq.Record(np.random.default_rng([seed, n]).normal(0, 100, n), dt)


def rough(f):
    """A gain that differs in size and phase at every bin, 0 Hz and the Nyquist bin included."""
    return (2 + np.sin(977 * f)) * np.exp(1j * (1 + 313 * f))


@pytest.mark.parametrize("power", range(19))
def test_every_length_agrees_with_numpy(instruction_set, power):
    for n in {2**power, 2**power // 2 + 1, max(1, 2**power - 3)}:
        record = noise(n)
        expected = twin.filtered(record.acc, 0.01, rough)
        scale = np.abs(expected).max()
        assert_allclose(
            qq.apply_filter(record, rough).acc, expected[:n], rtol=0, atol=1e-13 * scale
        )
        for precision, tolerance in (("double", 1e-12), ("single", 1e-5)):
            found = qq.filter_peaks(record, rough, precision=precision)
            assert_allclose(
                [found.peak, found.srss], twin.peaks(record.acc, 0.01, rough), tolerance
            )


def test_mixed_records_by_several_filters(instruction_set):
    records = [noise(n, dt) for n in (5, 700, 3001, 4096) for dt in (0.005, 0.01, 0.02)]
    found = qq.filter_peaks(records, [*NAMES, rough])
    expected = [[twin.peaks(r.acc, r.dt, name) for name in [*NAMES, rough]] for r in records]
    assert_allclose(np.stack([found.peak, found.srss], -1), expected, 1e-10)


@pytest.mark.parametrize(("precision", "tolerance"), [("double", 1e-12), ("single", 1e-5)])
@pytest.mark.parametrize("n_fft", [8, 256, 4096])
def test_records_that_follow_each_other_stay_apart(instruction_set, n_fft, precision, tolerance):
    """With one filter, a record is taken in as the one before it is given out."""
    rng = np.random.default_rng(n_fft)
    lengths = [n_fft, 1, n_fft // 2, n_fft - 1, n_fft // 8, *rng.integers(1, n_fft, 75)]
    records = [qq.Record(rng.normal(size=n), 0.01) for n in lengths]
    options = {"n_fft": n_fft, "precision": precision, "threads": 1}
    found = qq.filter_peaks(records, rough, **options)
    for record, *pair in zip(records, found.peak, found.srss, strict=True):
        alone = qq.filter_peaks(record, rough, **options)
        assert [alone.peak, alone.srss] == pair
        padded = np.pad(record.acc, (0, n_fft - record.acc.size))
        assert_allclose(pair, twin.peaks(padded, 0.01, rough), tolerance)


@pytest.mark.parametrize("precision", ["double", "single"])
def test_a_result_does_not_depend_on_threads_or_the_batch(instruction_set, precision):
    array = np.random.default_rng(1).normal(size=(41, 3000))
    whole = qq.filter_peaks(array, NAMES, dt=0.01, threads=3, precision=precision)
    for f, name in enumerate(NAMES):
        for r in (0, 17, 40):
            alone = qq.filter_peaks(qq.Record(array[r], 0.01), name, threads=1, precision=precision)
            assert (alone.peak, alone.srss) == (whole.peak[r, f], whole.srss[r, f])


@pytest.mark.filterwarnings("ignore:height is:quayquake.RangeWarning")
def test_each_record_is_transformed_once(monkeypatch):
    transformed, native = [], _core.filter_peaks

    def counting(records, standard, *rest):
        transformed.append((len(records), len(standard)))
        return native(records, standard, *rest)

    monkeypatch.setattr(_core, "filter_peaks", counting)
    records = [noise(500, seed=seed) for seed in range(7)]
    qq.filter_peaks(records, ["gravity", "smac", qq.Filter(1, 0.34, 6.8)])
    qq.seismic_coefficient(records, height=np.linspace(5, 20, 300), t_back=0.8, t_under=0.4)
    assert transformed == [(7, 2), (7, 1)]


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize(("precision", "tolerance"), [("double", 1e-12), ("single", 1e-5)])
@pytest.mark.parametrize("length", [1, 2, 7, 100, 1024, 5000, 70000])
def test_gains_made_in_the_core_are_those_of_the_formula(length, precision, tolerance):
    record = qq.Record(noise(length).acc, 0.02)
    functions = [lambda f, name=name: twin.gain(name, f) for name in NAMES]
    mixed = [each for pair in zip(functions, NAMES, strict=True) for each in pair]
    found = qq.filter_peaks(record, mixed, precision=precision)
    for values in (found.peak, found.srss):
        np.testing.assert_allclose(values[1::2], values[::2], rtol=tolerance)


def test_a_subclass_of_filter_keeps_its_own_gains():
    class Doubled(qq.Filter):
        def __call__(self, frequency_hz):
            return 2 * super().__call__(frequency_hz)

    plain, doubled = qq.filter_peaks(noise(300), ["gravity", Doubled(1, 0.34, 6.8)]).peak
    assert doubled == pytest.approx(2 * plain)


def test_a_filter_that_overflows_is_named():
    with pytest.raises(qq.InputError, match=r"the filter Filter\(1, 1e\+200, 1\) gives"):
        qq.filter_peaks(noise(300), qq.Filter(1, 1e200, 1))


def test_axes_follow_the_arguments():
    record = noise(100)
    assert isinstance(qq.filter_peaks(record).peak, float)
    assert qq.filter_peaks([record]).peak.shape == (1,)
    assert qq.filter_peaks(record, ["smac"]).peak.shape == (1,)
    table = qq.filter_peaks([record] * 3, NAMES).to_frame()
    assert list(table) == ["record", "filter", "peak", "srss"]
    assert list(table["filter"]) == NAMES * 3


def test_every_way_to_give_records_agrees():
    array = np.random.default_rng(2).integers(-99, 99, size=(4, 300))
    expected = [twin.peaks(row, 0.02, "gravity")[0] for row in array]
    for records in (
        array,
        np.asfortranarray(array, np.float32),
        np.repeat(array, 2, axis=1).astype(float)[:, ::2],
        array.tolist(),
        (qq.Record(row, 0.02) for row in array),
    ):
        assert_allclose(qq.filter_peaks(records, dt=0.02).peak, expected, 1e-12)


def test_an_odd_length_keeps_its_last_sample():
    record = qq.Record([1, 2, 3, 4, 5], 0.01)
    assert qq.filter_peaks(record, lambda f: np.ones_like(f)).peak == pytest.approx(5)
    assert_allclose(qq.apply_filter(record, lambda f: 1).acc, [1, 2, 3, 4, 5])


def test_a_filter_written_for_one_frequency():
    record = noise(300)
    found = qq.filter_peaks(record, lambda f: 1 if f < 3 else 0).peak
    assert found == pytest.approx(twin.peaks(record.acc, 0.01, lambda f: f < 3)[0], 1e-12)


def test_n_fft_overrides_the_length():
    record = noise(1000)
    found = qq.filter_peaks(record, n_fft=8192)
    assert_allclose([found.peak, found.srss], twin.peaks(record.acc, 0.01, "gravity", 8192), 1e-12)


def test_srss_does_not_depend_on_the_sampling_rate():
    def packet(dt):
        t = np.arange(0, 40, dt)
        return qq.Record(np.sin(5 * t) * np.exp(-(((t - 20) / 4) ** 2)), dt)

    srss = qq.filter_peaks([packet(0.02), packet(0.01), packet(0.002)]).srss
    assert_allclose(srss, srss[1], 1e-6)


@given(st.floats(-1e3, 1e3).filter(lambda x: abs(x) > 1e-3), st.integers(0, 1023))
def test_scaling_and_circular_shifts(factor, shift):
    record = noise(1024)
    moved = qq.Record(factor * np.roll(record.acc, shift), 0.01)
    found = qq.filter_peaks([record, moved])
    assert found.peak[1] == pytest.approx(abs(factor) * found.peak[0], 1e-12)
    assert found.srss[1] == pytest.approx(abs(factor) * found.srss[0], 1e-12)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_a_bad_sample_in_an_array_is_named(instruction_set, bad):
    array = np.zeros((5, 999))
    array[3, 998] = bad
    with pytest.raises(qq.InputError, match=r"records\[3\]\[998\] is -?(nan|inf)"):
        qq.filter_peaks(array, dt=0.01)


@pytest.mark.parametrize(
    ("records", "keywords", "message"),
    [
        (noise(30000), {"n_fft": 8192}, "n_fft is 8192; expected at least the 30000 samples"),
        (noise(10), {"n_fft": 100}, "power of two, such as 128"),
        (noise(10), {"filters": "gravty"}, "did you mean 'gravity'"),
        (noise(10), {"filters": []}, "filters is empty"),
        (noise(10), {"filters": [3]}, r"filters\[0\] is 3"),
        (noise(10), {"filters": lambda f: f[1:]}, "a number for each"),
        (noise(10), {"filters": lambda f: np.where(f, 1, np.nan)}, "at 0 Hz"),
        (noise(10), {"threads": 0}, "threads is 0"),
        (noise(10), {"dt": 0.02}, "its own step"),
        (np.ones((2, 9)), {}, "dt is missing"),
        (np.ones((2, 0)), {"dt": 0.01}, r"shape \(2, 0\)"),
        (np.full((2, 9), 1e300), {"dt": 0.01}, "overflows"),
        (np.ones((2, 9), complex), {"dt": 0.01}, "real numbers"),
        ([], {}, "records is empty"),
        ("quake.csv", {}, "read_records"),
        ([noise(10), None], {}, r"records\[1\] is None"),
    ],
)
def test_bad_input(records, keywords, message):
    with pytest.raises(qq.InputError, match=message):
        qq.filter_peaks(records, **keywords)


def test_results_pickle_and_stay_read_only():
    result = qq.filter_peaks([noise(50), noise(60)])
    copy = pickle.loads(pickle.dumps(result))
    assert_array_equal(copy.peak, result.peak)
    assert not result.peak.flags.writeable
    assert not copy.peak.flags.writeable
    assert "peak=[" in repr(copy)


def test_a_filter_that_is_iterable_too_is_one_filter():
    record = qq.Record([1, 2, 3], 0.01)
    assert qq.filter_peaks(record, np.poly1d([2.0])).peak == pytest.approx(6)
    with pytest.raises(qq.InputError, match="expected a filter's name"):
        qq.filter_peaks(record, qq.Filter)


def test_a_step_that_overflows_is_named():
    with pytest.raises(qq.InputError, match=r"at a step of 1\.7e\+308 s"):
        qq.filter_peaks(qq.Record([0.0], 1.7e308))
