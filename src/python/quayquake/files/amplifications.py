"""Tables by frequency: amplification factors, and the coefficients of the empirical relation."""

from collections.abc import Sequence
from typing import Final

import numpy as np

from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.headings import Column
from quayquake._base.table import Table, read_table
from quayquake._base.text import PathLike, as_path
from quayquake.files.tables import write_table
from quayquake.motion.amplification import Amplification, one_amplification

_FREQUENCY: Final = Column(
    "frequency_hz", "(?:f|freq|frequency)(?:hz)?|周波数|振動数", {"hz": 1.0, "1/s": 1.0}
)
_PERIOD: Final = Column("period", "period|周期", {"s": 1.0})
_FACTOR: Final = Column(
    "factor",
    "(?:site)?(?:amplification|amp)(?:factor)?|factor|gain|(?:spectral|hv)?ratio|hv|hvsr"
    "|(?:サイト)?増幅(?:率|特性|倍率)|倍率|(?:hv)?スペクトル比?",
    {"-": 1.0, "倍": 1.0},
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
    return Amplification(frequency[order], factor[order], name=as_path(path).stem)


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


def _by_frequency(path: PathLike, columns: Sequence[Column]) -> tuple[Table, Floats, list[Floats]]:
    """The rows above 0 Hz, their frequencies, which rise or fall, and their other columns."""
    table = read_table(path, [_FREQUENCY, _PERIOD, *columns])
    by_period = table.find(_FREQUENCY) is None and table.find(_PERIOD) is not None
    if table.headings:
        along = table.quantity(_PERIOD if by_period else _FREQUENCY)
    else:
        for row in np.flatnonzero(table.widths != len(columns) + 1)[:1].tolist():
            names = ", ".join(column.name for column in (_FREQUENCY, *columns))
            raise table.error(
                row, f"the row has {table.widths[row]} cells under no header; expected {names}"
            )
        along = table.numbers(0)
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
        for index, column in enumerate(columns, 1)
    ]
    return table, 1 / along if by_period else along, values
