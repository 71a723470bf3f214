"""A fault with its asperities, on the map and face on."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import FigureBase

from quayquake._base.checks import Floats
from quayquake.motion import Rupture, Scenario
from quayquake.motion.rupture import in_space
from quayquake.report import canvas

_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]) / 2
#: More ruptures than this hide each other.
_MOST_OVERLAID = 100


def _outlines(rupture: Rupture) -> Floats:
    sizes = np.column_stack([rupture.length_km, rupture.width_km])
    return np.asarray(rupture.centre_km[:, None] + sizes[:, None] * _CORNERS)


def _draw(ruptures: Sequence[Rupture], figure: FigureBase, title: str) -> None:
    """Ruptures of one fault, laid over each other."""
    first = ruptures[0]
    canvas.resize(figure, 10, 4.5)
    plan, face = figure.subplots(1, 2, width_ratios=(2, 3))
    fault = (_CORNERS + 0.5) * (first.fault_length_km, first.fault_width_km)
    asperities = np.concatenate([_outlines(rupture) for rupture in ruptures])
    hypocentres = np.array([rupture.hypocentre_km for rupture in ruptures])
    fill = {"facecolor": (canvas.BLUE, max(0.6 / len(ruptures), 0.02)), "edgecolor": canvas.BLUE}
    star = {"color": canvas.RED, "markersize": 12 if len(ruptures) == 1 else 6}

    for axes, view in ((plan, lambda places: in_space(first, places)[:, :2]), (face, np.asarray)):
        axes.plot(*view(fault).T, color=canvas.INK, linewidth=0.8, label="fault")
        axes.plot(*view(fault[:2]).T, color=canvas.INK, linewidth=2, label="top edge")
        for index, outline in enumerate(asperities):
            axes.fill(*view(outline).T, linewidth=0.4, label=None if index else "asperity", **fill)
        axes.plot(*view(hypocentres).T, "*", label="hypocentre", **star)
    plan.plot(*first.site_km[:2], "^", color=canvas.COLOURS[2], markersize=9, label="site")
    plan.set_aspect("equal", adjustable="datalim")
    plan.set(xlabel="East (km)", ylabel="North (km)", title=canvas.label(title, "Scenario"))
    size = f"{first.fault_length_km:.3g} × {first.fault_width_km:.3g} km"
    face.set(xlabel="Along the strike (km)", ylabel="Down the dip (km)", aspect="equal")
    face.set_title(f"{size}, dip {first.dip:g}°, moment {first.fault_moment:.3g} N·m")
    face.invert_yaxis()
    canvas.legend(face, zip(*plan.get_legend_handles_labels(), strict=True))


@canvas.draw.register
def _rupture(rupture: Rupture, figure: FigureBase) -> None:
    _draw([rupture], figure, rupture.name)


@canvas.draw_several.register
def _ruptures(first: Rupture, ruptures: Sequence[Rupture], figure: FigureBase) -> None:
    """A suite is drawn on its one fault, and different faults get a panel each."""
    if len(ruptures) == 1 or any(_setting(each) != _setting(first) for each in ruptures):
        canvas.draw_several.dispatch(object)(first, ruptures, figure)
    else:
        part = f"The first {_MOST_OVERLAID} of " if len(ruptures) > _MOST_OVERLAID else ""
        _draw(ruptures[:_MOST_OVERLAID], figure, f"{part}{len(ruptures):,} ruptures")


@canvas.draw.register
def _scenario(scenario: Scenario, figure: FigureBase) -> None:
    canvas.draw(scenario.ruptures(), figure)


def _setting(rupture: Rupture) -> tuple[float, ...]:
    size = rupture.fault_length_km, rupture.fault_width_km, rupture.fault_moment
    return (*rupture.site_km, *rupture.origin_km, rupture.strike, rupture.dip, *size)
