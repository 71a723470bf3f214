"""The published case histories of NILIM Technical Note 920."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Final

from quayquake.acting.formulas import Formula
from quayquake.damage.scoring import observed_damage

if TYPE_CHECKING:
    import pandas as pd

CREDIT: Final = "Fukunaga, Takenobu, Miyata, Nozu and Kohama (2016), NILIM Technical Note 920"
_COEFFICIENTS: Final = ["b_h19", "b_fisheries", "p", "da_cm", "kh_unreduced", "kh_h19", "kh_noda"]


def published_path(name: str) -> Path:
    """The file of "facilities", "coefficients", "profiles" or "rates"."""
    return Path(__file__).parent / "data" / f"nilim920_{name}.csv"


def published(name: str) -> pd.DataFrame:
    """One of the paper's tables, as printed."""
    import pandas as pd

    return pd.read_csv(published_path(name), dtype={"table": str}, encoding="utf-8")


def case_histories() -> pd.DataFrame:
    """The 105 walls of Fukunaga, Takenobu, Miyata, Nozu and Kohama (2016), NILIM TN 920.

    A row is one wall in one earthquake, from Appendix A, with the coefficients that the paper
    prints for it: `b_h19`, `b_fisheries`, `p`, `kh_unreduced`, `kh_h19` (at `da_cm`) and `kh_noda`.
    Names carry the units. NaN is a value that the paper does not give, and `note` marks a misprint.

    `damaged_da` (Da of 10 cm for gravity walls, 15 cm for sheet piles) and `damaged_fixed` are the
    observed damage. They count a blank movement as none, which is what gives the paper's counts.

    >>> from quayquake.damage import score
    >>> walls = case_histories().query("wall_type == 'gravity' and depth_class == 'deep'")
    >>> result = score(walls.kh_h19, walls.kh_critical, walls.damaged_da)
    >>> print(result.match, result.unsafe, result.conservative)
    37 3 1
    """
    printed = published("coefficients")[["facility", *_COEFFICIENTS]]
    walls = published("facilities").merge(printed, on="facility", how="left")
    moved, sunk = walls["displacement_max_m"].fillna(0), walls["settlement_max_m"].fillna(0)
    allowable = [Formula.named(name).allowable_cm for name in walls["wall_type"]]
    walls["damaged_da"] = observed_damage(moved, sunk, "da", allowable)
    walls["damaged_fixed"] = observed_damage(moved, sunk, "fixed")
    walls.attrs["source"] = CREDIT
    return walls
