"""Where in a file the table is: its header and its first row, below any titles and prose."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from quayquake._base import cells
from quayquake._base.header_rows import stacked
from quayquake._base.headings import Column, Heading, splits

_SEARCHED_LINES = 1000
#: Trying each line with those below it as one header is slow, so only the first are tried.
_STACKED_LINES = 100
_SAMPLED_ROWS = 24
_LONGEST_HEADER = 10_000


class Layout(NamedTuple):
    """Indices into the file's lines. With no header, `header` equals `body`."""

    header: int
    body: int
    separator: str
    headings: tuple[Heading, ...]


def find_layout(lines: Sequence[str], columns: Sequence[Column]) -> Layout | None:
    """The table under the header that names most of `columns`, else the first rows of numbers."""
    filled = [i for i, line in enumerate(lines[:_SEARCHED_LINES]) if not cells.is_blank(line)]
    best, best_score, numeric, run = None, 0, None, 0
    for position, index in enumerate(filled):
        if _is_numbers(lines[index]):
            numeric, run = position if numeric is None else numeric, run + 1
            if run == 4:
                break
        elif len(lines[index]) < _LONGEST_HEADER:
            run = 0
            if best and any(map(cells.is_number, cells.split(lines[index], best.separator))):
                continue  # A row of words and numbers under the header.
            below = filled[position + 1 : position + _SAMPLED_ROWS]
            score, layout = _named_layout(lines, index, below, columns)
            # A lower row of the header, or a second table, has to name more to take its place.
            again = best and layout and (best_score > 1 or layout.headings == best.headings)
            kept = best and (index < best.body or (again and index > best.body + 1))
            if layout and score >= best_score + bool(kept):
                best, best_score = layout, score
    if best or numeric is None:
        return best
    return _unnamed_layout(lines, filled, numeric, columns)


def find_header(
    lines: Sequence[str], columns: Sequence[Column], is_header: Callable[[list[Heading]], bool]
) -> Layout | None:
    """The table under the first line that `is_header`. Its rows need hold no number."""
    filled = [i for i, line in enumerate(lines[:_SEARCHED_LINES]) if not cells.is_blank(line)]
    between_blanks = None
    for position, index in enumerate(filled):
        below = [lines[i] for i in filled[position + 1 : position + 6]]
        for mark, headings in splits(lines[index]) if len(lines[index]) < 2**16 else ():
            if not is_header(headings):
                continue
            joined, count = stacked(headings, mark, [lines[index], *below], columns, words=False)
            layout = Layout(index, filled[position + count] + 1, mark, tuple(joined))
            if mark != cells.BLANKS:
                return layout
            if len(headings) == 1:
                layout = layout._replace(separator="\t")
            # Prose can hold the same words, so this header has to fit a row below it.
            if any(len(cells.split(row, layout.separator)) == len(headings) for row in below[:3]):
                between_blanks = between_blanks or layout
    return between_blanks


