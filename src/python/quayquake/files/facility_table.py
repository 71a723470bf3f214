"""Many facilities: a table with one wall a row, and lists of files, folders and patterns."""

import copy
import glob
import json
import math
import re
import reprlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Final

from quayquake._base import cells
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.headings import ANGLE, ASIDE, LENGTH, STRESS, UNIT_WEIGHT, Column, Heading
from quayquake._base.table import SUFFIXES, NoTableError, Table, read_table
from quayquake._base.text import PathLike, as_paths, stem_of
from quayquake.acting.formulas import FORMULA_NAMES
from quayquake.files.facilities import named_paths, profile_paths, read_facility
from quayquake.files.facility_headings import Key, key_of
from quayquake.files.faults import by_line, few
from quayquake.files.formulas import formula_file, is_formula, read_formula
from quayquake.files.keys import read_keys
from quayquake.files.paths import beside
from quayquake.files.profiles import read_profile
from quayquake.wall import Facility, facility

_FOUND_IN_FOLDERS: Final = (".toml", ".json", ".csv", ".tsv", ".xlsx")
#: Keys that mark a study, uncertain inputs, variants, a section or a profile.
_OTHER_FILES: Final = frozenset(("facilities", "uncertain", "variant", "layers", "layer"))

_FILE, _PROFILE, _FORMULA, _REMOVE = "file", "site.profile", "formula", "remove"
_TEXT_KEYS: Final = ("name", _FILE, "profile", _FORMULA)
_TYPES: Final = {
    "(?:重力|ケーソン|ブロック)式": "gravity",
    "控え直杭式(?:矢板)?": "sheet_pile_vertical",
    "控え組杭式(?:矢板)?": "sheet_pile_coupled",
}
#: Where a wall is. Like remarks, these columns are not read.
_PLACE: Final = Column("place", "port|港湾?名|漁港名|地区名?|都道府県名?")
_SUMS: Final = ("total", "sum", "average", "mean", "合計", "平均")
#: For a row of units below the header.
_UNITS: Final = Column("units", "", LENGTH | STRESS | UNIT_WEIGHT | ANGLE | {"s": 1})


def read_facilities(paths: PathLike | Iterable[PathLike]) -> list[Facility]:
    """The quay walls in facility files, tables, folders and patterns such as "walls/*.toml".

    A table has one wall a row, and the dotted keys of a facility file as its columns. A blank cell
    leaves its key unset. A column `file` names a facility file that the row changes. Paths in a
    table are relative to it. One InputError names every bad file and row.

    >>> import pathlib, tempfile
    >>> from importlib.resources import files
    >>> caisson = files("quayquake") / "examples" / "caisson.toml"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     table = pathlib.Path(folder, "walls.csv")
    ...     _ = table.write_text(f"name,file,width\\nA,{caisson},\\nB,{caisson},14\\n")
    ...     [(wall.name, wall.width) for wall in read_facilities(table)]
    [('A', 12.0), ('B', 14.0)]
    """
    walls: list[Facility] = []
    faults: list[str] = []
    for path in as_paths(paths):
        try:
            found = _facility_files(path)
        except InputError as error:
            faults.append(str(error))
            continue
        for file in found:
            try:
                walls += _Table.read(file).walls() if is_table(file) else [read_facility(file)]
            except InputError as error:
                faults.append(str(error))
    if faults:
        raise InputError("\n".join(dict.fromkeys(faults)))
    return walls


def is_table(path: Path) -> bool:
    """Whether a file is named like a table."""
    return path.suffix.lower() in SUFFIXES


