"""Walls as flat lists for the core. src/cpp/core/wall/layout.cpp reads them in the same order."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from quayquake.wall.gravity import GravityWall
from quayquake.wall.soils import BackfillLayer

#: Dotted keys, which may vary, and plain numbers, which do not.
Layout: TypeAlias = Iterator[str | float]


def gravity_layout(wall: GravityWall) -> Layout:
    yield from ("crown", "seabed", "base", "width", "friction")
    yield from ("front_water", "residual_water", "water_unit_weight", "surcharge")
    yield "surcharge" if wall.surcharge_on_wall is True else "surcharge_on_wall"
    yield "wall_friction_angle"
    yield from _parts(wall)
    yield from _soils("backfill", wall.backfill)
    yield from _ground(wall)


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
