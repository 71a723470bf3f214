"""Amplification against frequency."""

from collections.abc import Sequence

from matplotlib import ticker
from matplotlib.figure import FigureBase

from quayquake.motion.amplification import Amplification
from quayquake.report import canvas


@canvas.draw.register
def _amplification(table: Amplification, figure: FigureBase) -> None:
    _amplifications(table, [table], figure)


@canvas.draw_several.register
def _amplifications(_: Amplification, tables: Sequence[Amplification], figure: FigureBase) -> None:
    axes, shown = figure.subplots(), canvas.first_few(tables, figure)
    lines = [axes.loglog(table.frequency_hz, table.factor)[0] for table in shown]
    names = [canvas.label(table.name, "Amplification") for table in shown]
    if len(shown) > 1:
        canvas.legend(axes, zip(lines, names, strict=True))
    else:
        axes.set_title(names[0])
    low = min(1.0, *(table.factor.min() for table in shown)) / 1.25
    high = max(2.0, *(table.factor.max() for table in shown)) * 1.25
    axes.set(xlabel="Frequency (Hz)", ylabel="Ratio of Fourier amplitudes", ylim=(low, high))
    axes.margins(x=0)
    axes.grid(color=canvas.GREY, linewidth=0.5)
    for axis in (axes.xaxis, axes.yaxis):
        start, end = axis.get_view_interval()
        if end < 1e4 * start:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        canvas.plain_log(axis)
