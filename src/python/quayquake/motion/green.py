"""A large earthquake as a sum of small ones: the empirical Green's function methods.

Equation numbers are those of the port standard (2018), part II, chapter 6. The sums are taken over
frequency, so that no delay is rounded to a sample.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Annotated, Final, NamedTuple

import numpy as np
from pydantic import Field, InstanceOf

from quayquake._base import limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.schema import Schema
from quayquake.motion import fft, radiation
from quayquake.motion.amplification import BAND, Amplification, require_band
from quayquake.motion.faults import MOST_DIVISIONS, Moment
from quayquake.motion.fft import Complexes
from quayquake.motion.fourier import parzen_smoothed
from quayquake.motion.record import Record
from quayquake.motion.rupture import Rupture, site_distance_km

_PARZEN_HZ: Final = 0.05
_DIVISIONS: Final = 5
#: The least n' of equation 1.3.10, whose sum exceeds N by 1 / (2 n').
_LEAST_SPIKES: Final = 100
#: The motion fades out between the end of the amplification table and this multiple of it.
_FADED_AT: Final = 1.25
#: In s, before and after the motion. The corrected method needs more: the division by the smoothed
#: amplitude spreads a wave both ways, over about the inverse of the window's bandwidth.
_PLAIN_MARGIN, _CORRECTED_MARGIN = 5.0, 1 / _PARZEN_HZ
#: C of equation 1.3.13 is a ratio of stress drops. Beyond this, or its inverse, a unit is wrong.
_MOST_SCALE: Final = 100.0
_GAL: Final = 100.0  # in 1 m/s²


class Medium(Schema):
    """The seismic bedrock, in t/m³ and m/s. The defaults are the standard's for active faults."""

    density: float = Field(default=2.7, ge=1, le=5)
    vs: float = Field(default=3500.0, ge=500, le=8000)
    rupture_velocity: Annotated[float, Field(ge=100)] | None = None
    q0: Annotated[float, Field(ge=1)] | None = None
    q_exponent: Annotated[float, Field(ge=0, le=1)] | None = None

    def _check(self) -> None:
        if self.rupture_velocity is not None and self.rupture_velocity > self.vs:
            raise InputError(
                f"rupture_velocity is {self.rupture_velocity:g}; expected at most vs, "
                f"which is {self.vs:g}"
            )


class Event(Schema):
    """The small earthquake whose record the plain method sums."""

    moment: Moment
    #: From its hypocentre to the site.
    distance_km: float = Field(ge=0.1, le=2000)
    corner_hz: Annotated[float, Field(ge=0.001, le=100)] | None = None
    area_km2: Annotated[float, Field(ge=1e-4, le=1e6)] | None = None

    def _check(self) -> None:
        if self.corner_hz is None and self.area_km2 is None:
            raise InputError("corner_hz is missing; expected it, or else area_km2")
        if self.corner_hz is not None and self.area_km2 is not None:
            raise InputError("corner_hz and area_km2 are both given; expected one of them")


class Green(Schema):
    """The site's record of a small earthquake, with what makes a Green's function of it."""

    record: InstanceOf[Record]
    #: For the corrected method, which takes only the phase of the record.
    amplification: InstanceOf[Amplification] | None = None
    band_hz: Annotated[
        tuple[Annotated[float, Field(gt=0)], ...], Field(min_length=2, max_length=2)
    ] = BAND
    radiation: float = Field(default=0.63, gt=0, le=1)
    partition: float = Field(default=0.71, gt=0, le=1)
    #: For the plain method.
    event: Event | None = None

    def _check(self) -> None:
        if not np.ptp(self.record.acc):
            raise InputError("record is constant; expected the motion of a small earthquake")
        if self.amplification is None:
            if self.event is None:
                raise InputError(
                    "amplification is missing; expected it for the corrected method, "
                    "or else the table green.event for the plain one"
                )
            for key in sorted(self.model_fields_set & {"band_hz", "radiation", "partition"}):
                raise InputError(f"{key} is given, but the plain method has no use for it")
            return
        if self.event is not None:
            raise InputError(
                "amplification and event are both given; expected the first for the corrected "
                "method or the second for the plain one"
            )
        low, high = self.band_hz
        if low >= high:
            raise InputError(f"band_hz is [{low:g}, {high:g}]; expected the lower frequency first")
        if high > 0.5 / self.record.dt:
            raise InputError(
                f"record has a step of {self.record.dt:g} s; expected at most {0.5 / high:g} s, "
                f"to reach the {high:g} Hz of band_hz"
            )
        try:
            require_band(self.amplification, (low, high))
        except InputError as error:
            raise InputError(f"amplification: {error} (green.band_hz)") from None


