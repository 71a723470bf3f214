"""The movement of the crust on a map, and waves that travel along the ground."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import FigureBase
from matplotlib.ticker import MaxNLocator

from quayquake.motion.crust import CrustalMovement, crustal_movement
from quayquake.motion.dispersion import Dispersion
from quayquake.motion.passage import GroundStrain, WavePassage
from quayquake.report import canvas

#: More points than this are a grid, and marks would hide the map.
_MOST_MARKED = 20
#: The map has up to 160 points a side, and fewer where many patches would make it slow.
_MOST_EVALUATIONS = 4e6


@canvas.draw.register
def _movement(result: CrustalMovement, figure: FigureBase) -> None:
    """Uplift around the faults, whose top edges are bold, with the value at each point."""
    outlines = np.array([fault.outline() for fault in result.faults])
    points = np.column_stack([np.ravel(result.east_km), np.ravel(result.north_km)])
    seen = np.vstack([*outlines, points])
    depth = max(fault.top_km + fault.width_km / 2 for fault in result.faults)
    margin = max(0.15 * np.ptp(seen, axis=0).max(), depth)
    low, high = seen.min(axis=0) - margin, seen.max(axis=0) + margin
    count = int(np.clip(np.sqrt(_MOST_EVALUATIONS / len(outlines)), 40, 160))
    # An irrational offset keeps the grid off the ends of traces.
    east, north = (low + np.outer(np.arange(count) + 0.5**0.5, high - low) / count).T
    up = crustal_movement(result.faults, east, north[:, None], poisson=result.poisson).up
    limit = float(np.abs(up).max()) or 1.0

    canvas.resize(figure, 7, 5.5)
    axes = figure.subplots()
    levels = np.asarray(MaxNLocator(20, symmetric=True).tick_values(-limit, limit))
    filled = axes.contourf(east, north, up, levels=levels, cmap="RdBu_r")
    figure.colorbar(filled, ax=axes, label="Uplift (m)", shrink=0.8)
    for outline in outlines:
        axes.fill(*outline.T, fill=False, edgecolor=canvas.INK, linewidth=0.5)
        axes.plot(*outline[:2].T, color=canvas.INK, linewidth=2 if len(outlines) < 10 else 0.5)
    if len(points) <= _MOST_MARKED:
        axes.plot(*points.T, "o", color=canvas.INK, markerfacecolor="white", markersize=5)
        box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
        for point, value in zip(points, np.ravel(result.up), strict=True):
            axes.annotate(f"{value:+.2f} m", point, (6, 6), textcoords="offset points", bbox=box)
    axes.set(xlabel="East (km)", ylabel="North (km)", aspect="equal")
    axes.set_title("Uplift and subsidence")


@canvas.draw.register
def _dispersion(curve: Dispersion, figure: FigureBase) -> None:
    _dispersions(curve, [curve], figure)


@canvas.draw_several.register
def _dispersions(_: Dispersion, curves: Sequence[Dispersion], figure: FigureBase) -> None:
    axes = figure.subplots()
    entries = []
    for index, curve in enumerate(canvas.first_few(curves, figure), 1):
        frequency = np.sort(curve.frequency_hz)
        (line,) = axes.semilogx(
            frequency, curve.at(frequency), "o-" if frequency.size < 30 else "-"
        )
        entries.append((line, canvas.label(curve.name, f"Curve {index}")))
    axes.set(xlabel="Frequency (Hz)", ylabel="Phase velocity (m/s)", ylim=(0, None))
    canvas.plain_log(axes.xaxis)
    canvas.legend(axes, entries)


@canvas.draw.register
def _passage(result: WavePassage, figure: FigureBase) -> None:
    canvas.draw(result.records, figure)


@canvas.draw.register
def _strain(result: GroundStrain, figure: FigureBase) -> None:
    canvas.resize(figure, 8, 3)
    axes = figure.subplots()
    axes.plot(result.time, 100 * result.strain, linewidth=0.7)
    axes.set(xlabel="Time (s)", ylabel="Ground strain (%)")
    axes.set_title(canvas.label(result.record, "Record", longest=64))
    axes.set_title(f"peak {100 * result.max_strain:.3g} %", loc="right", color=canvas.RED)
    axes.margins(x=0)
