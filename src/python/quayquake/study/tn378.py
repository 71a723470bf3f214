"""The reliability index of residual deformation, from a few finite-element runs.

Nagao, Fujimori and Morishita (2007), Technical Note of NILIM No. 378.
"""

from __future__ import annotations

import os
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quayquake._base import checks
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError, RangeWarning, suggestion, warn
from quayquake._base.result import Result
from quayquake.acting.formulas import Formula

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["DeformationIndex", "deformation_index"]

#: The largest ratio of a deformation's standard deviation to its mean (equation 15).
_ALPHA: Final = {"gravity": 0.52, "sheet_pile_vertical": 0.61, "sheet_pile_coupled": 0.49}
#: The paper studies deformations up to about this, and finds equation 15 safe for these indices.
_LARGEST_CM: Final = 60.0
_SIMPLE_RANGE: Final = (0.0, 3.0)

_METHODS: Final = "three_point", "one_point", "motion", "two_variable", "simple", "one_dimensional"
_VS_CASES: Final = ("minus_sigma", "mean", "plus_sigma")
_OF_A_RUN: Final = ("vs_case", "confidence_pct", "ground_period_s", "deformation_cm", "alpha_c")


@dataclass(frozen=True, eq=False, repr=False)
class DeformationIndex(Result):
    """Reliability indices, with an item for each case in the order of the table."""

    method: str
    allowable_cm: float
    #: The columns that name the cases.
    cases: Mapping[str, NDArray[Any]]
    #: With the mean ground and the median motion.
    deformation_cm: Floats
    #: The standard deviation of the deformation, as the method estimates it.
    sd_cm: Floats
    #: (allowable_cm - deformation_cm) / sd_cm. Infinite where `sd_cm` is 0.
    beta: Floats
    #: Φ(-beta), the probability of reaching the allowable deformation.
    probability: Floats
    #: Where the deformation is above 60 cm, or the simple index is outside 0 to 3.
    out_of_range: Bools

    def to_frame(self) -> pd.DataFrame:
        """A row for each case."""
        import pandas as pd

        own = ("deformation_cm", "sd_cm", "beta", "probability", "out_of_range")
        return pd.DataFrame({**self.cases, **{key: vars(self)[key] for key in own}})


def deformation_index(
    table: pd.DataFrame | Mapping[str, ArrayLike],
    *,
    allowable_cm: float = 30.0,
    method: str = "three_point",
    by: str | Sequence[str] | None = None,
    wall_type: str | None = None,
    alpha: float | None = None,
) -> DeformationIndex:
    """First-order second-moment indices from a table with a row for each finite-element run.

    `deformation_cm` is the run's result. `vs_case` is "minus_sigma", "mean" (the default) or
    "plus_sigma", and `confidence_pct` is the motion's level of non-exceedance (default 50). `by`
    names the columns that tell cases apart: by default, all but those described here.

    With the equations of Nagao et al. (2007), `method` is:

    - "three_point" (6-9): the slope on `ground_period_s` through the three `vs_case` rows.
    - "one_point" (section 5): a line through the origin. The outer rows need only their periods.
    - "motion" (10-13): the slope on `pga_gal` through rows of several `confidence_pct`.
    - "two_variable" (14): "three_point" and "motion" together, from five rows.
    - "simple" (15): the mean row alone, with `alpha` or else the paper's for the wall's type.
    - "one_dimensional" (16-18): as "three_point", but the outer deformations are estimated from
      `alpha_c`, the corrected peak acceleration in Gal of a one-dimensional analysis of each row.

    The wall's type is `wall_type`, or else the column of that name.

    >>> runs = {
    ...     "vs_case": ["minus_sigma", "mean", "plus_sigma"],
    ...     "ground_period_s": [1.2, 1.0, 0.8],
    ...     "deformation_cm": [26.0, 20.0, 16.0],
    ... }
    >>> deformation_index(runs, allowable_cm=30).beta.round(3)
    array([2.])
    """
    from scipy.special import ndtr

    limit = checks.number("allowable_cm", allowable_cm, above=0)
    checks.choice("method", method, _METHODS)
    if alpha is not None and method != "simple":
        raise InputError(f"alpha is given with the method {method!r}; only 'simple' uses it")
    if wall_type is not None:
        checks.choice("wall_type", wall_type, _ALPHA)
    runs = _Runs(table, by)
    centre = runs.row_of("mean")
    mean = runs.numbers("deformation_cm", centre, positive=False)
    if method == "simple" and alpha is not None:
        sd = checks.number("alpha", alpha, above=0) * mean
    elif method == "simple":
        sd = np.array([_ALPHA[kind] for kind in runs.types(centre, wall_type)]) * mean
    else:
        of_ground = 0.0 if method == "motion" else _ground_sd(runs, mean, method, wall_type)
        of_motion = _motion_sd(runs) if method in ("motion", "two_variable") else 0.0
        sd = np.hypot(of_ground, of_motion)

    beta = np.divide(limit - mean, sd, out=np.where(mean < limit, np.inf, -np.inf), where=sd > 0)
    faults = {f"a deformation above {_LARGEST_CM:g} cm": mean > _LARGEST_CM}
    if method == "simple":
        faults["a simple index outside 0 to 3"] = beta != np.clip(beta, *_SIMPLE_RANGE)
    if found := [f"{flags.sum()} with {what}" for what, flags in faults.items() if flags.any()]:
        warn(
            f"of {mean.size} cases, these are outside what the method was tried on: "
            + ", ".join(found),
            RangeWarning,
        )
    outside = np.logical_or.reduce(list(faults.values()))
    return DeformationIndex(method, limit, runs.cases, mean, sd, beta, ndtr(-beta), outside)


