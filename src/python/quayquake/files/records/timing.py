"""A column of times, or of row numbers: telling one, and finding its step."""

import re

import numpy as np

from quayquake._base.checks import Floats
from quayquake._base.table import Table

_CLOCK = re.compile(
    r"(?:[-/\d]+[ T]|\d+ days )?(?:(\d\d?):)?(\d\d):(\d\d(?:\.\d+)?)(?:Z|\+[\d:]+)?"
)


def clock(table: Table, index: int) -> Floats | None:
    """The seconds since the first row, if a column has times of day such as 14:46:18.01."""
    if not np.isnan(table.peek(index)[0]):
        return None
    times = []
    for text in table.texts(index):
        if not (found := _CLOCK.fullmatch(text)):
            return None
        times.append(3600 * int(found[1] or 0) + 60 * int(found[2]) + float(found[3]))
    return np.asarray((np.array(times) - times[0]) % 86400).round(9)


def rises(column: Floats) -> bool:
    """Whether a column climbs as times do, a few faults allowed."""
    steps = np.diff(column[np.isfinite(column)])
    falls, climbs = np.count_nonzero(steps < 0), np.count_nonzero(steps > 0)
    if steps.size < 10:
        # So few samples may climb by chance, so most steps also have to be alike.
        alike = steps.size and np.isclose(steps, np.median(steps), rtol=0.1, atol=0).mean() >= 0.5
        return bool(climbs > falls and falls <= 1 and (alike or (not falls and column[0] == 0)))
    return bool(falls <= max(1, 0.02 * steps.size) and climbs >= 0.4 * steps.size)


def counts_rows(column: Floats) -> bool:
    """Whether a rising column holds whole numbers that mostly go up by one."""
    known = column[np.isfinite(column)]
    return bool(known.size > 1 and np.all(known % 1 == 0) and np.median(np.diff(known)) == 1)


def even_step(table: Table, times: Floats, what: str = "time") -> float:
    """The step of at least two `times`, which must be even but for their rounding in print."""
    for row in np.flatnonzero(np.abs(times) > 1e15)[:1].tolist():
        raise table.error(row, f"the {what} is {times[row]:g}; expected less than 1e+15")
    steps = np.diff(times)
    usual = float(np.sort(steps)[steps.size // 2])
    mean = float(times[-1] - times[0]) / steps.size
    # Programs that keep the time in single precision lose digits as it grows.
    slack = 0.01 * usual + min(2.4e-7 * float(np.abs(times).max()), 0.1 * usual)
    uneven = (np.abs(steps - usual) > slack) | (steps <= 0)
    drift = np.abs(times - times[0] - mean * np.arange(times.size))
    if uneven.any():
        # A step such as 1/128 s has no exact decimal, and wobbles by the last digit printed.
        digit = next(
            (10.0**-d for d in range(10) if np.allclose(times.round(d), times, 0, 1e-10)), 0
        )
        rounded = 0 < digit <= mean / 3 and np.ptp(steps) < 1.5 * digit and drift.max() <= digit
        if not rounded:
            row = int(np.argmax(uneven)) + 1
            raise table.error(
                row,
                f"the {what} column is uneven: it goes from {times[row - 1]:.10g} to "
                f"{times[row]:.10g}; expected equal steps" + f" of {usual:.6g}" * (usual > 0),
            )
        slack = digit
    elif drift.max() <= 1e-9 * mean * times.size and times[0] == 0:
        if abs(float(times[1]) - mean) <= 1e-12 * mean:
            return float(times[1])
        slack = 0.0
    else:
        slack = max(2 * float(drift.max()), 1e-9 * mean)
    rate = max(round(1 / mean), 1)
    return 1 / rate if abs(1 / rate - mean) * steps.size <= slack else float(f"{mean:.10g}")