def _facility_files(path: Path) -> list[Path]:
    """The file itself, or the facility files and tables of a folder or pattern, sorted."""
    try:
        if path.is_dir():
            found = [item for item in path.iterdir() if item.suffix.lower() in _FOUND_IN_FOLDERS]
        elif path.exists() or not glob.has_magic(str(path)):
            return [path]
        else:
            found = list(map(Path, glob.glob(str(path), recursive=True)))  # noqa: PTH207
        found = sorted(f for f in found if f.is_file() and not f.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    others = dict.fromkeys(filter(_is_something_else, found))
    if len(others) == len(found):
        raise InputError(f"{path}: no facility file {'is there' if path.is_dir() else 'matches'}")
    if others:
        names = few([file.name for file in others], 6)
        warn(f"{path}: left out files that hold no facility ({names})", InputWarning)
    return [file for file in found if file not in others]


def input_files(paths: Iterable[Path]) -> list[Path]:
    """Every file that `read_facilities` has read for these paths."""
    files = [file for path in paths for file in _facility_files(path)]
    return [*files, *(named for file in files for named in _named_files(file))]


def _named_files(path: Path) -> list[Path]:
    if not is_table(path):
        return named_paths(path)
    table = _Table.read(path)
    bases, profiles = (
        [beside(path, name) for name in {row[key] for _, row in table.rows if key in row}]
        for key in (_FILE, _PROFILE)
    )
    formulas = {formula_file(row.get(_FORMULA), path) for _, row in table.rows}
    of_bases = (file for base in bases for file in named_paths(base))
    return [*bases, *profiles, *filter(None, formulas), *of_bases]


def _is_something_else(file: Path) -> bool:
    try:
        if is_table(file):
            _Table.read(file)
            return False
        keys = read_keys(file)
        return not _OTHER_FILES.isdisjoint(keys) or is_formula(keys)
    except InputError as error:
        return isinstance(error, NoTableError)


@dataclass(frozen=True)
class _Table:
    path: Path
    table: Table
    #: Of each row, its line in the file and its filled cells by key.
    rows: list[tuple[int, dict[str, str]]]
    #: By key, its units and the factor of the one in its heading.
    units: dict[str, tuple[Mapping[str, float], float]]
    #: The faults of rows whose cells do not fit the header, by line.
    misfits: dict[int, str]

    @classmethod
    def read(cls, path: Path) -> "_Table":
        try:
            table = read_table(path, [_UNITS], is_header=_is_header)
        except NoTableError:
            raise NoTableError(
                f"{path}: found no table of facilities; expected a header of keys, with a column "
                "'crown' or 'file'"
            ) from None
        keys = [None if h.names(ASIDE) or h.names(_PLACE) else key_of(h) for h in table.headings]
        rows, misfits = [], {}
        for index, line in enumerate(table.lines.tolist()):
            row = {}
            for column, cell in enumerate(table.as_written(index)):
                key = keys[column] if column < len(keys) else Key("", {})
                if key is None or cells.is_omitted(cells.plain(cell)) or not (key.name or column):
                    continue
                if not key.name:
                    misfits[line] = (
                        f"column {column + 1} holds {reprlib.repr(cell)} but has no heading; "
                        "expected a key above it, and quotes round any cell with a comma"
                    )
                row[key.name] = cell if _is_text(key.name) else cells.plain(cell)
            if row.get("name", "").lower() in _SUMS:
                misfits[line] = f"name is {row['name']!r}; expected a wall, so delete the row"
            if row:
                rows.append((line, row))
        if not rows:
            raise table.error(0, "the row is empty; expected a wall")
        return cls(path, table, rows, _units(table, keys), misfits)

    def walls(self) -> list[Facility]:
        base_of, profile_of, formula_of = cache(_base), cache(read_profile), cache(read_formula)
        walls = []
        faults: defaultdict[str, list[int]] = defaultdict(list)
        for count, (line, row) in enumerate(self.rows, 1):
            try:
                if line in self.misfits:
                    raise InputError(self.misfits[line])
                keys = copy.deepcopy(base_of(beside(self.path, row[_FILE]))) if _FILE in row else {}
                keys["name"] = f"{keys.get('name', stem_of(self.path))}, row {count}"
                for key, cell in row.items():
                    if key == _PROFILE and cell.lower() != _REMOVE:
                        _put(keys, key, beside(self.path, cell))
                    elif key == _FORMULA and cell.lower() != _REMOVE:
                        keys[key] = formula_cell(self.path, cell)
                    elif key != _FILE:
                        _put(
                            keys, key, _value(key, cell, self.table.number(cell, *self.units[key]))
                        )
                keys = _listed(keys)
                if isinstance(site := keys.get("site"), dict) and "profile" in site:
                    site["profile"] = profile_of(site["profile"])
                if isinstance(keys.get(_FORMULA), Path):
                    keys[_FORMULA] = formula_of(keys[_FORMULA])
                walls.append(facility(keys))
            except InputError as error:
                for fault in str(error).splitlines():
                    faults[fault].append(line)
        if faults:
            raise InputError(by_line(self.path, faults))
        return walls


def _is_text(key: str) -> bool:
    return key.rpartition(".")[2] in _TEXT_KEYS


def _is_header(headings: Sequence[Heading]) -> bool:
    """Every wall needs a crown or a file. A line such as "File,walls.csv" is a title."""
    keys = [key_of(heading).name for heading in headings]
    titled = any(re.search(r"\.(?:csv|xlsx?|toml|json)$|^[\d.]+$", key) for key in keys)
    return not titled and not {_FILE, "crown"}.isdisjoint(keys)


def _units(
    table: Table, keys: Sequence[Key | None]
) -> dict[str, tuple[Mapping[str, float], float]]:
    place, found = f"{table.place}, line {len(table.preamble) + 1}", {}
    for heading, key in zip(table.headings, keys, strict=True):
        if key is None or not key.name:
            continue
        if key.name in found:
            raise InputError(f"{place}: the column {key.name!r} is given twice; expected one")
        if (unit := key.unit) not in ("", "-", *key.units):
            known = ", ".join(name for name in key.units if "_" not in name)
            raise InputError(f"{place}: the column {heading.text!r} is in {unit}; expected {known}")
        found[key.name] = (key.units, key.units.get(unit, 1.0))
    return found


def _base(file: Path) -> dict[str, Any]:
    """The keys of a facility file, with its profile and its formula file as paths."""
    keys = {"name": stem_of(file)} | read_keys(file)
    for profile in profile_paths(file):
        keys.pop("profile", None)
        _put(keys, _PROFILE, profile)
    if formula := formula_file(keys.get(_FORMULA), file):
        keys[_FORMULA] = formula
    return keys


def formula_cell(table: Path, cell: str) -> str | Path:
    """The name or the file of a formula. A name may be in capitals or in full width."""
    name = cells.plain(cell).lower()
    name = re.sub(r"[\s-]+", "_", name)
    return name if name in FORMULA_NAMES else formula_file(cell, table) or name


def _value(key: str, cell: str, number: float) -> object:
    """What a cell stands for. None removes the key, and the wall's checks refuse stray text."""
    if cell.lower() == _REMOVE:
        return None
    if _is_text(key):
        return cell
    if not math.isnan(number):
        return int(number) if number.is_integer() and abs(number) < 1e15 else number
    if cells.has_doubtful_mark(cell):
        raise InputError(f"{key} is {cells.why_no_number(cell)}")
    if cell.startswith("["):
        try:
            return json.loads(cell)
        except (ValueError, RecursionError):
            expected = "expected a list such as [[0, -5], [4, -5], [4, 2]]"
            raise InputError(f"{key} is {reprlib.repr(cell)}; {expected}") from None
    if key == "type":
        kinds = (k for name, k in _TYPES.items() if re.fullmatch(f"{name}(?:岸壁|係船岸)?", cell))
        return next(kinds, cell.lower())
    return {"true": True, "yes": True, "false": False, "no": False}.get(cell.lower(), cell)


def _put(keys: dict[str, Any], key: str, value: object) -> None:
    """Set a dotted key. Lists on the way become tables by index, until `_listed`."""
    *steps, last = key.split(".")
    for depth, step in enumerate(steps, 1):
        inner = keys.get(step)
        if inner is None and value is None:
            return
        if isinstance(inner, list):
            inner = {str(index): item for index, item in enumerate(inner)}
        elif not isinstance(inner, dict | None):
            head = ".".join(steps[:depth])
            raise InputError(f"{key} is not a key here: {head} is {reprlib.repr(inner)}, no table")
        keys[step] = inner = inner or {}
        keys = inner
    if value is None:
        keys.pop(last, None)
    else:
        keys[last] = value


def _listed(table: Any, place: str = "") -> Any:
    """`table`, with a list for each table whose keys are indices."""
    if not isinstance(table, dict) or place.count(".") > 8:
        return table
    inner = {key: _listed(value, f"{place}{key}.") for key, value in table.items()}
    if not (place and any(key.isdecimal() for key in inner)):
        return inner
    for key in inner:
        if not key.isdecimal():
            raise InputError(f"{place}{key} has no index; expected {place}0.{key} or the like")
    for index in range(len(inner)):
        if str(index) not in inner:
            raise InputError(
                f"{place}{index} is blank, but a later one is not; expected them counted from 0"
            )
    return [inner[str(index)] for index in range(len(inner))]
