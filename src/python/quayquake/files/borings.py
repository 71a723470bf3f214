"""Boring logs with a row for each penetration test, and the curves that they are judged by."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Final

import numpy as np

from quayquake._base import cells, checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.headings import Column
from quayquake._base.table import Table, read_table
from quayquake._base.text import PathLike, as_path
from quayquake.files.profile_tables import _COLUMNS as _OF_LAYERS
from quayquake.files.profile_tables import (
    _GROUND,
    _KEY,
    _ground,
    _numbers,
    _selected,
    _warn_of_misspelling,
)
from quayquake.files.profiles import plain_words
from quayquake.site import Boring, Curves, CyclicStrength, LiquefactionChart
from quayquake.site.boring import at
from quayquake.site.penetration import from_rows

_KNOWN: Final = {column.name: column for column in _OF_LAYERS}
_DEPTH: Final = replace(_KNOWN["depth"], aliases="(?:test|sample|spt)?depth|z|深[度さ](?:gl)?m?")
_NUMBERS: Final = (
    _DEPTH,
    *map(_KNOWN.__getitem__, ("spt_n", "fines_pct", "plasticity_index", "vs", "qu", "ocr")),
    *map(_KNOWN.__getitem__, ("density", "unit_weight", "saturated_unit_weight", "damping")),
    _KNOWN["water_content_pct"],
    Column("rl20", "rl(?:20)?|cyclicstrength|液状化(?:強度比?|抵抗)(?:rl20)?"),
)
#: The numbers that may be bounds: what a note calls each, and the column that can say so.
_QUALIFIED: Final = {
    "spt_n": ("N", Column("spt_n_qualifier", "(?:spt)?nqualifier")),
    "fines_pct": ("fines", Column("fines_qualifier", "fines(?:pct)?qualifier")),
}
_SIGNS: Final = {
    "<": r"<=?|≤|≦|less[ _]than|以下|未満",
    ">": r">=?|≥|≧|\+$|(?:greater|more)[ _]than|以上",
    "~": r"~|≈|≒|about|約|程度",
}
_COLUMNS: Final = (
    *_NUMBERS,
    *(column for _, column in _QUALIFIED.values()),
    _KNOWN["soil_class"],
    *_GROUND,
    _KEY,
)
_CHART: Final = (
    Column(
        "acceleration",
        "(?:equivalent)?acc(?:el(?:eration)?)?|(?:alpha|α)(?:eq)?|(?:等価)?加速度",
        {"gal": 1.0, "cm/s2": 1.0, "m/s2": 100.0, "g": 980.0},
    ),
    Column("equivalent_n", "(?:equivalent)?n(?:65|value)?|(?:等価)?n値"),
)
_STRENGTH: Final = (
    Column("cycles", "(?:numberof)?cycles|nc?|繰り?返し?回数(?:nc)?"),
    Column("stress_ratio", "(?:cyclic)?stressratio|c[sr]r|rl?|(?:繰り?返し?)?(?:せん断)?応力比"),
)


def read_boring(
    path: PathLike,
    *,
    select: str | int | None = None,
    water_table: float | None = None,
    curves: Curves | str = "darendeli",
    bedrock_vs: float | None = None,
) -> Boring:
    """The boring in a table of depth, N, fines, density and Vs, with a row for each test.

    `select` picks one of several by the boring column. `water_table`, a depth in m, replaces that
    of the file. The rest is as for `Boring.from_log`. A bound such as <5 or >50 counts as its
    number, and stays in the notes.

    >>> from importlib.resources import files
    >>> read_boring(files("quayquake") / "examples" / "boring.csv").profile.water_table
    1.5
    """
    table, label = _selected(_table(path), select)
    return _boring(path, table, label, water_table, curves, bedrock_vs)


def read_borings(
    path: PathLike,
    *,
    water_table: float | Mapping[Any, float] | None = None,
    curves: Curves | str = "darendeli",
    bedrock_vs: float | None = None,
) -> list[Boring]:
    """Every boring in a table. `water_table` may map the boring column's labels to depths.

    >>> from importlib.resources import files
    >>> len(read_borings(files("quayquake") / "examples" / "boring.csv"))
    1
    """
    table = _table(path)
    index = table.find(_KEY)
    labels = [] if index is None else list(dict.fromkeys(filter(None, table.texts(index))))
    by_label = isinstance(water_table, Mapping) or hasattr(water_table, "items")
    given: Any = water_table
    depths = {str(key): depth for key, depth in given.items()} if by_label else {}
    if unknown := depths.keys() - set(labels):
        raise InputError(f"{path}: water_table names {min(unknown)!r}, which is no boring here")
    found = []
    for label in labels or [""]:
        depth = depths.get(label) if by_label else given
        rows, name = _selected(table, label if len(labels) > 1 else None)
        found.append(_boring(path, rows, name, depth, curves, bedrock_vs))
    return found


def read_chart(path: PathLike) -> LiquefactionChart:
    """The boundary between zones II and III, in columns of acceleration (Gal) and equivalent N."""
    points = _points(path, _CHART)
    with at(str(path)):
        return LiquefactionChart(points)  # type: ignore[arg-type]


def read_cyclic_strength(path: PathLike) -> CyclicStrength:
    """The curve in a table of cycles and stress ratio."""
    points = _points(path, _STRENGTH)
    with at(str(path)):
        return CyclicStrength(points)  # type: ignore[arg-type]


def _points(path: PathLike, columns: tuple[Column, Column]) -> Floats:
    table = read_table(path, columns)
    return np.column_stack([table.quantity(column) for column in columns])


def _table(path: PathLike) -> Table:
    table = read_table(path, _COLUMNS)
    for column in _NUMBERS[:2]:
        if table.find(column) is None:
            found = ", ".join(repr(heading.text) for heading in table.headings) or "no header"
            raise InputError(
                f"{path}: expected a column {column.name!r}, in a header such as 'depth, spt_n, "
                f"fines_pct, density, vs'; found {found}"
            )
    _warn_of_misspelling(table)
    rows = [i for i in range(len(table.rows)) if not all(map(cells.is_omitted, table.cells(i)))]
    if not rows:
        raise table.error(0, "the row is empty; expected a test")
    return table.only(rows)


def _boring(
    path: PathLike,
    table: Table,
    label: str,
    water_table: float | None,
    curves: Curves | str,
    bedrock_vs: float | None,
) -> Boring:
    table, notes = _without_qualifiers(table)
    columns: dict[str, list[Any]] = {"note": notes}
    for column in _NUMBERS:
        if table.find(column) is not None:
            columns[column.name] = _numbers(table, column)
    if (index := table.find(_KNOWN["soil_class"])) is not None:
        columns["soil_class"] = [None if cells.is_omitted(s) else s for s in table.texts(index)]
    for key in ("fines_pct", "plasticity_index"):
        if max(filter(None, columns.get(key, ())), default=1) < 1:
            warn(f"{path}: every {key} is under 1; expected per cent, not a ratio", InputWarning)
    given = ({k: v[i] for k, v in columns.items() if v[i] is not None} for i in range(len(notes)))
    rows = [
        (f"{path}, line {n}", plain_words(row)) for n, row in zip(table.lines, given, strict=True)
    ]
    keys: dict[str, Any] = _ground(table)
    if water_table is not None:
        depth = checks.number("water_table", water_table, at_least=0)
        keys |= {"water_table": depth, "water_table_elevation": None}
    keys["name"] = as_path(path).stem + f":{label}" * bool(label)
    return from_rows(f"{path}{f', boring {label}' * bool(label)}", keys, rows, curves, bedrock_vs)


def _without_qualifiers(table: Table) -> tuple[Table, list[str]]:
    """The table with each bound read as its number, and of each row a note that keeps the sign."""
    values, starts = table.values.copy(), np.cumsum(table.widths) - table.widths
    notes: list[list[str]] = [[] for _ in table.rows]
    if (index := table.find(_KNOWN["plasticity_index"])) is not None:
        for row, text in enumerate(table.texts(index)):
            if re.fullmatch(r"N\.?P\.?", text, re.IGNORECASE):  # Non-plastic.
                values[starts[row] + index] = 0
    for key, (word, qualifier) in _QUALIFIED.items():
        if (index := table.find(_KNOWN[key])) is None:
            continue
        beside = table.find(qualifier)
        words = [""] * len(notes) if beside is None else table.texts(beside)
        for row, text in enumerate(table.texts(index)):
            sign, rest = _sign(text)
            if sign and not math.isnan(number := cells.to_number(rest.rstrip(" %"), "")):
                values[starts[row] + index] = number
            elif not cells.is_omitted(words[row]):
                sign, rest = _sign(words[row])
                if not sign or rest:
                    raise table.error(
                        row,
                        f"{qualifier.name} is {words[row]!r}; expected less_than, greater_than "
                        "or about",
                    )
            if sign and text and not math.isnan(number := values[starts[row] + index]):
                notes[row].append(f"{word} {sign}{number:g} taken as {number:g}")
    return replace(table, values=values), ["; ".join(row) for row in notes]


def _sign(text: str) -> tuple[str, str]:
    """The qualifier in a cell, if it has one, and the rest of the cell."""
    for sign, pattern in _SIGNS.items():
        rest, count = re.subn(pattern, "", text, count=1, flags=re.IGNORECASE)
        if count:
            return sign, rest.strip()
    return "", text
