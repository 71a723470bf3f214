"""One wall in full: its drawing, its worst motion, and the steps to both coefficients."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Final

from pydantic import BaseModel

from quayquake._base.errors import without_range_warnings
from quayquake._base.variants import Variants
from quayquake.acting import Formula
from quayquake.motion import Record
from quayquake.report.page import equations, pictures
from quayquake.report.page.acting import STEPS, acting_steps
from quayquake.report.page.blocks import (
    Block,
    Cell,
    Heading,
    Section,
    Table,
    cut,
    number,
    table,
    words,
)
from quayquake.site import Profile
from quayquake.wall import Facility, GravityWall, critical_coefficient
from quayquake.wall.analysis import limit_states
from quayquake.wall.calculation import UNITS, Calculation, Piece, calculation

_MOST_STEPS: Final = 150
_LONGEST_VALUE: Final = 2000


def wall_section(
    wall: Facility,
    record: Record,
    formula: Formula,
    acting: float,
    *,
    response: Mapping[str, Any] | None,
    clamp: bool,
    lead: Sequence[Block],
    more: Sequence[Block] = (),
) -> Section:
    """`acting` is that of `record`. `lead` comes first, and `more` after the steps."""
    gravity = isinstance(wall, GravityWall)
    circle = ", and the critical circle of bearing" if gravity else ". No mode has a slip circle"
    # The verification itself has warned of all that this repeats.
    with without_range_warnings():
        blocks = [
            *lead,
            pictures.picture(wall, f"The wall to scale, with its pressures{circle}."),
            Heading("Acting coefficient"),
            *acting_steps(record, wall, formula, response, clamp),
            Heading("Critical coefficient"),
            *_critical_steps(wall, acting, formula.kh_max if clamp else math.inf),
            *more,
            Heading("Inputs"),
            *_inputs(wall),
        ]
    return Section(cut(wall.name), blocks, new_page=True)


def _critical_steps(wall: Facility, acting: float, cap: float) -> Iterator[Block]:
    failure = critical_coefficient(wall)
    kh = float(failure.kh)
    said = (
        "The critical coefficient is the least kh at which a mode's resistance R is no more than "
        "its action S, with no partial factors (NILIM Technical Note 920, equations 2.1 to 2.11). "
    )
    if not math.isfinite(kh):
        kh, said = 0.0, said + "No mode fails at any kh. "
    else:
        said += f"It is {kh:.4f}, by {words(failure.mode)}. "
        said += f"The verdict caps it at {cap:g}. " * (kh > cap)
    if failure.no_wedge:
        kh, said = 0.99 * kh, said + "There the earth pressure ceases to have a solution. "
    yield f"{said}The steps below are at kh = {kh:.4f}."
    steps = calculation(wall, kh)
    yield from (_earth(steps, side) for side in ("active", "passive") if steps.diagrams[side])

    gravity = isinstance(wall, GravityWall)
    ways = {"vertical": "down", "horizontal": "seaward", "passive": "landward"}
    yield table(
        f"Forces, and their moments about the {'toe' if gravity else 'tie'}",
        {"Load": "", "Acts": "", "Equation": "="}
        | {"Force (kN/m)": "z,.2f", "Arm (m)": "z.3f", "Moment (kN·m/m)": "z,.2f"},
        sorted(steps.loads, key=lambda load: list(ways).index(load.direction)),
        lambda x: (
            x.name,
            ways[x.direction],
            equations.LOADS[x.name.split()[0]],
            x.force,
            x.arm,
            x.moment,
        ),
        most=_MOST_STEPS,
    )
    ground = getattr(getattr(wall, "anchor", None), "ground", "")
    rows = [
        (name, equation, steps.figures[key], unit)
        for key, (name, equation, unit) in (
            equations.FIGURES | equations.ANCHOR.get(ground, {})
        ).items()
        if key in steps.figures
    ]
    yield table("Totals" if gravity else "Totals and members", STEPS | {"Value": "z,.3f"}, rows)

    # Near the least factor, circles some way apart are equally safe. The page names only one.
    drawn = failure.mode == "bearing" and not failure.no_wedge
    x, y, radius = (number(each, "z.2f") for each in (failure.circle if drawn else steps.circle))
    circle = (
        f"At this kh the least safe circle has its centre at ({x}, {y}) and r = {radius} m."
        + " The drawing shows that at which bearing fails." * (not drawn)
    )
    here, under = (limit_states(Variants(wall), k).factors for k in (kh, max(acting, 0.0)))
    yield table(
        "Modes of failure",
        {"Mode": "", "R / S": "=", "R": ",.2f", "S": ",.2f", "Unit": "", "Factor": ".3f"}
        | {"Factor at the acting k_h": ".3f", "Critical k_h": ".4f"},
        list(failure.by_mode),
        lambda mode: (
            *(words(mode), equations.MODES[mode], steps.resistance[mode], steps.action[mode]),
            *(UNITS[mode], float(here[mode]), float(under[mode]), float(failure.by_mode[mode])),
        ),
        equations=equations.BISHOP if gravity else (),
        note=f"{circle} "
        * bool(steps.circle[2])
        + "Where the earth pressure has no solution, each mode that it acts on has the factor 0, "
        "so such modes can share a critical kh."
        + " Bearing has the factor 0 also once the resultant passes the toe."
        * gravity,
    )


def _earth(steps: Calculation, side: str) -> Table:
    wall: Any = steps.facility
    pieces = steps.diagrams[side]
    layers = wall.foundation if side == "passive" and wall.foundation else wall.backfill

    def fades(p: Piece) -> bool:
        return side == "active" and not p.coefficient and p.top <= wall.seabed and bool(p.k)

    def row(p: Piece) -> tuple[Any, ...]:
        soil = layers[p.layer]
        strength = f"c {soil.cohesion:g}" if soil.is_clay else f"φ {soil.friction_angle:g}°"
        k = None if soil.is_clay and side == "passive" else p.k
        return (
            *(strength + " *" * fades(p), p.top, p.bottom, k, p.coefficient),
            *(p.stress_top, p.stress_bottom, p.at_top, p.at_bottom, p.force),
        )

    lines = [*equations.OVERBURDEN[side]]
    lines += equations.EARTH[side] * any(p.coefficient for p in pieces)
    lines += equations.CLAY[side] * any(not p.coefficient for p in pieces)
    lines += [equations.FADING] * any(map(fades, pieces))
    return table(
        f"{side.capitalize()} earth pressure (m, kPa, kN/m)",
        {"Soil": "", "Top": "z.2f", "Bottom": "z.2f", "k": ".4f", "K cos δ": ".4f"}
        | dict.fromkeys(("σ_v top", "σ_v bottom", "p top", "p bottom", "Force"), "z,.2f"),
        pieces,
        row,
        equations=lines,
        most=_MOST_STEPS,
    )


def _keys(place: str, model: BaseModel) -> Iterator[tuple[str, Cell]]:
    """A row for each table of the facility's file."""
    own, inner = [], []
    for key, value in model:
        if isinstance(value, BaseModel):
            inner.append((key, value))
        elif isinstance(value, tuple) and all(isinstance(each, BaseModel) for each in value):
            inner += [(f"{key}.{i}", each) for i, each in enumerate(value)]
        elif value is not None and value != "":
            shown = str(value.name if isinstance(value, Profile | Formula) else value)
            shown = f"“{cut(shown)}”" if key == "name" else cut(shown, _LONGEST_VALUE)
            own.append(f"{key}\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{shown}")
    if own:
        yield place or "facility", Cell(", ".join(own))
    for key, value in inner:
        yield from _keys(f"{place}.{key}".lstrip("."), value)


def _inputs(wall: Facility) -> Iterator[Table]:
    yield table(
        "The facility, defaults included (m, kPa, kN/m³, degrees)",
        {"Table": "", "Keys": ""},
        list(_keys("", wall)),
        most=_MOST_STEPS,
    )
    if wall.profile is not None:
        layers = wall.profile.layers
        yield table(
            "The ground, from the crown down",
            {"Layer": "", "Thickness (m)": ".2f", "Unit weight (kN/m³)": ".1f", "V_s (m/s)": ".0f"}
            | {"Curves": ""},
            list(enumerate(layers, 1)),
            lambda item: _layer(item[0], item[1], item[0] == len(layers)),
        )


def _layer(index: int, layer: Any, half_space: bool) -> tuple[Any, ...]:
    curves = layer.curves or f"linear, damping {layer.damping:g}"
    return (
        f"{index} {layer.name}",
        math.inf if half_space else layer.thickness,
        layer.unit_weight,
        layer.vs,
        curves if isinstance(curves, str) else "a table",
    )
