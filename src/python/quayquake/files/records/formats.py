"""The formats of records. A new one is a module with `recognises` and `read`, listed here."""

import re
from collections.abc import Sequence
from typing import Protocol

from quayquake._base import limits
from quayquake._base.cells import plain_lines
from quayquake._base.text import PathLike, decode, read_bytes
from quayquake.files.records import cosmos, csmip, esm, jma, knet, peer, port, shake, smc
from quayquake.files.records.channel import Channel, NotARecordError
from quayquake.files.records.options import Options


class Format(Protocol):
    def recognises(self, lines: Sequence[str]) -> bool:
        """Whether the first lines are this format's, even if the file is damaged."""

    def read(self, lines: Sequence[str], place: str) -> list[Channel]:
        """Every component in the file. `place` names it in errors."""


FORMATS: tuple[Format, ...] = (knet, jma, peer, shake, smc, cosmos, csmip, esm)

_OTHER_SUFFIX = re.compile(r"\.(?:vt2|dt2|vel|dis|disp|dsp)$", re.IGNORECASE)


def read_channels(path: PathLike, given: Options) -> list[Channel]:
    """Every component in a file, whose format is recognised from its content."""
    data, place = read_bytes(path), str(path)
    channels = (
        knet.read_untouched(data, place)
        or jma.read_untouched(data, place)
        or _read_lines(plain_lines(decode(data, place)), place, given)
    )
    for channel in channels:
        limits.at_most(place, channel.values.size, "samples", limits.SAMPLES)
    return channels


def _read_lines(lines: Sequence[str], place: str, given: Options) -> list[Channel]:
    for known in FORMATS:
        if known.recognises(lines):
            return known.read(lines, place)
    channels = port.read(lines, place, given)
    if (suffix := _OTHER_SUFFIX.search(place)) and not channels[0].unit:
        raise NotARecordError(
            f"{place}: {suffix[0]} marks velocity or displacement; expected acceleration in time"
        )
    return channels
