"""`quayquake compare`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import quayquake as qq
from quayquake.cli import layout, options
from quayquake.cli.inputs import Inputs
from quayquake.cli.layout import Line
from quayquake.cli.messages import printable
from quayquake.cli.output import Output, Table

_RATES = ("match", "unsafe", "conservative", "advantage")
_OF_RECORDS = ("ratio", "ratio_min", "ratio_max", "correlation", "median_slip_cm", "slip_scatter")


def compare(
    paths: Annotated[
        list[Path] | None,
        Argument(metavar="[RECORD]...", help="Surface records: files, folders or patterns."),
    ] = None,
    records: Annotated[
        list[Path] | None, Option(metavar="PATH...", help="The same as RECORD.")
    ] = None,
    cases: Annotated[
        Path | None, Option(metavar="FILE", help="A table of cases, in place of records.")
    ] = None,
    formula: Annotated[
        list[str] | None,
        Option(metavar="NAME...", help=f"Formula files, or any of {options.FORMULAS}."),
    ] = None,
    variants: Annotated[
        list[Path] | None, Option(metavar="FILE...", help="Variants in TOML, JSON or CSV.")
    ] = None,
    grid: Annotated[
        list[str] | None,
        Option(metavar="KEY=VALUES...", help="Such as c=5,7,9, or k1=1:2:11 for 11 even steps."),
    ] = None,
    reference: Annotated[str, Option(help="The formula to measure the others by.")] = "gravity",
    allowable_cm: Annotated[
        float | None, Option(help="Allowable displacement, in cm. By default each variant's.")
    ] = None,
    clamp: options.Clamp = False,
    criterion: options.Criterion = None,
    resamples: Annotated[int | None, Option(help="Cases: by default 2000.")] = None,
    resample_by: Annotated[str | None, Option(help="Cases: case (default) or earthquake.")] = None,
    seed: Annotated[int | None, Option(help="Cases: of the resamples. By default 0.")] = None,
    motion_at: options.CaseMotionAt = None,
    response: options.Response = None,
    height: Annotated[float | None, Option(help="Records: of the wall. By default 15 m.")] = None,
    t_back: Annotated[float | None, Option(help="Records: by default 0.8 s.")] = None,
    t_under: Annotated[float | None, Option(help="Records: by default 0.4 s.")] = None,
    ky: Annotated[
        float | None, Option(help="Records: of the sliding block. By default median PGA / 4g.")
    ] = None,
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
    """Rank variants of the formula on records or on cases.

    With no --formula, --variants or --grid, it compares the five built-in formulas.
    """
    from quayquake.damage.compare_results import CaseComparison
    from quayquake.damage.comparing import STANDARD_WALL
    from quayquake.files.cases import case_files, read_cases
    from quayquake.files.formulas import named_or_file
    from quayquake.files.variants import read_variants

    sources = [*(paths or ()), *(records or ())]
    if bool(sources) == bool(cases):
        found = "both records and --cases are" if cases else "neither records nor --cases is"
        raise qq.InputError(f"{found} given; expected one of the two")
    for name in () if cases else options.given(motion_at=motion_at, response=response):
        raise qq.InputError(
            f"--{name.replace('_', '-')} is for --cases; bare records are motions at the surface"
        )
    files = [*sources, *(case_files(cases) if cases else ()), *(variants or ())]
    output = Output(as_json, out, plot, inputs=files)
    reading = options.given(component=component, dt=dt, unit=unit, scale=scale, skip_bad=skip_bad)
    with Inputs() as inputs:
        grids = inputs.each(_grid, [grid] if grid else [])
        standard = inputs.each(named_or_file, [reference])
        chosen = inputs.each(named_or_file, formula or ())
        chosen += [each for file in inputs.each(read_variants, variants or ()) for each in file]
        subject: list[Any]
        if cases:
            reading |= {"motion_at": motion_at, "response": options.given(method=response)}
            subject = inputs.each(partial(read_cases, threads=threads, **reading), [cases])
        else:
            subject = [inputs.records(sources, **reading)]
    wall = options.given(height=height, t_back=t_back, t_under=t_under)
    result = qq.damage.compare(
        subject[0], chosen or None, grid=grids[0] if grids else None, reference=standard[0],
        allowable_cm=allowable_cm, clamp=clamp, criterion=criterion, resamples=resamples,
        resample_by=resample_by, seed=seed, ky=ky, threads=threads, **wall,
    )  # fmt: skip

    frame, name = result.to_frame(), printable(result.reference.name)
    if isinstance(result, CaseComparison):
        ends = {
            f"{rate}_interval": [f"{rate}_interval_low", f"{rate}_interval_high"] for rate in _RATES
        }
        table = Table(frame, (), lists=ends)
        heading = (
            f"{len(result.cases):,} cases, criterion {result.criterion}. Rates in %, with 95 % "
            f"intervals; advantage is in matches over {name}."
        )
        lines = layout.table(_rates(frame), exact=["allowable_cm"])
    else:
        table = Table(frame, ("variant", "rank", *_OF_RECORDS, "sliding"))
        heading = (
            "{:,} records on a wall of {height:g} m, t_back {t_back:g} s, t_under {t_under:g} s. "
            "Ratios to {}; correlation with the slip at ky = {:.3g}."
        ).format(len(result.records), name, result.ky, **STANDARD_WALL | wall)
        lines = table.lines()
    output.emit(table, result, [Line(heading, "bold"), *lines])


def _rates(frame: Any) -> dict[str, list[Any]]:
    """The columns that the terminal shows for cases, with each interval beside its rate."""
    columns = {key: frame[key].tolist() for key in ("variant", "rank", "allowable_cm", "damaged")}
    for name in _RATES:
        rate = name if name == "advantage" else f"{name}_rate"
        rows = 100 * frame[[rate, f"{name}_interval_low", f"{name}_interval_high"]].to_numpy()
        columns[name] = ["{:5.1f} ({:.0f} to {:.0f})".format(*row) for row in rows]
    return columns


def _grid(words: list[str]) -> dict[str, Any]:
    """The grid that words such as c=5,7,9 and k1=1:2:11 describe."""
    grid: dict[str, Any] = {}
    for word in words:
        key, _, text = word.partition("=")
        parts = [_value(part) for part in text.split(":" if ":" in text else ",")]
        if not key or "" in parts or (":" in text and len(parts) != 3):
            raise qq.InputError(f"--grid has {word!r}; expected KEY=A,B,C or KEY=FROM:TO:COUNT")
        if key in grid:
            raise qq.InputError(f"--grid has {key} twice; expected its values together")
        grid[key] = dict(zip(("from", "to", "count"), parts, strict=True)) if ":" in text else parts
    return grid


def _value(text: str) -> float | str | None:
    try:
        return float(text)
    except ValueError:
        return None if text.strip().lower() == "none" else text.strip()
