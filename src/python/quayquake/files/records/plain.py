"""Plain text: columns with or without time, or one series with several values to a line."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from quayquake._base import cells
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.table import NoTableError, Table, parse_table
from quayquake.files.records import header, timing
from quayquake.files.records.channel import COUNTS, Channel, NotARecordError, counted
from quayquake.files.records.header import ACCELERATION, OTHER_QUANTITY, ROW_NUMBER, TIME, Stated

#: The component that is all the columns of a file, read row by row.
ROW_BY_ROW = "all"

_LONGEST_STEP = 1.0  # s
_MOST_COLUMNS = 64
_TITLE_LINES = 20
_MULTIPLIER = re.compile(r"[×*] ?10|\b1/10|\b10[-^]")
_IN_FILE_NAME = re.compile(r"(?:^|[-_. ])((?i:NS|EW|UD)[12]?|UP|DWN)(?:\.[A-Za-z]\w*)?$")
_IN_HEADING = re.compile(r"(?<![a-z])(?:n-?s|e-?w|u-?d)[12]?(?![a-z])|南北|東西|上下|鉛直", re.I)


def read(lines: Sequence[str], place: str) -> list[Channel]:
    try:
        table = parse_table(
            _count_labelled(lines), place, [TIME, ACCELERATION, ROW_NUMBER, OTHER_QUANTITY]
        )
    except NoTableError as error:
        if any(
            re.match(r"[\s#\"]*(time|acc\w*|時刻|加速度)\s*[,;\t(]", x, re.I) for x in lines[:3]
        ):
            raise InputError(f"{place}: the file has a header, but no rows of numbers") from None
        raise NotARecordError(f"{place}: found no rows of numbers; expected a record") from error
    for row in np.flatnonzero(np.isnan(table.peek(0)) & (table.widths == 1)).tolist():
        if not table.cells(row):  # pandas writes a lone missing value as "".
            raise table.error(row, "the cell is empty; expected a finite number")
    if not table.headings and np.isnan(table.values).mean() > 0.5 and _is_prose(table):
        raise NotARecordError(f"{place}: the file is mostly words; expected a record")
    table, stated = _below_count_line(table, header.read(table.preamble, place))
    channels = _channels(table, stated)
    likely = header.likely_step(table.preamble, channels[0].values.size)
    channels = [replace(channel, likely_dt=likely) for channel in channels]
    if not table.terminated:
        table.refuse_cut_number()
    label = _IN_FILE_NAME.search(PurePath(place).name)
    if label and len(channels) == 1 and not channels[0].component:
        return [replace(channels[0], component=label[1].upper())]
    return channels


def _count_labelled(lines: Sequence[str]) -> Sequence[str]:
    """`lines` with labels on the count and the step, if a row has them and more, such as a peak."""
    for index, line in enumerate(lines[:_TITLE_LINES]):
        row = re.split(r"[\s,;]+", line[:200].strip(" \t,;"))
        if not all(map(cells.is_number, row)):
            continue
        below = re.split(r"[\s,;]+", "".join(lines[index + 1 : index + 2])[:200].strip())
        for at in (0, 1) if 2 < len(row) < 6 else ():
            count, step = row[at], cells.to_number(row[1 - at])
            counts = count.isdecimal() and int(count) >= 50 and header.is_usual_step(step)
            if counts and all("." in cell for cell in below[:2]):
                return [
                    *lines[:index],
                    f"# npts={count}, dt={step}, as stated",
                    *lines[index + 1 :],
                ]
        break
    return lines


def _is_prose(table: Table) -> bool:
    words = sum(re.search(r"[^\W\deEdD]{3}", row) is not None for row in table.rows)
    return words >= len(table.rows) / 2


def _below_count_line(table: Table, stated: Stated) -> tuple[Table, Stated]:
    """Take off a first row that gives the count, with the step beside or below it."""
    if len(table.headings) > 1 or len(table.rows) < 3 or table.widths[0] > 2:
        return table, stated
    if table.widths[:2].max() == 1 and header.is_usual_step(step_above := float(table.values[0])):
        below = table.without_first_row().without_first_row()
        if table.values[1] >= 10 and table.values[1] in (len(below.rows), below.values.size):
            return below, replace(stated, count=int(table.values[1]), dt=step_above)
    first = table.values[: table.widths[0]].tolist()
    at = int(np.argmax(first))
    count, step = first[at], first[1 - at] if len(first) == 2 else None
    if not (count >= 2 and count % 1 == 0) or not (step is None or 0 < step < _LONGEST_STEP):
        return table, stated
    rest = table.without_first_row()
    if step is None and 0 < rest.values[0] < _LONGEST_STEP and rest.widths[0] == 1:
        below = rest.without_first_row()
        if count in (len(below.rows), below.values.size):
            rest, step = below, float(rest.values[0])
    column = rest.peek(at)
    agrees = count in (len(rest.rows), rest.values.size)
    # A count that is wrong, as in a cut file, still shows by its shape or by its size.
    apart = rest.widths[0] != table.widths[0] and rest.widths[0] == rest.widths[:2][-1]
    among_fractions = table.cells(0)[at].isdecimal() and np.mean(column % 1 > 0) > 0.5
    nearby = min(5 * np.abs(column[:10]).max(), np.abs(column).max())
    towers = column.size >= 10 and count > max(nearby, column.size)
    if apart or (agrees and (among_fractions or count >= 10)) or (among_fractions and towers):
        return rest, replace(stated, count=int(count), dt=step or stated.dt)
    return table, stated


def _channels(table: Table, stated: Stated) -> list[Channel]:
    width = int(table.widths.max())
    if width > _MOST_COLUMNS and not table.headings:
        return [_wrapped(table, stated)]
    if width > 3 and not table.headings and (labelled := _labelled_lines(table, stated)):
        return [labelled]
    width = min(width, len(table.headings) or width)  # Remarks may stand beside the table.
    filled = [i for i in range(width) if not np.isnan(table.peek(i)).all()]
    table = _without_false_header(table, filled)
    time, numbering, data = _roles(table, filled)
    if not table.headings and len(filled) < width:
        for index in sorted(set(range(width)) - set(filled)):
            if any(table.texts(index)):
                table.numbers(index)
    if time is None and numbering is None:
        if table.breaks:
            raise InputError(
                f"{table.place}, line {table.breaks[0]}: a comment interrupts the samples, as "
                "between two records; expected one series"
            )
        if len(data) > 1 and not table.headings and (wrapped := _is_wrapped(table, stated, data)):
            return [_wrapped(table, stated, doubtful=wrapped == "perhaps")]
    if not table.headings:
        _refuse_ragged(table, len(table.rows))
    if numbering is not None and time is None and len(table.rows) > 1:
        timing.even_step(table, table.numbers(numbering), "row number")

    dt = stated.dt if time is None or len(table.rows) < 2 else _step(table, time, stated)
    channels = [_column(table, index, stated, dt, alone=len(data) == 1) for index in data]
    if time is None and numbering is None and len(data) > 1 and not table.headings:
        series = table.series()
        channels.append(Channel(series, dt, channels[0].unit, ROW_BY_ROW))
    if width == 1 and stated.count is None:
        return [replace(channels[0], doubts=_blank_lines(table))]
    return channels


def _blank_lines(table: Table) -> tuple[str, ...]:
    """In a lone column an empty cell is a blank line, and no time or count shows the loss."""
    steps = np.diff(table.lines)
    for row in np.flatnonzero(steps > steps.min(initial=2))[:1].tolist():
        line = table.lines[row] + 1
        return (f"line {line} is blank and is skipped; if a sample is missing there, fill it in",)
    return ()


def _without_false_header(table: Table, filled: Sequence[int]) -> Table:
    """Turn a title such as "Acceleration record", above time and acceleration, into a title."""
    named = [i for i in filled if table.heading(i).names(ACCELERATION)]
    if len(filled) > 1 and named == filled[:1] and table.find(TIME) is None:
        first, second = (timing.rises(table.peek(i)) for i in filled[:2])
        if first and not second:
            title = " ".join(heading.text for heading in table.headings)
            return replace(table, headings=(), preamble=[*table.preamble, title])
    return table


def _roles(table: Table, filled: Sequence[int]) -> tuple[int | None, int | None, list[int]]:
    """The column of times, the column of row numbers, and the columns of acceleration."""
    time = table.find(TIME)
    named = [i for i, heading in enumerate(table.headings) if heading.names(ACCELERATION)]
    rest = [i for i in filled if i != time and i not in named]
    other = [i for i in (*rest, *named) if _is_other_quantity(table, i)]
    named = [i for i in named if i not in other]
    rest = [i for i in rest if i not in other]
    if other and not named and (time is None or not rest or min(other) < min(rest)):
        raise header.not_acceleration(table.place, table.headings[other[0]].text)

    enough = len(filled) < 4 or len(table.rows) > 7 or bool(table.headings)
    rising = [i for i in rest if enough and timing.rises(table.peek(i))]
    if not named and rising == rest:
        rising = rising[:-1]
    numbering = next((i for i in rising if timing.counts_rows(table.peek(i))), None)
    clocks = [i for i in rising if i != numbering]
    if time is None and clocks:
        time = clocks[0]
        if len(clocks) > 1 and not named:
            raise InputError(
                f"{table.place}: columns {time + 1} and {clocks[1] + 1} both rise like times; "
                "expected one, or a header that names time and acceleration"
            )
    # Beside a named acceleration, a column with a unit of acceleration is one more component.
    more = [i for i in rest if _unit_of(table, i) in ACCELERATION.units]
    data = sorted(named + more) if named else [i for i in rest if i not in rising]
    if not data:
        raise NotARecordError(f"{table.place}: found no column of acceleration")
    if table.headings and time is None and not named and not more and len(filled) > 2:
        names = ", ".join(heading.text for heading in table.headings)
        if not all(re.fullmatch(r"(?i)[xyz]|(h|ch)\d", table.heading(i).text) for i in data):
            raise NotARecordError(f"{table.place}: no column of {names[:80]} names acceleration")
    return time, numbering, data


def _unit_of(table: Table, index: int) -> str:
    return table.heading(index).parts([*ACCELERATION.units, *header.OTHER_UNITS])[1]


def _is_other_quantity(table: Table, index: int) -> bool:
    unit = _unit_of(table, index)
    named = table.heading(index).names(OTHER_QUANTITY)
    peaks = table.heading(index).names(header.PEAKS)
    return peaks or unit in header.OTHER_UNITS or (named and unit not in ACCELERATION.units)


def _step(table: Table, index: int, stated: Stated) -> float:
    named = table.heading(index).names(TIME)
    factor = TIME.units.get(table.heading(index).parts(TIME.units)[1], 1.0)
    if (times := timing.clock(table, index)) is None:
        times = table.quantity(TIME) if named else table.numbers(index) * factor
    dt = timing.even_step(table, times)
    if dt > _LONGEST_STEP:
        raise table.error(
            1, f"the time step is {dt:g} s; if the times are in ms, head the column 'time (ms)'"
        )
    if stated.dt and not math.isclose(dt, stated.dt, rel_tol=1e-2):
        raise table.error(1, f"the time step is {dt:g} s, but the header says {stated.dt:g} s")
    return dt


def _column(table: Table, index: int, stated: Stated, dt: float | None, *, alone: bool) -> Channel:
    heading = table.heading(index)
    name, unit = heading.parts(ACCELERATION.units)
    direction = _IN_HEADING.search(heading.text)
    if _IN_HEADING.fullmatch(unit) or unit == "-":
        unit = ""
    if stated.other_quantity and not unit and not re.search(r"(?i)acc|加速度", name):
        raise header.not_acceleration(table.place, stated.other_quantity)
    if _MULTIPLIER.search(heading.text):
        unit = heading.text
    elif unit not in ACCELERATION.units:
        unit = stated.unit or unit
    values = table.numbers(index)
    if stated.count is not None:
        values = counted(table, values, stated.count)
    component = direction[0].upper() if direction else "" if alone else name or str(index + 1)
    return Channel(values, dt, COUNTS if unit == "count" else unit, component)


def _labelled_lines(table: Table, stated: Stated) -> Channel | None:
    """One series with several values to a line, if each line has its number or its time too."""
    ends = np.cumsum(table.widths)
    for at in (ends - table.widths, ends - 1):
        labels, across = table.values[at], int(table.widths[0]) - 1
        if np.isnan(table.values).any() or not timing.rises(labels) or table.widths.min() < 2:
            continue
        rest = replace(table, values=np.delete(table.values, at), widths=table.widths - 1)
        if _is_wrapped(rest, stated, range(across)) != "yes":
            continue
        _refuse_ragged(table, len(table.rows) - 1)
        whole = not np.any(labels % 1) and not any("." in c for c in table.cells(0)[at[0] :][:1])
        step = timing.even_step(table, labels, "row number" if whole else "time")
        return _wrapped(rest, stated if whole else replace(stated, dt=stated.dt or step / across))
    return None


def _is_wrapped(table: Table, stated: Stated, data: Sequence[int]) -> str:
    """Whether the rows continue one series: "yes", "perhaps", or "" if they are columns.

    A sampled motion changes least from one sample to the next, so the series runs the way in
    which neighbouring cells differ less.
    """
    if stated.count is not None:
        if stated.count == len(table.rows):
            return ""
        if abs(stated.count - table.values.size) <= 2 * len(data):
            return "yes"
    block = np.column_stack([table.peek(i) for i in data])
    block = block[np.isfinite(block).all(axis=1)]
    if len(block) < 8:
        return "yes" if len(data) > 3 else ""
    block = block / (np.abs(block).max() or 1)
    down = _roughness(block[1:], block[:-1]).mean()
    across = np.append(
        _roughness(block[:, 1:], block[:, :-1]), _roughness(block[1:, :1], block[:-1, -1:])
    )
    if across.max() < 0.8 * down:
        return "yes"
    return "perhaps" if len(data) > 3 and down >= 0.6 * across.mean() else ""


def _roughness(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.mean((first - second) ** 2, axis=0))


def _wrapped(table: Table, stated: Stated, *, doubtful: bool = False) -> Channel:
    if stated.other_quantity:
        raise header.not_acceleration(table.place, stated.other_quantity)
    values = table.series()
    _refuse_ragged(table, len(table.rows) - 1)
    if stated.count is not None:
        values = counted(table, values, stated.count)
    doubts = ("the columns are taken as one series, read row by row",) if doubtful else ()
    return Channel(
        values, stated.dt, COUNTS if stated.unit == "count" else stated.unit, doubts=doubts
    )


def _refuse_ragged(table: Table, rows: int) -> None:
    """Refuse the first of the first `rows` rows that is longer or shorter than most."""
    usual = int(np.bincount(table.widths[: max(rows, 1)]).argmax())
    for row in np.flatnonzero(table.widths[:rows] != usual)[:1].tolist():
        words = [cell for cell in table.cells(row) if cell and not cells.is_number(cell)]
        found = repr(words[0][:30]) if words else f"{table.widths[row]} values"
        raise table.error(row, f"found {found}; expected {usual} numbers, as in the other rows")
