"""A Level 1 motion corrected to another site."""

import math
from typing import Final

import numpy as np

from quayquake._base import limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, RangeWarning, warn
from quayquake.motion import fft
from quayquake.motion.amplification import BAND, Amplification, one_amplification, require_band
from quayquake.motion.batch import record_batch
from quayquake.motion.processing import resample
from quayquake.motion.record import Record, one_record

#: The least silence after a record, in s. A table with rows df apart rings for about 1/df.
_SILENCE: Final = 600.0
#: The share of the energy that may fall outside the record without a warning.
_MOST_LOST: Final = 0.01
#: The share cut from each end of a motion with a new phase, whose faint tails last for minutes.
_TAIL: Final = _MOST_LOST / 2


def correct_to_site(
    record: Record,
    original: Amplification,
    site: Amplification,
    *,
    phase: Record | None = None,
    band_hz: tuple[float, float] = BAND,
) -> Record:
    """A Level 1 motion, made for the amplification `original`, as it would be at `site`.

    Its Fourier amplitude is divided by the one and multiplied by the other (port standard 2018,
    1.2.4). The motion is at an outcrop of engineering bedrock (2E), and both tables run from the
    seismic to the engineering bedrock. They must cover `band_hz`, in Hz; beyond what they share,
    their ratio holds its last value.

    The result keeps the record's phase and length. Or it takes the phase of `phase`, a small
    earthquake at the site's engineering bedrock, less its mean. It is then as long as its energy
    needs.

    >>> flat, doubled = Amplification([0.1, 20], [1, 1]), Amplification([0.1, 20], [2, 2])
    >>> round(correct_to_site(Record([0.0, 50.0, -20.0], 0.01), flat, doubled).pga, 6)
    100.0
    """
    size, dt = one_record("record", record).acc.size, record.dt
    tables = one_amplification("original", original), one_amplification("site", site)
    for table in tables:
        require_band(table, band_hz)
    if phase is not None:
        phase = _at_step(one_record("phase", phase), dt)
        size = max(size, phase.acc.size)
    # A factor with no phase spreads the motion both ways in time, and neither may wrap round.
    silence = max(2 * size, math.ceil(min(_SILENCE / dt, limits.TRANSFORM // 4)))
    n = fft.length_for(size + silence)
    shared = max(t.frequency_hz[0] for t in tables), min(t.frequency_hz[-1] for t in tables)
    f = np.clip(np.fft.rfftfreq(n, dt), *shared)
    with np.errstate(over="ignore", invalid="ignore"):
        ratio = site.at(f, band_hz=band_hz) / original.at(f, band_hz=band_hz)
        if phase is None:
            spectrum = fft.rfft(record.acc, n) * ratio
        else:
            # The record's own mean stays where it was, as an offset and not as waves.
            mean = np.full(record.acc.size, record.acc.mean())
            turned = np.exp(1j * np.angle(fft.rfft(phase.acc, n)))
            spectrum = (np.abs(fft.rfft(record.acc - mean, n)) * turned + fft.rfft(mean, n)) * ratio
        series = fft.irfft(spectrum, n)
    record_batch(record).check_answers(series)
    name = f"{record.name or 'motion'} at {site.name or 'the site'}"
    if not series.any():
        return Record(series[:size], dt, name=name)
    if phase is not None:
        return Record(_with_tails(series, size), dt, name=name)
    if (lost := _energy_shares(series)[size:].sum()) > _MOST_LOST:
        warn(
            f"{name}: {lost:.0%} of the corrected motion's energy falls outside the record and is "
            "left out; add zeros before and after the record",
            RangeWarning,
        )
    return Record(series[:size], dt, name=name)


def _at_step(phase: Record, dt: float) -> Record:
    if not phase.pga or (phase.acc.size > 1 and phase.acc.min() == phase.acc.max()):
        raise InputError("phase is silent or constant; expected the record of an earthquake")
    if math.isclose(phase.dt, dt, rel_tol=1e-6):
        return _level(phase)
    if phase.dt > dt:
        raise InputError(
            f"phase has a step of {phase.dt:g} s, so no phase above {0.5 / phase.dt:g} Hz; "
            f"expected at most the record's {dt:g} s, or the record resampled to {phase.dt:g} s"
        )
    return resample(_level(phase), dt)


def _level(phase: Record) -> Record:
    """Once padded, an offset is two steps, whose phase would drown a small earthquake's."""
    level = phase.acc / phase.pga
    return Record(level - level.mean(), phase.dt)


def _energy_shares(series: Floats) -> Floats:
    squares: Floats = (series / np.abs(series).max()) ** 2
    return squares / float(squares.sum())


def _with_tails(series: Floats, size: int) -> Floats:
    """The first `size` samples of a periodic series, and what has spread before and after them."""
    lead = (series.size - size) // 2
    centred = np.roll(series, lead)
    first, last = np.searchsorted(np.cumsum(_energy_shares(centred)), [_TAIL, 1 - _TAIL]).tolist()
    return centred[min(first, lead) : max(last + 1, lead + size)]
