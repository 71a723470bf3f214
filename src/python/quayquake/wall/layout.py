"""Walls as flat lists for the core. src/cpp/core/wall/layout.cpp reads them in the same order."""

import math
from collections.abc import Iterator, Sequence
from typing import Final, TypeAlias

from quayquake.wall.anchors import CoupledPiles
from quayquake.wall.gravity import GravityWall
from quayquake.wall.sheet_pile import SheetPileWall
from quayquake.wall.soils import BackfillLayer

#: Dotted keys, which may vary, and plain numbers, which do not.
Layout: TypeAlias = Iterator[str | float]

_WATER_AND_SURCHARGE: Final = (
    *("front_water", "residual_water", "water_unit_weight"),
    *("surcharge", "permanent_surcharge"),
)
_STEEL: Final = ("youngs_modulus_gpa", "inertia", "section_modulus", "yield_stress_mpa")


def gravity_layout(wall: GravityWall) -> Layout:
    yield from ("crown", "seabed", "base", "width", "friction")
    yield from _WATER_AND_SURCHARGE
    yield math.nan if wall.surcharge_on_wall is True else "surcharge_on_wall"
    yield "wall_friction_angle"
    yield from _parts(wall)
    yield from _soils("backfill", wall.backfill)
    yield from _ground(wall)


def sheet_pile_layout(wall: SheetPileWall) -> Layout:
    yield from ("crown", "seabed", "tip", *_WATER_AND_SURCHARGE)
    yield from ("wall_friction_angle", "passive_wall_friction_angle")
    yield from _keys("wall", *_STEEL, "subgrade_mn_m3")
    yield from _keys("tie", "elevation", "spacing", "area", "yield_stress_mpa", "yield_force")
    if isinstance(wall.anchor, CoupledPiles):
        yield from (True, "anchor.vertical_load")
        yield from _raked_pile("anchor.push", len(wall.anchor.push.shaft))
        yield from _raked_pile("anchor.pull", len(wall.anchor.pull.shaft))
    else:
        yield from (False, wall.anchor.ground == "S")
        yield from _keys("anchor", "width", *_STEEL, "spt_n", "subgrade")
    yield from _soils("backfill", wall.backfill)
    yield bool(wall.foundation)
    if wall.foundation:
        yield from _soils("foundation", wall.foundation)


def _keys(table: str, *names: str) -> Layout:
    return (f"{table}.{name}" for name in names)


def _raked_pile(table: str, layers: int) -> Layout:
    yield from _keys(table, "rake", "area", "moment", "section_modulus", "yield_stress_mpa")
    yield from _keys(table, "weight", "tip_area", "tip_spt_n", "tip_cohesion", "perimeter")
    yield layers
    for i in range(layers):
        yield from _keys(f"{table}.shaft.{i}", "length", "spt_n", "adhesion")


def _parts(wall: GravityWall) -> Layout:
    if not wall.part:
        yield from (1, "unit_weight", 4, 0, 0, 1, 0, 1, 1, 0, 1)
        return
    yield len(wall.part)
    for i, part in enumerate(wall.part):
        yield from (f"part.{i}.unit_weight", len(part.polygon))
        for x, y in part.polygon:
            yield from (x / wall.width, (y - wall.base) / (wall.crown - wall.base))


def _soils(table: str, layers: Sequence[BackfillLayer]) -> Layout:
    yield len(layers)
    for i, layer in enumerate(layers):
        at = f"{table}.{i}."
        yield from (at + "bottom", at + "unit_weight", at + "saturated_unit_weight")
        yield from (layer.is_clay, at + "cohesion", at + "friction_angle")


def _ground(wall: GravityWall) -> Layout:
    layers = [(f"foundation.{i}.", "bottom") for i in range(len(wall.foundation))]
    if wall.mound:
        layers.insert(0, ("mound.", "thickness"))
    yield from (wall.mound is not None, "mound.berm", "mound.slope", len(layers))
    for at, extent in layers:
        yield from (at + extent, at + "saturated_unit_weight")
        yield from (at + "cohesion", at + "friction_angle")
