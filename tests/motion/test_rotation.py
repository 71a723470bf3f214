import numpy as np
import pytest

from quayquake import InputError, Record
from quayquake.motion import rotate


@pytest.mark.parametrize("azimuth", [0, 30, 90, 120, 210, -45])
def test_motion_along_one_line(azimuth):
    wave = np.sin(np.arange(50))
    north = Record(wave * np.sqrt(3) / 2, 0.01, name="A.NS")
    rotated = rotate(north, Record(wave / 2, 0.01, name="A.EW"), azimuth)
    assert rotated.acc == pytest.approx(wave * np.cos(np.radians(azimuth - 30)))
    assert rotated.name == f"A at {azimuth} deg"


@pytest.mark.parametrize("other", [Record([1, 2], 0.02), Record([1], 0.01), [1, 2]])
def test_components_must_match(other):
    with pytest.raises(InputError, match="east"):
        rotate(Record([1, 2], 0.01), other, 0)
