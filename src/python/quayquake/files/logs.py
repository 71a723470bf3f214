"""What tables of layers and tables of penetration tests share: columns, cells and settings."""

import difflib
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Final

import numpy as np

from quayquake._base import cells, checks
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.headings import (
    ANGLE,
    DATUM,
    GROUND_LEVEL,
    LENGTH,
    STRESS,
    UNIT_WEIGHT,
    Column,
    Heading,
    spellings,
)
from quayquake._base.table import Table, read_table
from quayquake._base.text import PathLike

_DENSITY: Final = spellings(
    {"t/m3": 1.0, "g/cm3": 1.0, "mg/m3": 1.0, "kg/m3": 0.001, "tf/m3": 1.0, "kn/m3": 1 / 9.8}
)
_SPEED: Final = spellings({"m/s": 1.0, "mps": 1.0, "km/s": 1000.0, "ft/s": 0.3048, "fps": 0.3048})
RATIO: Final = {"%": 0.01, "ratio": 1.0, "decimal": 1.0}
_PERCENT: Final = {"%": 1.0}

_GAMMA: Final = "(?:unitw(?:eigh)?t|gamma|γ)"
_WEIGHT: Final = "(?:土の)?単(?:位(?:体積)?重量|重)"
_SATURATED: Final = "(?:sat(?:urated)?|飽和)"
_SHEAR_WAVE: Final = "(?:shear|s)(?:wave)?velocity|s波(?:速度)?|(?:せん|剪)断(?:弾性)?波?速度"
_ELEVATION: Final = "(?:elev(?:ation)?|level|el)"
_WATER: Final = "(?:(?:ground)?water(?:table|level)|groundwater|gwl|gwt|(?:地下|孔内|残留)水位)"

DAMPING: Final = Column(
    "damping", "damping(?:ratio)?(?:pct)?|(?:初期|履歴)?減衰(?:[定常]数|比|率)?", RATIO
)
NUMBERS: Final = (
    Column("thickness", "(?:layer)?thick(?:ness)?h?|[土地]?層厚さ?|厚さ", LENGTH),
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
        f"(?:wet|moist|total|bulk|湿潤)?(?:{_GAMMA}|{_WEIGHT})(?:wet|moist|湿潤)?(?:t|γt?)?",
        UNIT_WEIGHT,
    ),
    Column(
        "saturated_unit_weight",
        f"{_SATURATED}(?:{_GAMMA}|{_WEIGHT})(?:γsat)?|(?:{_GAMMA}|{_WEIGHT})γ?{_SATURATED}(?:γsat)?",
        UNIT_WEIGHT,
    ),
    Column("density", "(?:wet|bulk|mass)?density|rho|ρt?|(?:湿潤)?密度(?:ρt?)?", _DENSITY),
    Column("water_content_pct", "watercontent|wn|(?:自然)?含水比(?:wn?)?", _PERCENT),
    Column(
        "vs", f"(?:初期|設計|実測|ps検層)?(?:vs0?|(?:{_SHEAR_WAVE})(?:vs0?)?)(?:実測)?値?", _SPEED
    ),
    Column("shear_modulus", "g0|gmax|shearmodulus|(?:初期)?せん断(?:弾性係数|剛性)(?:g0)?", STRESS),
    Column("spt_n", "(?:spt)?n(?:value)?|n?spt|blows|blowcount|(?:平均|実測|設計)?n値"),
    Column("qu", "qu値?|unconfined(?:compressive)?strength|一軸圧縮強[さ度](?:qu)?", STRESS),
    Column("stress_before", "stressbefore|施工前の?有効上載圧力?", STRESS),
    DAMPING,
    Column("fines_pct", "fines(?:content)?|fc|細粒分(?:含有率)?", _PERCENT),
    Column("plasticity_index", "plasticity(?:index)?|ip|pi|塑性指数(?:ip)?", _PERCENT),
    Column("ocr", "ocr|過圧密比"),
    Column(
        "friction_angle",
        "frictionangle|phi|φ|(?:内部摩擦角|せん断抵抗角)φ?",
        ANGLE,
    ),
    Column("cohesion", "cohesion|粘着力c?", STRESS),
)
TEXTS: Final = (
    Column("name", "(?:layer|soil)?name|description|layerja|[土地]?層名"),
    Column("soil_class", "soil(?:class|type)?|class|material|土質(?:区分|分類|名)?"),
    Column("water", "water"),
    Column("curves", "(?:soil)?curves?|(?:soil)?model|動的変形特性"),
)
#: What holds for the whole log. It stands in a column, or on a line above the header.
GROUND: Final = (
    Column("water_table", f"{_WATER}(?:depth|深[度さ])?|depthto{_WATER}", LENGTH),
    Column("water_table_elevation", f"{_WATER}(?:elevation|の?標高)", LENGTH),
    Column(
        "elevation",
        "(?:surface|ground)(?:elevation|level)|地盤高|(?:地表面?|孔口|地盤)標高",
        LENGTH,
    ),
    Column("k0", "k0"),
)
#: Levels whose heading leaves open which boundary they are, or which way they are measured.
LEVELS: Final = (
    Column("depth", "depth|深[度さ]", LENGTH),
    Column("elevation", f"{_ELEVATION}|標高", LENGTH),
    Column("top", "top|上端", LENGTH),
    Column("bottom", "bottom|下端", LENGTH),
)
#: What shows that an unknown heading may be a measured value, which a default would replace.
_MEASURED: Final = {
    "vs": r"(?<![a-z])vs(?![a-z])|s波|[ん剪]断.*速度|shear.wave",
    "unit_weight": r"unit.weight|重量|単重",
    "density": r"^density[\W_]|(?<!相対)(?<!粒子)(?<!粒子の)密度",
    "damping": r"damping|減衰",
}
KEY: Final = Column("profile", "(?:facility|profile|boring|borehole|site)(?:id|no|name)?|地点名?")
NAMED: Final = {column.name: column for column in (*NUMBERS, *TEXTS)}
_AS_ELEVATION: Final = ("標高", "elevation")

