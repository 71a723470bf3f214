"""The distribution of a wall's slip, as Newmark's rigid block."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError, RangeWarning, warn
from quayquake._base.result import Result
from quayquake._base.runtime import report_progress, reporting_progress
from quayquake.damage.bedrock import Liquefaction, Runs, flags_of
from quayquake.damage.flags import counted, warn_of_flags
from quayquake.damage.ground import MOTION_SCALE
from quayquake.damage.samples import Subject
from quayquake.damage.setting import formula_for
from quayquake.motion.batch import RecordBatch, Records, record_batch
from quayquake.motion.sliding import paired_sliding
from quayquake.site.engine import Solver
from quayquake.study.distributions import Distribution
from quayquake.study.draws import draw, joint_of, whole_design
from quayquake.study.joint import Correlation
from quayquake.study.sampling import Design, Estimate, share
from quayquake.wall.analysis import critical_of
from quayquake.wall.quay import Facility

if TYPE_CHECKING:
    import pandas as pd

_QUANTILES: Final = (0.05, 0.16, 0.5, 0.84, 0.95)
#: About this many samples of surface motion are held at a time.
_MOST_NUMBERS: Final = 2**22


@dataclass(frozen=True, eq=False, repr=False)
class DisplacementDistribution(Result):
    """The slip of sampled walls under sampled motions."""

    facility: str
    allowable_cm: float
    #: Of a slip above `allowable_cm`, with its 95 % confidence interval and reliability index.
    probability: float
    interval: tuple[float, float]
    beta: float
    #: The slip in cm that is not exceeded with each of five probabilities.
    quantiles_cm: Mapping[float, float]
    samples: int
    #: The number of samples that fail with no earthquake, in any mode. Their slip is infinite.
    at_rest: int
    #: By key, the number of samples that were out of range and were moved to the limit.
    moved: Mapping[str, int]
    #: From bedrock, the number of samples that are "not_converged", of "large_strain" and,
    #: if the ground was assessed, whose ground "liquefies".
    flagged: Mapping[str, int]
    records: tuple[str, ...] = field(repr=False)
    #: From here on, an item for each sample. This is its place in `records`.
    record: Ints = field(repr=False)
    values: Mapping[str, Floats] = field(repr=False)
    #: The yield coefficient: 0 for a wall that fails at rest.
    ky: Floats = field(repr=False)
    displacement_cm: Floats = field(repr=False)
    #: Where `ky` is the coefficient at which the earth pressure has no solution.
    no_wedge: Bools = field(repr=False)
    _runs: Mapping[str, Any] = field(repr=False)
    _design: Design = field(repr=False)

    def quantile(self, probability: ArrayLike) -> Floats:
        """The slip in cm that is not exceeded with `probability`: always that of a sample."""
        levels = checks.numbers("probability", probability, at_least=0, at_most=1)
        return _quantiles(self.displacement_cm, levels)

    def exceedance(self, limit_cm: float) -> Estimate:
        """The `.probability` of a slip above `limit_cm`, with its `.interval` and `.beta`."""
        limit = checks.number("limit_cm", limit_cm, at_least=0)
        return share(self._design, self.displacement_cm > limit)

    def to_frame(self) -> pd.DataFrame:
        """A row for each sample."""
        import pandas as pd

        own = {"ky": self.ky, "displacement_cm": self.displacement_cm, "at_rest": self.ky <= 0}
        record = pd.Series(self.records).array.take(self.record)
        return pd.DataFrame(
            {"record": record, **self.values, **own, "no_wedge": self.no_wedge, **self._runs}
        )


def displacement_distribution(
    records: Records,
    facility: Facility,
    uncertain: Mapping[str, Distribution],
    *,
    samples: int,
    seed: int,
    allowable_cm: float | None = None,
    mode: str | None = None,
    method: str = "lhs",
    correlation: Correlation | None = None,
    motion_at: str | None = None,
    response: Mapping[str, Any] | None = None,
    liquefaction: Liquefaction = True,
    dt: float | None = None,
    threads: int | None = None,
) -> DisplacementDistribution:
    """How far an uncertain wall slips, in cm, as a rigid block (Newmark 1965).

    Each sample yields at its own critical coefficient for `mode`, or with "least" at the least of
    all modes. The default is "sliding", or "least" for a wall that has no such mode. It slides on
    the surface motion, when that exceeds +ky: from bedrock, on the result of its own site response.
    `allowable_cm` defaults to the facility's, else to its formula's. The other arguments are those
    of `monte_carlo`.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> from scipy import stats
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> weak, scatter = qq.synthetic_record(6.0, 100, seed=1), {"friction": stats.norm(0.6, 0.03)}
    >>> slip = displacement_distribution(weak, wall, scatter, samples=200, seed=1)
    >>> slip.probability, slip.quantiles_cm[0.95]
    (0.0, 0.0)
    """
    batch = record_batch(records, dt)
    joint = joint_of(uncertain, correlation)
    if "allowable_cm" in joint.names:
        raise InputError("allowable_cm cannot be uncertain here; expected it as a keyword")
    subject = Subject(facility, joint.names, motion_at, response, liquefaction)
    design, unit = whole_design(joint, method, samples, seed)
    record, drawn = draw(joint, len(batch), unit)
    walls, ground, values, moved = subject.varied(drawn)
    scale = ground.get(MOTION_SCALE, np.ones(record.size))
    if allowable_cm is None:
        allowable_cm = facility.allowable_cm or formula_for(facility, None).allowable_cm
    limit = checks.number("allowable_cm", allowable_cm, at_least=0)
    failure = critical_of(walls, threads)
    by_mode = {**failure.by_mode, "least": failure.kh}
    usual = "sliding" if "sliding" in by_mode else "least"
    mode = checks.choice("mode", usual if mode is None else mode, by_mode)
    ky = np.broadcast_to(np.where(failure.kh > 0, by_mode[mode], 0.0), record.shape)
    no_wedge = failure.no_wedge_by_mode.get(mode, failure.no_wedge)
    if subject.settings is None:
        slip, runs = paired_sliding(batch, record, scale, ky, threads), None
    else:
        slip, runs = _from_bedrock(
            batch, subject, record, {MOTION_SCALE: scale, **ground}, ky, threads
        )
    flagged = counted(flags_of(runs))
    what = f"{record.size:,} samples of {subject.name}"
    warn_of_flags(what, flagged, counted(moved), fl_approximate=subject.fl_approximate)
    if at_rest := int((ky <= 0).sum()):
        warn(
            f"{at_rest} of {ky.size} samples of {subject.name} fail with no earthquake; "
            "their displacement is infinite (see at_rest)",
            RangeWarning,
        )
    found = share(design, slip > limit)
    quantiles = _quantiles(slip, np.array(_QUANTILES)).tolist()
    return DisplacementDistribution(
        facility=subject.name,
        allowable_cm=limit,
        probability=found.probability,
        interval=found.interval,
        beta=found.beta,
        quantiles_cm=dict(zip(_QUANTILES, quantiles, strict=True)),
        samples=ky.size,
        at_rest=at_rest,
        moved=counted(moved),
        flagged=flagged,
        records=batch.names,
        record=record,
        values=values,
        ky=ky,
        displacement_cm=slip,
        no_wedge=np.broadcast_to(no_wedge, ky.shape),
        _runs=runs.columns() if runs else {},
        _design=design,
    )


def _quantiles(slip: Floats, levels: Floats) -> Floats:
    # Interpolating between infinite slips would give NaN.
    return np.quantile(slip, levels, method="inverted_cdf")


def _from_bedrock(
    batch: RecordBatch,
    subject: Subject,
    record: Ints,
    ground: Mapping[str, Floats],
    ky: Floats,
    threads: int | None,
) -> tuple[Floats, Runs]:
    """The slip on each sample's surface motion. Samples that have the same one share its run."""
    cases, case = np.unique(
        np.column_stack([record, *ground.values()]), axis=0, return_inverse=True
    )
    case, count = case.reshape(-1), len(cases)
    slip, runs = np.empty(ky.size), Runs.empty(count)
    order = np.argsort(case)
    starts = np.searchsorted(case[order], np.arange(count + 1))
    step = min(max(_MOST_NUMBERS // int(batch.lengths.max()), 1), subject.ground.chunk)
    for first in range(0, count, step):
        report_progress("Site responses", first, count)
        last = min(first + step, count)
        chosen = order[starts[first] : starts[last]]
        which, *drawn = cases[first:last].T
        values = dict(zip(ground, drawn, strict=True))
        with reporting_progress(None):
            surface, found = _surface(batch, subject, which.astype(np.int64), values, threads)
            slip[chosen] = paired_sliding(surface, case[chosen] - first, 1.0, ky[chosen], threads)
        runs.put(slice(first, last), found, ...)
    report_progress("Site responses", count, count)
    return slip, Runs._make(each[case] for each in runs)


def _surface(
    batch: RecordBatch,
    subject: Subject,
    record: Ints,
    values: Mapping[str, Floats],
    threads: int | None,
) -> tuple[RecordBatch, Runs]:
    """The surface motion of each record, with the `values` of the ground and the motion."""
    assert subject.settings is not None
    columns, jobs, tests = subject.ground.jobs(record, values, subject.chart)
    solver = Solver(batch, columns, jobs, subject.settings, threads)
    lengths = solver.jobs["length"].copy()
    rows, fl = np.zeros((record.size, lengths.max())), np.full(record.size, np.nan)
    found = solver.solve({"surface": rows} | ({"least_fl": fl} if tests else {}), samples=tests)
    motions = [row[:length] for row, length in zip(rows, lengths, strict=True)]
    names = tuple(batch.names[i] for i in record)
    return (
        RecordBatch(motions, lengths, batch.dt[record], names, record.shape),
        Runs(found["pga"], found["max_strain"], found["converged"] > 0, fl),
    )
