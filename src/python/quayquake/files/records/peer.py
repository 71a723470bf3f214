"""PEER AT2: four lines, the last with the count and the step in either of two forms."""

import re
from collections.abc import Sequence

from quayquake._base.cells import NUMBER, to_number
from quayquake._base.errors import InputError
from quayquake._base.table import parse_table
from quayquake.files.records import blocks, header, plain
from quayquake.files.records.channel import Channel, counted

_HEAD = 12
_COUNT_LINES = (
    re.compile(rf"NPTS\s*=\s*(\d{{1,12}})[\s,]*DT\s*=\s*({NUMBER})", re.IGNORECASE),
    re.compile(rf"^\s*(\d{{1,12}})[\s,]+({NUMBER})[\s,]+NPTS[\s,]*DT", re.IGNORECASE),
)


def recognises(lines: Sequence[str]) -> bool:
    head = "\n".join(lines[:_HEAD]).upper()
    return "NPTS" in head and ("UNITS OF" in head or "STRONG MOTION DATABASE" in head)


def read(lines: Sequence[str], place: str) -> list[Channel]:
    end = next(n for n, line in enumerate(lines, 1) if "NPTS" in line.upper())
    match = next(filter(None, (form.search(lines[end - 1]) for form in _COUNT_LINES)), None)
    if not match or int(match[1]) < 1 or not to_number(match[2]) > 0:
        raise InputError(
            f"{place}, line {end}: found {lines[end - 1].strip()[:60]!r}; expected a count and a "
            "step above 0, such as 'NPTS= 4096, DT= .0100 SEC'"
        )
    count, dt = blocks.announced(int(match[1]), place), to_number(match[2])
    titles = [line.strip(' ,"') for line in lines[: end - 1] if line.strip()]
    stated = header.read(titles[-1:], place)
    if stated.other_quantity:
        raise header.not_acceleration(place, stated.other_quantity)

    table = parse_table(lines, place, start=end)
    if table.values.size >= 2 * count and len(table.rows) - count in (0, 1):
        return plain.read(lines, place)  # Columns of time and acceleration under a PEER header.
    values = counted(table, table.series(), count)
    if values.size == table.values.size:
        table.refuse_cut_number()
    # The event's line ends in the component, and in older files in the agency as well.
    event = titles[-2] if len(titles) > 1 else ""
    label = re.search(r",\s*([\w-]+)\s*(?:\(.*\))?$", event)
    return [Channel(values, dt, stated.unit, label[1] if label else "")]
