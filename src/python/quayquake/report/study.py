"""The samples of a simulation."""

from matplotlib.figure import FigureBase

from quayquake.report import canvas, charts
from quayquake.report.damage import verdict_chart
from quayquake.study.simulation import MonteCarlo


@canvas.draw.register
def _monte_carlo(result: MonteCarlo, figure: FigureBase) -> None:
    canvas.resize(figure, 10, 4.5)
    samples, spread = figure.subplots(1, 2)
    verdict_chart(samples, result.acting, result.critical, result.damaged)
    charts.histograms(spread, {"acting": result.acting, "critical": result.critical}, "Coefficient")
    low, high = result.interval
    figure.suptitle(
        f"{canvas.label(result.facility)}: probability of damage {result.probability:.3g} "
        f"(95 % interval {low:.3g} to {high:.3g})"
    )
