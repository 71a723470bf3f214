"""From motions at the bedrock to filtered ones at the surface, for pairs and for samples."""

from __future__ import annotations

import reprlib
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError
from quayquake.acting.filters import Shape, gains
from quayquake.acting.peaks import SRSS_DT
from quayquake.damage.flags import CAUSES
from quayquake.motion.batch import RecordBatch
from quayquake.site.engine import LARGE_STRAIN, Columns, Jobs, Samples, Settings, filtered_surface
from quayquake.site.resistance import LiquefactionChart, chart_of
from quayquake.wall.quay import Facility

#: The keyword `liquefaction`: a chart or its points, True for the approximate line, or False.
Liquefaction: TypeAlias = bool | LiquefactionChart | ArrayLike


class Runs(NamedTuple):
    """How site responses went, in arrays of one shape."""

    #: At the surface, in Gal.
    pga: Floats
    max_strain: Floats
    converged: Bools
    #: The least F_L of the ground, or NaN if it was not assessed.
    fl: Floats

    @classmethod
    def empty(cls, shape: int | tuple[int, ...]) -> Runs:
        return cls(np.empty(shape), np.empty(shape), np.empty(shape, bool), np.empty(shape))

    def put(self, at: Any, source: Runs, chosen: Any) -> None:
        """Copy the `chosen` items of `source` to `at`."""
        for mine, theirs in zip(self, source, strict=True):
            mine[at] = theirs[chosen]

    def columns(self) -> dict[str, Any]:
        """The fields that a result takes from these runs: F_L only if any ground was assessed."""
        found = {"pga": self.pga, "max_strain": self.max_strain, "converged": self.converged}
        found["large_strain"] = self.max_strain > LARGE_STRAIN
        if not np.isnan(self.fl).all():
            found |= {"fl": self.fl, "liquefies": self.fl <= 1}
        return found


#: The fields of `Runs.columns`, which are None in a result from motions at the surface.
RUN_FIELDS = ("pga", "max_strain", "converged", "large_strain", "fl", "liquefies")


def flags_of(runs: Runs | None) -> dict[str, Bools]:
    """Which of `runs` are in doubt, by cause."""
    if runs is None:
        return {}
    columns = runs.columns() | {"not_converged": ~runs.converged}
    return {cause: columns[cause] for cause in CAUSES if cause in columns}


def liquefaction_chart(liquefaction: object) -> LiquefactionChart | None:
    """The chart that the keyword `liquefaction` asks for, if any."""
    if isinstance(liquefaction, bool | np.bool_):
        return chart_of(None) if liquefaction else None
    return chart_of(liquefaction)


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
    tests: Samples | None,
    settings: Settings,
    shapes: Sequence[Shape],
    threads: int | None,
) -> tuple[Floats, Floats, Runs]:
    """Peak and SRSS as `peaks_of` gives them, jobs by shapes, and how each job went.

    `tests` are the depths of each column that the same pass assesses for liquefaction.
    """
    filters = [partial(gains, shape) for shape in shapes]
    found = filtered_surface(batch, columns, jobs, settings, filters, threads, tests)
    srss = found.srss * np.sqrt(batch.dt[jobs.record, np.newaxis] / SRSS_DT)
    return found.peak, srss, Runs(found.pga, found.max_strain, found.converged, found.least_fl)
