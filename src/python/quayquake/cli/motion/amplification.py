"""The commands of `quayquake motion` that give a site's amplification, and `level1`."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeAlias

from typer import Argument, Option

import quayquake as qq
from quayquake.cli import messages, options
from quayquake.cli.inputs import Inputs
from quayquake.cli.motion.written import (
    RecordOut,
    TableOut,
    csv_path,
    emit_amplification,
    emit_record,
)
from quayquake.cli.output import Output

_Station: TypeAlias = Annotated[
    Path, Argument(metavar="TABLE", help="The amplification of the station nearby.")
]
_Band: TypeAlias = Annotated[
    tuple[float, float] | None,
    Option(metavar="LOW HIGH", help="The frequencies needed, in Hz. By default 0.2 10."),
]
_Bandwidth: TypeAlias = Annotated[
    float | None, Option(help="Of the Parzen window. By default 0.05.")
]
_Components: TypeAlias = Annotated[
    list[str] | None,
    Option("--component", metavar="NAME...", help="Take these from each file, such as NS EW."),
]


def ratio(
    table: _Station,
    site: Annotated[list[Path], Option(metavar="FILE...", help="The records at the site.")],
    reference: Annotated[
        list[Path], Option(metavar="FILE...", help="Those at the station, in the same order.")
    ],
    out: TableOut,
    per_earthquake: Annotated[
        int | None,
        Option(
            min=1,
            max=2,
            help="2 takes the records in twos, as horizontal components. "
            "By default 1, or as many as --component names.",
        ),
    ] = None,
    site_distance_km: Annotated[
        list[float] | None, Option(metavar="KM...", help="From each hypocentre to the site.")
    ] = None,
    reference_distance_km: Annotated[
        list[float] | None, Option(metavar="KM...", help="From each hypocentre to the station.")
    ] = None,
    q0: Annotated[float | None, Option(help="Q of the path at 1 Hz. By default 166.")] = None,
    q_exponent: Annotated[float | None, Option(help="Of f in Q. By default 0.76.")] = None,
    vs: Annotated[float | None, Option(help="Of the path, in m/s. By default 3500.")] = None,
    bandwidth_hz: _Bandwidth = None,
    band_hz: _Band = None,
    components: _Components = None,
    dt: options.Dt = None,
    unit: options.Unit = None,
    scale: options.Scale = None,
    as_json: options.Json = False,
    plot: options.Plot = None,
) -> None:
    """Amplification from earthquakes recorded at two places."""
    from quayquake.files.amplifications import read_amplification
    from quayquake.motion.amplification_observed import amplification_from_records

    path, output = _outputs(out, as_json, plot, [table, *site, *reference])
    with Inputs() as inputs:
        known = inputs.each(read_amplification, [table])
        here = _records(inputs, site, components, dt=dt, unit=unit, scale=scale)
        there = _records(inputs, reference, components, dt=dt, unit=unit, scale=scale)
    each = per_earthquake or len(components or ()) or 1
    if len(here) != len(there) or len(here) % each:
        raise qq.InputError(
            f"--site gives {len(here)} records and --reference {len(there)}; "
            f"expected {each} from both for each earthquake"
        )
    settings = options.given(
        site_distance_km=site_distance_km,
        reference_distance_km=reference_distance_km,
        q0=q0,
        q_exponent=q_exponent,
        vs=vs,
        bandwidth_hz=bandwidth_hz,
        band_hz=band_hz,
    )
    groups = [[found[i : i + each] for i in range(0, len(found), each)] for found in (here, there)]
    found = amplification_from_records(known[0], groups[0], groups[1], **settings)
    emit_amplification(found, path, output, known)


def hv(
    files: Annotated[
        list[Path],
        Argument(metavar="FILE...", help="Two horizontals, then the vertical; or one file of all."),
    ],
    out: TableOut,
    window_duration: Annotated[
        float | None, Option(help="Of each window, in s. By default 163.84.")
    ] = None,
    start_times: Annotated[
        list[float] | None,
        Option(metavar="S...", help="Where the windows begin. By default they fill the records."),
    ] = None,
    bandwidth_hz: _Bandwidth = None,
    band_hz: _Band = None,
    components: _Components = None,
    dt: options.Dt = None,
    unit: options.Unit = None,
    scale: options.Scale = None,
    as_json: options.Json = False,
    plot: options.Plot = None,
) -> None:
    """The H/V spectrum of microtremors."""
    from quayquake.motion.amplification_observed import hv_spectrum

    path, output = _outputs(out, as_json, plot, files)
    if len(files) == 1:
        components = components or ["NS", "EW", "UD"]
    with Inputs() as inputs:
        found = _records(inputs, files, components, dt=dt, unit=unit, scale=scale)
    # A file of one unnamed column gives that column for any component.
    if len(found) != 3 or any((found[2].acc.tobytes() == x.acc.tobytes()) for x in found[:2]):
        raise qq.InputError(
            f"found {', '.join(dict.fromkeys(record.name for record in found))}; "
            "expected three different components: two horizontals, then the vertical"
        )
    for record in found[:2]:
        if re.search(r"[._:-]UD\d?(?:\.\w+)?$", record.name, re.IGNORECASE):
            raise qq.InputError(f"{record.name} is named as a vertical; expected the vertical last")
    settings = options.given(
        window_duration=window_duration,
        start_times=start_times,
        bandwidth_hz=bandwidth_hz,
        band_hz=band_hz,
    )
    emit_amplification(hv_spectrum(found[0], found[1], found[2], **settings), path, output)


def shift(
    table: _Station,
    out: TableOut,
    peak_hz: Annotated[float | None, Option(help="The peak of the site's H/V spectrum.")] = None,
    hv: Annotated[
        Path | None, Option(metavar="FILE", help="Or that spectrum, whose highest peak is taken.")
    ] = None,
    reference_peak_hz: Annotated[
        float | None, Option(help="The station's peak to move. By default its highest.")
    ] = None,
    search_hz: Annotated[
        tuple[float, float] | None,
        Option(metavar="LOW HIGH", help="Look for both peaks between these frequencies, in Hz."),
    ] = None,
    as_json: options.Json = False,
    plot: options.Plot = None,
) -> None:
    """A station's amplification, shifted to a site's H/V peak."""
    from quayquake.files.amplifications import read_amplification
    from quayquake.motion.amplification_borrowed import shift_amplification

    if (peak_hz is None) == (hv is None):
        raise qq.InputError("expected either --peak-hz or --hv")
    sources = [table, hv] if hv else [table]
    path, output = _outputs(out, as_json, plot, sources)
    with Inputs() as inputs:
        known = inputs.each(read_amplification, sources)
    peak = known[1].peak_hz(band_hz=search_hz) if peak_hz is None else peak_hz
    if reference_peak_hz is None:
        reference_peak_hz = known[0].peak_hz(band_hz=search_hz)
    found = shift_amplification(known[0], peak, reference_peak_hz=reference_peak_hz)
    messages.say(f"moved the station's {reference_peak_hz:.3g} Hz to {peak:.3g} Hz")
    emit_amplification(found, path, output, known)


def empirical(
    table: _Station,
    coefficients: Annotated[
        Path, Option(metavar="FILE", help="A table of frequency_hz, a and b (equation 1.2.1).")
    ],
    out: TableOut,
    band_hz: _Band = None,
    as_json: options.Json = False,
    plot: options.Plot = None,
) -> None:
    """A port's amplification by the empirical relation."""
    from quayquake.files.amplifications import read_amplification, read_relation
    from quayquake.motion.amplification_borrowed import empirical_amplification

    path, output = _outputs(out, as_json, plot, [table, coefficients])
    with Inputs() as inputs:
        known = inputs.each(read_amplification, [table])
        relations = inputs.each(read_relation, [coefficients])
    f, a, b = relations[0]
    found = empirical_amplification(
        known[0], a, b, frequency_hz=f, **options.given(band_hz=band_hz)
    )
    emit_amplification(found, path, output, known)


