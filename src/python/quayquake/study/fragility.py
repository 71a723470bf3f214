"""Fragility curves: the probability of damage against the scale of the motion."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Unpack

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks, limits
from quayquake._base.checks import Floats, Ints
from quayquake._base.errors import InputError, RangeWarning, warn
from quayquake._base.result import Result
from quayquake.damage.bedrock import flags_of
from quayquake.damage.flags import counted, warn_of_flags
from quayquake.damage.ground import MOTION_SCALE
from quayquake.damage.samples import Sampler, VerifyKeywords, check_keywords
from quayquake.damage.setting import is_damaged
from quayquake.motion.batch import Records
from quayquake.study.distributions import Distribution
from quayquake.study.draws import draw, joint_of, whole_design
from quayquake.study.joint import Correlation
from quayquake.study.sampling import share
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
    #: From bedrock, the counts of `MonteCarlo.flagged` at each scale.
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
    **keywords: Unpack[VerifyKeywords],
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
    check_keywords("fragility_curve", keywords)
    levels = np.array(checks.numbers("scales", scales, above=0), ndmin=1)
    if levels.ndim > 1 or not levels.size:
        raise InputError(f"scales has shape {levels.shape}; expected a list of numbers")
    limits.at_most("scales", levels.size, "values", limits.SCALES)
    joint = joint_of(uncertain, correlation)
    design, unit = whole_design(joint, method, samples, seed)
    sampler = Sampler(records, facility, dict.fromkeys([*joint.names, MOTION_SCALE]), **keywords)
    record, drawn = draw(joint, len(sampler.records), unit)
    walls, ground, _, moved = sampler.varied(drawn)
    critical, own_scale = sampler.critical(walls, record.size), ground.get(MOTION_SCALE, 1.0)
    what = f"{record.size:,} samples of {sampler.name}"
    warn_of_flags(what, counted({"no_wedge": critical.no_wedge}), counted(moved))

    found, failures, flags = [], [], []
    for level in levels:
        scale = np.full(record.size, level) * own_scale
        acting, runs = sampler.acting(record, walls, {**ground, MOTION_SCALE: scale})
        damaged = is_damaged(acting, critical.kh)
        found.append(share(design, damaged))
        failures.append(damaged.sum())
        flags.append(counted(flags_of(runs)))
    flagged = {cause: np.array([each[cause] for each in flags]) for cause in flags[0]}
    warn_of_flags(
        f"{what}, counted at each of {levels.size} scales",
        {cause: int(counts.sum()) for cause, counts in flagged.items()},
        fl_approximate=sampler.fl_approximate,
    )
    probability = np.array([each.probability for each in found])
    median, dispersion = fit_lognormal(levels, probability) or (None, None)
    if median is None:
        warn(
            f"no lognormal curve fits {sampler.name}: it needs two scales at which some samples "
            "fail and some do not, and a probability that rises",
            RangeWarning,
        )
    return Fragility(
        facility=sampler.name,
        scale=levels,
        probability=probability,
        interval=np.array([each.interval for each in found]),
        beta=np.array([each.beta for each in found]),
        median=median,
        dispersion=dispersion,
        samples=design.samples,
        failures=np.array(failures),
        at_rest=int((critical.kh <= 0).sum()),
        moved=counted(moved),
        flagged=flagged,
        out_of_range=sampler.out_of_range,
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
