"""Files of partial factors, in TOML or JSON."""

from quayquake._base.errors import InputError
from quayquake._base.text import PathLike
from quayquake.files.keys import read_keys
from quayquake.wall.design_partials import DesignFactors, design_factors


def read_design_factors(path: PathLike) -> DesignFactors:
    """The factors of the 2018 standard, with the changes that a file lists by state and mode."""
    keys = read_keys(path)
    try:
        return design_factors(keys)
    except InputError as error:
        raise InputError("\n".join(f"{path}: {line}" for line in str(error).splitlines())) from None
