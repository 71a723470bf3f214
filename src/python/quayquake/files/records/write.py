"""A record as two columns of text."""

from quayquake._base.atomic import replacing
from quayquake._base.text import PathLike, as_path
from quayquake.motion import Record


def write_record(record: Record, path: PathLike) -> None:
    """Write time (s) and acceleration (Gal) as CSV, with every digit of the samples."""
    title = f"# {' '.join(record.name.split())}\n" if record.name else ""
    rows = (f"{i * record.dt:.12g},{value!r}\n" for i, value in enumerate(record.acc.tolist()))
    with replacing(as_path(path)) as temporary:
        temporary.write_text(f"{title}time (s),acceleration (gal)\n{''.join(rows)}", "utf-8")
