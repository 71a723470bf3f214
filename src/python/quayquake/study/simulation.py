"""The probability of damage, by Monte Carlo simulation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import NDArray

from quayquake._base import checks, limits
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.result import Result
from quayquake.damage.bedrock import RUN_FIELDS, Runs, flags_of
from quayquake.damage.flags import counted, warn_of_flags
from quayquake.damage.samples import Sampler, VerifyKeywords, check_keywords
from quayquake.damage.setting import is_damaged
from quayquake.motion.batch import Records
from quayquake.study.distributions import Distribution
from quayquake.study.draws import draw, joint_of
from quayquake.study.joint import Correlation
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
    #: From bedrock, the number of samples that are "not_converged", of "large_strain" and,
    #: if the ground was assessed, whose ground "liquefies".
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
    #: From here on None unless the ground was assessed for liquefaction. Its least F_L.
    fl: Floats | None = field(default=None, repr=False)
    #: Whether that is 1 or less. The seismic coefficient method does not hold for such a sample.
    liquefies: Bools | None = field(default=None, repr=False)
    #: Whether F_L is from the default line, an approximation of the standard's chart.
    fl_approximate: bool | None = field(default=None, repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each sample."""
        import pandas as pd

        outcome = ["acting", "critical", "damaged", "mode", "no_wedge"]
        outcome += [name for name in RUN_FIELDS if vars(self)[name] is not None]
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
    **keywords: Unpack[VerifyKeywords],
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
    check_keywords("monte_carlo", keywords)
    # With cov it is only a ceiling, and the samples are drawn a few blocks at a time.
    most = limits.BATCH if cov is None else 10 * limits.BATCH
    count = checks.integer("samples", samples, at_least=1, at_most=most)
    joint = joint_of(uncertain, correlation)
    if cov is None:
        limits.result_size(count * (len(uncertain) + 4), "run_study keeps its samples on disk")
    tally = Tally(Design(method, count, seed, 1 + len(uncertain)), cov)
    sampler = Sampler(records, facility, uncertain, **keywords)
    chosen, parts, moved = [], [], Counter[str]()
    for unit in tally.batches(count):
        record, drawn = draw(joint, len(sampler.records), unit)
        chosen.append(record)
        parts.append(part := sampler(record, drawn))
        moved.update(counted(part.moved))
        critical = np.column_stack([part.critical, *part.by_mode.values()])
        tally.add(is_damaged(part.acting[:, None], critical))

    def joined(name: str) -> Any:
        return np.concatenate([getattr(part, name) for part in parts])

    each = [part.runs for part in parts if part.runs]
    runs = Runs._make(map(np.concatenate, zip(*each, strict=True))) if each else None
    no_wedge, flagged = joined("no_wedge"), counted(flags_of(runs))
    warn_of_flags(
        f"{tally.samples:,} samples of {sampler.name}",
        {"no_wedge": int(no_wedge.sum()), **flagged},
        moved,
        fl_approximate=sampler.fl_approximate,
    )
    return MonteCarlo(
        facility=sampler.name,
        **tally.estimate()._asdict(),
        samples=tally.samples,
        failures=tally.failures(),
        moved=dict(moved),
        flagged=flagged,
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
        fl_approximate=sampler.fl_approximate,
        **(runs.columns() if runs else {}),
    )
