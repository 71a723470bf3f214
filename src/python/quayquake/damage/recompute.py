"""The tables of NILIM Technical Note 920, worked out again from what the paper prints."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quayquake._base.checks import Bools, Floats
from quayquake._base.result import Result, long_table
from quayquake.acting.coefficient import WallSites, coefficients
from quayquake.acting.formulas import Formula
from quayquake.damage.histories import case_histories, published
from quayquake.damage.scoring import VERDICTS, Score, observed_damage, score
from quayquake.damage.setting import is_damaged

if TYPE_CHECKING:
    import pandas as pd

AGREES, DIFFERS, NOT_RECOMPUTABLE = "agrees", "differs", "not_recomputable"

_NO_MOTION: Final = "it needs the paper's waveforms, which are not published as numbers"
_NO_KH: Final = "neither these walls' kh nor the paper's waveforms are published as numbers"
_CAPPED: Final = "a kh printed at its cap of 0.25 cannot be scaled down"
_NO_SECTION: Final = "the walls' cross-sections are not published"
_SHORTER: Final = "Appendix A is shorter than the profile gives, as if its base were shallower"
_WRONG_HEADING: Final = "printed under the other difference's heading, with the sign reversed"

#: The mean and standard deviation that Table 4.2 prints above each column.
_STATISTICS: Final = {
    "b_h19": (0.720, 0.179),
    "p": (0.650, 0.114),
    "kh_unreduced": (0.219, 0.050),
    "kh_h19": (0.188, 0.060),
    "kh_noda": (0.195, 0.042),
    "difference_1_printed": (0.008, 0.042),
    "difference_2_printed": (-0.023, 0.031),
}
#: Of the difference in b, from Table 5.3 and the text above it.
_B_DIFFERENCE: Final = {"mean": 0.372, "deviation": 0.110, "99 % low": 0.329, "99 % high": 0.415}
_NORMAL_99: Final = 2.576
_MOVEMENTS: Final = ("displacement_max_m", "settlement_max_m")


@dataclass(frozen=True, eq=False, repr=False)
class Recomputation(Result):
    """The paper's numbers beside ours. Each array has an item for each printed number."""

    table: NDArray[np.str_]
    column: NDArray[np.str_]
    #: A wall's number, a verdict or a statistic.
    item: NDArray[np.str_]
    printed: Floats
    #: NaN where the status is "not_recomputable".
    recomputed: Floats
    tolerance: Floats = field(repr=False)
    #: "agrees", "differs" or "not_recomputable".
    status: NDArray[np.str_]
    #: Why a number differs or cannot be recomputed, or what is misprinted about it.
    note: NDArray[np.str_] = field(repr=False)
    #: The verdicts behind each recomputed column of counts, by table and column.
    scores: Mapping[tuple[str, str], Score] = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each printed number."""
        return long_table({name: each for name, each in vars(self).items() if name != "scores"})


def recompute_tables() -> Recomputation:
    """Every column of Fukunaga et al. (2016) that can be recomputed, and why the rest cannot.

    No motion is used: the paper's are not published as numbers, and none stands in for them.

    >>> rows = recompute_tables().to_frame().query("table == '3.1' and column == 'h19, Da 10 cm'")
    >>> rows.printed.tolist(), rows.recomputed.tolist()
    ([37.0, 3.0, 1.0], [37.0, 3.0, 1.0])
    """
    import pandas as pd

    walls = case_histories().set_index("facility", drop=False)
    printed = published("coefficients").set_index("facility")
    scores: dict[tuple[str, str], Score] = {}
    parts = [
        *_counts(walls, scores),
        *_verdicts(walls, printed),
        *_table_4_2(walls, printed[printed["table"] == "4.2"]),
        *_table_5_3(walls, printed[printed["table"] == "5.3"]),
        *_appendices(walls),
    ]
    rows = pd.concat(parts).sort_values("table", kind="stable")
    columns: dict[str, Any] = {name: np.array(rows[name].tolist()) for name in rows.columns}
    return Recomputation(**columns, scores=scores)


def _column(
    table: str,
    column: str,
    printed: pd.Series[Any],
    recomputed: ArrayLike = math.nan,
    tolerance: float = 0.0,
    *,
    why: Any = "",
    remark: Any = "",
) -> pd.DataFrame:
    """Rows for `printed`, indexed by item. `why` notes those that do not agree, `remark` others."""
    import pandas as pd

    theirs = printed.to_numpy(float)
    ours = np.broadcast_to(np.asarray(recomputed, float), theirs.shape)
    close = np.abs(ours - theirs) <= tolerance + 1e-9
    return pd.DataFrame(
        {
            "table": table,
            "column": column,
            "item": [str(item) for item in printed.index],
            "printed": theirs,
            "recomputed": ours,
            "tolerance": tolerance,
            "status": np.select([close, np.isnan(ours)], [AGREES, NOT_RECOMPUTABLE], DIFFERS),
            "note": np.where(close, remark, why),
        }
    )


def _counts(walls: pd.DataFrame, scores: dict[tuple[str, str], Score]) -> Iterator[pd.DataFrame]:
    for _, group in published("rates").groupby(["table", "formula", "da_cm"], dropna=False):
        rows, first = group.set_index("verdict").loc[list(VERDICTS)], group.iloc[0]
        table, da_cm = first["table"], first["da_cm"]
        column = first["formula"] + ("" if math.isnan(da_cm) else f", Da {da_cm:g} cm")
        counts, remark = rows["count_from_rate"], ""
        if not counts.equals(rows["count"]):
            misprint = "/".join(map(str, rows["count"]))
            remark = f"shown as the paper's percentages have it, since its counts read {misprint}"
        kinds = ["wall_type", "depth_class"]
        chosen = walls[(walls[kinds] == first[kinds]).all(axis=1)]
        critical, why = chosen["kh_critical"].to_numpy(), _NO_KH
        acting = chosen.get(f"kh_{first['formula']}")
        if acting is not None and acting.notna().all():
            kh, floor_only = _at_allowable(chosen, acting.to_numpy(), da_cm)
            # A lower bound that already reaches the critical coefficient settles the verdict.
            open_cases = np.count_nonzero(floor_only & ~is_damaged(kh, critical))
            why = f"{_CAPPED}, which leaves {open_cases} of {len(chosen)} verdicts open"
            if not open_cases:
                moved, sunk = (chosen[name].fillna(0) for name in _MOVEMENTS)
                observed = observed_damage(moved, sunk, first["damage_criterion"], da_cm)
                result = scores[table, column] = score(kh, critical, observed)
                ours = [getattr(result, name) for name in VERDICTS]
                yield _column(table, column, counts, ours, remark=remark)
                continue
        yield _column(table, column, counts, why="; ".join(filter(None, (why, remark))))


def _at_allowable(walls: pd.DataFrame, kh: Floats, da_cm: float) -> tuple[Floats, Bools]:
    """The printed kh at another Da, and where that is only a lower bound."""
    ratio = da_cm / walls["da_cm"].iloc[0]
    if math.isnan(ratio) or ratio == 1:
        return kh, np.zeros(kh.shape, bool)
    formula = Formula.named(walls["wall_type"].iloc[0])
    scaled = formula.k0 + (kh - formula.k0) * ratio**formula.exponent
    return scaled.clip(formula.kh_min, formula.kh_max), kh >= formula.kh_max


def _verdicts(walls: pd.DataFrame, printed: pd.DataFrame) -> Iterator[pd.DataFrame]:
    signs = {"unsafe": -1, "match": 0, "conservative": 1}
    for table in ("3.4", "3.5"):
        rows = printed[printed["table"] == table]
        own = walls.loc[rows.index]
        result = score(own["kh_h19"], own["kh_critical"], own["damaged_da"])
        yield _column(table, "kh_h19", rows["kh_h19"], why=_NO_MOTION)
        for name, ours in (
            ("calculated_damage", is_damaged(result.acting, result.critical)),
            ("observed_damage", result.observed),
        ):
            yield _column(table, name, rows[name] == "yes", ours, remark="1 is damaged")
        theirs, found = rows["verdict"], [signs[each] for each in result.verdict]
        yield _column(table, "verdict", theirs.map(signs), found, remark=theirs)


def _level(walls: pd.DataFrame, formula: str) -> Floats:
    """b, from the kernel that every acting coefficient goes through. It needs no motion."""
    ones = np.ones(len(walls))
    height, t_back, t_under = (walls[key].to_numpy() for key in ("wall_height_m", "tb_s", "tu_s"))
    sites, named = WallSites(height, t_back, t_under, ones), Formula.named(formula)
    steps = coefficients(named, ones[:1], ones[:1], sites, clamp=False, threads=1, details=True)
    return np.asarray(steps[1])


def _b_notes(walls: pd.DataFrame) -> list[str]:
    return [note if " b " in f" {note}" else "" for note in walls["note"].fillna("")]


def _table_4_2(walls: pd.DataFrame, rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
    import pandas as pd

    own, formula = walls.loc[rows.index], Formula.named("gravity")
    yield _column("4.2", "b_h19", rows["b_h19"], _level(own, "gravity"), 0.0005, why=_b_notes(own))
    for name in ("p", "kh_unreduced", "kh_noda"):
        yield _column("4.2", name, rows[name], why=_NO_MOTION)
    reduced = formula.k0 + rows["p"] * (rows["kh_unreduced"] - formula.k0)
    capped = rows["kh_unreduced"] >= formula.kh_max
    met = "which all of these meet" if (rows["kh_h19"] >= reduced - 0.001).all() else "not all met"
    why = f"kh_unreduced is printed at its cap of 0.25, so it gives only a lower bound, {met}"
    yield _column("4.2", "kh_h19", rows["kh_h19"], reduced.mask(capped), 0.001, why=why)
    for name, other in (("1", "kh_h19"), ("2", "kh_unreduced")):
        theirs, ours = rows[f"difference_{name}_printed"], rows["kh_noda"] - rows[other]
        yield _column("4.2", f"kh_noda - {other}", theirs, ours, 0.001, remark=_WRONG_HEADING)
    for i, (word, method) in enumerate((("mean", "mean"), ("deviation", "std"))):
        theirs = pd.Series({name: pair[i] for name, pair in _STATISTICS.items()})
        yield _column("4.2", word, theirs, rows[list(_STATISTICS)].agg(method), 0.001)


def _table_5_3(walls: pd.DataFrame, rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
    import pandas as pd

    own = walls.loc[rows.index]
    h19, fisheries, why = _level(own, "gravity"), _level(own, "fisheries"), _b_notes(own)
    yield _column("5.3", "b_h19", rows["b_h19"], h19, 0.0005, why=why)
    yield _column("5.3", "b_fisheries", rows["b_fisheries"], fisheries, 0.0005, why=why)
    difference = rows["b_difference"]
    yield _column("5.3", "b_difference", difference, fisheries - h19, 0.001, why=why)
    mean, deviation = difference.mean(), difference.std()
    half = _NORMAL_99 * deviation / math.sqrt(len(rows))
    ours = [mean, deviation, mean - half, mean + half]
    yield _column("5.3", "statistics", pd.Series(_B_DIFFERENCE), ours, 0.0005)


def _appendices(walls: pd.DataFrame) -> Iterator[pd.DataFrame]:
    layers = published("profiles")
    layers["bottom"] = layers.groupby("facility")["top_elevation_m"].shift(-1)
    soil = layers.dropna(subset="bottom")
    soil = soil.set_axis(soil["facility"].astype(str) + ", layer " + soil["layer"].astype(str))
    number, rate = soil["facility"], 4 / soil["vs_m_s"]

    # The top layer is stretched or cut to the crown.
    top = soil["top_elevation_m"].mask(soil["layer"] == 1, math.inf)
    for name, level in (("tb_s", "crown_elevation_m"), ("tu_s", "seabed_elevation_m")):
        thickness = (top.clip(upper=number.map(walls[level])) - soil["bottom"]).clip(lower=0)
        period = (rate * thickness).groupby(number).sum().reindex(walls.index)
        why = np.where(period.isna(), "the wall has no profile in Appendix B", _SHORTER)
        yield _column("A", name, walls[name], period, 0.02, why=why)
    yield _column("A", "kh_critical", walls["kh_critical"], why=_NO_SECTION)
    for name in ("psi_cm_per_sqrt_s", "bedrock_pga_gal"):
        yield _column("A", name, walls[name], why=_NO_MOTION)

    periods = rate * soil["thickness_m"]
    yield _column("B", "layer_period_s", soil["layer_period_s"], periods, 0.005)
    base = layers[layers["bottom"].isna()].set_index("facility")
    total, notes = periods.groupby(number).sum(), base["note"].fillna("")
    yield _column("B", "total_period_s", base["total_period_s"], total, 0.005, why=notes)
