"""Drawings as inline SVG. Text stays text, so the browser's fonts set Japanese names."""

import io
import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any, Final

import matplotlib as mpl
import numpy as np
from markupsafe import Markup
from matplotlib.figure import Figure

from quayquake._base.checks import Floats, Ints
from quayquake.motion import Record
from quayquake.report import canvas
from quayquake.report.figures import ink, plot
from quayquake.report.page.blocks import Picture

_BINS: Final = 700


def picture(thing: object, caption: str) -> Picture:
    """What `plot` draws of `thing`."""
    return _picture(lambda: plot(thing), caption)


def chart(
    draw: Callable[[Figure], object], size: tuple[float, float], caption: str, below: float = 0.85
) -> Picture:
    """What `draw` puts on an empty figure of `size` inches, with `below` inches under the axes."""

    def make() -> Figure:
        # Set margins take half the time of measuring every label.
        width, height = size
        figure = Figure(figsize=size)
        figure.set_layout_engine("none")
        figure.subplots_adjust(0.8 / width, below / height, 1 - 0.15 / width, 1 - 0.25 / height)
        with mpl.rc_context({"axes.titley": 1.0}):
            draw(figure)
        return figure

    return _picture(make, caption, crop=False)


def _picture(make: Callable[[], Figure], caption: str, crop: bool = True) -> Picture:
    buffer = io.StringIO()
    # An id is the hash of what it names. A fixed salt makes equal inputs give equal pages.
    settings: dict[Any, Any] = canvas.style() | {
        "svg.fonttype": "none",
        "svg.hashsalt": "quayquake",
        "svg.image_inline": True,
    }
    with mpl.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        unset = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure = make()
        box = ink(figure) if crop else figure.bbox_inches.frozen()
        figure.savefig(buffer, format="svg", dpi=150, bbox_inches=box, metadata=unset)
    root, _, body = buffer.getvalue().partition("<svg")[2].partition(">")
    width, height = map(float, root.partition('viewBox="0 0 ')[2].partition('"')[0].split())
    # Matplotlib has escaped all text. The ids of its groups would repeat from picture to picture.
    body = re.sub(r'<g id="[^"]*"', "<g", body)
    start = f'<svg viewBox="0 0 {width:g} {height:g}" width="{width:g}pt">'
    return Picture(Markup(start + re.sub(r"\s*\n\s*", " ", body)), caption)


def extremes(acc: Floats) -> Ints:
    """The places of the least and the greatest sample in each bin, so that no peak is lost."""
    size = -(-acc.size // _BINS)
    bins = np.pad(acc, (0, -acc.size % size), mode="edge").reshape(-1, size)
    starts = size * np.arange(len(bins))
    return np.unique(np.r_[starts + bins.argmin(axis=1), starts + bins.argmax(axis=1)])


def motions(stages: Sequence[tuple[str, Record]], caption: str) -> Picture:
    """One motion at each stage, one under another and on the same scales."""

    def draw(figure: Figure) -> None:
        panels = figure.subplots(
            len(stages), sharex=True, sharey=True, gridspec_kw={"hspace": 0.35}
        )
        for axes, (title, record) in zip(panels, stages, strict=True):
            at, peak = extremes(record.acc), np.abs(record.acc).argmax()
            axes.plot(at * record.dt, record.acc[at], linewidth=0.6)
            axes.plot(peak * record.dt, record.acc[peak], "o", color=canvas.RED, markersize=3.5)
            axes.set_title(canvas.label(title, longest=72))
            axes.set_title(f"peak {record.pga:.1f} Gal", loc="right", color=canvas.RED)
            axes.margins(x=0)
        limit = 1.15 * max(record.pga for _, record in stages) or 1.0
        panels[-1].set(xlabel="Time (s)", ylim=(-limit, limit))
        figure.supylabel("Acceleration (Gal)", fontsize="medium")

    return chart(draw, (8, 0.5 + 1.2 * len(stages)), caption, below=0.5)
