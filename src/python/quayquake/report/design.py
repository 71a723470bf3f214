"""Design ratios and required embedments."""

import numpy as np
from matplotlib.figure import FigureBase

from quayquake.report import canvas, charts
from quayquake.report.quay import draw_wall
from quayquake.report.wall import by_mode
from quayquake.wall import DesignCheck, RequiredEmbedment
from quayquake.wall.calculation import calculation


@canvas.draw.register
def _check(result: DesignCheck, figure: FigureBase) -> None:
    """One case on its wall; a batch against what varies."""
    if np.ndim(result.kh) == 0 and not result.varied:
        kh = float(result.kh)
        steps = calculation(result.facility, kh, state=result.state, rounding=result.rounding)
        state = "Permanent state" if result.state == "permanent" else f"Level 1, kh = {kh:.4g}"
        failed = [mode.replace("_", " ") for mode, ratio in result.ratios.items() if ratio > 1]
        verdict = f"fails: {', '.join(failed)}" if failed else "passes"
        remarks = f"{state}. The wall {verdict}", by_mode("Design ratios", result.ratios)
        draw_wall(figure, steps, remarks, steps.circle, "critical circle of bearing")
        return
    axes, inputs = figure.subplots(), {"kh": result.kh, **result.varied}
    what = f"Design ratio, {result.state} (passes at 1 or less)"
    charts.against(axes, result.name, inputs, result.ratios, what)
    (axes.axhline if axes.lines else axes.axvline)(1, color=canvas.INK, linewidth=0.8)
    # An infinite ratio has no bar, and must not be read as 0.
    if unresisted := [mode for mode, ratio in result.ratios.items() if np.isinf(ratio).any()]:
        axes.set_title(f"Infinite: {', '.join(unresisted)}", loc="right", color=canvas.RED)


@canvas.draw.register
def _embedment(result: RequiredEmbedment, figure: FigureBase) -> None:
    axes, inputs = figure.subplots(), {"kh": result.kh, **result.varied}
    tips = {
        "all checks": result.tip,
        **{f"free earth, {state}": tip for state, tip in result.free_earth.items()},
        **{f"Rowe, {state}": tip for state, tip in result.rowe.items()},
    }
    charts.against(axes, result.name, inputs, tips, "Required tip elevation (m)")
    if axes.lines:
        axes.lines[0].set(linewidth=5, alpha=0.4)
        axes.autoscale(axis="y")
        axes.yaxis.set_inverted(False)
    if np.isinf(result.tip).any():
        axes.set_title("Left out where no tip passes", loc="right", color=canvas.RED)
