"""`quayquake init`."""

import os
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument

import quayquake as qq
from quayquake.cli.layout import Line
from quayquake.cli.messages import printable
from quayquake.cli.output import print_lines


def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="It is made if it is missing.")],
) -> None:
    """Write commented example files to edit.

    A file that is already there is kept as it is.
    """
    from quayquake import examples
    from quayquake._base.text import as_path
    from quayquake.files.records.write import write_record

    folder = as_path(folder)
    if folder.exists() and not folder.is_dir():
        raise qq.InputError(f"{folder}: this is a file; expected a folder")
    writers: dict[Path, Callable[[Path], None]] = {
        source.relative_to(examples.FOLDER): partial(_copy, source) for source in examples.files()
    }
    for place in ("records", "bedrock"):
        for name, record in examples.motions(bedrock=place == "bedrock").items():
            writers[Path(place, f"{name}.csv")] = partial(write_record, record)

    lines = []
    for relative, write in writers.items():
        path = folder / relative
        if not (kept := os.path.lexists(path)):
            write(path)
        lines.append(Line(printable(f"{'kept ' if kept else 'wrote'} {path}")))
    hint = "In that folder, try: quayquake verify caisson.toml block-wall.toml --records records"
    print_lines([*lines, Line(hint, "bold")])


def _copy(source: Path, target: Path) -> None:
    from quayquake._base.atomic import replacing

    with replacing(target) as temporary:
        shutil.copyfile(source, temporary)
