"""Whether level ground liquefies, by the N-value chart or by cumulative damage."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Final, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quayquake._base import checks, limits
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError, InputWarning, at, warn
from quayquake._base.result import Result, long_table, shaped
from quayquake.motion.batch import Records, record_batch
from quayquake.site.boring import MAX_DEPTH, NO_FINES, NO_N, Boring, from_profile, left_out
from quayquake.site.engine import Columns, Jobs, Samples, Settings, Solver
from quayquake.site.profile import Profile
from quayquake.site.resistance import APPROXIMATION, CyclicStrength, LiquefactionChart, chart_of
from quayquake.site.response import pair_flags

if TYPE_CHECKING:
    import pandas as pd

# In the order of the core's Assessment.
_ASSESSMENT: Final = (
    "max_stress", "cycles", "n65", "relative_density", "alpha_eq", "c_alpha", "equivalent_n",
    "fl", "fl_uncorrected", "zone", "zone_uncorrected", "damage", "fl_damage",
)  # fmt: skip
_OF_SOIL: Final = ("n65", "relative_density")
_OF_DAMAGE: Final = ("damage", "fl_damage")
_BY_DEPTH: Final = ("depth", "spt_n", "fines_pct", "effective_stress", *_OF_SOIL)
_FLAGS: Final = ("converged", "large_strain", "diverged")
_ZONES: Final = np.array(["", "I", "II", "III", "IV"])


@dataclass(frozen=True, eq=False, repr=False)
class Liquefaction(Result):
    """Arrays are records by borings by depth; those of the soil, and `probability`, lack the first.

    Where `assessed` is false, results are NaN and the zone is 0, and `note` says why. That also
    fills up a boring with fewer depths than another.
    """

    records: tuple[str, ...]
    borings: tuple[str, ...]
    #: What `liquefies` and the probabilities follow: "chart" or "damage".
    method: str
    #: Whether the chart is the default line. `caveat` then says so in words.
    approximate: bool
    caveat: str
    chart: LiquefactionChart = field(repr=False)
    water_table: Floats = field(repr=False)
    depth: Floats
    assessed: Bools = field(repr=False)
    note: NDArray[np.str_] = field(repr=False)
    spt_n: Floats = field(repr=False)
    fines_pct: Floats = field(repr=False)
    #: Vertical, in kPa.
    effective_stress: Floats = field(repr=False)
    #: N at an effective stress of 65 kPa.
    n65: Floats = field(repr=False)
    relative_density: Floats = field(repr=False)
    #: What is plotted on the chart, after the correction for fines or plasticity.
    equivalent_n: Floats
    #: The peak shear stress in kPa, and the equivalent acceleration in Gal before c_alpha.
    max_stress: Floats = field(repr=False)
    alpha_eq: Floats
    cycles: Floats
    c_alpha: Floats
    #: The factor of safety, and the zone from 1 to 4, with the waveform correction and without.
    fl: Floats
    zone: Ints
    fl_uncorrected: Floats
    zone_uncorrected: Ints = field(repr=False)
    #: With `strength`: D, and the factor on the stress history that makes it 1.
    damage: Floats | None
    fl_damage: Floats | None = field(repr=False)
    #: Whether the method's factor of safety is 1 or less.
    liquefies: Bools = field(repr=False)
    #: The weighted share of the records under which each depth liquefies, and any depth does.
    probability: Floats
    probability_any: Floats
    #: By pair, as `site_response` gives them.
    converged: Bools = field(repr=False)
    large_strain: Bools = field(repr=False)
    diverged: Bools = field(repr=False)

    def to_frame(self, by: str = "pair") -> pd.DataFrame:
        """A row for each depth of each pair, or with `by="depth"` for the probability at each."""
        own = vars(self)
        shape = len(self.records), len(self.borings), self.depth.shape[-1]
        axes: list[dict[str, Any]] = [{"boring": self.borings}, {"sample": range(shape[2])}]
        columns = {name: own[name] for name in _BY_DEPTH}
        if checks.choice("by", by, ("pair", "depth")) == "depth":
            columns["probability"] = self.probability
        else:
            axes.insert(0, {"record": self.records})
            columns |= {k: own[k] for k in _ASSESSMENT if own[k] is not None}
            columns |= {k: _ZONES[own[k]] for k in ("zone", "zone_uncorrected")}
            columns["liquefies"] = self.liquefies
            columns |= {k: np.reshape(own[k], (*shape[:2], 1)) for k in _FLAGS}
        columns |= {"assessed": self.assessed, "note": self.note}
        full = shape[-len(axes) :]
        frame = long_table(
            *axes,
            **{name: _spread(values, full) for name, values in columns.items()},
            method=self.method,
            approximate=self.approximate,
        )
        return frame[frame["depth"].notna()].drop(columns="sample").reset_index(drop=True)


def _spread(values: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    """`values`, which may lack the axes of length 1 and that of the records, in `shape`."""
    return np.broadcast_to(values.reshape(-1, shape[-2], values.shape[-1]), (1, *shape)[-3:])


def liquefaction(
    records: Records,
    borings: Boring | Profile | Iterable[Boring | Profile],
    *,
    chart: LiquefactionChart | ArrayLike | None = None,
    strength: CyclicStrength | ArrayLike | None = None,
    motion_at: str = "bedrock",
    response: Mapping[str, Any] | None = None,
    max_depth: float = MAX_DEPTH,
    default_fines_pct: float | None = None,
    weights: ArrayLike | None = None,
    dt: float | None = None,
    threads: int | None = None,
) -> Liquefaction:
    """F_L at each depth of each boring under each record (Yamazaki and Emoto 2010).

    `chart` is the boundary between zones II and III. Without it a straight line stands in, and the
    result is marked `approximate`. With `strength`, cumulative damage (appendix A) gives the
    verdicts; a boring's `rl20` scales that curve at each depth.

    A depth is assessed if it has N and a fines content, or `default_fines_pct` gives one,
    and lies between the water table and `max_depth` in m. `weights` are those of the records in the
    probability. `motion_at`, and the keys of `response`, are keywords of `site_response`.

    >>> import quayquake as qq
    >>> boring = Boring.from_log([3, 6, 9], [4, 9, 45], 5, density=1.9, water_table=1)
    >>> result = liquefaction(qq.synthetic_record(7, 30, seed=1), boring)
    >>> result.liquefies, result.approximate
    (array([ True,  True, False]), True)
    """
    batch = record_batch(records, dt)
    max_depth = checks.number("max_depth", max_depth, above=0)
    expected = "a Boring, such as files.read_boring gives, or a Profile"
    given, axis = checks.one_or_many("borings", borings, (Boring, Profile), expected)
    logs = [
        from_profile(x, max_depth) if isinstance(x, Profile) else cast(Boring, x) for x in given
    ]
    names = tuple(log.name or f"boring {i}" for i, log in enumerate(logs))
    settings, boundary = Settings.of(motion_at, response), chart_of(chart)
    if strength is not None and not isinstance(strength, CyclicStrength):
        with at("strength"):
            strength = CyclicStrength(strength)  # type: ignore[arg-type]
    if default_fines_pct is not None:
        default_fines_pct = checks.number(
            "default_fines_pct", default_fines_pct, at_least=0, at_most=100
        )
    shares = _shares(weights, len(batch))
    soil = _soil(names, logs, max_depth, default_fines_pct)
    assessed = soil["assessed"]

    count, most = len(batch) * len(logs), int(assessed.sum(axis=1).max())
    numbers = len(batch) * assessed.size * len(_ASSESSMENT)
    limits.result_size(numbers, "take fewer records or borings at a time")
    profiles = [log.profile for log in logs]
    jobs = Jobs(*np.divmod(np.arange(count), len(logs)))
    solver = Solver(batch, Columns.of(profiles), jobs, settings, threads)
    wanted = {"assessments": np.empty((count, most, len(_ASSESSMENT))), "least_fl": np.empty(count)}
    summary = solver.solve(wanted, samples=_samples(soil, boundary, strength))
    flags = pair_flags(solver, summary, batch, profiles, settings)

    # The core packs each boring's assessed depths at the start of its row.
    packed = wanted["assessments"].reshape(len(batch), len(logs), most, -1)
    values = np.full((len(_ASSESSMENT), len(batch), *assessed.shape), np.nan)
    filled = np.arange(most) < assessed.sum(axis=1, keepdims=True)
    values[:, :, assessed] = np.moveaxis(packed[:, filled], -1, 0)
    found: dict[str, Any] = dict(zip(_ASSESSMENT, values, strict=True))
    soil |= {name: found.pop(name)[0].copy() for name in _OF_SOIL}
    for name in ("zone", "zone_uncorrected"):
        found[name] = np.nan_to_num(found[name]).astype(np.int64)
    liquefies = found["liquefies"] = found["fl" if strength is None else "fl_damage"] <= 1
    soil["probability"] = np.where(assessed, np.average(liquefies, 0, shares), np.nan)
    del soil["plasticity_index"], soil["rl20"]

    depths, pairs = assessed.shape[-1:], batch.shape + axis
    arrays: dict[str, Any] = {name: shaped(v, pairs + depths) for name, v in found.items()}
    arrays |= {name: shaped(v, axis + depths) for name, v in soil.items()}
    arrays |= {name: shaped(flags[name], pairs) for name in _FLAGS}
    arrays |= dict.fromkeys(_OF_DAMAGE if strength is None else ())
    return Liquefaction(
        records=batch.names,
        borings=names,
        method="chart" if strength is None else "damage",
        approximate=boundary.approximate,
        caveat=APPROXIMATION * boundary.approximate,
        chart=boundary,
        water_table=shaped(np.array([profile.water_table for profile in profiles]), axis),
        probability_any=shaped(np.average(liquefies.any(axis=-1), 0, shares), axis),
        **arrays,
    )


def has_data(profile: Profile | None) -> bool:
    """Whether a profile has a water table, and below it a layer with N and fines to assess."""
    return (
        profile is not None
        and profile.water_table is not None
        and any(x.spt_n is not None and x.fines_pct is not None for x in profile.layers[:-1])
        and "" in left_out(from_profile(profile), MAX_DEPTH)
    )


def profile_samples(profiles: Sequence[Profile], chart: LiquefactionChart) -> Samples:
    """The samples of profiles that all have the data."""
    names = [profile.name or "the profile" for profile in profiles]
    logs = [from_profile(profile) for profile in profiles]
    return _samples(_soil(names, logs, MAX_DEPTH, None, quiet=True), chart, None)


def _soil(
    names: Sequence[str],
    logs: Sequence[Boring],
    max_depth: float,
    default_fines_pct: float | None,
    *,
    quiet: bool = False,
) -> dict[str, Any]:
    """What is known before any shaking, as borings by depth."""
    shape = len(logs), max(log.depth.size for log in logs)
    keys = ("depth", "spt_n", "fines_pct", "plasticity_index", "rl20")
    soil: dict[str, Any] = {key: np.full(shape, np.nan) for key in (*keys, "effective_stress")}
    assessed, notes, gaps = np.zeros(shape, bool), np.full(shape, "", object), []
    for b, (name, log) in enumerate(zip(names, logs, strict=True)):
        own = b, slice(log.depth.size)
        for key in keys:
            soil[key][own] = getattr(log, key)
        stress = soil["effective_stress"][own] = log.profile.effective_stress(log.depth)
        reasons = left_out(log, max_depth, default_fines_pct)
        chosen = assessed[own] = np.array(reasons) == ""
        if not chosen.any():
            raise InputError(
                f"{name} has nothing to assess ({', '.join(dict.fromkeys(reasons))}); expected N "
                f"and a fines content at some depth between the water table and {max_depth:g} m"
            )
        if (afloat := log.depth[chosen & (stress <= 0)]).size:
            raise InputError(
                f"{name}: there is no effective stress at {afloat[0]:g} m; expected total unit "
                "weights, not submerged ones"
            )
        for i in np.flatnonzero(chosen & np.isnan(log.fines_pct)).tolist():
            soil["fines_pct"][b, i], reasons[i] = default_fines_pct, "fines content assumed"
        notes[own] = ["; ".join(filter(None, x)) for x in zip(reasons, log.note, strict=True)]
        if lost := [
            z for z, why in zip(log.depth, reasons, strict=True) if why in (NO_N, NO_FINES)
        ]:
            gaps.append(f"{name} at {', '.join(f'{z:g}' for z in lost)} m")
    if gaps and not quiet:
        more = f" and {len(gaps) - 3} more borings" if len(gaps) > 3 else ""
        warn(
            f"not assessed for lack of N or fines: {'; '.join(gaps[:3])}{more} (see note)",
            InputWarning,
        )
    return soil | {"assessed": assessed, "note": notes.astype(str)}


def _samples(
    soil: Mapping[str, Any], chart: LiquefactionChart, strength: CyclicStrength | None
) -> Samples:
    columns = [soil[key] for key in ("depth", "effective_stress", "spt_n", "fines_pct")]
    # Soil whose plasticity was not measured counts as having none.
    columns.append(np.nan_to_num(soil["plasticity_index"]))
    columns.append(np.nan_to_num(soil["rl20"] / (strength.rl20 if strength else 1), nan=1))
    return Samples(
        np.stack(columns, axis=-1)[soil["assessed"]],
        np.append(0, soil["assessed"].sum(axis=1).cumsum()),
        np.transpose(chart.points),
        chart.corner,
        np.log(strength.points)[::-1, ::-1].T if strength else np.empty((2, 0)),
    )


def _shares(weights: ArrayLike | None, count: int) -> Floats | None:
    if weights is None:
        return None
    values = np.atleast_1d(checks.numbers("weights", weights, at_least=0))
    if values.shape != (count,) or not values.any():
        raise InputError(
            f"weights is {reprlib.repr(weights)}; expected {count} numbers, one for each record, "
            "that are not all 0"
        )
    return values / float(values.max())