class _Patch(NamedTuple):
    """An asperity, cut into N by N small events."""

    divisions: int
    #: Of one small event, in N·m, m² and km.
    moment: float
    area: float
    distance_km: float
    rise_time: float
    #: C r / r_ij, and the time at which each one's wave reaches the site.
    weights: Floats
    arrivals: Floats


def slip_correction(f: Floats, divisions: int, rise_time: float, dt: float) -> Complexes:
    """The transform of equation 1.3.10, whose spikes form a geometric series."""
    if divisions == 1:
        return np.ones(f.size, np.complex128)
    # Spikes closer than the step put their false period beyond the Nyquist frequency.
    spikes = max(_LEAST_SPIKES, math.ceil(rise_time / (divisions - 1) / dt))
    exponent = -1 - 2j * math.pi * f * rise_time
    series: Complexes = np.expm1(exponent) / np.expm1(exponent / ((divisions - 1) * spikes))
    return 1 + series / (spikes * (1 - 1 / math.e))


def _delayed(weights: Floats, delays: Floats, step_hz: float, count: int) -> Complexes:
    """The sum of weights × exp(-2πi f delays) at `count` frequencies from 0."""
    # Each frequency is a coarse one plus a fine one, so few exponentials are needed.
    side = math.isqrt(count) + 1
    turns = -2j * math.pi * step_hz * np.outer(np.arange(side), delays)
    total: Complexes = np.einsum("ak,bk->ab", weights * np.exp(side * turns), np.exp(turns))
    return total.ravel()[:count]


