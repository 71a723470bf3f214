"""Observed damage on the chart of NILIM TN 920, and brackets of a port's coefficient."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import FigureBase

from quayquake._base.errors import InputError
from quayquake.damage.bracket import Bracket
from quayquake.damage.cases import Cases
from quayquake.damage.recompute import Recomputation
from quayquake.damage.scoring import Score, score
from quayquake.report import canvas
from quayquake.report.damage import verdict_chart

#: The columns whose acting coefficients the paper prints wall by wall.
_PUBLISHED = {
    ("3.1", "h19, Da 10 cm"): "Table 3.1: gravity walls, Da 10 cm",
    ("3.2", "h19, Da 15 cm"): "Table 3.2: vertical anchor piles, Da 15 cm",
    ("3.3", "h19, Da 15 cm"): "Table 3.3: coupled anchor piles, Da 15 cm",
    ("4.1", "noda"): "Table 4.1: gravity walls, Noda's formula, fixed criterion",
}


def _charts(charts: Sequence[tuple[str, Score]], figure: FigureBase) -> None:
    columns = math.ceil(math.sqrt(len(charts)))
    rows = math.ceil(len(charts) / columns)
    side = 5.5 if len(charts) == 1 else 4.5
    canvas.resize(figure, side * columns, side * rows)
    for place, (title, result) in enumerate(charts, 1):
        axes = figure.add_subplot(rows, columns, place)
        verdict_chart(axes, result.acting, result.critical, result.observed)
        counts = f"{result.match} match, {result.unsafe} unsafe, {result.conservative} conservative"
        axes.set_title(f"{title}\n{counts}")
        # Weak motions on strong walls lie at the upper left, so the legend goes below.
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.11), ncols=2)


@canvas.draw.register
def _score(result: Score, figure: FigureBase) -> None:
    if not result.match.ndim:
        _charts([("Observed damage; grey is calculated damage", result)], figure)
        return
    places = canvas.first_few(list(np.ndindex(result.match.shape)), figure)
    if not places:
        raise InputError("cannot plot a score of no variants")
    charts = [
        (f"Variant {i}", score(result.acting[at], result.critical[at], result.observed[at]))
        for i, at in enumerate(places)
    ]
    _charts(charts, figure)


@canvas.draw.register
def _cases(cases: Cases, figure: FigureBase) -> None:
    _score(cases.score(), figure)


@canvas.draw.register
def _recomputation(result: Recomputation, figure: FigureBase) -> None:
    _charts([(title, result.scores[key]) for key, title in _PUBLISHED.items()], figure)
    figure.suptitle("Observed damage, from the coefficients printed by Fukunaga et al. (2016)")


@canvas.draw.register
def _bracket(result: Bracket, figure: FigureBase) -> None:
    lower, upper = np.ravel(result.lower), np.ravel(result.upper)
    start, end = np.ravel(result.best_lower), np.ravel(result.best_upper)
    failed, clash = np.ravel(result.damaged) > 0, np.ravel(result.contradictory)
    canvas.resize(figure, 8, min(1.8 + 0.25 * lower.size, 30))
    axes, level, stood = figure.subplots(), np.arange(lower.size), np.isfinite(upper)
    limit = 1.15 * max(
        0.25, lower.max(), upper[stood].max(initial=0), end[end < np.inf].max(initial=0)
    )
    for chosen, colour, word in (
        (~clash, canvas.GREY, "explains every wall"),
        (clash, canvas.COLOURS[1], "contradictory: explains most"),
    ):
        if chosen.any():
            stop = np.minimum(end[chosen], limit)
            axes.hlines(level[chosen], start[chosen], stop, colour, linewidth=6, label=word)
    axes.plot(lower[failed], level[failed], ">", color=canvas.RED, label="strongest damaged wall")
    axes.plot(upper[stood], level[stood], "<", color=canvas.BLUE, label="weakest undamaged wall")
    axes.set_yticks(level, [canvas.label(name) for name in result.ports])
    axes.set(xlim=(0, limit), ylim=(lower.size - 0.5, -0.5), xlabel="Acting coefficient")
    canvas.legend(axes)
