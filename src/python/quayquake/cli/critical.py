"""`quayquake critical`."""

from pathlib import Path
from typing import Any

import quayquake as qq
from quayquake.cli import options
from quayquake.cli.inputs import Inputs
from quayquake.cli.output import CIRCLE, Output, Table


def critical(
    facilities: options.Facilities,
    as_json: options.Json = False,
    out: options.Out = None,
    plot: options.Plot = None,
    threads: options.Threads = None,
) -> None:
    """The critical coefficient of each wall or section, by mode."""
    output = Output(as_json, out, plot, inputs=facilities)
    with Inputs() as inputs:
        walls = inputs.each(_wall_or_section, facilities)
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


def _wall_or_section(path: Path) -> Any:
    from quayquake.files.keys import read_keys

    return qq.read_section(path) if "layers" in read_keys(path) else qq.read_facility(path)
