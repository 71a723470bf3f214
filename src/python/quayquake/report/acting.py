"""Filters, formulas and acting coefficients."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.figure import FigureBase

from quayquake.acting.coefficient import SeismicCoefficient
from quayquake.acting.filters import Filter, Shape, filter_name, filter_shape, gains
from quayquake.acting.formulas import Formula
from quayquake.acting.peaks import FilterPeaks
from quayquake.report import canvas, charts

# Bins of 0.012 Hz, up to 25 Hz.
_N_FFT, _DT = 4096, 0.02


def _gain_curves(figure: FigureBase, shapes: Iterable[tuple[str, Shape]], title: str) -> None:
    axes, frequency = figure.subplots(), np.fft.rfftfreq(_N_FFT, _DT)
    entries = [
        (axes.semilogx(frequency[1:], abs(gains(shape, _N_FFT, _DT))[1:])[0], canvas.label(name))
        for name, shape in shapes
    ]
    axes.set(xlabel="Frequency (Hz)", ylabel="Gain at b = 1", xlim=(0.1, 25), title=title)
    axes.set_ylim(bottom=0)
    axes.grid(which="both", color=canvas.GREY, linewidth=0.5)
    canvas.plain_log(axes.xaxis)
    canvas.legend(axes, entries)


@canvas.draw_several.register
def _filters(_: Filter, filters: Sequence[Filter], figure: FigureBase) -> None:
    _gain_curves(figure, [(filter_name(each), each) for each in filters], "Filter")


@canvas.draw_several.register
def _formulas(_: Formula, formulas: Sequence[Formula], figure: FigureBase) -> None:
    shapes = [(each.name, filter_shape("filter", each.filter)) for each in formulas]
    _gain_curves(figure, shapes, "Filter of the formula")


@canvas.draw.register
def _one(thing: Filter | Formula, figure: FigureBase) -> None:
    canvas.draw_several(thing, [thing], figure)


@canvas.draw.register
def _peaks(result: FilterPeaks, figure: FigureBase) -> None:
    by_filter = np.reshape(result.peak, (len(result.records), -1)).T
    series = dict(zip(result.filters, by_filter, strict=True))
    charts.compare(figure.subplots(), result.records, series, "Peak after the filter (Gal)")


@canvas.draw.register
def _coefficients(result: SeismicCoefficient, figure: FigureBase) -> None:
    by_wall = np.reshape(result.kh, (len(result.records), -1)).T
    series = {f"wall {i}" if len(by_wall) > 1 else "": kh for i, kh in enumerate(by_wall)}
    axes = figure.subplots()
    charts.compare(axes, result.records, series, "Acting coefficient")
    axes.set_title(f"Formula {canvas.label(result.formula)}")
