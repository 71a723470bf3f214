"""`plot`, and saving what it returns."""

from __future__ import annotations

import pkgutil
import warnings
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from quayquake._base.atomic import replacing
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.text import PathLike, as_path

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def plot(thing: object) -> Figure:
    """Draw an input or a result, or a list of them, and return the Matplotlib figure.

    It needs no screen and opens no window. A notebook shows the figure in place; elsewhere, call
    its `savefig`.

    >>> import quayquake as qq
    >>> figure = plot(qq.Record([0.0, 80.0, -120.0, 0.0], 0.01))
    >>> figure.axes[0].get_xlabel()
    'Time (s)'
    """
    import matplotlib as mpl

    from quayquake.report import canvas

    # Each module registers its drawings with `canvas.draw` or `canvas.draw_several`.
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if not module.ispkg:
            import_module(f"quayquake.report.{module.name}")
    with mpl.rc_context(canvas.style()):
        figure = canvas.InlineFigure(figsize=(8, 4.5), layout="constrained")
        canvas.draw(thing, figure)
        if not figure.get_suptitle() and not any(axes.get_in_layout() for axes in figure.axes):
            figure.set_layout_engine(None)
    return figure


def ink(figure: Figure) -> Any:
    """What `savefig` crops to. "tight" draws the figure twice, which only a layout needs."""
    return "tight" if figure.get_layout_engine() else figure.get_tightbbox().padded(0.1)


def picture_path(path: PathLike) -> Path:
    """`path`, if its suffix names a format that `save` writes."""
    file = as_path(path)
    if file.suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot write {path}: expected a name that ends in .png, .svg or .pdf")
    return file


def save(figure: Figure, path: PathLike) -> None:
    """Write `figure` in the format that the suffix of `path` names."""
    with replacing(picture_path(path)) as temporary, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        # The layout can leave too little room for a legend beside axes that are to scale.
        figure.savefig(temporary, dpi=150, bbox_inches=ink(figure))
    # Matplotlib warns once for each character that it cannot draw.
    no_font = "no installed font has every character of the names; install Noto Sans CJK JP"
    texts = (str(item.message) for item in caught if issubclass(item.category, UserWarning))
    for text in dict.fromkeys(no_font if text.startswith("Glyph") else text for text in texts):
        warn(text, InputWarning)
