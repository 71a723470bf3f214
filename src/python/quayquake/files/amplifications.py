"""Tables by frequency: amplification factors, and the coefficients of the empirical relation."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Final

import numpy as np

from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.headings import ASIDE, Column, Heading
from quayquake._base.table import Table, read_table
from quayquake._base.text import PathLike, as_path, stem_of
from quayquake.files.tables import write_table
from quayquake.motion.amplification import Amplification, one_amplification

_FREQUENCY: Final = Column(
    "frequency_hz", "(?:f|freq|frequency)(?:hz)?|周波数|振動数", {"hz": 1.0, "1/s": 1.0}
)
_PERIOD: Final = Column("period", "period|t|周期", {"s": 1.0})
_FACTOR: Final = Column(
    "factor",
    "(?:site)?(?:amplification|amp)(?:factor)?|factor|gain|(?:spectral|hv)?ratio|hv|hvsr"
    "|gf?|amplitude|(?:サイト)?増幅(?:率|特性|倍率)|倍率|振幅比|(?:hv)?スペクトル比?",
    {"-": 1.0, "倍": 1.0, "f": 1.0},
)


def read_amplification(path: PathLike) -> Amplification:
    """The amplification, or the H/V spectrum, in a table of text.

    The columns are `frequency_hz` (or `period`, in s) and `factor`. With no header they are the
    frequency and the factor, in that order. Rows may rise or fall. A row at 0 Hz is left out.

    >>> from importlib.resources import files
    >>> read_amplification(files("quayquake") / "examples" / "amplification-station.csv").name
    'amplification-station'
    """
    table, frequency, (factor,) = _by_frequency(path, [_FACTOR])
    for row in np.flatnonzero(factor <= 0)[:1].tolist():
        raise table.error(row, f"the factor is {factor[row]:g}; expected a number above 0")
    order = np.argsort(frequency)
    return Amplification(frequency[order], factor[order], name=stem_of(path))


def write_amplification(amplification: Amplification, path: PathLike) -> None:
    """Write `frequency_hz` and `factor` as CSV, with every digit."""
    if as_path(path).suffix.lower() != ".csv":
        raise InputError(f"cannot write {path}: expected a name that ends in .csv")
    write_table(one_amplification("amplification", amplification).to_frame(), path)


def read_relation(path: PathLike) -> tuple[Floats, Floats, Floats]:
    """The rising frequencies in a table, and at each the A and B of the standard's (1.2.1)."""
    _, frequency, (a, b) = _by_frequency(
        path, [Column("a", "(?:係数)?a"), Column("b", "(?:係数)?b")]
    )
    order = np.argsort(frequency)
    return frequency[order], a[order], b[order]


def _second_named(table: Table, column: Column) -> Table:
    """`table` with its only other column taken for `column`, as one headed by a port's name is."""
    known = (_FREQUENCY, _PERIOD, ASIDE)
    others = [h for h in table.headings if h.text and not any(map(h.names, known))]
    if len(others) != 1 or others[0].names(column) or others[0].parts()[1]:
        return table
    warn(f"{table.place}: column {others[0].text!r} is taken as the {column.name}", InputWarning)
    named = (Heading(column.name) if h is others[0] else h for h in table.headings)
    return replace(table, headings=tuple(named))


def _by_frequency(path: PathLike, columns: Sequence[Column]) -> tuple[Table, Floats, list[Floats]]:
    """The rows above 0 Hz, their frequencies, which rise or fall, and their other columns."""
    table = read_table(path, [_FREQUENCY, _PERIOD, *columns])
    if len(columns) == 1:
        table = _second_named(table, columns[0])
    by_period = table.find(_FREQUENCY) is None and table.find(_PERIOD) is not None
    first = 0
    if table.headings:
        along = table.quantity(_PERIOD if by_period else _FREQUENCY)
    else:
        if table.widths[0] == 1 and table.values[0] == len(table.rows) - 1 > 1:
            table = table.without_first_row()
        if table.widths[0] == len(columns) + 2 and table.cells(0)[0] == "1":
            # Row numbers, unless they are whole frequencies and the next column is no frequency.
            counts, rises = np.diff(table.peek(0)) == 1, np.diff(table.peek(1)) > 0
            first = int(counts.all() and rises.all() and table.values[1] < 1)
        for row in np.flatnonzero(table.widths != first + len(columns) + 1)[:1].tolist():
            names = ", ".join(column.name for column in (_FREQUENCY, *columns))
            raise table.error(
                row, f"the row has {table.widths[row]} cells under no header; expected {names}"
            )
        along = table.numbers(first)
    what = "period" if by_period else "frequency"
    for row in np.flatnonzero(along < 0)[:1].tolist():
        raise table.error(row, f"the {what} is {along[row]:g}; expected at least 0")
    kept = np.flatnonzero(along)
    if kept.size < 2:
        raise InputError(f"{path}: expected two or more rows with a {what} above 0")
    table, along = table.only(kept.tolist()), along[kept]
    steps = np.sign(np.diff(along))
    for row in (np.flatnonzero(steps != (np.sign(steps.sum()) or 1))[:1] + 1).tolist():
        raise table.error(
            row,
            f"the {what} is {along[row]:g}, after {along[row - 1]:g}; "
            "expected rows in rising or falling order, with none repeated",
        )
    values = [
        table.quantity(column) if table.headings else table.numbers(index)
        for index, column in enumerate(columns, first + 1)
    ]
    return table, 1 / along if by_period else along, values
