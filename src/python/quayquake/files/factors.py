"""Files of partial factors, in TOML or JSON."""

from quayquake._base.errors import at
from quayquake._base.text import PathLike
from quayquake.files.keys import read_keys
from quayquake.wall.design_partials import DesignFactors, design_factors


def read_design_factors(path: PathLike) -> DesignFactors:
    """The factors of the 2018 standard, with the changes that a file lists by state and mode."""
    keys = read_keys(path)
    with at(str(path)):
        return design_factors(keys)
