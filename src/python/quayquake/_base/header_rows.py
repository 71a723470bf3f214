"""Headers of several rows: units, symbols, subheadings and rules below the names."""

import re
import unicodedata
from collections.abc import Sequence

from quayquake._base import cells
from quayquake._base.headings import BRACKETS, SYMBOL, WORD, Column, Heading, unit_key

_MOST_ROWS, _LONGEST_ROW, _WIDEST_PAGE = 4, 2**16, 500
_RULE = re.compile(r"[-=*_+:|—―ー─━\s,;]*")


def stacked(
    headings: Sequence[Heading],
    mark: str,
    lines: Sequence[str],
    columns: Sequence[Column],
    *,
    words: bool,
) -> tuple[list[Heading], int]:
    """The `headings` of `lines[0]` joined with the lines that go on with them, and their count.

    With `words`, a line of subheadings goes on with them too. In a table of names it would be data.
    """
    joined, count = list(headings), 0
    for line in lines[1 : 1 + _MOST_ROWS]:
        if len(line) > _LONGEST_ROW:
            break
        # In a lone column, a dash is a missing value.
        if not (len(headings) > 1 and _RULE.fullmatch(line)):
            row = _cells_below(headings, mark, lines[0], line.lstrip("#"))
            row = row or _in_order(headings, line, columns)
            more = _with_units(joined, row, columns, columns if words else ())
            if more is None and words and not cells.is_comment(line):
                more = _with_words(joined, row, columns, carry=mark != cells.BLANKS)
            if more is None:
                break
            joined = more
        count += 1
    return joined, count


def _cells_below(headings: Sequence[Heading], mark: str, header: str, line: str) -> list[str]:
    if mark != cells.BLANKS and (mark in line or len(line.split()) == 1):
        return cells.split(line, mark)
    if len(row := cells.split(line, cells.separators(line)[0])) == len(headings):
        return row
    if max(len(header), len(line)) > _WIDEST_PAGE:
        return []
    # A program prints each unit below its name, and nothing below a name that has none.
    middles, end = [], 0
    for heading in headings:
        start = header.find(heading.text, end)
        end = start + len(heading.text)
        middles.append(_printed(header[:start]) + _printed(heading.text) / 2)
    row = [""] * len(headings)
    for word in WORD.finditer(line):
        middle = _printed(line[: word.start()]) + _printed(word[0]) / 2
        away = [abs(middle - other) for other in middles]
        nearest, *others = sorted(away)
        if row[away.index(nearest)] or 2 * nearest > min(others, default=nearest * 2):
            return []
        row[away.index(nearest)] = word[0]
    return row


def _in_order(headings: Sequence[Heading], line: str, columns: Sequence[Column]) -> list[str]:
    """Units that do not line up, if they fit the headings that have units, one by one."""
    units, row = [word[0] for word in WORD.finditer(line)], []
    for heading in headings:
        known = {unit for column in filter(heading.names, columns) for unit in column.units}
        if known and not (units and unit_key(units[0].strip("()[]")) in known):
            return []
        row.append(units.pop(0) if known else "")
    return [] if units else row


def _printed(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(letter) == "W") for letter in text.expandtabs())


def _parted(cell: str, known: set[str]) -> tuple[str, str]:
    """The words in a cell, and its unit in brackets."""
    if not cell.strip("-—―ー"):
        return "", ""
    if unit_key(cell) in known:
        return "", f"({cell})"
    return BRACKETS.sub("", cell).strip(), "".join(unit[0] for unit in BRACKETS.finditer(cell))


def _known(columns: Sequence[Column]) -> set[str]:
    return {""}.union(*(column.units for column in columns))


def _heading(*parts: str) -> Heading:
    return Heading(" ".join(filter(None, parts)))


def _with_units(
    headings: Sequence[Heading],
    row: Sequence[str],
    columns: Sequence[Column],
    names: Sequence[Column],
) -> list[Heading] | None:
    """`headings` with a row of units. It may have symbols such as B, if they are not of `names`."""
    known = _known(columns)
    parted = [_parted(cell, known) for cell in row]
    units = [unit for _, unit in parted]
    if len(row) > len(headings) or not any(units) or any(cells.is_number(u[1:-1]) for u in units):
        return None
    for word, _ in parted:
        if word and (
            not SYMBOL.fullmatch(word.casefold())
            or cells.is_gap(word)
            or any(map(Heading(word).names, names))
            or not any(unit_key(unit[1:-1]) in known for unit in units if unit)
        ):
            return None
    units += [""] * (len(headings) - len(units))
    return [_heading(heading.text, unit) for heading, unit in zip(headings, units, strict=True)]


def _with_words(
    headings: Sequence[Heading], row: Sequence[str], columns: Sequence[Column], *, carry: bool
) -> list[Heading] | None:
    """`headings` with a row of subheadings or other names, if they all fit what is above them."""

    def named(text: str) -> set[str]:
        return {column.name for column in columns if Heading(text).names(column)}

    tops = [heading.text for heading in headings]
    known = _known(columns)
    filled = [cell for cell in row if cell.strip("-—―ー")]
    if len(filled) < 2 or sum(map(bool, tops)) < 2 or any(re.search(r"\d\.\d|:", t) for t in tops):
        return None
    if any(cells.is_number(cell) or cells.is_gap(cell) for cell in filled):
        return None
    width = max(len(tops), len(row))
    parted = [_parted(cell, known) for cell in row] + [("", "")] * (width - len(row))
    joined, group, fitting = [], "", 0
    for own, (word, unit) in zip(tops + [""] * (width - len(tops)), parted, strict=True):
        # A cell merged over several columns is saved in the first of them.
        group = own if own or not (word and carry) else group
        top_unit = _parted(group, known)[1]
        if not word:
            joined.append(_heading(own, unit))
        elif group and (both := next(filter(named, (f"{group} {word}", f"{word} {group}")), "")):
            if named(both) == named(group) and named(word) - named(group):
                return None  # The line above is a title.
            joined.append(_heading(both, unit))
        elif named(word) & named(own):
            joined.append(_heading(word, unit or top_unit))
        elif named(own):
            return None
        else:
            joined.append(_heading(*(("", word) if named(word) else (own, word)), unit))
            continue
        fitting += bool(named(joined[-1].text))
    return joined if fitting else None
