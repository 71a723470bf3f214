"""The description of an anchored sheet-pile wall."""

from collections.abc import Iterator
from typing import Annotated, Final, Literal

from pydantic import Field

from quayquake._base import limits
from quayquake._base.errors import InputError
from quayquake._base.schema import Rule, numbers_of
from quayquake.wall.anchors import CoupledPiles, Sheeting, Tie, VerticalPile
from quayquake.wall.quay import Facility
from quayquake.wall.soils import BackfillLayer, Elevation, check_backfill, descending

#: Keys that stand in for another, and so count only where the file gives them.
_ALTERNATIVES: Final = frozenset(
    {"yield_force", "area", "yield_stress_mpa", "spt_n", "subgrade", "adhesion"}
    | {"tip_spt_n", "tip_cohesion"}
)


class SheetPileWall(Facility):
    """A wall of steel sheet piles with one row of ties, as `facility` and `read_facility` make it.

    Its attributes are the keys of a facility file.
    """

    tip: Elevation
    #: Its size, on the passive side. That of `wall_friction_angle` if unset.
    passive_wall_friction_angle: Annotated[float, Field(ge=0, le=45)] | None = None
    wall: Sheeting
    tie: Tie
    anchor: VerticalPile | CoupledPiles
    #: The ground in front, from the seabed down. That of `backfill` if empty.
    foundation: tuple[BackfillLayer, ...] = Field(default=(), max_length=limits.LAYERS)

    def _rules(self) -> Iterator[Rule]:
        yield from super()._rules()
        yield Rule("tip", "<", "seabed")
        yield Rule("tie.elevation", ">", "seabed")
        yield Rule("tie.elevation", "<=", "crown")
        yield Rule(f"backfill.{len(self.backfill) - 1}.bottom", "<=", "tip")
        if self.foundation:
            yield Rule("foundation.0.bottom", "<", "seabed")
            yield from descending("foundation", len(self.foundation))
            yield Rule(f"foundation.{len(self.foundation) - 1}.bottom", "<=", "tip")

    def _check(self) -> None:
        water = self.front_water if self.residual_water is None else self.residual_water
        check_backfill(self.backfill, self.crown, self.tip, water)
        check_backfill(self.foundation, self.seabed, self.tip, self.front_water, "foundation")
        delta = self.passive_wall_friction_angle
        steepest = 90 - (self.wall_friction_angle if delta is None else delta)
        for i, layer in enumerate(self.foundation or self.backfill):
            in_front = layer.bottom is None or layer.bottom < self.seabed
            if in_front and layer.friction_angle >= steepest:
                raise InputError(
                    f"{'foundation' if self.foundation else 'backfill'}.{i}.friction_angle is "
                    f"{layer.friction_angle:g}; expected a number below {steepest:g}, where the "
                    "passive pressure becomes infinite"
                )

    def _why_fixed(self, key: str) -> str | None:
        match key.split("."):
            case ["foundation", i, name] if reason := self.foundation[int(i)]._why_unused(name):
                return reason
            case ["tie" | "anchor", *_, name] if name in _ALTERNATIVES:
                if numbers_of(self)[key] is None:
                    return "the facility gives another key in its place"
            case ["anchor", pile, "moment"] if getattr(self.anchor, pile).section_modulus is None:
                return "the pile has no section_modulus"
        return super()._why_fixed(key)


class VerticalPileWall(SheetPileWall):
    """A sheet-pile wall tied back to vertical piles."""

    type: Literal["sheet_pile_vertical"] = "sheet_pile_vertical"
    anchor: VerticalPile


class CoupledPileWall(SheetPileWall):
    """A sheet-pile wall tied back to pairs of raked piles."""

    type: Literal["sheet_pile_coupled"] = "sheet_pile_coupled"
    anchor: CoupledPiles
