"""A wave that travels along level ground: the motion further on, and the strain (Standard 1.4)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks, limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, InputWarning, RangeWarning, warn
from quayquake._base.result import Result
from quayquake.motion import fft, integrals
from quayquake.motion.dispersion import Dispersion
from quayquake.motion.record import Record, one_record

if TYPE_CHECKING:
    import pandas as pd

#: The share of a motion's energy that may lie outside a table of velocities unremarked.
_MOST_OUTSIDE: Final = 0.05
#: The mean velocity of a record's last tenth, over its peak, that counts as drift.
_MOST_DRIFT: Final = 0.25


@dataclass(frozen=True, eq=False, repr=False)
class WavePassage(Result):
    """The motion at each point (`x`, `y`), in m. All `records` share one length and one clock.

    `start_time` is the time of their first sample, in s, on the clock of the given record. It is
    negative where the wave reaches a point before the origin.
    """

    x: Floats
    y: Floats
    records: tuple[Record, ...]
    start_time: float

    def to_frame(self) -> pd.DataFrame:
        """A row for each point."""
        import pandas as pd

        pga = [record.pga for record in self.records]
        return pd.DataFrame({"x": self.x, "y": self.y, "start_time": self.start_time, "pga": pga})


@dataclass(frozen=True, eq=False, repr=False)
class GroundStrain(Result):
    """The `strain` at each `time` in s, as a ratio, and its largest absolute value."""

    record: str
    time: Floats
    strain: Floats
    max_strain: float

    def to_frame(self) -> pd.DataFrame:
        """A row for each sample."""
        import pandas as pd

        return pd.DataFrame({"time": self.time, "strain": self.strain})


def wave_passage(
    record: Record,
    velocity: float | Dispersion,
    x: ArrayLike,
    y: ArrayLike = 0.0,
    *,
    direction: float = 0.0,
) -> WavePassage:
    """The motion at points (`x`, `y`), in m from that of `record` (Standard 1.4.2-1.4.4).

    `velocity` is the phase velocity in m/s, one number or a `Dispersion`. The wave travels at
    `direction` degrees from the x axis, towards y. Only the phase changes. The records are made
    longer, to hold the earliest and the latest arrival.

    >>> passage = wave_passage(Record([0.0, 5.0, 0.0], 0.1), 500, [0, 100])
    >>> [int(record.acc.argmax()) for record in passage.records]
    [1, 3]
    """
    record, curve = one_record("record", record), _curve(velocity)
    angle = math.radians(checks.number("direction", direction))
    given = {"x": x, "y": y}
    places = {k: checks.numbers(k, v, at_least=-1e7, at_most=1e7) for k, v in given.items()}
    shape = checks.common_shape(places)
    if len(shape) > 1 or 0 in shape:
        raise InputError(f"x and y have shape {shape}; expected one point or a list of points")
    xs, ys = (np.broadcast_to(values, shape).flatten() for values in places.values())
    ahead = xs * math.cos(angle) + ys * math.sin(angle)

    # Energy arrives at the group velocity, which can be well below every phase velocity.
    delays = np.outer([ahead.min(), ahead.max()], _group_slowness(curve)) / record.dt
    spread = max(delays.max(), 0) - min(delays.min(), 0)
    if record.acc.size + spread + 2 > limits.SAMPLES:
        raise InputError(
            f"with the wave's travel time of {spread * record.dt:.4g} s, the motion is too long "
            "for a transform; expected x and y in m, and velocity in m/s"
        )
    before, after = (math.ceil(max(delay, 0) - 1e-9) for delay in (-delays.min(), delays.max()))
    size = before + record.acc.size + after
    limits.result_size(size * xs.size, "take fewer points at a time")
    n = fft.length_for(2 * size)  # with room for what would wrap round
    spectrum = fft.rfft(np.pad(record.acc, (before, 0)), n)
    frequency = np.arange(spectrum.size) / (n * record.dt)
    _check_band(curve, frequency, np.abs(spectrum), "acceleration")
    wavenumber = 2 * np.pi * frequency / curve.at(frequency)
    records = tuple(
        Record(
            fft.irfft(spectrum * np.exp(-1j * wavenumber * distance), n)[:size],
            record.dt,
            name=f"{record.name} at ({at_x:g}, {at_y:g}) m".strip(),
        )
        for at_x, at_y, distance in zip(xs, ys, ahead, strict=True)
    )
    return WavePassage(xs, ys, records, -before * record.dt)


def ground_strain(record: Record, velocity: float | Dispersion) -> GroundStrain:
    """The strain of the ground under a travelling wave, ε(ω) = v(ω) / c(ω) (Standard 1.4.1).

    `velocity` is the phase velocity c in m/s, one number or a `Dispersion`. The strain is the
    gradient of the record's displacement in the direction of travel, so its sign is that of -v:
    extension for a component along that direction, and shear for one across it.

    >>> round(ground_strain(Record([0.0, 100.0, 0.0, -100.0, 0.0], 0.5), 500).max_strain, 9)
    0.001
    """
    record, curve = one_record("record", record), _curve(velocity)
    size = record.acc.size
    speed = integrals.velocity_cm_s(record)
    if size >= 20 and abs(speed[-(size // 10) :].mean()) > _MOST_DRIFT * np.abs(speed).max():
        warn(
            f"the record's velocity ends at {speed[-1]:.3g} cm/s, and that drift is in the "
            "strain; use correct_baseline or band_pass first",
            InputWarning,
        )
    n = fft.length_for(2 * size)
    # The gain has no phase, so its response begins before the record and is integrated from there.
    before = (n - size) // 2
    spectrum = fft.rfft(np.pad(record.acc, (before, 0)), n)
    frequency = np.arange(spectrum.size) / (n * record.dt)
    _check_band(curve, frequency[1:], np.abs(spectrum[1:]) / frequency[1:], "velocity")
    rate = Record(fft.irfft(spectrum / (-100 * curve.at(frequency)), n), record.dt)
    strain = integrals.velocity_cm_s(rate)[before : before + size].copy()
    return GroundStrain(record.name, record.time, strain, float(np.abs(strain).max()))


def _curve(velocity: float | Dispersion) -> Dispersion:
    if isinstance(velocity, Dispersion):
        return velocity
    return Dispersion(1.0, checks.number("velocity", velocity))


def _group_slowness(curve: Dispersion) -> Floats:
    """dk/dω in s/m, at both ends of each stretch of the table and beyond it."""
    order = np.argsort(curve.frequency_hz)
    c = curve.velocity[order]
    slope = np.diff(c) / np.diff(np.log(curve.frequency_hz[order]))
    return np.concatenate([1 / c, *((1 - slope / end) / end for end in (c[:-1], c[1:]))])


def _check_band(curve: Dispersion, frequency: Floats, amplitude: Floats, of: str) -> None:
    if curve.velocity.size == 1 or not amplitude.any():
        return
    low, high = curve.frequency_hz.min(), curve.frequency_hz.max()
    energy = (amplitude / amplitude.max()) ** 2
    outside = energy[(frequency < low) | (frequency > high)].sum() / energy.sum()
    if outside > _MOST_OUTSIDE:
        warn(
            f"the phase velocities cover {low:.3g} to {high:.3g} Hz, and {outside:.0%} of the "
            f"energy of the record's {of} lies outside; the nearest velocity is used there",
            RangeWarning,
        )
