"""A study's folder: a manifest, and a Parquet file for each part that is done.

A file gets its name only once it is whole and on the disk, and its footer holds its counts. So the
names alone say what is done, and no second file has to be kept in step with them. Every other name
starts with "_" or ".", which readers of Parquet folders pass over.
"""

from __future__ import annotations

import errno
import json
import math
import os
import re
import reprlib
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any, Final

import numpy as np
from pydantic import ConfigDict, Field

from quayquake._base.atomic import replacing
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.schema import Schema, parse

FORMAT: Final = 1
FOOTER_KEY: Final = b"quayquake"
MANIFEST: Final = "_manifest.json"
#: The inputs of a run that is under way, for the workers that can see the folder.
PARCEL: Final = "_inputs"
_LOCK: Final = "_lock"
_PART: Final = re.compile(r"part-(\d{9,})\.parquet")
_TEMPORARY: Final = re.compile(r"\.[0-9a-f]{32}(\.parquet|\.json)?")

_Count = Annotated[int, Field(ge=1)]
_held: set[tuple[int, int, int]] = set()
_holding = threading.Lock()


class Manifest(Schema):
    """What a folder's results were made from, and how they are laid out."""

    model_config = ConfigDict(extra="ignore")

    format_version: int
    package_version: str
    libraries: dict[str, str]
    instruction_set: str
    seed: int
    method: str
    #: Of each case.
    samples: _Count
    block_size: _Count
    #: The blocks in each file but the last of a case.
    part_blocks: _Count
    facilities: tuple[str, ...]
    records: tuple[str, ...]
    sweep: dict[str, tuple[float | str, ...]]
    uncertain: tuple[str, ...]
    modes: tuple[str, ...]
    #: Whether F_L is from the default line. None if no ground is assessed for liquefaction.
    fl_approximate: bool | None = None
    #: The hash of each input, and then that of them all.
    inputs: dict[str, Any]
    hash: str

    @property
    def cases(self) -> int:
        return len(self.facilities) * math.prod(map(len, self.sweep.values()))

    @property
    def parts_of_case(self) -> int:
        return -(-self.samples // (self.block_size * self.part_blocks))

    @property
    def parts(self) -> int:
        return self.cases * self.parts_of_case

    def part(self, index: int) -> tuple[int, range]:
        """The case of a part, and its blocks."""
        case, place = divmod(index, self.parts_of_case)
        blocks = range(-(-self.samples // self.block_size))
        return case, blocks[place * self.part_blocks : (place + 1) * self.part_blocks]

    def rows(self, blocks: range) -> int:
        """The number of samples in a run of blocks."""
        return min(blocks.stop * self.block_size, self.samples) - blocks.start * self.block_size

    def labels(self, case: int) -> dict[str, Any]:
        """The name of a case's facility, and its swept values."""
        axes = {"facility": self.facilities, **self.sweep}
        places = np.unravel_index(case, [len(axis) for axis in axes.values()])
        return {key: axis[i] for (key, axis), i in zip(axes.items(), places, strict=True)}

    def column(self, key: str) -> str:
        """The column that holds the samples of an uncertain key."""
        return f"sampled.{key}" if key in self.sweep else key


def folder_path(out: object) -> Path:
    """The argument `out`, made absolute."""
    if not isinstance(out, str | os.PathLike) or not str(out) or "\0" in str(out):
        raise InputError(f"out is {reprlib.repr(out)}; expected the path of a folder")
    return Path(out).absolute()


def part_path(folder: Path, index: int) -> Path:
    return folder / f"part-{index:09d}.parquet"


def read_manifest(folder: Path) -> Manifest:
    """The manifest of a stored study."""
    path = folder / MANIFEST
    try:
        keys = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{folder} has no {MANIFEST}; expected the folder of a study") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {error}") from None
    version = keys.get("format_version") if isinstance(keys, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{path}: format_version is {version}; this release reads up to {FORMAT}, so upgrade it"
        )
    try:
        return parse(Manifest, keys)
    except InputError as error:
        raise InputError(f"{path} is not the manifest of a study: {error}") from None


def footers(folder: Path, manifest: Manifest, *, verify: bool = False) -> Iterator[dict[str, Any]]:
    """The counts of each part that is done, in order. A file that is damaged is not done.

    `verify` checks every page of the files too.
    """
    import pyarrow as pa
    import pyarrow.parquet as pq

    for name in sorted(path.name for path in folder.iterdir()):
        if not (match := _PART.fullmatch(name)):
            continue
        try:
            with (folder / name).open("rb") as source:
                file = pq.ParquetFile(source, page_checksum_verification=verify)
                footer = json.loads((file.metadata.metadata or {}).get(FOOTER_KEY, "{}"))
                if verify:
                    file.read(use_threads=False)
        except (OSError, ValueError, pa.ArrowException):
            warn(f"{folder / name} is damaged; running the study writes it again", InputWarning)
            continue
        own = manifest.hash, manifest.instruction_set, int(match[1])
        if tuple(map(footer.get, ("hash", "instruction_set", "part"))) != own:
            raise InputError(f"{folder / name} is not a part of this study; move it out")
        yield footer


def write(path: Path, data: bytes) -> None:
    """Give `path` all of `data` or leave it as it was, even if the power fails."""
    try:
        with replacing(path) as temporary:
            temporary.write_bytes(data)
    except InputError as error:
        raise InputError(f"{error}. What is done is kept: run the study again to go on") from error


@contextmanager
def claimed(folder: Path, wanted: Manifest) -> Iterator[Manifest]:
    """Hold `folder` for one run, and give its manifest: the one that it has, or else `wanted`."""
    with ExitStack() as stack:
        try:
            # Looked at first, so that not even a lock is left in a folder that is refused.
            _own_manifest(folder, wanted)
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(_locked(folder))
            manifest = _own_manifest(folder, wanted)
            _tidy(folder)
            stack.callback(_tidy, folder)
            if manifest is None:
                write(folder / MANIFEST, json.dumps(wanted.model_dump(), indent=1).encode())
                _sync(folder)
        except OSError as error:
            raise InputError(f"cannot write {folder}: {error.strerror or error}") from error
        yield manifest or wanted


def _own_manifest(folder: Path, wanted: Manifest) -> Manifest | None:
    """None if the folder is free to take. One that holds anything but this study is refused."""
    if not folder.exists():
        return None
    if not folder.is_dir():
        raise InputError(f"{folder} is a file; expected a folder for the study's results")
    names = sorted(path.name for path in folder.iterdir())
    # A listing may miss the manifest and yet show a part, if another run is writing them.
    if not (folder / MANIFEST).exists():
        if other := [name for name in names if name != _LOCK and not _TEMPORARY.fullmatch(name)]:
            raise InputError(
                f"{folder} holds {other[0]} and no {MANIFEST}; expected a new or empty folder, "
                "or that of this study"
            )
        return None
    found = read_manifest(folder)
    if found.hash != wanted.hash:
        raise InputError(
            f"{folder} holds a study of other inputs, which differ in {_differences(found, wanted)}"
            "; give a new folder, or remove that one"
        )
    return found


def _differences(found: Manifest, wanted: Manifest) -> str:
    parts = []
    for key, new in (dict.fromkeys(found.inputs, "") | wanted.inputs).items():
        if (old := found.inputs.get(key)) == new or (isinstance(new, list) and old == (*new,)):
            continue
        if key in ("samples", "seed", "method"):
            key += f" ({getattr(found, key)} there, {getattr(wanted, key)} here)"
        elif isinstance(old, tuple) and len(old) != len(new):
            key += f" ({len(old)} there, {len(new)} here)"
        elif isinstance(old, tuple):
            pairs = zip(getattr(wanted, key), old, new, strict=True)
            key += f" (first in {next(name for name, a, b in pairs if a != b)})"
        parts.append(key)
    return ", ".join(parts) or "their hash"


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The system frees this lock when its process dies, and no forked worker inherits it.

    It does not keep out other threads, and closing the file anywhere in the process frees it. So
    the folders that this process holds are listed too.
    """
    busy = InputError(f"another run is writing to {folder}; wait for it to end, or stop it")
    status = folder.stat()
    identity = os.getpid(), status.st_dev, status.st_ino
    with _holding:
        if identity in _held:
            raise busy
        _held.add(identity)
    try:
        with (folder / _LOCK).open("ab") as file:
            try:
                _lock(file.fileno())
            except OSError as error:
                if error.errno in (errno.EACCES, errno.EAGAIN):
                    raise busy from None
                warn(f"{folder} cannot be locked; start no second run in it", InputWarning)
            yield
    finally:
        _held.discard(identity)


def _lock(handle: int) -> None:
    """Lock an open file until it is closed, or raise OSError at once."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.lockf(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _tidy(folder: Path) -> None:
    """Remove what only a run that is under way needs."""
    with suppress(OSError):
        for path in folder.iterdir():
            if path.name == PARCEL or _TEMPORARY.fullmatch(path.name):
                path.unlink()


def _sync(folder: Path) -> None:
    """Put the manifest's name on the disk before that of any part, where the system can."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
