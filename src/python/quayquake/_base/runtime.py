"""How native work is run: threads, instruction set and progress."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import TypeAlias

from quayquake import _core
from quayquake._base import checks
from quayquake._base.errors import InputError

#: Told what is being done, how many items are done, and their total.
Progress: TypeAlias = Callable[[str, int, int], None]

_MAX_THREADS = 4096
_SUPPORTED = tuple(_core.instruction_sets())
_forced_set: ContextVar[str | None] = ContextVar("instruction_set", default=None)
_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)


def supported_instruction_sets() -> tuple[str, ...]:
    """The sets that this processor runs, narrowest first."""
    return _SUPPORTED


def instruction_set() -> str:
    """The set in use: the one forced here or by QUAYQUAKE_SIMD, else the widest."""
    name = _forced_set.get() or os.environ.get("QUAYQUAKE_SIMD") or _SUPPORTED[-1]
    if name not in _SUPPORTED:
        raise InputError(
            f"the instruction set asked for (QUAYQUAKE_SIMD) is {name!r}; "
            f"this processor runs {', '.join(_SUPPORTED)}"
        )
    return name


@contextmanager
def using_instruction_set(name: str) -> Iterator[None]:
    """Force a set for the calls that this thread makes inside the block."""
    token = _forced_set.set(name)
    try:
        yield
    finally:
        _forced_set.reset(token)


def thread_count(threads: int | None = None) -> int:
    """`threads`, else QUAYQUAKE_THREADS, else the cores that this process may use."""
    if threads is not None:
        return checks.integer("threads", threads, at_least=1, at_most=_MAX_THREADS)
    if text := os.environ.get("QUAYQUAKE_THREADS", "").strip():
        value = int(text) if text.isdecimal() else text
        return checks.integer("QUAYQUAKE_THREADS", value, at_least=1, at_most=_MAX_THREADS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def reporting_progress(progress: Progress | None) -> Iterator[None]:
    """Send the progress of long work that this thread starts inside the block to `progress`."""
    token = _progress.set(progress)
    try:
        yield
    finally:
        _progress.reset(token)


def report_progress(task: str, done: int, total: int) -> None:
    """Report on a loop that runs in Python."""
    if progress := _progress.get():
        progress(task, done, total)


def native_run(threads: int | None, task: str) -> _core.Run:
    """The last argument of every native batch. `task` labels its progress."""
    progress = _progress.get()
    report = None if progress is None else partial(progress, task)
    return _core.Run(thread_count(threads), instruction_set(), report)
