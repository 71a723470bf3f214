"""The response of level ground to vertical shear waves."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quayquake._base import checks, limits
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError, InputWarning, RangeWarning, warn
from quayquake._base.result import Result, long_table, shaped
from quayquake.motion.batch import RecordBatch, Records, record_batch
from quayquake.motion.record import Record
from quayquake.site.engine import LARGE_STRAIN, Columns, Jobs, Settings, Solver
from quayquake.site.profile import Profile

if TYPE_CHECKING:
    import pandas as pd

_ENDS: Final = ("surface", "bedrock")
_HISTORIES: Final = ("motion", "outcrop", "stress", "strain")
_BY_LAYER: Final = ("max_strain", "modulus_ratio", "damping")
_PEAKS: Final = ("max_acceleration", "max_stress")
_BY_PAIR: Final = ("pga", "bedrock_pga", "iterations", "converged", "large_strain", "diverged")
#: Deconvolution has diverged if it leaves out this share of the record, or if the bedrock's peak is
#: this many times the surface's.
_MOST_LOST, _MOST_GROWTH = 0.1, 5.0
#: The share of its peak that a record may reach before a wave from time 0 could have come up.
_QUIET_START: Final = 0.02
#: About what one pair takes before anything is kept of it: its job, its peaks and its flags.
NUMBERS_OF_A_RUN: Final = 16


def _optional(name: str, how: str) -> Any:
    def get(self: SiteResponse) -> Any:
        if name not in self._kept:
            raise _NotKept(f"{name} was not kept; call site_response with {how}")
        return self._kept[name]

    return property(get, doc=f"Given with {how}.")


class _NotKept(InputError, AttributeError):
    """Also an AttributeError, so that `hasattr` tells what a result holds."""


@dataclass(frozen=True, eq=False, repr=False)
class SiteResponse(Result):
    """Arrays are records by profiles, then by layer, depth or frequency, then by sample.

    Layers are those above the half-space. Zeros fill up a shorter profile or history.
    """

    records: tuple[str, ...]
    profiles: tuple[Profile, ...] = field(repr=False)
    method: str
    #: At the surface, in Gal.
    pga: Floats
    #: Of the outcrop motion (2E) of the half-space, in Gal.
    bedrock_pga: Floats
    #: The peak shear strain at the middle of each layer, and G/G0 and damping at its effective one.
    max_strain: Floats
    modulus_ratio: Floats
    damping: Floats
    iterations: Ints
    converged: Bools
    #: Whether a layer's strain passes 1 %.
    large_strain: Bools
    #: Whether deconvolution found no credible motion.
    diverged: Bools
    #: Whether the ground still rings at the end of the transform, and so wraps round.
    wraps: Bools
    #: The length of each pair's transform, and that of its histories.
    n_fft: Ints = field(repr=False)
    samples: Ints = field(repr=False)
    depths: Floats = field(repr=False)
    frequency_hz: Floats = field(repr=False)
    _kept: Mapping[str, Any] = field(repr=False)

    #: A Record for one pair, else an array of them. `bedrock` is the outcrop motion (2E).
    surface = _optional("surface", 'keep="surface"')
    bedrock = _optional("bedrock", 'keep="bedrock"')
    #: By layer: at its top in Gal, and at its middle in kPa.
    max_acceleration = _optional("max_acceleration", 'keep="peaks"')
    max_stress = _optional("max_stress", 'keep="peaks"')
    #: By depth and sample: E+F and 2E in Gal, shear stress in kPa, and shear strain.
    motion = _optional("motion", 'depths= and keep="motion"')
    outcrop = _optional("outcrop", 'depths= and keep="outcrop"')
    stress = _optional("stress", 'depths= and keep="stress"')
    strain = _optional("strain", 'depths= and keep="strain"')
    #: By frequency, complex: the surface over the half-space's outcrop, and over its buried top.
    transfer = _optional("transfer", "frequency_hz=")
    transfer_within = _optional("transfer_within", "frequency_hz=")

    def to_frame(self, by: str = "pair") -> pd.DataFrame:
        """A row for each pair, or with `by="layer"` for each layer of each pair."""
        axes = {"record": self.records}, {"profile": _names(self.profiles)}
        if checks.choice("by", by, ("pair", "layer")) == "pair":
            columns = {name: vars(self)[name] for name in (*_BY_PAIR, "wraps")}
            return long_table(*axes, max_strain=self.max_strain.max(-1, initial=0), **columns)
        shape = len(self.records), len(self.profiles), self.max_strain.shape[-1]
        depth = np.zeros(shape)
        for index, profile in enumerate(self.profiles):
            depth[:, index, : len(profile.layers) - 1] = profile.middles
        columns = {name: vars(self)[name] for name in _BY_LAYER}
        columns |= {name: self._kept[name] for name in _PEAKS if name in self._kept}
        frame = long_table(*axes, {"layer": range(shape[2])}, depth=depth, **columns)
        return frame[depth.ravel() > 0].reset_index(drop=True)


def site_response(
    records: Records,
    profiles: Profile | Iterable[Profile],
    *,
    method: str = "eql",
    motion_at: str = "bedrock",
    modulus: str = "shake",
    strain_ratio: float = 0.65,
    tolerance: float = 0.01,
    max_iterations: int = 30,
    keep: str | Iterable[str] | None = None,
    depths: ArrayLike | None = None,
    frequency_hz: ArrayLike | None = None,
    cutoff_hz: float | None = None,
    smoothing_hz: float = 1.0,
    n_fft: int | None = None,
    dt: float | None = None,
    threads: int | None = None,
) -> SiteResponse:
    """The response of every profile to every record (Schnabel et al. 1972; Sugito et al. 1994).

    `method` is "linear", "eql" (equivalent-linear) or "fdel" (frequency-dependent). `motion_at` is
    "bedrock" (an outcrop, 2E), "within" (the buried half-space, E+F) or "surface" (deconvolve).
    `modulus` is "shake", "shake91" or "dormieux". Iteration on `strain_ratio` times the peak strain
    stops when no G or h changes by the ratio `tolerance`.

    `keep` names the long results wanted: "surface", "bedrock", "peaks", and at `depths` in m,
    "motion", "outcrop", "stress" and "strain". By default one pair keeps the first two, and
    `depths` keeps motion, stress and strain. `frequency_hz`, in Hz, gives transfer functions.

    `cutoff_hz` drops higher frequencies. `smoothing_hz` is the bandwidth of "fdel". A record is
    padded with zeros only as far as the ground's ringing needs, unless `n_fft` sets the length.

    >>> import quayquake as qq
    >>> ground = qq.Profile([qq.Layer(5, 18, 200), qq.Layer(0, 20, 800)])
    >>> record = qq.synthetic_record(6.5, 30, seed=1)
    >>> result = site_response(record, ground, frequency_hz=np.arange(20))
    >>> int(abs(result.transfer).argmax())  # Vs / 4h, in Hz
    10
    """
    batch = record_batch(records, dt)
    grounds, axis = checks.one_or_many(
        "profiles", profiles, (Profile,), "a Profile, such as read_profile gives"
    )
    settings = Settings(
        method, motion_at, modulus, strain_ratio, tolerance, max_iterations,
        cutoff_hz, smoothing_hz, n_fft,
    )  # fmt: skip
    count, shape = len(batch) * len(grounds), batch.shape + axis
    limits.result_size(count * NUMBERS_OF_A_RUN, "take fewer records or profiles at a time")
    levels = _depths(depths, grounds)
    hz = np.empty(0) if frequency_hz is None else _series("frequency_hz", frequency_hz)
    kept = _kept_names(keep, count == 1, depths is not None)

    jobs = Jobs(*np.divmod(np.arange(count), len(grounds)))
    solver = Solver(batch, Columns.of(grounds), jobs, settings, threads)
    lengths = solver.jobs["length"].copy()
    layers, longest = (max(len(p.layers) for p in grounds) - 1,), (int(lengths.max()),)
    sizes: dict[str, tuple[int, ...]] = dict.fromkeys(_BY_LAYER, layers)
    sizes |= dict.fromkeys(_PEAKS if "peaks" in kept else (), layers)
    sizes |= {name: longest for name in _ENDS if name in kept}
    sizes |= {name: levels.shape + longest for name in _HISTORIES if name in kept}
    sizes |= dict.fromkeys(("transfer", "transfer_within") if hz.size else (), hz.shape)
    numbers = count * sum(map(math.prod, sizes.values()))
    limits.result_size(numbers, "keep less, or take fewer records at a time")
    arrays: dict[str, NDArray[Any]] = {
        name: np.zeros((count, *size), complex if name.startswith("transfer") else float)
        for name, size in sizes.items()
    }
    found = solver.solve(arrays, depths=levels, frequencies=hz)

    by_pair = pair_flags(solver, found, batch, grounds, settings)
    if motion_at == "surface" and not kept.isdisjoint(("bedrock", *_HISTORIES)):
        _warn_of_lost_starts(batch, grounds, arrays["modulus_ratio"])
    for name in kept.intersection(_ENDS):
        arrays[name] = _as_records(name, arrays[name], lengths, batch, grounds)
    long: dict[str, Any] = {
        name: shaped(array, shape + array.shape[1:]) for name, array in arrays.items()
    }
    return SiteResponse(
        records=batch.names,
        profiles=tuple(grounds),
        method=method,
        depths=levels,
        frequency_hz=hz,
        **{name: shaped(array, shape) for name, array in by_pair.items()},
        **{name: long.pop(name) for name in _BY_LAYER},
        _kept=long,
    )


def pair_flags(
    solver: Solver,
    found: Mapping[str, Floats],
    batch: RecordBatch,
    profiles: list[Profile],
    settings: Settings,
) -> dict[str, Any]:
    """How the response of each pair went, from its summary. It warns of those in doubt."""
    grown = found["bedrock_pga"] > _MOST_GROWTH * found["pga"]
    by_pair: dict[str, Any] = {
        "pga": found["pga"],
        "bedrock_pga": found["bedrock_pga"],
        "iterations": found["iterations"].astype(np.int64),
        "converged": found["converged"] > 0,
        "large_strain": found["max_strain"] > LARGE_STRAIN,
        "diverged": (settings.motion_at == "surface") & (grown | (found["lost"] > _MOST_LOST)),
        "wraps": solver.wraps,
        "n_fft": solver.jobs["n_fft"].copy(),
        "samples": solver.jobs["length"].copy(),
    }
    _warn(by_pair, batch, profiles, settings)
    return by_pair


def _names(profiles: Iterable[Profile]) -> list[str]:
    return [profile.name or f"profile {i}" for i, profile in enumerate(profiles)]


def _series(name: str, value: ArrayLike) -> Floats:
    numbers = checks.numbers(name, value, at_least=0).copy()
    if numbers.ndim > 1 or not numbers.size:
        raise InputError(f"{name} has shape {numbers.shape}; expected a number or a list of them")
    return numbers


def _depths(depths: ArrayLike | None, profiles: list[Profile]) -> Floats:
    if depths is None:
        return np.empty(0)
    levels = _series("depths", depths)
    for name, profile in zip(_names(profiles), profiles, strict=True):
        base = profile.tops[-1]
        expected = f"at most {base:g}, the top of the half-space of {name}"
        checks.require("depths", levels, levels <= base * (1 + 1e-9), expected)
    return levels


def _kept_names(keep: object, one_pair: bool, has_depths: bool) -> set[str]:
    if keep is None:
        return {*_ENDS * one_pair, *("motion", "stress", "strain") * has_depths}
    names = keep if isinstance(keep, Iterable) and not isinstance(keep, str) else [keep]
    kept = {checks.choice("keep", name, (*_ENDS, "peaks", *_HISTORIES)) for name in names}
    if kept.isdisjoint(_HISTORIES) == has_depths:
        raise InputError(
            f"keep is {sorted(kept)} and depths is {'given' if has_depths else 'missing'}; "
            f"depths goes with one or more of {', '.join(_HISTORIES)}"
        )
    return kept


def _as_records(
    place: str, rows: Floats, lengths: Ints, batch: RecordBatch, profiles: list[Profile]
) -> NDArray[np.object_]:
    records, names = np.empty(len(rows), object), _names(profiles)
    for job, (row, length) in enumerate(zip(rows, lengths.tolist(), strict=True)):
        record, profile = divmod(job, len(profiles))
        name = f"{batch.names[record]}, {place} of {names[profile]}"
        records[job] = Record(row[:length], float(batch.dt[record]), name=name)
    return records


def _warn_of_lost_starts(
    batch: RecordBatch, profiles: list[Profile], modulus_ratio: Floats
) -> None:
    """The ground moves before its surface does, and histories hold nothing before time 0."""
    ratios = modulus_ratio.reshape(len(batch), len(profiles), modulus_ratio.shape[-1])
    travel = np.zeros(len(batch))
    for index, profile in enumerate(profiles):
        at_rest = np.array([layer.thickness / layer.vs for layer in profile.layers[:-1]])
        travel = np.maximum(travel, ratios[:, index, : at_rest.size] ** -0.5 @ at_rest)
    abrupt = []
    for index, (acc, dt) in enumerate(zip(batch.samples, batch.dt.tolist(), strict=True)):
        start = acc[: math.ceil(min(float(travel[index]) / dt, acc.size))]
        if np.abs(start).max(initial=0) > _QUIET_START * np.abs(acc).max():
            abrupt.append(index)
    if abrupt:
        more = f" and {len(abrupt) - 1} more" if len(abrupt) > 1 else ""
        warn(
            f"{batch.names[abrupt[0]]}{more} cannot be deconvolved whole: the shaking of the first "
            f"{travel[abrupt].max():.2g} s left the bedrock before time 0, and is not in the "
            f"histories. Put {math.ceil(2 * travel[abrupt].max())} s of zeros before it",
            InputWarning,
        )


def _warn(
    by_pair: Mapping[str, Any], batch: RecordBatch, profiles: list[Profile], settings: Settings
) -> None:
    faults = {
        f"did not converge in {settings.max_iterations} iterations": ~by_pair["converged"],
        "passed 1 % strain, beyond which the method is not trusted": by_pair["large_strain"],
        "diverged in deconvolution (try a lower cutoff_hz or a shallower base)": by_pair[
            "diverged"
        ],
        "still rang at the end of the transform (try a larger n_fft)": by_pair["wraps"],
    }
    lines = []
    for fault, flags in faults.items():
        if count := np.count_nonzero(flags):
            record, profile = divmod(int(flags.argmax()), len(profiles))
            first = f"{batch.names[record]} under {_names(profiles)[profile]}"
            more = f" and {count - 1} more of {flags.size} pairs" if count > 1 else ""
            lines.append(f"{first}{more} {fault}")
    if lines:
        warn(f"site response: {'; '.join(lines)}", RangeWarning)
