"""The measures by which variants are compared. Arrays are variants by cases or by records."""

from __future__ import annotations

import dataclasses
from typing import Final

import numpy as np
from numpy.typing import NDArray

from quayquake._base import limits
from quayquake._base.checks import Bools, Floats, Ints
from quayquake.motion.batch import RecordBatch
from quayquake.motion.sliding import paired_sliding

#: The numbers that a step of the bootstrap holds at once.
_BLOCK: Final = 2**22


def resampled_weights(group: Ints, resamples: int, seed: int) -> Floats:
    """How often each group is drawn in each resample, with as many draws as there are groups."""
    count = int(group.max()) + 1
    limits.result_size(count * resamples, "take fewer resamples")
    chances = np.full(count, 1 / count)
    return np.random.default_rng(seed).multinomial(count, chances, resamples).T.astype(np.float64)


def rate_intervals(marks: Bools | NDArray[np.int8], group: Ints, weights: Floats) -> Floats:
    """The 95 % percentile interval of the mean of each row (Efron 1979).

    The sums are of whole numbers, so they are exact whatever the order of adding.
    """
    sizes = np.bincount(group)
    order, starts = np.argsort(group), np.cumsum(sizes) - sizes
    drawn, step = sizes @ weights, max(1, _BLOCK // max(weights.shape))
    found = []
    for first in range(0, len(marks), step):
        block = marks[first : first + step, order].astype(np.float64)
        rates = np.add.reduceat(block, starts, axis=1) @ weights / drawn
        found.append(np.quantile(rates, (0.025, 0.975), axis=1).T)
    return np.concatenate(found)


def ranks(penalty: Floats | Ints) -> Ints:
    """1 for the least. Equals share a rank, and NaN comes last."""
    return np.searchsorted(np.sort(penalty), penalty).astype(np.int64) + 1


def larger_slip(batch: RecordBatch, ky: Floats, threads: int | None) -> Floats:
    """The slip in cm of Newmark's block in its worse direction, as a filter's peak has no sign."""
    record = np.broadcast_to(np.arange(len(batch)), ky.shape)
    opposite = dataclasses.replace(batch, samples=[-acc for acc in batch.samples])
    forth, back = (paired_sliding(each, record, 1.0, ky, threads) for each in (batch, opposite))
    return np.maximum(forth, back)


def log_scatter(slip: Floats) -> tuple[Floats, Ints]:
    """The standard deviation of the logarithms of the finite slips above 0, and their number."""
    slides = (slip > 0) & np.isfinite(slip)
    count, logs = slides.sum(axis=1), np.log(np.where(slides, slip, 1.0))
    mean = logs.sum(axis=1) / np.maximum(count, 1)
    squares = (slides * (logs - mean[:, np.newaxis]) ** 2).sum(axis=1)
    return np.where(count > 1, np.sqrt(squares / np.maximum(count - 1, 1)), np.nan), count


def rank_correlation(rows: Floats, other: Floats) -> Floats:
    """Spearman's coefficient of each row with `other`. NaN where either is constant."""
    from scipy.stats import rankdata

    x, y = (rankdata(each, axis=-1) - (other.size + 1) / 2 for each in (rows, other))
    spread = np.sqrt((x * x).sum(axis=1) * (y * y).sum())
    return np.asarray((x * y).sum(axis=1) / np.where(spread > 0, spread, np.nan))
