"""The one table reader: rows and columns as spreadsheets and Fortran programs write them.

A reader says which columns it knows and asks for them by name:

>>> thickness = Column("thickness", "thickness|層厚", {"m": 1.0, "cm": 0.01})
>>> table = parse_table(["Boring 3", "土質;層厚 (cm)", "sand;250,5"], "b3.csv", [thickness])
>>> table.quantity(thickness), table.texts(0)
(array([2.505]), ['sand'])
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NoReturn

import numpy as np

from quayquake._base import cells, grid, limits
from quayquake._base.checks import Floats, Ints
from quayquake._base.errors import InputError
from quayquake._base.headings import Column, Heading, unit_key
from quayquake._base.layout import Layout, find_header, find_layout, sample
from quayquake._base.reading import how_to_give, settled
from quayquake._base.text import PathLike, read_text

_EVIDENCE_ROWS = 20
_NAMES_SHOWN = 10
_MOST_ALIGNED = 10_000
_NOTE = re.compile(
    r"※|(?:注記?|出典|備考|notes?|source)\d?\s*[:).]|[\s*]*(?:end(?: of \w+)?|eof|以上)[\s*]*$",
    re.IGNORECASE,
)
_STATEMENT = re.compile(r"\D{0,8}(?:水位|water).*\d|\D.*。$", re.IGNORECASE)
_SUMMARY = re.compile(
    r"合?計|平均値?|最[大小](?:値|加速度)?|total|sum|mean|average|a?max|a?min", re.I
)
_DITTO = ("〃", "同上")
_WITH_UNIT = re.compile(r"([-+]?[\d.,]++(?:[eEdD][-+]?\d++)?)\s*+([^\d\s.,].*)")

#: The ends of the names of files that hold a table, where a reader also takes TOML.
SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xls")


class NoTableError(InputError):
    """A file holds text, but no table."""


@dataclass(frozen=True, eq=False)
class Table:
    """The rows of one file. Blank rows and comments are gone, and each row knows its line."""

    place: str
    #: The lines above the header, or above the rows if there is no header.
    preamble: Sequence[str]
    headings: tuple[Heading, ...]
    separator: str
    rows: Sequence[str]
    #: Of each row, its line number in the file and its number of cells.
    lines: Ints
    widths: Ints
    #: Every cell, row after row; NaN where it holds no number.
    values: Floats
    #: The line numbers of comments that stand between rows.
    breaks: tuple[int, ...]
    #: Whether a line end or a blank follows the last cell.
    terminated: bool
    #: The decimal marks that the cells show.
    mark: str = ""
    #: The lines of the file, with their full-width characters.
    source: Sequence[str] = ()
    #: The titles, comments and notes above and below the rows, each with its line number.
    remarks: Sequence[tuple[int, str]] = ()

    def error(self, row: int, problem: str) -> InputError:
        """An error that names the file and the line of a row."""
        return InputError(f"{self.place}, line {self.lines[row]}: {problem}")

    def cells(self, row: int) -> list[str]:
        """The text of one row's cells."""
        return cells.split(self.rows[row], self.separator)

    def as_written(self, row: int) -> list[str]:
        """`cells` with their full-width characters, which names and paths have to keep."""
        plain = self.cells(row)
        own = cells.split(self.source[self.lines[row] - 1], self.separator) if self.source else []
        if len(own) != len(plain):
            return plain
        return [a if cells.plain(a) == b else b for a, b in zip(own, plain, strict=True)]

    def heading(self, index: int) -> Heading:
        """The heading of a column, which may be empty."""
        return self.headings[index] if index < len(self.headings) else Heading("")

    def find(self, column: Column) -> int | None:
        """The index of the one column that has a name of `column`, if any has."""
        found = [i for i, heading in enumerate(self.headings) if heading.names(column)]
        if len(found) > 1:
            names = " and ".join(repr(self.headings[i].text) for i in found)
            raise InputError(f"{self.place}: {names} each name {column.name}; expected one column")
        return found[0] if found else None

    def quantity(self, column: Column, *, empty: float | None = None) -> Floats:
        """The numbers of a named column, in the reader's own unit."""
        index = self.find(column)
        if index is None:
            names = ", ".join(repr(heading.text) for heading in self.headings) or "no header"
            raise InputError(f"{self.place}: expected a column {column.name!r}; found {names}")
        values = self.peek(index) * self.factor(index, column.units)
        for row in np.flatnonzero(np.isnan(values)).tolist():
            values[row] = self.number(self._cell(row, index), column.units)
        return self._filled(values, index, empty)

    def factor(self, index: int, units: Mapping[str, float]) -> float:
        """What turns the unit in a heading into the reader's own. With no `units`, any will do."""
        unit = self.headings[index].parts(units)[1]
        if units and unit not in {"", "-", *units}:
            raise InputError(
                f"{self.place}: the unit of {self.headings[index].text!r} is not known; "
                f"expected one of {', '.join(name for name in units if '_' not in name)}"
            )
        return units.get(unit, 1.0)

    def number(self, cell: str, units: Mapping[str, float], factor: float = 1.0) -> float:
        """The number in a cell times `factor`, or times that of its own unit; or else NaN."""
        # A spreadsheet saves a cell as it shows it: "3%", "2.5 m".
        if (found := _WITH_UNIT.fullmatch(cell)) and (own := unit_key(found[2])) in units:
            cell, factor = found[1], units[own]
        return cells.to_number(cell, self.mark) * factor

    def texts(self, index: int) -> list[str]:
        """The text of each cell of a column."""
        return [self._cell(row, index) for row in range(len(self.rows))]

    def peek(self, index: int) -> Floats:
        """A column with NaN for each cell that holds no number."""
        present = self.widths > index
        return np.where(present, self.values[np.where(present, self._starts + index, 0)], np.nan)

    def numbers(self, index: int, *, empty: float | None = None, factor: float = 1.0) -> Floats:
        """A column times `factor`. An empty cell gives `empty`, or is refused like any text."""
        return self._filled(self.peek(index) * factor, index, empty)

    def series(self) -> Floats:
        """All cells as one series, row after row. Empty columns at the left do not count."""
        if not np.isnan(self.values).any():
            return self.values
        margin = next((i for i in range(int(self.widths.max())) if any(self.texts(i))), 0)
        rows = np.repeat(np.arange(self.widths.size), self.widths)
        indices = np.arange(self.values.size) - self._starts[rows]
        for bad in np.flatnonzero(np.isnan(self.values) & (indices >= margin))[:1]:
            raise self._not_a_number(int(rows[bad]), int(indices[bad]))
        return self.values[indices >= margin]

    def without_first_row(self) -> Table:
        """The table below its first row, which was a count or the like."""
        return replace(
            self,
            rows=self.rows[1:],
            lines=self.lines[1:],
            widths=self.widths[1:],
            values=self.values[self.widths[0] :],
            breaks=tuple(line for line in self.breaks if line > self.lines[1]),
        )

    def only(self, rows: Sequence[int]) -> Table:
        """The table with these rows alone, which are in rising order."""
        kept = np.isin(np.arange(self.widths.size), rows)
        return replace(
            self,
            rows=[self.rows[row] for row in rows],
            lines=self.lines[kept],
            widths=self.widths[kept],
            values=self.values[np.repeat(kept, self.widths)],
        )

    def refuse_cut_number(self) -> None:
        """Refuse a last number that is shorter than the fixed format of those above it."""
        last = len(self.rows) - 1
        index = int(self.widths[last]) - 1
        rows = range(max(last - _EVIDENCE_ROWS, 0), last)
        above = [self._cell(row, index) for row in rows]
        cell = self._cell(last, index)
        if above and all("." in text for text in above):
            lengths = {len(text.partition(".")[2]) for text in above}
            length = len(cell.partition(".")[2])
            fixed = len(above) == _EVIDENCE_ROWS or all("E" in text.upper() for text in above)
        else:
            lengths = {self._end_of(row, index) for row in rows}
            length = self._end_of(last, index)
            fixed = len(above) == _EVIDENCE_ROWS and all(self.rows[r][0] == " " for r in rows)
        if fixed and len(lengths) == 1 and length < lengths.pop():
            raise self.error(
                last, f"the file is cut inside its last number, {cell!r}; above it is {above[-1]!r}"
            )

    @cached_property
    def _starts(self) -> Ints:
        return np.cumsum(self.widths) - self.widths

    def _filled(self, column: Floats, index: int, empty: float | None) -> Floats:
        for row in np.flatnonzero(np.isnan(column)).tolist():
            if empty is None or not cells.is_omitted(self._cell(row, index)):
                raise self._not_a_number(row, index)
            column[row] = empty
        return column

    def _cell(self, row: int, index: int) -> str:
        return "".join(self.cells(row)[index : index + 1])

    def _end_of(self, row: int, index: int) -> int:
        ends = [word.end() for word in re.finditer(r"[^\s,;]+", self.rows[row])]
        return ends[index] if index < len(ends) else 0

    def _not_a_number(self, row: int, index: int) -> InputError:
        cell, name = self._cell(row, index), self.heading(index).text
        what = f"column {name!r}" if name else f"column {index + 1}"
        return self.error(row, f"{what} is {cells.why_no_number(cell)}")