def _ground_sd(runs: _Runs, mean: Floats, method: str, wall_type: str | None) -> Floats:
    """The scatter of the deformation that comes from the ground's natural period (equation 8)."""
    rows = np.column_stack([runs.row_of(name) for name in _VS_CASES])
    period = runs.numbers("ground_period_s", rows)
    spread = np.abs(period[:, 0] - period[:, 2]) / 2
    runs.require(spread > 0, "has one ground_period_s at minus_sigma and plus_sigma; expected two")
    if method == "one_point":
        return np.asarray(mean / period[:, 1] * spread)
    if method == "one_dimensional":
        # At a fixed kh, equations 16 to 18 keep deformation ** exponent * alpha_c constant.
        exponent = np.array([Formula.named(k).exponent for k in runs.types(rows[:, 1], wall_type)])
        peak = runs.numbers("alpha_c", rows)
        deformation = mean[:, None] * (peak / peak[:, 1:2]) ** (-1 / exponent[:, None])
    else:
        deformation = runs.numbers("deformation_cm", rows, positive=False)
    case = runs.case[rows.ravel()]
    return np.asarray(np.abs(_slopes(case, period.ravel(), deformation.ravel())) * spread)


def _motion_sd(runs: _Runs) -> Floats:
    """The scatter that comes from the peak acceleration, taken as normal (equation 12)."""
    from scipy.special import ndtri

    rows = np.flatnonzero(runs.vs_case == "mean")
    case, pga = runs.case[rows], runs.numbers("pga_gal", rows)
    runs.require(np.bincount(case) > 1, "has one confidence_pct; expected several, such as 30, 70")
    spread = _slopes(case, ndtri(runs.confidence[rows] / 100), pga)
    runs.require(spread > 0, "has a pga_gal that does not rise with confidence_pct")
    deformation = runs.numbers("deformation_cm", rows, positive=False)
    return np.asarray(np.abs(_slopes(case, pga, deformation)) * spread)


def _slopes(case: Ints, x: Floats, y: Floats) -> Floats:
    """The least-squares slope of y on x in each case: exactly 0 where y is constant."""
    dx = x - (np.bincount(case, x) / np.bincount(case))[case]
    dy = y - y[np.unique(case, return_index=True)[1]][case]
    return np.asarray(np.bincount(case, dx * dy) / np.bincount(case, dx * dx), np.float64)


