import io

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import quayquake as qq
import quayquake.report.measures
from quayquake import motion

NOISE = qq.Record(np.random.default_rng(3).normal(0, 100, 500), 0.01, name="noise")


def drawn(thing):
    figure = qq.plot(thing)
    figure.savefig(io.BytesIO(), format="png", dpi=30)
    return figure


def test_a_spectrum_has_a_sorted_line_for_each_damping():
    result = motion.response_spectrum(NOISE, [1, 0.1, 0], damping=[[0.02], [0.05]])
    for axes, peaks in zip(drawn(result).axes, (result.sa, result.sv, result.sd), strict=True):
        assert_array_equal([line.get_ydata() for line in axes.lines], peaks[:, ::-1])


def test_a_crowd_of_blocks_is_counted():
    with pytest.warns(qq.RangeWarning):
        result = motion.sliding_displacement([NOISE] * 9, [0, 0.1, 0.2])
    assert drawn(result).axes[0].get_legend().get_texts()[0].get_text() == "9 curves"


@pytest.mark.parametrize("record", [NOISE, qq.Record(np.zeros(8), 0.01), qq.Record([1.0], 0.01)])
def test_fourier_spectra(record):
    result = motion.fourier_spectrum(record, bandwidth_hz=0.4)
    assert_array_equal(drawn(result).axes[0].lines[0].get_ydata(), result.amplitude[1:])
