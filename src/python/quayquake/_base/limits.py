"""The most that an input or a result may hold: well above real use, and well below any harm."""

from typing import Final

from quayquake._base.errors import InputError

#: Of one record.
SAMPLES: Final = 2**22
#: Of a file of records or a table, also once unpacked; and of a TOML or JSON file.
FILE_BYTES: Final = 64 * 2**20
KEY_FILE_BYTES: Final = 4 * 2**20
#: Of a table that is not a record.
ROWS: Final = 200_000
COLUMNS: Final = 1_000
#: Of a profile; and of a wall or a section.
PROFILE_LAYERS: Final = 2_000
LAYERS: Final = 200
#: Of a polygon or a line.
POINTS: Final = 2_000
#: Of tables and lists within one another.
NESTING: Final = 16
#: Of the arrays of one result.
RESULT_NUMBERS: Final = 2**28


def at_most(place: object, count: float, what: str, limit: int, advice: str = "") -> None:
    """Refuse `count` of `what` beyond `limit`, before anything is made of them."""
    if count > limit:
        more = f"; {advice}" if advice else ""
        raise InputError(f"{place} has {count:,.0f} {what}; expected at most {limit:,}{more}")
