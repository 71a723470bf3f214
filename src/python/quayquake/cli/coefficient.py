"""`quayquake coefficient`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import quayquake as qq
from quayquake.cli import options
from quayquake.cli.output import Output, Table


def coefficient(
    records: Annotated[
        list[Path], Argument(metavar="RECORD...", help="Record files, folders or patterns.")
    ],
    height: Annotated[float, Option(help="Crown minus seabed, in m.")],
    t_back: Annotated[float, Option(help="Natural period from the crown to bedrock, in s.")],
    t_under: Annotated[float, Option(help="Natural period from the seabed to bedrock, in s.")],
    formula: Annotated[str, Option(help=f"One of {options.FORMULAS}.")] = "gravity",
    allowable_cm: Annotated[
        float | None, Option(help="Allowable displacement, in cm. By default the formula's.")
    ] = None,
    clamp: Annotated[bool, Option(help="Keep kh within 0.05 to 0.25.")] = True,
    dt: options.Dt = None,
    unit: options.Unit = None,
    scale: options.Scale = None,
    component: options.Component = None,
    skip_bad: options.SkipBad = False,
    as_json: options.Json = False,
    out: options.Out = None,
    plot: options.Plot = None,
    threads: options.Threads = None,
) -> None:
    """The acting seismic coefficient of each record."""
    from quayquake.files.formulas import named_or_file

    output = Output(as_json, out, plot, inputs=records)
    chosen = named_or_file(formula)
    result = qq.seismic_coefficient(
        qq.read_records(
            records, component=component, dt=dt, unit=unit, scale=scale, skip_bad=skip_bad
        ),
        height=height,
        t_back=t_back,
        t_under=t_under,
        formula=chosen,
        allowable_cm=allowable_cm,
        clamp=clamp,
        threads=threads,
    )
    shown = ("record", "kh", "b", "alpha_f", "srss", "p", "alpha_c")
    output.emit(Table(result.to_frame(), shown), result)
