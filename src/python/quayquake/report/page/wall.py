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
from quayquake.report.page.blocks import Block, Heading, Section, Table, cut, number, table, words
from quayquake.site import Profile
from quayquake.wall import Facility, GravityWall, critical_coefficient
from quayquake.wall.calculation import UNITS, Calculation, calculation, limit_states

_MOST_STEPS: Final = 150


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
        {"Load": "", "Acts": "", "Equation": ""}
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
    rows = [
        (name, equation, steps.figures[key], unit)
        for key, (name, equation, unit) in equations.FIGURES.items()
        if key in steps.figures
    ]
    x, y, radius = (number(each, "z.2f") for each in steps.circle)
    circle = f"The critical circle at this kh has its centre at ({x}, {y}) and r = {radius} m."
    columns = STEPS | {"Value": "z,.3f"}
    yield table("Totals", columns, rows, note=circle if steps.circle[2] else "")

    here, under = (limit_states(Variants(wall), k).factors for k in (kh, max(acting, 0.0)))
    yield table(
        "Modes of failure",
        {"Mode": "", "R / S": "", "R": ",.2f", "S": ",.2f", "Unit": "", "Factor": ".3f"}
        | {"Factor at the acting kh": ".3f", "Critical kh": ".4f"},
        list(failure.by_mode),
        lambda mode: (
            *(words(mode), equations.MODES[mode], steps.resistance[mode], steps.action[mode]),
            *(UNITS[mode], float(here[mode]), float(under[mode]), float(failure.by_mode[mode])),
        ),
        note="A factor is 0 where the earth pressure has no solution."
        + (
            " In Bishop's equation a slice has the width s, the weight w, the load q and the base "
            "angle α, and a is the arm of P about the centre."
        )
        * gravity,
    )


def _earth(steps: Calculation, side: str) -> Table:
    pieces = steps.diagrams[side]
    note = [equations.SAND, equations.EARTH[side]] * any(p.coefficient for p in pieces)
    note += [equations.CLAY[side]] * any(not p.coefficient for p in pieces)
    return table(
        f"{side.capitalize()} earth pressure (m, kPa, kN/m)",
        {"Top": "z.2f", "Bottom": "z.2f", "k": ".4f", "K cos δ": ".4f"}
        | dict.fromkeys(("σv top", "σv bottom", "p top", "p bottom", "Force"), "z,.2f"),
        pieces,
        lambda p: (
            *(p.top, p.bottom, p.k, p.coefficient or "clay", p.stress_top, p.stress_bottom),
            *(p.at_top, p.at_bottom, p.force),
        ),
        note=" ".join(note),
        most=_MOST_STEPS,
    )


def _keys(place: str, model: BaseModel) -> Iterator[tuple[str, str]]:
    """A row for each table of the facility's file."""
    own, inner = [], []
    for key, value in model:
        if isinstance(value, BaseModel):
            inner.append((key, value))
        elif isinstance(value, tuple) and all(isinstance(each, BaseModel) for each in value):
            inner += [(f"{key}.{i}", each) for i, each in enumerate(value)]
        elif value is not None and value != "":
            shown = value.name if isinstance(value, Profile | Formula) else value
            own.append(f"{key}\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{shown}")
    # In runs that fit a cell.
    for first in range(0, len(own), 7):
        yield place * (not first), ", ".join(own[first : first + 7])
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
            {"Layer": "", "Thickness (m)": ".2f", "Unit weight (kN/m³)": ".1f", "Vs (m/s)": ".0f"}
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
