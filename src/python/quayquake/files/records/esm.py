"""ESM and ITACA ASCII: lines of `KEY: value`, then one component with a value on each line."""

import re
from collections.abc import Sequence

from quayquake._base.cells import to_number
from quayquake.files.records import blocks, header
from quayquake.files.records.channel import Channel

_HEAD = 200
_FIELD = re.compile(r'[\s"]*([A-Z][\w/^]*):(.*)')
#: A sensor in a vault, down to this depth in m, counts as one at the surface.
_VAULT = 5.0


def recognises(lines: Sequence[str]) -> bool:
    return any(line.lstrip(' "').startswith("EVENT_DATE_YYYYMMDD:") for line in lines[:12])


def read(lines: Sequence[str], place: str) -> list[Channel]:
    found = [(i, match) for i, line in enumerate(lines[:_HEAD]) if (match := _FIELD.match(line))]
    fields = {match[1]: match[2].strip(' \t,;"') for _, match in found}
    start = found[-1][0] + 1

    def field(key: str) -> str:
        if not fields.get(key):
            raise blocks.cut(place, lines[:start], f"a value of {key}")
        return fields[key]

    if field("DATA_TYPE").upper() != "ACCELERATION":
        raise header.not_acceleration(place, field("DATA_TYPE"))
    unit = blocks.acceleration_unit(field("UNITS"), place)
    dt = blocks.step(to_number(field("SAMPLING_INTERVAL_S"), ""), place)
    values = blocks.numbers(lines, place, start, blocks.announced(to_number(field("NDATA")), place))
    doubts = blocks.peak_doubts(blocks.peak_of(values, unit), fields.get("PGA_CM/S^2", ""))
    buried = to_number(fields.get("SENSOR_DEPTH_M", "")) > _VAULT
    return [Channel(values, dt, unit, fields.get("STREAM", ""), doubts=doubts, buried=buried)]
