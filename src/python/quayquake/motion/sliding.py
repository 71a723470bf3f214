"""The slip of Newmark's rigid block."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from quayquake import _core
from quayquake._base import checks, limits
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError, RangeWarning, warn
from quayquake._base.result import Result, long_table, shaped
from quayquake._base.runtime import native_run
from quayquake._base.units import GRAVITY
from quayquake.motion.batch import RecordBatch, Records, record_batch

if TYPE_CHECKING:
    import pandas as pd

_TASK = "Sliding blocks"


@dataclass(frozen=True, eq=False, repr=False)
class SlidingDisplacement(Result):
    """The slip of blocks, by record and then by yield coefficient."""

    ky: Floats
    #: At the record's last sample. Infinite where `ky` is 0.
    displacement_cm: Floats
    #: Where the block has not stopped by the last sample, so that it would slip further.
    still_sliding: Bools
    records: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        """A row for each record and yield coefficient."""
        return long_table(
            {"record": self.records},
            {"ky": np.ravel(self.ky)},
            displacement_cm=self.displacement_cm,
            still_sliding=self.still_sliding,
        )


def sliding_displacement(
    records: Records, ky: ArrayLike, *, dt: float | None = None, threads: int | None = None
) -> SlidingDisplacement:
    """How far a rigid block slips, in cm, under each record (Newmark 1965).

    The block starts to slide when the acceleration exceeds +`ky` times 980 Gal, and never slides
    back. For the other direction, change the record's sign. The solution is exact for an
    acceleration that is straight between samples, and ends at the last sample.

    Nothing stops a block whose `ky` is 0: its slip is infinite, with a RangeWarning. A negative
    `ky` is refused.

    >>> slip = sliding_displacement(np.full(101, 198.0), [0.1, 0.3], dt=0.01)
    >>> slip.displacement_cm.round(6), slip.still_sliding
    (array([50.,  0.]), array([ True, False]))
    """
    batch = record_batch(records, dt)
    levels, all_hold = _yield_coefficients(ky)
    limits.result_size(len(batch) * levels.size, "take fewer records or blocks at a time")
    run = native_run(threads, _TASK)
    slip, moving = _core.sliding_displacements(batch.native(), batch.dt, levels, GRAVITY, run)
    shape = batch.shape + levels.shape
    if not shape and math.isfinite(only := slip[0, 0]):
        return SlidingDisplacement(levels[()], only, moving[0, 0], batch.names)
    batch.check_answers(slip if all_hold else np.nan_to_num(slip, nan=np.nan, posinf=0))
    return SlidingDisplacement(levels[()], shaped(slip, shape), shaped(moving, shape), batch.names)


def _yield_coefficients(ky: ArrayLike) -> tuple[Floats, bool]:
    """A checked copy of `ky`, and whether all are above 0."""
    # A block takes microseconds, less than the full checks would, so the usual cases come first.
    if isinstance(ky, float) and 0 < ky < math.inf:
        return np.array(ky), True
    levels = checks.real_array("ky", ky)
    limits.at_most("ky", levels.size, "values", limits.BATCH)
    levels = levels.copy()
    if not levels.size:
        raise InputError("ky is empty; expected at least one number")
    if np.count_nonzero((levels > 0) & np.isfinite(levels)) == levels.size:
        return levels, True
    checks.numbers("ky", levels, at_least=0)
    warn("a block with ky = 0 never stops: its displacement is infinite", RangeWarning)
    return levels, False


def paired_sliding(
    batch: RecordBatch, record: Ints, scale: ArrayLike, ky: ArrayLike, threads: int | None = None
) -> Floats:
    """The slip in cm of each sample: the record `record[i]` times `scale[i]`, with `ky[i]`.

    `scale` is at least 0. It and `ky` may be single numbers. A sample with `ky` <= 0 fails with no
    earthquake, and its slip is infinite. One with an infinite `ky` never slides.
    """
    scales = np.broadcast_to(checks.numbers("scale", scale, at_least=0), record.shape)
    levels = np.broadcast_to(checks.real_array("ky", ky), record.shape)
    checks.require("ky", levels, ~np.isnan(levels), "a number")
    slip = _core.paired_sliding_displacements(
        batch.native(), batch.dt, record, scales, levels, GRAVITY, native_run(threads, _TASK)
    )
    if (faulty := np.isnan(slip)).any():
        by_record = np.zeros(len(batch))
        by_record[record.ravel()[faulty]] = np.nan
        batch.check_answers(by_record)
    return slip.reshape(record.shape)
