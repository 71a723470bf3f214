"""A record as two columns of text."""

import re

from quayquake._base.atomic import replacing
from quayquake._base.text import PathLike, as_path
from quayquake.motion import Record


def write_record(record: Record, path: PathLike) -> None:
    """Write time (s) and acceleration (Gal) as CSV, with every digit of the samples.

    The name stands in a comment above them. As in `write_table`, a file that holds more than ASCII
    has a byte-order mark.
    """
    # After a separator a spreadsheet would begin a new cell, which could be a formula.
    name = re.sub(r'[\s,;"\0-\x1f]+', " ", record.name).strip()
    title = f"# {name}\n" if name else ""
    rows = (f"{i * record.dt:.12g},{value!r}\n" for i, value in enumerate(record.acc.tolist()))
    text = f"{title}time (s),acceleration (gal)\n{''.join(rows)}"
    with replacing(as_path(path)) as temporary:
        temporary.write_text(text, "utf-8" if name.isascii() else "utf-8-sig", "backslashreplace")
