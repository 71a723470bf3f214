"""Where the parts of a study are worked out: on this machine's threads, or on an executor."""

from __future__ import annotations

import hashlib
import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Final, NamedTuple

from quayquake._base.errors import InputError
from quayquake._base.runtime import reporting_progress
from quayquake.study import store
from quayquake.study.plan import Plan, Worker

#: The plans that a worker keeps. It is not told when a run ends, so the oldest makes way.
_MOST_PLANS: Final = 4
#: For an executor that does not say how many workers it has.
_USUAL_WORKERS: Final = 32
_POLL_SECONDS: Final = 0.5

_workers: dict[str, Worker] = {}
_unpacking = threading.Lock()


class Crew(NamedTuple):
    """A way to get parts done."""

    #: Starts a part. Its result is None if the worker lacks the plan, which True then sends along.
    submit: Callable[[int, bool], Future[bytes | None]]
    #: How many parts it can work on at once.
    size: Callable[[], int]


def run_parts(crew: Crew, parts: Sequence[int], keep: Callable[[int, bytes], None]) -> None:
    """Hand the file of each part to `keep`. Few are under way at a time, so memory stays flat."""
    waiting = deque((index, False) for index in parts)
    running: dict[Future[bytes | None], int] = {}
    couriers: set[Future[bytes | None]] = set()
    try:
        while waiting or running:
            size = crew.size()
            couriers.intersection_update(running)
            while waiting and len(running) <= 2 * size:
                index, refused = waiting.popleft()
                # More tasks than workers would only bring the plan to those that have it.
                with_plan = refused and len(couriers) < size
                running[future := crew.submit(index, with_plan)] = index
                if with_plan:
                    couriers.add(future)
            # Parts that are done are kept before another's failure ends the run.
            for future in sorted(wait(running, _POLL_SECONDS, FIRST_COMPLETED).done, key=_failed):
                index = running.pop(future)
                if (data := future.result()) is None:
                    waiting.appendleft((index, True))
                else:
                    keep(index, data)
    finally:
        for future in running:
            future.cancel()


def _failed(future: Future[bytes | None]) -> bool:
    return future.cancelled() or future.exception() is not None


@contextmanager
def thread_crew(plan: Plan, pool: Executor) -> Iterator[Crew]:
    """Threads of this process, which share the plan. They stop when the block is left."""
    worker, over = Worker(plan), threading.Event()

    def stop_if_over(*_: object) -> None:
        if over.is_set():
            raise CancelledError

    def work(index: int) -> bytes | None:
        # Only the main thread hears Ctrl-C. The others hear of it when the core reports progress.
        with reporting_progress(stop_if_over):
            return worker.part(index)

    try:
        yield Crew(lambda index, _: pool.submit(work, index), lambda: _size(pool))
    finally:
        over.set()


@contextmanager
def process_crew(plan: Plan, pool: Executor, folder: Path) -> Iterator[Crew]:
    """Any executor. None can address one worker, so each fetches the plan from the folder."""
    token, parcel = packed(plan)
    path = folder / store.PARCEL
    store.write(path, parcel)

    def submit(index: int, with_plan: bool) -> Future[bytes | None]:
        return pool.submit(remote_part, token, index, parcel if with_plan else str(path))

    try:
        yield Crew(submit, lambda: _size(pool))
    finally:
        forget(token)


def _size(pool: Executor) -> int:
    return getattr(pool, "_max_workers", None) or _USUAL_WORKERS


def packed(plan: Plan) -> tuple[str, bytes]:
    """A name for a plan, and the plan as bytes."""
    try:
        parcel = pickle.dumps(plan)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"the study cannot be sent to other processes: {error}; expected a filter or "
            "distribution of your own to be defined at the top level of a module"
        ) from None
    return hashlib.sha256(parcel).hexdigest(), parcel


def unpacked(token: str, source: bytes | str | None) -> Worker | None:
    """This process's worker for a plan. If there is none, it is made of the bytes or the file."""
    with _unpacking:
        if token not in _workers:
            if isinstance(source, str):
                with suppress(OSError):
                    source = Path(source).read_bytes()
            # A pickle can run code, so only the very bytes that the run itself made are loaded.
            if not isinstance(source, bytes) or hashlib.sha256(source).hexdigest() != token:
                return None
            _workers[token] = Worker(pickle.loads(source))
            if len(_workers) > _MOST_PLANS:
                del _workers[next(iter(_workers))]
        return _workers[token]


def forget(token: str) -> None:
    """Free this process of a plan."""
    with _unpacking:
        _workers.pop(token, None)


def remote_part(token: str, index: int, source: bytes | str | None) -> bytes | None:
    """The task that a worker is given."""
    worker = unpacked(token, source)
    return None if worker is None else worker.part(index)
