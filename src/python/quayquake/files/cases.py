"""Tables of users' case histories, and the soil profiles of the published ones."""

import math
import os
import re
import reprlib
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, Final

from quayquake._base import cells, checks
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.headings import ASIDE, Column, Heading
from quayquake._base.table import NoTableError, read_table
from quayquake._base.text import PathLike, as_path
from quayquake.acting.formulas import Formula
from quayquake.damage.cases import WALL_TYPES, Cases, facility_columns
from quayquake.damage.histories import published, published_path
from quayquake.files.facilities import named_paths, read_facility
from quayquake.files.facility_table import formula_cell
from quayquake.files.faults import by_line
from quayquake.files.formulas import formula_file, named_or_file
from quayquake.files.paths import beside
from quayquake.files.profiles import read_profile
from quayquake.files.records.single import read_record
from quayquake.site import Curves, Profile

_METRES: Final = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_SECONDS: Final = {"s": 1.0}
#: Each is named like the keyword of `Cases` that it fills, if there is one.
_TEXTS: Final = (
    Column("case", "case(?:name|id|no)?|name|id|事例名?|施設名|名称"),
    Column("earthquake", "earthquake|event|地震名?"),
    Column("facility", "(?:facility|wall)(?:file)?|施設ファイル"),
    Column("record", "(?:record|motion|waveform)(?:file)?|(?:波形|記録|地震動)(?:ファイル名?)?"),
    Column("component", "component|成分"),
    Column("profile", "profile(?:file)?|地盤モデル|柱状図"),
    Column("motion_at", "motionat|入力位置"),
    Column("wall_type", "(?:wall)?type|(?:構造)?[形型]式"),
    Column("formula", "formula|算定式"),
)
_NUMBERS: Final = (
    Column("critical", "(?:kh)?critical(?:coefficient|kh)?|限界震度"),
    Column("height", "(?:wall)?height|h|壁高", _METRES),
    Column("t_back", "tback|tb|背後地盤の?(?:初期)?固有周期", _SECONDS),
    Column("t_under", "tunder|tu|(?:壁体下|海底面下)地盤の?(?:初期)?固有周期", _SECONDS),
    Column(
        "allowable_cm",
        "allowable(?:displacement)?|da|許容(?:変形量|変位量?)",
        {"cm": 1.0, "m": 100.0, "mm": 0.1},
    ),
    Column(
        "displacement",
        "(?:observed|max)?displacement(?:max)?|(?:残留)?(?:水平)?変[位形]量?",
        _METRES,
    ),
    Column("settlement", "(?:observed|max)?settlement(?:max)?|沈下量?", _METRES),
)
_COLUMNS: Final = {column.name: column for column in (*_TEXTS, *_NUMBERS)}
_WORDS: Final = {
    "motion_at": ("surface", "bedrock"),
    "wall_type": WALL_TYPES,
}
_JAPANESE: Final = {"地表": "surface", "基盤": "bedrock", "重力式": "gravity"}
#: The keywords of `Cases` that a row can set, and what stands for a blank.
_BLANK: Final = dict.fromkeys(
    ("names", "earthquake", "profiles", "motion_at", "formula", "allowable_cm", "t_back", "t_under")
) | {"wall_type": "gravity", "settlement": math.nan}
_UNLIKELY_METRES: Final = 10.0


