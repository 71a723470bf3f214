"""The `records` argument, in the one form that the core takes."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Final, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks, limits
from quayquake._base.checks import Floats, Ints
from quayquake._base.errors import InputError
from quayquake.motion.conversion import has_own_step, is_series, is_stream
from quayquake.motion.record import Record

#: A record, any number of them, or an array in Gal with a record in each row and `dt=` beside it.
#: An ObsPy trace or a pandas series counts as a record, and a stream as all of its traces.
Records: TypeAlias = Record | Iterable[Record] | ArrayLike

_FEWER: Final = "take fewer records at a time"


@dataclass(frozen=True, eq=False)
class RecordBatch:
    """Records, not copied. Made by `record_batch`."""

    #: The samples of each record: a list, or the rows of one array.
    samples: list[Floats] | Floats
    lengths: Ints
    dt: Floats
    names: tuple[str, ...]
    #: The axes that the records add to a result: none for a single record.
    shape: tuple[int, ...]

    def __len__(self) -> int:
        return len(self.samples)

    def native(self, chosen: Sequence[int] | Ints | None = None) -> list[Floats]:
        """The arrays for the core: of all records, or of the `chosen` ones, in rising order."""
        if chosen is not None and len(chosen) < len(self):
            return [self.samples[i] for i in chosen]
        return self.samples if isinstance(self.samples, list) else [self.samples]

    def check_finite(self, chosen: Iterable[int] | None = None) -> None:
        """Refuse the first sample that is NaN or infinite. Only a bare array can hold one."""
        if not isinstance(self.samples, list):
            for i in range(len(self)) if chosen is None else chosen:
                checks.numbers(f"records[{i}]", self.samples[i])

    def check_answers(self, answers: Floats) -> None:
        """Refuse the first record whose row of `answers` is not finite, and say why."""
        finite = np.isfinite(answers)
        if np.count_nonzero(finite) < finite.size:
            index = int(finite.reshape(len(self), -1).all(axis=1).argmin())
            self.check_finite([index])
            raise InputError(
                f"records[{index}] overflows, with a peak of {np.abs(self.samples[index]).max():g}"
                f" Gal and a step of {self.dt[index]:g} s; expected a ground motion"
            )


def record_batch(records: Records | RecordBatch, dt: float | None = None) -> RecordBatch:
    """`records` as a batch. A bare array's samples are not looked at until `check_finite`."""
    if isinstance(records, RecordBatch):
        return records
    # The two usual cases come first: some kernels take less time than the general checks.
    if isinstance(records, Record) and dt is None:
        acc, name = records.acc, records.name or "record 0"
        return RecordBatch(
            [acc], np.array([acc.size], np.int64), np.array([records.dt]), (name,), ()
        )
    if type(records) is np.ndarray and records.dtype == np.float64:
        return _of_array(records, dt)
    if has_own_step(records) or is_series(records):
        return record_batch(Record(cast(ArrayLike, records), dt))
    if isinstance(records, str | bytes | os.PathLike) or not isinstance(records, Record | Iterable):
        raise InputError(_not_records("records", records))
    arraylike = hasattr(records, "__array__") and not is_stream(records)
    if arraylike and np.asarray(records).dtype != object:
        return _of_array(checks.real_array("records", records), dt)
    items: list[object] = [records]
    shape: tuple[int, ...] = ()
    if isinstance(records, np.ndarray) and isinstance(next(records.flat, None), Record):
        # Such as the surface motions of a site response, which are records by profiles.
        items, shape = list(records.flat), records.shape
    elif not isinstance(records, Record):
        items = list(records)
        shape = (len(items),)
    if not items:
        raise InputError("records is empty; expected at least one record")
    if np.isscalar(items[0]) and not isinstance(items[0], str):
        return _of_array(checks.real_array("records", items), dt)
    # One array that is listed many times takes no memory until each is copied into a Record.
    _may_copy(sum(item.size for item in items if isinstance(item, np.ndarray)))
    found = [_one(i, item, dt) for i, item in enumerate(items)]
    return RecordBatch(
        [record.acc for record in found],
        np.array([record.acc.size for record in found], np.int64),
        np.array([record.dt for record in found]),
        tuple(record.name or f"record {i}" for i, record in enumerate(found)),
        shape,
    )


def _one(index: int, item: object, dt: float | None) -> Record:
    place = f"records[{index}]"
    if isinstance(item, Record):
        if dt is not None and checks.number("dt", dt) != item.dt:
            raise InputError(f"dt is {dt:g}, but {place} has its own step, {item.dt:g}")
        return item
    if has_own_step(item) or is_series(item) or is_stream(item):
        return Record(cast(ArrayLike, item), dt)
    if not isinstance(item, list | tuple) and not hasattr(item, "__array__"):
        raise InputError(_not_records(place, item))
    return Record(checks.numbers(place, item), _step(dt))


def _of_array(array: Floats, dt: float | None) -> RecordBatch:
    if array.ndim not in (1, 2) or not array.size:
        raise InputError(f"records has shape {array.shape}; expected a record in each row")
    limits.at_most("each of the records", array.shape[-1], "samples", limits.SAMPLES)
    rows = array if array.ndim == 2 else array[np.newaxis]
    limits.at_most("records", len(rows), "rows", limits.BATCH, _FEWER)
    if not (rows.flags.c_contiguous and rows.flags.aligned):
        _may_copy(rows.size)
        rows = rows.copy()
    count, length = rows.shape
    return RecordBatch(
        rows,
        np.full(count, length, np.int64),
        np.full(count, _step(dt)),
        tuple(f"record {i}" for i in range(count)),
        array.shape[:-1],
    )


def _may_copy(samples: int) -> None:
    limits.at_most("records", samples, "samples to be copied", limits.RESULT_NUMBERS, _FEWER)


def _step(dt: float | None) -> float:
    if dt is None:
        raise InputError("dt is missing; records given as bare numbers need their time step, in s")
    if isinstance(dt, float) and 0 < dt < np.inf:
        return dt
    return checks.number("dt", dt, above=0)


def _not_records(place: str, value: object) -> str:
    advice = "; read_records reads files" if isinstance(value, str | os.PathLike) else ""
    return f"{place} is {reprlib.repr(value)}; expected a Record, or an array with dt={advice}"
