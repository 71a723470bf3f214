"""Reading a command's files, so that one message names every bad one before work starts."""

from collections.abc import Callable, Iterable
from pathlib import Path
from types import TracebackType
from typing import Any, Self, TypeVar

import quayquake as qq

_Read = TypeVar("_Read")


class Inputs:
    """Gathers the faults of all that is read inside its block, and raises them at its end."""

    def __init__(self) -> None:
        self._faults: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        if kind is None and self._faults:
            raise qq.InputError("\n".join(dict.fromkeys(self._faults)))

    def each(self, read: Callable[[Any], _Read], sources: Iterable[Any]) -> list[_Read]:
        """What `read` makes of each source that is not at fault."""
        found = []
        for source in sources:
            try:
                found.append(read(source))
            except qq.InputError as error:
                self._faults.append(str(error))
        return found

    def facilities(self, paths: list[Path]) -> "list[qq.wall.Facility]":
        """The walls of `read_facilities`."""
        batches = self.each(qq.files.read_facilities, [paths])
        return batches[0] if batches else []

    def records(self, paths: list[Path], **options: Any) -> "list[qq.Record]":
        """The records of `read_records`."""
        batches = self.each(lambda paths: qq.read_records(paths, **options), [paths])
        return batches[0] if batches else []
