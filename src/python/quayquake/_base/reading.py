"""The options that settle what a file leaves open. They reach every reader, and every file."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from quayquake._base.errors import InputError


class _Settled(NamedTuple):
    encoding: str = ""
    decimal: str = ""
    sheet: str = ""


_settled: ContextVar[_Settled | None] = ContextVar("settled", default=None)
_MARKS = {".": ".", "point": ".", ",": ",", "comma": ","}


@contextmanager
def reading(
    *, encoding: str | None = None, decimal: str | None = None, sheet: str | None = None
) -> Iterator[None]:
    """Settle what is ambiguous in the files that this thread reads inside the block.

    - `encoding`, such as "cp1251", serves files that are not Unicode.
    - `decimal`, "." or ",", serves numbers such as 1,234 in tables that do not show their mark.
    - `sheet` names the sheet to take from each workbook that has several.

    A file that speaks for itself is read as it says, so one block can hold files of many origins.

    >>> import pathlib, tempfile
    >>> import quayquake as qq
    >>> with tempfile.TemporaryDirectory() as folder, reading(decimal=","):
    ...     _ = pathlib.Path(folder, "a.txt").write_text("acc (gal)\\n1,250\\n-2,500\\n")
    ...     qq.read_record(f"{folder}/a.txt", dt=0.01).pga
    2.5
    """
    if encoding is not None:
        try:
            b"0000".decode(encoding)
        except UnicodeError:
            pass
        except (LookupError, TypeError, ValueError):
            raise InputError(
                f"encoding is {encoding!r}; expected a name such as cp932, euc_jp, cp1252 or gbk"
            ) from None
        # What Windows calls Shift_JIS has signs, such as ① and ㎡, that the standard lacks.
        encoding = "cp932" if codecs.lookup(encoding).name == "shift_jis" else encoding
    if decimal is not None and not (isinstance(decimal, str) and decimal in _MARKS):
        raise InputError(f"decimal is {decimal!r}; expected '.' or ','")
    if not isinstance(sheet, str | None):
        raise InputError(f"sheet is {sheet!r}; expected the name of a sheet")
    outer = settled()
    mark = _MARKS[decimal] if decimal else outer.decimal
    token = _settled.set(_Settled(encoding or outer.encoding, mark, sheet or outer.sheet))
    try:
        yield
    finally:
        _settled.reset(token)


def settled() -> _Settled:
    """The options in force, each "" if it was not given."""
    return _settled.get() or _Settled()


def how_to_give(option: str, example: str) -> str:
    """An option as a message names it, for Python and for the command."""
    word = example if example.replace("_", "").isalnum() else f'"{example}"'
    return f"`with qq.reading({option}={example!r})` (--{option} {word})"
