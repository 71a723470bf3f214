"""The section of each type of wall, to scale."""

from collections.abc import Iterable, Sequence
from itertools import cycle

import numpy as np
from matplotlib.figure import FigureBase

from quayquake.report import canvas
from quayquake.report.sheet import WallSheet
from quayquake.wall import Facility, GravityWall
from quayquake.wall.anchors import VerticalPile
from quayquake.wall.calculation import Calculation
from quayquake.wall.sheet_pile import SheetPileWall
from quayquake.wall.soils import BackfillLayer, FoundationLayer, Mound

_Points = list[tuple[float, float]]
_CONCRETE = ("#b4b4b4", "#d4d4d4", "#ececec", "#8f8f8f")
_STEEL = "#33475b"


def draw_wall(
    figure: FigureBase,
    steps: Calculation,
    remarks: Iterable[str],
    circle: Sequence[float],
    circle_label: str,
) -> None:
    """The wall of `steps` under its pressures. A circle of no radius is not drawn."""
    wall = steps.facility
    if isinstance(wall, GravityWall):
        sheet, kind = _gravity(figure, wall, steps, circle, circle_label), "Gravity wall"
    else:
        assert isinstance(wall, SheetPileWall)
        sheet, kind = _sheet_pile(figure, wall, steps), "Sheet-pile wall"
    sheet.level(wall.crown, "crown")
    sheet.level(wall.seabed, "seabed")
    if steps.no_wedge:
        remarks = [
            *remarks,
            "The earth pressure has no solution where its diagram is missing",
        ]
    sheet.finish_with(steps, canvas.label(wall.name, kind, longest=80), remarks)


def _box(left: float, right: float, low: float, high: float) -> _Points:
    return [(left, low), (left, high), (right, high), (right, low)]


def _describe(soil: BackfillLayer | FoundationLayer | Mound, key: str) -> str:
    dry = soil.unit_weight if isinstance(soil, BackfillLayer) else None
    strength = [f"c {soil.cohesion:g} kPa"] if soil.cohesion or not soil.friction_angle else []
    strength += [f"φ {soil.friction_angle:g}°"] if soil.friction_angle else []
    weights = [
        f"{symbol} {weight:g}"
        for symbol, weight in (
            ("\N{GREEK SMALL LETTER GAMMA}", dry),
            ("\N{GREEK SMALL LETTER GAMMA}sat", soil.saturated_unit_weight),
        )
        if weight
    ]
    return f"{canvas.label(soil.name, key, longest=24)}: {', '.join(strength + weights)} kN/m³"


def _level_layers(
    sheet: WallSheet,
    key: str,
    layers: Sequence[BackfillLayer],
    span: tuple[float, float],
    top: float,
    foot: float,
) -> None:
    """Layers between two values of x, from `top` down to `foot`."""
    tag = span[1] - 0.15 * sheet.inch if key == "backfill" else span[0] + 0.15 * sheet.inch
    for index, layer in enumerate(layers):
        low = foot if layer.bottom is None else max(layer.bottom, foot)
        sheet.layer(_box(*span, low, top), _describe(layer, f"{key}.{index}"), tag, low, top)
        top = min(top, low)


def _waters(wall: Facility) -> tuple[float, float]:
    front = wall.front_water
    return front, front if wall.residual_water is None else wall.residual_water


def _water_and_surcharge(sheet: WallSheet, steps: Calculation, back: float) -> None:
    """`back` is the x of the wall's landward face."""
    wall = steps.facility
    front, behind = _waters(wall)
    sheet.sea([sheet.left, back / 2], front, sheet.bottom)
    for name, level, span, at in (
        ("front water", front, [sheet.left, 0], sheet.left + 0.45 * sheet.inch),
        ("residual water", behind, [back, sheet.right], sheet.right - 0.4 * sheet.inch),
    ):
        label = "water level" if name == "front water" else ""
        sheet.line(span, [level] * 2, label, color=canvas.BLUE, linestyle="--", linewidth=1)
        sheet.line([at], [level], color=canvas.BLUE, marker=7, markersize=6)
        sheet.level(level, name)
    if steps.surcharge:
        sheet.load(
            [back, sheet.right], [wall.crown] * 2, 0.12 * sheet.inch, steps.surcharge, "surcharge"
        )


