"""Boring logs and soil curves as spreadsheets hold them."""

import difflib
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Final

import numpy as np

from quayquake._base import cells
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.headings import LENGTH, STRESS, UNIT_WEIGHT, Column, Heading, spellings
from quayquake._base.table import Table, read_table
from quayquake._base.text import PathLike
from quayquake.site import Curves
from quayquake.site.boring import at

_DENSITY: Final = spellings(
    {"t/m3": 1.0, "g/cm3": 1.0, "mg/m3": 1.0, "kg/m3": 0.001, "tf/m3": 1.0, "kn/m3": 1 / 9.8}
)
_SPEED: Final = spellings({"m/s": 1.0, "mps": 1.0, "km/s": 1000.0, "ft/s": 0.3048, "fps": 0.3048})
_RATIO: Final = {"%": 0.01, "ratio": 1.0, "decimal": 1.0}
_PERCENT: Final = {"%": 1.0}

_GAMMA: Final = "(?:unitw(?:eigh)?t|gamma|γ)"
_ELEVATION: Final = "(?:elev(?:ation)?|level|el)"
_WATER: Final = "(?:(?:ground)?water(?:table|level)|groundwater|gwl|gwt|地下水位|残留水位)"

_DAMPING: Final = Column("damping", "damping(?:ratio)?|減衰(?:定数|比|率)?h?", _RATIO)
_NUMBERS: Final = (
    Column("thickness", "(?:layer)?thick(?:ness)?h?|(?:層厚|厚さ)h?", LENGTH),
    Column("top_depth", "topdepth|depth(?:to|of)?top|depthfrom|上端深[度さ]", LENGTH),
    Column("bottom_depth", "bottomdepth|depth(?:to|of)?bottom|depthto|下端深[度さ]", LENGTH),
    Column("top_elevation", f"top{_ELEVATION}|{_ELEVATION}(?:of)?top|(?:上端|上面)標高", LENGTH),
    Column(
        "bottom_elevation",
        f"bottom{_ELEVATION}|{_ELEVATION}(?:of)?bottom|(?:下端|下面)標高",
        LENGTH,
    ),
    Column(
        "unit_weight",
        f"(?:wet|moist|total|bulk)?{_GAMMA}(?:wet|moist|t)?|(?:湿潤)?単位(?:体積)?重量(?:γt?)?",
        UNIT_WEIGHT,
    ),
    Column(
        "saturated_unit_weight",
        f"sat(?:urated)?{_GAMMA}|{_GAMMA}sat(?:urated)?|飽和単位(?:体積)?重量(?:γsat)?",
        UNIT_WEIGHT,
    ),
    Column("density", "(?:wet|bulk|mass)?density|rho|ρt?|(?:湿潤)?密度(?:ρt?)?", _DENSITY),
    Column("water_content_pct", "watercontent|wn|(?:自然)?含水比(?:wn?)?", _PERCENT),
    Column("vs", "vs0?|(?:(?:shear|s)(?:wave)?velocity|(?:s|せん断)波速度)(?:vs)?", _SPEED),
    Column("shear_modulus", "g0|gmax|shearmodulus|(?:初期)?せん断(?:弾性係数|剛性)(?:g0)?", STRESS),
    Column("spt_n", "(?:spt)?n(?:value)?|n?spt|blows|blowcount|(?:平均)?n値"),
    Column("qu", "qu値?|unconfined(?:compressive)?strength|一軸圧縮強[さ度](?:qu)?", STRESS),
    Column("stress_before", "stressbefore|施工前の?有効上載圧力?", STRESS),
    _DAMPING,
    Column("fines_pct", "fines(?:content)?|fc|細粒分含有率(?:fc)?", _PERCENT),
    Column("plasticity_index", "plasticity(?:index)?|ip|pi|塑性指数(?:ip)?", _PERCENT),
    Column("ocr", "ocr|過圧密比"),
    Column(
        "friction_angle",
        "frictionangle|phi|φ|(?:内部摩擦角|せん断抵抗角)φ?",
        dict.fromkeys(("deg", "degrees", "°", "度"), 1.0),
    ),
    Column("cohesion", "cohesion|粘着力c?", STRESS),
)
_TEXTS: Final = (
    Column("name", "(?:layer|soil)?name|description|layerja|[土地]?層名"),
    Column("soil_class", "soil(?:class|type)?|class|material|土質(?:区分|分類|名)?"),
    Column("water", "water"),
    Column("curves", "(?:soil)?curves?|(?:soil)?model|動的変形特性"),
)
#: What holds for the whole log. It stands in a column, or on a line above the header.
_GROUND: Final = (
    Column("water_table", f"{_WATER}(?:depth|深[度さ])?|depthto{_WATER}", LENGTH),
    Column("water_table_elevation", f"{_WATER}(?:elevation|の?標高)", LENGTH),
    Column("elevation", "(?:surface|ground)(?:elevation|level)|地盤高|地表面?標高", LENGTH),
    Column("k0", "k0"),
)
#: Levels whose heading leaves open which boundary they are, or which way they are measured.
_LEVELS: Final = (
    Column("depth", "depth|深[度さ]", LENGTH),
    Column("elevation", f"{_ELEVATION}|標高", LENGTH),
    Column("top", "top|上端", LENGTH),
    Column("bottom", "bottom|下端", LENGTH),
)
_MEASURED: Final = ("vs", "unit_weight", "density", "damping")
_KEY: Final = Column("profile", "(?:facility|profile|boring|borehole|site)(?:id|no|name)?|地点名?")
_COLUMNS: Final = (*_NUMBERS, *_TEXTS, *_GROUND, *_LEVELS, _KEY)

