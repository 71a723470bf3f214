"""Walls that went through an earthquake, each with its motion and the movement observed."""

from __future__ import annotations

import dataclasses
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quayquake._base import checks
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError
from quayquake._base.result import Result, long_table
from quayquake.acting.coefficient import WallSites, coefficients
from quayquake.acting.filters import filter_shape
from quayquake.acting.formulas import Formula, as_formula
from quayquake.acting.peaks import peaks_of
from quayquake.damage.bedrock import response_settings
from quayquake.damage.ground import Ground, shared_grounds
from quayquake.damage.names import facility_names
from quayquake.damage.pairs import facility_list
from quayquake.damage.scoring import Score, movement, observed_damage, refuse_missing, score
from quayquake.damage.setting import formula_for, outside_range
from quayquake.motion.batch import record_batch
from quayquake.motion.record import Record, one_record
from quayquake.site import Profile, site_response
from quayquake.wall.analysis import critical_coefficient
from quayquake.wall.quay import Facility

if TYPE_CHECKING:
    import pandas as pd

WALL_TYPES = ("gravity", "sheet_pile_vertical", "sheet_pile_coupled")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Cases(Result):
    """Case histories of one's own. Every argument has one value for each case, or one for all.

    `records` are motions at the surface, or with `motion_at="bedrock"` outcrop motions (2E) under
    `profiles`, which `site_response` takes to the surface once, with the keywords in `response`.
    `displacement` and `settlement` are the residual movements of the crown in m, NaN if not known.

    A wall is given by `critical`, `height` (m), `t_back` and `t_under` (s); a profile can stand for
    the two periods. `Cases.of_facilities` works these out. `formula` is by default that named like
    `wall_type`, and `allowable_cm` the formula's. `earthquake` groups the cases for
    cross-validation, and is by default the name of the record.

    >>> import quayquake as qq
    >>> near, far = (qq.synthetic_record(7.5, km, seed=1) for km in (10, 150))
    >>> cases = Cases([near, far], critical=0.12, height=15, t_back=0.8, t_under=0.4,
    ...               displacement=[0.6, 0.0])
    >>> print(cases.score().match)
    2
    """

    names: tuple[str, ...]
    #: The distinct motions, at the surface.
    records: tuple[Record, ...] = field(repr=False)
    #: From here on by case. The index into `records`.
    record: Ints
    earthquake: NDArray[np.str_]
    wall_type: NDArray[np.str_]
    formula: tuple[Formula, ...] = field(repr=False)
    allowable_cm: Floats
    height: Floats
    t_back: Floats
    t_under: Floats
    critical: Floats
    displacement: Floats
    settlement: Floats

    def __init__(
        self,
        records: Record | Iterable[Record],
        *,
        critical: ArrayLike,
        height: ArrayLike,
        displacement: ArrayLike,
        settlement: ArrayLike = np.nan,
        t_back: ArrayLike | None = None,
        t_under: ArrayLike | None = None,
        wall_type: str | Iterable[str] = "gravity",
        formula: str | Formula | Iterable[str | Formula] | None = None,
        allowable_cm: ArrayLike | None = None,
        earthquake: str | Iterable[str] | None = None,
        names: Iterable[str] | None = None,
        profiles: Profile | Iterable[Profile | None] | None = None,
        motion_at: str | Iterable[str] | None = None,
        response: Mapping[str, Any] | None = None,
        threads: int | None = None,
    ) -> None:
        given = _by_case(
            records=records, critical=critical, height=height, displacement=displacement,
            settlement=settlement, t_back=t_back, t_under=t_under, wall_type=wall_type,
            formula=formula, allowable_cm=allowable_cm, earthquake=earthquake, names=names,
            profiles=profiles, motion_at=motion_at,
        )  # fmt: skip
        labels = _labels(given["names"])
        motions = [one_record(f"records[{i}]", each) for i, each in enumerate(given["records"])]
        types = [checks.choice("wall_type", each, WALL_TYPES) for each in given["wall_type"]]
        formulas = tuple(map(as_formula, _filled(given["formula"], types)))
        given["allowable_cm"] = _filled(given["allowable_cm"], (f.allowable_cm for f in formulas))

        def column(name: str, **limits: float) -> Floats:
            values = _flat(name, given[name])
            refuse_missing(name, np.isnan(values), labels)
            return checks.numbers(name, values, **limits)

        heights, grounds = column("height", above=0), _grounds(given["profiles"])
        for i, ground in enumerate(grounds):
            if ground.profile is not None:
                periods = ground.periods(heights[i : i + 1], {})[:, 0]
                for name, period in zip(("t_back", "t_under"), periods, strict=True):
                    given[name][i] = period if given[name][i] is None else given[name][i]
        limit = _flat("critical", given["critical"])
        refuse_missing("critical", np.isnan(limit), labels)
        checks.require("critical", limit, limit >= 0, "at least 0")
        order = {key: i for i, key in enumerate(dict.fromkeys(map(id, motions)))}
        groups = _filled(
            given["earthquake"], (each.name or f"record {order[id(each)]}" for each in motions)
        )
        absent = [isinstance(each, float) and np.isnan(each) for each in groups]
        refuse_missing("earthquake", np.array(absent), labels)
        state = {
            "names": labels,
            "earthquake": np.array([str(each) for each in groups]),
            "wall_type": np.array(types),
            "formula": formulas,
            "allowable_cm": column("allowable_cm", above=0),
            "height": heights,
            "t_back": column("t_back", at_least=0),
            "t_under": column("t_under", at_least=0),
            "critical": limit,
            **{key: movement(key, _flat(key, given[key])) for key in _MOVEMENTS},
        }
        at_bedrock = _at_bedrock(labels, grounds, given["motion_at"], response)
        surface, index = _surface(motions, grounds, at_bedrock, response or {}, threads)
        self.__setstate__(state | {"records": surface, "record": index})

    @classmethod
    def of_facilities(
        cls,
        records: Record | Iterable[Record],
        facilities: Facility | Iterable[Facility],
        *,
        threads: int | None = None,
        **keywords: Any,
    ) -> Cases:
        """Cases whose walls are facilities. The keywords are those of `Cases`."""
        walls, axis = facility_list(facilities)
        found: dict[str, Any] = facility_columns(walls, threads)
        if not axis:
            found = {key: values[0] for key, values in found.items() if key != "names"}
        return cls(records, threads=threads, **(found | keywords))

    def __len__(self) -> int:
        return len(self.names)

    def take(self, indices: ArrayLike) -> Cases:
        """The cases at `indices`, which may repeat or be a mask, with only the records they use."""
        try:
            at = np.arange(len(self))[np.asarray(indices)].reshape(-1)
        except (IndexError, ValueError):
            at = np.empty(0, np.int64)
        if not at.size:
            raise InputError(
                f"indices is {reprlib.repr(indices)}; expected one or more of the {len(self)} "
                "cases, by index or by a mask"
            )
        used, record = np.unique(self.record[at], return_inverse=True)
        state = {
            key: tuple(values[i] for i in at) if isinstance(values, tuple) else values[at]
            for key, values in vars(self).items()
            if key != "records"
        }
        taken = object.__new__(Cases)
        taken.__setstate__(
            state | {"records": tuple(self.records[i] for i in used), "record": record}
        )
        return taken

    def observed(self, criterion: str = "da", allowable_cm: ArrayLike | None = None) -> Bools:
        """Whether each wall was damaged: see `observed_damage`. By default Da is its own."""
        allowable = self.allowable_cm if allowable_cm is None else allowable_cm
        return observed_damage(
            self.displacement, self.settlement, criterion, allowable, names=self.names
        )

    def score(
        self,
        formula: str | Formula | None = None,
        *,
        criterion: str = "da",
        allowable_cm: float | None = None,
        clamp: bool = False,
        threads: int | None = None,
    ) -> Score:
        """The verdicts of each case's own formula, or of `formula`.

        Da is `allowable_cm`, else that of `formula` if one is given, else each case's own. It
        serves both the formula and the criterion "da". `clamp` is that of `verify`.
        """
        formulas = self.formula if formula is None else (as_formula(formula),) * len(self)
        allowable = self.allowable_cm
        if allowable_cm is not None or formula is not None:
            chosen = formulas[0].allowable_cm if allowable_cm is None else allowable_cm
            allowable = np.full(len(self), checks.number("allowable_cm", chosen, above=0))
        observed, acting = self.observed(criterion, allowable), np.empty(len(self))
        for key, each in {id(each): each for each in formulas}.items():
            at = np.flatnonzero([id(other) == key for other in formulas])
            part, shape = self.take(at), filter_shape("filter", each.filter)
            peak, srss = peaks_of(record_batch(part.records, None), [shape], threads)
            walls = WallSites(part.height, part.t_back, part.t_under, allowable[at])
            motion = peak[part.record, 0], srss[part.record, 0]
            kh = coefficients(each, *motion, walls, clamp=clamp, threads=threads, paired=True)
            acting[at] = kh[0]
        caps = [each.kh_max if clamp else np.inf for each in formulas]
        return score(acting, np.minimum(self.critical, caps), observed)

    def to_frame(self) -> pd.DataFrame:
        """A row for each case."""
        columns = {f.name: vars(self)[f.name] for f in dataclasses.fields(self)[2:]}
        columns["record"] = [self.records[i].name or f"record {i}" for i in self.record]
        columns["formula"] = [each.name for each in self.formula]
        return long_table({"case": self.names} | columns)


