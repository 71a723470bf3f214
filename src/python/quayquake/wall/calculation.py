"""One wall's calculation, step by step."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple

from quayquake import _core
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.variants import Variants
from quayquake.wall.analysis import checked_facility, limit_states, loading_of
from quayquake.wall.gravity import GravityWall
from quayquake.wall.kinds import native
from quayquake.wall.quay import Facility
from quayquake.wall.sheet_pile import SheetPileWall

DIAGRAMS: Final = ("active", "passive", "residual_water", "dynamic_water")
#: Of each mode's resistance and action. Bearing sets Bishop's factor against 1.
UNITS: Final[Mapping[str, str]] = {
    "sliding": "kN/m",
    "overturning": "kN·m/m",
    "bearing": "",
    "embedment": "kN·m/m",
    "wall_stress": "MPa",
    "tie": "kN",
    "anchor_stress": "MPa",
    "anchor_push": "kN",
    "anchor_pull": "kN",
}


class Piece(NamedTuple):
    """A horizontal pressure in kPa between two elevations, and its force in kN/m."""

    top: float
    bottom: float
    at_top: float
    at_bottom: float
    force: float
    #: About the toe, of the force's height above it; or about the tie, of its depth below it.
    moment: float
    #: The friction on the wall.
    downward: float
    #: The rest is for earth alone. The index in `backfill`, or in front in `foundation` if given.
    layer: int | None = None
    #: k, or k' under water.
    k: float | None = None
    #: K cos δ. None for clay.
    coefficient: float | None = None
    #: Effective vertical stress, surcharge included. For clay within 10 m of the seabed in an
    #: earthquake, that at the seabed and 10 m lower, between which the pressure is interpolated.
    stress_top: float | None = None
    stress_bottom: float | None = None

    @property
    def arm(self) -> float:
        return self.moment / self.force if self.force else 0.0


class Load(NamedTuple):
    """A force in kN/m and its moment about the toe or the tie."""

    name: str
    #: "vertical" is downward, "horizontal" seaward and "passive" landward.
    direction: str
    force: float
    moment: float

    @property
    def arm(self) -> float:
        return self.moment / self.force if self.force else 0.0


@dataclass(frozen=True)
class Calculation:
    """All that an engineer needs to follow one wall's limit states by hand."""

    facility: Facility
    kh: float
    state: str
    rounding: str | None
    surcharge: float
    #: By the names in DIAGRAMS, each from the top down. Earth ends where no wedge stands. The
    #: dynamic water is a parabola through many pieces.
    diagrams: Mapping[str, tuple[Piece, ...]]
    #: Those of one direction add up to the wall's total.
    loads: tuple[Load, ...]
    #: The `forces` of `stability`; for a gravity wall also the `strip_width` of bearing.
    figures: Mapping[str, float]
    resistance: Mapping[str, float]
    action: Mapping[str, float]
    #: Of bearing: x, elevation and radius. Zeros if none.
    circle: tuple[float, ...]
    no_wedge: bool


def calculation(
    facility: Facility, kh: float, *, state: str = "level1", rounding: str | None = None
) -> Calculation:
    """The pressures, forces and limit states of one wall. The permanent state takes kh as 0."""
    wall, loading = checked_facility("facility", facility), loading_of(state, rounding)
    batch = Variants(wall)
    rows = limit_states(batch, kh, state=state, rounding=rounding)
    if rows.no_wedge.ndim:
        raise InputError(f"kh has the shape {rows.no_wedge.shape}; expected one number")
    kh = 0.0 if loading.permanent else float(kh)
    figures = _floats(rows.forces)
    if isinstance(wall, GravityWall):
        tables, masses, (surcharge, strip) = _core.gravity_working(native(batch), kh, *loading)
        diagrams = _diagrams(tables, wall.base, 1)
        loads = [*_body_loads(wall, masses, kh), *_pressure_loads(diagrams)]
        friction = sum(piece.downward for piece in diagrams["active"])
        loads.append(Load("wall friction", "vertical", friction, friction * wall.width))
        figures["strip_width"] = strip
    else:
        assert isinstance(wall, SheetPileWall)
        tables, _, (surcharge,) = _core.sheet_pile_working(native(batch), kh, *loading)
        diagrams = _diagrams(tables, wall.tie.elevation, -1)
        loads = list(_pressure_loads(diagrams))
    return Calculation(
        facility=wall,
        kh=kh,
        state=state,
        rounding=rounding,
        surcharge=surcharge,
        diagrams=diagrams,
        loads=tuple(load for load in loads if load.force),
        figures=figures,
        resistance=_floats(rows.resistance),
        action=_floats(rows.action),
        circle=tuple(rows.circle.tolist()),
        no_wedge=bool(rows.no_wedge),
    )


def _floats(columns: Mapping[str, Floats]) -> dict[str, float]:
    return {name: float(value) for name, value in columns.items()}


def _diagrams(
    tables: Sequence[Sequence[Sequence[float]]], pivot: float, sign: int
) -> dict[str, tuple[Piece, ...]]:
    def piece(row: Sequence[float], earth: bool) -> Piece:
        top, bottom, upper, lower, force, moment, downward, layer, k, across, first, last = row
        plain = (top, bottom, upper, lower, force, sign * (moment - force * pivot) + 0.0, downward)
        return Piece(*plain, int(layer), k, across or None, first, last) if earth else Piece(*plain)

    return {
        name: tuple(piece(row, name in DIAGRAMS[:2]) for row in table)
        for name, table in zip(DIAGRAMS, tables, strict=True)
    }


def _pressure_loads(diagrams: Mapping[str, Sequence[Piece]]) -> Iterator[Load]:
    for name, pieces in diagrams.items():
        yield Load(
            name.replace("_", " ") if "water" in name else f"{name} earth",
            "passive" if name == "passive" else "horizontal",
            sum(piece.force for piece in pieces),
            sum(piece.moment for piece in pieces),
        )


def _body_loads(wall: GravityWall, masses: Sequence[Sequence[float]], kh: float) -> Iterator[Load]:
    parts = [part.name or f"part.{i}" for i, part in enumerate(wall.part)] or ["wall"]
    *weights, (displaced, displaced_x, _) = masses
    for name, (weight, times_x, times_y) in zip([*parts, "surcharge"], weights, strict=True):
        yield Load(f"weight of {name}", "vertical", weight, times_x)
        yield Load(f"inertia of {name}", "horizontal", kh * weight, kh * times_y)
    yield Load("buoyancy", "vertical", -displaced, -displaced_x)
