"""`quayquake slip`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import quayquake as qq
from quayquake.cli import messages, options
from quayquake.cli.inputs import Inputs
from quayquake.cli.output import CIRCLE, Output, Table


def slip(
    sections: Annotated[
        list[Path], Argument(metavar="SECTION...", help="Section files, in TOML or JSON.")
    ],
    kh: Annotated[float, Option(help="Horizontal seismic coefficient.")] = 0.0,
    circle: Annotated[
        tuple[float, float, float] | None,
        Option(metavar="X Y RADIUS", help="Evaluate this circle, in m, and do not search."),
    ] = None,
    method: Annotated[
        str | None,
        Option(help="bishop or modified_fellenius. Bishop unless the file names the other."),
    ] = None,
    slices: Annotated[int, Option(help="The least number of slices.")] = 50,
    as_json: options.Json = False,
    out: options.Out = None,
    plot: options.Plot = None,
    threads: options.Threads = None,
) -> None:
    """The least factor of safety of each section, and its circle."""
    import pandas as pd

    output = Output(as_json, out, plot, inputs=sections)
    with Inputs() as inputs:
        grounds = inputs.each(qq.read_section, sections)

    def solve(index: int) -> "qq.wall.SlipCircle":
        try:
            return qq.slip_circle(
                grounds[index], kh=kh, circle=circle, method=method, slices=slices, threads=threads
            )
        except qq.InputError as error:
            raise qq.InputError(f"{sections[index]}: {error}") from None

    results = messages.for_each("Slip circles", solve, range(len(grounds)))
    frame = pd.concat([result.to_frame() for result in results], ignore_index=True)
    frame.insert(0, "name", [ground.name for ground in grounds])
    shown = ("name", "kh", "factor_of_safety", *CIRCLE["circle"])
    lists = {**CIRCLE, "ends": ("x_from", "x_to")}
    frame["method"] = [result.method for result in results]
    output.emit(Table(frame, shown, lists=lists), results)
