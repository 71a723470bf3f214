"""The files of the motion commands, in the forms that the package reads back."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeAlias

from typer import Option

import quayquake as qq
from quayquake.cli import messages
from quayquake.cli.layout import Line
from quayquake.cli.output import Output, Table, writable

if TYPE_CHECKING:
    from quayquake.motion.amplification import Amplification

RecordOut: TypeAlias = Annotated[
    Path, Option("--out", metavar="FILE", help="Write the motion to this .csv file.")
]
TableOut: TypeAlias = Annotated[
    Path, Option("--out", metavar="FILE", help="Write the table to this .csv file.")
]


def csv_path(path: Path, inputs: Sequence[Path]) -> Path:
    """`path`, if it names a CSV file that can be written."""
    if path.suffix.lower() != ".csv":
        raise qq.InputError(f"cannot write {path}: expected a name that ends in .csv")
    return writable(path, inputs)


def emit_record(record: "qq.Record", path: Path, output: Output) -> None:
    """Write the record, and print its measures."""
    import pandas as pd

    from quayquake.files.records.write import write_record

    write_record(record, path)
    messages.say(f"wrote {path}")
    row = {"record": record.name, "samples": record.acc.size, "dt": record.dt, "pga": record.pga}
    output.emit(Table(pd.DataFrame([row]), list(row)), record)


def emit_amplification(
    table: "Amplification", path: Path, output: Output, beside: "Sequence[Amplification]" = ()
) -> None:
    """Write the table, and print its extent and its peak. --plot draws it with `beside`."""
    from quayquake.files.amplifications import write_amplification

    write_amplification(table, path)
    messages.say(f"wrote {path}")
    f = table.frequency_hz
    try:
        peak_hz = table.peak_hz()
        peak = f"the highest peak is {table.at(peak_hz):.3g} at {peak_hz:.3g} Hz"
    except qq.InputError:
        peak = "no peak"
    summary = f"{table.name}: {f.size} rows from {f[0]:.3g} to {f[-1]:.3g} Hz; {peak}"
    frame = table.to_frame()
    text = [Line(messages.printable(summary))]
    output.emit(Table(frame, list(frame.columns)), [table, *beside], text)
