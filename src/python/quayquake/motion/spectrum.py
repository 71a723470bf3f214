"""Response spectra of damped linear oscillators."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from quayquake import _core
from quayquake._base import checks, limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.result import Result, long_table, shaped
from quayquake._base.runtime import native_run
from quayquake.motion.batch import Records, record_batch

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class ResponseSpectrum(Result):
    """Peak responses, by record and then by oscillator."""

    #: Of each oscillator, in s.
    periods: Floats
    #: Of each oscillator, as a ratio.
    damping: Floats = field(repr=False)
    #: Absolute acceleration, in Gal.
    sa: Floats
    #: Pseudo-acceleration, ω² sd, in Gal.
    psa: Floats
    #: Velocity relative to the ground, in cm/s.
    sv: Floats
    #: Displacement relative to the ground, in cm.
    sd: Floats
    records: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        """A row for each record and oscillator."""
        oscillators = {"period": np.ravel(self.periods), "damping": np.ravel(self.damping)}
        return long_table(
            {"record": self.records}, oscillators, sa=self.sa, psa=self.psa, sv=self.sv, sd=self.sd
        )


def response_spectrum(
    records: Records,
    periods: ArrayLike,
    *,
    damping: ArrayLike = 0.05,
    dt: float | None = None,
    threads: int | None = None,
) -> ResponseSpectrum:
    """The peak response of oscillators with these `periods`, in s, to each record.

    `damping` is a ratio below 1, and broadcasts with `periods`. The solution is exact for an
    acceleration that is straight between samples (Nigam and Jennings 1969). An oscillator starts
    at rest, and its peaks are read at the record's samples. A period of 0 gives the record's peak.

    A sudden, steady acceleration drives an undamped oscillator to twice as much:

    >>> response_spectrum(np.full(201, 100.0), [0, 1], damping=0, dt=0.01).sa.round(6)
    array([100., 200.])
    """
    batch = record_batch(records, dt)
    given = {
        "periods": checks.numbers("periods", periods, at_least=0),
        "damping": checks.numbers("damping", damping, at_least=0),
    }
    checks.require(
        "damping", given["damping"], given["damping"] < 1, "a ratio below 1: 5 % is 0.05"
    )
    for name, values in given.items():
        if not values.size:
            raise InputError(f"{name} is empty; expected at least one number")
    shape = checks.common_shape(given)
    numbers = 4 * len(batch) * math.prod(shape)
    limits.result_size(numbers, "take fewer records or periods at a time")
    period, ratio = (np.full(shape, values) for values in given.values())
    run = native_run(threads, "Response spectra")
    table = _core.response_spectra(batch.native(), batch.dt, period, ratio, run)
    batch.check_answers(table.swapaxes(0, 1))
    sa, psa, sv, sd = (shaped(peaks, batch.shape + shape) for peaks in table)
    return ResponseSpectrum(period[()], ratio[()], sa, psa, sv, sd, batch.names)
