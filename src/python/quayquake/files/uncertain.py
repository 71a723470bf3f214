"""A file with an `[uncertain]` table."""

from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.text import PathLike
from quayquake.files.keys import read_keys
from quayquake.study.distributions import Distribution, from_specs
from quayquake.wall import Facility


def read_uncertain(path: PathLike, facility: Facility) -> dict[str, Distribution]:
    """The distributions, by key, that a TOML or JSON file describes for one facility."""
    keys = read_keys(path)
    table = keys.pop("uncertain", None)
    if not isinstance(table, dict):
        found = f"it has {', '.join(keys)}" if table is None else f"uncertain is {table!r}"
        raise InputError(f"{path}: {found}; expected an [uncertain] table")
    if keys:
        warn(f"{path}: only [uncertain] is read; left out {', '.join(keys)}", InputWarning)
    try:
        return from_specs(table, facility)
    except InputError as error:
        raise InputError(f"{path}, for {facility.name or 'the facility'}: {error}") from None
