"""The calculation sheet that `quayquake check` prints. It is ASCII, but for users' names."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Final

from quayquake.cli import layout
from quayquake.cli.layout import Line
from quayquake.cli.messages import printable
from quayquake.wall import DesignCheck, Facility, GravityWall, RequiredEmbedment
from quayquake.wall.calculation import UNITS, Calculation, Piece
from quayquake.wall.design_partials import StateFactors

_Lines = Iterator[Line]

_STATES: Final = {"permanent": "Permanent state", "level1": "Level 1 earthquake"}
_FORCE: Final = {"force": ".2f", "arm": ".3f", "moment": ".2f"}
_ENDS: Final = {"top": ".2f", "bottom": ".2f"}
_PRESSURE: Final = {"p top": ".3f", "p bottom": ".3f", **_FORCE}
_STRESS: Final = {"k": ".4f", "K cos d": ".4f", "sv top": ".2f", "sv bottom": ".2f"}

#: What each figure of a sheet-pile wall is, in the order of the calculation.
_FIGURES: Final = {
    "tie_reaction": "reaction at the tie, kN/m",
    "beam_moment": "largest moment, kNm/m",
    "beam_moment_elevation": "its elevation, m",
    "omega": "Rowe's omega = l_h H_T^4 / EI",
    "rowe_moment_factor": "Rowe's factor on the moment",
    "rowe_tie_factor": "Rowe's factor on the reaction",
    "wall_moment": "wall moment = moment x factor, kNm/m",
    "tie_force": "tie force = reaction x factor x spacing, kN",
    "anchor_subgrade": "anchor's subgrade, kc in kN/m^2.5 or ks in kN/m^3.5",
    "anchor_moment": "anchor's largest moment, kNm",
    "anchor_zero_moment_depth": "anchor's first zero of moment, m deep",
    "anchor_displacement_cm": "anchor's head displacement, cm",
    "push_force": "axial force of the pushed pile, kN",
    "pull_force": "axial force of the pulled pile, kN",
    "push_tip_resistance": "tip resistance of the pushed pile, kN",
    "push_shaft_resistance": "shaft resistance of the pushed pile, kN",
}

#: What R and S are.
_SIDES: Final = {
    "sliding": "friction x vertical force; horizontal force",
    "overturning": "moments of the vertical and the horizontal forces",
    "bearing": "Bishop's factor of safety; 1",
    "embedment": "moments of the landward and the seaward forces",
    "wall_stress": "yield stress; wall moment / Z",
    "tie": "yield force; tie force",
    "anchor_stress": "yield stress; N / A + M / Z",
    "anchor_push": "tip + shaft; axial force + weight",
    "anchor_pull": "shaft + weight; axial force",
    "rowe_embedment": "embedment; Rowe's least embedment",
}


def title(wall: Facility, rounding: str | None, factors: Path | None) -> _Lines:
    yield Line(f"== {printable(wall.name)} ==", "bold")
    source = f", changed by {printable(str(factors))}" if factors else ""
    rounded = " k' and angles are rounded as in design reports." if rounding else ""
    pivot = "above the base, or landward of the toe"
    yield from _note(
        f"Partial factors of the 2018 port standard{source}.{rounded} Elevations and arms are in "
        "m, pressures p and effective vertical stresses sv in kPa, forces in kN/m and moments in "
        f"kNm/m. Arms are {pivot if isinstance(wall, GravityWall) else 'below the tie'}. k is the "
        "apparent coefficient under water. In sand p = K cos d x sv, with d the wall friction."
    )


def state(steps: Calculation, result: DesignCheck, factors: StateFactors) -> _Lines:
    """Pressures, forces and ratios in one design state."""
    yield Line("")
    loading = f"kh = {steps.kh:g}, surcharge {steps.surcharge:g} kPa"
    yield Line(f"-- {_STATES[steps.state]}: {loading} --", "bold")
    for side in ("active", "passive"):
        yield from _earth(steps, side)
    water = [(p.top, p.bottom, *_pressure(p)) for p in steps.diagrams["residual_water"]]
    yield from _table("Residual water pressure", _ENDS | _PRESSURE, water)
    if dynamic := steps.diagrams["dynamic_water"]:
        yield Line("")
        yield from _note(
            f"Dynamic water pressure: 7/8 kh w sqrt(H y), from {dynamic[0].at_top:.3f} at "
            f"{dynamic[0].top:.2f} to {dynamic[-1].at_bottom:.3f} at {dynamic[-1].bottom:.2f}."
        )
    if steps.no_wedge:
        yield Line("")
        yield from _note(
            "The earth pressure has no solution below the layers listed: no wedge of sand stands, "
            "or the formula for clay has no root. The modes that it acts on fail."
        )
    yield from _gravity(steps) if isinstance(steps.facility, GravityWall) else _sheet_pile(steps)
    yield from _ratios(result, factors)


def width(wall: GravityWall, required: float) -> _Lines:
    found = f"{required:.3f} m" if math.isfinite(required) else "none passes"
    yield Line("")
    yield Line(f"Required width: {found} (the wall has {wall.width:g} m)", "bold")


def tips(wall: Any, required: RequiredEmbedment) -> _Lines:
    rows = [(_STATES[name], tip, required.rowe[name]) for name, tip in required.free_earth.items()]
    columns = {"state": "", "free earth support": ".3f", "Rowe": ".3f"}
    yield from _table("Highest tip that passes", columns, rows)
    found = f"{required.tip:.3f} m" if math.isfinite(required.tip) else "none passes"
    yield Line("")
    yield Line(f"Required tip: {found} (the wall has {wall.tip:g} m)", "bold")


def verdict(results: Sequence[DesignCheck]) -> _Lines:
    failed = [
        f"{mode} ({result.state})"
        for result in results
        for mode, ratio in result.ratios.items()
        if ratio > 1
    ]
    yield Line(f"FAILS: {', '.join(failed)}" if failed else "Passes in both states.", "bold")


def _note(text: str) -> _Lines:
    return map(Line, textwrap.wrap(text, 100))


def _table(heading: str, formats: dict[str, str], rows: Sequence[Sequence[Any]]) -> _Lines:
    """A column with no format holds text. None is an empty cell."""
    if not rows:
        return
    columns: dict[str, list[str]] = {}
    for (name, spec), values in zip(formats.items(), zip(*rows, strict=True), strict=True):
        cells = ["" if value is None else format(value, spec and f"z{spec}") for value in values]
        room = max(map(len, [name, *cells])) if spec else 0
        columns[name.rjust(room)] = [cell.rjust(room) for cell in cells]
    yield Line("")
    yield Line(heading)
    yield from layout.table(columns)


def _pressure(piece: Piece) -> tuple[float, ...]:
    return piece.at_top, piece.at_bottom, piece.force, piece.arm, piece.moment


def _earth(steps: Calculation, side: str) -> _Lines:
    wall: Any = steps.facility
    table = "foundation" if side == "passive" and wall.foundation else "backfill"
    rows, fades = [], False
    for piece in steps.diagrams[side]:
        layer = getattr(wall, table)[piece.layer]
        soil = f"c={layer.cohesion:g}" if layer.is_clay else f"phi={layer.friction_angle:g}"
        shaken = side == "active" and layer.is_clay and piece.top <= wall.seabed and bool(piece.k)
        fades |= shaken
        stress = (piece.k, piece.coefficient, piece.stress_top, piece.stress_bottom)
        rows.append((soil + "*" * shaken, piece.top, piece.bottom, *stress, *_pressure(piece)))
    columns = {"soil": ""} | _ENDS | _STRESS | _PRESSURE
    yield from _table(f"{side.capitalize()} earth pressure", columns, rows)
    if fades:
        yield from _note(
            "* p runs straight from the seabed, under k, to 10 m below it, under k = 0, and never "
            "falls. The two sv are those at these levels."
        )


def _forces(steps: Calculation, heading: str, direction: str, *total: float | None) -> _Lines:
    """The loads of one direction, over the total force and moment that the check itself uses."""
    loads = [load for load in steps.loads if load.direction == direction]
    rows: list[Sequence[Any]] = [(load.name, load.force, load.arm, load.moment) for load in loads]
    force, moment = total
    yield from _table(heading, {"load": ""} | _FORCE, [*rows, ("total", force, None, moment)])


def _gravity(steps: Calculation) -> _Lines:
    figures = steps.figures
    for side, moment in (("vertical", "resisting_moment"), ("horizontal", "overturning_moment")):
        heading = f"{side.capitalize()} forces"
        yield from _forces(steps, heading, side, figures[side], figures[moment])
    x, y, radius = steps.circle
    circle = f"has its centre at x = {x:.2f}, elevation {y:.2f}, and a radius of {radius:.2f} m"
    yield Line("")
    yield from _note(
        f"Bearing: the vertical force is spread over 2b' = {figures['strip_width']:.3f} m from the "
        "toe, where b' = (vertical - horizontal forces' moment) / vertical force, at most half the "
        f"width. {f'The critical circle {circle}.' if radius else 'No circle applies.'}"
    )


def _sheet_pile(steps: Calculation) -> _Lines:
    figures = steps.figures
    yield from _forces(steps, "Seaward forces", "horizontal", None, figures["active_moment"])
    yield from _forces(steps, "Landward forces", "passive", None, figures["passive_moment"])
    rows = [(words, figures[name]) for name, words in _FIGURES.items() if name in figures]
    heading = "Beam on the tie and the seabed, under the seaward pressures above the seabed"
    yield from _table(heading, {"figure": "", "value": ".4f"}, rows)


def _ratios(result: DesignCheck, factors: StateFactors) -> _Lines:
    known, rows = dict(factors), []
    in_sand = result.required_factors.get("embedment") == factors.embedment_sand.combined
    known["embedment"] = factors.embedment_sand if in_sand else factors.embedment_clay
    for mode, ratio in result.ratios.items():
        each = known.get(mode)
        three = (each.resistance, each.action, each.adjustment) if each else (None,) * 3
        sides = result.resistance[mode], result.action[mode], UNITS.get(mode, "m").replace("·", "")
        rows.append((mode, *sides, *three, ratio, "ok" if ratio <= 1 else "FAILS", _SIDES[mode]))
    columns = {"mode": "", "R": ".3f", "S": ".3f", "unit": ""}
    columns |= {"gR": ".3f", "gS": ".3f", "m": ".3f", "ratio": ".3f", "check": "", "R; S": ""}
    yield from _table("Design ratios: m gS S / (gR R), passing at 1 or less", columns, rows)
