"""The design checks of the 2018 port standard, and the sizes that pass them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake import _core
from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, RangeWarning, warn
from quayquake._base.result import shaped
from quayquake._base.runtime import native_run
from quayquake._base.variants import Variants
from quayquake.wall.analysis import limit_states, loaded_variants, loading_of
from quayquake.wall.design_partials import Factors, design_factors
from quayquake.wall.design_results import DesignCheck, RequiredEmbedment
from quayquake.wall.gravity import GravityWall
from quayquake.wall.kinds import GRAVITY_MODES, native
from quayquake.wall.quay import Facility
from quayquake.wall.sheet_pile import SheetPileWall

#: In the order that the core takes them.
STATES: Final = ("permanent", "level1")
#: The searches end at a width or an embedment of this many times the wall's height.
_REACH: Final = 10
#: No facility may be wider, or reach deeper below the datum, in m.
_LARGEST: Final = 1e4


def design_check(
    facility: Facility,
    kh: ArrayLike,
    *,
    state: str = "level1",
    rounding: str | None = None,
    factors: Factors = None,
    vary: Mapping[str, ArrayLike] | None = None,
    threads: int | None = None,
) -> DesignCheck:
    """Each mode's design ratio m·γS·S / (γR·R) by the 2018 port standard. It passes at 1 or less.

    `state` is "level1", the earthquake of coefficient `kh`, or "permanent", which has no earthquake
    and the permanent surcharge. `rounding="report"` rounds k', θ and ζ as design reports do.
    `factors` replaces partial factors, as in `design_factors`. `vary` broadcasts with `kh`.
    A sheet pile also has the ratio `rowe_embedment`: Rowe's least embedment over its own.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> check = design_check(wall, [0.10, 0.15])
    >>> check.ratios["sliding"].round(2), check.passes.tolist()
    (array([0.67, 0.87]), [True, False])
    """
    batch, flat = loaded_variants(facility, kh, vary)
    wall, shape = batch.model, batch.shape
    partial = design_factors(factors)
    rows = limit_states(batch, flat.reshape(shape), state=state, rounding=rounding, threads=threads)
    reserve, resistance, action = dict(rows.factors), dict(rows.resistance), dict(rows.action)
    combined: dict[str, Any] = {mode: each.combined for mode, each in getattr(partial, state)}
    with np.errstate(divide="ignore", over="ignore"):
        if isinstance(wall, SheetPileWall):
            seabed, tip, rowe = batch.values("seabed"), batch.values("tip"), "rowe_embedment"
            sand, clay = combined["embedment_sand"], combined["embedment_clay"]
            combined |= {"embedment": np.where(tip < _clay_top(batch), clay, sand), rowe: 1.0}
            resistance[rowe], action[rowe] = seabed - tip, seabed - rows.forces["rowe_tip"]
            reserve[rowe] = resistance[rowe] / action[rowe]
        ratios = {mode: np.divide(combined[mode], each) for mode, each in reserve.items()}
    if rows.no_wedge.any():
        warn(
            f"the earth pressure on {_case(batch, flat, rows.no_wedge)} has no solution: no wedge "
            "of sand stands, or the formula for clay has no root. The modes that it acts on have "
            "an infinite ratio; see no_wedge",
            RangeWarning,
        )

    if isinstance(wall, GravityWall):
        _warn_of_the_sea(batch, flat, rows.forces["horizontal"])

    def by_mode(columns: Mapping[str, Any]) -> dict[str, Floats]:
        return {mode: shaped(batch.flat(columns[mode]), shape) for mode in ratios}

    table = np.stack([batch.flat(ratio) for ratio in ratios.values()])
    return DesignCheck(
        name=wall.name,
        state=state,
        kh=shaped(flat, shape),
        ratios=by_mode(ratios),
        passes=shaped(table.max(axis=0) <= 1, shape),
        mode=shaped(np.array(list(ratios))[table.argmax(axis=0)], shape),
        no_wedge=shaped(rows.no_wedge, shape),
        resistance=by_mode(resistance),
        action=by_mode(action),
        required_factors=by_mode(combined),
        facility=wall,
        rounding=rounding,
        varied=batch.table(),
    )


def required_width(
    facility: Facility,
    kh: ArrayLike,
    *,
    rounding: str | None = None,
    factors: Factors = None,
    vary: Mapping[str, ArrayLike] | None = None,
    threads: int | None = None,
) -> Floats:
    """The least width of a gravity wall, in m to the mm, that passes `design_check` in both states.

    It is a number, or an array in the shape of `kh` and `vary` together. Every part is stretched in
    x. Where no width up to ten times the wall's height passes it is infinite, with a RangeWarning.
    On soft ground a much wider wall may fail again.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> required_width(wall, [0.10, 0.15]).round(1)
    array([ 9.9, 12.7])
    """
    batch, flat = _searched(facility, kh, vary, sought="width")
    if not isinstance(batch.model, GravityWall):
        raise InputError(
            f"type is {batch.model.type!r}; expected a gravity wall. For a sheet pile, use "
            "quayquake.wall.required_embedment"
        )
    height = batch.values("crown") - batch.values("base")
    widest = batch.flat(np.minimum(_REACH * height, _LARGEST))
    widths = _core.required_widths(
        native(replace(batch, columns={**batch.columns, "width": np.ones(())})),
        flat,
        widest,
        _combined(factors, GRAVITY_MODES),
        loading_of("level1", rounding).rounded,
        native_run(threads, "required widths"),
    )
    if (lacking := np.isinf(widths)).any():
        warn(
            f"no width up to {widest[lacking.argmax()]:g} m passes for "
            f"{_case(batch, flat, lacking)}; the required width is infinite there. The design "
            "check of a wide wall shows which mode fails",
            RangeWarning,
        )
    front = batch.values("front_water")
    if (batch.values("residual_water", np.inf) < front).any():
        at_rest = limit_states(batch, 0.0, state="permanent", threads=threads)
        _warn_of_the_sea(batch, flat, at_rest.forces["horizontal"])
    return shaped(widths, batch.shape)


def required_embedment(
    facility: Facility,
    kh: ArrayLike,
    *,
    rounding: str | None = None,
    factors: Factors = None,
    vary: Mapping[str, ArrayLike] | None = None,
    threads: int | None = None,
) -> RequiredEmbedment:
    """The highest tip of a sheet pile that passes free earth support and Rowe's least embedment.

    Tips are elevations in m, to the mm. The search ends with the soil, or ten times the wall's
    height below the seabed; where none passes the tip is -inf, with a RangeWarning. In soft clay a
    lower tip may fail again. The keywords are those of `design_check`.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "sheet-pile.toml")
    >>> needed = required_embedment(wall, 0.14, rounding="report")
    >>> print(needed.free_earth["level1"].round(1), needed.tip.round(1))
    -24.6 -28.9
    """
    batch, flat = _searched(facility, kh, vary, sought="tip")
    wall, seabed = batch.model, batch.values("seabed")
    if not isinstance(wall, SheetPileWall):
        raise InputError(
            f"type is {wall.type!r}; expected a sheet-pile wall. For a gravity wall, use "
            "required_width"
        )
    deepest = seabed - _REACH * (batch.values("crown") - seabed)
    for table in ("backfill", "foundation"):
        if layers := getattr(wall, table):
            end = batch.values(f"{table}.{len(layers) - 1}.bottom", -_LARGEST)
            deepest = np.maximum(deepest, end)
    found = _core.required_tips(
        native(batch),
        flat,
        batch.flat(deepest),
        batch.flat(_clay_top(batch)),
        _combined(factors, ("embedment_sand", "embedment_clay")),
        loading_of("level1", rounding).rounded,
        native_run(threads, "required embedments"),
    )
    if (lacking := np.isinf(found[:, 0])).any():
        warn(
            f"no tip down to {batch.flat(deepest)[lacking.argmax()]:g}, where the soil or the "
            f"search ends, passes for {_case(batch, flat, lacking)}; the tip is -inf there",
            RangeWarning,
        )
    tip, *others = (shaped(column, batch.shape) for column in found.T.copy())
    return RequiredEmbedment(
        name=wall.name,
        kh=shaped(flat, batch.shape),
        tip=tip,
        depth=seabed - tip,
        free_earth=dict(zip(STATES, others[:2], strict=True)),
        rowe=dict(zip(STATES, others[2:], strict=True)),
        varied=batch.table(),
    )


def _searched(
    facility: Facility, kh: ArrayLike, vary: Mapping[str, ArrayLike] | None, sought: str
) -> tuple[Variants[Any], Floats]:
    batch, flat = loaded_variants(facility, kh, vary)
    if sought in batch.columns:
        raise InputError(f"{sought} cannot be varied: it is what the search finds")
    return batch, flat


def _combined(factors: Factors, modes: Sequence[str]) -> list[list[float]]:
    partial = design_factors(factors)
    return [[getattr(getattr(partial, state), mode).combined for mode in modes] for state in STATES]


def _clay_top(batch: Variants[SheetPileWall]) -> Floats:
    """The elevation at which clay begins on either side of the wall, or -inf."""
    highest = np.full(batch.shape, -np.inf)
    for table, surface in (("backfill", "crown"), ("foundation", "seabed")):
        clays = (i for i, layer in enumerate(getattr(batch.model, table)) if layer.is_clay)
        if (first := next(clays, None)) is not None:
            top = batch.values(f"{table}.{first - 1}.bottom" if first else surface)
            highest = np.maximum(highest, top)
    return highest


def _warn_of_the_sea(batch: Variants[Any], kh: Floats, horizontal: Floats) -> None:
    if (landward := np.ravel(horizontal) < 0).any():
        warn(
            f"the sea pushes harder than the backfill on {_case(batch, kh, landward)}, but only "
            "seaward failure is checked. A design takes front_water at low tide",
            RangeWarning,
        )


def _case(batch: Variants[Any], kh: Floats, chosen: checks.Bools) -> str:
    """The first of the chosen cases, for a warning."""
    share = f" ({chosen.sum()} of {chosen.size} cases in all)" if chosen.size > 1 else ""
    return f"{batch.model.name or 'the wall'} at kh = {kh[chosen.argmax()]:g}{share}"