def sample(lines: Sequence[str], start: int) -> list[str]:
    """Rows from the head of a table and from all along it, as a record starts with zeros."""
    stride = max((len(lines) - start) // _SAMPLED_ROWS, 1)
    rows = [*lines[start : start + _SAMPLED_ROWS], *lines[start + _SAMPLED_ROWS :: stride]]
    return [row for row in rows if not cells.is_blank(row) and not cells.is_comment(row)]


def _is_numbers(line: str) -> bool:
    """Whether a line is a row of numbers, some of which may be missing."""
    rows = ([cell for cell in cells.split(line, mark) if cell] for mark in cells.separators(line))
    return any(
        row
        and all(cells.is_number(cell) or cells.is_gap(cell) for cell in row)
        and any(cell.strip("-*#") for cell in row)
        for row in rows
    )


def _named_layout(
    lines: Sequence[str], index: int, below: Sequence[int], columns: Sequence[Column]
) -> tuple[int, Layout | None]:
    """How many of `columns` a line names, and the table below it if it is a header."""
    best: tuple[int, Layout | None] = (0, None)

    def named(headings: Sequence[Heading]) -> int:
        return sum(any(map(heading.names, columns)) for heading in headings)

    block = [lines[i] for i in (index, *below)]
    for mark, words in splits(lines[index]):
        top = _left_of_remarks(words)
        if not named(top) or any(cells.is_number(heading.text) for heading in top):
            continue
        headings, count = stacked(top, mark, block, columns, words=index < _STACKED_LINES)
        if (score := named(headings)) <= best[0]:
            continue
        rest = [i for i in below[count:] if not cells.is_comment(lines[i])]
        if not rest:
            continue
        rows = sample(lines, rest[0])
        separator = cells.find_separator(rows)
        if mark != cells.BLANKS and all(mark in row for row in rows[:3]):
            separator = mark
        elif len(headings) == 1 and all(cells.is_number(row.strip()) for row in rows):
            separator = cells.BLANKS
        if len(headings) > 1 and len(rows) > 1 and rows[0].strip().isdecimal():
            rows = rows[1:]  # A count.
        first = cells.split(rows[0], separator)
        if not any(cells.is_number(cell) or cells.is_gap(cell) for cell in first):
            continue
        width = max(len(cells.split(row, separator)) for row in rows[:3])
        # Prose holds such words as "time" too, so a header also has to fit the rows below it.
        fits = width == len(headings) and (mark != cells.BLANKS or len(first) == width)
        if mark == cells.BLANKS:
            fits = fits and (score > 1 or width < 3 or not _is_numbers(rows[0]))
        if fits or (score > 1 and (mark != cells.BLANKS or score == len(headings))):
            if width == len(headings) + 1 and _counts_rows(rows, separator):
                headings = [Heading(""), *headings]
            best = (score, Layout(index, rest[0], separator, tuple(headings)))
    return best


def _left_of_remarks(headings: list[Heading]) -> list[Heading]:
    """A header without the figures, such as a peak, that stand beside it past an empty column."""
    texts = [heading.text for heading in headings]
    number = next((i for i, text in enumerate(texts) if cells.is_number(text)), 0)
    gaps = [i for i in range(1, number) if texts[i - 1] and not texts[i]]
    return headings[: gaps[0]] if gaps and sum(map(bool, texts[: gaps[0]])) > 1 else headings


def _counts_rows(rows: Sequence[str], separator: str) -> bool:
    """Whether the first column numbers the rows, which R and pandas print without a heading."""
    start = [cell for row in rows[:3] for cell in cells.split(row, separator)[:1]]
    return start in (["0", "1", "2"], ["1", "2", "3"])


def _unnamed_layout(
    lines: Sequence[str], filled: Sequence[int], first: int, columns: Sequence[Column]
) -> Layout:
    """The table whose first row of numbers is `filled[first]`."""
    rows = sample(lines, filled[first])
    separator = cells.find_separator(rows)
    width = max((len(cells.split(row, separator)) for row in rows[:3]), default=0)
    while first and _is_damaged_row(lines[filled[first - 1]], separator, width):
        first -= 1
    body = filled[first]
    above = [i for i in filled[max(first - 2, 0) : first] if len(lines[i]) < _LONGEST_HEADER]
    for index in above:
        for mark, headings in splits(lines[index]):
            if len(headings) != width or any(cells.is_number(h.text) for h in headings):
                continue
            # Words between blanks are a title, unless one has a unit or a known name.
            named = any(h.parts()[1] or any(map(h.names, columns)) for h in headings)
            if index != above[-1]:
                block = [lines[i] for i in above]
                joined, count = stacked(headings, mark, block, columns, words=False)
                if count and (joined != headings or mark != cells.BLANKS):
                    return Layout(index, body, separator, tuple(joined))
            elif mark == separator != cells.BLANKS or (named and 1 < width < 5):
                return Layout(index, body, separator, tuple(headings))
    return Layout(body, body, separator, ())


def _is_damaged_row(line: str, separator: str, width: int) -> bool:
    """Whether the line above the first row of numbers is a spoilt row, and no title."""
    row = cells.split(line, separator)
    if not row:
        return False
    if all(re.fullmatch(r"[-+.\d][-+.\deE]*[^\W\d]?[.\d]*|\*+", cell) for cell in row):
        return len(row) == width and not re.fullmatch(r"\d+[-.]\d+[-.]\d+|\d+[^\x00-\x7f]", row[0])
    if width > 1 and row[width : width + 1] == [""] and all(map(cells.is_number, row[:width])):
        return True  # A row with a remark beside it.
    numbers = sum(map(cells.is_number, row))
    if numbers and len(row) == width and all(re.search(r"\d\.\d", cell) for cell in row):
        return True
    measured = cells.is_number(row[0]) and not re.fullmatch(r"[1-9]\d*", row[0])
    return (measured and len(row) == width) or (width > 2 and numbers >= max(width, len(row)) - 1)
