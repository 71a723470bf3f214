"""Port records: one line of header, then NS, EW and UD in Gal at 100 Hz.

The file need state none of that, so whatever is assumed gets a warning.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from quayquake._base import cells
from quayquake.files.records import plain
from quayquake.files.records.channel import Channel, component_key
from quayquake.files.records.options import Options

_ORDER = ["NS", "EW", "UD"]
_STEP = 0.01
# The network numbers its records F-1234, S-1234 or M-1234.
_TITLE = re.compile(r"(?<![A-Za-z\d])(?:[FSM]-\d{2,5}(?!\d)|PARI\b|PHRI\b)|港湾")


def read(lines: Sequence[str], place: str, given: Options) -> list[Channel]:
    """Plain text, completed as a port record if it has that shape."""
    top = list(islice((i for i, line in enumerate(lines) if not cells.is_blank(line)), 3))
    if [_is_row(lines[i]) for i in top] != [False, True, True]:
        return plain.read(lines, place)
    title = lines[top[0]]
    marked = _TITLE.search(title) is not None
    if marked and not re.search(r"(?i)\bN-?S\b|南北", title):
        # Its cells would pass for the names of columns.
        words = re.sub(r'[,;\t"#]', " ", title)
        lines = [*lines[: top[0]], f"# {words}", *lines[top[0] + 1 :]]
    channels = plain.read(lines, place)
    labels = [component_key(channel.component) for channel in channels]
    asked = component_key(given.component or "NS")
    unnamed = labels == ["1", "2", "3", plain.ROW_BY_ROW.upper()] and asked in _ORDER
    if not unnamed and labels != _ORDER:
        return channels

    first, assumed = channels[0], ["the columns as NS, EW and UD"] * unnamed
    dt, unit = first.dt, first.unit
    if not (dt or given.dt):
        dt = _STEP
        assumed.append("the rate as 100 Hz (give dt=, --dt)")
    if marked and not (unit or given.unit or given.scale):
        unit = "gal"
        assumed.append("the unit as Gal (give unit=, --unit)")
    doubts = (f"read as a port record, taking {' and '.join(assumed)}",) * bool(assumed)
    return [
        replace(c, component=name, dt=dt, unit=c.unit or unit, doubts=c.doubts + doubts)
        for c, name in zip(channels, _ORDER, strict=False)
    ]


def _is_row(line: str) -> bool:
    row = cells.split(line, cells.find_separator([line]))
    return len(row) == len(_ORDER) and all(map(cells.is_number, row))
