"""`quayquake motion synthetic`."""

from typing import Annotated

from typer import Option

import quayquake as qq
from quayquake.cli import options
from quayquake.cli.motion.written import RecordOut, csv_path, emit_record
from quayquake.cli.output import Output


def synthetic(
    magnitude: Annotated[float, Option(help="Moment magnitude.")],
    distance_km: Annotated[float, Option(help="To the source.")],
    seed: Annotated[int, Option(help="The same seed gives the same motion.")],
    out: RecordOut,
    dt: Annotated[float | None, Option(help="Time step, in s. By default 0.01.")] = None,
    stress_drop_mpa: Annotated[float | None, Option(help="By default 10.")] = None,
    q0: Annotated[float | None, Option(help="Q of the path at 1 Hz. By default 166.")] = None,
    q_exponent: Annotated[float | None, Option(help="Of f in Q. By default 0.76.")] = None,
    amplification: Annotated[
        float | None, Option(help="The site's gain above 1 Hz. By default 3.")
    ] = None,
    kappa: Annotated[float | None, Option(help="The site's decay, in s. By default 0.04.")] = None,
    as_json: options.Json = False,
    plot: options.Plot = None,
) -> None:
    """A stochastic motion at engineering bedrock, for trials."""
    path, output = csv_path(out, ()), Output(as_json, plot=plot)
    settings = options.given(
        dt=dt,
        stress_drop_mpa=stress_drop_mpa,
        q0=q0,
        q_exponent=q_exponent,
        amplification=amplification,
        kappa=kappa,
    )
    emit_record(qq.synthetic_record(magnitude, distance_km, seed=seed, **settings), path, output)