def convert(
    table: Annotated[Path, Argument(metavar="TABLE", help="The amplification to convert.")],
    profile: Annotated[
        Path, Option(metavar="FILE", help="The ground, down to the engineering bedrock.")
    ],
    to: Annotated[str, Option(help="Where the result ends: bedrock or surface.")],
    out: TableOut,
    damping: Annotated[float | None, Option(help="Of every layer. By default 0.03.")] = None,
    as_json: options.Json = False,
    plot: options.Plot = None,
) -> None:
    """Amplification between the surface and engineering bedrock."""
    from quayquake._base import checks
    from quayquake.files.amplifications import read_amplification
    from quayquake.site.amplification import bedrock_amplification, surface_amplification

    upwards = checks.choice("--to", to, ("bedrock", "surface")) == "surface"
    path, output = _outputs(out, as_json, plot, [table, profile])
    with Inputs() as inputs:
        known = inputs.each(read_amplification, [table])
        grounds = inputs.each(partial(qq.read_profile, curves="linear", split=False), [profile])
    move = surface_amplification if upwards else bedrock_amplification
    found = move(known[0], grounds[0], **options.given(damping=damping))
    emit_amplification(found, path, output, known)


def level1(
    record: Annotated[
        Path, Argument(metavar="RECORD", help="The published motion, at engineering bedrock.")
    ],
    original: Annotated[Path, Option(metavar="TABLE", help="The amplification it was made with.")],
    site: Annotated[Path, Option(metavar="TABLE", help="The amplification of the site.")],
    out: RecordOut,
    phase: Annotated[
        Path | None,
        Option(metavar="RECORD", help="Take the phase of this record at the site's bedrock."),
    ] = None,
    band_hz: _Band = None,
    component: options.Component = None,
    dt: options.Dt = None,
    unit: options.Unit = None,
    scale: options.Scale = None,
    as_json: options.Json = False,
    plot: options.Plot = None,
) -> None:
    """A Level 1 motion corrected to another site."""
    from quayquake.files.amplifications import read_amplification
    from quayquake.motion.amplification_correction import correct_to_site

    paths = [record, phase] if phase else [record]
    path, output = _outputs(out, as_json, plot, [*paths, original, site])
    read = partial(qq.read_record, component=component, dt=dt, unit=unit, scale=scale)
    with Inputs() as inputs:
        motions = inputs.each(read, paths)
        tables = inputs.each(read_amplification, [original, site])
    settings = options.given(phase=motions[1] if phase else None, band_hz=band_hz)
    emit_record(correct_to_site(motions[0], tables[0], tables[1], **settings), path, output)


def _outputs(
    out: Path, as_json: bool, plot: Path | None, sources: Sequence[Path]
) -> tuple[Path, Output]:
    return csv_path(out, sources), Output(as_json, plot=plot, inputs=sources)


def _records(
    inputs: Inputs, paths: Sequence[Path], components: Sequence[str] | None, **reading: Any
) -> "list[qq.Record]":
    """The named components of each file, in the order given."""
    names: Sequence[str | None] = components or (None,)
    wanted = [(path, name) for path in paths for name in names]
    return inputs.each(lambda one: qq.read_record(one[0], component=one[1], **reading), wanted)
