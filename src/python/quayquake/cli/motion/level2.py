"""`quayquake motion level2`."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import quayquake as qq
from quayquake.cli import messages, options
from quayquake.cli.layout import Line
from quayquake.cli.output import Output, Table, writable

if TYPE_CHECKING:
    from quayquake.motion import Rupture

_SOURCE = ("asperity", "along_km", "down_km", "distance_km", "length_km", "width_km", "rise_time")
_FAULT = ("fault_length_km", "fault_width_km", "hypocentre_along_km", "hypocentre_down_km")


def level2(
    scenario: Annotated[Path, Argument(metavar="SCENARIO", help="A TOML or JSON file.")],
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write each motion there as CSV.")
    ] = None,
    count: Annotated[int | None, Option(help="Draw this many ruptures at random.")] = None,
    seed: Annotated[int | None, Option(help="The same seed gives the same ruptures.")] = None,
    sources: Annotated[
        bool, Option("--sources", help="Print the source parameters in place of the peaks.")
    ] = False,
    as_json: options.Json = False,
    plot: options.Plot = None,
) -> None:
    """Level 2 motions of a scenario, by empirical Green's functions."""
    import pandas as pd

    from quayquake.files.scenarios import read_scenario, scenario_inputs

    described = read_scenario(scenario)
    inputs = scenario_inputs(scenario)
    output = Output(as_json, plot=plot, inputs=inputs)
    ruptures = described.ruptures(count, seed=seed)
    paths = [writable(path, inputs) for path in _paths(out, scenario, len(ruptures))] if out else []
    records = described.records(count, seed=seed) if out or not sources else []
    if out:
        _write(records, paths, out)
    text = None
    if sources:
        table, text = _source_table(ruptures)
    else:
        peaks = {
            "record": [record.name for record in records],
            "pga": [record.pga for record in records],
            "pgv": qq.motion.pgv(records),
            "psi": qq.motion.psi(records),
        } | ({"file": list(map(str, paths))} if out else {})
        table = Table(pd.DataFrame(peaks), list(peaks))
    output.emit(table, ruptures, text)


def _paths(folder: Path, scenario: Path, count: int) -> list[Path]:
    # A fixed width keeps a rupture's name when the suite grows, and sorts the files in order.
    stem = re.sub(r"\W+", "-", scenario.stem)
    return [folder / f"{stem}-{number:06}.csv" for number in range(1, count + 1)]


def _write(records: "list[qq.Record]", paths: list[Path], folder: Path) -> None:
    from quayquake._base.errors import warn
    from quayquake.files.records.write import write_record

    for record, path in zip(records, paths, strict=True):
        write_record(record, path)
    messages.say(f"wrote {len(paths)} motion{'s' * (len(paths) > 1)} in {folder}")
    stem = paths[0].name.rpartition("-")[0]
    if older := sorted(set(folder.glob(f"{stem}-{'[0-9]' * 6}.csv")) - set(paths)):
        warn(
            f"{folder} still holds {len(older)} more from an earlier run, from {older[0].name} on; "
            "remove them before the folder is read as one suite",
            qq.InputWarning,
        )


def _source_table(ruptures: "list[Rupture]") -> tuple[Table, Iterable[Line]]:
    """The parameters, and their lines with moments in powers of ten."""
    import pandas as pd

    frame = pd.concat([rupture.to_frame() for rupture in ruptures], ignore_index=True)
    heading = (
        "{rupture}: {fault_length_km} by {fault_width_km} km, {fault_moment} N m, "
        "hypocentre at [{hypocentre_along_km}, {hypocentre_down_km}]"
    )
    text = frame.assign(
        **{key: frame[key].map("{:.2f}".format) for key in _FAULT},
        **{key: frame[key].map("{:.3e}".format) for key in ("moment", "fault_moment")},
    )
    shown = Table(text, (*_SOURCE, "moment"), ("rupture", *_FAULT, "fault_moment"), heading)
    return Table(frame, ()), shown.lines()