def read_table(
    path: PathLike,
    columns: Sequence[Column] = (),
    *,
    is_header: Callable[[list[Heading]], bool] | None = None,
) -> Table:
    """The table in a file, or in a sheet. Its header is the line that names most of `columns`.

    A table of names and paths, whose rows need hold no number, gives `is_header` to tell its
    header. Its reader then has to refuse cells past the last heading.
    """

    def layout(lines: Sequence[str]) -> Layout | None:
        return find_header(lines, columns, is_header) if is_header else find_layout(lines, columns)

    def fits(sheet: str) -> bool:
        found = layout(cells.plain_lines(sheet))
        if found is None or is_header:
            return found is not None
        return sum(any(map(heading.names, columns)) for heading in found.headings) > 1

    place, text = str(path), read_text(path, fits)
    limits.at_most(place, text.rstrip("\n\t ,;").count("\n"), "rows", limits.ROWS)
    source = cells.whole_lines(text)
    lines = cells.plain_lines(text)
    for line in lines:
        if len(line) > limits.COLUMNS:  # Counted roughly, before the slow work on each cell.
            count = max(map(line.rstrip(",;\t ").count, ",;\t"))
            limits.at_most(place, count + 1, "columns", limits.COLUMNS)
    found = layout(lines) or _no_table(lines, place, columns)
    limits.at_most(place, len(found.headings), "columns", limits.COLUMNS)
    if found.separator == cells.BLANKS and (parted := _by_position(lines, found)):
        lines, found = parted, found._replace(separator="\t")
    if any(mark in text for mark in _DITTO):
        lines, source = (_without_dittos(each, found, place) for each in (lines, source))
    table = replace(_table(lines, place, found, names=bool(is_header)), source=source)
    limits.at_most(place, int(table.widths.max()), "columns", limits.COLUMNS)
    if not is_header or table.separator == cells.BLANKS:
        _refuse_shifted_cells(table)
    return table


