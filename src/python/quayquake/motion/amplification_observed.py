"""Ratios of observed spectra: between two sites in earthquakes, and H/V of microtremors."""

import math
import reprlib
from collections.abc import Iterable, Sequence
from typing import Any, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks, limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake.motion import fft
from quayquake.motion.amplification import BAND, Amplification, checked_band, one_amplification
from quayquake.motion.fourier import fourier_spectrum
from quayquake.motion.processing import correct_baseline
from quayquake.motion.record import Record, one_record

#: Between the rows of a result, in Hz: a fifth of the standard's smoothing.
_STEP: Final = 0.01
#: The share of a microtremor window that is faded, at each end.
_TAPER: Final = 0.05
#: A spectrum this far below that of the record's peak is rounding noise.
_SILENCE: Final = 1e-11


def amplification_from_records(
    reference: Amplification,
    site_records: Record | Iterable[Record | Sequence[Record]],
    reference_records: Record | Iterable[Record | Sequence[Record]],
    *,
    site_distance_km: ArrayLike | None = None,
    reference_distance_km: ArrayLike | None = None,
    q0: float = 166.0,
    q_exponent: float = 0.76,
    vs: float = 3500.0,
    bandwidth_hz: float = 0.05,
    band_hz: tuple[float, float] = BAND,
) -> Amplification:
    """A site's amplification, from earthquakes that a station of known amplification recorded too.

    It is `reference` times the geometric mean of the ratios of Fourier amplitude, site over
    station, across `band_hz` in Hz (port standard 2018, 1.2.2 (1)). Each list has an item for each
    earthquake: a record, or the two horizontal components, whose amplitudes add as a vector.
    Amplitudes are smoothed by a Parzen window of `bandwidth_hz`.

    `site_distance_km` and `reference_distance_km` are from each hypocentre. With them, a spectrum
    is divided by its path, exp(-pi f r / (Q `vs`)) / r with Q = `q0` f^`q_exponent` and `vs` in m/s
    (equation 1.3.6). Without them, the earthquakes are taken as equally far from both.

    >>> from quayquake.motion import synthetic_record
    >>> station = synthetic_record(5.5, 60, seed=1)
    >>> site = Record(2 * station.acc, station.dt)
    >>> found = amplification_from_records(Amplification([0.1, 20], [3, 3]), site, station)
    >>> round(float(found.at(1.0)), 6)
    6.0
    """
    f = _frequencies(band_hz)
    known = one_amplification("reference", reference).at(f, band_hz=band_hz)
    here = _earthquakes("site_records", site_records)
    there = _earthquakes("reference_records", reference_records)
    if len(here) != len(there):
        raise InputError(
            f"site_records has {len(here)} earthquakes and reference_records has {len(there)}; "
            "expected the same ones, in the same order"
        )
    q = checks.number("q0", q0, at_least=1) * f ** checks.number(
        "q_exponent", q_exponent, at_least=0, at_most=1
    )
    decay_per_km = np.pi * f / (q * checks.number("vs (m/s)", vs, at_least=500, at_most=8000) / 1e3)
    total = np.zeros_like(f)
    for index, (site, station) in enumerate(zip(here, there, strict=True)):
        if len(site) != len(station):
            raise InputError(
                f"site_records[{index}] has {len(site)} components and reference_records[{index}] "
                f"has {len(station)}; expected as many in each"
            )
        total += np.log(_amplitude(f"site_records[{index}]", site, f, bandwidth_hz))
        total -= np.log(_amplitude(f"reference_records[{index}]", station, f, bandwidth_hz))
    if site_distance_km is not None or reference_distance_km is not None:
        r_site = _distances("site_distance_km", site_distance_km, len(here))
        r_station = _distances("reference_distance_km", reference_distance_km, len(here))
        total += np.log(r_site / r_station).sum() + decay_per_km * (r_site - r_station).sum()
    with np.errstate(over="ignore"):
        return Amplification(f, known * np.exp(total / len(here)), name="from spectral ratios")


