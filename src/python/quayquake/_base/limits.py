"""The most that an input or a result may hold: well above real use, and well below any harm."""

from typing import Final

from quayquake._base.errors import InputError

#: Of one record.
SAMPLES: Final = 2**22
#: Of a Fourier transform: a record and its padding.
TRANSFORM: Final = 2**24
#: Of a file of records or a table, also once unpacked; and of a TOML or JSON file.
FILE_BYTES: Final = 64 * 2**20
KEY_FILE_BYTES: Final = 4 * 2**20
#: Of a table that is not a record.
ROWS: Final = 200_000
COLUMNS: Final = 1_000
#: Of any table or sheet.
CELLS: Final = 4 * SAMPLES
#: Of a profile; and of a wall or a section.
PROFILE_LAYERS: Final = 2_000
LAYERS: Final = 200
#: Of a line, or of all the polygons of a wall; and of all the lines of a section.
POINTS: Final = 2_000
SECTION_POINTS: Final = 10_000
#: Of the loads on a section.
LOADS: Final = 200
#: Of tables and lists within one another.
NESTING: Final = 16
#: Of one description, such as a wall's, counted through all its tables and lists.
VALUES: Final = 500_000
#: Of what the arguments of one call broadcast to: variants, circles, periods, kept samples.
BATCH: Final = 10**7
#: Of the phase velocities of a profile, each of which is a search for a root.
FREQUENCIES: Final = 10_000
#: Of a grid of formulas.
FORMULAS: Final = 200_000
#: Of a study: facilities by points of the sweep.
CASES: Final = 10**6
#: Of all the cases of a study, which stores about 70 bytes for each.
STUDY_SAMPLES: Final = 10**10
#: Of a fragility curve.
SCALES: Final = 10_000
#: Of the arrays of one result.
RESULT_NUMBERS: Final = 2**28


def at_most(place: object, count: float, what: str, limit: int, advice: str = "") -> None:
    """Refuse `count` of `what` beyond `limit`, before anything is made of them."""
    if count > limit:
        more = f"; {advice}" if advice else ""
        raise InputError(f"{place} has {_shown(count)} {what}; expected at most {limit:,}{more}")


def result_size(numbers: int, advice: str = "take fewer records at a time") -> None:
    """Refuse a result of so many numbers, before its arrays are made."""
    if numbers > RESULT_NUMBERS:
        raise InputError(
            f"the result would hold {_shown(numbers)} numbers; "
            f"expected at most {RESULT_NUMBERS:,}: {advice}"
        )


def _shown(count: float) -> str:
    # A product of sizes can pass the range of a float.
    return f"{count:,.0f}" if count < 1e15 else "over 1e15"
