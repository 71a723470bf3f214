"""The types of wall, and for each its description and its calls to the core."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Final, NamedTuple

import numpy as np

from quayquake import _core
from quayquake._base import checks
from quayquake._base.checks import Bools, Floats
from quayquake._base.schema import parse
from quayquake._base.variants import NativeVariants, Variants
from quayquake.wall.gravity import GravityWall
from quayquake.wall.layout import gravity_layout
from quayquake.wall.quay import Facility


class StabilityRows(NamedTuple):
    """What the core finds, with a row for each variant."""

    factors: dict[str, Floats]
    forces: dict[str, Floats]
    circle: Floats
    no_wedge: Bools


class CriticalRows(NamedTuple):
    """What the core finds, with a row for each variant of each wall in turn."""

    by_mode: dict[str, Floats]
    circle: Floats
    no_wedge: dict[str, Bools]


class Kind(NamedTuple):
    model: type[Facility]
    stability: Callable[[Variants[Any], Floats, _core.Run], StabilityRows]
    critical: Callable[[Sequence[Variants[Any]], _core.Run], CriticalRows]


_GRAVITY_MODES: Final = ("sliding", "overturning", "bearing")
_GRAVITY_FORCES: Final = ("vertical", "horizontal", "resisting_moment", "overturning_moment")


def _native(batch: Variants[GravityWall]) -> NativeVariants:
    return batch.native(gravity_layout(batch.model))


def _named(names: Sequence[str], table: Floats) -> dict[str, Floats]:
    return dict(zip(names, np.ascontiguousarray(table.T), strict=True))


def _gravity_stability(batch: Variants[GravityWall], kh: Floats, run: _core.Run) -> StabilityRows:
    table = _core.gravity_stability(_native(batch), kh, run)
    factors, forces = _named(_GRAVITY_MODES, table[:, :3]), _named(_GRAVITY_FORCES, table[:, 3:7])
    return StabilityRows(factors, forces, table[:, 7:10].copy(), table[:, 10] != 0)


def _gravity_critical(batches: Sequence[Variants[GravityWall]], run: _core.Run) -> CriticalRows:
    table = _core.gravity_critical([_native(batch) for batch in batches], run)
    by_mode = _named(_GRAVITY_MODES, table[:, :3])
    no_wedge = {mode: kh >= table[:, 6] for mode, kh in by_mode.items()}
    return CriticalRows(by_mode, table[:, 3:6].copy(), no_wedge)


KINDS: Final[Mapping[str, Kind]] = {
    "gravity": Kind(GravityWall, _gravity_stability, _gravity_critical),
}


def facility(mapping: Mapping[str, Any] | Facility) -> Facility:
    """A quay wall from the keys of a facility file.

    Lengths and elevations are in m, pressures in kPa, unit weights in kN/m³ and angles in degrees.
    Bad input raises an InputError with a line for each key at fault.

    >>> sand = {"unit_weight": 18, "saturated_unit_weight": 20, "friction_angle": 35}
    >>> wall = facility({
    ...     "crown": 2, "seabed": -4, "base": -4, "width": 5, "unit_weight": 22.6, "friction": 0.6,
    ...     "front_water": 0, "backfill": [sand], "foundation": [sand | {"bottom": -20}],
    ... })
    >>> wall.type, wall.backfill[0].friction_angle
    ('gravity', 35.0)
    """
    if isinstance(mapping, Facility):
        return mapping
    name = mapping.get("type", "gravity") if isinstance(mapping, Mapping) else "gravity"
    return parse(KINDS[checks.choice("type", name, KINDS)].model, mapping)
