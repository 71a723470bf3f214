import pickle

import numpy as np
import pytest

import quayquake as qq


@pytest.mark.parametrize(("unit", "pga"), [("gal", 2), ("m/s2", 200), ("g", 1961.33)])
def test_units(unit, pga):
    assert qq.Record([1, -2], 0.01, unit=unit).pga == pytest.approx(pga)


def test_a_record_is_immutable_and_so_is_its_pickled_copy():
    source = np.ones(3)
    record = qq.Record(source, 0.01, unit="g", name="港")
    source[0] = 9
    for each in (record, pickle.loads(pickle.dumps(record))):
        assert (each.pga, each.dt, each.name) == (980.665, 0.01, "港")
        with pytest.raises(ValueError, match="read-only"):
            each.acc[0] = 0
        with pytest.raises(AttributeError):
            each.dt = 1


@pytest.mark.parametrize(
    ("acc", "dt", "unit", "message"),
    [
        ([0, 1, np.nan], 0.01, "gal", r"record 'A': acc\[2\] is nan"),
        ([], 0.01, "gal", "empty"),
        ([[1, 2]], 0.01, "gal", "one series"),
        (["1"], 0.01, "gal", "real numbers"),
        (np.ma.masked_equal([1, 2], 2), 0.01, "gal", "masked"),
        ([1], 0, "gal", "dt is 0"),
        ([1], 0.01, "m/s", "did you mean 'm/s2'"),
    ],
)
def test_bad_input(acc, dt, unit, message):
    with pytest.raises(qq.InputError, match=message):
        qq.Record(acc, dt, unit=unit, name="A")


def test_a_sample_that_overflows_in_gal_is_refused():
    with pytest.raises(qq.InputError, match=r"acc\[1\] is 1e\+308"):
        qq.Record([0, 1e308], 0.01, unit="g")


def test_the_surface_motions_of_a_batch_are_records():
    records = [qq.synthetic_record(5.5, 30, seed=seed) for seed in (1, 2)]
    grounds = [qq.Profile([qq.Layer(h, 18, 200), qq.Layer(0, 20, 600)]) for h in (5, 10, 20)]
    response = qq.site_response(records, grounds, keep="surface")
    spectrum = qq.response_spectrum(response.surface, [0, 1])
    np.testing.assert_allclose(spectrum.sa[..., 0], response.pga)
    assert len(spectrum.to_frame()) == 12
    acting = qq.seismic_coefficient(response.surface, height=[10, 15], t_back=0.8, t_under=0.4)
    assert acting.kh.shape == (2, 3, 2)
    for result in (spectrum, acting, qq.filter_peaks(response.surface)):
        assert qq.plot(result).axes


def test_records_may_be_series_but_not_bytes():
    import pandas as pd

    assert qq.motion.pgv([pd.Series([2, 2]), pd.Series([2, 2, 2])], dt=1).tolist() == [2, 4]
    with pytest.raises(qq.InputError, match="expected a Record"):
        qq.motion.pgv(b"quake.txt", dt=1)
