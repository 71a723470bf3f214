"""What all drawings share: the dispatch by type, the look, and panels.

To draw a new type, write `def _(thing: TheType, figure: FigureBase)` under `@draw.register`, in a
module that `figures._DRAWINGS` names. A list of such things gets a panel each, unless a function
under `@draw_several.register` puts them on common axes.
"""

import io
import math
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache, singledispatch
from typing import Any, Final

from matplotlib import font_manager, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure, FigureBase
from matplotlib.transforms import offset_copy

from quayquake._base.errors import InputError

# From the palette of Okabe and Ito, which colour-blind readers tell apart.
BLUE: Final = "#0072b2"
RED: Final = "#d55e00"
COLOURS: Final = (BLUE, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", RED, "#666666")
INK: Final = "#222222"
GREY: Final = "#dddddd"

#: More panels than this cannot be read; the rest are counted in the title.
MOST_PANELS: Final = 12

_JAPANESE_FONTS = (
    "Noto Sans CJK JP",
    "Noto Sans JP",
    "Source Han Sans JP",
    "Hiragino Sans",
    "Yu Gothic",
    "Meiryo",
    "MS Gothic",
    "IPAexGothic",
    "IPAPGothic",
    "IPAGothic",
    "TakaoPGothic",
    "VL PGothic",
    "Arial Unicode MS",
    "Droid Sans Fallback",
)


class InlineFigure(Figure):
    """A figure that a notebook shows without pyplot, which would keep every figure alive."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", bbox_inches="tight")
        return buffer.getvalue()


@cache
def style() -> dict[Any, Any]:
    """Matplotlib's settings while a drawing is made."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return {
        "font.family": ["DejaVu Sans", *[f for f in _JAPANESE_FONTS if f in installed][:1]],
        "font.size": 9,
        # Names are the user's own, and a dollar sign in one is no formula.
        "text.parse_math": False,
        "text.usetex": False,
        "axes.formatter.use_mathtext": False,
        "axes.formatter.useoffset": False,
        "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 10,
        "figure.titlesize": 10,
        "legend.frameon": False,
        "legend.fontsize": 8,
        "lines.linewidth": 1.3,
    }


@singledispatch
def draw(thing: object, figure: FigureBase) -> None:
    """Draw `thing` on an empty figure."""
    if not isinstance(thing, Sequence) or isinstance(thing, str | bytes):
        raise InputError(
            f"cannot plot {type(thing).__name__}; expected an input or a result of quayquake, "
            "such as a record, a facility or what verify returns"
        )
    if not thing:
        raise InputError("cannot plot an empty list")
    if len({type(item) for item in thing}) > 1:
        _panel_each(thing[0], thing, figure)
    else:
        draw_several(thing[0], thing, figure)


def _panel_each(first: object, things: Sequence[Any], figure: FigureBase) -> None:
    if len(things) == 1:
        draw(first, figure)
        return
    shown = first_few(things, figure)
    columns = 1 if len(shown) <= 2 else 2
    rows = math.ceil(len(shown) / columns)
    resize(figure, 9 * columns, 5.5 * rows)
    panels = figure.subfigures(rows, columns, squeeze=False)
    for thing, panel in zip(shown, panels.flat, strict=False):
        draw(thing, panel)


#: Draws `things`, which all have the type of `first`.
draw_several = singledispatch(_panel_each)


def first_few(things: Sequence[Any], figure: FigureBase) -> Sequence[Any]:
    """As many of `things` as can be read. The figure says if some are left out."""
    if len(things) > MOST_PANELS:
        figure.suptitle(f"The first {MOST_PANELS} of {len(things):,}")
    return things[:MOST_PANELS]


def resize(figure: FigureBase, width: float, height: float) -> None:
    """Set the size in inches, unless `figure` is a panel of a larger one."""
    if isinstance(figure, Figure):
        figure.set_size_inches(width, height)


def label(name: object, fallback: str = "", longest: int = 44) -> str:
    """A user's name on one line, shortened in the middle if it would crowd out the drawing."""
    text = " ".join("".join(c if c.isprintable() else " " for c in str(name)).split()) or fallback
    # A Japanese character is as wide as about 1.7 Latin ones.
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    room = int(longest / (1 + 0.7 * wide / max(len(text), 1)))
    half = room // 2
    return text if len(text) <= room else f"{text[: half - 1]}…{text[-half:]}"


def legend(axes: Axes, entries: Iterable[tuple[Artist, str]] | None = None) -> None:
    """A legend beside the axes, of `entries` or else of all that has a label."""
    shown = () if entries is None else tuple(zip(*entries, strict=True))
    axes.legend(*shown, loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0)


def legend_below(axes: Axes, **options: Any) -> None:
    """A legend under the axes' label, where it can hide no point."""
    root = axes.get_figure(root=True)
    assert isinstance(root, Figure)
    under = offset_copy(axes.transAxes, root, y=-0.47)
    place: dict[str, Any] = {
        "loc": "upper center",
        "bbox_to_anchor": (0.5, 0),
        "bbox_transform": under,
    }
    # Two columns need about three inches.
    narrow = axes.get_window_extent().width < 2.6 * root.dpi
    axes.legend(**place, ncols=1 if narrow else 2, borderaxespad=0, **options)


def plain_log(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers, since formulas are switched off."""
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())
