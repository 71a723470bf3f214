"""Verdicts, on the chart of NILIM Technical Note 920."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase

from quayquake._base.checks import Bools, Floats
from quayquake.damage.pairs import Verification
from quayquake.report import canvas

_MOST_NAMED = 6
_MOST_MARKED = 500


def verdict_chart(axes: Axes, acting: Floats, critical: Floats, damaged: Bools) -> None:
    """Acting on x and critical on y. Below the diagonal, in grey, a wall is damaged."""
    x, y, damaged = (np.ravel(each) for each in np.broadcast_arrays(acting, critical, damaged))
    limit = 1.1 * max(0.25, x.max(), y[np.isfinite(y)].max(initial=0))
    axes.fill([0, limit, limit], [0, 0, limit], color=canvas.GREY, linewidth=0)
    axes.plot([0, limit], [0, limit], color=canvas.INK, linewidth=0.8)
    many = x.size > _MOST_MARKED
    for chosen, marker, edge, face, word in (
        (damaged, "^", canvas.RED, canvas.RED, "damaged"),
        (~damaged, "v", canvas.BLUE, "white", "not damaged"),
    ):
        axes.plot(
            x[chosen],
            np.minimum(y[chosen], limit),
            marker,
            markeredgecolor=edge,
            markerfacecolor=edge if many else face,
            markersize=1.5 if many else 6,
            rasterized=many,
            clip_on=False,
            label=f"{word} ({chosen.sum():,})",
        )
    axes.set(xlim=(0, limit), ylim=(0, limit), aspect="equal")
    axes.set(xlabel="Acting coefficient", ylabel="Critical coefficient")
    canvas.legend_below(axes, markerscale=4 if many else 1)


@canvas.draw.register
def _verification(result: Verification, figure: FigureBase) -> None:
    canvas.resize(figure, 7.5, 5.5)
    axes = figure.subplots()
    verdict_chart(axes, result.acting, result.critical, result.damaged)
    axes.set_title("Each pair of a record and a facility")
    if len(result.facilities) <= _MOST_NAMED:
        levels = np.minimum(np.ravel(result.critical), axes.get_ylim()[1])
        for level in levels:
            axes.axhline(level, color="grey", linewidth=0.5, linestyle=":", zorder=1.5)
        names = axes.secondary_yaxis("right")
        names.set_ticks(levels, [canvas.label(name, longest=28) for name in result.facilities])
