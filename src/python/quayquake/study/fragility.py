"""Fragility curves: the probability of damage against the scale of the motion."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Floats, Ints
from quayquake._base.errors import InputError, RangeWarning, warn
from quayquake._base.result import Result
from quayquake.acting.coefficient import coefficients
from quayquake.acting.filters import filter_shape
from quayquake.acting.formulas import Formula
from quayquake.damage.bedrock import count_flags
from quayquake.damage.ground import MOTION_SCALE
from quayquake.damage.setting import formula_for, is_damaged, outside_range, wall_sites
from quayquake.damage.surface import surface_motions
from quayquake.motion.batch import Records, record_batch
from quayquake.study.distributions import Distribution
from quayquake.study.draws import Draws, share
from quayquake.study.joint import Correlation
from quayquake.wall.analysis import critical_of
from quayquake.wall.quay import Facility

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Fragility(Result):
    """The probability of damage at each scale of the motion, and a lognormal curve through it."""

    facility: str
    scale: Floats
    probability: Floats
    #: The 95 % confidence interval at each scale: scales by 2.
    interval: Floats
    beta: Floats
    #: Of the curve Φ(ln(scale / median) / dispersion). None if the scales do not determine it.
    median: float | None
    dispersion: float | None
    samples: int
    failures: Ints
    #: The number of samples that fail with no earthquake, and so at every scale.
    at_rest: int
    #: By key, the number of samples that were out of range and were moved to the limit.
    moved: Mapping[str, int]
    #: From bedrock, by scale, the number of samples that are "not_converged" and of "large_strain".
    flagged: Mapping[str, Ints]
    #: Whether the depth of water is outside what the formula was fitted for.
    out_of_range: bool

    def fitted(self, scale: ArrayLike) -> Floats:
        """The probability that the lognormal curve gives at any scale."""
        from scipy.special import ndtr

        if self.median is None or self.dispersion is None:
            raise InputError(f"no curve was fitted for {self.facility}; run more scales")
        with np.errstate(divide="ignore"):
            logarithm = np.log(checks.numbers("scale", scale, at_least=0) / self.median)
        return ndtr(logarithm / self.dispersion)

    def to_frame(self) -> pd.DataFrame:
        """A row for each scale."""
        import pandas as pd

        low, high = self.interval.T
        columns = {"scale": self.scale, "probability": self.probability}
        columns |= {"interval_low": low, "interval_high": high, "beta": self.beta}
        if self.median is not None:
            columns["fitted"] = self.fitted(self.scale)
        return pd.DataFrame({**columns, "failures": self.failures, **self.flagged})


def fragility_curve(
    records: Records,
    facility: Facility,
    uncertain: Mapping[str, Distribution],
    scales: ArrayLike,
    *,
    samples: int,
    seed: int,
    method: str = "lhs",
    correlation: Correlation | None = None,
    motion_at: str | None = None,
    response: Mapping[str, Any] | None = None,
    formula: str | Formula | None = None,
    clamp: bool = False,
    dt: float | None = None,
    threads: int | None = None,
) -> Fragility:
    """The probability of damage with the records multiplied by each of `scales`.

    All scales share the samples and their critical coefficients. A sampled "motion.scale"
    multiplies the records further. From bedrock, a site response that is not linear is run again at
    each scale. The other arguments are those of `monte_carlo`.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> from scipy import stats
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> record, scatter = qq.synthetic_record(7.5, 30, seed=1), {"motion.scale": stats.lognorm(0.5)}
    >>> curve = fragility_curve(record, wall, scatter, [0.5, 1, 2, 4], samples=4000, seed=1)
    >>> round(curve.dispersion, 2)
    0.5
    """
    levels = np.array(checks.numbers("scales", scales, above=0), ndmin=1)
    if levels.ndim > 1 or not levels.size:
        raise InputError(f"scales has shape {levels.shape}; expected a list of numbers")
    batch = record_batch(records, dt)
    draws = Draws(
        batch, facility, uncertain, samples=samples, seed=seed, method=method,
        correlation=correlation, motion_at=motion_at, response=response,
    )  # fmt: skip
    chosen = formula_for(facility, formula)
    out_of_range = bool(outside_range([draws.name], [facility], [chosen])[0])
    walls = draws.walls.broadcast("samples", draws.scale)
    sites = wall_sites(draws.name, walls, chosen, draws.ground, draws.site)
    keys, shape = [MOTION_SCALE, *draws.site], filter_shape("filter", chosen.filter)
    surface = surface_motions(batch, draws.ground, keys, draws.settings, shape, threads)
    kh = np.broadcast_to(critical_of(draws.walls, threads).kh, draws.record.shape)
    critical = np.minimum(kh, chosen.kh_max) if clamp else kh

    found, failures, flags = [], [], []
    for level in levels:
        peak, srss, runs = surface(draws.record, {MOTION_SCALE: draws.scale * level, **draws.site})
        acting = coefficients(chosen, peak, srss, sites, clamp=clamp, threads=threads, paired=True)
        damaged = is_damaged(acting[0], critical)
        found.append(share(draws.design, damaged))
        failures.append(damaged.sum())
        flags.append(count_flags(runs, f"samples of {draws.name} at scale {level:g}"))
    probability = np.array([each.probability for each in found])
    median, dispersion = fit_lognormal(levels, probability) or (None, None)
    if median is None:
        warn(
            f"no lognormal curve fits {draws.name}: it needs two scales at which some samples fail "
            "and some do not, and a probability that rises",
            RangeWarning,
        )
    return Fragility(
        facility=draws.name,
        scale=levels,
        probability=probability,
        interval=np.array([each.interval for each in found]),
        beta=np.array([each.beta for each in found]),
        median=median,
        dispersion=dispersion,
        samples=draws.design.samples,
        failures=np.array(failures),
        at_rest=int((kh <= 0).sum()),
        moved=draws.moved,
        flagged={key: np.array([each[key] for each in flags]) for key in flags[0]},
        out_of_range=out_of_range,
    )


def fit_lognormal(scale: Floats, probability: Floats) -> tuple[float, float] | None:
    """The median and dispersion of greatest binomial likelihood, if there are any."""
    from scipy.optimize import minimize
    from scipy.special import log_ndtr

    between = scale[(probability > 0) & (probability < 1)]
    if np.unique(between).size < 2 or np.ptp(probability) == 0:
        return None
    centre, width = float(np.log(between).mean()), float(np.log(between).std())
    x = (np.log(scale) - centre) / width

    def cost(line: Floats) -> tuple[float, Floats]:
        z = line[0] + line[1] * x
        fails, stands, density = log_ndtr(z), log_ndtr(-z), -(z**2 + math.log(2 * math.pi)) / 2
        slope = (1 - probability) * np.exp(density - stands) - probability * np.exp(density - fails)
        value = -float(probability @ fails + (1 - probability) @ stands)
        return value, np.array([slope.sum(), slope @ x])

    # The cost is convex, so the start does not matter.
    offset, gain = minimize(cost, np.array([0.0, 1.0]), jac=True, tol=1e-12).x
    if gain <= 0 or abs(log_median := centre - width * offset / gain) > 100:
        return None
    return math.exp(log_median), float(width / gain)
