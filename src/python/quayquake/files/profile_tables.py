"""Tables of layers and of soil curves, as spreadsheets hold them."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Final

import numpy as np

from quayquake._base import cells
from quayquake._base.errors import InputError, InputWarning, at, warn
from quayquake._base.headings import Column
from quayquake._base.table import Table, read_table
from quayquake._base.text import PathLike
from quayquake.files import logs
from quayquake.site import Curves

_CURVE_COLUMNS: Final = (
    Column(
        "strain", "(?:shear)?strain|gamma|γ|(?:片振幅)?(?:せん断)?(?:ひずみ|歪み?)γ?", logs.RATIO
    ),
    Column(
        "modulus_ratio",
        "modulus(?:ratio|reduction)|gg(?:0|o|max)|(?:せん断)?剛性(?:比|低下率)(?:gg0)?",
    ),
    replace(logs.DAMPING, aliases=f"{logs.DAMPING.aliases}|h|d"),
)
#: The columns in which the half-space may have a word or a sign, such as ∞, as it has no bottom.
_ENDLESS: Final = ("thickness", "bottom_depth", "bottom_elevation", "bottom")


def read_log(
    path: PathLike, select: object
) -> tuple[dict[str, Any], list[tuple[str, dict[str, Any]]]]:
    """The keys of the whole log, and the place and keys of each row."""
    table = logs.read_log_table(path, logs.COLUMNS, "a layer")
    if not any(table.find(column) is not None for column in logs.NUMBERS):
        raise InputError(
            f"{path}: found no header; expected one such as 'thickness, unit_weight, vs'"
        )
    table, label = logs.selected(table, select)
    table, bounds = logs.without_qualifiers(table)
    columns: dict[str, Sequence[Any]] = _levels(table)
    for column in logs.NUMBERS:
        if table.find(column) is not None:
            columns[column.name] = _numbers(table, column)
    for column in logs.TEXTS:
        if (index := table.find(column)) is not None:
            texts = [None if cells.is_omitted(text) else text for text in table.texts(index)]
            if column.name == "curves":  # The name of a file keeps its full-width characters.
                texts = [
                    table.as_written(row)[index] if text and "." in text else text
                    for row, text in enumerate(texts)
                ]
            columns[column.name] = texts
    rows = [
        (f"{path}, line {line}", {k: v[row] for k, v in columns.items() if v[row] is not None})
        for row, line in enumerate(table.lines)
    ]
    for (where, keys), bound in zip(rows, bounds, strict=True):
        if bound.startswith("N") and keys.keys().isdisjoint(("vs", "shear_modulus")):
            warn(f"{where}: {bound}", InputWarning)
    return logs.ground(table) | ({"select": label} if label else {}), rows


def read_curves(path: PathLike) -> Curves:
    """The curves in a table of strain, modulus ratio and damping."""
    table = read_table(path, _CURVE_COLUMNS)
    strain, modulus_ratio, damping = map(table.quantity, _CURVE_COLUMNS)
    if table.heading(table.find(_CURVE_COLUMNS[1]) or 0).parts(logs.RATIO)[1] == "%":
        modulus_ratio /= 100
    if strain.max() > 0.5:
        raise table.error(
            int(strain.argmax()),
            f"strain is {strain.max():g}; expected a ratio, or the heading 'strain (%)'",
        )
    with at(str(path)):
        return Curves(strain, modulus_ratio, damping)


def _numbers(table: Table, column: Column) -> list[float | None]:
    index, last = table.find(column), len(table.rows) - 1
    endless = column.name in _ENDLESS and index is not None and last
    if endless and not re.search(r"\d", table.texts(index or 0)[last]):
        return [*logs.numbers(table.only(range(last)), column), None]
    return logs.numbers(table, column)


def _levels(table: Table) -> dict[str, Sequence[Any]]:
    """The columns of levels whose meaning shows in their values, by their full names."""
    found: dict[str, Sequence[Any]] = {}
    for column in logs.LEVELS:
        if table.find(column) is None:
            continue
        if column.name == "depth" and (ranges := _ranges(table, column)):
            found |= ranges
            continue
        values = _numbers(table, column)
        if column.name == "depth":
            name = "top_depth" if values[0] == 0 else "bottom_depth"
        elif column.name == "elevation":
            # Logs print the elevation beside the depth, both of the bottom of the layer.
            bottom = values[-1] is None or "bottom_depth" in found
            name = "bottom_elevation" if bottom else "top_elevation"
        else:
            given = [value for value in values if value is not None]
            falls = np.any(np.diff(given) < 0) or min(given, default=0) < 0
            name = f"{column.name}_{'elevation' if falls else 'depth'}"
        found[name] = values
    return found


def _ranges(table: Table, column: Column) -> dict[str, Sequence[Any]]:
    """The top and bottom of each layer, if every depth is written like 2.5~8.5."""
    index = table.find(column) or 0
    factor = table.factor(index, column.units)
    ends = [re.split(r"\s*[~〜]\s*", text) for text in table.texts(index)]
    if any(len(pair) != 2 for pair in ends):
        return {}
    tops, bottoms = (
        [table.number(text, column.units, factor) if text else None for text in side]
        for side in zip(*ends, strict=True)
    )
    if any(x is not None and math.isnan(x) for x in (*tops, *bottoms)):
        return {}
    return {"top_depth": tops, "bottom_depth": bottoms}
