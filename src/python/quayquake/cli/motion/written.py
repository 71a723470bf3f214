"""The files of the motion commands, in the forms that the package reads back."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, TypeAlias

from typer import Option

import quayquake as qq
from quayquake.cli import messages
from quayquake.cli.output import Output, Table, writable

RecordOut: TypeAlias = Annotated[
    Path, Option("--out", metavar="FILE", help="Write the motion to this .csv file.")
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