def parse_table(
    lines: Sequence[str], place: str, columns: Sequence[Column] = (), *, start: int | None = None
) -> Table:
    """The table in lines from `cells.plain_lines`.

    A format whose header has a known end gives `start`, the index of the first line of numbers.
    """
    if start is not None:
        layout = Layout(start, start, cells.find_separator(sample(lines, start)[:4]), ())
    else:
        layout = find_layout(lines, columns) or _no_table(lines, place, columns)
    table = _table(lines, place, layout, paged=True)
    _refuse_shifted_cells(table)
    return table


def _no_table(lines: Sequence[str], place: str, columns: Sequence[Column]) -> NoReturn:
    if all(map(cells.is_blank, lines)):
        raise InputError(f"{place}: the file is empty")
    names = ", ".join(column.name for column in columns[:_NAMES_SHOWN])
    names += " and so on" if len(columns) > _NAMES_SHOWN else ""
    known = f", with no header or under one that names {names}" if names else ""
    raise NoTableError(f"{place}: found no rows of numbers{known}")


def _by_position(lines: Sequence[str], layout: Layout) -> list[str] | None:
    """`lines` with tabs between the cells, if the rows are of fixed width and some have gaps."""
    width = len(layout.headings)
    if len(lines) > _MOST_ALIGNED or not width:
        return None
    rows = {
        index: list(re.finditer(r"\S+", lines[index]))
        for index in range(layout.body, _end(lines, layout, names=False))
        if not (cells.is_blank(lines[index]) or cells.is_comment(lines[index]))
    }
    full = [row for row in rows.values() if len(row) == width]
    if len(full) in (0, len(rows)) or not all("  " in lines[index] for index in rows):
        return None
    spans = [(min(w.start() for w in c), max(w.end() for w in c)) for c in zip(*full, strict=True)]
    parted = list(lines)
    for index, row in rows.items():
        found = [""] * width
        for word in row:
            under = [i for i, (a, b) in enumerate(spans) if word.start() < b and a < word.end()]
            if len(under) != 1 or found[under[0]]:
                return None
            found[under[0]] = word[0]
        parted[index] = "\t".join(found)
    return parted


