"""A fitted formula: the cases before the fit, after it, and under cross-validation."""

from matplotlib.figure import FigureBase

from quayquake.damage.fitting import FormulaFit
from quayquake.report import canvas
from quayquake.report.damage import verdict_chart


@canvas.draw.register
def _fit(result: FormulaFit, figure: FigureBase) -> None:
    titles = {
        "start": f"Start: {canvas.label(result.start.name)}",
        "fitted": "Fitted to these cases",
        "cross_validated": "Each earthquake left out of its fit",
    }
    scores = result.scores
    canvas.resize(figure, 4 * len(scores), 4.6)
    for axes, (name, s) in zip(figure.subplots(1, len(scores)), scores.items(), strict=True):
        verdict_chart(axes, s.acting.clip(min=0), s.critical, s.observed)
        axes.set_title(
            f"{titles[name]}\n{s.match} match, {s.unsafe} unsafe, {s.conservative} conservative"
        )
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=2)
