"""COSMOS: one or more series, each under text, integers, reals and comments of stated length."""

import re
from collections.abc import Sequence

from quayquake._base.cells import NUMBER
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake.files.records import blocks, header
from quayquake.files.records.channel import Channel, told_apart

_TITLE = re.compile(r"\(Format v\d+\.\d+ with +\d+ text lines\)", re.IGNORECASE)
_OTHER = re.compile(r"veloc\w*|displ\w*|spectr\w*", re.IGNORECASE)
_DATA = re.compile(r'[\s"]*(\d{1,12}) (.{0,60}?)\bpts\b(.*)units *= *([^\s(,]+)', re.IGNORECASE)
# By the network's code if the file has one, or else by the direction.
_LABELS = (
    re.compile(r"<SCNL>\w+\.(\w+)"),
    re.compile(r"Sta Chan[ \d?]*: *(\w+(?: Deg)?)", re.IGNORECASE),
)
_PEAK = re.compile(rf"\bMax *= *({NUMBER}) *cm/s", re.IGNORECASE)
#: Integer 54 is the azimuth, or one of these for up, down and either.
_UPRIGHT = (400, 401, 402)


def recognises(lines: Sequence[str]) -> bool:
    return any(map(_TITLE.search, lines[:4]))


def read(lines: Sequence[str], place: str) -> list[Channel]:
    starts = [i for i, line in enumerate(lines) if "(" in line and _TITLE.search(line)]
    others = [_OTHER.search(lines[start]) for start in starts]
    if all(others):
        raise header.not_acceleration(place, next(filter(None, others))[0])
    spans = zip(starts, [*starts[1:], len(lines)], others, strict=True)
    return told_apart([_channel(lines, place, a, b) for a, b, other in spans if not other])


def _channel(lines: Sequence[str], place: str, start: int, end: int) -> Channel:
    def find(pattern: str | re.Pattern[str], what: str) -> tuple[int, re.Match[str]]:
        form = re.compile(pattern)
        for index in range(start, end):
            if match := form.match(lines[index]):
                return index, match
        raise blocks.cut(place, lines[:end], what)

    def values_of(kind: str) -> Floats:
        pattern = rf'(?i)[\s"]*(\d{{1,4}}) {kind}.header values follow on +(\d{{1,4}})'
        at, match = find(pattern, f"the {kind} header")
        if int(match[1]) < 62:
            raise InputError(f"{place}, line {at + 1}: found {match[1]} values; expected 100")
        return blocks.numbers(lines, place, at + 1, int(match[1]), at + 1 + int(match[2]))

    at, data = find(_DATA, "the line that counts the samples")
    if _OTHER.search(data[2]):
        raise header.not_acceleration(place, data[2].strip())
    if data[4].lower().startswith("count"):
        raise InputError(f"{place}: this is COSMOS's Volume 0, in counts; expected the V2 file")
    unit, count = blocks.acceleration_unit(data[4], place), blocks.announced(int(data[1]), place)
    # Real 62 is this series' step, in ms. Real 34 is the recorder's, before any resampling.
    dt = blocks.step(float(values_of("real")[61]) / 1000, place)
    stop, _ = find(r'(?i)[\s"]*End.of.data', "the line 'End-of-data'")
    values = blocks.numbers(lines, place, at + 1, count, stop)
    length = re.search(r"approx +(\d{1,9}) +sec", data[3])
    if length and abs(count * dt - int(length[1])) > 1 + 0.05 * int(length[1]):
        raise InputError(
            f"{place}, line {at + 1}: the record lasts {length[1]} s, but the header's step of "
            f"{dt:g} s makes it {count * dt:g} s"
        )
    text = "\n".join(lines[start:at])
    label = next(filter(None, (form.search(text) for form in _LABELS)), None)
    peak = _PEAK.search(text)
    doubts = blocks.peak_doubts(blocks.peak_of(values, unit), peak[1] if peak else "")
    if "uncorrected" in lines[start].lower():
        doubts += ("the accelerogram is uncorrected",)
    upright = values_of("integer")[53] in _UPRIGHT
    return Channel(values, dt, unit, label[1] if label else "", doubts=doubts, upright=upright)