def _front(wall: GravityWall, left: float) -> _Points:
    """The surface that bearing takes, from the far seaward side to the toe."""
    floor = min(wall.seabed, wall.base) if wall.mound else wall.base
    berm, slope = (wall.mound.berm, wall.mound.slope) if wall.mound else (0.0, 0.0)
    foot = -berm - slope * (wall.base - floor)
    return [(min(left, foot), floor), (foot, floor), (-berm, wall.base), (0.0, wall.base)]


def _bed(sheet: WallSheet, wall: GravityWall) -> None:
    """The ground under and in front of a gravity wall."""
    left, right = sheet.left, sheet.right
    tag, top = right - 0.15 * sheet.inch, wall.base
    x = np.linspace(left, right, 2000)
    surface = np.interp(x, *np.array([*_front(wall, left), (right, wall.base)]).T)
    ceiling = np.inf
    if mound := wall.mound:
        top -= mound.thickness
        low = max(top, sheet.bottom)
        foot = max(-mound.berm - mound.slope * (wall.base - low), left)
        edge = np.interp(
            foot,
            [-mound.berm - mound.slope * mound.thickness - 1e-9, -mound.berm],
            [top, wall.base],
        )
        corners = [
            (foot, low),
            (foot, edge),
            (-mound.berm, wall.base),
            (right, wall.base),
            (right, low),
        ]
        sheet.layer(corners, _describe(mound, "mound"), tag, top, wall.base, zorder=1.1)
    for index, layer in enumerate(wall.foundation):
        y = np.clip(surface, layer.bottom, ceiling)
        bends = np.r_[True, abs(np.diff(y, 2)) > 1e-9, True]
        corners = [
            *zip(x[bends], y[bends], strict=True),
            (right, layer.bottom),
            (left, layer.bottom),
        ]
        sheet.layer(corners, _describe(layer, f"foundation.{index}"), tag, layer.bottom, top)
        ceiling = top = layer.bottom
    if wall.seabed > wall.base:
        sheet.solid(_box(left, 0, wall.base, wall.seabed), "seabed above the base", "#f5f1e6")


def _gravity(
    figure: FigureBase, wall: GravityWall, steps: Calculation, circle: Sequence[float], label: str
) -> WallSheet:
    x0, y0, radius = circle
    size = max(wall.crown - min(wall.seabed, wall.base), 0.5 * wall.width)
    # The arc runs from base level, under the wall, to where it last leaves the ground in front.
    x = np.linspace(x0 - radius, x0 + radius, 4000)
    arc = y0 - np.sqrt(np.maximum(radius**2 - (x - x0) ** 2, 0))
    buried = arc < np.interp(x, *np.array(_front(wall, x[0])).T) if radius else x < x
    foot = max(_front(wall, 0)[0][0], -3 * size)
    left = min(foot, x[buried].min(initial=0), -0.3 * size) - 0.25 * size
    lowest = arc[buried].min(initial=min(wall.seabed, wall.base))
    bottom = max(wall.foundation[-1].bottom, lowest - 0.4 * size)
    top = max(wall.crown, *_waters(wall), *(y for part in wall.part for _, y in part.polygon))
    sheet = WallSheet(figure, left, wall.width + 0.6 * size, bottom, top)

    _level_layers(
        sheet, "backfill", wall.backfill, (wall.width, sheet.right), wall.crown, wall.base
    )
    _bed(sheet, wall)
    shapes = [(p.polygon, p.name or f"part.{i}", p.unit_weight) for i, p in enumerate(wall.part)]
    whole = [(_box(0, wall.width, wall.base, wall.crown), "wall", wall.unit_weight)]
    for (corners, name, weight), colour in zip(shapes or whole, cycle(_CONCRETE)):
        sheet.solid(corners, f"{canvas.label(name, longest=32)}: {weight:g} kN/m³", colour)
    sheet.level(wall.base, "base")
    _water_and_surcharge(sheet, steps, wall.width)
    if wall.surcharge_on_wall:
        span, height = [0, wall.width], 0.12 * sheet.inch
        sheet.load(span, [wall.crown] * 2, height, wall.surcharge_on_wall, "load on the wall")
    above = top + 0.25 * sheet.inch
    sheet.line([0, wall.width], [above] * 2, linewidth=0.6, marker="|", markersize=7)
    sheet.text(wall.width / 2, above + 0.1 * sheet.inch, f"{wall.width:g} m", ha="center")
    if buried.sum() > 1:
        sheet.arc(np.array(circle), x[buried][0], x[buried][-1], label)
        centre = f"centre ({x0:.2f}, {y0:.2f}), radius {radius:.2f} m".replace("-", "−")
        sheet.line([], [], centre, color=canvas.RED, linestyle=":", marker="+", linewidth=0.8)
    return sheet


