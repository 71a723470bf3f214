"""The samples of a simulation, the convergence of an estimate, and sensitivity factors."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase

from quayquake._base.checks import Floats
from quayquake.report import canvas, charts
from quayquake.report.damage import verdict_chart
from quayquake.study.reliability import Reliability
from quayquake.study.simulation import MonteCarlo

_MOST_VARIABLES = 16


def convergence_chart(axes: Axes, history: Mapping[str, Floats]) -> None:
    """The estimate and its 95 % interval as the samples grow."""
    samples, probability, low, high = (
        history[k] for k in ("samples", "probability", "low", "high")
    )
    axes.fill_between(samples, low, high, alpha=0.25, linewidth=0, label="95 % interval")
    axes.plot(samples, probability, "o-", markersize=2.5, label="estimate", clip_on=False)
    # The first intervals can be so wide that the last would be a line.
    top = max(min(high.max(), 3 * high[-1]), probability.max())
    axes.set(xlabel="Samples", ylabel="Probability", ylim=(0, min(1.05 * top, 1.0)))
    axes.ticklabel_format(axis="y", scilimits=(-3, 3))
    canvas.legend_below(axes)


def _stated(result: MonteCarlo | Reliability) -> str:
    if result.interval is None:
        return f"{result.probability:.3g}"
    low, high = result.interval
    return f"{result.probability:.3g} (95 % interval {low:.3g} to {high:.3g})"


@canvas.draw.register
def _monte_carlo(result: MonteCarlo, figure: FigureBase) -> None:
    canvas.resize(figure, 14, 4.5)
    samples, spread, convergence = figure.subplots(1, 3)
    verdict_chart(samples, result.acting, result.critical, result.damaged)
    charts.histograms(spread, {"acting": result.acting, "critical": result.critical}, "Coefficient")
    canvas.legend_below(spread, handles=spread.patches, labels=["acting", "critical"])
    convergence_chart(convergence, result.history)
    figure.suptitle(f"{canvas.label(result.facility)}: probability of damage {_stated(result)}")


@canvas.draw.register
def _reliability(result: Reliability, figure: FigureBase) -> None:
    canvas.resize(figure, 11 if result.by_mode else 8, 4.5)
    widths = [2, 1] if result.by_mode else [1]
    main, *modes = figure.subplots(1, len(widths), squeeze=False, width_ratios=widths)[0]
    if result.history:
        convergence_chart(main, result.history)
    elif result.sensitivity:
        _sensitivity_chart(main, result)
    else:
        main.text(0.5, 0.5, "No design point or history to draw", ha="center")
        main.set_axis_off()
    for axes in modes:
        betas = [each.beta for each in result.by_mode.values()]
        names = [f"{mode}, p = {each.probability:.3g}" for mode, each in result.by_mode.items()]
        charts.compare(axes, names, {"": betas}, "Reliability index β")
    figure.suptitle(
        f"Probability of failure {_stated(result)}, β = {result.beta:.3g}, by {result.method}"
    )


def _sensitivity_chart(axes: Axes, result: Reliability) -> None:
    series = {m: each.sensitivity for m, each in result.by_mode.items() if each.sensitivity}
    table = np.array([list(each.values()) for each in series.values() or [result.sensitivity]])
    shown = np.argsort(-abs(table).max(axis=0), kind="stable")[
        : min(_MOST_VARIABLES, 48 // len(table))
    ]
    names = list(result.sensitivity)
    columns = dict(zip(series or [""], table[:, shown].round(2) + 0.0, strict=True))
    what = "Sensitivity factor: a load below 0, a resistance above"
    charts.compare(axes, [names[i] for i in shown], columns, what)
    axes.axvline(0, color=canvas.INK, linewidth=0.8)
    axes.set_xlim(-1.5, 1.5)
    axes.set_xticks([-1, -0.5, 0, 0.5, 1])
    if shown.size < len(names):
        axes.set_title(f"The largest {shown.size} of {len(names)}")
