"""The filtered surface motion of samples, with no site response run twice."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Final

import numpy as np

from quayquake._base.checks import Floats, Ints
from quayquake._base.runtime import report_progress, reporting_progress, thread_count
from quayquake.acting.filters import Shape
from quayquake.acting.peaks import peaks_of
from quayquake.damage.bedrock import Runs, surface_peaks
from quayquake.damage.ground import MOTION_SCALE, Ground
from quayquake.motion.batch import RecordBatch
from quayquake.site.engine import Settings
from quayquake.site.resistance import LiquefactionChart

#: A thread's share of one call to the core: long enough to hide the call, short enough to report.
_JOBS_A_THREAD: Final = 512


class FixedSurface:
    """Motions that samples change only in proportion, so that each record is worked out once."""

    def __init__(self, peak: Floats, srss: Floats, runs: Runs | None = None) -> None:
        self._peak, self._srss, self._runs = peak[:, 0], srss[:, 0], runs

    def __call__(
        self, record: Ints, values: Mapping[str, Floats]
    ) -> tuple[Floats, Floats, Runs | None]:
        scale, own = values.get(MOTION_SCALE, 1.0), self._runs
        runs = own and Runs._make(each[record] for each in own)
        runs = runs and runs._replace(pga=runs.pga * scale, max_strain=runs.max_strain * scale)
        return self._peak[record] * scale, self._srss[record] * scale, runs


class SampledSurface:
    """Motions that need a site response for each distinct record, scale and ground."""

    def __init__(
        self,
        batch: RecordBatch,
        ground: Ground,
        settings: Settings,
        shape: Shape,
        threads: int | None,
        chart: LiquefactionChart | None,
    ) -> None:
        self._batch, self._ground, self._settings = batch, ground, settings
        self._shape, self._threads, self._chart = shape, threads, chart

    def __call__(
        self, record: Ints, values: Mapping[str, Floats]
    ) -> tuple[Floats, Floats, Runs | None]:
        # Sorting puts the samples of a record together, so a chunk transforms few records.
        cases, case = np.unique(
            np.column_stack([record, *values.values()]), axis=0, return_inverse=True
        )
        count, case = len(cases), case.reshape(-1)
        peak, srss, runs = np.empty(count), np.empty(count), Runs.empty(count)
        step = min(self._ground.chunk, _JOBS_A_THREAD * thread_count(self._threads))
        for first in range(0, count, step):
            report_progress("Site responses", first, count)
            at = slice(first, first + step)
            chosen, *drawn = cases[at].T
            with reporting_progress(None):
                found = self.run(chosen.astype(np.int64), dict(zip(values, drawn, strict=True)))
            peak[at], srss[at] = found[0][:, 0], found[1][:, 0]
            runs.put(at, found[2], ...)
        report_progress("Site responses", count, count)
        return peak[case], srss[case], Runs._make(each[case] for each in runs)

    def run(self, record: Ints, values: Mapping[str, Floats]) -> tuple[Floats, Floats, Runs]:
        """One site response for each item, in one call to the core."""
        work = self._ground.jobs(record, values, self._chart)
        return surface_peaks(self._batch, *work, self._settings, [self._shape], self._threads)


def surface_motions(
    batch: RecordBatch,
    ground: Ground,
    keys: Iterable[str],
    settings: Settings | None,
    shape: Shape,
    threads: int | None,
    chart: LiquefactionChart | None = None,
) -> FixedSurface | SampledSurface:
    """What gives the peak and SRSS of samples that vary `keys` of the ground and the motion.

    With a `chart`, the ground is assessed for liquefaction too.
    """
    if settings is None:
        return FixedSurface(*peaks_of(batch, [shape], threads))
    batch.check_finite()
    each = SampledSurface(batch, ground, settings, shape, threads, chart)
    linear = settings.method == "linear" or not any(s.has_curves for s in ground.keys.site.profile)
    # F_L is not in proportion to the motion, even in linear ground.
    if set(keys) - ({MOTION_SCALE} if linear and chart is None else set()):
        return each
    return FixedSurface(*each.run(np.arange(len(batch), dtype=np.int64), {}))
