"""Writing a table as CSV, as Parquet or as an Excel workbook."""

from __future__ import annotations

import codecs
import errno
import io
import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from quayquake._base import limits
from quayquake._base.atomic import replacing
from quayquake._base.errors import InputError
from quayquake._base.text import PathLike, as_path
from quayquake._base.workbook import MOST_ROWS

if TYPE_CHECKING:
    import pandas as pd

_SUFFIXES = (".csv", ".parquet", ".xlsx")

# A spreadsheet takes a cell that starts like this for a formula, even between quotes.
_FORMULA_START = r"^(\s*[=+\-@＝＋－＠]|[\t\r])"
_NOT_IN_XML = "[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
_SHEET_END = b"</worksheet>"


def table_path(path: PathLike) -> Path:
    """`path`, if its suffix names a format that `write_table` writes."""
    file = as_path(path)
    if file.suffix.lower() not in _SUFFIXES:
        raise InputError(
            f"cannot write {path}: expected a name that ends in .csv, .xlsx or .parquet"
        )
    return file


def write_table(frame: pd.DataFrame, path: PathLike) -> None:
    """Write `frame`, without its index, in the format that the suffix of `path` names.

    Numbers keep every digit. CSV is UTF-8, with a byte-order mark if it holds more than ASCII,
    since Excel otherwise reads it in the local code page. In CSV, text that a spreadsheet would
    run as a formula gets an apostrophe in front. Parquet keeps all text as it is. So does a
    workbook, whose cells are marked as text; its numbers have 16 digits.
    """
    import pyarrow as pa
    import pyarrow.parquet

    file = table_path(path)
    if file.suffix.lower() == ".xlsx":
        advice = "Excel holds no more, so write .csv or .parquet"
        limits.at_most(f"the table for {path}", len(frame), "rows", MOST_ROWS - 1, advice)
    table = pa.Table.from_pandas(frame, preserve_index=False)
    with replacing(file) as temporary, temporary.open("wb") as stream:
        if file.suffix.lower() == ".csv":
            _write_csv(table, stream)
        elif file.suffix.lower() == ".xlsx":
            _write_workbook(table, stream)
        else:
            pyarrow.parquet.write_table(table, stream)


def _write_csv(table: Any, stream: Any) -> None:
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.csv

    plain = True

    def as_text(cells: Any) -> Any:
        nonlocal plain
        if pa.types.is_dictionary(cells.type):
            cells = cells.cast(cells.type.value_type)
        if not (pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type)):
            return cells
        plain &= pc.all(pc.string_is_ascii(cells), min_count=0).as_py()
        return pc.replace_substring_regex(cells, _FORMULA_START, r"'\1")

    names = as_text(pa.array(table.column_names, pa.string())).to_pylist()
    safe = pa.table([as_text(column) for column in table.columns], names=names)
    if not plain:
        stream.write(codecs.BOM_UTF8)
    pyarrow.csv.write_csv(safe, stream)


def _write_workbook(table: Any, stream: Any) -> None:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("results")
    sheet.freeze_panes = "A2"

    def as_cell(value: object) -> object:
        if isinstance(value, float) and math.isnan(value):
            return None
        if value is None or (isinstance(value, int | float) and math.isfinite(value)):
            return value
        # XML cannot hold control characters, and Excel has no infinity.
        cell = openpyxl.cell.WriteOnlyCell(sheet, re.sub(_NOT_IN_XML, "\ufffd", str(value)))
        cell.data_type = "s"
        if re.match(_FORMULA_START, str(value)):
            cell.quotePrefix = True  # It stays text when the cell is edited, too.
        return cell

    packed = io.BytesIO()
    with _scratch_faults(sheet):
        sheet.append(list(map(as_cell, table.column_names)))
        for batch in table.to_batches(4096):
            for row in zip(*(column.to_pylist() for column in batch.columns), strict=True):
                sheet.append(list(map(as_cell, row)))
        sheet.close()
        # lxml does not report a failure to write the last of its buffer.
        with Path(sheet._writer.out).open("rb") as scratch:
            scratch.seek(max(scratch.seek(0, os.SEEK_END) - len(_SHEET_END), 0))
            if scratch.read() != _SHEET_END:
                raise OSError(errno.EIO, "its temporary file was cut short; the disk may be full")
    book.save(packed)
    stream.write(packed.getbuffer())


@contextmanager
def _scratch_faults(sheet: Any) -> Iterator[None]:
    """openpyxl keeps a sheet in a temporary file. Give a failure to write it as one OSError."""
    try:
        yield
    except BaseException as error:
        # Left open, its writers would fail again when they are collected, and print that.
        for writer in (sheet._rows, sheet._writer):
            with suppress(Exception):
                writer.close()
        if type(error).__name__ != "SerialisationError":
            raise
        code = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
        raise OSError(code, os.strerror(code)) from error
