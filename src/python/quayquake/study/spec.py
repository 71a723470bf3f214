"""The description of a study: facilities by records by sweep by samples."""

from __future__ import annotations

import itertools
import math
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, InitVar, dataclass, field
from types import MappingProxyType
from typing import Any, Final

import numpy as np

from quayquake._base import checks, limits
from quayquake._base.errors import InputError, at, without_range_warnings
from quayquake.acting.formulas import Formula, as_formula
from quayquake.damage.bedrock import Liquefaction, liquefaction_chart, response_settings
from quayquake.damage.ground import MOTION_SCALE
from quayquake.damage.names import facility_names
from quayquake.damage.pairs import facility_list
from quayquake.damage.samples import Sampler
from quayquake.motion.batch import record_batch
from quayquake.motion.record import Record
from quayquake.site.liquefy import has_data
from quayquake.site.resistance import LiquefactionChart
from quayquake.study.cases import FORMULA, Case, make_case
from quayquake.study.distributions import Spec, dotted, laws_of
from quayquake.study.joint import Correlation, Joint
from quayquake.study.sampling import Design
from quayquake.wall.quay import Facility

_MAPPINGS: Final = ("uncertain", "sweep", "response")


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """`samples` samples for each facility at each point of a sweep. Each draws one of the records.

    `uncertain` maps the keys of `monte_carlo` to distributions of `scipy.stats`, or to tables such
    as {"distribution": "normal", "bias": 1.06, "cov": 0.15}. A table with no `mean` follows each
    facility's own value, or the swept one. `sweep` maps those keys and "formula" to lists, and
    every combination is run, the last key varying fastest. A swept "motion.scale" multiplies a
    sampled one. The other keywords are those of `monte_carlo`.

    A facility at a point of the sweep is a *case*. All cases use the same random numbers, so their
    differences are not blurred by sampling, and none depends on what else the study holds.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> friction = {"distribution": "normal", "bias": 1.06, "cov": 0.15}
    >>> record = qq.synthetic_record(7.0, 30, seed=1)
    >>> Study(record, wall, {"friction": friction}, samples=500, seed=1, sweep={"width": [10, 12]})
    Study(facilities: 1, records: 1, points: 2, samples: 500 each, lhs, seed 1)
    """

    records: Sequence[Record]
    facilities: Sequence[Facility]
    uncertain: Mapping[str, Any]
    _: KW_ONLY
    samples: int
    seed: int
    method: str = "lhs"
    sweep: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    correlation: Correlation | None = None
    motion_at: str | None = None
    response: Mapping[str, Any] = field(default_factory=dict)
    formula: str | Formula | None = None
    clamp: bool = False
    liquefaction: Liquefaction = True
    dt: InitVar[float | None] = None
    #: Every mode in which one of the facilities can fail.
    modes: tuple[str, ...] = field(init=False)

    def __post_init__(self, dt: float | None) -> None:
        if not isinstance(self.clamp, bool | np.bool_):
            raise InputError(f"clamp is {reprlib.repr(self.clamp)}; expected true or false")
        walls, batch = tuple(facility_list(self.facilities)[0]), record_batch(self.records, dt)
        batch.check_finite()
        response_settings(facility_names(walls), walls, self.motion_at, self.response)
        rows = zip(batch.samples, batch.dt, batch.names, strict=True)
        design = Design(self.method, self.samples, self.seed, 1)
        self.__setstate__(
            {
                "facilities": walls,
                "records": tuple(Record(acc, step, name=name) for acc, step, name in rows),
                "uncertain": laws_of(self.uncertain),
                "samples": design.samples,
                "seed": design.seed,
                "sweep": _sweep(self.sweep),
                "response": self.response or {},
                "formula": None if self.formula is None else as_formula(self.formula),
                "clamp": bool(self.clamp),
                "liquefaction": liquefaction_chart(self.liquefaction) or False,
            }
        )
        if self.cases > limits.CASES:
            raise InputError(
                f"facilities and sweep make {self.cases:,} cases; expected at most {limits.CASES:,}"
            )
        limits.at_most(
            "the study", self.cases * self.samples, "samples in all", limits.STUDY_SAMPLES,
            "for a small probability, use importance sampling",
        )  # fmt: skip
        for key in self.sweep.keys() & self.uncertain.keys() - {MOTION_SCALE}:
            if not isinstance(law := self.uncertain[key], Spec) or law.mean is not None:
                raise InputError(
                    f"{key} is swept, but its distribution has a mean of its own, so the sweep "
                    "would change nothing; expected a table with bias, or with no mean"
                )
        self._try_cases()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {name: dict(getattr(self, name)) for name in _MAPPINGS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state | {name: MappingProxyType(dict(state[name])) for name in _MAPPINGS})

    def __repr__(self) -> str:
        return (
            f"Study(facilities: {len(self.facilities)}, records: {len(self.records)}, "
            f"points: {self.cases // len(self.facilities)}, samples: {self.samples:,} each, "
            f"{self.method}, seed {self.seed})"
        )

    @property
    def cases(self) -> int:
        """The number of facilities times that of the points of the sweep."""
        return len(self.facilities) * math.prod(map(len, self.sweep.values()))

    @property
    def points(self) -> list[dict[str, Any]]:
        """The swept values of each point, in order. With no sweep there is one empty point."""
        combinations = itertools.product(*self.sweep.values())
        return [dict(zip(self.sweep, each, strict=True)) for each in combinations]

    def case(self, index: int) -> Case:
        """The case of a row of the summary."""
        shape = len(self.facilities), *map(len, self.sweep.values())
        row = checks.integer("case", index, at_least=0, at_most=self.cases - 1)
        first, *places = map(int, np.unravel_index(row, shape))
        point = {key: each[i] for (key, each), i in zip(self.sweep.items(), places, strict=True)}
        wall = self.facilities[first]
        name = wall.name or f"facility {first}"
        with at(name):
            return make_case(name, wall, point, self.uncertain, self.formula)

    def _try_cases(self) -> None:
        """Meet now the faults that would otherwise end a run half way, and learn the modes."""
        joints: dict[object, Joint] = {}
        tried: set[object] = set()
        modes: dict[str, None] = {}
        pulse = Record([0.0, 1.0, 0.0, -1.0], 0.01)
        for index in range(self.cases):
            case = self.case(index)
            if case.laws_key not in joints:
                joints[case.laws_key] = Joint(case.variables(), self.correlation)
            joint = joints[case.laws_key]
            if (pair := (index * len(self.facilities) // self.cases, id(case.formula))) in tried:
                continue
            tried.add(pair)
            with without_range_warnings():
                medians = case.draw(joint, 1, np.full((1, 1 + len(joint.names)), 0.5))
                sampler = sampler_of(self, case, [pulse], threads=1)
                modes |= dict.fromkeys(sampler(*medians).by_mode)
        matrix = None if self.correlation is None else tuple(map(tuple, joint.correlation.tolist()))
        vars(self).update(modes=tuple(modes), correlation=matrix)


def sampler_of(study: Study, case: Case, records: Sequence[Record], threads: int) -> Sampler:
    """What gives the verdicts of a case under `records`, with the study's settings."""
    return Sampler(
        records, case.facility, case.keys, motion_at=study.motion_at, response=study.response,
        formula=case.formula, clamp=study.clamp, liquefaction=study.liquefaction, threads=threads,
    )  # fmt: skip


def chart_in_use(study: Study) -> LiquefactionChart | None:
    """The study's chart, if the ground of any of its facilities is assessed by it."""
    if study.motion_at == "bedrock" and any(has_data(wall.profile) for wall in study.facilities):
        return liquefaction_chart(study.liquefaction)
    return None


def _sweep(table: object) -> dict[str, tuple[Any, ...]]:
    found = dotted("sweep", {} if table is None else table)
    for key, given in found.items():
        place = f"sweep {key}"
        if isinstance(given, range | np.ndarray | list | tuple):
            count = given.size if isinstance(given, np.ndarray) else len(given)
            limits.at_most(place, count, "values", limits.CASES)
        given = given.tolist() if isinstance(given, np.ndarray) else given
        listed = isinstance(given, Iterable) and not isinstance(given, str | Mapping | set)
        if not (values := tuple(given) if listed else ()):
            raise InputError(f"{place} is {reprlib.repr(given)}; expected a list of values")
        if key == FORMULA:
            found[key] = tuple(map(as_formula, values))
        else:
            found[key] = tuple(checks.number(f"{place}[{i}]", v) for i, v in enumerate(values))
    return found
