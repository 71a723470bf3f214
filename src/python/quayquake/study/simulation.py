"""The probability of damage, by Monte Carlo simulation."""

from __future__ import annotations

import reprlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from quayquake._base import checks, limits
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError
from quayquake._base.result import Result
from quayquake.acting.formulas import Formula
from quayquake.damage.bedrock import RUN_FIELDS, Runs, count_flags
from quayquake.damage.samples import Sampler
from quayquake.damage.setting import is_damaged
from quayquake.motion.batch import Records
from quayquake.study.distributions import Distribution
from quayquake.study.joint import Correlation, Joint
from quayquake.study.model import warn_of_flags, wedges_unreported
from quayquake.study.sampling import Design, Estimate
from quayquake.study.tally import Tally
from quayquake.wall.quay import Facility

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class MonteCarlo(Result):
    """The probability of damage, and the samples behind it."""

    facility: str
    probability: float
    #: The 95 % confidence interval of the probability.
    interval: tuple[float, float]
    #: The reliability index -Φ⁻¹(probability): infinite if no sample fails.
    beta: float
    #: The standard error of the probability, over the probability.
    cov: float
    samples: int
    failures: int
    #: By key, the number of samples that were out of range and were moved to the limit.
    moved: Mapping[str, int]
    #: From bedrock, the number of samples that are "not_converged" and of "large_strain".
    flagged: Mapping[str, int]
    #: Whether the depth of water is outside what the formula was fitted for.
    out_of_range: bool
    #: The `.probability`, `.interval`, `.beta` and `.cov` of each mode of failure by itself.
    by_mode: Mapping[str, Estimate] = field(repr=False)
    #: The "probability", "low" and "high" after growing numbers of "samples".
    history: Mapping[str, Floats] = field(repr=False)
    records: tuple[str, ...] = field(repr=False)
    #: From here on, an item for each sample. This is its place in `records`.
    record: Ints = field(repr=False)
    values: Mapping[str, Floats] = field(repr=False)
    acting: Floats = field(repr=False)
    critical: Floats = field(repr=False)
    damaged: Bools = field(repr=False)
    mode: NDArray[np.str_] = field(repr=False)
    no_wedge: Bools = field(repr=False)
    #: From here on the site responses, None for records at the surface. The peak there, in Gal.
    pga: Floats | None = field(default=None, repr=False)
    #: The largest shear strain of any layer, as a ratio.
    max_strain: Floats | None = field(default=None, repr=False)
    converged: Bools | None = field(default=None, repr=False)
    #: Whether the strain passes 1 %, beyond which the site response is not to be trusted.
    large_strain: Bools | None = field(default=None, repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each sample."""
        import pandas as pd

        outcome = ["acting", "critical", "damaged", "mode", "no_wedge"]
        outcome += () if self.pga is None else RUN_FIELDS
        record = pd.Series(self.records).array.take(self.record)
        return pd.DataFrame(
            {"record": record, **self.values, **{k: vars(self)[k] for k in outcome}}
        )


def monte_carlo(
    records: Records,
    facility: Facility,
    uncertain: Mapping[str, Distribution],
    *,
    samples: int,
    seed: int,
    method: str = "lhs",
    correlation: Correlation | None = None,
    cov: float | None = None,
    motion_at: str | None = None,
    response: Mapping[str, Any] | None = None,
    formula: str | Formula | None = None,
    clamp: bool = False,
    dt: float | None = None,
    threads: int | None = None,
) -> MonteCarlo:
    """The probability that one of the records, drawn at random, damages an uncertain facility.

    `uncertain` maps keys to distributions of `scipy.stats`. A key is a number of the facility, or:

    - "motion.scale", a factor on the record;
    - "site.vs_scale", a factor on the Vs of every layer above the half-space;
    - "site.vs_z", the standard normal z of their Vs^(1 + 0.05 z) (NILIM Technical Note 378, eq. 1);
    - "site.profile.0.vs", or another layer's `thickness`, `unit_weight`, `vs` or `damping`.

    `method` is "lhs" (Latin hypercube), "sobol" or "random". `correlation` gives Pearson's
    coefficients, as {(a, b): rho} or a matrix. With `cov` the run stops before `samples` once the
    estimate has that coefficient of variation. Every sample gets its own search for the critical
    circle, and from bedrock its own site response. Other keywords are those of `verify`.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> from scipy import stats
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> weak = qq.synthetic_record(6.0, 100, seed=1)
    >>> result = monte_carlo(weak, wall, {"friction": stats.norm(0.6, 0.03)}, samples=200, seed=1)
    >>> result.probability, round(result.interval[1], 3)
    (0.0, 0.018)
    """
    # With cov it is only a ceiling, and the samples are drawn a few blocks at a time.
    most = limits.BATCH if cov is None else 10 * limits.BATCH
    count = checks.integer("samples", samples, at_least=1, at_most=most)
    if not isinstance(uncertain, Mapping):
        raise InputError(f"uncertain is {reprlib.repr(uncertain)}; expected keys and distributions")
    if cov is None:
        limits.result_size(count * (len(uncertain) + 4), "run_study keeps its samples on disk")
    tally = Tally(Design(method, count, seed, 1 + len(uncertain)), cov)
    joint = Joint(uncertain, correlation)
    sampler = Sampler(
        records, facility, uncertain, motion_at=motion_at, response=response,
        formula=formula, clamp=clamp, dt=dt, threads=threads,
    )  # fmt: skip
    chosen, parts = [], []
    for u in tally.batches(count):
        chosen.append((u[:, 0] * len(sampler.records)).astype(np.int64))
        drawn = dict(zip(joint.names, joint.from_unit(u[:, 1:]).T, strict=True))
        with wedges_unreported():
            parts.append(part := sampler(chosen[-1], drawn))
        critical = np.column_stack([part.critical, *part.by_mode.values()])
        tally.add(is_damaged(part.acting[:, None], critical))

    def joined(name: str) -> Any:
        return np.concatenate([getattr(part, name) for part in parts])

    moved = Counter[str]()
    for part in parts:
        moved.update({key: int(flags.sum()) for key, flags in part.moved.items()})
    no_wedge = joined("no_wedge")
    warn_of_flags(f"of {tally.samples} samples", moved, {"no_wedge": int(no_wedge.sum())})
    each = [part.runs for part in parts if part.runs]
    runs = Runs._make(map(np.concatenate, zip(*each, strict=True))) if each else None
    return MonteCarlo(
        facility=sampler.name,
        **tally.estimate()._asdict(),
        samples=tally.samples,
        failures=tally.failures(),
        moved=dict(moved),
        flagged=count_flags(runs, f"samples of {sampler.name}"),
        out_of_range=sampler.out_of_range,
        by_mode={mode: tally.estimate(i) for i, mode in enumerate(parts[0].by_mode, 1)},
        history=tally.history(),
        records=sampler.records,
        record=np.concatenate(chosen),
        values={key: np.concatenate([part.values[key] for part in parts]) for key in joint.names},
        acting=joined("acting"),
        critical=joined("critical"),
        damaged=joined("damaged"),
        mode=joined("mode"),
        no_wedge=no_wedge,
        **(runs.columns() if runs else {}),
    )
