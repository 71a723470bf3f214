"""The partial factors of the 2018 port standard, as data."""

import reprlib
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, Final, TypeAlias

from pydantic import Field

from quayquake._base.errors import InputError
from quayquake._base.schema import Schema, parse

_Factor: TypeAlias = Annotated[float, Field(ge=1e-3, le=1e3)]


class ModeFactors(Schema):
    """A mode passes if `adjustment * action * S / (resistance * R)` is at most 1."""

    #: γR
    resistance: _Factor = 1.0
    #: γS
    action: _Factor = 1.0
    #: m
    adjustment: _Factor = 1.0

    @property
    def combined(self) -> float:
        """m·γS / γR: the least resistance over action that passes."""
        return self.adjustment * self.action / self.resistance


class StateFactors(Schema):
    """The factors of each mode in one design state."""

    sliding: ModeFactors
    overturning: ModeFactors
    bearing: ModeFactors
    #: Where there is only sand from the crown to the tip, on both sides of the wall.
    embedment_sand: ModeFactors
    embedment_clay: ModeFactors
    wall_stress: ModeFactors
    tie: ModeFactors
    anchor_stress: ModeFactors
    anchor_push: ModeFactors
    anchor_pull: ModeFactors


class DesignFactors(Schema):
    """The factors of both design states, as `design_factors` makes them."""

    permanent: StateFactors
    level1: StateFactors


#: What the design functions take for `factors`.
Factors: TypeAlias = DesignFactors | Mapping[str, Any] | None

#: γR, γS and m in the permanent state, and m in the Level 1 earthquake, where γR = γS = 1.
_STANDARD_2018: Final = {
    "sliding": (0.87, 1.06, 1.00, 1.00),
    "overturning": (0.99, 1.23, 1.00, 1.10),
    "bearing": (1.00, 1.00, 1.20, 1.00),
    "embedment_sand": (0.72, 1.09, 1.00, 1.20),
    "embedment_clay": (0.77, 1.11, 1.00, 1.20),
    "wall_stress": (0.84, 1.18, 1.00, 1.12),
    "tie": (0.64, 1.29, 1.00, 1.67),
    "anchor_stress": (1.00, 1.00, 1.67, 1.12),
    "anchor_push": (1.00, 1.00, 2.50, 1.50),
    "anchor_pull": (1.00, 1.00, 3.00, 2.50),
}


def design_factors(changes: Factors = None) -> DesignFactors:
    """The partial factors of the 2018 port standard, with `changes` to some of them.

    `changes` is nested by state, mode and factor. What it leaves out keeps the standard's value.

    >>> factors = design_factors({"level1": {"sliding": {"adjustment": 1.1}}})
    >>> factors.level1.sliding.adjustment, factors.permanent.sliding.resistance
    (1.1, 0.87)
    """
    if changes is None:
        return _standard()
    if isinstance(changes, DesignFactors):
        return changes
    if not isinstance(changes, Mapping):
        raise InputError(
            f"factors is {reprlib.repr(changes)}; expected a table such as "
            "{'level1': {'sliding': {'adjustment': 1.1}}}"
        )
    return parse(DesignFactors, _overlaid(_standard().model_dump(), changes))


@cache
def _standard() -> DesignFactors:
    permanent = {
        mode: {"resistance": resistance, "action": action, "adjustment": m}
        for mode, (resistance, action, m, _) in _STANDARD_2018.items()
    }
    level1 = {mode: {"adjustment": row[3]} for mode, row in _STANDARD_2018.items()}
    return parse(DesignFactors, {"permanent": permanent, "level1": level1})


def _overlaid(under: object, over: object) -> object:
    if not (isinstance(under, dict) and isinstance(over, Mapping)):
        return over
    return under | {key: _overlaid(under.get(key), value) for key, value in over.items()}
