"""One record from one file."""

from collections.abc import Sequence

from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.text import PathLike, as_path, legible
from quayquake.files.records.channel import Channel
from quayquake.files.records.formats import read_channels
from quayquake.files.records.options import Options
from quayquake.files.records.plain import ROW_BY_ROW
from quayquake.motion import Record


def read_record(
    path: PathLike,
    *,
    component: str | None = None,
    dt: float | None = None,
    unit: str | None = None,
    scale: float | None = None,
) -> Record:
    """Read one component of acceleration from a file, whose format is recognised from its content.

    The formats are K-NET, KiK-net, JMA, port records, PEER AT2, USGS SMC, CSMIP V2, COSMOS, ESM,
    SHAKE and plain text.

    `component` chooses among several in one file, such as "NS". `dt` (s) and `unit` ("gal", "m/s2"
    or "g") complete a file that states none, and `scale` is Gal per count for one of bare counts,
    whose mean is removed. A keyword that contradicts the file is refused.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "quake.csv")
    ...     _ = path.write_text("time (s),acc (m/s2)\\n0,0.5\\n0.01,-1.5\\n")
    ...     read_record(path)
    Record('quake.csv', 2 samples, dt=0.01 s, pga=150 Gal)
    """
    options = Options.checked(component, dt, unit, scale)
    channels = read_channels(path, options)
    channel = _chosen(channels, options.component, str(path))
    if conflicts := options.conflicts(channel):
        raise InputError(f"{path}: {'; '.join(conflicts)}")
    name = record_name(as_path(path).name, channel, channels)
    record, doubts = options.record(channel, str(path), name)
    for doubt in doubts:
        warn(f"{path}: {doubt}", InputWarning)
    return record


def record_name(file_name: str, channel: Channel, channels: Sequence[Channel]) -> str:
    """The file's name, with the component if the file has several."""
    name = legible(file_name)
    return f"{name}:{channel.component}" if len(channels) > 1 else name


def undecided(channels: Sequence[Channel], place: str) -> InputError:
    """The error for a file of several components, none of which was chosen."""
    labels = [channel.component for channel in channels]
    if labels[-1] == ROW_BY_ROW:
        return InputError(
            f"{place}: the columns have no names and none holds time; give component= "
            f"(--component) as a column's number, {', '.join(labels[:-1])}, or as {ROW_BY_ROW!r} "
            "for one series that runs row by row"
        )
    return InputError(
        f"{place}: the file has the components {', '.join(labels)}; choose one with component="
    )


def _chosen(channels: Sequence[Channel], component: str | None, place: str) -> Channel:
    if len(channels) == 1 and not (component and channels[0].component):
        return channels[0]
    if component is None:
        raise undecided(channels, place)
    matches = [channel for channel in channels if channel.is_called(component)]
    if len(matches) != 1:
        labels = ", ".join(channel.component for channel in channels)
        raise InputError(f"{place}: component is {component!r}; the file has {labels}")
    return matches[0]
