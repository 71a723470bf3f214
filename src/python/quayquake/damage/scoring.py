"""Calculated damage against observed damage (Fukunaga et al. 2016, sections 2 to 5)."""

from __future__ import annotations

import reprlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quayquake._base import checks
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError
from quayquake._base.result import Result, long_table
from quayquake.damage.setting import is_damaged

if TYPE_CHECKING:
    import pandas as pd

CRITERIA: Final = ("da", "fixed")
VERDICTS: Final = ("match", "unsafe", "conservative")
#: The movements, in m, from which a wall is damaged under the criterion "fixed".
_FIXED_DISPLACEMENT, _FIXED_SETTLEMENT = 0.05, 0.10
#: Lengths are compared to the nanometre, so that 35 cm is not more than 0.35 m.
_DECIMALS: Final = 9
_MOST_NAMED: Final = 10


@dataclass(frozen=True, eq=False, repr=False)
class Score(Result):
    """How many cases got each verdict. Counts and rates have the axes of the variants, if any."""

    cases: int
    #: Calculated and observed damage agree.
    match: Ints
    #: Damage was observed but not calculated.
    unsafe: Ints
    #: Damage was calculated but not observed.
    conservative: Ints
    #: The same, as shares of the cases from 0 to 1.
    match_rate: Floats
    unsafe_rate: Floats
    conservative_rate: Floats
    #: What was scored, in one shape with the cases last.
    acting: Floats = field(repr=False)
    critical: Floats = field(repr=False)
    observed: Bools = field(repr=False)

    @property
    def verdict(self) -> NDArray[np.str_]:
        """Of each case: "match", "unsafe" or "conservative"."""
        wrong = is_damaged(self.acting, self.critical) != self.observed
        return np.where(wrong, np.where(self.observed, "unsafe", "conservative"), "match")

    def to_frame(self) -> pd.DataFrame:
        """The counts and rates, with a row for each variant."""
        axes = [{"variant": np.arange(self.match.size)}] if self.match.ndim else []
        names = ("cases", *VERDICTS, *(f"{name}_rate" for name in VERDICTS))
        return long_table(*axes, **{name: vars(self)[name] for name in names})


def score(acting: ArrayLike, critical: ArrayLike, observed: ArrayLike) -> Score:
    """Count the cases in which calculated damage, acting ≥ critical, agrees with `observed`.

    The three broadcast together. The last axis is that of the cases, and any before it are
    variants. `observed` is true, or 1, for a damaged wall. A missing value is refused with its
    place, since leaving the case out would change the rates (Fukunaga et al. 2016, section 2).

    >>> result = score([0.20, 0.10, 0.15, 0.15], 0.15, [True, True, False, True])
    >>> print(result.match, result.unsafe, result.conservative, result.match_rate)
    2 1 1 0.5
    """
    given = {
        "acting": checks.real_array("acting", acting),
        "critical": checks.real_array("critical", critical),
        "observed": flags("observed", observed),
    }
    shape = checks.common_shape(given) or (1,)
    if not shape[-1]:
        raise InputError("there are no cases; expected at least one")
    for name, values in given.items():
        refuse_missing(name, np.isnan(values))
    # A wall that never fails has an infinite critical coefficient.
    checks.numbers("acting", given["acting"])
    kh, limit = (np.broadcast_to(given[name].copy(), shape) for name in ("acting", "critical"))
    seen, calculated = np.broadcast_to(given["observed"] == 1, shape), is_damaged(kh, limit)
    unsafe, conservative = (seen & ~calculated).sum(axis=-1), (calculated & ~seen).sum(axis=-1)
    cases = shape[-1]
    match = cases - unsafe - conservative
    rates = match / cases, unsafe / cases, conservative / cases
    return Score(cases, match, unsafe, conservative, *rates, kh, limit, seen)


def observed_damage(
    displacement: ArrayLike,
    settlement: ArrayLike | None = None,
    criterion: str = "da",
    allowable_cm: ArrayLike = 10.0,
    *,
    names: Sequence[str] | None = None,
) -> Bools:
    """Whether walls count as damaged, from the residual movement of their crowns in m.

    Under "da" the displacement exceeds `allowable_cm`. Under "fixed" it is at least 0.05 m, or the
    settlement is at least 0.10 m (Fukunaga et al. 2016, sections 3 and 4). A missing value, NaN, is
    refused if the answer depends on it; `names` are the cases' names for that message.

    >>> observed_damage([0.02, 0.08, 0.30], allowable_cm=10)
    array([False, False,  True])
    >>> observed_damage([0.02, 0.08, 0.02], [0.0, 0.0, 0.10], "fixed")
    array([False,  True,  True])
    """
    moved = movement("displacement", displacement).round(_DECIMALS)
    if checks.choice("criterion", criterion, CRITERIA) == "da":
        allowable = checks.numbers("allowable_cm", allowable_cm, above=0)
        checks.common_shape({"displacement": moved, "allowable_cm": allowable})
        refuse_missing("displacement", np.isnan(moved), names)
        return moved > (allowable / 100).round(_DECIMALS)
    if settlement is None:
        raise InputError("settlement is missing; the criterion 'fixed' needs it")
    sunk = movement("settlement", settlement).round(_DECIMALS)
    checks.common_shape({"displacement": moved, "settlement": sunk})
    damaged = (moved >= _FIXED_DISPLACEMENT) | (sunk >= _FIXED_SETTLEMENT)
    for name, values in (("displacement", moved), ("settlement", sunk)):
        refuse_missing(name, np.isnan(values) & ~damaged, names)
    return damaged


def movement(name: str, value: object) -> Floats:
    """Sizes of movements, with NaN for those not known."""
    values = checks.real_array(name, value)
    checks.require(name, values, ~(values < 0) & ~np.isinf(values), "a length of 0 m or more")
    return values


def flags(name: str, value: object) -> Floats:
    """Truth values as 1 and 0, with NaN for those not known."""
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked values; fill or remove them")
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "bfiuO":
            raise TypeError
        values = array.astype(np.float64)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} is {reprlib.repr(value)}; expected true or false for each case, none missing"
        ) from None
    checks.require(name, values, np.isin(values, (0, 1)) | np.isnan(values), "true or false")
    return values


def refuse_missing(name: str, missing: Bools, names: Sequence[str] | None = None) -> None:
    """Name the cases, on the last axis, that lack the value `name`."""
    if not missing.any():
        return
    by_case = np.atleast_1d(missing)
    places = np.flatnonzero(by_case.reshape(-1, by_case.shape[-1]).any(axis=0))
    shown = [str(i) if names is None else repr(names[i]) for i in places[:_MOST_NAMED]]
    more = f" and {places.size - _MOST_NAMED} more" if places.size > _MOST_NAMED else ""
    raise InputError(
        f"{name} is missing (NaN) in {places.size} of {by_case.shape[-1]} cases: "
        f"{'index ' * (names is None)}{', '.join(shown)}{more}; "
        "give a value, or leave those cases out"
    )
