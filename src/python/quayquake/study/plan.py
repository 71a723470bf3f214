"""A study cut into parts, and the work of one part, which is the same wherever it is done."""

from __future__ import annotations

import json
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Final, TypeVar

import numpy as np

from quayquake._base import runtime
from quayquake._base.checks import Ints
from quayquake._base.errors import InputError, without_range_warnings
from quayquake._base.version import __version__
from quayquake.acting.formulas import Formula
from quayquake.damage.flags import counted
from quayquake.damage.ground import MOTION_SCALE, is_of_ground
from quayquake.damage.names import distinct_names, facility_names
from quayquake.damage.samples import Outcomes, Sampler
from quayquake.damage.setting import is_damaged
from quayquake.motion.record import Record
from quayquake.study.cases import FORMULA, Case
from quayquake.study.digest import digest, input_hashes
from quayquake.study.joint import Joint
from quayquake.study.sampling import Design
from quayquake.study.spec import Study, chart_in_use, sampler_of
from quayquake.study.store import FOOTER_KEY, FORMAT, Manifest

_Kept = TypeVar("_Kept")

#: The samples of a part: enough to hide the cost of a file, few enough to lose little in a crash.
_SMALL_PART, _LARGE_PART, _BEDROCK_PART = 8192, 65536, 1024
_FILES_WANTED: Final = 2048
_MOST_KEPT: Final = 256


