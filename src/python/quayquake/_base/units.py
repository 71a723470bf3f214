"""Units of acceleration."""

from typing import Final

#: Gravity in the formulas of the standard, in Gal.
GRAVITY: Final = 980.0

#: Gal in one of each unit that a record may be given in.
GAL_PER_UNIT: Final = {"gal": 1.0, "m/s2": 100.0, "g": 980.665}
