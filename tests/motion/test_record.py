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
