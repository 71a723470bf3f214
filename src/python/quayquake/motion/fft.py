"""Real transforms on the Python side, by pyFFTW, along the last axis and scaled as NumPy's are.

Plans are estimated and not measured: a measured plan depends on timings, and with it the last
bits of a seeded result.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from quayquake._base.checks import Floats

Complexes: TypeAlias = NDArray[np.complex128]


def rfft(series: Floats, n: int) -> Complexes:
    """The spectrum of `series`, padded with zeros to `n` samples."""
    return np.asarray(_transform("rfft", series, n), dtype=np.complex128)


def irfft(spectrum: Complexes, n: int) -> Floats:
    """The series of `n` samples that has this spectrum."""
    return np.asarray(_transform("irfft", spectrum, n), dtype=np.float64)


def _transform(kind: str, values: Floats | Complexes, n: int) -> object:
    from pyfftw import builders

    # FFTW may write over its input, so it gets a copy.
    return getattr(builders, kind)(values.copy(), n, planner_effort="FFTW_ESTIMATE", threads=1)()
