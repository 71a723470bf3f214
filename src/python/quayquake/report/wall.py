"""Walls, their factors of safety and their critical coefficients."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import FigureBase

from quayquake._base.checks import Floats
from quayquake._base.errors import without_range_warnings
from quayquake.report import canvas, charts
from quayquake.report.quay import draw_wall
from quayquake.wall import (
    CriticalCoefficient,
    Facility,
    Stability,
    critical_coefficient,
    slip_circle,
)
from quayquake.wall.calculation import calculation


def by_mode(what: str, values: Mapping[str, Floats]) -> str:
    """One line with a number for each mode."""
    parts = (f"{mode.replace('_', ' ')} {value:.3f}" for mode, value in values.items())
    return f"{what}: {', '.join(parts)}".replace("rowe", "Rowe's")


def _at_failure(wall: Facility, failure: CriticalCoefficient, figure: FigureBase) -> None:
    kh, mode = float(failure.kh), str(failure.mode).replace("_", " ")
    if not np.isfinite(kh):
        kh, verdict = 0.0, "Pressures at kh = 0. No mode fails at any kh"
    elif kh == 0:
        verdict = f"Pressures at kh = 0, where {mode} already fails"
    else:
        verdict = f"Pressures at the critical coefficient, kh = {kh:.3f}, where {mode} fails"
    if failure.no_wedge and kh > 0:
        # At the coefficient itself there is no pressure to draw.
        kh *= 0.99
        verdict = (
            f"Pressures at kh = {kh:.3f}. At {failure.kh:.3f} the earth pressure has no solution"
        )
    remarks = verdict, by_mode("Critical coefficients", failure.by_mode)
    label = f"bearing fails at kh = {failure.by_mode.get('bearing', 0):.3f}"
    draw_wall(figure, calculation(wall, kh), remarks, failure.circle.tolist(), label)


@canvas.draw.register
def _wall(wall: Facility, figure: FigureBase) -> None:
    """The wall at its critical coefficient, with the circle on which bearing first fails."""
    with without_range_warnings():
        _at_failure(wall, critical_coefficient(wall), figure)


@canvas.draw.register
def _stability(result: Stability, figure: FigureBase) -> None:
    """One case on its wall; a batch against what varies."""
    if np.ndim(result.kh) == 0 and not result.varied:
        steps = calculation(result.facility, float(result.kh))
        remarks = f"Pressures at kh = {steps.kh:.4g}", by_mode("Factors of safety", result.factors)
        label = f"bearing factor {result.factors.get('bearing', 0):.3f}"
        draw_wall(figure, steps, remarks, steps.circle, label)
        return
    axes, inputs = figure.subplots(), {"kh": result.kh, **result.varied}
    charts.against(axes, result.name, inputs, result.factors, "Factor of safety")
    (axes.axhline if axes.lines else axes.axvline)(1, color=canvas.INK, linewidth=0.8)


@canvas.draw.register
def _critical(result: CriticalCoefficient, figure: FigureBase) -> None:
    """One case on its wall or section; a batch as a chart."""
    if np.ndim(result.kh) == 0 and not result.varied:
        (given,) = result.facilities
        if isinstance(given, Facility):
            _at_failure(given, result, figure)
        else:
            fails = result.kh < 1
            canvas.draw(slip_circle(given, kh=result.kh) if fails else given, figure)
        return
    axes, what = figure.subplots(), "Critical coefficient"
    if len(result.names) == 1:
        charts.against(axes, result.names[0], result.varied, result.by_mode, what)
    else:
        charts.compare(axes, result.names, result.by_mode, what)
