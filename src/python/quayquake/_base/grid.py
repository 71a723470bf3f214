"""The numbers in the rows of a table: a block at a time where they are regular, else by cell."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from quayquake._base import cells, limits
from quayquake._base.checks import Floats, Ints
from quayquake._base.reading import settled

_BLOCK_ROWS = 2048
_INNER_COMMA = re.compile(r",(?<=\d,)\d")


class Grid(NamedTuple):
    """Of the rows that hold cells, their indices and widths, and every cell as a number or NaN."""

    kept: Ints
    widths: Ints
    values: Floats
    #: The decimal marks that the cells show.
    mark: str
    #: The indices of the rows that are remarks.
    remarks: list[int]


def parse(
    rows: Sequence[str], separator: str, place: str, is_remark: Callable[[str], bool]
) -> Grid:
    """The cells of `rows`, but for blank ones and remarks."""
    mark = _decimal_mark(rows, separator, is_remark)
    kept, widths, values, remarks, count = [], [], [], [], 0
    # The first row may be a count, and the last may be short.
    edges = sorted({0, *range(1, len(rows), _BLOCK_ROWS), len(rows) - 1, len(rows)})
    end = " \t,;" if separator == cells.BLANKS else f" {separator}"
    for start, stop in pairwise(edges):
        block, indices = [row.rstrip(end) for row in rows[start:stop]], np.arange(start, stop)
        if not all(block):
            block, indices = list(filter(None, block)), indices[list(map(bool, block))]
        if (regular := _regular(block, separator, mark)) is not None:
            widths.append(np.full(len(block), regular.shape[1]))
            values.append(regular.ravel())
            count += regular.size
        else:
            filled, lengths, numbers = [], [], list[float]()
            for index in indices.tolist():
                if is_remark(rows[index]):
                    remarks.append(index)
                elif not cells.is_blank(rows[index]):
                    row = cells.split(rows[index], separator) or [""]
                    count += len(row)
                    limits.at_most(place, count, "cells or more", limits.CELLS)
                    filled.append(index)
                    lengths.append(len(row))
                    numbers += (cells.to_number(cell, mark) for cell in row)
            indices = np.array(filled, dtype=np.int64)
            widths.append(np.array(lengths, dtype=np.int64))
            values.append(np.array(numbers))
        kept.append(indices)
        limits.at_most(place, count, "cells or more", limits.CELLS)
    return Grid(np.concatenate(kept), np.concatenate(widths), np.concatenate(values), mark, remarks)


def _decimal_mark(rows: Sequence[str], separator: str, is_remark: Callable[[str], bool]) -> str:
    """The marks that the cells show beyond doubt: one, both or neither."""
    if not any("," in row and (separator != "," or '"' in row) for row in rows):
        return "."
    holding = {".": (row for row in rows if "." in row), ",": filter(_INNER_COMMA.search, rows)}
    return "".join(
        mark
        for mark, some in holding.items()
        if any(
            cells.shown_mark(cell) == mark
            for row in some
            if not is_remark(row)
            for cell in cells.split(row, separator)
        )
    )


def _regular(block: list[str], separator: str, mark: str) -> Floats | None:
    """Rows of equal length that hold finite numbers only, right of any empty columns."""
    if len(block) < 4 or len(mark) > 1:
        return None
    margin = 0 if separator == cells.BLANKS else len(block[0]) - len(block[0].lstrip(separator))
    if margin:
        if not all(row.startswith(separator * margin) for row in block):
            return None
        block = [row[margin:] for row in block]
    written = "\n".join(block)
    text = written.replace("D", "E").replace("d", "e")
    if (mark or settled().decimal) == ",":
        if "." in text:
            return None
        if separator == ",":
            parts = text.split('"')
            parts[1::2] = (part.replace(",", ".") for part in parts[1::2])
            text = '"'.join(parts)
        else:
            text = text.replace(",", ".")
    found = _loaded(block if text == written else text.split("\n"), separator)
    if found is None and separator == cells.BLANKS and "," not in written:
        found = _loaded(apart, separator) if (apart := _fields_apart(text)) else None
        if found is None:
            found = _loaded(cells.signs_apart(text).split("\n"), separator)
    if found is None or len(found) != len(block) or not np.isfinite(found).all():
        return None
    return np.pad(found, ((0, 0), (margin, 0)), constant_values=math.nan) if margin else found


def _loaded(rows: list[str], separator: str) -> Floats | None:
    delimiter = None if separator == cells.BLANKS else separator
    try:
        return np.loadtxt(rows, delimiter=delimiter, comments=None, quotechar='"', ndmin=2)
    except ValueError:
        return None


def _fields_apart(text: str) -> list[str]:
    """The lines of `text` with a blank between its fields, if each has its point at one place."""
    lines = text.split("\n")
    width, rest = divmod(len(lines[0]), max(lines[0].count("."), 1))
    if text.isascii() and not rest and all(len(line) == len(lines[0]) for line in lines):
        fields = np.frombuffer("".join(lines).encode(), np.uint8).reshape(-1, width)
        points, blanks = fields == ord("."), fields == ord(" ")
        if points.all(axis=0).any() and not (blanks[:, 1:] > blanks[:, :-1]).any():
            apart = np.pad(fields, ((0, 0), (1, 0)), constant_values=ord(" "))
            return [row.tobytes().decode() for row in apart.reshape(len(lines), -1)]
    return []
