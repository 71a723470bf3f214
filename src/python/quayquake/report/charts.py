"""Charts that several kinds of result share."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from quayquake._base.checks import Floats
from quayquake.report import canvas

_MOST_BARS = 48
_MOST_SERIES = 8


def compare(axes: Axes, names: Sequence[str], series: Mapping[str, ArrayLike], what: str) -> None:
    """A bar for each name in each series, or where those are too many, histograms."""
    columns = {key: np.ravel(np.asarray(values, np.float64)) for key, values in series.items()}
    if len(columns) > _MOST_SERIES:
        columns = {"": np.concatenate(list(columns.values()))}
    if any(c.size != len(names) for c in columns.values()) or (
        len(names) * len(columns) > _MOST_BARS
    ):
        histograms(axes, columns, what)
        return
    height, entries = 0.8 / len(columns), []
    for index, (key, values) in enumerate(columns.items()):
        rows = np.arange(len(names)) - 0.4 + (index + 0.5) * height
        bars = axes.barh(rows, np.where(np.isfinite(values), values, 0), 0.9 * height)
        texts = [f"{value:.4g}" if np.isfinite(value) else "" for value in values]
        axes.bar_label(bars, texts, padding=2, fontsize=8)
        entries.append((bars[0], canvas.label(key)))
    axes.set_yticks(range(len(names)), [canvas.label(name) for name in names])
    spare = max(3 - len(names), 0) / 2
    axes.set(xlabel=what, ylim=(len(names) - 0.5 + spare, -0.5 - spare))
    axes.margins(x=0.12)
    if any(columns):
        canvas.legend(axes, entries)


def histograms(axes: Axes, columns: Mapping[str, Floats], what: str) -> None:
    """The finite values of each column, in common bins."""
    finite = {key: values[np.isfinite(values)] for key, values in columns.items()}
    edges = np.histogram_bin_edges(np.concatenate(list(finite.values())), 60)
    entries = [
        (axes.stairs(np.histogram(values, edges)[0], edges, fill=True, alpha=0.6), key)
        for key, values in finite.items()
    ]
    axes.set(xlabel=what, ylabel="Count")
    if any(columns):
        canvas.legend(axes, [(bars, canvas.label(key)) for bars, key in entries])


def against(
    axes: Axes,
    name: str,
    inputs: Mapping[str, Floats],
    series: Mapping[str, Floats],
    what: str,
) -> None:
    """Each series against the first input that varies, or as bars under `name` if none does."""
    varying = {
        key: np.ravel(values) for key, values in inputs.items() if np.unique(values).size > 1
    }
    if not varying:
        compare(axes, [name], series, what)
        return
    key, x = next(iter(varying.items()))
    order = np.argsort(x)
    marks = ("o-" if x.size <= 30 else "-") if len(varying) == 1 else "."
    for label, values in series.items():
        axes.plot(x[order], np.ravel(values)[order], marks, markersize=3, label=label or None)
    axes.set(xlabel=key, ylabel=what, title=canvas.label(name))
    axes.set_ylim(bottom=0)
    if any(series):
        canvas.legend(axes)