# The last noun of a description names the soil, in English as in Japanese: silty sand is sand.
_SOILS: Final = {
    "sand": r"\bsand(?:s|y soil)?\b|砂質土|砂(?![質礫岩混ま])",
    "clay": r"\b(?:clay|silt|clayey soil|cohesive)s?\b|粘性土|(?:粘土|シルト)(?![質岩混ま])",
    "gravel": r"\bgravels?\b|礫質土|礫(?![質岩混ま])",
    "rubble": r"\b(?:rubble|mound)\b|捨石|マウンド",
    "backfill": r"^backfill(?: stone)?$|裏込",
    "caisson": r"\bcaisson\b|ケーソン",
    "bedrock": r"\b(?:bedrock|rock|half ?space)$|基盤|岩$",
}
#: The numbers that may be bounds: what a note calls each, and the column that can say so.
_QUALIFIED: Final = {
    "spt_n": ("N", Column("spt_n_qualifier", "(?:spt)?nqualifier")),
    "fines_pct": ("fines", Column("fines_qualifier", "fines(?:pct)?qualifier")),
}
_SIGNS: Final = {
    "<": r"<=?(?!$)|≤|≦|less[ _]than|以下|未満",
    ">": r">=?(?!$)|≥|≧|[+<]$|(?:greater|more)[ _]than|以上",
    "~": r"~|≈|≒|about|約|程度",
}
_BLOWS: Final = re.compile(r"(\d{1,3})/(\d{1,2})|(?:ハンマー?|ロッド|モンケン)?自沈")
QUALIFIERS: Final = tuple(column for _, column in _QUALIFIED.values())
COLUMNS: Final = (*NUMBERS, *TEXTS, *GROUND, *LEVELS, KEY)

