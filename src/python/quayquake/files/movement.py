"""Tables of phase velocities, and of the patches of a fault."""

from typing import Final

from quayquake._base.errors import InputError, at
from quayquake._base.headings import Column
from quayquake._base.table import read_table
from quayquake._base.text import PathLike, stem_of
from quayquake.files.amplifications import _by_frequency
from quayquake.motion.crust import Dislocation
from quayquake.motion.dispersion import Dispersion

__all__ = ["read_dislocations", "read_dispersion"]

_VELOCITY: Final = Column("velocity", "(?:phase)?velocity|c|位相速度", {"m/s": 1.0, "km/s": 1e3})

_KM: Final = {"km": 1.0, "m": 1e-3}
_M: Final = {"m": 1.0, "cm": 0.01}
_DEGREES: Final = {"deg": 1.0, "degree": 1.0, "degrees": 1.0, "°": 1.0, "度": 1.0}
# The place is required: patches that all began at the origin by default would lie on each other.
_PATCH: Final = (
    Column("east_km", "east(?:km)?", _KM),
    Column("north_km", "north(?:km)?", _KM),
    Column("top_km", "top(?:depth)?(?:km)?|上端深さ", _KM),
    Column("length_km", "length(?:km)?|長さ", _KM),
    Column("width_km", "width(?:km)?|幅", _KM),
    Column("strike", "strike|走向", _DEGREES),
    Column("dip", "dip|傾斜角?", _DEGREES),
    Column("rake", "rake|すべり角", _DEGREES),
    Column("slip", "slip|すべり量", _M),
)
_OPENING: Final = Column("opening", "opening|開口量", _M)


def read_dispersion(path: PathLike) -> Dispersion:
    """The phase velocities in a table of `frequency_hz` (or `period`, in s) and `velocity`."""
    _, frequency, (velocity,) = _by_frequency(path, [_VELOCITY])
    with at(str(path)):
        return Dispersion(frequency, velocity, name=stem_of(path))


def read_dislocations(path: PathLike) -> list[Dislocation]:
    """The patches in a table with a column for each field of `Dislocation`, `opening` if wanted."""
    table = read_table(path, [*_PATCH, _OPENING])
    columns = {column.name: table.quantity(column) for column in _PATCH}
    if table.find(_OPENING) is not None:
        columns["opening"] = table.quantity(_OPENING, empty=0.0)
    patches = []
    for row, values in enumerate(zip(*columns.values(), strict=True)):
        try:
            patches.append(Dislocation(**dict(zip(columns, values, strict=True))))
        except InputError as error:
            raise table.error(row, str(error)) from None
    return patches
