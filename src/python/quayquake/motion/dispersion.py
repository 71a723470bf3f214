"""The velocity at which each frequency travels along the ground."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.result import Result

if TYPE_CHECKING:
    import pandas as pd

#: No ground is slower, in m/s. A smaller number was given in km/s.
_SLOWEST: Final = 10.0


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Dispersion(Result):
    """Phase `velocity` in m/s at each `frequency_hz`, computed or measured by an array.

    It is linear in log frequency between the rows, and constant beyond them.

    >>> float(Dispersion([0.5, 2], [600, 300]).at(1))
    450.0
    """

    frequency_hz: Floats
    velocity: Floats
    name: str

    def __init__(self, frequency_hz: ArrayLike, velocity: ArrayLike, *, name: str = "") -> None:
        frequency = frequencies(frequency_hz)
        speed = np.array(checks.numbers("velocity", velocity, at_least=_SLOWEST), ndmin=1)
        if speed.shape != frequency.shape:
            raise InputError(
                f"velocity has shape {speed.shape}; expected one for each of the "
                f"{frequency.size} frequencies"
            )
        self.__setstate__({"frequency_hz": frequency, "velocity": speed, "name": str(name)})

    def at(self, frequency_hz: ArrayLike) -> Floats:
        """The phase velocity in m/s at any frequencies."""
        wanted = checks.numbers("frequency_hz", frequency_hz, at_least=0)
        order = np.argsort(self.frequency_hz)
        known = self.frequency_hz[order]
        place = np.log(np.maximum(wanted, known[0]))
        velocity: Floats = np.interp(place, np.log(known), self.velocity[order])
        return velocity

    def to_frame(self) -> pd.DataFrame:
        """A row for each frequency."""
        import pandas as pd

        return pd.DataFrame({"frequency_hz": self.frequency_hz, "velocity": self.velocity})


def frequencies(frequency_hz: ArrayLike) -> Floats:
    """A copy of one or more different frequencies, in any order."""
    values = checks.numbers("frequency_hz", frequency_hz, at_least=1e-4, at_most=1e4)
    if values.ndim > 1 or not values.size:
        raise InputError(f"frequency_hz has shape {values.shape}; expected a list of frequencies")
    distinct, counts = np.unique(np.log(values), return_counts=True)
    if counts.max() > 1:
        twice = math.exp(distinct[counts.argmax()])
        raise InputError(f"frequency_hz has {twice:g} more than once; expected each once")
    return np.array(values, ndmin=1)
