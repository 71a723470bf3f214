"""The CSV files of the Japan Meteorological Agency: seven lines, then NS, EW and UD."""

import re
from collections.abc import Sequence

from quayquake._base.errors import InputError
from quayquake._base.table import parse_table
from quayquake.files.records import header
from quayquake.files.records.channel import Channel

_HEAD = 20


def recognises(lines: Sequence[str]) -> bool:
    return any(re.match(r'[\s"]*SITE CODE\s*=', line) for line in lines[:_HEAD])


def read(lines: Sequence[str], place: str) -> list[Channel]:
    table = parse_table(lines, place, [header.ACCELERATION])
    if not table.headings:
        raise InputError(f"{place}, line {table.lines[0]}: expected the line NS,EW,UD above it")
    # The first line holds the station's name and the event, and no fact about the samples.
    stated = header.read([line for line in table.preamble if "SITE CODE" not in line], place)
    if stated.other_quantity:
        raise header.not_acceleration(place, stated.other_quantity)
    columns = [table.numbers(index) for index in range(len(table.headings))]
    if not table.terminated:
        table.refuse_cut_number()
    seconds = len(table.rows) * (stated.dt or 0)
    whole = seconds < 10 or abs(seconds - round(seconds)) < 1e-6
    doubts = () if whole else (f"it may be cut: it lasts {seconds:g} s, not whole seconds",)
    return [
        Channel(values, stated.dt, stated.unit, heading.parts()[0].upper(), doubts=doubts)
        for values, heading in zip(columns, table.headings, strict=True)
    ]
