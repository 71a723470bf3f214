"""Real transforms on the Python side, by pyFFTW, along the last axis and scaled as NumPy's are.

Plans are estimated and not measured: a measured plan depends on timings, and with it the last
bits of a seeded result.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from quayquake._base.checks import Floats, Ints

Complexes: TypeAlias = NDArray[np.complex128]


def length_for(samples: int) -> int:
    """The least power of two that holds so many samples."""
    return 1 << (samples - 1).bit_length()


def lengths_for(samples: Ints) -> Ints:
    """`length_for` of each."""
    return np.left_shift(1, np.frexp(samples - 1)[1], dtype=np.int64)


def alike(lengths: Ints, steps: Floats, *within: Ints) -> Iterator[tuple[int, float, Ints]]:
    """The groups that share a transform length and a time step, and so their frequencies.

    A group's indices rise, or are sorted by `within`, whose last key counts first.
    """
    order = np.lexsort((*within, steps, lengths))
    changes = (np.diff(lengths[order]) != 0) | (np.diff(steps[order]) != 0)
    for chosen in np.split(order, np.flatnonzero(changes) + 1) if order.size else ():
        yield int(lengths[chosen[0]]), float(steps[chosen[0]]), chosen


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