def read_cases(
    path: PathLike,
    *,
    motion_at: str | None = None,
    response: Mapping[str, Any] | None = None,
    component: str | None = None,
    dt: float | None = None,
    unit: str | None = None,
    scale: float | None = None,
    skip_bad: bool = False,
    threads: int | None = None,
) -> Cases:
    """The case histories in a table, one a row. Paths in it are relative to it.

    A row needs a `record` and the observed `displacement`, in m unless its heading says cm or mm.
    Its wall is a `facility` file, or `critical` and `height` with `t_back` and `t_under` or a
    `profile`. It may have `case`, `earthquake`, `settlement`, `component`, `motion_at`,
    `wall_type`, `formula` (a name or a file) and `allowable_cm`.

    `motion_at` and `component` serve the rows that give none. `dt`, `unit` and `scale` are those
    of `read_record`, and `response` that of `Cases`. One InputError names every row with a missing
    or bad value. With `skip_bad`, a warning names them and the others are returned.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "a.csv").write_text("time (s),acc (gal)\\n0,5\\n0.01,-9\\n")
    ...     table = pathlib.Path(folder, "cases.csv")
    ...     _ = table.write_text("record,critical,H,Tb,Tu,displacement (cm)\\na.csv,0.1,12,1,1,25")
    ...     read_cases(table).displacement
    array([0.25])
    """
    if motion_at is not None:
        checks.choice("motion_at", motion_at, _WORDS["motion_at"])
    table = _Table(as_path(path))
    if table.unknown:
        warn(f"{path}: left out unknown columns ({', '.join(table.unknown)})", InputWarning)
    record_in = _once(partial(read_record, dt=dt, unit=unit, scale=scale))
    wall_in = _once(lambda file: facility_columns([read_facility(file)], threads))
    profile_in = _once(read_profile)
    formula_in = cache(partial(_formula, as_path(path)))
    found: list[dict[str, Any]] = []
    faults: defaultdict[str, list[int]] = defaultdict(list)
    for line, row in table.rows.items():
        try:
            case = table.values(row)
            if "facility" in case:
                wall = wall_in(beside(path, case.pop("facility")))
                case = {key: each[0] for key, each in wall.items() if key != "names"} | case
            if "profile" in case:
                case["profiles"] = profile_in(beside(path, case.pop("profile")))
            if "formula" in row:
                case["formula"] = formula_in(row["formula"])
            case.setdefault("motion_at", motion_at)
            _check_motion(case)
            file, chosen = beside(path, case.pop("record")), case.pop("component", component)
            case["records"] = record_in(file, component=chosen)
            case["names"] = case.pop("case", f"line {line}")
            found.append(_BLANK | case)
        except InputError as error:
            faults[str(error)].append(line)
    if faults:
        said = by_line(path, faults)
        if not (skip_bad and found):
            raise InputError(said)
        left = len(table.rows) - len(found)
        warn(f"left out {left} of {len(table.rows)} cases:\n{said}", InputWarning)
    if (most := max(case["displacement"] for case in found)) > _UNLIKELY_METRES:
        advice = "if the column is in cm, head it 'displacement (cm)'"
        warn(f"{path}: a displacement is {most:g} m; {advice}", InputWarning)
    columns: dict[str, Any] = {key: [case[key] for case in found] for key in found[0]}
    return Cases(**columns, response=response, threads=threads)


def case_files(path: PathLike) -> list[Path]:
    """The table and the files that it names."""
    rows = _Table(as_path(path)).rows.values()
    named = {
        key: [beside(path, name) for name in {row.get(key, "") for row in rows} if name]
        for key in ("facility", "record", "profile")
    }
    files = [as_path(path), *(file for each in named.values() for file in each)]
    files += filter(None, {formula_file(row.get("formula"), path) for row in rows})
    for wall in named["facility"]:
        with suppress(InputError):  # `read_cases` reports it.
            files += named_paths(wall)
    return files


def case_profile(
    facility: int, *, curves: Curves | str = "darendeli", split: bool = True
) -> Profile:
    """The ground of a wall of `case_histories`, from Appendix B of Fukunaga et al. (2016).

    `facility` is the wall's number. The keywords are those of `read_profile`: the curves are not
    the paper's, and "linear" keeps its damping.

    >>> print(f"{case_profile(1).period():.2f} s")
    0.95 s
    """
    number = checks.integer("facility", facility, at_least=1, at_most=105)
    absent = set(range(1, 106)) - set(published("profiles")["facility"])
    if number in absent:
        raise InputError(
            f"facility is {number}; expected one with a profile, which is any but "
            + ", ".join(map(str, sorted(absent)))
        )
    return read_profile(published_path("profiles"), select=number, curves=curves, split=split)


