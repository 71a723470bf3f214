"""New records from old ones: baseline correction, band-pass and resampling."""

import math

import numpy as np
from numpy.polynomial import legendre

from quayquake._base import checks, limits
from quayquake._base.errors import InputError
from quayquake.motion import fft
from quayquake.motion.record import Record, one_record

#: Going to a longer step leaves this part of the new band untouched, and fades out the rest.
_KEPT_BAND = 0.8


def correct_baseline(record: Record, *, order: int = 1) -> Record:
    """The record less the polynomial of this `order` that fits its acceleration best.

    Order 0 removes the mean, so that the velocity ends at 0. From order 1 the displacement ends
    near 0 too, which also removes a true permanent offset of the ground.

    >>> correct_baseline(Record([2.0, 3.0, 2.0, 1.0, 2.0], 0.01), order=0).pga
    1.0
    """
    size = one_record("record", record).acc.size
    degree = checks.integer("order", order, at_least=0, at_most=10)
    if size <= degree:
        raise InputError(f"order is {degree}; expected less than the record's {size} samples")
    basis = legendre.legvander(np.linspace(-1, 1, size), degree)
    # With the weights of the trapezoidal rule, what is left integrates to 0 exactly.
    weighted = basis.T.copy()
    weighted[:, [0, -1]] /= 2
    fitted = basis @ np.linalg.solve(weighted @ basis, weighted @ record.acc)
    return Record(record.acc - fitted, record.dt, name=record.name)


def band_pass(
    record: Record, low_hz: float | None = None, high_hz: float | None = None, *, order: int = 4
) -> Record:
    """The record between two corner frequencies, with no shift of phase. Either may be left out.

    The gain is that of Butterworth filters of this `order` run forwards and backwards,
    1 / (1 + (low/f)^2n) / (1 + (f/high)^2n), which is a half at a corner. The ground is taken as
    still before and after the record, and the result keeps the record's length.

    >>> wave = Record(100 * np.sin(2 * np.pi * np.arange(4000) / 100), 0.01)
    >>> round(float(band_pass(wave, high_hz=1.0).acc[2025]), 3)
    50.0
    """
    size, nyquist = one_record("record", record).acc.size, 0.5 / record.dt
    poles = checks.integer("order", order, at_least=1, at_most=16)
    low, high = _corner("low_hz", low_hz, nyquist), _corner("high_hz", high_hz, nyquist)
    if not (lowest := low or high):
        raise InputError("low_hz and high_hz are both missing; expected at least one corner")
    if low and high and low >= high:
        raise InputError(f"low_hz is {low:g}; expected less than high_hz, {high:g}")
    # The filter rings for 1.5 n/f seconds, to a millionth, and that must not wrap round.
    ringing = 1.5 * poles / lowest / record.dt
    if size + ringing > limits.TRANSFORM:
        raise InputError(
            f"the corner at {lowest:g} Hz rings for {ringing:.3g} samples; expected a higher one"
        )
    n = fft.length_for(size + math.ceil(ringing))
    frequency = np.fft.rfftfreq(n, record.dt)
    spectrum = fft.rfft(record.acc, n)
    with np.errstate(divide="ignore", over="ignore"):
        if low:
            spectrum *= 1 / (1 + (low / frequency) ** (2 * poles))
        if high:
            spectrum *= 1 / (1 + (frequency / high) ** (2 * poles))
    return Record(fft.irfft(spectrum, n)[:size], record.dt, name=record.name)


def resample(record: Record, dt: float) -> Record:
    """The record at another step `dt`, in s, by band-limited interpolation.

    The first sample keeps its time, and none is added after the last. For a longer step, the top
    fifth of the new band is faded out and all above it is removed, so that nothing aliases.

    >>> resample(Record([0.0, 1.0, 0.0, -1.0, 0.0], 0.02), 0.01).acc.size
    9
    """
    from scipy.signal import zoom_fft

    size = one_record("record", record).acc.size
    step = checks.number("dt", dt, above=0)
    if step == record.dt:
        return record
    steps = (size - 1) * record.dt / step * (1 + 1e-12)
    if not 1 <= steps < limits.SAMPLES:
        raise InputError(
            f"dt is {step:g}; expected a step that divides the record's {(size - 1) * record.dt:g}"
            f" s into 1 to {limits.SAMPLES:,} parts"
        )
    count, n = int(steps) + 1, fft.length_for(2 * size)
    spectrum = fft.rfft(record.acc, n) / n
    spectrum[1:-1] *= 2
    if step > record.dt:
        band = np.fft.rfftfreq(n, record.dt) * 2 * step
        spectrum *= np.sin(np.pi / 2 * np.clip((1 - band) / (1 - _KEPT_BAND), 0, 1)) ** 2
    # The chirp transform sums the Fourier series at any even spacing, whatever the ratio of steps.
    series = zoom_fft(spectrum.conj(), count * step, count, fs=n * record.dt)
    return Record(series.real, step, name=record.name)


def _corner(name: str, value: float | None, nyquist: float) -> float | None:
    if value is None:
        return None
    corner = checks.number(name, value, above=0)
    if corner > nyquist:
        raise InputError(
            f"{name} is {corner:g}; expected at most the record's Nyquist frequency, {nyquist:g} Hz"
        )
    return corner