class Synthesis:
    """Makes the motions of ruptures at one site, and keeps the spectra that they share."""

    def __init__(self, green: Green, medium: Medium, divisions: Sequence[int | None]) -> None:
        self._green, self._medium = green, medium
        self._divisions = dict(enumerate(divisions))
        self._spectra: dict[int, Complexes] = {}

    def record(self, rupture: Rupture) -> Record:
        """The sum over the asperities of equation 1.3.9 or 1.3.12."""
        small, dt = self._green.record, self._green.record.dt
        patches = [self._patch(rupture, index) for index in range(rupture.moment.size)]
        margin = _PLAIN_MARGIN if self._green.event else _CORRECTED_MARGIN
        first = min(patch.arrivals.min() for patch in patches)
        last = max(patch.arrivals.max() + patch.rise_time for patch in patches)
        samples = small.acc.size + (last - first + 2 * margin) / dt
        if samples > limits.SAMPLES:
            raise InputError(
                f"the motion would have {samples:.3g} samples at the record's step of {dt:g} s; "
                f"expected at most {limits.SAMPLES:,}"
            )
        size = math.ceil(samples)
        # Twice the length, so that nothing wraps around into the motion.
        n = fft.length_for(2 * size)
        f = np.arange(n // 2 + 1, dtype=np.float64) / (n * dt)
        total = np.zeros(f.size, np.complex128)
        for patch in patches:
            delays = patch.arrivals - first + round(margin / dt) * dt
            total += (
                _delayed(patch.weights, delays, 1 / (n * dt), f.size)
                * slip_correction(f, patch.divisions, patch.rise_time, dt)
                * self._source_and_path(f, patch)
            )
        if n not in self._spectra:
            self._spectra[n] = self._site(f, n)
        return Record(fft.irfft(total * self._spectra[n], n)[:size], dt, name=rupture.name)

    def check(self, rupture: Rupture) -> None:
        """Refuse a small event that cannot tile the asperities, and warn of an unlikely one."""
        patches = [self._patch(rupture, index) for index in range(rupture.moment.size)]
        if (event := self._green.event) is None:
            return
        for index, patch in enumerate(patches):
            if not 1 / _MOST_SCALE <= (scale := patch.moment / event.moment) <= _MOST_SCALE:
                warn(
                    f"green.event.moment is {event.moment:g}, so its record is multiplied by "
                    f"C = {scale:.2g} on asperity {index}, where C is usually near 1; expected a "
                    "moment in N·m, not dyne·cm, that fits the event's corner_hz or area_km2",
                    InputWarning,
                )
                return

    def _patch(self, rupture: Rupture, index: int) -> _Patch:
        """The small events of one asperity."""
        event, vs = self._green.event, self._medium.vs
        centre, moment = rupture.centre_km[index], float(rupture.moment[index])
        size = np.array([rupture.length_km[index], rupture.width_km[index]])
        area = 1e6 * float(size.prod())
        n = self._divisions.get(index) or (_divisions(event, area, vs, index) if event else None)
        n = n or _DIVISIONS
        distance = event.distance_km if event else float(site_distance_km(rupture, centre))
        scale = moment / (event.moment * n**3) if event else 1.0  # C of (1.3.13)

        places = centre + size * ((np.indices((n, n)).reshape(2, -1).T + 0.5) / n - 0.5)
        distances = site_distance_km(rupture, places)
        spread = np.linalg.norm(places - rupture.start_km[index], axis=1)
        # Equation 1.3.11, on a clock that all the asperities share.
        travel = 1e3 * (distances / vs + spread / rupture.rupture_velocity)
        return _Patch(
            n,
            moment / n**3,
            area / n**2,
            distance,
            float(rupture.rise_time[index]),
            scale * distance / distances,
            rupture.start_time[index] + travel,
        )

    def _source_and_path(self, f: Floats, patch: _Patch) -> Floats | float:
        """S P of equation 1.3.8, scaled to a transform of samples in Gal."""
        green, medium = self._green, self._medium
        if green.event:
            return 1.0
        assert medium.q0 is not None
        assert medium.q_exponent is not None
        source = radiation.source_term(
            f,
            patch.moment,
            radiation.corner_frequency(patch.area, medium.vs),
            rho=1e3 * medium.density,
            vs=medium.vs,
            radiation=green.radiation,
            partition=green.partition,
        )
        path = radiation.path_term(
            f, 1e3 * patch.distance_km, vs=medium.vs, q0=medium.q0, q_exponent=medium.q_exponent
        )
        return source * path * (_GAL / green.record.dt)

    def _site(self, f: Floats, n: int) -> Complexes:
        """The record's own transform O, or else G O / |O|p of equation 1.3.8."""
        record, table = self._green.record, self._green.amplification
        # An offset would be summed N³ times, or would set the phase of the long periods.
        observed = fft.rfft(record.acc - record.acc.mean(), n)
        if table is None:
            return observed
        smooth = parzen_smoothed(np.abs(observed), n, record.dt, _PARZEN_HZ)
        # The floor keeps rounding errors from becoming waves where the record has nothing.
        phase = observed / np.maximum(smooth, 1e-12 * smooth.max())
        low, high = self._green.band_hz
        # The source term is flat for ever, so only the site can end the spectrum.
        beyond = np.clip((f / table.frequency_hz[-1] - 1) / (_FADED_AT - 1), 0, 1)
        gain: Floats = table.at(f, band_hz=(low, high)) * np.cos(math.pi / 2 * beyond) ** 2
        return np.asarray(gain * phase, np.complex128)


def _divisions(event: Event, area: float, vs: float, index: int) -> int:
    """The whole N that is nearest to equation 1.3.13."""
    small = 1e6 * (event.area_km2 or 0) or radiation.rupture_area(event.corner_hz or 0, vs)
    n = round(math.sqrt(area / small))
    if not 1 <= n <= MOST_DIVISIONS:
        raise InputError(
            f"green.event has an area of {small / 1e6:.3g} km² and asperity {index} one of "
            f"{area / 1e6:.3g} km², which gives N = {n}; expected an event for which N is "
            f"from 1 to {MOST_DIVISIONS}"
        )
    return n
