"""Site response as the core takes it: flat lists of jobs, each one record under one column."""

from __future__ import annotations

import math
import reprlib
import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from quayquake import _core
from quayquake._base import checks, limits
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError, RangeWarning, suggestion, warn
from quayquake._base.runtime import native_run
from quayquake.motion import fft
from quayquake.motion.batch import RecordBatch
from quayquake.site.profile import Profile

#: The equivalent-linear method is not trusted beyond this shear strain.
LARGE_STRAIN: Final = 0.01

# In the order of the core's enumerations.
_METHODS: Final = ("linear", "eql", "fdel")
_PLACES: Final = ("bedrock", "within", "surface")
_MODULI: Final = ("shake", "shake91", "dormieux")
_SUMMARY: Final = ("pga", "bedrock_pga", "max_strain", "iterations", "converged", "lost")
_JOB: Final = np.dtype(
    [("record", "i8"), ("column", "i8"), ("scale", "f8"), ("n_fft", "i8"), ("length", "i8")]
)
_SHORTEST_TRANSFORM = 2**10
_NONE: Final = np.empty(0)
_known: dict[int, Columns] = {}


@dataclass(frozen=True)
class Settings:
    """The keywords of `site_response` that say how to solve, checked."""

    method: str = "eql"
    motion_at: str = "bedrock"
    modulus: str = "shake"
    strain_ratio: float = 0.65
    tolerance: float = 0.01
    max_iterations: int = 30
    cutoff_hz: float | None = None
    smoothing_hz: float = 1.0
    n_fft: int | None = None

    def __post_init__(self) -> None:
        checks.choice("method", self.method, _METHODS)
        checks.choice("motion_at", self.motion_at, _PLACES)
        checks.choice("modulus", self.modulus, _MODULI)
        vars(self).update(
            strain_ratio=checks.number("strain_ratio", self.strain_ratio, above=0, at_most=1),
            tolerance=checks.number("tolerance (a ratio)", self.tolerance, above=0, below=1),
            max_iterations=checks.integer(
                "max_iterations", self.max_iterations, at_least=1, at_most=10_000
            ),
            smoothing_hz=checks.number("smoothing_hz", self.smoothing_hz, above=0),
        )
        if self.cutoff_hz is not None:
            vars(self)["cutoff_hz"] = checks.number("cutoff_hz", self.cutoff_hz, above=0)
        if self.n_fft is not None:
            length = vars(self)["n_fft"] = checks.integer(
                "n_fft", self.n_fft, at_least=_SHORTEST_TRANSFORM, at_most=limits.TRANSFORM
            )
            if length.bit_count() != 1:
                raise InputError(f"n_fft is {length}; expected a power of two")

    @classmethod
    def of(cls, motion_at: str, response: object) -> Settings:
        """From a `response` argument, which holds the other keywords or is None."""
        given = {} if response is None else response
        if not isinstance(given, Mapping):
            raise InputError(
                f"response is {reprlib.repr(response)}; expected keywords of site_response, "
                "such as {'method': 'fdel'}"
            )
        known = [field.name for field in fields(cls) if field.name != "motion_at"]
        for key in given:
            if key not in known:
                raise InputError(f"response has the unknown key {key!r}; {suggestion(key, known)}")
        return cls(motion_at=motion_at, **given)

    def native(self) -> tuple[int, int, int, float, float, int, float, float]:
        return (
            _METHODS.index(self.method),
            _PLACES.index(self.motion_at),
            _MODULI.index(self.modulus),
            self.strain_ratio,
            self.tolerance,
            self.max_iterations,
            self.cutoff_hz or math.inf,
            self.smoothing_hz,
        )


@dataclass(frozen=True, eq=False)
class Columns:
    """Profiles as flat arrays."""

    #: Thickness, unit weight, Vs and damping of every layer, half-spaces included.
    table: Floats
    #: The row at which each column starts, and the end of the last.
    starts: Ints
    #: Log strain, modulus ratio and damping, in rows, of all the curves.
    points: Floats
    #: Of each layer, where its points start and end.
    ranges: Ints

    @classmethod
    def of(cls, profiles: Iterable[Profile]) -> Columns:
        """A lone profile's arrays are kept, as callers often come back with the same one."""
        listed = list(profiles)
        if len(listed) != 1:
            return cls._flattened(listed)
        if (key := id(listed[0])) not in _known:
            _known[key] = cls._flattened(listed)
            weakref.finalize(listed[0], _known.pop, key, None)
        return _known[key]

    @classmethod
    def _flattened(cls, profiles: Iterable[Profile]) -> Columns:
        rows, starts, ranges, used = [], [0], [], 0
        placed = {id(None): (0, 0)}
        tables = []
        for profile in profiles:
            for layer, curves in zip(profile.layers, profile.curves, strict=True):
                rows.append((layer.thickness, layer.unit_weight, layer.vs, layer.damping))
                if curves is not None and id(curves) not in placed:
                    placed[id(curves)] = (used, used := used + curves.strain.size)
                    tables.append(curves)
                ranges.append(placed[id(curves)])
            starts.append(len(rows))
        points = np.empty((3, used))
        if tables:
            for row, name in zip(points, ("strain", "modulus_ratio", "damping"), strict=True):
                np.concatenate([vars(curves)[name] for curves in tables], out=row)
            np.log(points[0], out=points[0])
        return cls(np.array(rows), np.array(starts, np.int64), points, np.array(ranges, np.int64))

    def sampled(self, table: Floats) -> Columns:
        """Copies of this one column, with the (copies, layers, 4) numbers of `table`."""
        copies, layers, _ = table.shape
        return replace(
            self,
            table=table.reshape(-1, 4),
            starts=layers * np.arange(copies + 1, dtype=np.int64),
            ranges=np.tile(self.ranges, (copies, 1)),
        )

    def native(self) -> tuple[Floats, Ints, Floats, Ints]:
        return self.table, self.starts, self.points, self.ranges


