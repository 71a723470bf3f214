"""The seismic coefficient that a motion imposes on a wall."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from quayquake import _core
from quayquake._base import checks, limits
from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError, RangeWarning, warn
from quayquake._base.result import Result, long_table, shaped
from quayquake._base.runtime import native_run
from quayquake.acting.filters import filter_shape
from quayquake.acting.formulas import Formula, as_formula, native_formula
from quayquake.acting.peaks import SRSS_DT, peaks_of
from quayquake.motion.batch import Records, record_batch

if TYPE_CHECKING:
    import pandas as pd


class WallSites(NamedTuple):
    """What a formula needs to know of walls, in flat arrays of one length."""

    height: Floats
    t_back: Floats
    t_under: Floats
    allowable_cm: Floats


@dataclass(frozen=True, eq=False, repr=False)
class SeismicCoefficient(Result):
    """The acting coefficient and the steps to it. Every array is records by walls."""

    records: tuple[str, ...]
    formula: str
    kh: Floats
    #: The level of the filter.
    b: Floats
    #: The peak after the filter, b included, in Gal.
    alpha_f: Floats
    #: The root of the sum of squares after the filter, b included, in Gal.
    srss: Floats
    #: The reduction for a short motion.
    p: Floats
    #: p times alpha_f, in Gal.
    alpha_c: Floats
    #: Whether the wall is too low to stand in a depth of water that the formula was fitted for.
    out_of_range: Bools
    _walls: WallSites = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        steps = {name: vars(self)[name] for name in ("b", "alpha_f", "srss", "p", "alpha_c", "kh")}
        axes = {"record": self.records}, self._walls._asdict()
        return long_table(*axes, formula=self.formula, **steps, out_of_range=self.out_of_range)


def seismic_coefficient(
    records: Records,
    *,
    height: ArrayLike,
    t_back: ArrayLike,
    t_under: ArrayLike,
    formula: str | Formula = "gravity",
    allowable_cm: ArrayLike | None = None,
    clamp: bool = True,
    dt: float | None = None,
    threads: int | None = None,
) -> SeismicCoefficient:
    """The acting coefficient of surface motions on walls (Fukunaga et al. 2016, sections 3 to 5).

    `height` is crown minus seabed, in m. `t_back` and `t_under` are the natural periods, in s, of
    the ground from the crown and from the seabed down to bedrock. `allowable_cm` defaults to the
    formula's. These four broadcast together, and their axes follow that of the records. `clamp`
    keeps kh within 0.05 to 0.25. Each record is transformed once, however many walls there are.

    >>> from quayquake import Record
    >>> sine = Record(100 * np.sin(2 * np.pi * np.arange(1024) / 256), 0.01)
    >>> result = seismic_coefficient(sine, height=15, t_back=0.8, t_under=0.4)
    >>> print(f"{result.b:.2f} {result.alpha_f:.1f} {result.kh:.3f}")
    0.90 90.0 0.176
    """
    batch, chosen = record_batch(records, dt), as_formula(formula)
    allowable = chosen.allowable_cm if allowable_cm is None else allowable_cm
    given = {
        "height": checks.numbers("height", height, above=0),
        "t_back": checks.numbers("t_back", t_back, at_least=0),
        "t_under": checks.numbers("t_under", t_under, at_least=0),
        "allowable_cm": checks.numbers("allowable_cm", allowable, above=0),
    }
    shape = checks.common_shape(given)
    limits.result_size(6 * len(batch) * math.prod(shape), "take fewer records or walls at a time")
    walls = WallSites(*(np.broadcast_to(column, shape).flatten() for column in given.values()))
    peak, srss = peaks_of(batch, [filter_shape("filter", chosen.filter)], threads)
    table = coefficients(chosen, peak, srss, walls, clamp=clamp, threads=threads, details=True)
    kh, b, alpha_f, srss, p, alpha_c = (shaped(row, batch.shape + shape) for row in table)
    low = shaped(np.tile(too_low(walls.height, chosen), len(batch)), batch.shape + shape)
    return SeismicCoefficient(
        batch.names, chosen.name, kh, b, alpha_f, srss, p, alpha_c, low, walls
    )


def too_low(height: Floats, formula: Formula) -> Bools:
    """The depth of water is not known here, but it is less than the height. It warns."""
    low = height < (formula.depth_min or 0.0)
    if low.any():
        warn(
            f"height is {height[low][0]:g} m, and the formula {formula.name} was fitted for water "
            f"at least {formula.depth_min:g} m deep; see out_of_range",
            RangeWarning,
        )
    return low


def coefficients(
    formula: Formula,
    peak: Floats,
    srss: Floats,
    walls: WallSites,
    *,
    clamp: bool,
    threads: int | None,
    paired: bool = False,
    details: bool = False,
) -> Floats:
    """kh of every motion on every wall, or if `paired`, of motion i on wall i.

    `peak` and `srss` are those of `peaks_of`. The result has one flat row, kh; with `details`, the
    rows b, alpha_f, srss, p and alpha_c follow.
    """
    counted = srss * math.sqrt(SRSS_DT / formula.srss_dt)
    run = native_run(threads, "Acting coefficients")
    numbers = native_formula(formula, clamp)
    table = _core.acting_coefficients(numbers, peak, counted, walls, paired, details, run)
    if np.isnan(table[0]).any():
        raise InputError(
            f"kh overflows in the formula {formula.name}; check the wall's height, periods and "
            "allowable_cm, and the formula's numbers"
        )
    return table
