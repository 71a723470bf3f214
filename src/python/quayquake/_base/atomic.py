"""Writing a file so that it is either complete or as it was."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from quayquake._base.errors import InputError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Give a temporary path to write, which takes the place of `path` if the block succeeds.

    The temporary path has the same suffix, for writers that choose a format by it. Missing folders
    are made. A link is followed, and a file that is replaced keeps its permissions.
    """
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            what = "a folder" if target.is_dir() else "not a regular file"
            raise InputError(f"cannot write {path}: it is {what}; expected a file name")
        if not target.parent.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".{uuid.uuid4().hex}{Path(path).suffix}")
        try:
            yield temporary
            # Otherwise a power cut could leave the new name on a file with no contents yet.
            with temporary.open("r+b") as written:
                os.fsync(written.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            with suppress(OSError):
                temporary.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