def _without_dittos(lines: Sequence[str], layout: Layout, place: str) -> list[str]:
    """`lines` with the cell above in the place of each ditto mark."""
    written, above, size = list(lines), list[str](), 0
    for index in range(layout.body, len(lines)):
        if cells.is_blank(lines[index]) or cells.is_comment(lines[index], names=True):
            continue
        own = cells.split(lines[index], layout.separator)
        row = [above[i] if c in _DITTO and any(above[i : i + 1]) else c for i, c in enumerate(own)]
        if row != own:
            size += sum(map(len, row))
            limits.at_most(place, size, "characters for ditto marks, or more", limits.FILE_BYTES)
            quoted = ('"' + cell.replace('"', '""') + '"' for cell in row)
            written[index] = layout.separator.join(quoted)
        above = row
    return written


def _end(lines: Sequence[str], layout: Layout, *, names: bool) -> int:
    """The index after the last row, above any blank lines, comments, notes and totals."""
    for end in range(len(lines), layout.body, -1):
        line = lines[end - 1]
        if cells.is_blank(line) or cells.is_comment(line, names=names):
            continue
        row = list(filter(None, cells.split(line, layout.separator))) or [""]
        alone = line.strip() if layout.separator == cells.BLANKS else row[0] * (len(row) == 1)
        # Between blanks, a row with a mark in front cannot be told from a note.
        alone *= sum(map(cells.is_number, row)) < 2
        summary = _SUMMARY.fullmatch(re.split(r"[\s(:=.]", row[0])[0]) or _STATEMENT.match(alone)
        if not (_NOTE.match(alone) or (summary and not names)):
            return end
    return layout.body


def _table(
    lines: Sequence[str], place: str, layout: Layout, *, names: bool = False, paged: bool = False
) -> Table:
    end = _end(lines, layout, names=names)
    # A printer repeats the header on each page. In a sheet it would start another table.
    header = {line.strip() for line in lines[layout.header : layout.body] if paged} - {""}

    def is_remark(line: str) -> bool:
        return cells.is_comment(line, names=names) or line.strip() in header

    rows = lines[layout.body : end]
    parsed = grid.parse(rows, layout.separator, place, is_remark) if rows else None
    if parsed is None or not parsed.kept.size:
        what = "below its header" if names else "of numbers"
        raise InputError(f"{place}, line {layout.body}: the file ends with no rows {what}")
    if parsed.kept.size < len(rows):
        rows = [rows[i] for i in parsed.kept.tolist()]
    table = Table(
        place=place,
        preamble=lines[: layout.header],
        headings=layout.headings,
        separator=layout.separator,
        rows=rows,
        lines=parsed.kept + layout.body + 1,
        widths=parsed.widths,
        values=parsed.values,
        breaks=tuple(index + layout.body + 1 for index in parsed.remarks),
        terminated=end < len(lines) or rows[-1][-1].isspace(),
        mark=parsed.mark,
        remarks=[*enumerate(lines[: layout.header], 1), *enumerate(lines[end:][:100], end + 1)],
    )
    # A count of the rows, as old programs want it, may stand below the header too.
    first = list(filter(None, table.cells(0)))
    counts = len(layout.headings) > 1 and len(rows) > 1 and first == [str(len(rows) - 1)]
    margin = not any(heading.text for heading in layout.headings[: table.widths[0] - 1])
    return table.without_first_row() if counts and margin else table


def _refuse_shifted_cells(table: Table) -> None:
    """Refuse rows whose cells may stand under the wrong heading."""
    advice = "if the numbers have decimal commas, separate the columns by semicolons or tabs"
    if not table.headings:
        pointed = settled().decimal == "." or any("." in row for row in table.rows)
        if table.separator == "," and not pointed:
            for row, text in enumerate(table.rows):
                if re.search(r",0\d", text):
                    raise table.error(
                        row,
                        f"the commas in {text[:40]!r} are ambiguous; {advice}; if they are whole, "
                        f"say so, as in {how_to_give('decimal', '.')}",
                    )
        return
    expected = len(table.headings)
    wrong = table.widths != expected if table.separator == cells.BLANKS else table.widths > expected
    for row in np.flatnonzero(wrong).tolist():
        surplus = table.cells(row)[expected:]
        if surplus and table.separator != cells.BLANKS:
            # A remark may stand beside the table, and have figures if an empty column parts them.
            labelled = table.separator != "," or not cells.is_number(next(filter(None, surplus)))
            if (labelled and not surplus[0]) or not any(map(cells.is_number, surplus)):
                continue
        problem = f"the row has {table.widths[row]} cells; the header has {expected}"
        raise table.error(row, f"{problem}; {advice}" if table.separator == "," else problem)
