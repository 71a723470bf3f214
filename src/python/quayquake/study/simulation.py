"""The probability of damage, by Monte Carlo simulation."""

from __future__ import annotations

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Final

import numpy as np
from numpy.typing import NDArray

from quayquake._base import checks
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError, RangeWarning, warn
from quayquake._base.result import Result
from quayquake.acting.formulas import Formula
from quayquake.damage.bedrock import RUN_FIELDS, count_flags
from quayquake.damage.samples import Sampler
from quayquake.motion.batch import Records
from quayquake.study.distributions import Distribution, quantiles
from quayquake.wall.quay import Facility

if TYPE_CHECKING:
    import pandas as pd

_MOST_SAMPLES: Final = 10**8


@dataclass(frozen=True, eq=False, repr=False)
class MonteCarlo(Result):
    """The probability of damage, and the samples behind it."""

    facility: str
    probability: float
    #: The 95 % confidence interval of the probability.
    interval: tuple[float, float]
    #: The reliability index -Φ⁻¹(probability): infinite if no sample fails.
    beta: float
    samples: int
    failures: int
    #: By key, the number of samples that were out of range and were moved to the limit.
    moved: Mapping[str, int]
    #: From bedrock, the number of samples that are "not_converged" and of "large_strain".
    flagged: Mapping[str, int]
    #: Whether the depth of water is outside what the formula was fitted for.
    out_of_range: bool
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

    `method` is "lhs" (Latin hypercube) or "random". Every sample gets its own search for the
    critical circle, and from bedrock its own site response. Other keywords are those of `verify`.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> from scipy import stats
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> weak = qq.synthetic_record(6.0, 100, seed=1)
    >>> result = monte_carlo(weak, wall, {"friction": stats.norm(0.6, 0.03)}, samples=200, seed=1)
    >>> result.probability, round(result.interval[1], 3)
    (0.0, 0.018)
    """
    from scipy import special

    count = checks.integer("samples", samples, at_least=1, at_most=_MOST_SAMPLES)
    rng = np.random.default_rng(checks.integer("seed", seed, at_least=0))
    checks.choice("method", method, ("lhs", "random"))
    if not isinstance(uncertain, Mapping):
        raise InputError(f"uncertain is {reprlib.repr(uncertain)}; expected keys and distributions")
    sampler = Sampler(
        records, facility, uncertain, motion_at=motion_at, response=response,
        formula=formula, clamp=clamp, dt=dt, threads=threads,
    )  # fmt: skip

    def unit() -> Floats:
        within = rng.random(count)
        drawn = (rng.permutation(count) + within) / count if method == "lhs" else within
        return np.clip(drawn, 2.0**-53, 1 - 2.0**-53)

    record = (unit() * len(sampler.records)).astype(np.int64)
    outcomes = sampler(record, {key: quantiles(key, d, unit()) for key, d in uncertain.items()})
    moved = {key: int(flags.sum()) for key, flags in outcomes.moved.items()}
    if moved:
        counts = ", ".join(f"{n} of {key}" for key, n in moved.items())
        warn(
            f"of {count} samples, these were moved to the limit of their range: {counts}",
            RangeWarning,
        )
    failures = int(outcomes.damaged.sum())
    return MonteCarlo(
        facility=sampler.name,
        probability=failures / count,
        interval=binomial_interval(failures, count),
        beta=0.0 - float(special.ndtri(failures / count)),
        samples=count,
        failures=failures,
        moved=moved,
        flagged=count_flags(outcomes.runs, f"samples of {sampler.name}"),
        out_of_range=sampler.out_of_range,
        records=sampler.records,
        record=record,
        values=outcomes.values,
        acting=outcomes.acting,
        critical=outcomes.critical,
        damaged=outcomes.damaged,
        mode=outcomes.mode,
        no_wedge=outcomes.no_wedge,
        **(outcomes.runs.columns() if outcomes.runs else {}),
    )


def binomial_interval(failures: float, samples: float) -> tuple[float, float]:
    """The 95 % interval of Clopper and Pearson (1934), which has a width also with no failure."""
    from scipy.special import betaincinv

    low = betaincinv(failures, samples - failures + 1, 0.025) if failures > 0 else 0.0
    high = betaincinv(failures + 1, samples - failures, 0.975) if failures < samples else 1.0
    return float(low), float(high)
