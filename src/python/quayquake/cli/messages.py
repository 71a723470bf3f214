"""Standard error: notes, warnings and progress."""

from __future__ import annotations

import io
import re
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from time import monotonic
from typing import TYPE_CHECKING, TypeVar

import quayquake as qq

if TYPE_CHECKING:
    from rich.console import Console
    from rich.progress import Progress

_Item = TypeVar("_Item")
_Outcome = TypeVar("_Outcome")

#: Work that ends sooner than this shows no progress, in s.
_PATIENCE = 0.5
#: The time between two drawings of the bar, and between two lines where there is no terminal, in s.
_REDRAW, _LOG_INTERVAL = 0.1, 5.0


def printable(text: str) -> str:
    """One line of text, with the characters that would steer a terminal spelt out."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def _console() -> Console:
    from rich.console import Console

    return Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)


def say(message: str, style: str | None = None) -> None:
    """Print a message on standard error, as it is, in place of any progress bar."""
    _meter.hide()
    _console().print("\n".join(map(printable, message.split("\n"))), style=style)


class _Meter:
    """Shows the latest task: as a bar on a terminal, else as a line now and then."""

    def __init__(self) -> None:
        self._bar: Progress | None = None
        self.restart()

    def restart(self) -> None:
        self._next_showing = monotonic() + _PATIENCE
        self._task, self._done = "", 0
        self._first = (0.0, 0)

    def __call__(self, task: str, done: int, total: int) -> None:
        now = monotonic()
        if task != self._task or done < self._done:
            self._first = (now, done)
        self._task, self._done = task, done
        since, done_then = self._first
        if now < self._next_showing or not done_then < done < total:
            return
        left = timedelta(seconds=round((now - since) * (total - done) / (done - done_then)))
        if self._bar or _console().is_interactive:
            self._draw(task, done / total, f"{left} left")
            self._next_showing = now + _REDRAW
        elif left:
            say(f"{task}: {done / total:.0%}, {left} left")
            self._next_showing = now + _LOG_INTERVAL

    def _draw(self, task: str, share: float, left: str) -> None:
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        if self._bar is None:
            self._bar = Progress(
                TextColumn("{task.description}", markup=False),
                BarColumn(),
                TaskProgressColumn(),
                TextColumn("{task.fields[left]}"),
                console=_console(),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._bar.add_task("", total=1, left="")
        self._bar.update(
            self._bar.task_ids[0], description=printable(task), completed=share, left=left
        )
        self._bar.start()
        self._bar.refresh()

    def hide(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None


_meter = _Meter()
hide_progress = _meter.hide


def for_each(
    task: str, work: Callable[[_Item], _Outcome], items: Sequence[_Item]
) -> list[_Outcome]:
    """Do `work` on each item, and show the progress of all of it as one task."""
    from quayquake._base.runtime import reporting_progress

    outcomes: list[_Outcome] = []
    parts, reached = 1000, 0

    def advance(_: str, done: int, total: int) -> None:
        nonlocal reached
        reached = max(reached, parts * len(outcomes) + parts * done // max(total, 1))
        _meter(task, reached, parts * len(items))

    with reporting_progress(advance if len(items) > 1 else _meter):
        for item in items:
            advance(task, 0, 1)
            outcomes.append(work(item))
    return outcomes


@contextmanager
def reporting() -> Iterator[None]:
    """Inside the block, long work shows its progress and each warning is one line, said once."""
    from quayquake._base.runtime import reporting_progress

    said: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if (text := str(message)) not in said:
            said.add(text)
            say(f"warning: {text}", "yellow")

    # A Japanese name must not end a run whose output is in a Western code page.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    _meter.restart()
    with warnings.catch_warnings(), reporting_progress(_meter):
        warnings.simplefilter("always", qq.InputWarning)
        warnings.simplefilter("always", qq.RangeWarning)
        warnings.showwarning = show
        try:
            yield
        finally:
            _meter.hide()
