"""Tables as lines of text. No name or number is ever cut short.

Rich's own tables crop cells to fit, and take seconds over a few thousand rows.
"""

import math
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Final, NamedTuple

from rich.cells import cell_len

from quayquake.cli.messages import printable

_GAP: Final = "  "

#: The columns whose numbers do not get four decimals.
_FORMATS: Final = {
    **dict.fromkeys(("alpha_f", "alpha_c", "srss", "pga", "bedrock_pga"), ".1f"),
    **dict.fromkeys(("max_acceleration", "max_stress"), ".1f"),
    **dict.fromkeys(("b", "beta", "depth", "circle_x", "circle_y", "circle_radius"), ".2f"),
    **dict.fromkeys(("p", "factor_of_safety"), ".3f"),
    **dict.fromkeys(("probability", "interval_low", "interval_high"), "#.3g"),
    **dict.fromkeys(("alpha_eq", "cycles", "equivalent_n", "n65", "spt_n", "fines_pct"), ".1f"),
    **dict.fromkeys(("c_alpha", "fl", "fl_uncorrected", "fl_damage"), ".2f"),
    "max_strain": ".5f",
}


class Line(NamedTuple):
    text: str
    style: str | None = None


def cell(value: object, column: str) -> str:
    """A value as a table shows it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return "-" if math.isnan(value) else format(value, _FORMATS.get(column, ".4f"))
    return printable(str(value))


def _column(name: str, values: Sequence[Any], exact: bool) -> list[str]:
    """The heading, a rule and the cells, of one width: numbers to the right, text to the left."""
    texts = [printable(name), *(cell(str(value) if exact else value, name) for value in values)]
    widths = [len(text) if text.isascii() else cell_len(text) for text in texts]
    width = max(widths)
    left = any(isinstance(value, str | bool) for value in values)
    padded = [
        text + " " * (width - used) if left else " " * (width - used) + text
        for text, used in zip(texts, widths, strict=True)
    ]
    return [padded[0], "-" * width, *padded[1:]]


def table(columns: Mapping[str, Sequence[Any]], exact: Sequence[str] = ()) -> Iterator[Line]:
    """The lines of a table. Columns past a terminal's edge follow below, beside the first.

    The numbers of the `exact` columns are not rounded.
    """
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else math.inf
    first, *others = (_column(name, values, name in exact) for name, values in columns.items())
    blocks = [[first]]
    for column in others:
        needed = sum(len(placed[1]) + len(_GAP) for placed in blocks[-1]) + len(column[1])
        if needed > width and len(blocks[-1]) > 1:
            blocks.append([first])
        blocks[-1].append(column)
    for block in blocks:
        if block is not blocks[0]:
            yield Line("")
        for index, cells in enumerate(zip(*block, strict=True)):
            yield Line(_GAP.join(cells).rstrip(), {0: "bold", 1: "dim"}.get(index))
