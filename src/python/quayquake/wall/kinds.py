"""The types of wall, and for each its description and its calls to the core."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Final, NamedTuple

import numpy as np

from quayquake import _core
from quayquake._base import checks
from quayquake._base.checks import Bools, Floats
from quayquake._base.schema import parse
from quayquake._base.variants import NativeVariants, Variants
from quayquake.wall.gravity import GravityWall
from quayquake.wall.layout import gravity_layout, sheet_pile_layout
from quayquake.wall.quay import WATER_LEVELS, Facility, warn_if_flooded
from quayquake.wall.sheet_pile import CoupledPileWall, VerticalPileWall


class Loading(NamedTuple):
    """The design state, and whether k', θ and ζ are rounded as in design reports."""

    permanent: bool = False
    rounded: bool = False


class StabilityRows(NamedTuple):
    """What the core finds, with a row for each variant."""

    factors: dict[str, Floats]
    resistance: dict[str, Floats]
    action: dict[str, Floats]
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
    stability: Callable[[Variants[Any], Floats, Loading, _core.Run], StabilityRows]
    critical: Callable[[Sequence[Variants[Any]], _core.Run], CriticalRows]


GRAVITY_MODES: Final = ("sliding", "overturning", "bearing")
COUPLED_MODES: Final = (
    *("embedment", "wall_stress", "tie"),
    *("anchor_stress", "anchor_push", "anchor_pull"),
)
VERTICAL_MODES: Final = COUPLED_MODES[:4]

_GRAVITY_FORCES: Final = ("vertical", "horizontal", "resisting_moment", "overturning_moment")
_WALL_FORCES: Final = (
    *("active_moment", "passive_moment", "tie_reaction", "beam_moment", "beam_moment_elevation"),
    *("omega", "rowe_moment_factor", "rowe_tie_factor", "rowe_tip", "wall_moment", "tie_force"),
)
_VERTICAL_FORCES: Final = (
    *_WALL_FORCES,
    *("anchor_subgrade", "anchor_moment", "anchor_zero_moment_depth", "anchor_displacement_cm"),
)
_COUPLED_FORCES: Final = (
    *_WALL_FORCES,
    *("push_force", "pull_force", "push_tip_resistance", "push_shaft_resistance"),
)


def native(batch: Variants[Any]) -> NativeVariants:
    """Variants of a wall of any type, as the core reads them."""
    wall = batch.model
    # A wall's own levels were looked at when it was made.
    if not batch.columns.keys().isdisjoint(("crown", *WATER_LEVELS)):
        levels = {key: batch.values(key, -np.inf) for key in WATER_LEVELS}
        warn_if_flooded(
            f"{wall.name or 'the facility'} in some variants", batch.values("crown"), levels
        )
    layout = gravity_layout(wall) if isinstance(wall, GravityWall) else sheet_pile_layout(wall)
    return batch.native(layout)


def _named(names: Sequence[str], table: Floats) -> dict[str, Floats]:
    """The first columns of a table."""
    return dict(zip(names, np.ascontiguousarray(table[:, : len(names)].T), strict=True))


def _balances(modes: Sequence[str], table: Floats) -> Iterator[dict[str, Floats]]:
    """A row starts with the factor, the resistance and the action of each mode in turn."""
    return (_named(modes, table[:, i::3]) for i in range(3))


def _gravity_stability(
    batch: Variants[Any], kh: Floats, loading: Loading, run: _core.Run
) -> StabilityRows:
    table = _core.gravity_stability(native(batch), kh, *loading, run)
    factors, resistance, action = _balances(GRAVITY_MODES, table)
    forces, circle = _named(_GRAVITY_FORCES, table[:, 9:]), table[:, 13:16].copy()
    return StabilityRows(factors, resistance, action, forces, circle, table[:, -1] != 0)


def _gravity_critical(batches: Sequence[Variants[Any]], run: _core.Run) -> CriticalRows:
    table = _core.gravity_critical([native(batch) for batch in batches], run)
    by_mode = _named(GRAVITY_MODES, table)
    no_wedge = {mode: kh >= table[:, 6] for mode, kh in by_mode.items()}
    return CriticalRows(by_mode, table[:, 3:6].copy(), no_wedge)


def _sheet_pile(model: type[Facility], modes: Sequence[str], names: Sequence[str]) -> Kind:
    def stability(
        batch: Variants[Any], kh: Floats, loading: Loading, run: _core.Run
    ) -> StabilityRows:
        table = _core.sheet_pile_stability(native(batch), kh, *loading, run)
        factors, resistance, action = _balances(modes, table)
        forces, circle = _named(names, table[:, 18:]), np.zeros((len(table), 3))
        return StabilityRows(factors, resistance, action, forces, circle, table[:, -1] != 0)

    def critical(batches: Sequence[Variants[Any]], run: _core.Run) -> CriticalRows:
        table = _core.sheet_pile_critical([native(batch) for batch in batches], run)
        by_mode, (toe, beam) = _named(modes, table), np.ascontiguousarray(table[:, 6:].T)
        no_wedge = {m: kh >= (toe if m == "embedment" else beam) for m, kh in by_mode.items()}
        return CriticalRows(by_mode, np.zeros((len(table), 3)), no_wedge)

    return Kind(model, stability, critical)


KINDS: Final[Mapping[str, Kind]] = {
    "gravity": Kind(GravityWall, _gravity_stability, _gravity_critical),
    "sheet_pile_vertical": _sheet_pile(VerticalPileWall, VERTICAL_MODES, _VERTICAL_FORCES),
    "sheet_pile_coupled": _sheet_pile(CoupledPileWall, COUPLED_MODES, _COUPLED_FORCES),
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
