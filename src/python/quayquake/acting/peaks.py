"""Records after a filter: the whole motion, or its peak and SRSS."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final

import numpy as np

from quayquake import _core
from quayquake._base import checks, limits
from quayquake._base.checks import Floats, Ints
from quayquake._base.errors import InputError
from quayquake._base.result import Result, long_table, shaped
from quayquake._base.runtime import native_run
from quayquake.acting.filters import Filter, FilterLike, Shape, filter_name, filter_shape, gains
from quayquake.motion import fft
from quayquake.motion.batch import RecordBatch, Records, record_batch
from quayquake.motion.record import Record, one_record

if TYPE_CHECKING:
    import pandas as pd

#: The time step, in s, at which the standard's formulas count an SRSS.
SRSS_DT: Final = 0.01
#: The gains of users' functions that are held at once. More take a further forward transform.
_MOST_GAINS: Final = 2**22


@dataclass(frozen=True, eq=False, repr=False)
class FilterPeaks(Result):
    """Of each record after each filter, in Gal: the largest absolute value, and the SRSS."""

    records: tuple[str, ...]
    filters: tuple[str, ...]
    peak: Floats
    #: The root of the sum of squares, as if at 100 samples a second.
    srss: Floats

    def to_frame(self) -> pd.DataFrame:
        axes = {"record": self.records}, {"filter": self.filters}
        return long_table(*axes, peak=self.peak, srss=self.srss)


def filter_peaks(
    records: Records,
    filters: FilterLike | Iterable[FilterLike] = "gravity",
    *,
    dt: float | None = None,
    n_fft: int | None = None,
    precision: str = "double",
    threads: int | None = None,
) -> FilterPeaks:
    """The peak and the SRSS of every record after every filter, in Gal.

    A filter is "gravity", "sheet_pile", "fisheries", "smac", a `Filter`, or any function from
    frequencies in Hz to complex gains. Each record is transformed once, after zero-padding to
    `n_fft` samples: by default the smallest power of two that holds it. `precision="single"` is
    quicker, and right to about 1e-6 of the record's own peak.

    >>> all_pass = lambda f: 1.0
    >>> float(filter_peaks(Record([1, 2, 3, 4, 5], 0.01), all_pass).peak.round(9))
    5.0
    """
    batch = record_batch(records, dt)
    if isinstance(filters, str) or callable(filters) or not isinstance(filters, Iterable):
        shapes, shape = [filter_shape("filters", filters)], batch.shape
    else:
        shapes = [filter_shape(f"filters[{i}]", item) for i, item in enumerate(filters)]
        shape = (*batch.shape, len(shapes))
    if not shapes:
        raise InputError("filters is empty; expected at least one filter")
    single = checks.choice("precision", precision, ("double", "single")) == "single"
    peak, srss = peaks_of(batch, shapes, threads, n_fft=n_fft, single=single)
    names = tuple(map(filter_name, shapes))
    return FilterPeaks(batch.names, names, shaped(peak, shape), shaped(srss, shape))


def apply_filter(record: Record, filter: FilterLike, *, n_fft: int | None = None) -> Record:
    """The record after a filter, at its own length. The filtering is that of `filter_peaks`.

    >>> apply_filter(Record([1, 2, 3], 0.01), lambda f: 2.0).acc.round(9)
    array([2., 4., 6.])
    """
    length = int(transform_lengths(record_batch(one_record("record", record)), n_fft)[0])
    response = gains(filter_shape("filter", filter), length, record.dt)
    acc = _core.apply_filter(record.acc, response[np.newaxis], length, native_run(1, "Filtering"))
    return Record(acc, record.dt, name=record.name)


def peaks_of(
    batch: RecordBatch,
    shapes: Sequence[Shape],
    threads: int | None,
    *,
    n_fft: int | None = None,
    single: bool = False,
) -> tuple[Floats, Floats]:
    """Peak and SRSS, records by shapes. A shape that is listed twice is applied once."""
    limits.result_size(2 * len(batch) * len(shapes), "take fewer records or filters at a time")
    run = native_run(threads, "Filtering records")
    distinct, column = distinct_shapes(shapes)
    # The core makes the gains of the standard's family. A subclass may have other gains.
    standard = {i: (f.corner_hz, f.s, f.c) for i, f in enumerate(distinct) if type(f) is Filter}
    functions = [i for i in range(len(distinct)) if i not in standard]
    peak, srss = np.empty((2, len(batch), len(distinct)))
    for length, dt, chosen in fft.alike(transform_lengths(batch, n_fft), batch.dt):
        step = max(1, _MOST_GAINS // length)
        for first in range(0, max(len(functions), 1), step):
            made, tabulated = {} if first else standard, functions[first : first + step]
            table = [gains(distinct[i], length, dt) for i in tabulated]
            responses = np.stack(table) if table else None
            found = _core.filter_peaks(
                batch.native(chosen), list(made.values()), responses, length, dt, single, run
            )
            cells = chosen[:, np.newaxis], [*made, *tabulated]
            with np.errstate(over="ignore", invalid="ignore"):
                peak[cells], srss[cells] = found[0], found[1] * np.sqrt(dt / SRSS_DT)
    # One bad sample spoils its record's SRSS, which saves reading every sample twice.
    if spoilt := np.flatnonzero(~np.isfinite(srss).all(axis=1)).tolist():
        batch.check_finite(spoilt)
        for i in standard:
            gains(distinct[i], 2, float(batch.dt[spoilt[0]]))  # The filter may be at fault.
        raise InputError(
            f"{batch.names[spoilt[0]]} overflows when filtered, at a step of "
            f"{batch.dt[spoilt[0]]:g} s; expected Gal and s"
        )
    return peak[:, column], srss[:, column]


def distinct_shapes(shapes: Sequence[Shape]) -> tuple[list[Shape], list[int]]:
    """The shapes without repeats, and the place of each of `shapes` among them."""
    keys = [shape if type(shape) is Filter else id(shape) for shape in shapes]
    distinct = dict(zip(keys, shapes, strict=True))
    place = {key: i for i, key in enumerate(distinct)}
    return list(distinct.values()), [place[key] for key in keys]


def transform_lengths(batch: RecordBatch, n_fft: int | None) -> Ints:
    """The length of each record's transform."""
    longest = int(batch.lengths.argmax())
    samples, name = int(batch.lengths[longest]), batch.names[longest]
    if n_fft is None:
        return fft.lengths_for(batch.lengths)
    length = checks.integer("n_fft", n_fft, at_least=1, at_most=limits.TRANSFORM)
    if length < samples:
        raise InputError(f"n_fft is {length}; expected at least the {samples} samples of {name}")
    if length.bit_count() != 1:
        raise InputError(
            f"n_fft is {length}; expected a power of two, such as {1 << length.bit_length()}"
        )
    return np.full(len(batch), length, np.int64)
