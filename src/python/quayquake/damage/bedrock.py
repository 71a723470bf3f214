"""From motions at the bedrock to filtered ones at the surface, for pairs and for samples."""

from __future__ import annotations

import reprlib
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from quayquake._base import checks
from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError, RangeWarning, warn
from quayquake.acting.filters import Shape, gains
from quayquake.acting.peaks import SRSS_DT
from quayquake.motion.batch import RecordBatch
from quayquake.site.engine import LARGE_STRAIN, Columns, Jobs, Samples, Settings, filtered_surface
from quayquake.wall.quay import Facility


class Runs(NamedTuple):
    """How site responses went, in arrays of one shape."""

    #: At the surface, in Gal.
    pga: Floats
    max_strain: Floats
    converged: Bools

    @classmethod
    def empty(cls, shape: int | tuple[int, ...]) -> Runs:
        return cls(np.empty(shape), np.empty(shape), np.empty(shape, bool))

    def put(self, at: Any, source: Runs, chosen: Any) -> None:
        """Copy the `chosen` items of `source` to `at`."""
        for mine, theirs in zip(self, source, strict=True):
            mine[at] = theirs[chosen]

    def columns(self) -> dict[str, Any]:
        """The fields that a result takes from these runs."""
        return self._asdict() | {"large_strain": self.max_strain > LARGE_STRAIN}


#: The fields of `Runs.columns`, which are None in a result from motions at the surface.
RUN_FIELDS = (*Runs._fields, "large_strain")


def response_settings(
    names: Sequence[str], walls: Sequence[Facility], motion_at: str | None, response: object
) -> Settings | None:
    """How to take the records up to the surface, or None if they are there."""
    if motion_at is not None:
        checks.choice("motion_at", motion_at, ("surface", "bedrock"))
    for name, wall in zip(names, walls, strict=True):
        if motion_at is None and wall.site.profile is not None:
            raise InputError(
                f"motion_at is missing, and {name} has a profile; say where the records were "
                "taken: 'bedrock' or 'surface'"
            )
        if motion_at == "bedrock" and wall.site.profile is None:
            raise InputError(f"{name}: site.profile is missing; motions at the bedrock need it")
    settings = Settings.of("bedrock", response)
    if motion_at != "bedrock":
        if response:
            raise InputError(
                f"response is {reprlib.repr(response)}, but motions at the surface need no site "
                "response; expected motion_at to be 'bedrock'"
            )
        return None
    return settings


def surface_peaks(
    batch: RecordBatch,
    columns: Columns,
    jobs: Jobs,
    settings: Settings,
    shapes: Sequence[Shape],
    threads: int | None,
) -> tuple[Floats, Floats, Runs]:
    """Peak and SRSS as `peaks_of` gives them, jobs by shapes, and how each job went."""
    return assessed_peaks(batch, columns, jobs, settings, shapes, threads, None)[:3]


def assessed_peaks(
    batch: RecordBatch,
    columns: Columns,
    jobs: Jobs,
    settings: Settings,
    shapes: Sequence[Shape],
    threads: int | None,
    samples: Samples | None,
) -> tuple[Floats, Floats, Runs, Floats]:
    """`surface_peaks`, and from the same pass the least F_L of each job: NaN with no samples."""
    filters = [partial(gains, shape) for shape in shapes]
    found = filtered_surface(batch, columns, jobs, settings, filters, threads, samples)
    srss = found.srss * np.sqrt(batch.dt[jobs.record, np.newaxis] / SRSS_DT)
    return found.peak, srss, Runs(found.pga, found.max_strain, found.converged), found.least_fl


def count_flags(runs: Runs | None, what: str) -> dict[str, int]:
    """How many of `runs`, which are `what`, are in doubt for each cause. It warns of any."""
    if runs is None:
        return {}
    stuck, strained = int((~runs.converged).sum()), int((runs.max_strain > LARGE_STRAIN).sum())
    faults = [f"did not converge in {stuck} (see converged)"] * (stuck > 0)
    faults += [
        f"passed the {100 * LARGE_STRAIN:g} % strain to which it is trusted in {strained} "
        "(see large_strain)"
    ] * (strained > 0)
    if faults:
        warn(f"of {runs.pga.size} {what}, the site response {' and '.join(faults)}", RangeWarning)
    return {"not_converged": stuck, "large_strain": strained}
