"""The files that one file names."""

import glob
import os
import re
import reprlib
import unicodedata
from pathlib import Path

from quayquake._base.errors import InputError
from quayquake._base.text import PathLike, as_path


def named_file(file: PathLike, name: str) -> Path:
    """The file that `name` means inside `file`, which may have been written on another system.

    Windows parts folders by a backslash, which Japanese fonts show as ¥, and macOS stores ガ as two
    characters. A name typed in full width also finds the file whose name is plain.
    """
    if not name.strip() or "\0" in name:
        raise InputError(f"the path is {reprlib.repr(name)}; expected that of a file")
    folder, written = as_path(file).parent, name.replace("\\", "/")
    slashed = re.sub("[¥￥＼]", "/", written)
    others = (unicodedata.normalize(form, slashed) for form in ("NFC", "NFD", "NFKC"))
    paths = [folder / as_path(spelling) for spelling in dict.fromkeys((written, *others))]
    return next(filter(os.path.lexists, paths), paths[0])


def beside(file: PathLike, name: str) -> Path:
    """As `named_file`, for a name that may also be a pattern."""
    path = named_file(file, name)
    if os.path.lexists(path) or not glob.has_magic(name):
        return path
    return Path(glob.escape(str(as_path(file).parent))) / as_path(name.replace("\\", "/"))
