"""One component of ground acceleration."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks, limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.units import GAL_PER_UNIT
from quayquake.motion.conversion import converted

if TYPE_CHECKING:
    import pandas as pd


class _Default(str):
    """A default that can be told from the same word given by the caller."""


_GAL = _Default("gal")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Record:
    """Acceleration sampled every `dt` seconds. `unit` is that of `acc`: "gal", "m/s2" or "g".

    The record keeps its own read-only copy, in Gal. An ObsPy trace, or a pandas series whose index
    is time, needs no `dt`, and brings its name and any unit that it states. A trace's samples are
    its data times `stats.calib`.

    >>> Record([0.0, 1.0, -2.0], 0.01, unit="m/s2").pga
    200.0
    """

    acc: Floats
    dt: float
    name: str

    def __init__(
        self, acc: ArrayLike, dt: float | None = None, *, unit: str = _GAL, name: str = ""
    ) -> None:
        place = f"record {name!r}: " if name else ""
        checks.choice(f"{place}unit", unit, GAL_PER_UNIT)
        if own := converted(acc, None if unit is _GAL else unit):
            if dt is not None and own.dt:
                given = checks.number(f"{place}dt", dt)
                if not math.isclose(given, own.dt, rel_tol=1e-4):
                    raise InputError(f"{place}dt is {given:g}, but acc has its own, {own.dt:g}")
            acc, dt, unit = own.values, own.dt if dt is None else dt, own.unit
            name = name or own.name
        if dt is None:
            raise InputError(f"{place}dt is missing; bare numbers need their time step, in s")
        values = checks.real_array(f"{place}acc", acc)
        limits.at_most(f"{place}acc", values.size, "samples", limits.SAMPLES)
        checks.numbers(f"{place}acc", values)
        if values.ndim != 1:
            raise InputError(f"{place}acc has shape {values.shape}; expected one series of samples")
        if not values.size:
            raise InputError(f"{place}acc is empty; expected at least one sample")
        with np.errstate(over="ignore"):
            gal = values * GAL_PER_UNIT[unit]
        if unit != "gal":
            checks.require(
                f"{place}acc", values, np.isfinite(gal), "a number that is finite in Gal"
            )
        step = checks.number(f"{place}dt", dt, above=0)
        self.__setstate__({"acc": gal, "dt": step, "name": str(name)})

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.acc.flags.writeable = False

    @cached_property
    def pga(self) -> float:
        """The largest absolute acceleration, in Gal."""
        return float(np.abs(self.acc).max())

    @property
    def time(self) -> Floats:
        """The time of each sample, in s from the first."""
        return np.arange(self.acc.size, dtype=np.float64) * self.dt

    def to_frame(self) -> pd.DataFrame:
        """Time and acceleration, under headers that `read_record` understands."""
        import pandas as pd

        return pd.DataFrame({"time (s)": self.time, "acceleration (gal)": self.acc})

    def __repr__(self) -> str:
        facts = f"{self.acc.size} samples, dt={self.dt:g} s, pga={self.pga:.5g} Gal"
        return f"Record({self.name!r}, {facts})"


def one_record(name: str, value: object) -> Record:
    """`value`, if it is a Record."""
    if not isinstance(value, Record):
        raise InputError(f"{name} is a {type(value).__name__}; expected a Record")
    return value
