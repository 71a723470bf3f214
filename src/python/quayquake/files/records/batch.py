"""Many records from files, folders and patterns."""

import glob
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.runtime import report_progress
from quayquake._base.text import NotTextError, PathLike, as_paths
from quayquake.files.faults import few
from quayquake.files.records.channel import Channel, NotARecordError
from quayquake.files.records.formats import read_channels
from quayquake.files.records.options import Options
from quayquake.files.records.plain import ROW_BY_ROW
from quayquake.files.records.single import record_name, undecided
from quayquake.motion import Record

_NEVER_RECORDS = re.compile(
    r"^(?:\.|~\$|readme|thumbs\.db$|desktop\.ini$)"
    r"|\.(?:md|toml|json|ya?ml|py|html?|pdf|png|jpe?g|gif|svg|docx?|pptx?|parquet)$",
    re.IGNORECASE,
)
_ALWAYS_RECORDS = re.compile(r"\.(?:at2|smc|v2c?|(?:ns|ew|ud)[12]?)$", re.IGNORECASE)
_STRAYS = "files that are no acceleration records"


def read_records(
    paths: PathLike | Iterable[PathLike],
    *,
    component: str | None = None,
    dt: float | None = None,
    unit: str | None = None,
    scale: float | None = None,
    skip_bad: bool = False,
) -> list[Record]:
    """Read the horizontal surface components of files, folders and patterns such as "*.AT2".

    Paths keep their order, and the files of a folder or pattern are sorted. Each record gets a
    name of its own. An InputWarning lists what is left out: vertical components, borehole sensors,
    subfolders, stray files and repeated paths. `component` takes that one alone, even if vertical.

    `dt`, `unit` and `scale` are those of `read_record`, and serve the files that state none; a
    file that states otherwise keeps its own, with a warning. One InputError names every bad file.
    With `skip_bad`, a warning names them and the others are returned.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "port.csv").write_text("NS,EW\\n1.5,2\\n-3,1\\n")
    ...     [record.name for record in read_records(folder, dt=0.01, unit="gal")]
    ['port.csv:NS', 'port.csv:EW']
    """
    batch = _Batch(Options.checked(component, dt, unit, scale))
    given = as_paths(paths)
    for path in given:
        batch.add(path)
    files = list(batch.files.values())
    names = _unique_names([path for path, _ in files])
    records: list[Record] = []
    for done, ((path, named), name) in enumerate(zip(files, names, strict=True), 1):
        records += batch.read(path, name, named=named)
        report_progress("Reading records", done, len(files))

    bad = "".join(f"\n  {message}" for message in batch.bad)
    count = f"{len(batch.bad)} bad file{'s' * (len(batch.bad) > 1)}"
    left_out = "; ".join(f"{why} ({few(items)})" for why, items in batch.left_out.items())
    if batch.bad and not records:
        raise InputError(batch.bad[0] if len(batch.bad) == 1 else f"{count}:{bad}")
    if batch.bad and not skip_bad:
        raise InputError(f"{count}; skip_bad=True (--skip-bad) goes on with the rest:{bad}")
    if not records:
        cause = f"left out {left_out}" if left_out else "there are no files"
        if batch.left_out.keys() & {"vertical components", "borehole sensors"}:
            cause += "; component= (--component) takes any one, such as UD or NS1"
        if "subfolders" in batch.left_out:
            cause += "; the pattern 'folder/**' takes subfolders too"
        raise InputError(f"no records in {few([str(path) for path in given])}: {cause}")
    if batch.bad:
        warn(f"skipped {count}:{bad}", InputWarning)
    if left_out:
        warn(f"left out {left_out}", InputWarning)
    for doubt, places in batch.doubts.items():
        warn(f"{few(list(dict.fromkeys(places)))}: {doubt}", InputWarning)
    return records


@dataclass
class _Batch:
    options: Options
    #: By real path, each file and whether it was named itself, not just found.
    files: dict[str, tuple[Path, bool]] = field(default_factory=dict)
    bad: list[str] = field(default_factory=list)
    left_out: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    doubts: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def add(self, path: Path) -> None:
        try:
            if path.is_dir():
                found = sorted(path.iterdir())
            elif path.exists() or not re.search(r"[*?[]", str(path)):
                self._take(path, named=True)
                return
            else:
                found = sorted(map(Path, glob.glob(str(path), recursive=True)))  # noqa: PTH207
                if not found:
                    self.bad.append(f"{path}: no file matches")
            for item in found:
                if item.is_dir():
                    if "**" not in str(path):
                        self.left_out["subfolders"].append(item.name)
                elif _NEVER_RECORDS.search(item.name) or (item.exists() and not item.is_file()):
                    self.left_out[_STRAYS].append(item.name)
                else:
                    self._take(item, named=False)
        except OSError as error:
            self.bad.append(f"{path}: cannot be read ({error.strerror})")

    def _take(self, path: Path, *, named: bool) -> None:
        key = os.path.realpath(path)
        if key in self.files:
            self.left_out["repeats of files that are read once"].append(path.name)
        if named or key not in self.files:
            self.files[key] = (path, named)

    def read(self, path: Path, name: str, *, named: bool) -> list[Record]:
        try:
            channels = read_channels(path, self.options)
            if channels[-1].component == ROW_BY_ROW and not self.options.component:
                raise undecided(channels, str(path))
            records = []
            for channel in channels:
                label = record_name(name, channel, channels)
                if why := self._reason_to_leave(channel, named=named):
                    self.left_out[why].append(label)
                    continue
                record, doubts = self.options.record(channel, str(path), label)
                records.append(record)
                unused = [
                    f"{text}; the file is followed" for text in self.options.conflicts(channel)
                ]
                for doubt in doubts + unused:
                    self.doubts[doubt].append(name)
        except InputError as error:
            stray = isinstance(error, NotARecordError | NotTextError)
            if stray and not named and not _ALWAYS_RECORDS.search(path.name):
                self.left_out[_STRAYS].append(name)
            else:
                self.bad.append(str(error))
            return []
        return records

    def _reason_to_leave(self, channel: Channel, *, named: bool) -> str:
        if wanted := self.options.component:
            taken = channel.is_called(wanted) or (named and not channel.component)
            return "" if taken else f"components other than {wanted}"
        if channel.vertical:
            return "vertical components"
        return "borehole sensors" if channel.borehole else ""


def _unique_names(paths: Sequence[Path]) -> list[str]:
    """Each file's name, under as many of its folders as tell it from the others."""
    parts = [path.absolute().parts for path in paths]
    names = [path.name for path in paths]
    for depth in range(2, max(map(len, parts), default=0) + 1):
        uses = Counter(names)
        names = [
            name if uses[name] == 1 else Path(*own[-depth:]).as_posix()
            for name, own in zip(names, parts, strict=True)
        ]
    return names