def hv_spectrum(
    north: Record,
    east: Record,
    up: Record,
    *,
    window_duration: float = 163.84,
    start_times: ArrayLike | None = None,
    bandwidth_hz: float = 0.05,
    band_hz: tuple[float, float] = BAND,
) -> Amplification:
    """The ratio of horizontal to vertical Fourier amplitude of microtremors, across `band_hz`.

    It is the mean over windows of `window_duration`, in s (port standard 2018, 1.2.2 (2)). They
    begin at `start_times`, chosen to miss passing traffic, or else follow each other through the
    records. Each loses its trend, is faded at its ends and is smoothed by a Parzen window of
    `bandwidth_hz`. The horizontal amplitude is the root of the sum of the two squares.

    >>> noise = np.random.default_rng(1).normal(size=20000)
    >>> hv = hv_spectrum(Record(3 * noise, 0.01), Record(4 * noise, 0.01), Record(noise, 0.01))
    >>> round(float(hv.at(1.0)), 6)
    5.0
    """
    f = _frequencies(band_hz)
    named = {"north": north, "east": east, "up": up}
    shapes = [(one_record(name, record).acc.size, record.dt) for name, record in named.items()]
    size, dt = shapes[0]
    if any(n != size or not math.isclose(step, dt, rel_tol=1e-6) for n, step in shapes):
        found = ", ".join(f"{n} samples of {step:g} s" for n, step in shapes)
        raise InputError(f"north, east and up have {found}; expected the same in each")
    window = checks.number("window_duration", window_duration, above=0)
    if window / dt > size + 0.5:
        raise InputError(
            f"window_duration is {window:g}; expected at most the records' {size * dt:g} s"
        )
    if window * f[0] < 2:
        raise InputError(
            f"window_duration is {window:g}; expected at least {2 / f[0]:g}, "
            f"two cycles at {f[0]:g} Hz"
        )
    _require_band("north", north, f)
    length = round(window / dt)
    if start_times is None:
        starts = np.arange(size // length) * length
    else:
        latest = (size - length + 0.49) * dt
        times = checks.numbers("start_times", start_times, at_least=0).ravel()
        checks.require("start_times", times, times <= latest, f"at most {(size - length) * dt:g}")
        if not times.size:
            raise InputError("start_times is empty; expected at least one time")
        starts = np.round(times / dt).astype(np.int64)
    edge = np.minimum(np.arange(length), np.arange(length)[::-1]) / (_TAPER * length)
    taper = np.sin(np.pi / 2 * np.minimum(edge, 1)) ** 2

    def amplitude(name: str, start: int) -> Floats:
        piece = Record(named[name].acc[start : start + length], dt)
        faded = Record(correct_baseline(piece).acc * taper, dt)
        return _smoothed(f"{name} from {start * dt:g} s", faded, f, bandwidth_hz, piece.pga)

    total = np.zeros_like(f)
    for start in starts.tolist():
        horizontal = np.hypot(amplitude("north", start), amplitude("east", start))
        total += horizontal / amplitude("up", start)
    return Amplification(f, total / starts.size, name="H/V")


def _frequencies(band_hz: object) -> Floats:
    low, high = checked_band(band_hz)
    checks.number("the top of band_hz", high, at_most=1000)
    return np.linspace(low, high, max(round((high - low) / _STEP), 1) + 1, dtype=np.float64)


def _earthquakes(name: str, value: object) -> list[Sequence[Record]]:
    """The components of each earthquake."""
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if not items:
        raise InputError(f"{name} is empty; expected at least one record")
    found: list[Sequence[Any]] = [
        item if isinstance(item, list | tuple) else [item] for item in items
    ]
    for index, parts in enumerate(found):
        if len(parts) not in (1, 2) or not all(isinstance(part, Record) for part in parts):
            raise InputError(
                f"{name}[{index}] is {reprlib.repr(items[index])}; expected a Record, or the two "
                "horizontal components"
            )
    return found


def _distances(name: str, value: ArrayLike | None, count: int) -> Floats:
    if value is None:
        raise InputError(f"{name} is missing; expected the distances to both places, or none")
    distances = checks.numbers(name, value, above=0, at_most=2000).ravel()
    if distances.size != count:
        raise InputError(
            f"{name} has {distances.size} distances; expected {count}, one for each earthquake"
        )
    return distances


def _amplitude(place: str, components: Sequence[Record], f: Floats, bandwidth_hz: float) -> Floats:
    """The vector sum of the components' smoothed amplitudes."""
    total = np.zeros_like(f)
    for record in components:
        where = f"{place} ({record.name})" if record.name else place
        _require_band(where, record, f)
        # An offset would leak into the low frequencies once the record is padded.
        level = Record(record.acc - record.acc.mean(), record.dt)
        total = np.hypot(total, _smoothed(where, level, f, bandwidth_hz, record.pga))
    return total


def _require_band(place: str, record: Record, f: Floats) -> None:
    low, high = 1 / (record.acc.size * record.dt), 0.5 / record.dt
    if f[0] < low * (1 - 1e-9) or f[-1] > high * (1 + 1e-9):
        raise InputError(
            f"{place} holds {low:g} to {high:g} Hz and does not cover the needed band, "
            f"{f[0]:g} to {f[-1]:g} Hz; narrow the band"
        )


def _smoothed(place: str, record: Record, f: Floats, bandwidth_hz: float, peak: float) -> Floats:
    """The smoothed amplitude at `f`. `peak` is that of the record before its trend was removed."""
    least = min(max(2 * record.acc.size, math.ceil(2 / _STEP / record.dt)), limits.TRANSFORM)
    spectrum = fourier_spectrum(record, bandwidth_hz=bandwidth_hz, n_fft=fft.length_for(least))
    amplitude: Floats = np.interp(f, spectrum.frequency_hz, spectrum.amplitude)
    if (silent := amplitude <= _SILENCE * peak * record.dt).any():
        raise InputError(f"{place} is silent at {f[silent][0]:g} Hz; expected motion in the band")
    return amplitude
