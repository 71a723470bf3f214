"""Blocks of numbers whose length a header announces, and the checks of such a header."""

import math
from collections.abc import Sequence

import numpy as np

from quayquake import _core
from quayquake._base import limits
from quayquake._base.cells import to_number
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.headings import unit_key
from quayquake._base.table import parse_table
from quayquake.files.records import header
from quayquake.files.records.channel import GAL_PER_STATED_UNIT, counted


def announced(count: float, place: str) -> int:
    """The number of samples that a header states, if a record may have so many."""
    if not count >= 1 or count % 1:
        raise InputError(f"{place}: the header gives {count:g} samples; expected a count above 0")
    limits.at_most(f"{place}: by its header the record", count, "samples", limits.SAMPLES)
    return int(count)


def step(seconds: float, place: str) -> float:
    """The time step that a header states."""
    if not 1e-6 <= seconds <= 1:
        raise InputError(
            f"{place}: the header gives a time step of {seconds:g} s; expected 1e-06 to 1 s"
        )
    return seconds


def acceleration_unit(text: str, place: str) -> str:
    """The unit that a header states for its samples, as a key of `GAL_PER_STATED_UNIT`."""
    unit = unit_key(text)
    if unit in header.OTHER_UNITS:
        raise header.not_acceleration(place, text)
    if unit not in GAL_PER_STATED_UNIT:
        raise InputError(f"{place}: the unit is {text[:30]!r}; expected such as cm/s2 or g")
    return unit


def numbers(
    lines: Sequence[str], place: str, start: int, count: int, end: int | None = None
) -> Floats:
    """The `count` numbers on the lines from index `start` to `end`, or to the end of the file."""
    rows = lines[start:] if end is None else [*lines[start:end], ""]
    values = _core.scan_numbers("\n".join(rows).encode(errors="replace"), 0, 0, count)
    if values is not None and values.size == count:
        return values
    table = parse_table(lines[:end], place, start=start)
    values = counted(table, table.series(), count)
    if end is None and not table.terminated:
        table.refuse_cut_number()
    return values


def peak_doubts(peak: float, stated: str) -> tuple[str, ...]:
    """A warning, if the peak in Gal is not the one that the header has in print."""
    size = abs(to_number(stated))
    last_digit = 10.0 ** -len(stated.partition(".")[2])
    if size > 0 and not math.isclose(peak, size, rel_tol=0.02, abs_tol=max(last_digit, 0.01)):
        return (f"the peak is {peak:.3f} Gal, but the header says {size:g}",)
    return ()


def peak_of(values: Floats, unit: str) -> float:
    """The largest absolute sample, in Gal."""
    return float(np.abs(values).max()) * GAL_PER_STATED_UNIT[unit]


def cut(place: str, lines: Sequence[str], missing: str) -> InputError:
    """The error for a part that the lines up to here should have held."""
    return InputError(f"{place}, line {len(lines)}: the file is cut or damaged: it lacks {missing}")
