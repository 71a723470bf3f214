"""A study: its probabilities against a swept value, and how they converge."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Final

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from quayquake._base.errors import InputError
from quayquake.report import canvas
from quayquake.study.sampling import estimate
from quayquake.study.stored import StudyResult

if TYPE_CHECKING:
    import pandas as pd

_MARKERS: Final = "os"
_MOST_LINES: Final = len(canvas.COLOURS) * len(_MARKERS)
_MOST_NAMES: Final = 40
#: The number of sample sizes at which the estimate is drawn.
_STEPS: Final = 40
#: Probabilities that span more than this factor get a logarithmic axis.
_WIDE: Final = 30


@canvas.draw.register
def _study(result: StudyResult, figure: FigureBase) -> None:
    rows = result.summary.assign(facility=_facility_names(result))
    rows = rows[rows["samples"] > 0]
    if rows.empty:
        raise InputError(f"cannot plot {result.path}: it has no samples yet; run the study")
    # Of the keys that vary, numbers make a better axis than names, and then the longest list.
    keys = [key for key in ("facility", *result.swept) if rows[key].nunique() > 1]
    if keys:
        canvas.resize(figure, 9, 7.5)
        top, bottom = figure.subplots(2, 1)
        along = max(keys[::-1], key=lambda key: (_is_number(rows, key), rows[key].nunique()))
        _sweep(top, rows, along, [key for key in keys if key != along])
    else:
        bottom = figure.subplots()
    _convergence(bottom, result, rows, keys or ["facility"])
    names = result.manifest.facilities
    title = (
        canvas.label(rows["facility"].iloc[0]) if len(names) == 1 else f"{len(names)} facilities"
    )
    figure.suptitle(f"{title}: {result.samples:,} samples{'' if result.complete else ' so far'}")


def _facility_names(result: StudyResult) -> list[str]:
    """The facility of each row, numbered if names repeat."""
    names = result.manifest.facilities
    if len(set(names)) < len(names):
        names = tuple(f"{name} ({number})" for number, name in enumerate(names, 1))
    return [name for name in names for _ in range(len(result.summary) // len(names))]


def _is_number(rows: pd.DataFrame, key: str) -> bool:
    return not isinstance(rows[key].iloc[0], str)


def _name(row: Mapping[Any, Any] | pd.Series[Any], keys: Sequence[str]) -> str:
    return ", ".join(
        canvas.label(row[key], longest=30) if isinstance(row[key], str) else f"{key} {row[key]:g}"
        for key in keys
    )


def _sweep(axes: Axes, rows: pd.DataFrame, along: str, others: list[str]) -> None:
    title, numeric = "Probability of damage, with 95 % intervals", _is_number(rows, along)
    lines = [line for _, line in rows.groupby(others, sort=False)] if others else [rows]
    if len(lines) > _MOST_LINES:
        title += f" (the first {_MOST_LINES} of {len(lines):,} series)"
        del lines[_MOST_LINES:]
    places = {name: place for place, name in enumerate(rows[along].unique())}
    entries: list[tuple[Artist, str]] = []
    for index, line in enumerate(lines):
        if numeric:
            x = line[along].to_numpy(float)
        else:
            x = line[along].map(places).to_numpy(float) + 0.5 * ((index + 0.5) / len(lines) - 0.5)
        order = np.argsort(x)
        x, p = x[order], line["probability"].to_numpy(float)[order]
        low, high = np.array(line["interval"].tolist())[order].T
        turn, colour = divmod(index, len(canvas.COLOURS))
        look: dict[str, Any] = {"color": canvas.COLOURS[colour], "markersize": 4}
        axes.vlines(x[p > 0], low[p > 0], high[p > 0], color=look["color"], linewidth=1)
        # A probability of 0 has no place on a logarithmic axis, but its upper limit has.
        axes.plot(x[p == 0], high[p == 0], "v", color=look["color"], fillstyle="none")
        style = _MARKERS[turn] + "-" * numeric
        (drawn,) = axes.plot(x, np.where(p > 0, p, np.nan), style, **look)
        if others:
            entries.append((drawn, _name(line.iloc[0], others)))
    if any((line["failures"] == 0).any() for line in lines):
        mark = Line2D([], [], color=canvas.INK, marker="v", fillstyle="none", linestyle="none")
        entries.append((mark, "no failure: the upper limit"))
    if not numeric:
        names = [canvas.label(name, longest=24) for name in places]
        step = -(-len(names) // _MOST_NAMES)
        slant: dict[str, Any] = {"rotation": 45, "ha": "right"} if len(names) > 4 else {}
        axes.set_xticks(range(0, len(names), step), names[::step], **slant)
        axes.set_xlim(-0.5, len(names) - 0.5)
    axes.set(title=title, xlabel=along)
    _probability_axis(axes, rows)
    if entries:
        canvas.legend(axes, entries)


def _convergence(axes: Axes, result: StudyResult, rows: pd.DataFrame, keys: list[str]) -> None:
    title = "Convergence, with 95 % intervals"
    if (total := len(rows)) > (most := len(canvas.COLOURS)):
        # Cases with no failure all look alike, so one stands for them.
        rows = rows[(rows["failures"] > 0) | ~(rows["failures"] > 0).duplicated()]
        ranks = np.unique(np.linspace(0, len(rows) - 1, most).round().astype(int))
        rows = rows.sort_values("probability", kind="stable").iloc[ranks].sort_index()
        title += f" ({len(rows)} of {total:,} cases, the least to the most likely)"
    entries: list[tuple[Artist, str]] = []
    for (case, row), colour in zip(rows.iterrows(), canvas.COLOURS, strict=False):
        blocks = result.blocks[result.blocks["case"] == case]
        failures, sizes = blocks["failures"].to_numpy(), blocks["samples"].to_numpy()
        counts = np.unique(np.geomspace(1, len(blocks), _STEPS).round().astype(int))
        found = [estimate(result.manifest.method, failures[:n], sizes[:n]) for n in counts]
        x, p = sizes.cumsum()[counts - 1], np.array([each.probability for each in found])
        low, high = np.array([each.interval for each in found]).T
        axes.fill_between(x, low, high, where=list(p > 0), color=colour, alpha=0.15, linewidth=0)
        axes.plot(x, np.where(p == 0, high, np.nan), ":", color=colour)
        (drawn,) = axes.plot(x, np.where(p > 0, p, np.nan), ".-", color=colour, markevery=[-1])
        entries.append((drawn, _name(row, keys) + " (no failure: upper limit)" * (not p[-1])))
    axes.set(title=title, xlabel="Samples", xscale="log")
    canvas.plain_log(axes.xaxis)
    if axes.get_xlim()[1] < 30 * axes.get_xlim()[0]:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:,.10g}")
    _probability_axis(axes, rows)
    canvas.legend(axes, entries)


def _probability_axis(axes: Axes, rows: pd.DataFrame) -> None:
    low, high = np.array(rows["interval"].tolist()).T
    p = rows["probability"].to_numpy(float)
    shown = np.where(p > 0, p, high)
    if shown.max() > _WIDE * shown.min():
        axes.set_yscale("log")
        canvas.plain_log(axes.yaxis)
        least = min(low[p > 0].min(initial=1), shown.min())
        axes.set_ylim(max(least / 2, shown.min() / 10), min(high.max() * 3, 1.3))
    else:
        axes.set_ylim(0, min(high.max() * 1.5, 1.03))
    axes.set_ylabel("Probability")
    axes.grid(axis="y", color=canvas.GREY, linewidth=0.5)
