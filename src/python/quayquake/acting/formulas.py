"""Formulas for the acting coefficient, as plain data."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Final

from quayquake._base import checks
from quayquake._base.errors import InputError, suggestion
from quayquake.acting.filters import Filter, FilterLike, filter_shape

#: The numbers of a `Filter`, which a formula takes as if they were its own.
SHAPE_KEYS: Final = ("corner_hz", "s", "c")
#: The numbers of the core's `Formula` in its order, but for the limits on kh that follow them.
NATIVE_KEYS: Final = (
    *("b_height", "b_back", "b_under", "b0"),
    *("b_floor", "b_min_slope", "b_min0", "b_max_slope", "b_max0"),
    *("p1", "p0", "k1", "exponent", "k0", "cube_root_above_gal"),
)
_LIMITS: Final[Mapping[str, Mapping[str, float]]] = {
    "b_floor": {"at_least": 0},
    "allowable_cm": {"above": 0},
    "srss_dt": {"above": 0},
    "cube_root_above_gal": {"at_least": 0},
}


@dataclass(frozen=True, kw_only=True)
class Formula:
    """How a surface motion becomes a seismic coefficient (Fukunaga et al. 2016, sections 3 to 5).

    With H the wall's height, Tb and Tu the natural periods of the ground behind and under it, and
    alpha_f and srss those of the motion after `filter` times b:

        b  = b_height·H/15 + b_back·Tb/0.8 + b_under·Tu/0.4 + b0,
             at most b_max_slope·H + b_max0, at least b_min_slope·H + b_min0 and b_floor
        p  = p1·ln(srss / alpha_f) + p0, within 0 to 1
        kh = k1·(allowable_cm / 10)^exponent · p·alpha_f / 980 + k0

    The defaults give b = p = 1 and kh = alpha_f / 980.

    >>> softer = Formula.named("gravity").replace(name="softer", k1=1.6)
    >>> softer.k1, softer.filter
    (1.6, Filter(corner_hz=1.0, s=0.34, c=6.8))
    """

    name: str = "custom"
    #: A `Filter` or any function of frequency. A name is replaced by its `Filter`.
    filter: FilterLike
    b_height: float = 0.0
    b_back: float = 0.0
    b_under: float = 0.0
    b0: float = 1.0
    b_floor: float = 0.0
    b_min_slope: float = 0.0
    b_min0: float = 0.0
    b_max_slope: float = 0.0
    #: None for no upper limit on b.
    b_max0: float | None = None
    p1: float = 0.0
    p0: float = 1.0
    #: The time step, in s, at which the SRSS is counted.
    srss_dt: float = 0.01
    k1: float = 1.0
    exponent: float = 0.0
    k0: float = 0.0
    #: The allowable displacement of a wall that gives none.
    allowable_cm: float = 10.0
    #: Above this p·alpha_f, its ratio to 980 is replaced by a third of the ratio's cube root.
    cube_root_above_gal: float | None = None
    #: The limits that `clamp=True` applies.
    kh_min: float = 0.05
    kh_max: float = 0.25
    #: The depths of water, in m, that the formula was fitted for. None for no limit.
    depth_min: float | None = None
    depth_max: float | None = None

    def __post_init__(self) -> None:
        values = vars(self)
        values.update(name=str(self.name), filter=filter_shape("filter", self.filter))
        for field in dataclasses.fields(self)[2:]:
            if values[field.name] is not None or field.default is not None:
                limits = _LIMITS.get(field.name, {})
                values[field.name] = checks.number(field.name, values[field.name], **limits)
        checks.number("kh_max", self.kh_max, at_least=self.kh_min)

    @staticmethod
    def named(name: str) -> Formula:
        """A built-in formula: "gravity", "sheet_pile_vertical", "sheet_pile_coupled", "fisheries"
        or "noda"."""
        return _NAMED[checks.choice("formula", name, _NAMED)]

    def replace(self, **changes: Any) -> Formula:
        """A copy with changes. Unless it is given a name, it is called a variant of this one.

        The keys are the fields, and the filter's `corner_hz`, `s` and `c`.

        >>> Formula.named("gravity").replace(c=9).filter
        Filter(corner_hz=1.0, s=0.34, c=9.0)
        """
        known = [*vars(self), *SHAPE_KEYS]
        for key in changes.keys() - known:
            raise InputError(f"{key} is not a field of a formula; {suggestion(key, known)}")
        if of_shape := {key: changes.pop(key) for key in SHAPE_KEYS if key in changes}:
            shape = filter_shape("filter", changes.get("filter", self.filter))
            if not isinstance(shape, Filter):
                raise InputError(
                    f"{next(iter(of_shape))} cannot be changed, since the filter of {self.name} "
                    "is a function; expected a Filter"
                )
            changes["filter"] = dataclasses.replace(shape, **of_shape)
        if changes and self.name in FORMULA_NAMES:
            changes.setdefault("name", f"{self.name} variant")
        return dataclasses.replace(self, **changes)


def as_formula(formula: str | Formula) -> Formula:
    """The formula that an argument is or names."""
    return formula if isinstance(formula, Formula) else Formula.named(formula)


def native_formula(formula: Formula, clamp: bool) -> list[float]:
    """The numbers of the core's `Formula`, in its order."""
    numbers = [math.inf if (x := getattr(formula, key)) is None else x for key in NATIVE_KEYS]
    return [*numbers, *((formula.kh_min, formula.kh_max) if clamp else (-math.inf, math.inf))]


# fmt: off
_GRAVITY = Formula(
    name="gravity", filter="gravity",
    b_height=1.05, b_back=-0.88, b_under=0.96, b0=-0.23,
    b_floor=0.28, b_min_slope=0.04, b_min0=0.08, b_max_slope=0.04, b_max0=0.44,
    p1=0.36, p0=-0.29, k1=1.78, exponent=-0.55, k0=0.04, allowable_cm=10,
    depth_min=7.5, depth_max=14.5,
)
_VERTICAL = dataclasses.replace(
    _GRAVITY, name="sheet_pile_vertical", filter="sheet_pile",
    b_height=2.25, b0=-0.96,
    b_floor=0.41, b_min_slope=0.12, b_min0=-0.78, b_max_slope=0.12, b_max0=-0.24,
    p1=0.35, p0=-0.20, k1=1.91, exponent=-0.69, k0=0.03, allowable_cm=15,
)
_COUPLED = dataclasses.replace(
    _VERTICAL, name="sheet_pile_coupled",
    b0=-0.76, b_max0=-0.04,
    p1=0.31, p0=-0.10, k1=1.32, exponent=-0.74, k0=0.05,
)
_FISHERIES = dataclasses.replace(
    _GRAVITY, name="fisheries", filter="fisheries",
    b_height=0.43, b_back=1.33, b_under=-0.66, b0=0.32,
    b_min_slope=0, b_min0=0, b_max_slope=0, b_max0=None,
    depth_min=2.1, depth_max=5.1,
)
_NODA = Formula(name="noda", filter="smac", cube_root_above_gal=200)
# fmt: on

_NAMED: Final = {f.name: f for f in (_GRAVITY, _VERTICAL, _COUPLED, _FISHERIES, _NODA)}
FORMULA_NAMES: Final = tuple(_NAMED)
