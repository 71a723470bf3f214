"""The results of a study, read from its folder."""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

import numpy as np

from quayquake._base import checks
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.result import Result
from quayquake.study.sampling import estimate
from quayquake.study.store import Manifest, folder_path, footers, part_path, read_manifest

if TYPE_CHECKING:
    import pandas as pd

#: Of ground that was not assessed, a count of 0 would pass for safety.
_UNCOUNTED: Final = {"liquefies": math.nan}


@dataclass(frozen=True, eq=False, repr=False)
class StudyResult(Result):
    """A stored study as it was when it was opened. The samples stay on the disk until asked for."""

    path: Path
    #: Whether every sample is there. If not, the figures are those of the samples that are.
    complete: bool
    #: The number of samples that are stored, of all cases.
    samples: int
    #: The swept keys.
    swept: tuple[str, ...]
    modes: tuple[str, ...]
    #: By key, the number of samples that were out of range and were moved to the limit.
    moved: Mapping[str, int]
    #: A row for each case, whose number is the index: `facility`, the swept keys, `probability`,
    #: `interval` (95 %), `beta`, `samples`, `failures`, `probability_<mode>`, and flags.
    summary: pd.DataFrame = field(repr=False)
    #: A row for each independent block: `case`, `block`, `samples` and `failures`.
    blocks: pd.DataFrame = field(repr=False)
    manifest: Manifest = field(repr=False)
    _parts: tuple[int, ...] = field(repr=False)

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n{self.summary}"

    def to_frame(
        self,
        *,
        case: int | Iterable[int] | None = None,
        columns: Sequence[str] | None = None,
        damaged: bool | None = None,
        limit: int | None = None,
    ) -> pd.DataFrame:
        """A row for each sample, in order.

        To spare memory, take only the cases with these numbers, only some `columns`, only the
        samples that are `damaged` or are not, or at most the first `limit` of each case.
        """
        import pandas as pd
        import pyarrow as pa

        manifest = self.manifest
        given = () if case is None else case if isinstance(case, Iterable) else (case,)
        cases = {checks.integer("case", c, at_least=0, at_most=manifest.cases - 1) for c in given}
        most = None if limit is None else checks.integer("limit", limit, at_least=0)
        if damaged not in (None, True, False):
            raise InputError(f"damaged is {damaged!r}; expected True, False or None")
        if not self._parts:
            return pd.DataFrame()
        empty = self._read(self._parts[0], None).slice(0, 0)
        names = empty.column_names
        if columns is not None:
            asked = [columns] if isinstance(columns, str) else columns
            names = [checks.choice("a column", name, names) for name in asked]

        def tables() -> Iterator[Any]:
            taken: Counter[int] = Counter()
            for index in self._parts:
                number = manifest.part(index)[0]
                if (case is None or number in cases) and taken[number] != most:
                    table = self._read(index, list({*names, "damaged"}))
                    if damaged is not None:
                        table = table.filter(table["damaged"].to_numpy() == damaged)
                    table = table if most is None else table.slice(0, most - taken[number])
                    taken[number] += len(table)
                    yield table.select(names)

        frame: pd.DataFrame = pa.concat_tables([*tables()] or [empty.select(names)]).to_pandas()
        return frame

    def _read(self, index: int, columns: list[str] | None) -> Any:
        import pyarrow as pa
        import pyarrow.parquet as pq

        path = part_path(self.path, index)
        try:
            with path.open("rb") as source:
                file = pq.ParquetFile(source, page_checksum_verification=True)
                return file.read(columns, use_threads=False)
        except (OSError, pa.ArrowException) as error:
            raise InputError(f"cannot read {path}: {error}; run the study to mend it") from None


def open_study(out: str | os.PathLike[str]) -> StudyResult:
    """The results in the folder of a study, which may be finished, stopped or still running.

    The summary comes from the files' footers, so it costs little whatever the number of samples.
    See `run_study` for an example.
    """
    folder = folder_path(out)
    manifest = read_manifest(folder)
    result = summarised(folder, manifest, footers(folder, manifest))
    if not result.complete:
        warn(
            f"{folder} has {result.samples:,} of {manifest.cases * manifest.samples:,} samples, "
            "and a case with none has NaN for figures; run the study again to finish it",
            InputWarning,
        )
    return result


def summarised(folder: Path, manifest: Manifest, parts: Iterable[Mapping[str, Any]]) -> StudyResult:
    """The result that these footers add up to."""
    import pandas as pd

    done, outside, counts = [], set(), [np.empty((0, 4), np.int64)]
    by_mode: list[Counter[str]] = [Counter() for _ in range(manifest.cases)]
    flags: list[Counter[str]] = [Counter() for _ in range(manifest.cases)]
    moved: Counter[str] = Counter()
    for footer in parts:
        done.append(footer["part"])
        case, blocks = manifest.part(footer["part"])
        sizes = [manifest.rows(range(i, i + 1)) for i in blocks]
        counts.append(np.column_stack([[case] * len(blocks), blocks, sizes, footer["failures"]]))
        by_mode[case].update(footer["by_mode"])
        flags[case].update(footer["flags"])
        moved.update(footer["moved"])
        if footer["out_of_range"]:
            outside.add(case)

    table = np.concatenate(counts)
    flag_names = dict.fromkeys(["moved", "no_wedge", *(name for each in flags for name in each)])
    rows = []
    for case, own in enumerate(np.split(table, table[:, 0].searchsorted(range(1, manifest.cases)))):
        samples, failures = map(int, own[:, 2:].sum(axis=0))
        found = estimate(manifest.method, own[:, 3], own[:, 2]) if samples else None
        rows.append(
            {
                **manifest.labels(case),
                "probability": found.probability if found else math.nan,
                "interval": found.interval if found else (0.0, 1.0),
                "beta": found.beta if found else math.nan,
                "samples": samples,
                "failures": failures,
                **{
                    f"probability_{mode}": by_mode[case][mode] / samples if samples else math.nan
                    for mode in manifest.modes
                },
                **{name: flags[case].get(name, _UNCOUNTED.get(name, 0)) for name in flag_names},
                "out_of_range": case in outside,
            }
        )
    return StudyResult(
        path=folder,
        complete=len(done) == manifest.parts,
        samples=int(table[:, 2].sum()),
        swept=tuple(manifest.sweep),
        modes=manifest.modes,
        moved=dict(moved),
        summary=pd.DataFrame(rows),
        blocks=pd.DataFrame(table, columns=["case", "block", "samples", "failures"]),
        manifest=manifest,
        _parts=tuple(done),
    )
