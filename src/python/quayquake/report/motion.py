"""Records against time."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import FigureBase

from quayquake.motion import Record
from quayquake.report import canvas


@canvas.draw.register
def _record(record: Record, figure: FigureBase) -> None:
    _records(record, [record], figure)


@canvas.draw_several.register
def _records(_: Record, records: Sequence[Record], figure: FigureBase) -> None:
    """One under another, on the same scales."""
    shown = canvas.first_few(records, figure)
    canvas.resize(figure, 8, 1.8 + 1.1 * len(shown))
    panels = figure.subplots(len(shown), sharex=True, sharey=True, squeeze=False)[:, 0]
    for axes, record in zip(panels, shown, strict=True):
        time, peak = record.time, np.abs(record.acc).argmax()
        axes.plot(time, record.acc, linewidth=0.6)
        axes.plot(time[peak], record.acc[peak], "o", color=canvas.RED, markersize=3.5)
        axes.set_title(canvas.label(record.name, "Record", longest=64))
        axes.set_title(f"peak {record.pga:.4g} Gal", loc="right", color=canvas.RED)
        axes.margins(x=0)
    limit = 1.1 * max(record.pga for record in shown) or 1.0
    panels[-1].set(xlabel="Time (s)", ylim=(-limit, limit))
    figure.supylabel("Acceleration (Gal)", fontsize="medium")
