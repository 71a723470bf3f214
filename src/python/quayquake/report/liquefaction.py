"""Borings, F_L against depth, and the liquefaction chart."""

from typing import Any, Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase

from quayquake.report import canvas
from quayquake.site import Boring, CyclicStrength, Liquefaction, LiquefactionChart
from quayquake.site.resistance import APPROXIMATION

#: Greater factors are drawn at this one, as in Yamazaki and Emoto (2010).
_MOST_FL: Final = 2.0
_MOST_N, _MOST_RECORDS = 40.0, 200
#: F_L between zones I and II, II and III, and III and IV.
_LIMITS: Final = (1 / 1.5, 1.0, 1.5)


@canvas.draw.register
def _boring(boring: Boring, figure: FigureBase) -> None:
    canvas.resize(figure, 9, 5)
    blows, fines, speed = figure.subplots(1, 3, sharey=True)
    blows.plot(boring.spt_n, boring.depth, "o-", markersize=4)
    fines.plot(boring.fines_pct, boring.depth, "o", markersize=4, label="fines (%)")
    fines.plot(boring.plasticity_index, boring.depth, "s", markersize=4, label="plasticity index")
    fines.legend()
    tops = boring.profile.tops
    speed.stairs(
        [x.vs for x in boring.profile.layers[:-1]], tops, orientation="horizontal", baseline=None
    )
    for axes, name in ((blows, "N"), (fines, "Fines and plasticity"), (speed, "Vs (m/s)")):
        axes.axhline(boring.profile.water_table or 0, linestyle="--", linewidth=0.8)
        axes.set(xlabel=name, xlim=(0, None), ylim=(1.02 * tops[-1], 0))
    blows.set(ylabel="Depth (m)", title=canvas.label(boring.name, "Boring"))


@canvas.draw.register
def _strength(curve: CyclicStrength, figure: FigureBase) -> None:
    axes = figure.subplots()
    axes.loglog(*np.transpose(curve.points), "o-")
    axes.set(xlabel="Cycles to liquefaction", ylabel="Stress ratio")
    canvas.plain_log(axes.xaxis)
    canvas.plain_log(axes.yaxis)
    axes.yaxis.set_minor_formatter("{x:g}")


@canvas.draw.register
def _chart_alone(chart: LiquefactionChart, figure: FigureBase) -> None:
    axes = figure.subplots()
    _zones(axes, chart, 1.5 * chart.corner[0], 2 * chart.corner[1])
    axes.set_title(APPROXIMATION * chart.approximate, color=canvas.RED)


def _zones(axes: Axes, chart: LiquefactionChart, right: float, top: float) -> None:
    """The lines of equal F_L that part the zones (section 5.1 of the paper)."""
    accelerations, limits = np.transpose(chart.points)
    corner, level = chart.corner
    x = np.linspace(0, right, 600)
    for fl in _LIMITS:
        low, high = (
            np.interp(fl * x, accelerations, limits),
            fl * np.interp(x, accelerations, limits),
        )
        y = np.where(low < level, low, np.maximum(high, level))
        width = 1.2 if fl == 1 else 0.6
        axes.plot(x, np.where(x < corner, y, fl * level), color=canvas.INK, linewidth=width)
    for name, fl in (("I", 1 / 3), ("II", 0.83), ("III", 1.25), ("IV", 1.7)):
        axes.text(0.99 * right, fl * level, name, ha="right", va="center")
    axes.set(xlim=(0, right), ylim=(0, top))
    axes.set(xlabel="Equivalent acceleration (Gal)", ylabel="Equivalent N")


@canvas.draw.register
def _liquefaction(result: Liquefaction, figure: FigureBase) -> None:
    """F_L by depth and the chart, and for several records the probability by depth."""
    records, borings = len(result.records), len(result.borings)
    named = min(borings, len(canvas.COLOURS))

    def of(name: str) -> Any:
        values = getattr(result, name).reshape(-1, borings, result.depth.shape[-1])
        return values[:_MOST_RECORDS, :named]

    canvas.resize(figure, 10 + 2.5 * (records > 1), 5.5)
    safety, *middle, chart = figure.subplots(
        1, 2 + (records > 1), width_ratios=[1, *[0.8] * (records > 1), 1.4]
    )
    size = 5 if records * named <= 10 else 2.5
    corrected: dict[str, Any] = {
        "marker": "o",
        "markersize": size,
        "linestyle": "",
        "clip_on": False,
    }
    plain = corrected | {"marker": "^", "markerfacecolor": "none", "markeredgewidth": 0.6}
    depth, n = of("depth")[0], np.minimum(of("equivalent_n"), _MOST_N)
    alpha, entries = of("alpha_eq"), []
    series = {"fl": corrected, "fl_uncorrected": plain}
    if result.fl_damage is not None:
        series["fl_damage"] = corrected | {"marker": "x"}
    for b, colour in enumerate(canvas.COLOURS[:named]):
        for name, look in series.items():
            fl = np.minimum(of(name)[:, b], _MOST_FL)
            safety.plot(fl.ravel(), np.tile(depth[b], len(fl)), color=colour, **look)
        chart.plot(
            (alpha / of("c_alpha"))[:, b].ravel(), n[:, b].ravel(), color=colour, **corrected
        )
        chart.plot(alpha[:, b].ravel(), n[:, b].ravel(), color=colour, **plain)
        for axes in middle:
            axes.plot(
                of("probability")[0, b], depth[b], "o-", color=colour, markersize=4, clip_on=False
            )
        water = np.ravel(result.water_table)[b]
        line = safety.axhline(water, color=colour, linestyle="--", linewidth=0.8)
        entries.append((line, f"{canvas.label(result.borings[b], longest=24)}, water table"))
    words = ("with waveform correction", "without", "by cumulative damage")
    for look, word in zip(series.values(), words, strict=False):
        key = look | {"markersize": 5, "clip_on": True}
        entries.append((safety.plot([], [], color=canvas.INK, **key)[0], word))
    canvas.legend(chart, entries)

    bottom = 1.08 * depth[of("assessed")[0]].max()
    safety.axvspan(0, 1, color=canvas.GREY, alpha=0.5, linewidth=0)
    for limit in _LIMITS:
        safety.axvline(limit, color=canvas.INK, linewidth=1.2 if limit == 1 else 0.4)
    safety.set(xlabel="F_L (2 or more at 2)", ylabel="Depth (m)", xlim=(0, 2.05), ylim=(bottom, 0))
    for axes in middle:
        axes.set(xlabel="Probability of liquefaction", xlim=(-0.03, 1.03), ylim=(bottom, 0))
    right = max(1.4 * result.chart.corner[0], 1.1 * np.nanmax(alpha / np.minimum(of("c_alpha"), 1)))
    _zones(chart, result.chart, right, max(2 * result.chart.corner[1], 1.03 * np.nanmax(n)))
    if np.nanmax(n) == _MOST_N:
        chart.set_ylabel(f"Equivalent N ({_MOST_N:g} or more at {_MOST_N:g})")

    title = canvas.label(result.records[0]) if records == 1 else f"{records:,} records"
    title += f", the first {_MOST_RECORDS} as points" * (records > _MOST_RECORDS)
    title += f"; the first {named} of {borings:,} borings" * (borings > named)
    figure.suptitle(title)
    if result.approximate:
        figure.supxlabel(result.caveat, color=canvas.RED, fontsize=9)