def new_manifest(study: Study) -> Manifest:
    """The manifest that `study` gets if it starts here and now."""
    import scipy

    design, inputs, chart = _design(study), input_hashes(study), chart_in_use(study)
    least = _BEDROCK_PART if study.motion_at == "bedrock" else _SMALL_PART
    rows = min(max(study.samples * study.cases // _FILES_WANTED, least), _LARGE_PART)
    return Manifest(
        format_version=FORMAT,
        package_version=__version__,
        libraries={"numpy": np.__version__, "scipy": scipy.__version__},
        instruction_set=runtime.instruction_set(),
        seed=study.seed,
        method=study.method,
        samples=study.samples,
        block_size=design.block_size,
        part_blocks=max(rows // design.block_size, 1),
        facilities=tuple(map(_text, facility_names(study.facilities))),
        records=_labels(study.records),
        sweep={
            key: _labels(values) if key == FORMULA else (*values,)
            for key, values in study.sweep.items()
        },
        uncertain=tuple(study.uncertain),
        modes=study.modes,
        fl_approximate=chart.approximate if chart else None,
        inputs=inputs,
        hash=digest(inputs),
    )


def _design(study: Study) -> Design:
    """The first dimension draws the record."""
    return Design(study.method, study.samples, study.seed, 1 + len(study.uncertain))


def _labels(named: Iterable[Record | Formula]) -> tuple[str, ...]:
    return distinct_names(_text(each.name) for each in named)


def _text(name: str) -> str:
    """The name of a file may hold bytes that are no characters, which Parquet refuses."""
    return name.encode(errors="backslashreplace").decode()


@dataclass(frozen=True, eq=False)
class Plan:
    """All that a worker needs. `threads` are those of one part."""

    study: Study
    manifest: Manifest
    threads: int


class Worker:
    """Works out the parts of a plan, and keeps what they share. Threads may share one."""

    def __init__(self, plan: Plan) -> None:
        self._study, self._manifest, self._threads = plan.study, plan.manifest, plan.threads
        self._lock = threading.Lock()
        self._kept: dict[object, Any] = {}

    def part(self, index: int) -> bytes:
        """The Parquet file of a part."""
        manifest, design = self._manifest, _design(self._study)
        require_same_arithmetic(manifest, "a worker")
        number, blocks = manifest.part(index)
        with runtime.using_instruction_set(manifest.instruction_set), without_range_warnings():
            with self._lock:
                case, joint, sampler = self._keep(number, lambda: self._prepare(number))
            unit = np.concatenate([design.block(i) for i in blocks])
            record, drawn = case.draw(joint, len(manifest.records), unit)
            outcomes = sampler(record, {key: drawn[key] for key in sampler.keys})
        return self._file(index, record, outcomes, sampler.out_of_range)

    def _keep(self, key: object, make: Callable[[], _Kept]) -> _Kept:
        """What `make` gave for this key, unless that has gone unused for too long."""
        found: _Kept = self._kept.pop(key) if key in self._kept else make()
        self._kept[key] = found
        if len(self._kept) > _MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return found

    def _prepare(self, number: int) -> tuple[Case, Joint, Sampler]:
        study = self._study
        case = study.case(number)
        joint = self._keep(case.laws_key, lambda: Joint(case.variables(), study.correlation))
        wall, formula, scale = case.facility, case.formula, None
        ground = set(filter(is_of_ground, case.keys)) - {MOTION_SCALE}
        if study.motion_at == "bedrock" and not ground and MOTION_SCALE not in case.laws:
            # Records that are scaled beforehand need one site response each, not one in each part.
            scale = case.fixed.get(MOTION_SCALE)

        def filtered() -> Sampler:
            if scale is None:
                return sampler_of(study, case, study.records, self._threads)
            scaled = [Record(each.acc * scale, each.dt) for each in study.records]
            unscaled = Case(wall, formula, case.point, {}, case.laws)
            return sampler_of(study, unscaled, scaled, self._threads)

        # The motions depend on the ground and the filter alone, so walls and points share them.
        shared = digest([wall.profile, formula.filter, scale])
        return case, joint, self._keep(shared, filtered).for_facility(wall, formula)

    @cached_property
    def _record_names(self) -> Any:
        import pyarrow as pa

        return pa.array(self._manifest.records, pa.string())

    def _file(self, index: int, record: Ints, found: Outcomes, out_of_range: bool) -> bytes:
        import pyarrow as pa
        import pyarrow.parquet as pq

        manifest, rows = self._manifest, record.size
        number, blocks = manifest.part(index)

        def labels(codes: Ints, names: Any) -> Any:
            return pa.DictionaryArray.from_arrays(codes.astype(np.int32), names)

        def same(value: str | float) -> Any:
            if isinstance(value, str):
                return labels(np.zeros(rows, int), [value])
            return np.full(rows, value)

        used, record = np.unique(record, return_inverse=True)
        governs = {mode: found.mode == mode for mode in manifest.modes}
        damaged, moved = found.damaged, np.zeros(rows, bool)
        for each in found.moved.values():
            moved |= each
        runs = {} if found.runs is None else found.runs.columns()
        if manifest.fl_approximate is not None and "fl" not in runs:
            # Every part has the same columns, and an empty cell does not pass for safe ground.
            runs |= {"fl": pa.nulls(rows, pa.float64()), "liquefies": pa.nulls(rows, pa.bool_())}
        columns = {
            "case": same(number),
            **{key: same(value) for key, value in manifest.labels(number).items()},
            "sample": np.arange(rows) + blocks.start * manifest.block_size,
            "record": labels(record, self._record_names.take(used)),
            **{manifest.column(key): found.values[key] for key in manifest.uncertain},
            "acting": found.acting,
            "critical": found.critical,
            "damaged": damaged,
            "mode": labels(np.argmax(list(governs.values()), axis=0), list(governs)),
            **{
                f"critical_{mode}": found.by_mode.get(mode, pa.nulls(rows, pa.float64()))
                for mode in manifest.modes
            },
            "moved": moved,
            "no_wedge": found.no_wedge,
            **runs,
        }
        starts = np.arange(0, rows, manifest.block_size)
        footer = {
            "hash": manifest.hash,
            "instruction_set": manifest.instruction_set,
            "part": index,
            "failures": np.add.reduceat(damaged, starts, dtype=np.int64).tolist(),
            "by_mode": {
                m: int(is_damaged(found.acting, kh).sum()) for m, kh in found.by_mode.items()
            },
            "flags": counted({"moved": moved, **found.flags}),
            "moved": counted(found.moved),
            "out_of_range": out_of_range,
        }
        table, sink = pa.table(columns), pa.BufferOutputStream()
        # Random numbers neither repeat nor compress, and trying takes longer than writing them.
        few = ["case", "facility", *manifest.sweep, "record", "mode"]
        with pq.ParquetWriter(
            sink, table.schema, compression="none", write_page_checksum=True,
            use_dictionary=few, write_statistics=[*few, "damaged"],
            column_encoding={"sample": "DELTA_BINARY_PACKED"},
        ) as writer:  # fmt: skip
            writer.write_table(table)
            writer.add_key_value_metadata({FOOTER_KEY: json.dumps(footer)})
        return bytes(sink.getvalue().to_pybytes())


def require_same_arithmetic(manifest: Manifest, who: str) -> None:
    """Refuse to add to a study with code that may give other numbers than it began with."""
    if manifest.package_version != __version__:
        raise InputError(
            f"the study was begun with quayquake {manifest.package_version}, and {who} has "
            f"{__version__}; install that version, or start again in a new folder"
        )
    if manifest.instruction_set not in (known := runtime.supported_instruction_sets()):
        raise InputError(
            f"the study uses the instruction set {manifest.instruction_set}, and {who} runs only "
            f"{', '.join(known)}; use a processor that runs it, or start again in a new folder "
            f"with QUAYQUAKE_SIMD={known[-1]}"
        )
