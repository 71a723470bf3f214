"""Parts of a study on a Dask cluster. Only a run that asks for one imports this."""

from __future__ import annotations

import socket
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, Final

from distributed import Client, KilledWorker, WorkerPlugin

from quayquake._base.errors import InputError
from quayquake.study.digest import digest
from quayquake.study.executors import Crew, forget, packed, remote_part, unpacked
from quayquake.study.plan import Plan

_CONNECT_SECONDS: Final = 10
#: So many parts wait even for a cluster with no workers, so that an adaptive one starts some.
_LEAST_SIZE: Final = 4


class _Inputs(WorkerPlugin):  # type: ignore[misc]
    """The scheduler gives a plugin to each worker once, also to one that joins later.

    Scattered data, by contrast, dies with the workers that hold it.
    """

    def __init__(self, token: str, parcel: bytes) -> None:
        self.token, self.parcel = token, parcel

    def setup(self, worker: object) -> None:
        unpacked(self.token, self.parcel)

    def teardown(self, worker: object) -> None:
        forget(self.token)


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`."""
    connect: Any = Client
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address!r}: {error}; expected the address that "
            "`dask scheduler` prints, such as tcp://127.0.0.1:8786"
        ) from None
    with client:
        yield client


@contextmanager
def dask_crew(plan: Plan, executor: Any, folder: Path) -> Iterator[Crew]:
    """The workers of a `Client`, or of what its `get_executor` gave."""
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    pool: Executor = executor
    client = executor._client
    token, parcel = packed(plan)
    # Named for the folder, so that it replaces the plugin which a killed run has left behind.
    name = f"quayquake-{digest([socket.gethostname(), str(folder)])}"

    def submit(index: int, with_plan: bool) -> Future[bytes | None]:
        return pool.submit(remote_part, token, index, parcel if with_plan else None)

    @lru_cache(maxsize=1)
    def size(_second: int) -> int:
        return max(sum(client.nthreads().values()), _LEAST_SIZE)

    def withdraw() -> None:
        if client.status == "running":
            with suppress(OSError, ValueError):
                client.unregister_worker_plugin(name)

    with ExitStack() as stack:
        stack.callback(withdraw)
        try:
            client.register_plugin(_Inputs(token, parcel), name=name)
            yield Crew(submit, lambda: size(int(time.monotonic())))
        except Exception as error:
            lost = isinstance(error, KilledWorker | CancelledError | OSError | ImportError)
            if not lost and client.status == "running":
                raise
            raise InputError(
                f"the Dask cluster failed: {error!r}. What is done is kept: run the study again "
                "to go on"
            ) from error
