"""`quayquake site`."""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import quayquake as qq
from quayquake.cli import messages, options
from quayquake.cli.inputs import Inputs
from quayquake.cli.output import Output, Table, writable

#: A picture of more pairs than this shows no spectra, so their motions are not kept for it.
_MOST_DRAWN = 50
_LONGEST_STEM = 60


def site(
    profiles: Annotated[
        list[Path], Argument(metavar="PROFILE...", help="Profiles, in CSV, xlsx or TOML.")
    ],
    records: options.Records,
    method: Annotated[str, Option(help=f"One of {options.METHODS}.")] = "eql",
    motion_at: Annotated[
        str,
        Option(help="Where the records were taken: bedrock (an outcrop), within or surface."),
    ] = "bedrock",
    modulus: options.Modulus = None,
    strain_ratio: options.StrainRatio = None,
    tolerance: options.Tolerance = None,
    max_iterations: options.MaxIterations = None,
    cutoff_hz: Annotated[float | None, Option(help="Drop the frequencies above this.")] = None,
    split: Annotated[bool, Option(help="Split thick layers.")] = True,
    layers: Annotated[
        bool, Option("--layers", help="Give a row for each layer of each pair.")
    ] = False,
    motions: Annotated[
        Path | None,
        Option(
            metavar="DIR",
            help="Write each surface motion there as CSV; from the surface, each bedrock motion.",
        ),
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
    """The response of each profile of the ground to each record."""
    sources = [*records, *profiles]
    output = Output(as_json, out, plot, inputs=sources)
    if motions:
        writable(motions / "motion.csv", ())
    with Inputs() as inputs:
        grounds = inputs.each(lambda path: qq.read_profile(path, split=split), profiles)
        found = inputs.records(
            records, component=component, dt=dt, unit=unit, scale=scale, skip_bad=skip_bad
        )
    end = "bedrock" if motion_at == "surface" else "surface"
    keep = ["peaks"] * layers + [end] * bool(motions)
    if plot and len(found) * len(grounds) <= _MOST_DRAWN:
        keep += ["surface", "bedrock"]
    settings = options.given(
        modulus=modulus,
        strain_ratio=strain_ratio,
        tolerance=tolerance,
        max_iterations=max_iterations,
        cutoff_hz=cutoff_hz,
    )
    result = qq.site_response(
        found, grounds, method=method, motion_at=motion_at, keep=keep, threads=threads, **settings
    )
    if motions:
        _write_motions(list(getattr(result, end).flat), motions, sources)
    if layers:
        frame = result.to_frame("layer")
        table = Table(
            frame, list(frame.columns[2:]), ("record", "profile"), "{record} under {profile}"
        )
    else:
        shown = ["record", "bedrock_pga", "pga", "max_strain", "converged", "large_strain"]
        shown += ["diverged"] * (motion_at == "surface")
        table = Table(result.to_frame(), shown, ("profile",), "{profile}")
    output.emit(table, result)


def _write_motions(records: "list[qq.Record]", folder: Path, inputs: list[Path]) -> None:
    from quayquake.files.records.write import write_record

    # The number keeps apart names that shorten to the same stem, or differ only in case.
    digits = len(str(len(records)))
    stems = (re.sub(r"\W+", "-", record.name)[:_LONGEST_STEM].strip("-") for record in records)
    paths = [writable(folder / f"{i:0{digits}}-{s}.csv", inputs) for i, s in enumerate(stems, 1)]
    for record, path in zip(records, paths, strict=True):
        write_record(record, path)
    messages.say(f"wrote {len(paths)} motion{'s' * (len(paths) > 1)} in {folder}")
