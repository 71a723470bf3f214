"""Messages that name many files or lines at once, and stay short."""

from collections.abc import Mapping, Sequence
from typing import Final

from quayquake._base.text import PathLike

_MOST_FAULTS: Final = 20


def few(items: Sequence[object], most: int = 12) -> str:
    """The first of `items`, and how many more there are."""
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def by_line(path: PathLike, faults: Mapping[str, Sequence[int]]) -> str:
    """Each fault of a table once, with the lines that have it."""
    said = [
        f"{path}, line{'s' * (len(lines) > 1)} {few(lines, 6)}: {fault}"
        for fault, lines in faults.items()
    ]
    if len(said) > _MOST_FAULTS:
        said[_MOST_FAULTS:] = [f"{path}: and {len(said) - _MOST_FAULTS} more faults"]
    return "\n".join(said)
