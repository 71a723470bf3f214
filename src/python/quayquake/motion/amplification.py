"""A site's amplification: a factor on Fourier amplitude, by frequency."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.result import Result, long_table

if TYPE_CHECKING:
    import pandas as pd

#: The frequencies that a table has to cover for a design motion, in Hz, unless told otherwise.
BAND: Final = (0.2, 10.0)
#: A table that ends this close to the band's edge, as a ratio, has only been rounded.
_ROUNDING: Final = 1.002


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Amplification(Result):
    """The factor by which a site raises Fourier amplitude, at rising frequencies in Hz.

    It runs from the seismic bedrock to the surface or to the engineering bedrock (port standard
    2018, 1.2.2); the table does not say which. An H/V spectrum is held in the same form.

    >>> site = Amplification([0.1, 1.0, 10.0], [1.0, 9.0, 1.0])
    >>> site.peak_hz(), round(float(site.at(10**0.5)), 6)
    (1.0, 3.0)
    """

    frequency_hz: Floats
    factor: Floats
    name: str

    def __init__(self, frequency_hz: ArrayLike, factor: ArrayLike, *, name: str = "") -> None:
        place = f"amplification {name!r}: " if name else ""
        frequency = rising(f"{place}frequency_hz", frequency_hz)
        values = checks.numbers(f"{place}factor", factor, above=0)
        if values.shape != frequency.shape:
            raise InputError(
                f"{place}factor has shape {values.shape}; expected one for each of the "
                f"{frequency.size} frequencies"
            )
        self.__setstate__(
            {"frequency_hz": frequency.copy(), "factor": values.copy(), "name": str(name)}
        )

    def at(self, frequency_hz: ArrayLike, *, band_hz: tuple[float, float] | None = None) -> Floats:
        """The factor at `frequency_hz` in Hz, along straight lines on log-log axes.

        The table must cover `band_hz`, the lowest and highest frequency that matter, or else all of
        `frequency_hz`. Beyond the table, its first and last factors hold.
        """
        wanted = checks.numbers("frequency_hz", frequency_hz, at_least=0)
        if band_hz is not None:
            require_band(self, band_hz)
        elif wanted.size:
            require_cover(self._label, self.frequency_hz, wanted.min(), wanted.max())
        log_f = np.log(np.maximum(wanted, self.frequency_hz[0]))
        factor: Floats = np.exp(np.interp(log_f, np.log(self.frequency_hz), np.log(self.factor)))
        return factor

    def peak_hz(self, *, band_hz: tuple[float, float] | None = None) -> float:
        """The frequency of the highest peak, within `band_hz` if one is given.

        A peak stands above the rows on both sides of it, so an end of the table is none.
        """
        f, factor = self.frequency_hz, self.factor
        low, high = (f[0], f[-1]) if band_hz is None else checked_band(band_hz)
        # A run of equal factors, as rounding leaves on a crest, counts once, at its middle.
        starts = np.flatnonzero(np.diff(factor, prepend=0))
        middles = np.sqrt(f[starts] * f[np.append(starts[1:], f.size) - 1])[1:-1]
        rises = np.diff(factor[starts]) > 0
        peaks = rises[:-1] & ~rises[1:] & (middles >= low) & (middles <= high)
        if not peaks.any():
            raise InputError(f"{self._label} has no peak between {low:g} and {high:g} Hz")
        return float(middles[peaks][np.argmax(factor[starts][1:-1][peaks])])

    @property
    def _label(self) -> str:
        """What messages call the table."""
        return f"the amplification table {self.name!r}" if self.name else "the amplification table"

    def to_frame(self) -> pd.DataFrame:
        """A row for each frequency, under headers that `read_amplification` understands."""
        return long_table({"frequency_hz": self.frequency_hz}, factor=self.factor)


def one_amplification(name: str, value: object) -> Amplification:
    """`value`, if it is an Amplification."""
    if not isinstance(value, Amplification):
        raise InputError(f"{name} is a {type(value).__name__}; expected an Amplification")
    return value


def rising(name: str, value: ArrayLike) -> Floats:
    """Two or more positive frequencies, each above the one before."""
    frequency = checks.numbers(name, value, above=0)
    if frequency.ndim != 1 or frequency.size < 2:
        raise InputError(f"{name} has shape {frequency.shape}; expected two or more in one series")
    checks.require(name, frequency, np.diff(frequency, prepend=0) > 0, "more than the one before")
    return frequency


def checked_band(band_hz: object) -> tuple[float, float]:
    """A lower and a higher frequency."""
    edges = checks.numbers("band_hz", band_hz, above=0)
    if edges.shape != (2,) or edges[0] >= edges[1]:
        raise InputError(f"band_hz is {band_hz!r}; expected a lower and a higher frequency, in Hz")
    return float(edges[0]), float(edges[1])


def require_band(table: Amplification, band_hz: tuple[float, float]) -> None:
    """Refuse a table that does not cover `band_hz`, in Hz."""
    require_cover(table._label, table.frequency_hz, *checked_band(band_hz))


def require_cover(label: str, frequency: Floats, low: float, high: float) -> None:
    """Refuse a table whose rising frequencies do not reach from `low` to `high`."""
    if frequency[0] > low * _ROUNDING or frequency[-1] * _ROUNDING < high:
        raise InputError(
            f"{label} covers {frequency[0]:g} to {frequency[-1]:g} Hz and does not cover the "
            f"needed band, {low:g} to {high:g} Hz; extend the table or narrow the band"
        )