_MOVEMENTS = ("displacement", "settlement")


def facility_columns(walls: Sequence[Facility], threads: int | None) -> dict[str, list[Any]]:
    """What `Cases` needs to know of each wall, by keyword.

    What a wall leaves to its profile or formula is None, so that it follows one given in its place.
    """
    names, formulas = facility_names(walls), [formula_for(wall, None) for wall in walls]
    periods = {key: [getattr(wall.site, key) for wall in walls] for key in ("t_back", "t_under")}
    for key, values in periods.items():
        for name, wall, value in zip(names, walls, values, strict=True):
            # Other formulas will be tried on the cases, so it is needed whatever the wall's own.
            if value is None and wall.profile is None:
                raise InputError(
                    f"{name}: site.{key} is missing; a case needs it, or a site.profile"
                )
    outside_range(names, walls, formulas)
    return periods | {
        "names": list(names),
        "critical": critical_coefficient(list(walls), threads=threads).kh.tolist(),
        "wall_type": [wall.type for wall in walls],
        "formula": formulas,
        "allowable_cm": [wall.allowable_cm for wall in walls],
        "profiles": [wall.profile for wall in walls],
        "height": [wall.crown - wall.seabed for wall in walls],
    }


def _by_case(**arguments: Any) -> dict[str, list[Any]]:
    """Each argument as a list with an item for each case."""
    lists = {
        name: list(value)
        for name, value in arguments.items()
        if isinstance(value, Iterable)
        and not isinstance(value, str | Profile)
        and getattr(value, "ndim", None) != 0
    }
    sizes = {len(values) for values in lists.values()} or {1}
    if len(sizes) > 1 or 0 in sizes:
        found = ", ".join(f"{name} has {len(values)}" for name, values in lists.items())
        raise InputError(f"{found}; expected a value for each of one or more cases, or one for all")
    count = sizes.pop()
    return {name: lists.get(name, [value] * count) for name, value in arguments.items()}


