import warnings

import numpy as np
import pandas as pd
import pytest

import quayquake as qq
from quayquake import InputError, InputWarning, Record
from quayquake.motion.batch import record_batch

ACC = 100 * np.sin(0.3 * np.arange(50))
TIMES = np.arange(50) * 0.005


@pytest.fixture
def obspy():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return pytest.importorskip("obspy")


@pytest.fixture
def stream(obspy, data):
    return obspy.read(str(data / "records/knet/*.[EN]?"), format="KNET")


@pytest.mark.parametrize(
    "index",
    [
        TIMES + 3,
        pd.Index(TIMES * 1000, name="time (ms)"),
        pd.to_timedelta(TIMES, unit="s"),
        pd.date_range("2024-01-01", periods=50, freq="5ms", tz="Asia/Tokyo"),
    ],
)
def test_a_series_brings_its_step_unit_and_name(index):
    series = pd.Series(ACC / 100, index, name="acc (m/s²)")
    record = Record(series)
    assert (record.dt, record.name) == (0.005, "acc (m/s²)")
    assert record.acc == pytest.approx(ACC)
    assert qq.filter_peaks(series).peak == qq.filter_peaks(record).peak
    assert record_batch([series, record]).dt.tolist() == [0.005, 0.005]


@pytest.mark.parametrize(
    ("series", "options", "cause"),
    [
        (pd.Series(ACC), {}, "dt is missing"),
        (pd.Series(ACC, TIMES), {"dt": 0.01}, "its own, 0.005"),
        (pd.Series(ACC, TIMES).drop(TIMES[7]), {}, "equal steps"),
        (pd.Series(ACC, TIMES[::-1]), {}, "equal steps"),
        (pd.Series(ACC, TIMES * 1000), {}, "times in s"),
        (pd.Series([1, None, 2], TIMES[:3], dtype="Float64"), {}, r"\[1\] is nan"),
        (pd.Series(ACC, TIMES, name="velocity"), {}, "expected acceleration"),
        (pd.Series(ACC, TIMES, name="NS (cm/s)"), {}, "expected acceleration"),
        (pd.Series(ACC, TIMES, name="NS (ft/s2)"), {}, "is in ft/s2"),
        (pd.Series(ACC, TIMES, name="NS (g)"), {"unit": "gal"}, "contradicts"),
    ],
)
def test_bad_series(series, options, cause):
    with pytest.raises(InputError, match=cause):
        Record(series, **options)


def test_knet_traces_have_the_peaks_of_their_headers(stream):
    assert Record(stream[1]).pga == pytest.approx(36.185, abs=5e-4)
    assert Record(stream.select(channel="EW")).pga == pytest.approx(30.248, abs=5e-4)
    assert record_batch(stream).names == ("BO.AOM008..EW", "BO.AOM008..NS")
    assert qq.filter_peaks(stream).peak[1] == qq.filter_peaks(stream[1]).peak
    with pytest.raises(InputError, match="2 traces"):
        Record(stream)


def test_a_trace_is_not_scaled_twice(stream):
    trace = stream[1].detrend("demean")
    trace.data *= 100 * trace.stats.calib
    with pytest.raises(InputError, match="scaled already"):
        Record(trace)
    trace.stats.calib = 1
    assert Record(trace, unit="gal").pga == pytest.approx(36.185, abs=5e-4)


def test_an_integrated_trace_is_refused(stream):
    with pytest.raises(InputError, match="no acceleration"):
        Record(stream[0].integrate())


def test_a_removed_response_tells_the_quantity(obspy):
    trace = obspy.read()[0]
    with pytest.raises(InputError, match="no acceleration"):
        Record(trace.copy().remove_response(obspy.read_inventory()))
    trace.remove_response(obspy.read_inventory(), output="ACC")
    assert Record(trace).acc == pytest.approx(100 * trace.data)


def test_a_trace_of_unknown_unit(obspy):
    with pytest.warns(InputWarning, match="Gal is assumed"):
        assert Record(obspy.Trace(ACC, {"delta": 0.02})).dt == 0.02
    counts = obspy.Trace(np.array([9, 11]), {"delta": 0.02, "calib": 0.5})
    with pytest.raises(InputError, match="unit="):
        Record(counts)
    assert Record(counts, unit="m/s2").acc.tolist() == [-50, 50]
    with pytest.raises(InputError, match="masked"):
        Record(obspy.Trace(np.ma.masked_greater(ACC, 90)), unit="gal")
