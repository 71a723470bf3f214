"""What a page is made of. The template escapes all text but what `typeset` has."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Final, TypeAlias

from markupsafe import Markup, escape

#: A list of walls, pairs, cases or hashes stops here, and says so.
MOST_ROWS: Final = 60
_LONGEST_CELL: Final = 300


@dataclass(frozen=True)
class Cell:
    text: str
    #: A class of the style sheet.
    look: str = ""


@dataclass(frozen=True)
class Table:
    caption: str
    head: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    note: str
    #: Lines under the table.
    equations: Sequence[Markup] = ()


@dataclass(frozen=True)
class Picture:
    svg: Markup
    caption: str


@dataclass(frozen=True)
class Heading:
    heading: str


#: A string is a paragraph.
Block: TypeAlias = str | Table | Picture | Heading


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    new_page: bool = False


@dataclass(frozen=True)
class Verdict:
    headline: str
    #: "bad", "good" or "open".
    look: str
    lines: Sequence[str]
    blocks: Sequence[Block]


def cut(text: str, longest: int = _LONGEST_CELL) -> str:
    return text if len(text) <= longest else f"{text[:longest]}… ({len(text) - longest:,} more)"


def number(value: float, spec: str) -> str:
    """With a true minus sign, and a dash where there is no value."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
    text = format(value, spec)
    return "−" + text[1:] if text[0] == "-" else text


def probability(value: float) -> str:
    """To three digits, so that those of a column look alike."""
    return format(value, "g" if value in (0, 1) else "#.3g")


def interval(ends: Sequence[float]) -> str:
    return f"{probability(ends[0])} to {probability(ends[1])}"


def typeset(text: str) -> Markup:
    """Our own words, escaped, with k_h as a subscript and x^(1/5) as a power."""
    lowered = re.sub(r"_([A-Za-z0-9]+)", r"<sub>\1</sub>", str(escape(text)))
    return Markup(re.sub(r"\^\(([^)]*)\)", r"<sup>\1</sup>", lowered))


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def words(key: object) -> str:
    return str(key).replace("_", " ")


def table(
    caption: str,
    columns: Mapping[str, str],
    items: Sequence[Any],
    row: Callable[[Any], Sequence[Any]] = tuple,
    *,
    note: str = "",
    rest: str = "",
    equations: Sequence[str] = (),
    most: int = MOST_ROWS,
) -> Table:
    """The `row` of each of the first `most` items. `rest` says where the others are to be had.

    `columns` gives the format of each column of numbers, "" for text and "=" for our own
    words to `typeset`. None is an empty cell.
    """

    def cell(value: Any, spec: str) -> Cell:
        if isinstance(value, Cell):
            return value
        if spec == "=":
            return Cell(typeset(value))
        if spec and not isinstance(value, str | None):
            value = number(value, spec)
        return Cell("" if value is None else cut(str(value)), "number" if spec else "")

    if len(items) > most:
        note = f"Left out: {len(items) - most:,} of {len(items):,} rows. {rest} {note}"
    return Table(
        caption,
        [
            Cell(typeset(name), "" if spec in ("", "=") else "number")
            for name, spec in columns.items()
        ],
        [list(map(cell, row(item), columns.values())) for item in items[:most]],
        note,
        list(map(typeset, equations)),
    )
