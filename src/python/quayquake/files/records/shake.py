"""SHAKE motions: an input file with quoted titles, or the histories that SHAKE2000 writes."""

import re
from collections.abc import Sequence

from quayquake._base.cells import NUMBER, to_number
from quayquake._base.errors import InputError
from quayquake._base.table import parse_table
from quayquake.files.records import blocks
from quayquake.files.records.channel import Channel, counted

_HEAD = 12
_INPUT = re.compile(r"\W*Total No\. of Points", re.IGNORECASE)
_HISTORY = re.compile(r"\s*ACCE\. TH AT TOP OF LAYER\s*(\d*)\s*(OUTCROP|WITHIN)?", re.IGNORECASE)
_COUNT = re.compile(rf"(?:Points|\bN)\W*(\d{{1,12}})\W+DT[\s=\",;]*({NUMBER})", re.IGNORECASE)


def recognises(lines: Sequence[str]) -> bool:
    return any(_INPUT.match(line) or _HISTORY.match(line) for line in lines[:_HEAD])


def read(lines: Sequence[str], place: str) -> list[Channel]:
    titles = [(i, found) for i, line in enumerate(lines) if (found := _HISTORY.match(line))]
    if not titles:
        at = next(i for i, line in enumerate(lines) if _INPUT.match(line))
        peak = "peak" in "".join(lines[at + 1 : at + 2]).lower()
        label = re.match(r'\s*(?:"[^"]*",){2}"([\w-]+)"', lines[at - 1]) if at else None
        return [_series(lines, place, at, at + 1 + peak, label[1] if label else "")]
    ends = [*(i for i, _ in titles[1:]), len(lines)]
    return [
        _series(lines[:end], place, i + 1, i + 2, f"layer {title[1]} {title[2] or ''}".lower())
        for (i, title), end in zip(titles, ends, strict=True)
    ]


def _series(lines: Sequence[str], place: str, at: int, start: int, label: str) -> Channel:
    """The samples from line `start` on, whose count and step stand on line `at`. They are in g."""
    line = "".join(lines[at : at + 1])
    match = _COUNT.search(line)
    if not match or int(match[1]) < 1 or not to_number(match[2]) > 0:
        raise InputError(
            f"{place}, line {at + 1}: found {line.strip()[:60]!r}; expected SHAKE's number of "
            "points and a DT above 0"
        )
    count = blocks.announced(int(match[1]), place)
    table = parse_table(lines, place, start=start)
    values = counted(table, table.series(), count)
    if values.size == table.values.size:
        table.refuse_cut_number()
    return Channel(values, to_number(match[2]), "g", label.strip())
