"""The formats of records. A new one is a module with `recognises` and `read`, listed here."""

import re
from collections.abc import Sequence
from typing import Protocol

from quayquake._base.cells import plain_lines
from quayquake._base.errors import InputError
from quayquake._base.text import PathLike, read_text
from quayquake.files.records import jma, knet, peer, plain, shake
from quayquake.files.records.channel import Channel


class Format(Protocol):
    def recognises(self, lines: Sequence[str]) -> bool:
        """Whether the first lines are this format's, even if the file is damaged."""

    def read(self, lines: Sequence[str], place: str) -> list[Channel]:
        """Every component in the file. `place` names it in errors."""


FORMATS: tuple[Format, ...] = (knet, jma, peer, shake)

# These have blocks of numbers that are no samples, so they must not pass for plain text.
_UNREAD = {
    "USGS SMC": r"\A\s*\d (?:(?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPEC)",
    "COSMOS": r"\(Format v\d+\.\d+ with +\d+ text lines\)",
    "CSMIP": r"^(?:UN)?CORRECTED ACCELEROGRAM .*\bCHAN\b|^UNCORRECTED ACCELEROGRAM DATA",
    "ESM": r"^EVENT_DATE_YYYYMMDD:",
}


def read_channels(path: PathLike) -> list[Channel]:
    """Every component in a file, whose format is recognised from its content."""
    lines, place = plain_lines(read_text(path)), str(path)
    for known in FORMATS:
        if known.recognises(lines):
            return known.read(lines, place)
    head = "\n".join(line[:200] for line in lines[:12])
    for name, pattern in _UNREAD.items():
        if re.search(pattern, head, re.IGNORECASE | re.MULTILINE):
            raise InputError(
                f"{place}: the {name} format is not read; expected K-NET, KiK-net, JMA, PEER AT2, "
                "SHAKE, or columns of time and acceleration"
            )
    return plain.read(lines, place)
