"""`quayquake study`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import quayquake as qq
from quayquake.cli import layout, messages, options
from quayquake.cli.output import INTERVAL, Output, Table, writable

if TYPE_CHECKING:
    from quayquake.study.stored import StudyResult


def study(
    file: Annotated[
        Path, Argument(metavar="STUDY.toml", help="A study file. `quayquake init` writes one.")
    ],
    out: Annotated[
        Path, Option(metavar="DIR", help="The folder that gets every sample, as Parquet files.")
    ],
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
    ] = None,
    skip_bad: options.SkipBad = False,
    as_json: options.Json = False,
    summary: Annotated[
        Path | None, Option(metavar="FILE", help="Write the rows to .csv, .xlsx or .parquet.")
    ] = None,
    plot: options.Plot = None,
    threads: options.Threads = None,
) -> None:
    """The probability of damage of each facility at each point of a sweep.

    The same command goes on with a study that was stopped, and prints one that is done.
    """
    from quayquake._base.text import as_path
    from quayquake.files.studies import study_inputs

    out = as_path(out)
    output = Output(as_json, summary, plot)
    described = qq.read_study(file, skip_bad=skip_bad)
    for path in filter(None, (summary, plot)):
        writable(as_path(path), study_inputs(file))
        if as_path(path).resolve().is_relative_to(out.resolve()) and path.name[0] not in "_.":
            messages.say(
                f"warning: pandas will take {path} for a part of the results; put it outside "
                f"{out}, or start its name with _",
                "yellow",
            )
    try:
        result = qq.run_study(described, out, scheduler=scheduler, threads=threads)
    except KeyboardInterrupt:
        messages.say(f"stopped. What is done is kept in {out}: run the same command to go on")
        raise
    messages.say(f"{result.samples:,} samples are in {out}")
    table = summary_table(result)
    columns = {name: table.frame[name].tolist() for name in table.shown}
    output.emit(table, result, layout.table(columns, exact=result.swept))


def summary_table(result: "StudyResult") -> Table:
    frame = result.summary.copy()
    at = list(frame.columns).index("interval")
    for step, ends in enumerate(zip(*frame.pop("interval"), strict=True)):
        frame.insert(at + step, INTERVAL["interval"][step], list(ends))
    shown = ("facility", *result.swept, "probability", *INTERVAL["interval"], "beta", "failures")
    return Table(frame, shown, lists=INTERVAL)
