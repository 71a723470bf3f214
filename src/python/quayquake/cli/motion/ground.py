"""`quayquake motion waves`, `along`, `strain`, `uplift` and `attenuation`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeAlias

from typer import Argument, Option

import quayquake as qq
from quayquake.cli import messages, options
from quayquake.cli.output import Output, Table, writable

if TYPE_CHECKING:
    from quayquake.motion.dispersion import Dispersion

_RecordFile: TypeAlias = Annotated[Path, Argument(metavar="RECORD", help="A record file.")]
_Velocity: TypeAlias = Annotated[
    float | None, Option("--velocity", help="One phase velocity, in m/s.")
]
_Curve: TypeAlias = Annotated[
    Path | None,
    Option("--dispersion", metavar="FILE", help="A table of phase velocities, as `waves` writes."),
]


def waves(
    profile: Annotated[Path, Argument(metavar="PROFILE", help="A profile, in CSV, xlsx or TOML.")],
    wave: Annotated[str, Option(help="love, rayleigh or slowest.")] = "slowest",
    frequency_hz: Annotated[
        list[float] | None, Option(metavar="F...", help="By default from 0.05 to 50 Hz.")
    ] = None,
    vp: Annotated[
        list[float] | None, Option(metavar="VP...", help="In m/s, for each layer.")
    ] = None,
    as_json: options.Json = False,
    out: options.Out = None,
    plot: options.Plot = None,
) -> None:
    """The phase velocity of surface waves in a profile, in m/s."""
    from quayquake.site.dispersion import phase_velocity

    output = Output(as_json, out, plot, inputs=[profile])
    ground = qq.read_profile(profile, split=False)
    curve = phase_velocity(ground, sorted(frequency_hz or ()) or None, wave=wave, vp=vp or None)
    output.emit(Table(curve.to_frame(), ["frequency_hz", "velocity"]), curve)


def along(
    record: _RecordFile,
    at: Annotated[
        list[str], Option(metavar="X[,Y]...", help="Points, in m. Repeat --at before a minus sign.")
    ],
    motions: Annotated[Path, Option(metavar="DIR", help="Write each motion there as CSV.")],
    velocity: _Velocity = None,
    dispersion: _Curve = None,
    direction: Annotated[float, Option(help="Of travel, in degrees from x towards y.")] = 0.0,
    dt: options.Dt = None,
    unit: options.Unit = None,
    scale: options.Scale = None,
    component: options.Component = None,
    as_json: options.Json = False,
    plot: options.Plot = None,
) -> None:
    """The motion at other points of level ground, under a travelling wave."""
    from quayquake.files.records.write import write_record
    from quayquake.motion.passage import wave_passage

    sources = [record, *filter(None, [dispersion])]
    output = Output(as_json, plot=plot, inputs=sources)
    x, y = _points([text if "," in text else f"{text},0" for text in at], "X or X,Y, in m")
    digits = len(str(len(x)))
    paths = [writable(motions / f"point-{i + 1:0{digits}}.csv", sources) for i in range(len(x))]
    motion = qq.read_record(record, component=component, dt=dt, unit=unit, scale=scale)
    result = wave_passage(motion, _speed(velocity, dispersion), x, y, direction=direction)
    for moved, path in zip(result.records, paths, strict=True):
        write_record(moved, path)
    messages.say(f"wrote {len(paths)} motion{'s' * (len(paths) > 1)} in {motions}")
    frame = result.to_frame().assign(file=[path.name for path in paths])
    output.emit(Table(frame, list(frame.columns)), result)


def strain(
    record: _RecordFile,
    velocity: _Velocity = None,
    dispersion: _Curve = None,
    history: Annotated[
        Path | None, Option(metavar="FILE", help="Write each sample to a .csv or .parquet file.")
    ] = None,
    dt: options.Dt = None,
    unit: options.Unit = None,
    scale: options.Scale = None,
    component: options.Component = None,
    as_json: options.Json = False,
    plot: options.Plot = None,
) -> None:
    """The peak strain of the ground under a travelling wave, as a ratio."""
    import pandas as pd

    from quayquake.files.tables import table_path, write_table
    from quayquake.motion.passage import ground_strain

    sources = [record, *filter(None, [dispersion])]
    output = Output(as_json, plot=plot, inputs=sources)
    path = history and writable(table_path(history), sources)
    motion = qq.read_record(record, component=component, dt=dt, unit=unit, scale=scale)
    result = ground_strain(motion, _speed(velocity, dispersion))
    if path:
        write_table(result.to_frame(), path)
        messages.say(f"wrote {path}")
    row = {
        "record": motion.name,
        "pgv": float(qq.motion.pgv(motion)),
        "max_strain": result.max_strain,
    }
    output.emit(Table(pd.DataFrame([row]), list(row)), result)


def uplift(
    faults: Annotated[
        Path, Argument(metavar="FAULTS", help="A table with a row for each patch of the fault.")
    ],
    at: Annotated[
        list[str],
        Option(metavar="EAST,NORTH...", help="Points, in km. Repeat --at before a minus sign."),
    ],
    poisson: Annotated[float | None, Option(help="Of the crust. By default 0.25.")] = None,
    as_json: options.Json = False,
    out: options.Out = None,
    plot: options.Plot = None,
) -> None:
    """Uplift, subsidence and sideways movement around a fault, in m, by Okada (1985)."""
    from quayquake.files.movement import read_dislocations
    from quayquake.motion.crust import crustal_movement

    output = Output(as_json, out, plot, inputs=[faults])
    points = _points(at, "EAST,NORTH, in km")
    result = crustal_movement(read_dislocations(faults), *points, **options.given(poisson=poisson))
    frame = result.to_frame()
    output.emit(Table(frame, list(frame.columns)), result)


def attenuation(
    magnitude: Annotated[float, Option(help="Of the earthquake.")],
    distance_km: Annotated[
        list[float], Option(metavar="D...", help="From the place that the relation measures from.")
    ],
    relation: Annotated[
        str, Option(help="esteva_rosenblueth, seed, kanai_suzuki, okamoto, benioff or tajimi.")
    ] = "okamoto",
    period: Annotated[
        float | None, Option(help="Predominant period in s, for kanai_suzuki and benioff.")
    ] = None,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """The source radius, and the peak acceleration on rock by a relation quoted in PHRI 1975."""
    import pandas as pd

    from quayquake.motion.attenuation import RELATIONS, rock_pga, source_radius_km

    output = Output(as_json, out)
    pga = rock_pga(magnitude, distance_km, relation=relation, period=period)
    shared = {
        "relation": relation,
        "measured_from": RELATIONS[relation],
        "source_radius_km": float(source_radius_km(magnitude)),
    }
    frame = pd.DataFrame({**shared, "distance_km": distance_km, "pga": pga})
    heading = "{relation}, from the {measured_from}; source radius {source_radius_km} km"
    output.emit(Table(frame, ["distance_km", "pga"], list(shared), heading))


def _speed(velocity: float | None, dispersion: Path | None) -> "float | Dispersion":
    from quayquake.files.movement import read_dispersion

    if velocity is not None and dispersion is None:
        return velocity
    if dispersion is not None and velocity is None:
        return read_dispersion(dispersion)
    raise qq.InputError("expected either --velocity or --dispersion")


def _points(texts: list[str], expected: str) -> tuple[list[float], list[float]]:
    xs, ys = [], []
    for text in texts:
        try:
            x, y = map(float, text.split(","))
        except ValueError:
            raise qq.InputError(f"--at is {text!r}; expected {expected}") from None
        xs.append(x)
        ys.append(y)
    return xs, ys
