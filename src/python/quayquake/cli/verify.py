"""`quayquake verify`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import quayquake as qq
from quayquake.cli import messages, options
from quayquake.cli.job import read_job
from quayquake.cli.liquefaction import Chart, NotedTable, chart_caveat, only_assessed
from quayquake.cli.output import INTERVAL, Output, Table, writable

_SAMPLES, _SEED = 10_000, 1


def verify(
    facilities: options.Facilities,
    records: Annotated[
        list[Path],
        Option(metavar="PATH...", help="Record or scenario files, folders or patterns."),
    ],
    motion_at: Annotated[
        str | None,
        Option(help="Where the records were taken: surface or bedrock. Needed with a profile."),
    ] = None,
    formula: Annotated[
        str | None, Option(help=f"In place of each facility's own: {options.FORMULAS}.")
    ] = None,
    clamp: options.Clamp = False,
    uncertain: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="A TOML file with an [uncertain] table. Gives each facility's probability of "
            "damage in place of the verdicts.",
        ),
    ] = None,
    samples: Annotated[
        int | None, Option(min=1, help=f"For each facility. By default {_SAMPLES}.")
    ] = None,
    seed: Annotated[int | None, Option(min=0, help=f"Of the samples. By default {_SEED}.")] = None,
    response: options.Response = None,
    modulus: options.Modulus = None,
    strain_ratio: options.StrainRatio = None,
    tolerance: options.Tolerance = None,
    max_iterations: options.MaxIterations = None,
    chart: Chart = None,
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
    """Whether each record damages each facility, or how likely."""
    output = Output(as_json, out, plot, inputs=records)
    job = read_job(
        facilities,
        records,
        motion_at=motion_at,
        formula=formula,
        chart=chart,
        uncertain=uncertain,
        sampled=samples is not None or seed is not None,
        **options.given(component=component, dt=dt, unit=unit, scale=scale, skip_bad=skip_bad),
    )
    if out:
        writable(out, job.inputs())
    keywords: dict[str, Any] = {"motion_at": motion_at, "clamp": clamp, "threads": threads}
    keywords |= job.keywords
    keywords["response"] = options.given(
        method=response,
        modulus=modulus,
        strain_ratio=strain_ratio,
        tolerance=tolerance,
        max_iterations=max_iterations,
    )
    if uncertain:
        keywords |= {"samples": samples or _SAMPLES, "seed": _SEED if seed is None else seed}
        results = simulate(job.motions, job.walls, job.variables, **keywords)
        output.emit(probability_table(results), results)
    else:
        verdicts = qq.verify(job.motions, job.walls, **keywords)
        output.emit(verdict_table(verdicts), verdicts)


def verdict_table(verdicts: "qq.damage.Verification") -> Table:
    site = () if verdicts.pga is None else ("pga", "max_strain", "converged", "large_strain")
    frame, ground = verdicts.to_frame(), () if verdicts.fl is None else ("fl", "liquefies")
    return NotedTable(
        only_assessed(frame) if ground else frame,
        ("record", "acting", "critical", "damaged", *site, *ground),
        groups=("facility", "critical", "mode", "formula"),
        heading="{facility}: critical {critical} by {mode}, formula {formula}",
        note=chart_caveat(verdicts.fl_approximate),
    )


def simulate(
    motions: "Sequence[qq.Record]",
    walls: "Sequence[qq.wall.Facility]",
    variables: Sequence[Mapping[str, Any]],
    **keywords: Any,
) -> "list[qq.study.MonteCarlo]":
    """`monte_carlo` for each wall with its own variables."""
    return messages.for_each(
        "Probability of damage",
        lambda case: qq.monte_carlo(motions, case[0], case[1], **keywords),
        list(zip(walls, variables, strict=True)),
    )


def probability_table(results: "Sequence[qq.study.MonteCarlo]") -> Table:
    import pandas as pd

    shown = ("facility", "probability", *INTERVAL["interval"], "beta", "samples")
    rows = [
        (r.facility, r.probability, *r.interval, r.beta, r.samples, r.failures, r.out_of_range)
        for r in results
    ]
    frame = pd.DataFrame(rows, columns=[*shown, "failures", "out_of_range"])
    # Ground that was not assessed has no count of "liquefies", and the others stay whole numbers.
    flagged = pd.DataFrame([r.flagged for r in results], dtype=object)
    return NotedTable(
        frame.join(flagged),
        (*shown, *flagged.columns),
        lists=INTERVAL,
        objects={"flagged": list(flagged.columns)} if flagged.size else {},
        note=chart_caveat(any(r.fl_approximate for r in results)),
    )
