"""Factors of safety and critical coefficients of walls."""

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks, limits
from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError, RangeWarning, at, warn
from quayquake._base.result import shaped
from quayquake._base.runtime import native_run
from quayquake._base.variants import Variants, variants
from quayquake.wall.kinds import KINDS, CriticalRows, Loading, StabilityRows
from quayquake.wall.quay import Facility
from quayquake.wall.results import CriticalCoefficient, Stability
from quayquake.wall.sections import Section
from quayquake.wall.slip import section_critical


def stability(
    facility: Facility,
    kh: ArrayLike,
    *,
    vary: Mapping[str, ArrayLike] | None = None,
    threads: int | None = None,
) -> Stability:
    """Each mode's resistance over its action under the seismic coefficient `kh`, and the forces.

    There are no partial factors (NILIM Technical Note 920, equations 2.1 to 2.11). `vary` maps
    dotted keys of the facility file to arrays, which broadcast with each other and with `kh`.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> stability(wall, [0.0, 0.15]).factors["sliding"].round(2)
    array([3.51, 1.15])
    """
    batch, flat = loaded_variants(facility, kh, vary)
    wall, shape = batch.model, batch.shape
    rows = KINDS[wall.type].stability(batch, flat, Loading(), native_run(threads, "stability"))
    _warn_of_wedges([wall.name], rows.no_wedge, "the factors that it acts on are 0")
    return Stability(
        name=wall.name,
        kh=shaped(flat, shape),
        factors={mode: shaped(factor, shape) for mode, factor in rows.factors.items()},
        forces={name: shaped(force, shape) for name, force in rows.forces.items()},
        circle=rows.circle.reshape(*shape, 3),
        no_wedge=shaped(rows.no_wedge, shape),
        varied=batch.table(),
        facility=wall,
    )


def critical_coefficient(
    facility: Facility | Section | Iterable[Facility | Section],
    *,
    vary: Mapping[str, ArrayLike] | None = None,
    threads: int | None = None,
) -> CriticalCoefficient:
    """The least seismic coefficient at which a factor of safety is 1 or less, and its mode.

    `facility` is a wall, a section, or a list of them (NILIM Technical Note 920, section 2).
    `vary` maps dotted keys of their files to arrays that broadcast together. Each variant gets its
    own search for the critical circle.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> result = critical_coefficient(wall, vary={"width": [12.0, 18.0]})
    >>> result.kh.round(2), result.mode.tolist()
    (array([0.14, 0.23]), ['bearing', 'sliding'])
    """
    if isinstance(facility, Facility | Section | str | Mapping) or not isinstance(
        facility, Iterable
    ):
        return critical_of(variants(_wall_or_section("facility", facility), vary), threads)
    batches = []
    for i, item in enumerate(facility):
        wall = _wall_or_section(f"facility[{i}]", item)
        with at(wall.name or f"facility[{i}]"):
            batches.append(variants(wall, vary))
        count = len(batches) * batches[0].count
        limits.at_most(f"facility[:{i + 1}] by vary", count, "variants", limits.BATCH)
    if not batches:
        raise InputError("facility is an empty list; expected at least one wall")
    return _critical(batches, (len(batches), *batches[0].shape), threads)


def critical_of(batch: Variants[Any], threads: int | None = None) -> CriticalCoefficient:
    """`critical_coefficient` for variants that are already made, such as samples."""
    return _critical([batch], batch.shape, threads)


def loading_of(state: str, rounding: str | None) -> Loading:
    """The two options, checked."""
    permanent = checks.choice("state", state, ("level1", "permanent")) == "permanent"
    if rounding is not None:
        checks.choice("rounding", rounding, ("report",))
    return Loading(permanent, rounding is not None)


def limit_states(
    batch: Variants[Any],
    kh: ArrayLike,
    *,
    state: str = "level1",
    rounding: str | None = None,
    threads: int | None = None,
) -> StabilityRows:
    """Each mode's resistance and action, in the shape of `batch` and `kh` together.

    The permanent state takes kh as 0. Where no wedge stands a mode's factor is 0, unannounced.
    """
    loading = loading_of(state, rounding)
    coefficients = _checked_kh(kh)
    batch = batch.broadcast("kh", coefficients)
    flat = np.zeros(batch.count) if loading.permanent else batch.flat(coefficients)
    rows = KINDS[batch.model.type].stability(batch, flat, loading, native_run(threads, "walls"))

    def by_name(columns: Mapping[str, Floats]) -> dict[str, Floats]:
        return {name: column.reshape(batch.shape) for name, column in columns.items()}

    return StabilityRows(
        by_name(rows.factors),
        by_name(rows.resistance),
        by_name(rows.action),
        by_name(rows.forces),
        rows.circle.reshape(*batch.shape, 3),
        rows.no_wedge.reshape(batch.shape),
    )