def _once(read: Callable[..., Any]) -> Callable[..., Any]:
    """`read`, with one object for each file however its path is spelled."""
    cached, spelling = cache(read), dict[str, Path]()
    return lambda file, **keys: cached(spelling.setdefault(os.path.realpath(file), file), **keys)


def _formula(table: Path, cell: str) -> Formula:
    found = formula_cell(table, cell)
    return named_or_file(cell if isinstance(found, Path) else found, beside=table)


def _check_motion(case: Mapping[str, Any]) -> None:
    has_profile = case.get("profiles") is not None
    if has_profile and case["motion_at"] is None:
        raise InputError(
            "motion_at is missing, and the wall has a profile; expected surface or bedrock"
        )
    if case["motion_at"] == "bedrock" and not has_profile:
        raise InputError("the profile is missing; a motion at the bedrock needs it")


class _Table:
    """The cells of a table of cases. A row may hold no number at all, as when one is missing."""

    def __init__(self, path: Path) -> None:
        try:
            table = self._table = read_table(path, _NUMBERS, is_header=_is_header)
        except NoTableError:
            raise InputError(
                f"{path}: found no table of cases; expected a header with the columns 'record' "
                "and 'displacement'"
            ) from None
        at = {key: i for key, column in _COLUMNS.items() if (i := table.find(column)) is not None}
        # A column with no unit of its own may not name one.
        self._factors = {
            column.name: table.factor(at[column.name], column.units or {"-": 1.0})
            for column in _NUMBERS
            if column.name in at
        }
        self.unknown = [
            heading.text
            for index, heading in enumerate(table.headings)
            if index not in at.values() and heading.text.strip("#") and not heading.names(ASIDE)
        ]
        #: The filled cells of each line, by column. Those past the header stand under "".
        self.rows: dict[int, dict[str, str]] = {}
        for index, line in enumerate(table.lines.tolist()):
            found = table.as_written(index)
            row = self.rows[line] = {"": found[-1]} if len(found) > len(table.headings) else {}
            for key, column in at.items():
                if column < len(found) and not cells.is_omitted(cells.plain(found[column])):
                    row[key] = found[column]

    def values(self, row: Mapping[str, str]) -> dict[str, Any]:
        """What the cells of a complete row stand for."""
        if "" in row:
            raise InputError(
                f"{reprlib.repr(row[''])} stands past the last heading; expected quotes round any "
                "cell with a comma"
            )
        needed = ["record", "displacement"]
        if "facility" not in row:
            needed += ["critical", "height", *("t_back", "t_under") * ("profile" not in row)]
        elif "profile" in row:
            raise InputError("profile is given beside facility; expected it in the facility's file")
        if missing := [key for key in needed if key not in row]:
            wall = ", or a facility file for the wall" * (missing[-1] in needed[2:])
            raise InputError(f"no value for {', '.join(missing)}; expected one{wall}")
        return {key: self._value(key, cell) for key, cell in row.items()}

    def _value(self, key: str, written: str) -> object:
        cell = cells.plain(written)
        if key in _WORDS:
            word = _JAPANESE.get(cell) or re.sub(r"[\s-]+", "_", cell.lower())
            return checks.choice(key, word, _WORDS[key])
        if key not in self._factors:
            return cell if key == "component" else written
        if math.isnan(number := self._table.number(cell, _COLUMNS[key].units, self._factors[key])):
            raise InputError(f"{key} is {cells.why_no_number(cell)}")
        if key in ("height", "allowable_cm"):
            return checks.number(key, number, above=0)
        return checks.number(key, number, at_least=0)


def _is_header(headings: Sequence[Heading]) -> bool:
    needed = (_COLUMNS["record"], _COLUMNS["displacement"])
    return all(any(heading.names(column) for heading in headings) for column in needed)
