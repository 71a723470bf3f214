"""CSMIP Volume 2: channel after channel, each with acceleration, velocity and displacement."""

import re
from collections.abc import Sequence

from quayquake._base.cells import NUMBER, to_number
from quayquake._base.errors import InputError
from quayquake.files.records import blocks, header
from quayquake.files.records.channel import Channel, told_apart

_TITLE = re.compile(r'[\s"\x1a]*CORRECTED ACCELEROGRAM\b.*\bCHAN\b', re.IGNORECASE)
_OTHER_VOLUME = re.compile(
    r"\s*(?:UNCORRECTED ACCELEROGRAM DATA|(RESPONSE AND FOURIER AMPLITUDE SPECTRA))", re.IGNORECASE
)
_BLOCK = re.compile(
    rf'[\s"]*(\d{{1,12}}) +POINTS OF (ACCEL|VELOC|DISPL)\w* DATA EQUALLY SPACED AT +({NUMBER}) +SEC'
    r"(?:\W+(?:IN|UNITS:) +([\w/^*]+))?",
    re.IGNORECASE,
)
_LABEL = re.compile(r"\bCHAN +\d+: *(\w+(?: DEG)?)", re.IGNORECASE)
_PEAK = re.compile(rf"PEAK ACCELERATION *= *({NUMBER}) +CM", re.IGNORECASE)


def recognises(lines: Sequence[str]) -> bool:
    return any(_TITLE.match(line) or _OTHER_VOLUME.match(line) for line in lines[:4])


def read(lines: Sequence[str], place: str) -> list[Channel]:
    starts = [i for i, line in enumerate(lines) if _TITLE.match(line)]
    for other in filter(None, map(_OTHER_VOLUME.match, lines[: min([*starts, 4])])):
        if other[1]:
            raise header.not_acceleration(place, other[1])
        raise InputError(f"{place}: this is CSMIP's uncorrected Volume 1; expected the V2 file")
    ends = [*starts[1:], len(lines)]
    channels = [_channel(lines, place, *span) for span in zip(starts, ends, strict=True)]
    last = next(line for line in reversed(lines) if line.strip(" \t\x1a,;"))
    if "/&" not in last and not last.lstrip().startswith("#"):
        raise blocks.cut(place, lines, "the rest of its last channel")
    return told_apart(channels)


def _channel(lines: Sequence[str], place: str, start: int, end: int) -> Channel:
    stop = next((i for i in range(start, end) if "/&" in lines[i][:4]), None)
    if stop is None:
        raise blocks.cut(place, lines[:end], "the line '/&' that ends a channel")
    found = [(i, match) for i in range(start, stop) if (match := _BLOCK.match(lines[i]))]
    if not found:
        raise blocks.cut(place, lines[:stop], "a line such as '7500 points of accel data'")
    at, block = found[0]
    if block[2].upper() != "ACCEL":
        raise header.not_acceleration(place, block[0].strip())
    count = blocks.announced(int(block[1]), place)
    values = blocks.numbers(lines, place, at + 1, count, found[1][0] if found[1:] else stop)
    unit = blocks.acceleration_unit(block[4] or "gal", place)
    # The line rounds the step to 1 ms. Real 61 of the header may have more digits.
    dt, finer = to_number(block[3]), to_number(lines[max(at - 6, 0)][40:50].strip())
    text = "\n".join(lines[start:at])
    label, peak = _LABEL.search(text), _PEAK.search(text)
    return Channel(
        values,
        blocks.step(finer if abs(finer - dt) < 5.1e-4 else dt, place),
        unit,
        label[1] if label else "",
        doubts=blocks.peak_doubts(blocks.peak_of(values, unit), peak[1] if peak else ""),
    )
