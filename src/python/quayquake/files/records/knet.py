"""K-NET and KiK-net ASCII: 17 labelled lines, then the counts of one component."""

import math
import re
from collections.abc import Sequence

import numpy as np

from quayquake._base.cells import NUMBER, to_number
from quayquake._base.errors import InputError
from quayquake._base.table import parse_table
from quayquake.files.records.channel import COUNTS, Channel, component_key, counted

_HEAD = 40
_KIKNET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def recognises(lines: Sequence[str]) -> bool:
    labels = ("Origin Time", "Station Code", "Sampling Freq(Hz)", "Scale Factor")
    found = [any(line.lstrip(' "').startswith(x) for line in lines[:_HEAD]) for x in labels]
    return sum(found) > 2 or (found[0] and any(x.startswith("Lat.") for x in lines[:4]))


def read(lines: Sequence[str], place: str) -> list[Channel]:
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
    stated_peak = to_number(field("Max. Acc. (gal)", ".*", "")[1][0])

    table = parse_table(lines, place, start=field("Memo.", ".*", "")[0])
    counts = counted(table, table.series(), max(round(rate * duration), 1))
    if not table.terminated:
        table.refuse_cut_number()
    scale = gal / full_scale
    peak = scale * float(np.abs(counts - counts.mean()).max())
    agrees = not stated_peak > 0 or math.isclose(peak, stated_peak, rel_tol=0.02, abs_tol=0.01)
    doubts = () if agrees else (f"the peak is {peak:.3f} Gal, but the header says {stated_peak:g}",)
    component = _KIKNET.get(direction, component_key(direction))
    return [Channel(counts, 1 / rate, COUNTS, component, scale, doubts)]