class _Runs:
    """A user's table, with its rows sorted into cases."""

    def __init__(self, table: object, by: str | Sequence[str] | None) -> None:
        self.frame = frame = _as_frame(table)
        every = np.arange(len(frame))
        if by is None:
            own = (*_OF_A_RUN, "pga_gal") if "confidence_pct" in frame else _OF_A_RUN
            keys = [key for key in frame.columns if key not in own]
        else:
            keys = [by] if isinstance(by, str) or not isinstance(by, Iterable) else list(by)
            for key in keys:
                self.column(key)
        self.case: Ints = np.zeros_like(every)
        if keys:
            groups = frame.groupby(keys, sort=False, dropna=False, observed=True)
            self.case = np.asarray(groups.ngroup(), np.int64)
        first = np.unique(self.case, return_index=True)[1]
        self.count = first.size
        self.cases = {str(key): frame[key].to_numpy()[first] for key in keys}
        self.vs_case = np.full(len(frame), "mean")
        if "vs_case" in frame:
            self.vs_case = np.array(self.words("vs_case", every, _VS_CASES))
        self.confidence = np.full(len(frame), 50.0)
        if "confidence_pct" in frame:
            self.confidence = self.numbers("confidence_pct", every)
            checks.numbers("confidence_pct", self.confidence, below=100)
        seen: dict[object, int] = {}
        for row, run in enumerate(zip(self.case, self.vs_case, self.confidence, strict=True)):
            if (other := seen.setdefault(run, row)) != row:
                raise InputError(
                    f"rows {frame.index[other]} and {frame.index[row]} of {self.name(run[0])} have "
                    "the same vs_case and confidence_pct; expected a column that tells them apart"
                )

    def name(self, case: int) -> str:
        named = ", ".join(f"{key} = {values[case]}" for key, values in self.cases.items())
        return f"the case {named}" if named else "the table"

    def require(self, holds: Bools, fault: str) -> None:
        if not holds.all():
            raise InputError(f"{self.name(int(holds.argmin()))} {fault}")

    def row_of(self, vs_case: str) -> Ints:
        """In each case, the row of this ground under the median motion."""
        rows = np.flatnonzero((self.vs_case == vs_case) & (self.confidence == 50))
        found = np.full(self.count, -1)
        found[self.case[rows]] = rows
        level = " and confidence_pct = 50" * ("confidence_pct" in self.frame)
        advice = "; by= names the columns that tell cases apart" * bool(self.cases)
        self.require(found >= 0, f"has no row with vs_case = {vs_case}{level}{advice}")
        return found

    def column(self, key: Any) -> pd.Series[Any]:
        if key not in list(self.frame.columns):
            raise InputError(
                f"the table has no column {key}; it has {', '.join(map(str, self.frame.columns))}"
            )
        column: pd.Series[Any] = self.frame[key]
        return column

    def numbers(self, key: str, rows: Ints, *, positive: bool = True) -> Floats:
        """Cells that the method needs. Others may be blank."""
        import pandas as pd

        cells = self.column(key)
        values = pd.to_numeric(cells, errors="coerce").to_numpy(np.float64, na_value=np.nan)[rows]
        good = np.isfinite(values) & (values > 0 if positive else values >= 0)
        if not good.all():
            row = int(rows[~good][0])
            cell = "blank" if pd.isna(cells.iloc[row]) else cells.iloc[row]
            expected = "above 0" if positive else "of at least 0"
            raise InputError(
                f"{key} in row {cells.index[row]} is {cell}; expected a number {expected}"
            )
        return values

    def words(self, key: str, rows: Ints, options: Sequence[str]) -> list[str]:
        cells = self.column(key).iloc[rows]
        words = [str(cell).strip() for cell in cells]
        for row, word in zip(cells.index, words, strict=True):
            if word not in options:
                raise InputError(f"{key} in row {row} is {word!r}; {suggestion(word, options)}")
        return words

    def types(self, rows: Ints, wall_type: str | None) -> list[str]:
        if wall_type is not None:
            return [wall_type] * rows.size
        if "wall_type" not in self.frame:
            raise InputError("wall_type is missing; expected it as a keyword or as a column")
        return self.words("wall_type", rows, tuple(_ALPHA))


def _as_frame(table: object) -> pd.DataFrame:
    import pandas as pd

    if not isinstance(table, pd.DataFrame | Mapping):
        advice = "; pandas.read_csv reads a file" * isinstance(table, str | os.PathLike)
        raise InputError(
            f"table is {reprlib.repr(table)}; expected a DataFrame or named columns{advice}"
        )
    try:
        frame = pd.DataFrame(dict(table) if isinstance(table, Mapping) else table)
    except ValueError:
        raise InputError("table has columns that are not lists of one length") from None
    if frame.empty:
        raise InputError("table is empty; expected a row for each run")
    for key in frame.columns[frame.columns.duplicated()]:
        raise InputError(f"table has two columns named {key}")
    return frame
