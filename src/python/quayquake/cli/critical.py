"""`quayquake critical`."""

from pathlib import Path
from typing import Any

import quayquake as qq
from quayquake.cli import options
from quayquake.cli.inputs import Inputs
from quayquake.cli.output import CIRCLE, Output, Table, writable


def critical(
    facilities: options.Facilities,
    as_json: options.Json = False,
    out: options.Out = None,
    plot: options.Plot = None,
    threads: options.Threads = None,
) -> None:
    """The critical coefficient of each wall or section, by mode."""
    from quayquake.files.facility_table import input_files

    output = Output(as_json, out, plot, inputs=facilities)
    with Inputs() as inputs:
        walls = [wall for some in inputs.each(_walls_or_section, facilities) for wall in some]
    if out:
        writable(out, input_files(facilities))
    result = qq.critical_coefficient(walls, threads=threads)
    drawn: list[object] = [result]
    if plot:
        # A wall's own drawing shows where it fails; a section needs its circle.
        for wall, kh in zip(walls, result.to_frame()["kh"], strict=True):
            fails = isinstance(wall, qq.wall.Section) and kh < 1
            drawn.append(qq.slip_circle(wall, kh=kh, threads=threads) if fails else wall)
    output.emit(critical_table(result), drawn)


def critical_table(result: "qq.wall.CriticalCoefficient") -> Table:
    modes = list(result.by_mode)
    shown = ("name", "kh", "mode", *modes)
    return Table(result.to_frame(), shown, lists=CIRCLE, objects={"by_mode": modes})


def _walls_or_section(path: Path) -> list[Any]:
    from quayquake.files.facilities import read_facility_or_section
    from quayquake.files.facility_table import is_table

    one = path.is_file() and not is_table(path)
    return [read_facility_or_section(path)] if one else qq.files.read_facilities(path)