_CURVE_COLUMNS: Final = (
    Column("strain", "(?:shear)?strain|gamma|γ|(?:せん断)?(?:ひずみ|歪み?)γ?", _RATIO),
    Column("modulus_ratio", "modulus(?:ratio|reduction)|gg(?:0|o|max)|(?:せん断)?剛性比(?:gg0)?"),
    replace(_DAMPING, aliases=f"{_DAMPING.aliases}|h|d"),
)
_SETTING: Final = re.compile(
    r"[#\s\",;]*(?P<key>\w[^=:,;\t\"]*?)[\s=:,;\"]+(?P<below>G\.?L\.?\s*-\s*)?"
    rf"(?P<value>[-+]?\d+,\d+|{cells.NUMBER})[\s,;\"]*(?P<unit>[a-z]*)[\s,;\"]*",
    re.IGNORECASE,
)


def read_log(
    path: PathLike, select: object
) -> tuple[dict[str, Any], list[tuple[str, dict[str, Any]]]]:
    """The keys of the whole log, and the place and keys of each row."""
    table = read_table(path, _COLUMNS)
    table = replace(table, headings=tuple(map(_spelt_out, table.headings)))
    if not any(table.find(column) is not None for column in _NUMBERS):
        raise InputError(
            f"{path}: found no header; expected one such as 'thickness, unit_weight, vs'"
        )
    _warn_of_misspelling(table)
    filled = [i for i in range(len(table.rows)) if not all(map(cells.is_omitted, table.cells(i)))]
    if not filled:
        raise table.error(0, "the row is empty; expected a layer")
    table, label = _selected(table.only(filled), select)
    columns: dict[str, Sequence[Any]] = _levels(table)
    for column in _NUMBERS:
        if table.find(column) is not None:
            columns[column.name] = _numbers(table, column)
    for column in _TEXTS:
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
    return _ground(table) | ({"select": label} if label else {}), rows


def read_curves(path: PathLike) -> Curves:
    """The curves in a table of strain, modulus ratio and damping."""
    table = read_table(path, _CURVE_COLUMNS)
    strain, modulus_ratio, damping = map(table.quantity, _CURVE_COLUMNS)
    if strain.max() > 0.5:
        raise table.error(
            int(strain.argmax()),
            f"strain is {strain.max():g}; expected a ratio, or the heading 'strain (%)'",
        )
    with at(str(path)):
        return Curves(strain, modulus_ratio, damping)


def _spelt_out(heading: Heading) -> Heading:
    """Symbols that only their case, unit or prime tells apart."""
    name, unit = heading.parts(LENGTH | _RATIO)
    if name in ("h", "H"):
        word = "thickness" if unit in LENGTH or (name == "H" and not unit) else "damping"
        return Heading(word + heading.text[1:])
    return Heading(f"submerged {heading.text}") if re.search("γ['’′]", name) else heading


