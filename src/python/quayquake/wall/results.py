"""The results of `stability` and `critical_coefficient`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from quayquake._base.checks import Bools, Floats
from quayquake._base.result import Result, long_table

if TYPE_CHECKING:
    import pandas as pd

    from quayquake.wall.quay import Facility
    from quayquake.wall.sections import Section


def circle_columns(circle: Floats) -> dict[str, Floats]:
    """The columns that a circle has in every table."""
    return {f"circle_{name}": circle[..., i] for i, name in enumerate(("x", "y", "radius"))}


@dataclass(frozen=True, eq=False, repr=False)
class Stability(Result):
    """A wall under a seismic coefficient. Arrays have the shape of `kh` and `vary` together."""

    name: str
    kh: Floats
    #: Resistance over action, by mode. Infinite where nothing acts.
    factors: Mapping[str, Floats]
    #: Of a gravity wall, `vertical` and `horizontal` on the base, in kN/m, and `resisting_moment`
    #: and `overturning_moment` about the toe, in kN·m/m. Those of a sheet-pile wall are listed in
    #: docs/sheet-piles.md.
    forces: Mapping[str, Floats]
    #: The critical circle of bearing: x, elevation and radius on the last axis. Zeros if none.
    circle: Floats
    #: Where the earth pressure has no solution. The modes that it acts on have the factor 0.
    no_wedge: Bools
    #: The varied keys, as flat columns.
    varied: Mapping[str, Floats] = field(repr=False)
    #: As given, before `vary`.
    facility: Facility = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each variant, with a column for each varied key, mode and force."""
        return long_table(
            {"name": [self.name]},
            {"kh": np.ravel(self.kh), **self.varied},
            **self.factors,
            **self.forces,
            **circle_columns(self.circle),
            no_wedge=self.no_wedge,
        )


@dataclass(frozen=True, eq=False, repr=False)
class CriticalCoefficient(Result):
    """The least kh at which walls fail. A list of walls makes the first axis, `vary` the rest."""

    names: tuple[str, ...]
    #: The least of the modes: 0 for a wall that fails at rest.
    kh: Floats
    #: The mode that gives `kh`. Of equal ones, the first in `by_mode`.
    mode: NDArray[np.str_]
    #: Infinite for a mode that a wall of another type in the list does not have.
    by_mode: Mapping[str, Floats]
    #: The slip circle at its mode's coefficient: x, elevation and radius on the last axis.
    #: Zeros if none.
    circle: Floats
    #: Where `kh` is not a factor of 1, but the point at which the earth pressure has no solution.
    no_wedge: Bools
    #: The same for each of `by_mode`.
    no_wedge_by_mode: Mapping[str, Bools] = field(repr=False)
    #: The varied keys, as flat columns for one wall.
    varied: Mapping[str, Floats] = field(repr=False)
    #: As given, before `vary`.
    facilities: tuple[Facility | Section, ...] = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each wall and variant, with a column for each varied key and mode."""
        return long_table(
            {"name": self.names},
            *([self.varied] if self.varied else []),
            kh=self.kh,
            mode=self.mode,
            **self.by_mode,
            **circle_columns(self.circle),
            no_wedge=self.no_wedge,
        )
