"""USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, then one component in Gal."""

import re
from collections.abc import Sequence

import numpy as np

from quayquake._base.cells import NUMBER
from quayquake._base.errors import InputError
from quayquake.files.records import blocks, header
from quayquake.files.records.channel import Channel

_TITLE = re.compile(
    r'[\s"]*\d ((?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPEC\w*'
    r"|FOURIER AMPL\w*|UNKNOWN)",
    re.IGNORECASE,
)
_INTEGERS = re.compile(r"(?:\s*-?\d+\b){8}\s*")
_HEAD = 30
_MISSING = 1e38


def recognises(lines: Sequence[str]) -> bool:
    return any(map(_TITLE.match, lines[:4]))


def read(lines: Sequence[str], place: str) -> list[Channel]:
    kind = next(filter(None, map(_TITLE.match, lines)))[1]
    if "ACCELEROGRAM" not in kind.upper():
        raise header.not_acceleration(place, kind)
    first = next((i for i, line in enumerate(lines[:_HEAD]) if _INTEGERS.fullmatch(line)), None)
    if first is None or len(lines) <= first + 16:
        raise blocks.cut(place, lines[:_HEAD], "the 48 integers and 50 reals of an SMC header")
    integers = blocks.numbers(lines, place, first, 48, first + 6)
    reals = blocks.numbers(lines, place, first + 6, 50, first + 16)
    count, rate = blocks.announced(integers[16], place), float(reals[1])
    if not 0 < rate < _MISSING:
        raise InputError(
            f"{place}, line {first + 7}: the header gives no sampling rate, as for unevenly "
            "spaced samples; expected a corrected accelerogram"
        )
    values = blocks.numbers(lines, place, first + 16 + max(int(integers[15]), 0), count)
    for index in np.flatnonzero(np.abs(values) > _MISSING)[:1]:
        raise InputError(f"{place}: sample {index + 1} is marked as missing; expected a number")

    text = "\n".join(lines[:first])
    label = re.search(r"component *= *(\S+)", text, re.IGNORECASE)
    peak = re.search(rf"\bpk(?: acc)? *= *({NUMBER})", text, re.IGNORECASE)
    if kind.upper().startswith("UN"):
        doubts: tuple[str, ...] = ("the accelerogram is uncorrected",)
    else:
        doubts = blocks.peak_doubts(blocks.peak_of(values, "gal"), peak[1] if peak else "")
    return [
        Channel(
            values,
            blocks.step(1 / rate, place),
            "gal",
            label[1] if label else "",
            doubts=doubts,
            upright=integers[12] in (0, 180),  # The sensor's angle from straight up.
        )
    ]