#: The title of a group of layers. Any other may start a second log, and is refused.
_STRATA: Final = re.compile(r"[【\[<(]\D*[層土][】\]>)]")
_SETTING: Final = re.compile(
    r"(?:^[\W_]*+|[,;\t]\W*+)(?P<key>[^\W\d][^=:,;\t\"]{0,60}?)(?:[\s=:,;\"はが]++|(?=[GTD]\.?[LP]))"
    rf"(?:(?P<datum>{GROUND_LEVEL}|{DATUM})[\s=,;]*+)?(?P<sign>[-+±]?)\s*+"
    rf"(?P<value>\d+,\d+(?![.\d])|(?=[\d.]){cells.NUMBER})[\s,;\"(]*?(?P<unit>[a-z]*)\)?"
    r"(?:とする|である)?[\s。\"]*+(?=$|[,;\t]\D|[,;]$)",
    re.IGNORECASE,
)


def read_log_table(path: PathLike, columns: Sequence[Column], row_is: str) -> Table:
    """The table without its empty rows and the titles of its parts, under plain headings."""
    table = read_table(path, columns)
    table = replace(table, headings=tuple(map(_spelt_out, table.headings)))
    _warn_of_misspelling(table)
    rows = []
    for row in range(len(table.rows)):
        filled = [cell for cell in table.cells(row) if not cells.is_omitted(cell)]
        titles = len(filled) == 1 and _STRATA.fullmatch(filled[0]) and row < len(table.rows) - 1
        if filled and not titles:
            rows.append(row)
    if not rows:
        raise table.error(0, f"the row is empty; expected {row_is}")
    return table.only(rows)


def _spelt_out(heading: Heading) -> Heading:
    """Names whose meaning lies in their case, unit, datum, prime or brackets."""
    text = heading.text
    name, unit = heading.parts(LENGTH | RATIO)
    if name in ("h", "H"):
        word = "thickness" if unit in LENGTH or (name == "H" and not unit) else "damping"
        return Heading(word + text[1:])
    if re.search("γ['’′]", name):
        return Heading(f"submerged {text}")
    if heading.names(NAMED["unit_weight"]) or heading.names(NAMED["density"]):
        if state := re.search(
            r"(?i)[(\[] ?(湿潤|飽和|水中|有効|乾燥|wet|sat\w*|sub\w*|dry) ?[)\]]", text
        ):
            return Heading(f"{state[1]} {text.replace(state[0], '')}")
    elif re.search(rf"(?i)(?<![a-z]){DATUM}(?:m\b|(?![a-z]))", text):
        if heading.names(GROUND[0]):
            return Heading(f"water table elevation ({unit})")
        return Heading(re.sub("(?i)深[度さ]|depth", lambda m: _AS_ELEVATION[m[0].isascii()], text))
    elif re.search(rf"(?i)[(\[]{GROUND_LEVEL} ?-", text):
        return Heading(text.replace("標高", "深度"))
    return heading


def _warn_of_misspelling(table: Table) -> None:
    """Other columns are left out in silence, which would hide a slip in an optional one."""
    absent = [column.name for column in COLUMNS if table.find(column) is None]
    for heading in table.headings:
        if not any(map(heading.names, (*COLUMNS, *QUALIFIERS))):
            name = heading.parts(LENGTH | UNIT_WEIGHT | RATIO)[0].lower()
            # An unread "Vs measured" would let an estimate from N take its place.
            like = [
                key for key, sign in _MEASURED.items() if key in absent and re.search(sign, name)
            ]
            if {"unit_weight", "density", "saturated_unit_weight"} - set(absent):
                like = [key for key in like if key not in ("unit_weight", "density")]
            for close in like or difflib.get_close_matches(name, absent, n=1, cutoff=0.82):
                warn(
                    f"{table.place}: column {heading.text!r} is not used; did you mean {close!r}?",
                    InputWarning,
                )


def selected(table: Table, select: object) -> tuple[Table, str]:
    """The rows of one profile, and what the file calls it."""
    if (index := table.find(KEY)) is None:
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


def numbers(table: Table, column: Column) -> list[float | None]:
    """A column, with None for each empty cell."""
    values = table.quantity(column, empty=math.nan).tolist()
    return [None if math.isnan(value) else value for value in values]


