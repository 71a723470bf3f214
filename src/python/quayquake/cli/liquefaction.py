"""`quayquake liquefaction`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import quayquake as qq
from quayquake.cli import messages, options
from quayquake.cli.inputs import Inputs
from quayquake.cli.layout import Line
from quayquake.cli.output import Output, Table

if TYPE_CHECKING:
    import pandas as pd

Chart = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="The liquefaction chart's boundary between zones II and III: columns of acceleration "
        "and equivalent N. Without it a straight line stands in, which is an approximation.",
    ),
]


@dataclass(frozen=True)
class NotedTable(Table):
    """A table with a line below it."""

    note: str = ""

    def lines(self) -> Iterator[Line]:
        yield from super().lines()
        if self.note:
            yield from (Line(""), Line(self.note, "yellow"))


def liquefaction(
    borings: Annotated[
        list[Path], Argument(metavar="BORING...", help="Tables with a row for each test.")
    ],
    records: options.Records,
    chart: Chart = None,
    strength: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="Columns of cycles and stress ratio. Cumulative damage then gives the verdicts.",
        ),
    ] = None,
    probability: Annotated[
        bool, Option("--probability", help="Give the share of the records that liquefy each depth.")
    ] = False,
    water_table: Annotated[
        float | None, Option(help="Its depth in m, in place of that in the files.")
    ] = None,
    select: Annotated[str | None, Option(help="One boring of a table that has several.")] = None,
    bedrock_vs: Annotated[
        float | None, Option(help="In m/s. By default the bedrock is like the last row.")
    ] = None,
    default_fines_pct: Annotated[
        float | None, Option(help="In per cent, for the depths that have N but no fines content.")
    ] = None,
    max_depth: Annotated[float, Option(help="Of what is assessed, in m.")] = 20.0,
    motion_at: Annotated[
        str, Option(help="Where the records were taken: bedrock (an outcrop), within or surface.")
    ] = "bedrock",
    response: Annotated[str, Option(help=f"The site response: {options.METHODS}.")] = "eql",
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
    """Whether each depth of each boring liquefies under each record."""

    def read(path: Path) -> "list[qq.site.Boring]":
        if select is None:
            return qq.files.read_borings(path, water_table=water_table, bedrock_vs=bedrock_vs)
        return [
            qq.files.read_boring(
                path, select=select, water_table=water_table, bedrock_vs=bedrock_vs
            )
        ]

    output = Output(
        as_json, out, plot, inputs=[*records, *borings, *filter(None, (chart, strength))]
    )
    with Inputs() as inputs:
        logs = [log for each in inputs.each(read, borings) for log in each]
        charts = inputs.each(qq.files.read_chart, filter(None, [chart]))
        curves = inputs.each(qq.files.read_cyclic_strength, filter(None, [strength]))
        motions = inputs.records(
            records, component=component, dt=dt, unit=unit, scale=scale, skip_bad=skip_bad
        )
    result = qq.site.liquefaction(
        motions,
        logs,
        chart=next(iter(charts), None),
        strength=next(iter(curves), None),
        motion_at=motion_at,
        response={"method": response},
        max_depth=max_depth,
        default_fines_pct=default_fines_pct,
        threads=threads,
    )
    caveat = chart_caveat(result.approximate)
    if probability:
        shown = ["depth", "spt_n", "fines_pct", "n65", "probability", "note"]
        table = NotedTable(result.to_frame("depth"), shown, ("boring",), "{boring}", note=caveat)
    else:
        shown = ["depth", "equivalent_n", "alpha_eq", "cycles", "c_alpha", "fl_uncorrected", "fl"]
        shown += ["zone", *("damage", "fl_damage") * bool(strength), "liquefies", "note"]
        frame, heading = only_assessed(result.to_frame()), "{boring} under {record}"
        table = NotedTable(frame, shown, ("record", "boring"), heading, note=caveat)
    if caveat and (as_json or out):
        messages.say(caveat, "yellow")
    output.emit(table, result)


def chart_caveat(approximate: bool | None) -> str:
    """What stands under a table from the default line."""
    from quayquake.site.resistance import APPROXIMATION

    return f"{APPROXIMATION} (--chart, or chart in a study)." if approximate else ""


def only_assessed(frame: "pd.DataFrame") -> "pd.DataFrame":
    """`frame` with no verdict on ground that was not assessed, as "no" would pass for safety."""
    verdicts = frame["liquefies"].astype(object).where(frame["assessed"], math.nan)
    return frame.assign(liquefies=verdicts)
