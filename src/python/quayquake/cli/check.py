"""`quayquake check`."""

import math
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import quayquake as qq
from quayquake.cli import options
from quayquake.cli.inputs import Inputs
from quayquake.cli.layout import Line
from quayquake.cli.output import Output, Table, writable


def check(
    facilities: options.Facilities,
    kh: Annotated[float, Option("--kh", help="The seismic coefficient of the Level 1 earthquake.")],
    rounding: Annotated[
        str | None, Option("--rounding", help="report: round k' and angles as design reports do.")
    ] = None,
    factors: Annotated[
        Path | None,
        Option("--factors", metavar="FILE", help="Partial factors that replace those of 2018."),
    ] = None,
    as_json: options.Json = False,
    out: options.Out = None,
    plot: options.Plot = None,
    threads: options.Threads = None,
) -> None:
    """The design check of each wall, step by step, and the width or tip that it needs."""
    import pandas as pd

    from quayquake.cli import check_sheet
    from quayquake.files.facility_table import input_files
    from quayquake.files.factors import read_design_factors
    from quayquake.wall.calculation import calculation
    from quayquake.wall.design import STATES

    files = [factors] if factors else []
    output = Output(as_json, out, plot, inputs=[*facilities, *files])
    with Inputs() as inputs:
        walls = inputs.facilities(facilities)
        given = inputs.each(read_design_factors, files)
    if out:
        writable(out, input_files(facilities))
    partial = qq.wall.design_factors(*given)
    keywords: dict[str, Any] = {"rounding": rounding, "factors": partial, "threads": threads}

    results, frames, text = [], [], []
    for wall in walls:
        both = [qq.design_check(wall, kh, state=state, **keywords) for state in STATES]
        text += [Line(""), *check_sheet.title(wall, rounding, factors)]
        for result in both:
            steps = calculation(wall, kh, state=result.state, rounding=rounding)
            text += check_sheet.state(steps, result, getattr(partial, result.state))
        needs = {"required_width": math.nan, "required_tip": math.nan}
        if isinstance(wall, qq.wall.GravityWall):
            needs["required_width"] = float(qq.required_width(wall, kh, **keywords))
            text += check_sheet.width(wall, needs["required_width"])
        else:
            embedment = qq.wall.required_embedment(wall, kh, **keywords)
            needs["required_tip"] = float(embedment.tip)
            text += check_sheet.tips(wall, embedment)
        text += check_sheet.verdict(both)
        results += both
        frames += [result.to_frame().assign(**needs) for result in both]

    modes = list(dict.fromkeys(mode for result in results for mode in result.ratios))
    shown = ["name", "state", "kh", *modes, "passes", "mode", "no_wedge", *needs]
    frame = pd.concat(frames, ignore_index=True)[shown]
    output.emit(Table(frame, shown, objects={"ratios": modes}), results, text[1:])
