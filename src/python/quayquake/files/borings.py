"""Boring logs with a row for each penetration test, and the curves that they are judged by."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Final

import numpy as np

from quayquake._base import cells
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, InputWarning, at, warn
from quayquake._base.headings import Column
from quayquake._base.table import Table, read_table
from quayquake._base.text import PathLike, stem_of
from quayquake.files import logs
from quayquake.site import Boring, Curves, CyclicStrength, LiquefactionChart
from quayquake.site.boring import from_rows

_DEPTH: Final = replace(
    logs.LEVELS[0], aliases="(?:test|sample|spt)?depth|z|(?:試験|中心|測定|計算)?深[度さ](?:gl)?m?"
)
_NUMBERS: Final = (
    _DEPTH,
    *map(logs.NAMED.__getitem__, ("spt_n", "fines_pct", "plasticity_index", "vs", "qu", "ocr")),
    *map(logs.NAMED.__getitem__, ("density", "unit_weight", "saturated_unit_weight", "damping")),
    logs.NAMED["water_content_pct"],
    Column("rl20", "rl(?:20)?|cyclicstrength|液状化(?:強度比?|抵抗)(?:rl20)?"),
)
_SOIL: Final = logs.NAMED["soil_class"]
_COLUMNS: Final = (*_NUMBERS, *logs.QUALIFIERS, _SOIL, *logs.GROUND, logs.KEY)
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
    table, label = logs.selected(_table(path), select)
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
    index = table.find(logs.KEY)
    labels = [] if index is None else list(dict.fromkeys(filter(None, table.texts(index))))
    by_label = isinstance(water_table, Mapping) or hasattr(water_table, "items")
    given: Any = water_table
    depths = {str(key): depth for key, depth in given.items()} if by_label else {}
    if unknown := depths.keys() - set(labels):
        raise InputError(f"{path}: water_table names {min(unknown)!r}, which is no boring here")
    found = []
    for label in labels or [""]:
        depth = depths.get(label) if by_label else given
        rows, name = logs.selected(table, label if len(labels) > 1 else None)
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
    table = logs.read_log_table(path, _COLUMNS, "a test")
    for column in _NUMBERS[:2]:
        if table.find(column) is None:
            found = ", ".join(repr(heading.text) for heading in table.headings) or "no header"
            raise InputError(
                f"{path}: expected a column {column.name!r}, in a header such as 'depth, spt_n, "
                f"fines_pct, density, vs'; found {found}"
            )
    return table


def _boring(
    path: PathLike,
    table: Table,
    label: str,
    water_table: float | None,
    curves: Curves | str,
    bedrock_vs: float | None,
) -> Boring:
    table, notes = logs.without_qualifiers(table)
    columns: dict[str, list[Any]] = {"note": notes}
    for column in _NUMBERS:
        if table.find(column) is not None:
            columns[column.name] = logs.numbers(table, column)
    if (index := table.find(_SOIL)) is not None:
        columns["soil_class"] = [None if cells.is_omitted(s) else s for s in table.texts(index)]
    for key in ("fines_pct", "plasticity_index"):
        if max(filter(None, columns.get(key, ())), default=1) < 1:
            warn(f"{path}: every {key} is under 1; expected per cent, not a ratio", InputWarning)
    given = ({k: v[i] for k, v in columns.items() if v[i] is not None} for i in range(len(notes)))
    rows = [
        (f"{path}, line {n}", logs.plain_words(row))
        for n, row in zip(table.lines, given, strict=True)
    ]
    keys = logs.with_water_table(logs.ground(table), water_table)
    keys["name"] = stem_of(path) + f":{label}" * bool(label)
    return from_rows(f"{path}{f', boring {label}' * bool(label)}", keys, rows, curves, bedrock_vs)
