"""Standard output and the files that a command writes."""

from __future__ import annotations

import json
import math
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

import quayquake as qq
from quayquake.cli import layout, messages
from quayquake.cli.layout import Line

if TYPE_CHECKING:
    import pandas as pd

#: With --out, a table of more rows than this goes to the file alone.
_MOST_ROWS_SHOWN: Final = 200

#: The fields that hold several numbers, with the column that each number has in a table.
INTERVAL: Final = {"interval": ("interval_low", "interval_high")}
CIRCLE: Final = {"circle": ("circle_x", "circle_y", "circle_radius")}


@dataclass(frozen=True)
class Table:
    """Rows, and how the terminal and JSON show them. Files get every column, flat."""

    frame: pd.DataFrame
    #: The columns that the terminal shows.
    shown: Sequence[str]
    #: Rows that share these columns stand together, under `heading` filled in with their values.
    groups: Sequence[str] = ()
    heading: str = ""
    #: The fields that JSON gives as one list, or as one object by name, and their columns.
    lists: Mapping[str, Sequence[str]] = field(default_factory=dict)
    objects: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def lines(self) -> Iterator[Line]:
        if not self.groups:
            yield from self._grid(self.frame)
            return
        grouped = self.frame.groupby(list(self.groups), sort=False, dropna=False)
        for index, (values, rows) in enumerate(grouped):
            if index:
                yield Line("")
            cells = map(layout.cell, values, self.groups)
            yield Line(self.heading.format(**dict(zip(self.groups, cells, strict=True))), "bold")
            yield from self._grid(rows)

    def _grid(self, rows: pd.DataFrame) -> Iterator[Line]:
        return layout.table({name: rows[name].tolist() for name in self.shown})

    def json_rows(self) -> Iterator[dict[str, Any]]:
        names = list(self.frame.columns)
        for values in zip(*(self.frame[name].tolist() for name in names), strict=True):
            # JSON has no infinity.
            row: dict[str, Any] = {
                name: None if isinstance(value, float) and not math.isfinite(value) else value
                for name, value in zip(names, values, strict=True)
            }
            for name, columns in self.lists.items():
                row[name] = [row.pop(column) for column in columns]
            for name, columns in self.objects.items():
                row[name] = {column: row.pop(column) for column in columns}
            yield row


class Output:
    """Where results go. Made before the work, so that a bad path is refused at once."""

    def __init__(
        self,
        as_json: bool,
        out: Path | None = None,
        plot: Path | None = None,
        *,
        inputs: Sequence[Path] = (),
    ) -> None:
        from quayquake.files.tables import table_path
        from quayquake.report.figures import picture_path

        self._as_json = as_json
        self._out = out and writable(table_path(out), inputs)
        self._plot = plot and writable(picture_path(plot), inputs)

    def emit(self, table: Table, drawn: object = None, text: Iterable[Line] | None = None) -> None:
        """Write the files, then print the table, or `text` in its place. --plot draws `drawn`."""
        from quayquake.files.tables import write_table
        from quayquake.report.figures import save

        # Files come first, as a reader that closes the pipe ends the command.
        if self._out:
            write_table(table.frame, self._out)
            messages.say(f"wrote {self._out}")
        if self._plot:
            save(qq.plot(drawn), self._plot)
            messages.say(f"wrote {self._plot}")
        if self._as_json:
            print_json(table.json_rows())
        elif not self._out or len(table.frame) <= _MOST_ROWS_SHOWN:
            print_lines(table.lines() if text is None else text)


def writable(path: Path, inputs: Sequence[Path]) -> Path:
    """`path`, if a file can be written there and would replace none of the inputs."""
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if path.is_dir():
        raise qq.InputError(f"cannot write {path}: it is a folder; expected a file name")
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise qq.InputError(f"cannot write {path}: {folder} is not a folder that can be written to")
    # A file in a folder of records is an input too.
    places = (path, folder) if path.exists() else ()
    if any(given.exists() and place.samefile(given) for given in inputs for place in places):
        raise qq.InputError(f"cannot write {path}: it is an input; expected another name")
    return path


def print_lines(lines: Iterable[Line]) -> None:
    """Print lines whole, with their styles on a terminal."""
    from rich.console import Console

    messages.hide_progress()
    console = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
    for text, style in lines:
        if style and console.is_terminal:
            console.print(text, style=style)
        else:
            print(text)
    sys.stdout.flush()


def print_json(rows: Iterable[Mapping[str, Any]]) -> None:
    """Print a list, one row a line."""
    messages.hide_progress()
    escape = (sys.stdout.encoding or "").lower() != "utf-8"
    encode = json.JSONEncoder(ensure_ascii=escape, allow_nan=False).encode
    print("[", end="")
    for index, row in enumerate(rows):
        print(",\n " if index else "\n ", encode(row), end="")
    print("\n]", flush=True)
