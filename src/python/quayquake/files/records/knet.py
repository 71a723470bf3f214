"""K-NET and KiK-net ASCII: 17 labelled lines, then the counts of one component."""

import re
from collections.abc import Callable, Sequence

from quayquake import _core
from quayquake._base.cells import NUMBER, plain_lines, to_number
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.text import decode
from quayquake.files.records import blocks
from quayquake.files.records.channel import COUNTS, Channel, component_key

_HEAD = 40
_HEADER = re.compile(rb"Origin Time(?:[ -~]*\r?\n){16}Memo\.[ -~]*\r?\n")
_KIKNET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def recognises(lines: Sequence[str]) -> bool:
    labels = ("Origin Time", "Station Code", "Sampling Freq(Hz)", "Scale Factor")
    found = [any(line.lstrip(' "').startswith(x) for line in lines[:_HEAD]) for x in labels]
    return sum(found) > 2 or (found[0] and any(x.startswith("Lat.") for x in lines[:4]))


def read(lines: Sequence[str], place: str) -> list[Channel]:
    return _read(lines, place, lambda start, count: blocks.numbers(lines, place, start, count))


def read_untouched(data: bytes, place: str) -> list[Channel] | None:
    """A file as NIED wrote it, with no decoding of its body and no splitting into lines."""
    if not (head := _HEADER.match(data)):
        return None

    def body(start: int, count: int) -> Floats:
        counts = _core.scan_numbers(data, head.end(), 0, count)
        if counts is not None and counts.size == count:
            return counts
        return blocks.numbers(plain_lines(decode(data, place)), place, start, count)

    return _read(head[0].decode().splitlines(), place, body)


def _read(lines: Sequence[str], place: str, body: Callable[[int, int], Floats]) -> list[Channel]:
    """`body` gives the counts, from the index of their first line and their number."""

    def field(label: str, pattern: str, example: str) -> tuple[int, re.Match[str]]:
        for number, line in enumerate(lines[:_HEAD], 1):
            before, found, after = line.partition(label)
            if found and not before.strip(' "'):
                value = after.strip(' \t,;"')
                if match := re.fullmatch(pattern, value, re.IGNORECASE):
                    return number, match
                raise InputError(
                    f"{place}, line {number}: {label} is {value!r}; expected such as {example!r}"
                )
        raise InputError(f"{place}: the K-NET header is cut or damaged: it has no line {label!r}")

    def positive(label: str, pattern: str, example: str) -> list[float]:
        number, match = field(label, pattern.replace("#", f"({NUMBER})"), example)
        values = [to_number(text) for text in match.groups()]
        if not all(1e-9 < value < 1e12 for value in values):
            raise InputError(f"{place}, line {number}: {label} is {match[0]!r}; expected above 0")
        return values

    (rate,) = positive("Sampling Freq(Hz)", r"#\s*(?:Hz)?", "100Hz")
    (duration,) = positive("Duration Time(s)", "#", "120")
    gal, full_scale = positive("Scale Factor", r"#\s*\(gal\)\s*/\s*#", "3920(gal)/6182761")
    direction = field("Dir.", r"(?:N-?S|E-?W|U-?D)[12]?|[1-6]", "N-S")[1][0]
    stated_peak = field("Max. Acc. (gal)", ".*", "")[1][0]

    count = blocks.announced(max(round(rate * duration), 1), place)
    counts = body(field("Memo.", ".*", "")[0], count)
    scale, mean = gal / full_scale, counts.mean()
    doubts = blocks.peak_doubts(scale * max(counts.max() - mean, mean - counts.min()), stated_peak)
    component = _KIKNET.get(direction, component_key(direction))
    return [Channel(counts, 1 / rate, COUNTS, component, scale, doubts)]
