"""The errors and warnings that users meet."""

import difflib
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType


class InputError(ValueError):
    """Bad input. The message names the place, the value and what is expected."""


class RangeWarning(UserWarning):
    """A result lies outside the range that its method was made for."""


class InputWarning(UserWarning):
    """Input was used, but on an assumption or with a part left out."""


_muted: ContextVar[tuple[str, ...]] = ContextVar("muted", default=())


@contextmanager
def without_range_warnings(start: str = "") -> Iterator[None]:
    """Hold back this thread's RangeWarnings that begin with `start`, where flags tell the same.

    Python's own filters belong to the whole process, so a change to them would reach other threads.
    """
    token = _muted.set((*_muted.get(), start))
    try:
        yield
    finally:
        _muted.reset(token)


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put `place` before each line of an InputError."""
    try:
        yield
    except InputError as error:
        lines = (f"{place}: {line}" for line in str(error).splitlines())
        raise InputError("\n".join(lines)) from None


def warn(message: str, category: type[Warning]) -> None:
    """Warn, pointing at the caller's line and not at one of this package."""
    if category is RangeWarning and message.startswith(_muted.get()):
        return
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "quayquake":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def suggestion(word: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else all of them."""
    options = list(known)
    close = difflib.get_close_matches(str(word).lower(), options, n=1)
    return f"did you mean {close[0]!r}?" if close else f"expected one of {', '.join(options)}"