class Jobs(NamedTuple):
    """Job i is record `record[i]`, times `scale[i]`, under column `column[i]`."""

    record: Ints
    column: Ints
    scale: Floats | float = 1.0


class Samples(NamedTuple):
    """What to assess for liquefaction in each column."""

    #: Rows of depth, effective stress, N, fines, plasticity and the factor on the strength.
    table: Floats
    #: The row at which each column starts, and the end of the last.
    starts: Ints
    #: Acceleration and N, in rows.
    chart: Floats
    corner: tuple[float, float]
    #: Log stress ratio, rising, and log cycles, in rows. It may have no points.
    strength: Floats


class Solver:
    """Jobs with their transform lengths, ready to run."""

    def __init__(
        self,
        batch: RecordBatch,
        columns: Columns,
        jobs: Jobs,
        settings: Settings,
        threads: int | None,
    ) -> None:
        batch.check_finite(np.unique(jobs.record) if isinstance(batch.samples, np.ndarray) else ())
        longest = int(batch.lengths.argmax())
        if settings.n_fft and batch.lengths[longest] > settings.n_fft:
            raise InputError(
                f"{batch.names[longest]} has {batch.lengths[longest]} samples; "
                f"expected at most n_fft, which is {settings.n_fft}"
            )
        self._names = batch.names
        self._inputs = batch.native(), batch.dt, columns.native(), settings.native()
        self._run = native_run(threads, "Site response")
        self.jobs = np.empty(len(jobs.record), _JOB)
        self.jobs["record"], self.jobs["column"], self.jobs["scale"] = jobs
        self.jobs["n_fft"] = settings.n_fft or 0
        #: Whether the ground still rings at the end of each job's transform.
        self.wraps = _core.site_lengths(*self._inputs, self.jobs, self._run)

    def solve(
        self,
        wanted: dict[str, NDArray[Any]],
        chosen: Ints | slice = slice(None),
        *,
        depths: Floats = _NONE,
        frequencies: Floats = _NONE,
        responses: NDArray[np.complex128] | None = None,
        samples: Samples | None = None,
    ) -> dict[str, Floats]:
        """Fill the arrays of `wanted` for the chosen jobs, and return the summary of each."""
        jobs = self.jobs[chosen]
        summary = np.empty((len(jobs), len(_SUMMARY)))
        outputs = {**wanted, "summary": summary}
        _core.site_response(
            *self._inputs, jobs, depths, frequencies, responses, samples, outputs, self._run
        )
        if not np.isfinite(summary).all():
            record = jobs["record"][np.isfinite(summary).all(axis=1).argmin()]
            raise InputError(
                f"the response to {self._names[record]} overflows; "
                "expected a record in Gal, and layers in m, kN/m3 and m/s"
            )
        return dict(zip(_SUMMARY, summary.T, strict=True))


@dataclass(frozen=True, eq=False)
class FilteredSurface:
    """By job. `peak` and `srss` are jobs by filters, the SRSS at the record's own time step."""

    peak: Floats
    srss: Floats
    pga: Floats
    max_strain: Floats
    converged: Bools
    #: The least F_L of the column's samples, or NaN if none were given.
    least_fl: Floats


def filtered_surface(
    batch: RecordBatch,
    columns: Columns,
    jobs: Jobs,
    settings: Settings,
    filters: Sequence[Callable[[int, float], NDArray[np.complex128]]],
    threads: int | None,
    samples: Samples | None = None,
) -> FilteredSurface:
    """The surface motion of each job after each filter, which gives its gains for n_fft and dt."""
    solver = Solver(batch, columns, jobs, settings, threads)
    count = len(solver.jobs)
    if solver.wraps.any():
        name = batch.names[jobs.record[solver.wraps.argmax()]]
        warn(f"under {name} the ground still rang at the end of the transform", RangeWarning)
    peak, srss = np.empty((2, count, len(filters)))
    pga, strain, converged = np.empty((3, count))
    least_fl = np.full(count, np.nan)
    lengths, steps = fft.lengths_for(solver.jobs["length"]), batch.dt[jobs.record]
    for length, dt, chosen in fft.alike(lengths, steps, solver.jobs["n_fft"], jobs.record):
        wanted: dict[str, Floats] = {
            name: np.empty((len(chosen), len(filters))) for name in ("peak", "srss")
        }
        if samples:
            wanted["least_fl"] = np.empty(len(chosen))
        responses = np.stack([f(length, dt) for f in filters])
        found = solver.solve(wanted, chosen, responses=responses, samples=samples)
        least_fl[chosen] = wanted.get("least_fl", np.nan)
        peak[chosen], srss[chosen] = wanted["peak"], wanted["srss"]
        pga[chosen], strain[chosen] = found["pga"], found["max_strain"]
        converged[chosen] = found["converged"]
    return FilteredSurface(peak, srss, pga, strain, converged > 0, least_fl)
