"""The one decoder: any text file that users have, as a string."""

import codecs
import os
import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from quayquake._base import codepages, limits, workbook
from quayquake._base.errors import InputError
from quayquake._base.reading import settled

PathLike: TypeAlias = str | os.PathLike[str]

# The mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTAINERS = {
    b"PK\x03\x04": "a zip archive and no Excel workbook; unpack it, or save it as .xlsx or CSV",
    b"\xd0\xcf\x11\xe0": "an old or locked Excel workbook; save it as .xlsx with no password",
    b"\x1f\x8b": "compressed with gzip; unpack it",
    b"%PDF": "a PDF document; expected text",
}
_DECOMPOSED = re.compile(".[\u0300-\u036f\u3099\u309a]{1,4}")
_SAMPLE = 4096
_MOST_LINES = limits.SAMPLES + 1000
_LINE_BLOCK = 2**22


class NotTextError(InputError):
    """A file holds something other than text."""


def as_path(path: object) -> Path:
    """`path` as a Path, with `~` for the home folder."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises on "~$book.csv")


def as_paths(paths: object) -> list[Path]:
    """One path or several, as a list that is not empty."""
    if isinstance(paths, str | bytes | os.PathLike) or not isinstance(paths, Iterable):
        return [as_path(paths)]
    if not (given := list(map(as_path, paths))):
        raise InputError("paths is empty; expected files, folders or patterns")
    return given


def legible(name: str) -> str:
    """A file's name as text that can be printed and stored.

    An archive from Japanese Windows unpacks on Linux with its names still in Shift_JIS, and Python
    gives such bytes as lone surrogates.
    """
    if not re.search("[\ud800-\udfff]", name):
        return name
    with suppress(InputError, UnicodeError):
        parts = (os.fsencode(part) for part in name.split("/"))
        return "/".join(codepages.attempt(x, "utf-8") or codepages.guess(x, name) for x in parts)
    return name.encode(errors="backslashreplace").decode()


def stem_of(path: PathLike) -> str:
    """The name that an input takes from its file."""
    return legible(as_path(path).stem)


def read_text(path: PathLike, fits: Callable[[str], bool] | None = None) -> str:
    """The text of a file, with no byte-order mark and "\\n" for every line end.

    UTF-8, UTF-16, UTF-32, Shift_JIS (cp932), EUC-JP and Windows-1252 are told apart by content.
    A workbook gives a sheet, with tabs between its cells: of several, the one whose text `fits`.
    """
    return decode(read_bytes(path), str(path), fits)


def read_bytes(path: PathLike, limit: int = limits.FILE_BYTES) -> bytes:
    """The content of a file of at most `limit` bytes."""
    file = as_path(path)
    try:
        if file.is_dir():
            raise InputError(f"{path}: this is a folder; expected a file")
        with file.open("rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            limits.at_most(path, size, "bytes", limit)
            data = stream.read(size + 1)
            if len(data) > size:  # A pipe states no size.
                data += stream.read(limit + 1 - len(data))
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    limits.at_most(path, len(data), "bytes or more", limit)
    return data


def decode(data: bytes, place: str, fits: Callable[[str], bool] | None = None) -> str:
    """The text in `data`, as `read_text` gives it. `place` names it in errors."""
    if workbook.is_workbook(data):
        return workbook.sheet_text(data, place, fits)
    for start, what in _CONTAINERS.items():
        if data.startswith(start):
            raise NotTextError(f"{place}: the file is {what}")
    # DOS programs pad the end of a file, and files joined end to end keep their marks.
    text = _characters(data, place).rstrip("\x1a\0").replace("\ufeff", "")
    if "\0" in text:
        raise NotTextError(f"{place}: the file holds binary data; expected text")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        # macOS writes ガ and é as two characters each.
        text = _DECOMPOSED.sub(lambda found: unicodedata.normalize("NFC", found[0]), text)
    if len(text) > _MOST_LINES:
        limits.at_most(place, text.count("\n"), "lines", _MOST_LINES)
        # Splitting a line into cells takes many times its size.
        for block in range(0, len(text) - _LINE_BLOCK, _LINE_BLOCK):
            if text.find("\n", block, block + _LINE_BLOCK) < 0:
                raise InputError(f"{place} has a line of over {_LINE_BLOCK:,} characters")
    return text


def _characters(data: bytes, place: str) -> str:
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        try:
            return data.decode(marked)
        except UnicodeDecodeError as error:
            raise InputError(
                f"{place}: byte {error.start + 1} is not {marked.upper()}, which the file's "
                "first bytes announce; the file is cut or damaged"
            ) from None
    if wide := _unmarked_utf16(data):
        return codepages.attempt(data, wide) or "\0."
    # Japanese mail is written in seven bits, so it would pass for UTF-8.
    for name in ("iso2022_jp_ext",) * (b"\x1b$B" in data[:_SAMPLE]) + ("utf-8",):
        if (text := codepages.attempt(data, name)) is not None:
            return text
    if re.search(rb"[\0-\x06]", data[:_SAMPLE].rstrip(b"\x1a\0")):
        return "\0."
    if encoding := settled().encoding:
        if (text := codepages.attempt(data, encoding)) is None:
            raise InputError(f"{place}: the file is not in {encoding}, which `encoding` names")
        return text
    return codepages.guess(data, place)


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and line ends in UTF-16 put a zero in every other byte."""
    head = data[:_SAMPLE]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
