"""Walls, their factors of safety and their critical coefficients."""

import warnings
from itertools import cycle

import numpy as np
from matplotlib.figure import FigureBase

from quayquake._base.errors import RangeWarning
from quayquake.report import canvas, charts
from quayquake.report.ground import CrossSection
from quayquake.wall import CriticalCoefficient, GravityWall, Stability, critical_coefficient

_Points = list[tuple[float, float]]
_CONCRETE = ("#9a9a9a", "#c4c4c4", "#e2e2e2", "#7d7d7d")


def _box(left: float, right: float, low: float, high: float) -> _Points:
    return [(left, low), (left, high), (right, high), (right, low)]


def _front(wall: GravityWall, left: float) -> _Points:
    """The surface that bearing takes, from the far seaward side to the toe."""
    floor = min(wall.seabed, wall.base) if wall.mound else wall.base
    berm, slope = (wall.mound.berm, wall.mound.slope) if wall.mound else (0.0, 0.0)
    foot = -berm - slope * (wall.base - floor)
    return [(min(left, foot), floor), (foot, floor), (-berm, wall.base), (0.0, wall.base)]


def _draw_ground(drawing: CrossSection, wall: GravityWall, left: float, right: float) -> None:
    outline = [*_front(wall, left), (right, wall.base)]
    x = np.linspace(left, right, 2000)
    surface = np.interp(x, *np.array(outline).T)
    top = np.inf
    for index, layer in enumerate(wall.foundation):
        upper = zip(x, np.clip(surface, layer.bottom, top), strict=True)
        corners = [*upper, (right, layer.bottom), (left, layer.bottom)]
        name = layer.name or f"foundation.{index}"
        drawing.soil(corners, name, layer.cohesion, layer.friction_angle)
        top = layer.bottom
    if mound := wall.mound:
        low, foot = wall.base - mound.thickness, -mound.berm - mound.slope * mound.thickness
        corners = [(foot, low), (-mound.berm, wall.base), (right, wall.base), (right, low)]
        drawing.soil(corners, mound.name or "mound", mound.cohesion, mound.friction_angle)
    top = wall.crown
    for index, fill in enumerate(wall.backfill):
        if top > wall.base:
            low = wall.base if fill.bottom is None else max(fill.bottom, wall.base)
            name = fill.name or f"backfill.{index}"
            drawing.soil(
                _box(wall.width, right, low, top), name, fill.cohesion, fill.friction_angle
            )
            top = low
    if wall.seabed > wall.base:
        drawing.solid(_box(left, 0, wall.base, wall.seabed), "seabed above the base", "#f5f1e6")


@canvas.draw.register
def _gravity_wall(wall: GravityWall, figure: FigureBase) -> None:
    """The wall to scale, with the circle on which bearing first fails."""
    with warnings.catch_warnings(action="ignore", category=RangeWarning):
        failure = critical_coefficient(wall)
    x0, y0, radius = failure.circle
    size = max(wall.crown - min(wall.seabed, wall.base), wall.width)
    # The arc runs from base level, under the wall, to where it last leaves the ground in front.
    x = np.linspace(x0 - radius, x0 + radius, 4000)
    arc = y0 - np.sqrt(np.maximum(radius**2 - (x - x0) ** 2, 0))
    buried = x[arc < np.interp(x, *np.array(_front(wall, x[0])).T)] if radius else x[:0]
    left = min(_front(wall, 0)[0][0], buried.min(initial=0)) - 0.6 * size
    right = wall.width + size
    lowest = min(wall.seabed, wall.base, y0 - radius if radius else wall.base)
    bottom = max(wall.foundation[-1].bottom, lowest - 0.6 * size)

    drawing = CrossSection(figure, canvas.label(wall.name, "Gravity wall"))
    shapes = [(p.polygon, p.name or f"part.{i}", p.unit_weight) for i, p in enumerate(wall.part)]
    whole = [(_box(0, wall.width, wall.base, wall.crown), "wall", wall.unit_weight)]
    _draw_ground(drawing, wall, left, right)
    for (corners, name, weight), colour in zip(shapes or whole, cycle(_CONCRETE)):
        drawing.solid(corners, f"{canvas.label(name, longest=32)}: {weight:g} kN/m³", colour)
    front = wall.front_water
    behind = front if wall.residual_water is None else wall.residual_water
    levels = [front, front, behind, behind]
    drawing.water([left, wall.width / 2, wall.width / 2, right], levels, bottom)
    if wall.surcharge:
        drawing.load([wall.width, right], [wall.crown] * 2, 0.06 * size, wall.surcharge)
    if buried.size > 1:
        label = f"bearing fails at kh = {failure.by_mode['bearing']:.3f}"
        drawing.arc(failure.circle, buried[0], buried[-1], label)
    drawing.finish(left, right, bottom)


@canvas.draw.register
def _stability(result: Stability, figure: FigureBase) -> None:
    axes, inputs = figure.subplots(), {"kh": result.kh, **result.varied}
    charts.against(axes, result.name, inputs, result.factors, "Factor of safety")
    (axes.axhline if axes.lines else axes.axvline)(1, color=canvas.INK, linewidth=0.8)


@canvas.draw.register
def _critical(result: CriticalCoefficient, figure: FigureBase) -> None:
    axes, what = figure.subplots(), "Critical coefficient"
    if len(result.names) == 1:
        charts.against(axes, result.names[0], result.varied, result.by_mode, what)
    else:
        charts.compare(axes, result.names, result.by_mode, what)