def _warn_of_misspelling(table: Table) -> None:
    """Other columns are left out in silence, which would hide a slip in an optional one."""
    absent = [column.name for column in _COLUMNS if table.find(column) is None]
    for heading in table.headings:
        if not any(map(heading.names, _COLUMNS)):
            name = heading.parts(LENGTH | UNIT_WEIGHT | _RATIO)[0].lower()
            # An unread "Vs measured" would let an estimate from N take its place.
            starts = [key for key in absent if key in _MEASURED and re.match(rf"{key}[\W_]", name)]
            for close in starts or difflib.get_close_matches(name, absent, n=1, cutoff=0.82):
                warn(
                    f"{table.place}: column {heading.text!r} is not used; did you mean {close!r}?",
                    InputWarning,
                )


def _selected(table: Table, select: object) -> tuple[Table, str]:
    """The rows of one profile, and what the file calls it."""
    if (index := table.find(_KEY)) is None:
        if select is not None:
            raise InputError(
                f"{table.place}: select is {select!r}, but no column is called facility, "
                "profile, boring or site"
            )
        return table, ""
    labels = table.texts(index)
    for row in range(1, len(labels)):
        labels[row] = labels[row] or labels[row - 1]  # Merged cells are saved empty.
    known = list(dict.fromkeys(labels))
    if select is None and len(known) == 1:
        return table, ""
    number = cells.to_number(str(select))
    rows = [i for i, s in enumerate(labels) if s == str(select) or cells.to_number(s) == number]
    if select is None or not rows:
        listed = ", ".join(known if len(known) < 9 else [*known[:6], "...", known[-1]])
        raise InputError(
            f"{table.place}: select is {select!r}; expected the {table.heading(index).text!r} of "
            f"one of the {len(known)} profiles in the file: {listed}"
        )
    return table.only(rows), labels[rows[0]]


def _numbers(table: Table, column: Column) -> list[float | None]:
    values = table.quantity(column, empty=math.nan).tolist()
    return [None if math.isnan(value) else value for value in values]


def _levels(table: Table) -> dict[str, Sequence[Any]]:
    """The columns of levels whose meaning shows in their values, by their full names."""
    found: dict[str, Sequence[Any]] = {}
    for column in _LEVELS:
        if table.find(column) is None:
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


def _ground(table: Table) -> dict[str, Any]:
    """The water table and the like, from their columns and from the lines above the header."""
    stated: dict[str, set[float]] = {column.name: set() for column in _GROUND}
    for column in _GROUND:
        if table.find(column) is not None:
            stated[column.name] |= {x for x in _numbers(table, column) if x is not None}
    for number, line in enumerate(table.preamble, 1):
        if setting := _setting(line):
            stated[setting[0]].add(setting[1])
        elif re.search(rf"^\W*{_WATER}.*\d", line.casefold().replace(" ", "").replace("_", "")):
            warn(
                f"{table.place}, line {number}: {line.strip(' ,;')[:60]!r} is not used; expected "
                "the form 'water table (m): 2.5' or 'water table elevation (m): 0.6'",
                InputWarning,
            )
    for name, values in stated.items():
        if len(values) > 1:
            listed = " and ".join(f"{value:g}" for value in sorted(values)[:3])
            raise InputError(f"{table.place}: {name} is {listed}; expected one value")
    return {name: values.pop() for name, values in stated.items() if values}


def _setting(line: str) -> tuple[str, float] | None:
    """The key and value of a line such as "water table (m): 2.5" or "地下水位 GL-2.5m"."""
    if len(line) < 300 and (match := _SETTING.fullmatch(line)):
        heading = Heading(match["key"])
        for column in filter(heading.names, _GROUND):
            unit = match["unit"].lower() or heading.parts(column.units)[1]
            value = cells.to_number(match["value"].replace(",", "."))
            if (not unit or unit in column.units) and not math.isnan(value):
                if match["below"] and column.name != "water_table":
                    return None
                return column.name, value * column.units.get(unit, 1.0)
    return None
