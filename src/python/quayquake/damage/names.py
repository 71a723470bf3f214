"""What results and messages call things."""

from collections.abc import Iterable, Sequence

from quayquake.wall.quay import Facility


def facility_names(walls: Iterable[Facility]) -> tuple[str, ...]:
    """Their own, or else their places in the list."""
    return tuple(wall.name or f"facility {i}" for i, wall in enumerate(walls))


def distinct_names(names: Iterable[str]) -> tuple[str, ...]:
    """`names`, with a number such as "(2)" after each that is already taken."""
    found: dict[str, None] = {}
    uses: dict[str, int] = {}
    for name in names:
        label = name
        while label in found:
            uses[name] = uses.get(name, 1) + 1
            label = f"{name} ({uses[name]})"
        found[label] = None
    return tuple(found)


def first_few(faults: Sequence[str], most: int = 3) -> str:
    """The first `most` of `faults`, and how many more there are."""
    more = len(faults) - most
    return "; ".join([*faults[:most], *[f"and {more} more"] * (more > 0)])
