"""The one decoder: any text file that users have, as a string."""

import codecs
import os
import re
from pathlib import Path
from typing import TypeAlias

from quayquake._base.errors import InputError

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
    b"PK\x03\x04": "a zip archive or an Excel workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it",
    b"%PDF": "a PDF document; expected text",
}
_SAMPLE = 4096


class NotTextError(InputError):
    """A file holds something other than text."""


def as_path(path: object) -> Path:
    """`path` as a Path, with `~` for the home folder."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises on "~$book.csv")


def read_text(path: PathLike) -> str:
    """The text of a file, with no byte-order mark and "\\n" for every line end.

    UTF-8, UTF-16, UTF-32, Shift_JIS (cp932), EUC-JP and Windows-1252 are told apart by content.
    """
    file = as_path(path)
    try:
        if file.is_dir():
            raise InputError(f"{path}: this is a folder; expected a file")
        data = file.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    return decode(data, str(path))


def decode(data: bytes, place: str) -> str:
    """The text in `data`, as `read_text` gives it. `place` names it in errors."""
    for start, what in _CONTAINERS.items():
        if data.startswith(start):
            raise NotTextError(f"{place}: the file is {what}")
    # DOS programs pad the end of a file, and files joined end to end keep their marks.
    text = _characters(data, place).rstrip("\x1a\0").replace("\ufeff", "")
    if "\0" in text:
        raise NotTextError(f"{place}: the file holds binary data; expected text")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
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
        return _attempt(data, wide) or "\0."
    if (text := _attempt(data, "utf-8")) is not None:
        return text
    japanese = filter(None, (_attempt(data, name) for name in ("cp932", "euc_jp", "euc_jis_2004")))
    readings = [(_japanese_score(text), text) for text in japanese]
    if western := _attempt(data, "cp1252"):
        readings.append((_western_score(western), western))
    if not readings:
        raise NotTextError(
            f"{place}: the file is not text in UTF-8, UTF-16, Shift_JIS, EUC-JP or Windows-1252; "
            "save it as UTF-8"
        )
    return max(readings, key=lambda reading: reading[0])[1]


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and line ends in UTF-16 put a zero in every other byte."""
    head = data[:_SAMPLE]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _foreign_runs(text: str) -> list[tuple[str, str]]:
    """The first runs of characters beyond ASCII, each with the character before it."""
    runs = re.finditer(r"[^\x00-\x7f]+", text)
    return [
        (text[run.start() - 1 : run.start()], run[0][:_SAMPLE])
        for run, _ in zip(runs, range(200), strict=False)
    ]


def _japanese_score(text: str) -> float:
    """About one point for each byte that reads as everyday Japanese."""
    score = 0.0
    for before, run in _foreign_runs(text):
        if before.islower() and len(run) == 1 and run.isalpha():
            continue  # An accent or a curly quote inside a Western word.
        for character in run:
            code = character.encode("cp932", "ignore")
            if len(code) == 1:
                score += 0.4  # Half-width kana, which is also how EUC-JP looks in Shift_JIS.
            elif b"\x81" < code < b"\x98\x73":
                score += 2.0  # Signs, kana and the common kanji.
            else:
                score += 0.5 if code and character.isprintable() else -4.0
    return score


def _western_score(text: str) -> float:
    """Accents and signs come singly or in pairs; longer runs are Japanese read wrongly."""
    return sum((0.8 if len(run) <= 2 else -1.0) * len(run) for _, run in _foreign_runs(text))
