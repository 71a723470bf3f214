"""The motions that a command or a study names: files of records, and Level 2 scenarios."""

import glob
import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from quayquake._base.errors import InputError, at
from quayquake.files.records.batch import read_records
from quayquake.files.scenarios import read_scenario, scenario_inputs
from quayquake.motion.record import Record


def read_motions(paths: Sequence[Path], **options: Any) -> list[Record]:
    """The records of files, and then the motions of scenarios. One error names every bad file.

    `options` are those of `read_records`.
    """
    files, scenarios = _split(paths)
    readers = [partial(read_records, files, **options)] if files else []
    readers += [partial(_scenario_records, each) for each in scenarios]
    records, faults = [], []
    for read in readers:
        try:
            records += read()
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(dict.fromkeys(faults)))
    return records


def motion_inputs(paths: Sequence[Path]) -> list[Path]:
    """`paths`, and the files that the scenarios among them name."""
    return [*paths, *(file for each in _split(paths)[1] for file in scenario_inputs(each))]


def _split(paths: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """The paths of records, and the scenario files among them, with their patterns expanded.

    A pattern that matches nothing stays with the records, whose reader says so.
    """
    records, scenarios = [], []
    for path in paths:
        if path.suffix.lower() not in (".toml", ".json") or path.is_dir():
            records.append(path)
        elif path.exists() or not glob.has_magic(str(path)):
            scenarios.append(path)
        elif found := sorted(glob.glob(str(path), recursive=True)):  # noqa: PTH207
            scenarios += map(Path, found)
        else:
            records.append(path)
    return records, list({os.path.realpath(path): path for path in scenarios}.values())


def _scenario_records(path: Path) -> list[Record]:
    described = read_scenario(path)
    with at(str(path)):
        return described.records()
