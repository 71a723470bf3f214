"""Fourier amplitude spectra, and their smoothing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from quayquake._base import checks, limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.result import Result, long_table
from quayquake.motion import fft
from quayquake.motion.batch import record_batch
from quayquake.motion.record import Record, one_record

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class FourierSpectrum(Result):
    """The Fourier amplitude of one record's acceleration."""

    #: From 0.
    frequency_hz: Floats
    #: In Gal·s.
    amplitude: Floats
    #: Of the Parzen window; 0 if the amplitude is not smoothed.
    bandwidth_hz: float
    record: str

    def to_frame(self) -> pd.DataFrame:
        """A row for each frequency."""
        return long_table(
            {"record": [self.record]}, {"frequency_hz": self.frequency_hz}, amplitude=self.amplitude
        )


def fourier_spectrum(
    record: Record, *, bandwidth_hz: float = 0.0, n_fft: int | None = None
) -> FourierSpectrum:
    """The absolute value of the record's Fourier transform, in Gal·s.

    `bandwidth_hz` smooths that amplitude with a Parzen window; the port standard uses 0.05 Hz.
    `n_fft` pads the record with zeros, so that records of one step share their frequencies.

    >>> fourier_spectrum(Record([0.0, 100.0, 0.0, 0.0], 0.01)).amplitude
    array([1., 1., 1.])
    """
    n = one_record("record", record).acc.size
    bandwidth = checks.number("bandwidth_hz", bandwidth_hz, at_least=0)
    if n_fft is not None:
        size, n = n, checks.integer("n_fft", n_fft, at_least=1, at_most=limits.TRANSFORM)
        if n < size:
            raise InputError(f"n_fft is {n}; expected at least the record's {size} samples")
    amplitude = np.abs(fft.rfft(record.acc, n)) * record.dt
    record_batch(record).check_answers(amplitude)
    if bandwidth:
        amplitude = parzen_smoothed(amplitude, n, record.dt, bandwidth)
    frequency = np.arange(n // 2 + 1, dtype=np.float64) / (n * record.dt)
    return FourierSpectrum(frequency, amplitude, bandwidth, record.name)


def parzen_smoothed(amplitude: Floats, n: int, dt: float, bandwidth_hz: float) -> Floats:
    """The one-sided `amplitude` of an `n`-point transform, averaged under a Parzen window.

    The weights are (sin x / x)⁴ with x = π u f / 2 and u = 280 / (151 bandwidth). The spectrum is
    mirrored at 0 and at the Nyquist frequency, so a flat one stays flat.
    """
    # Beyond this limit the window is far narrower than a bin, and changes nothing.
    half_u_per_bin = min(140 / 151 / bandwidth_hz / (n * dt), 1e9)
    bins = np.arange(n)
    weights = np.sinc(half_u_per_bin * np.minimum(bins, n - bins)) ** 4
    lag_window = fft.rfft(weights / weights.sum(), n).real
    mirrored = np.concatenate([amplitude, amplitude[..., (n - 1) // 2 : 0 : -1]], axis=-1)
    smoothed = fft.irfft(fft.rfft(mirrored, n) * lag_window, n)
    return np.maximum(smoothed[..., : n // 2 + 1], 0)
