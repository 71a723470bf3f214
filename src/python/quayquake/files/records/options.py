"""From a channel to a Record: what the file states, completed by what the caller gives."""

import math
from dataclasses import dataclass

import numpy as np

from quayquake._base import checks
from quayquake._base.errors import InputError
from quayquake._base.headings import unit_key
from quayquake._base.units import GAL_PER_UNIT
from quayquake.files.records.channel import COUNTS, GAL_PER_STATED_UNIT, Channel
from quayquake.motion import Record

# A strong motion in g or m/s² stays below this range, and one in counts mostly lies above it.
_LIKELY_GAL = (40.0, 5000.0)


@dataclass(frozen=True)
class Options:
    """The caller's keywords, checked."""

    component: str | None
    dt: float | None
    unit: str | None
    scale: float | None

    @classmethod
    def checked(cls, component: object, dt: object, unit: object, scale: object) -> "Options":
        if unit is not None:
            key = unit_key(unit) if isinstance(unit, str) else ""
            unit = key if key in GAL_PER_STATED_UNIT else checks.choice("unit", unit, GAL_PER_UNIT)
        return cls(
            None if component is None else str(component).strip() or None,
            None if dt is None else checks.number("dt", dt, above=0),
            None if unit is None else str(unit),
            None if scale is None else checks.number("scale", scale, above=0),
        )

    def conflicts(self, channel: Channel) -> list[str]:
        """Each keyword that contradicts what the file states."""
        found = []
        if self.dt and channel.dt and not math.isclose(self.dt, channel.dt, rel_tol=1e-4):
            found.append(f"dt={self.dt:g} contradicts the file's time step of {channel.dt:g} s")
        stated = GAL_PER_STATED_UNIT.get(channel.unit)
        if self.unit and stated and GAL_PER_STATED_UNIT[self.unit] != stated:
            found.append(f"unit={self.unit!r} contradicts the file's unit, {channel.unit}")
        elif self.unit and self._scale(channel) and GAL_PER_STATED_UNIT[self.unit] != 1:
            found.append(f"unit={self.unit!r} contradicts the scale, which is in Gal per count")
        if self.scale and channel.scale:
            if not math.isclose(self.scale, channel.scale, rel_tol=1e-4):
                found.append(f"scale={self.scale:g} contradicts the file's {channel.scale:g}")
        elif self.scale and not self._scale(channel):
            found.append(f"scale={self.scale:g} is for counts, but the file holds acceleration")
        return found

    def record(self, channel: Channel, place: str, name: str) -> tuple[Record, list[str]]:
        """The record, on the file's word before the caller's, and what to warn of."""
        values, doubts, missing = channel.values, list(channel.doubts), []
        dt = channel.dt or self.dt
        if dt is None and (dt := channel.likely_dt):
            doubts.append(f"the time step is taken from the title as {dt:g} s; give dt= (--dt)")
        if dt is None:
            missing.append("the file gives no time step; give dt= (--dt), in s")
        factor = GAL_PER_STATED_UNIT.get(channel.unit) or GAL_PER_STATED_UNIT.get(self.unit or "")
        peak = float(np.abs(values).max(initial=0))
        if peak > 1e100:
            raise InputError(f"{place}: a sample is {peak:g} in size; expected an acceleration")
        if scale := self._scale(channel):
            # A recorder's zero is not the ground's.
            values, factor = values - values.mean(), scale
        elif channel.unit == COUNTS:
            missing.append("the file holds counts; give scale= (--scale), in Gal per count")
        elif not factor and not channel.unit and _LIKELY_GAL[0] <= peak <= _LIKELY_GAL[1]:
            factor = 1.0
            doubts.append("no unit is stated, so Gal is assumed from the peak; give unit= (--unit)")
        elif not factor:
            why = f"the unit {channel.unit!r} is not known" if channel.unit else "no unit is stated"
            missing.append(
                f"{why}, and the peak is {peak:g}; give unit= (--unit) as gal, m/s2 or g, or for "
                "counts scale= (--scale), in Gal per count"
            )
        if dt is None or factor is None or missing:
            raise InputError(f"{place}: {'; and '.join(missing)}")
        if peak * factor >= _LIKELY_GAL[0] * GAL_PER_UNIT["g"] and not (channel.unit or scale):
            doubts.append(
                f"with unit={self.unit!r} the peak is over {_LIKELY_GAL[0]:g} g, which no ground "
                "reaches; is the file in Gal, or in counts that need scale= (--scale)?"
            )
        return Record(values * factor, dt, name=name), doubts

    def _scale(self, channel: Channel) -> float | None:
        """Gal per count, if the channel holds counts."""
        if channel.unit in GAL_PER_STATED_UNIT:
            return None
        if channel.unit != COUNTS and self.unit and self.scale and np.any(channel.values % 1):
            return None
        return channel.scale or self.scale
