"""The CSV files of the Japan Meteorological Agency: seven lines, then NS, EW and UD."""

import re
from collections.abc import Sequence

from quayquake import _core
from quayquake._base import limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.table import parse_table
from quayquake.files.records import header
from quayquake.files.records.channel import Channel

_HEAD = 20
_HEADER = re.compile(rb" ?SITE CODE[^\r\n]*\r?\n((?:[ -~]*\r?\n){5}) *NS, *EW, *UD *\r?\n")


def recognises(lines: Sequence[str]) -> bool:
    return any(re.match(r'[\s"]*SITE CODE\s*=', line) for line in lines[:_HEAD])


def read(lines: Sequence[str], place: str) -> list[Channel]:
    table = parse_table(lines, place, [header.ACCELERATION])
    if not table.headings:
        raise InputError(f"{place}, line {table.lines[0]}: expected the line NS,EW,UD above it")
    stated = _stated(table.preamble, place)
    columns = [table.numbers(index) for index in range(len(table.headings))]
    if not table.terminated:
        table.refuse_cut_number()
    return _channels(columns, [heading.parts()[0].upper() for heading in table.headings], stated)


def read_untouched(data: bytes, place: str) -> list[Channel] | None:
    """A file as the agency wrote it, with no decoding of its body and no splitting into lines."""
    if not (head := _HEADER.match(data)):
        return None
    values = _core.scan_numbers(data, head.end(), 3, 3 * limits.SAMPLES)
    # Whole numbers may be the halves of numbers with decimal commas.
    if values is None or not values.size or data.find(b".", head.end()) < 0:
        return None
    stated = _stated(head[1].decode().splitlines(), place)
    return _channels(list(values.reshape(-1, 3).T), ["NS", "EW", "UD"], stated)


def _stated(lines: Sequence[str], place: str) -> header.Stated:
    # The first line holds the station's name and the event, and no fact about the samples.
    stated = header.read([line for line in lines if "SITE CODE" not in line], place)
    if stated.other_quantity:
        raise header.not_acceleration(place, stated.other_quantity)
    return stated


def _channels(columns: list[Floats], names: list[str], stated: header.Stated) -> list[Channel]:
    seconds = columns[0].size * (stated.dt or 0)
    whole = seconds < 10 or abs(seconds - round(seconds)) < 1e-6
    doubts = () if whole else (f"it may be cut: it lasts {seconds:g} s, not whole seconds",)
    return [
        Channel(values, stated.dt, stated.unit, name, doubts=doubts)
        for values, name in zip(columns, names, strict=True)
    ]
