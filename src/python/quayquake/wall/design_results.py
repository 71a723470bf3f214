"""The results of `design_check` and `required_embedment`."""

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


@dataclass(frozen=True, eq=False, repr=False)
class DesignCheck(Result):
    """A wall in one design state. Arrays have the shape of `kh` and `vary` together."""

    name: str
    state: str
    #: As given. The permanent state does not use it.
    kh: Floats
    #: m·γS·S / (γR·R) by mode, passing at 1 or less. Infinite where nothing resists.
    ratios: Mapping[str, Floats]
    #: Whether every ratio is 1 or less.
    passes: Bools
    #: The mode with the largest ratio.
    mode: NDArray[np.str_]
    #: Where the earth pressure has no solution. The modes that it acts on fail there.
    no_wedge: Bools
    #: R and S, by mode.
    resistance: Mapping[str, Floats] = field(repr=False)
    action: Mapping[str, Floats] = field(repr=False)
    #: m·γS / γR, by mode: the least R / S that passes.
    required_factors: Mapping[str, Floats] = field(repr=False)
    #: The varied keys, as flat columns.
    varied: Mapping[str, Floats] = field(repr=False)
    #: As given, before `vary`.
    facility: Facility = field(repr=False)
    rounding: str | None = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each variant, with a column for each varied key and each mode's ratio."""
        return long_table(
            {"name": [self.name], "state": [self.state]},
            {"kh": np.ravel(self.kh), **self.varied},
            **self.ratios,
            passes=self.passes,
            mode=self.mode,
            no_wedge=self.no_wedge,
        )


@dataclass(frozen=True, eq=False, repr=False)
class RequiredEmbedment(Result):
    """The tips that a sheet-pile wall needs: elevations in m, and -inf where none passes."""

    name: str
    kh: Floats
    #: The highest tip that passes free earth support and Rowe's check, in both states.
    tip: Floats
    #: The seabed less `tip`.
    depth: Floats
    #: The highest tip that passes free earth support, by state.
    free_earth: Mapping[str, Floats]
    #: The tip at Rowe's least embedment, by state.
    rowe: Mapping[str, Floats]
    #: The varied keys, as flat columns.
    varied: Mapping[str, Floats] = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each variant, with a column for each varied key and each tip."""
        return long_table(
            {"name": [self.name]},
            {"kh": np.ravel(self.kh), **self.varied},
            **{f"free_earth_{state}": tip for state, tip in self.free_earth.items()},
            **{f"rowe_{state}": tip for state, tip in self.rowe.items()},
            tip=self.tip,
            depth=self.depth,
        )