def _anchor_piles(wall: SheetPileWall, steps: Calculation) -> list[tuple[float, float, str]]:
    """How far landward and downward each pile reaches from its head, and its label."""
    anchor = wall.anchor
    if isinstance(anchor, VerticalPile):
        depth, label = (
            steps.figures["anchor_zero_moment_depth"],
            f"anchor pile {anchor.width:g} m wide",
        )
        if 0 < depth < 3 * (wall.crown - wall.tip):
            return [(0, depth, f"{label}, drawn to its first zero of moment, {depth:.1f} m")]
        return [(0, (wall.crown - wall.seabed) / 2, f"{label}, length not to scale")]
    piles = []
    for name, pile, way in (("pushed", anchor.push, -1), ("pulled", anchor.pull, 1)):
        length, rake = sum(layer.length for layer in pile.shaft), np.radians(pile.rake)
        label = f"{name} pile: rake {pile.rake:g}°, {length:g} m of shaft in friction"
        piles.append((way * length * np.sin(rake), length * np.cos(rake), label))
    return piles


def _sheet_pile(figure: FigureBase, wall: SheetPileWall, steps: Calculation) -> WallSheet:
    height, tie, piles = wall.crown - wall.seabed, wall.tie, _anchor_piles(wall, steps)
    # The file does not place the anchor, so the tie is drawn broken.
    head = max(height, 0.3 * height - min(reach for reach, _, _ in piles))
    right = head + max(reach for reach, _, _ in piles) + 0.4 * height
    lowest = min(wall.tip, *(tie.elevation - depth for _, depth, _ in piles))
    bottom = lowest - 0.08 * (wall.crown - lowest)
    sheet = WallSheet(figure, -0.7 * height, right, bottom, max(wall.crown, *_waters(wall)))

    if wall.foundation:
        _level_layers(sheet, "backfill", wall.backfill, (0, sheet.right), wall.crown, bottom)
        _level_layers(sheet, "foundation", wall.foundation, (sheet.left, 0), wall.seabed, bottom)
    else:
        top, tag = wall.crown, sheet.right - 0.15 * sheet.inch
        for index, layer in enumerate(wall.backfill):
            low = bottom if layer.bottom is None else layer.bottom
            step = min(top, wall.seabed)
            front = [(sheet.left, low), (sheet.left, step), (0, step)] if low < step else [(0, low)]
            corners = [*front, (0, top), (sheet.right, top), (sheet.right, low)]
            sheet.layer(corners, _describe(layer, f"backfill.{index}"), tag, low, top)
            top = low
    _water_and_surcharge(sheet, steps, 0)
    label = f"sheet piles: {wall.crown - wall.tip:g} m long, {wall.seabed - wall.tip:g} m embedded"
    sheet.line([0, 0], [wall.tip, wall.crown], label, color=_STEEL, linewidth=4)
    along = head / 2 + sheet.inch * np.array([-0.07, -0.03, 0.03, 0.07])
    across = tie.elevation + sheet.inch * np.array([0, 0, 0.06, -0.06, 0, 0])
    label = f"ties {tie.spacing:g} m apart, length not to scale"
    sheet.line([0, *along, head], across, label, linewidth=1.2)
    for (reach, depth, label), colour in zip(piles, ("#5f7f9c", "#8a6f9e"), strict=False):
        y = [tie.elevation, tie.elevation - depth]
        sheet.line([head, head + reach], y, label, color=colour, linewidth=3.5)
    sheet.line([0, head], [tie.elevation] * 2, linestyle="", marker="o", markersize=4)
    sheet.level(tie.elevation, "tie")
    sheet.level(wall.tip, "tip")
    return sheet
