"""What every format's reader gives: components as the file states them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.table import Table
from quayquake._base.units import GAL_PER_UNIT

#: Gal in one of each unit that a file may state, by `headings.unit_key`.
GAL_PER_STATED_UNIT = {
    **GAL_PER_UNIT,
    "cm/s2": 1.0,
    "mm/s2": 0.1,
    "in/s2": 2.54,
    "ft/s2": 30.48,
    "%g": GAL_PER_UNIT["g"] / 100,
    "mg": GAL_PER_UNIT["g"] / 1000,
}
COUNTS = "counts"

_VERTICAL = re.compile(r"UD[12]?|UP|DO?WN|V|VE?RT?|VERTICAL|Z|[BCDEHS][HLNG]Z")
_JAPANESE = {"南北": "NS", "東西": "EW", "上下": "UD", "鉛直": "UD"}


class NotARecordError(InputError):
    """A file is sound, but holds something other than acceleration in time."""


@dataclass(frozen=True, eq=False)
class Channel:
    """One component. What the file does not state is None or empty."""

    values: Floats
    dt: float | None
    #: A key of `GAL_PER_STATED_UNIT`, `COUNTS`, or a word that the file has in the unit's place.
    unit: str
    component: str = ""
    #: Gal per count.
    scale: float | None = None
    #: What the user should be warned of.
    doubts: tuple[str, ...] = ()
    #: Whether the header shows a vertical or a borehole sensor, whatever the component is called.
    upright: bool = False
    buried: bool = False
    #: The step that a title suggests, which serves with a warning if none is stated or given.
    likely_dt: float | None = None

    @property
    def vertical(self) -> bool:
        return self.upright or _VERTICAL.fullmatch(component_key(self.component)) is not None

    @property
    def borehole(self) -> bool:
        return self.buried or component_key(self.component) in ("NS1", "EW1", "UD1")

    def is_called(self, component: str) -> bool:
        """Whether `component` names this channel. "NS" also names KiK-net's "NS2"."""
        own, asked = component_key(self.component), component_key(component)
        return own == asked or (asked in ("NS", "EW", "UD") and own == f"{asked}2")


def component_key(label: str) -> str:
    """One spelling of a component: "n-s" gives "NS", and "090" or "90 Deg" gives "90"."""
    for word, letters in _JAPANESE.items():
        label = label.replace(word, letters)
    return re.sub(r"^0+(?=\d)|[\W_]|成分|方向|DEG$", "", label.upper())


def told_apart(channels: Sequence[Channel]) -> list[Channel]:
    """The channels, with its place in the file added to each name that several share."""
    uses = Counter(component_key(channel.component) for channel in channels)
    return [
        replace(channel, component=f"{channel.component} #{n}".strip(), upright=channel.vertical)
        if uses[component_key(channel.component)] > 1
        else channel
        for n, channel in enumerate(channels, 1)
    ]


def counted(table: Table, values: Floats, count: int) -> Floats:
    """The `count` samples that the header announces. Zeros may fill up the last lines."""
    surplus = values[count:]
    if values.size < count or surplus.size > 2 * table.widths.max() or np.any(surplus):
        cause = "the file is cut" if values.size < count else "the file is too long"
        raise table.error(-1, f"{cause}: it has {values.size} samples; its header says {count}")
    return values[:count]