def loaded_variants(
    facility: Facility, kh: ArrayLike, vary: Mapping[str, ArrayLike] | None
) -> tuple[Variants[Any], Floats]:
    """The variants that `vary` and `kh` broadcast to, and the kh of each."""
    wall, coefficients = checked_facility("facility", facility), _checked_kh(kh).copy()
    batch = variants(wall, vary).broadcast("kh", coefficients)
    return batch, batch.flat(coefficients)


def _checked_kh(kh: ArrayLike) -> Floats:
    """Seismic coefficients on a wall."""
    return checks.numbers("kh", kh, at_least=0, at_most=1e3)


def checked_facility(place: str, value: object) -> Facility:
    """`value`, if it is a wall."""
    if not isinstance(value, Facility):
        raise InputError(
            f"{place} is {reprlib.repr(value)}; expected a wall from facility or read_facility"
        )
    return value


def _wall_or_section(place: str, value: object) -> Facility | Section:
    return value if isinstance(value, Section) else checked_facility(place, value)


def _critical(
    batches: Sequence[Variants[Any]], shape: tuple[int, ...], threads: int | None
) -> CriticalCoefficient:
    rows = _critical_rows(batches, threads)
    table = np.stack(list(rows.by_mode.values()))
    least = table.argmin(axis=0), np.arange(table.shape[1])
    no_wedge = np.stack(list(rows.no_wedge.values()))[least]
    names = tuple(batch.model.name for batch in batches)
    _warn_of_wedges(names, no_wedge, "the critical coefficient is the kh at which that begins")
    return CriticalCoefficient(
        names=names,
        kh=shaped(table[least], shape),
        mode=shaped(np.array(list(rows.by_mode))[least[0]], shape),
        by_mode={mode: shaped(kh, shape) for mode, kh in rows.by_mode.items()},
        circle=rows.circle.reshape(*shape, 3),
        no_wedge=shaped(no_wedge, shape),
        no_wedge_by_mode={mode: shaped(flags, shape) for mode, flags in rows.no_wedge.items()},
        varied=batches[0].table(),
        facilities=tuple(batch.model for batch in batches),
    )


def _critical_rows(batches: Sequence[Variants[Any]], threads: int | None) -> CriticalRows:
    """One call to the core for each type in the list, merged in the list's order."""
    types = [getattr(batch.model, "type", None) for batch in batches]
    if len(set(types)) == 1:
        return _rows_of_type(types[0], batches, threads)
    count = len(batches) * batches[0].count
    merged = CriticalRows({}, np.zeros((count, 3)), {})
    for name in dict.fromkeys(types):
        chosen = [each == name for each in types]
        rows = _rows_of_type(name, list(compress(batches, chosen)), threads)
        own = np.repeat(chosen, batches[0].count)
        merged.circle[own] = rows.circle
        for mode, kh in rows.by_mode.items():
            merged.by_mode.setdefault(mode, np.full(count, np.inf))[own] = kh
            merged.no_wedge.setdefault(mode, np.zeros(count, bool))[own] = rows.no_wedge[mode]
    return merged


def _rows_of_type(
    name: str | None, batches: Sequence[Variants[Any]], threads: int | None
) -> CriticalRows:
    """A section has no type, and one mode."""
    if name is not None:
        return KINDS[name].critical(batches, native_run(threads, "critical coefficients"))
    found = [section_critical(batch, threads) for batch in batches]
    kh = np.concatenate([np.ravel(each) for each, _ in found])
    circle = np.concatenate([each.reshape(-1, 3) for _, each in found])
    return CriticalRows({"slip": kh}, circle, {"slip": np.zeros(kh.size, bool)})


def _warn_of_wedges(names: Sequence[str], no_wedge: Bools, outcome: str) -> None:
    if not no_wedge.any():
        return
    first = names[int(no_wedge.argmax()) * len(names) // no_wedge.size] or "a wall"
    share = f" ({no_wedge.sum()} of {no_wedge.size} cases in all)" if no_wedge.size > 1 else ""
    warn(
        f"the earth pressure behind {first} has no solution{share}: no wedge of sand stands, or "
        f"the formula for clay has no root. There {outcome}; see no_wedge",
        RangeWarning,
    )
