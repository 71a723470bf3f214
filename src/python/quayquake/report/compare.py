"""Comparisons of variants: their filters, their coefficients, and how well they do."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import FigureBase

from quayquake._base.checks import Floats
from quayquake.acting.filters import filter_shape, gains
from quayquake.acting.peaks import distinct_shapes
from quayquake.damage.compare_results import CaseComparison, Comparison, RecordComparison
from quayquake.report import canvas

_MARKERS = "osD^v"
_OTHERS = "#bbbbbb"
#: More of the grey curves or points than these would only hide each other.
_MOST_CURVES, _MOST_POINTS = 300, 20_000
_N_FFT, _DT = 2048, 0.02


def _panels(result: Comparison, figure: FigureBase) -> tuple[Axes, dict[int, dict[str, str]]]:
    """Draw the two panels that all comparisons have. Gives the third, and the leaders' looks."""
    canvas.resize(figure, 13, 4.8)
    shapes, coefficients, third = figure.subplots(1, 3)
    leaders = np.argsort(result.rank, kind="stable")[: len(_MARKERS)].tolist()
    looks = {v: {"color": canvas.COLOURS[i], "marker": _MARKERS[i]} for i, v in enumerate(leaders)}
    _shapes(shapes, result, looks)
    _coefficients(coefficients, result, looks)
    figure.legend(*coefficients.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return third, looks


def _shapes(axes: Axes, result: Comparison, looks: Mapping[int, Mapping[str, str]]) -> None:
    frequency = np.fft.rfftfreq(_N_FFT, _DT)[1:]
    distinct, place = distinct_shapes([filter_shape("filter", f.filter) for f in result.formulas])

    def curve(index: int) -> Floats:
        return np.column_stack([frequency, abs(gains(distinct[index], _N_FFT, _DT))[1:]])

    shown = range(0, len(distinct), 1 + len(distinct) // _MOST_CURVES)
    axes.add_collection(LineCollection([curve(i) for i in shown], colors=_OTHERS, linewidths=0.5))
    # Leaders may share a shape, so the worse are drawn first and wider.
    for order, (v, look) in reversed(list(enumerate(looks.items()))):
        alike = sum(place[other] == place[v] for other in list(looks)[:order])
        axes.semilogx(*curve(place[v]).T, color=look["color"], linewidth=1.3 + 1.5 * alike)
    axes.set(xlabel="Frequency (Hz)", ylabel="Gain at b = 1", xlim=(0.1, 25), title="Filter shapes")
    axes.set_ylim(bottom=0)
    canvas.plain_log(axes.xaxis)


def _coefficients(axes: Axes, result: Comparison, looks: Mapping[int, Mapping[str, str]]) -> None:
    x = result.reference_kh
    for v, look in looks.items():
        label = f"Rank {result.rank[v]}: {canvas.label(result.variants[v])}"
        axes.plot(x, result.kh[:, v], ls="", ms=4, mfc="none", zorder=3, label=label, **look)  # type: ignore[arg-type]
    if (others := np.delete(result.kh, list(looks), axis=1)).size:
        shown = others[:, :: 1 + others.size // _MOST_POINTS]
        label = f"{others.shape[1]:,} more"
        xs = np.repeat(x, shown.shape[1])
        axes.plot(xs, shown.ravel(), ".", color=_OTHERS, ms=3, rasterized=True, label=label)
    axes.axline((0, 0), slope=1, color=canvas.INK, linewidth=0.8)
    axes.set(xlabel=f"kh of {canvas.label(result.reference.name)}", ylabel="kh of the variant")
    axes.set(xlim=(0, None), ylim=(min(0, result.kh.min()), None))
    axes.set_title("Coefficient against coefficient")


def _points(axes: Axes, x: Floats, y: Floats, looks: Mapping[int, Mapping[str, str]]) -> None:
    axes.plot(x, y, ".", color=_OTHERS, clip_on=False)
    for order, (v, look) in enumerate(looks.items()):
        # Hollow and of growing size, since leaders often tie.
        axes.plot(x[v], y[v], ms=6 + 2 * order, mfc="none", mew=1.3, clip_on=False, **look)  # type: ignore[arg-type]


@canvas.draw.register
def _cases(result: CaseComparison, figure: FigureBase) -> None:
    axes, looks = _panels(result, figure)
    x, y = 100 * result.conservative_rate, 100 * result.unsafe_rate
    order = np.lexsort((y, x))
    lowest = np.minimum.accumulate(y[order])
    front = order[np.diff(lowest, prepend=np.inf) < 0]
    axes.step(
        x[front], y[front], where="post", color=canvas.INK, lw=0.8, label="Not beaten on both"
    )
    best = next(iter(looks))
    colour = looks[best]["color"]
    across, up = 100 * result.conservative_interval[best], 100 * result.unsafe_interval[best]
    axes.hlines(y[best], across[0], across[1], colors=colour, lw=0.8)
    axes.vlines(x[best], up[0], up[1], colors=colour, lw=0.8, label="95 % intervals of the best")
    _points(axes, x, y, looks)
    axes.set(xlabel="Conservative (%)", ylabel="Unsafe (%)")
    # A margin below 0, where the best often lie, keeps their lines off the axes.
    right, top = max(axes.get_xlim()[1], 5), 1.15 * max(axes.get_ylim()[1], 5)
    axes.set(xlim=(-0.04 * right, right), ylim=(-0.04 * top, top))
    axes.set_title(f"Wrong verdicts in {len(result.cases):,} cases")
    axes.legend(loc="upper right")


@canvas.draw.register
def _records(result: RecordComparison, figure: FigureBase) -> None:
    axes, looks = _panels(result, figure)
    _points(axes, result.correlation, result.slip_scatter, looks)
    axes.set_xlabel(f"Rank correlation of kh with the slip at ky = {result.ky:.3g}")
    axes.set_ylabel("Scatter of ln(slip) at ky = kh")
    axes.set_title(f"Newmark's block under {len(result.records):,} records")
