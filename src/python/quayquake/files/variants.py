"""Files of variants of a formula: tables of keys in TOML or JSON, or the rows of a spreadsheet."""

import dataclasses
import math
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, Final

from quayquake._base import cells
from quayquake._base.errors import InputError
from quayquake._base.headings import ASIDE, Column, Heading
from quayquake._base.table import SUFFIXES, NoTableError, read_table
from quayquake._base.text import PathLike, as_path, stem_of
from quayquake.acting.formulas import SHAPE_KEYS, Formula
from quayquake.damage.compare_grid import grid_points, point_name
from quayquake.files.formulas import formula_from_keys
from quayquake.files.keys import read_keys

_KEYS: Final = ("base", *SHAPE_KEYS, *(field.name for field in dataclasses.fields(Formula)))
_UNITS: Final = {
    "corner_hz": "hz", "allowable_cm": "cm", "cube_root_above_gal": "gal", "srss_dt": "s", "s": "s",
    "depth_min": "m", "depth_max": "m",
}  # fmt: skip
_WORDS: Final = ("name", "base", "filter")


def read_variants(path: PathLike) -> list[Formula]:
    """The formulas in a file of variants.

    In TOML or JSON, each `[[variant]]` table has the keys of a formula file, and keys above the
    tables serve all of them. A list of values, or `{from, to, count}`, makes a grid of every
    combination. A table has those keys as headings and a variant in each row.

    >>> from importlib.resources import files
    >>> variants = read_variants(files("quayquake") / "examples" / "variants.toml")
    >>> len(variants), variants[-1].name
    (28, 'shape corner_hz=1.4 c=12')
    """
    file = as_path(path)
    if file.suffix.lower() in SUFFIXES:
        return _of_rows(path)
    common = read_keys(path)
    listed = "variant" in common
    tables = common.pop("variant", {})
    tables = [tables] if isinstance(tables, dict) else tables
    if not (isinstance(tables, list) and tables and all(isinstance(t, dict) for t in tables)):
        raise InputError(f"{path}: variant is {reprlib.repr(tables)}; expected [[variant]] tables")
    found = []
    for number, table in enumerate(tables, 1):
        try:
            found += _of_keys(
                common | table, f"{stem_of(file)} {number}" if listed else stem_of(file)
            )
        except InputError as error:
            raise InputError(f"{path}{f', variant {number}' * listed}: {error}") from None
    return found


def _of_keys(keys: Mapping[str, Any], stem: str) -> list[Formula]:
    # A table under `filter` is a shape, not a range.
    grid = {
        key: value
        for key, value in keys.items()
        if isinstance(value, list) or (isinstance(value, dict) and key != "filter")
    }
    if "name" not in keys and keys.keys() - grid.keys() == {"base"}:
        stem = str(keys["base"])
    formulas = []
    for point in grid_points(grid):
        formula = formula_from_keys({"name": stem, **keys, **point})
        formulas.append(formula.replace(name=point_name(formula.name, point)))
    return formulas


def _column(key: str) -> Column:
    aliases = "name|名称|名前" if key == "name" else key.replace("_", "")
    return Column(key, aliases, {_UNITS[key]: 1.0} if key in _UNITS else {})


def _of_rows(path: PathLike) -> list[Formula]:
    columns = {key: _column(key) for key in _KEYS}

    def is_header(headings: Sequence[Heading]) -> bool:
        named = [any(map(heading.names, columns.values())) for heading in headings]
        if any(cells.is_number(heading.text) for heading in headings):
            return False
        others = [h for h in headings if h.text.strip("#") and not h.names(ASIDE)]
        return sum(named) > 1 or 2 * sum(named) >= max(len(others), 1)

    try:
        table = read_table(path, list(columns.values()), is_header=is_header)
    except NoTableError:
        raise InputError(
            f"{path}: no heading is a key of a formula, such as base, c or k1"
        ) from None
    key_at = {i: key for key, column in columns.items() if (i := table.find(column)) is not None}
    for index, key in key_at.items():
        heading = table.heading(index)
        if heading.parts()[1] not in ("", "-", _UNITS.get(key)):
            raise InputError(
                f"{path}: the unit of {heading.text!r} is not known; "
                f"expected {_UNITS.get(key, 'none')}"
            )
    rows: list[dict[str, Any]] = [{} for _ in table.rows]
    for index in range(int(table.widths.max())):
        if table.heading(index).names(ASIDE) or not (index or table.heading(0).text.strip("#")):
            continue
        # An unknown heading goes on as a key, to be refused with a suggestion.
        key = key_at.get(index, table.heading(index).text or f"column {index + 1}")
        for at, text in enumerate(table.texts(index)):
            number = math.nan if key in _WORDS else table.number(text, _column(key).units)
            if key not in _WORDS and math.isnan(number) and cells.has_doubtful_mark(text):
                raise table.error(at, f"{key} is {cells.why_no_number(text)}")
            if text:
                word = text.lower() if key in ("base", "filter") else text
                rows[at][key] = word if math.isnan(number) else number
    found = []
    for index, row in enumerate(rows):
        changes = {key: value for key, value in row.items() if key != "base"}
        name = point_name(row.get("base", stem_of(path)), changes)
        try:
            found.append(formula_from_keys({"name": name} | row))
        except InputError as error:
            raise table.error(index, str(error)) from None
    return found