def ground(table: Table) -> dict[str, Any]:
    """The water table and the like, from their columns and from the lines round the table."""
    stated: dict[str, set[float]] = {column.name: set() for column in GROUND}
    for column in GROUND:
        if table.find(column) is not None:
            stated[column.name] |= {x for x in numbers(table, column) if x is not None}
    for number, line in table.remarks:
        settings = list(filter(None, map(_setting, _SETTING.finditer(line[:300]))))
        for name, value in settings:
            stated[name].add(value)
        words = re.sub("[ _]", "", line[:300].casefold())
        watery = any(name.startswith("water") for name, _ in settings)
        if not watery and re.search(rf"(?:^|[,;\t])\W*{_WATER}.*\d", words):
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


def _setting(match: re.Match[str]) -> tuple[str, float] | None:
    """The key and value of "water table (m): 2.5", "地下水位 GL-2.5m" and the like."""
    datum, sign = match["datum"] or "", match["sign"]
    from_ground = re.fullmatch(GROUND_LEVEL, datum, re.IGNORECASE) is not None
    heading = _spelt_out(Heading(match["key"]))
    for column in filter(heading.names, GROUND):
        unit = match["unit"].lower() or heading.parts(column.units)[1]
        value = cells.to_number(match["value"].replace(",", "."))
        if (unit and unit not in column.units) or math.isnan(value):
            return None
        value *= column.units.get(unit, 1.0)
        if from_ground:
            return (
                (column.name, value) if column is GROUND[0] and (sign == "-" or not value) else None
            )
        name = GROUND[1].name if datum and column is GROUND[0] else column.name
        return name, -value if sign == "-" else value
    return None


def with_water_table(keys: dict[str, Any], depth: float | None) -> dict[str, Any]:
    """`keys` with the caller's water table, if there is one, in the place of the file's."""
    if depth is None:
        return keys
    depth = checks.number("water_table", depth, at_least=0)
    return keys | {"water_table": depth, "water_table_elevation": None}


def plain_words(row: dict[str, Any]) -> dict[str, Any]:
    """`row` with its soil as one of the classes, if it is one. The description names the layer."""
    words: dict[str, Any] = {}
    if isinstance(water := row.get("water"), str):
        words["water"] = water.lower()
    if isinstance(soil := row.get("soil_class"), str):
        text = re.sub(r"[\s_-]+", " ", soil.casefold()).strip()
        text = re.split(r" with |\(|,", text)[0].strip()
        ends = [(m.end(), name) for name, noun in _SOILS.items() for m in re.finditer(noun, text)]
        words["soil_class"] = max(ends)[1] if ends else None
        if "name" not in row and words["soil_class"] != text:
            words["name"] = soil
    return row | words


def without_qualifiers(table: Table) -> tuple[Table, list[str]]:
    """The table with each bound read as its number, and of each row a note that keeps the sign."""
    values, starts = table.values.copy(), np.cumsum(table.widths) - table.widths
    notes: list[list[str]] = [[] for _ in table.rows]
    if (index := table.find(NAMED["plasticity_index"])) is not None:
        for row, text in enumerate(table.texts(index)):
            if re.fullmatch(r"N\.?P\.?", text, re.IGNORECASE):  # Non-plastic.
                values[starts[row] + index] = 0
    for key, (word, qualifier) in _QUALIFIED.items():
        if (index := table.find(NAMED[key])) is None:
            continue
        beside = table.find(qualifier)
        words = [""] * len(notes) if beside is None else table.texts(beside)
        for row, text in enumerate(table.texts(index)):
            sign, rest = _sign(text)
            if key == "spt_n" and (test := _BLOWS.fullmatch(text)):
                # Blows over the penetration in cm, of which a whole test has 30.
                whole, short = (test[2] or "30") == "30", float(test[2] or 30) < 30
                values[starts[row] + index] = float(test[1] or 0)
                sign = "" if whole else ">" if short else "<"
            elif sign and not math.isnan(number := cells.to_number(rest.rstrip(" %"), "")):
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
