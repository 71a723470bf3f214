"""A sheet of an Excel workbook as tab-separated text, so that the one table reader serves it."""

import io
import re
import threading
import unicodedata
import warnings
import zipfile
from collections.abc import Callable
from contextlib import closing
from typing import Any

from quayquake._base import limits
from quayquake._base.errors import InputError
from quayquake._base.reading import how_to_give, settled

#: The rows of a sheet in Excel.
MOST_ROWS = 2**20

_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_ROWS_OF_NUMBERS = re.compile(r"^(?:[-+.\deE\t ]*\d\t*\n){2}", re.MULTILINE)
#: The filters of warnings belong to the process, so threads change them in turn.
_quiet = threading.Lock()


def is_workbook(data: bytes) -> bool:
    """Whether these bytes are an .xlsx file, whole or cut."""
    return data.startswith(b"PK\x03\x04") and (b"xl/workbook.xml" in data or b"xl/works" in data)


def sheet_text(data: bytes, place: str, fits: Callable[[str], bool] | None = None) -> str:
    """The sheet that `reading` names, else the only one whose text `fits`, a line for each row.

    By default a sheet fits if it has rows of numbers.
    """
    import openpyxl

    try:
        with _quiet, warnings.catch_warnings(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            # They tell of styles and other parts that hold no values.
            warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
            # zipfile unpacks no more than a member declares.
            size = sum(member.file_size for member in archive.infolist())
            limits.at_most(place, size, "bytes once unpacked", limits.FILE_BYTES)
            book = openpyxl.load_workbook(
                _values_only(archive), read_only=True, data_only=True, keep_links=False
            )
            with closing(book):
                texts = {
                    sheet.title: _text(sheet, archive, f"{place}, sheet {sheet.title!r}")
                    for sheet in _candidates(book)
                }
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise InputError(
            f"{place}: the workbook is cut or damaged ({str(error)[:80] or type(error).__name__}); "
            "save it again from Excel"
        ) from None
    return _chosen({name: text for name, text in texts.items() if text.strip()}, place, fits)


def _values_only(archive: zipfile.ZipFile) -> io.BytesIO:
    """The workbook without the extensions and print settings that make openpyxl warn."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as out:
        for name in dict.fromkeys(archive.namelist()):
            part = archive.read(name)
            if name.endswith(".xml") and b"<!DOCTYPE" in part:
                raise ValueError("it declares XML entities, as no spreadsheet does")
            if name.startswith("xl/worksheets/") and (end := part.find(b"</sheetData>")) > 0:
                part = part[:end] + b"</sheetData></worksheet>"
            elif name == "xl/workbook.xml" and (end := part.find(b"</sheets>")) > 0:
                part = part[:end] + b"</sheets></workbook>"
            out.writestr(name, part)
    return copy


def _candidates(book: Any) -> list[Any]:
    wanted = _plain(settled().sheet)
    named = [sheet for sheet in book.worksheets if wanted and _plain(sheet.title) == wanted]
    return named[:1] or [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()


def _chosen(texts: dict[str, str], place: str, fits: Callable[[str], bool] | None) -> str:
    if len(texts) < 2:
        return next(iter(texts.values()), "")
    fitting = [name for name, text in texts.items() if (fits or _ROWS_OF_NUMBERS.search)(text)]
    if len(fitting) == 1 and not settled().sheet:
        return texts[fitting[0]]
    names = fitting if len(fitting) > 1 else list(texts)
    cause = f"no sheet is called {settled().sheet!r}" if settled().sheet else "the sheet is unclear"
    raise InputError(
        f"{place}: {cause}; choose among {', '.join(map(repr, names[:20]))}, as in "
        f"{how_to_give('sheet', (fitting or names)[0])}"
    )


def _text(sheet: Any, archive: zipfile.ZipFile, place: str) -> str:
    xml = archive.read(sheet._worksheet_path)
    if formula := _UNCALCULATED.search(xml):
        raise InputError(
            f"{place}: cell {formula[1].decode()} has a formula but no value; open the workbook "
            "in Excel and save it"
        )
    sheet.reset_dimensions()  # Programs state them wrongly, and the rest would be dropped.
    rows: list[list[str]] = []
    count = size = 0
    for cells in sheet.iter_rows():
        count += len(cells)
        limits.at_most(place, len(rows) + 1, "rows or more", MOST_ROWS)
        limits.at_most(place, count, "cells or more", limits.CELLS)
        row = [_shown(cell) for cell in cells]
        while row and not row[-1]:
            row.pop()
        # Many cells can share one long text.
        size += sum(map(len, row))
        limits.at_most(place, size, "characters or more", limits.FILE_BYTES)
        rows.append(row)
    _fill_merged(rows, xml, place, limits.FILE_BYTES - size)
    end = "\t\n" if any(len(row) > 1 for row in rows) else "\n"
    return "".join("\t".join(row) + (end if len(row) == 1 else "\n") for row in rows)


def _shown(cell: Any) -> str:
    """A cell with every digit, and in per cent if the sheet shows it so."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in (style := cell.number_format) and "%" in re.sub(r'"[^"]*"|\\.', "", style):
            return f"{value * 100:.15g}%"
        return repr(value)
    text = re.sub(r"(?:_x000D_|[\t\r\n])+", " ", str(value))
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def _fill_merged(rows: list[list[str]], xml: bytes, place: str, room: int) -> None:
    """Repeat a cell in each row that it spans. In a row without numbers it is a heading."""
    from openpyxl.utils import column_index_from_string

    size = 0
    for merged in _MERGED.finditer(xml):
        column, first = column_index_from_string(merged[1].decode()) - 1, int(merged[2])
        top = rows[first - 1] if 0 < first <= len(rows) else []
        if column < len(top) and any(re.fullmatch(r"-?[\d.]+", cell) for cell in top):
            for row in rows[first : int(merged[3])]:
                size += column + len(top[column]) + 1
                limits.at_most(place, size, "characters in merged cells, or more", room)
                if row:
                    row += [""] * (column + 1 - len(row))
                    row[column] = top[column]