def _labels(names: Sequence[object]) -> tuple[str, ...]:
    return tuple(f"case {i}" if name is None else str(name) for i, name in enumerate(names))


def _filled(values: Sequence[Any], defaults: Iterable[Any]) -> list[Any]:
    return [other if own is None else own for own, other in zip(values, defaults, strict=True)]


def _flat(name: str, values: Sequence[Any]) -> Floats:
    array = checks.real_array(name, values)
    if array.ndim != 1:
        raise InputError(f"{name} has shape {array.shape}; expected a number for each case")
    return array


def _grounds(profiles: Sequence[Any]) -> list[Ground]:
    for i, each in enumerate(profiles):
        if each is not None and not isinstance(each, Profile):
            raise InputError(f"profiles[{i}] is a {type(each).__name__}; expected a Profile")
    return shared_grounds(profiles)


def _at_bedrock(
    names: Sequence[str], grounds: Sequence[Ground], places: Sequence[Any], response: object
) -> list[bool]:
    for name, ground, place in zip(names, grounds, places, strict=True):
        if place is not None:
            checks.choice(f"{name}: motion_at", place, ("surface", "bedrock"))
        elif ground.profile is not None:
            raise InputError(
                f"motion_at is missing, and {name} has a profile; say where its record was "
                "taken: 'bedrock' or 'surface'"
            )
        if place == "bedrock" and ground.profile is None:
            raise InputError(f"{name}: the profile is missing; a motion at the bedrock needs it")
    response_settings((), (), "bedrock" if "bedrock" in places else "surface", response)
    return [place == "bedrock" for place in places]


def _surface(
    records: Sequence[Record],
    grounds: Sequence[Ground],
    at_bedrock: Sequence[bool],
    response: Mapping[str, Any],
    threads: int | None,
) -> tuple[tuple[Record, ...], Ints]:
    """The distinct surface motions, and which is each case's. No site response is run twice."""
    keys = [
        (record, ground if deep else None)
        for record, ground, deep in zip(records, grounds, at_bedrock, strict=True)
    ]
    surface = {key: key[0] for key in keys}
    under: dict[Ground, list[Record]] = {}
    for record, ground in surface:
        if ground is not None:
            under.setdefault(ground, []).append(record)
    for ground, inputs in under.items():
        assert ground.profile is not None
        found = site_response(inputs, ground.profile, keep="surface", threads=threads, **response)
        surface.update(zip([(each, ground) for each in inputs], found.surface, strict=True))
    order = {key: i for i, key in enumerate(surface)}
    return tuple(surface.values()), np.array([order[key] for key in keys], np.int64)
