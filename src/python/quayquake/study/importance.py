"""Importance sampling from a mixture of normal densities around every failure region."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Final

import numpy as np

from quayquake._base.checks import Bools, Floats
from quayquake.study import search
from quayquake.study.limit import LimitState
from quayquake.study.regions import centres_of
from quayquake.study.sampling import Design, Estimate, binomial_interval, reliability_index
from quayquake.study.search import Margin, norms
from quayquake.study.tally import Tally

#: The share of the variables' own density, which bounds every weight (Hesterberg 1995), and
#: likewise of a wider one, which reaches regions that the search missed.
_DEFENSIVE: Final = 0.1
#: Each centre has a density of each scatter. The narrow ones suit small regions.
_SCATTERS: Final = np.array([1.0, 0.3, 0.08])
_PILOT_SHARES: Final = np.array([0.7, 0.15, 0.15])
#: Of the samples around centres, the share that serves a wall's modes and not the system.
_FOR_MODES: Final = 0.3
#: The points of the cloud, and the descents from it for each margin. A wall needs fewer, as each
#: of its modes has a margin of its own.
_EFFORT: Final = (2048, 32)
_EFFORT_BY_MODE: Final = (384, 4)


@dataclass(frozen=True, eq=False)
class Mixture:
    """Round normal densities in standard normal space."""

    centres: Floats
    scatters: Floats
    shares: Floats

    def draw(self, u: Floats) -> Floats:
        """Samples, from points of a unit cube whose first dimension chooses the density."""
        from scipy.special import ndtri

        k = np.searchsorted(np.cumsum(self.shares)[:-1], u[:, 0], side="right")
        return self.centres[k] + self.scatters[k, None] * ndtri(u[:, 1:])

    def ratios(self, z: Floats) -> Floats:
        """Each density over the standard normal one, a row for each point."""
        own = norms(z)[:, None] ** 2
        apart = own - 2 * z @ self.centres.T + norms(self.centres) ** 2
        logs = (own - apart / self.scatters**2) / 2 - z.shape[1] * np.log(self.scatters)
        ratios: Floats = np.exp(np.clip(logs, -600, 600))
        return ratios

    def weights(self, z: Floats) -> Floats:
        """The standard normal density over the mixture's."""
        return 1 / (self.ratios(z) @ self.shares)


def _rarer(state: LimitState, column: int, survival: bool) -> Margin:
    """A margin that is 0 or less in the event of interest: failure, or else survival."""

    def margin(z: Floats) -> Floats:
        values = state.probe(z)[:, column]
        return np.where(values == 0, 1e-300, -values) if survival else values

    return margin


def proposal(state: LimitState, seed: int) -> tuple[Mixture, Bools]:
    """The density to draw from, and for each column whether survival is the rarer event."""
    rng, d = np.random.default_rng(seed), state.dimensions
    survival = (state(state.joint.from_normal(rng.standard_normal((128, d)))) <= 0).mean(0) > 0.5
    scattered, starts = _EFFORT_BY_MODE if state.modes else _EFFORT
    points = search.cloud(rng, scattered, d)
    margins = state.probe(points)
    happened = np.where(survival, margins > 0, margins <= 0)
    # A wall fails in the regions of its modes, but survives in a region of its own.
    columns = range(bool(state.modes) and not survival[0], survival.size)
    found = []
    for column in columns:
        others = rng.choice(len(points), starts, replace=False)
        margin = _rarer(state, column, survival[column])
        found.append(centres_of(margin, points[[0, *others]], points[happened[:, column]], rng))
    origin = np.zeros((1, d))
    if not (found := [each for each in found if each.size]):
        return Mixture(origin, np.ones(1), np.ones(1)), survival

    centres = np.concatenate(found)
    count, nearest = len(centres), float(norms(centres).min())
    mixture = Mixture(
        np.concatenate([origin, origin, centres.repeat(_SCATTERS.size, axis=0)]),
        np.concatenate([[1, math.sqrt(1 + max(nearest, 2) ** 2 / d)], np.tile(_SCATTERS, count)]),
        _defended(np.tile(_PILOT_SHARES, count)),
    )
    # Whatever the pilot says, each centre keeps a share that falls slowly with its distance.
    priors = [np.exp((norms(each).min() ** 2 - norms(each) ** 2) / 4) for each in found]
    floor = np.kron(np.concatenate([each / each.sum() for each in priors]), _SCATTERS == 1)
    shares = 0.3 * floor / floor.sum() + 0.7 * _fitted_shares(state, mixture, survival, rng)
    return replace(mixture, shares=_defended(shares)), survival


def _defended(shares: Floats) -> Floats:
    return np.concatenate([[_DEFENSIVE] * 2, (1 - 2 * _DEFENSIVE) * shares / shares.sum()])


def _fitted_shares(
    state: LimitState, pilot: Mixture, survival: Bools, rng: np.random.Generator
) -> Floats:
    """The centres' shares that best match a pilot run's events, by expectation-maximisation."""
    count = min(1000 + 20 * len(pilot.shares), 4000)
    z = pilot.draw(np.maximum(rng.random((count, state.dimensions + 1)), 2.0**-53))
    margins, weights = state.probe(z), pilot.weights(z)
    ratios, total = pilot.ratios(z)[:, 2:], np.zeros(len(pilot.shares) - 2)
    for column, happened in enumerate(np.where(survival, margins > 0, margins <= 0).T):
        if not happened.any():
            continue
        shares, of_events = pilot.shares[2:], ratios[happened]
        of_events /= of_events.max(axis=1, keepdims=True)
        mass = weights[happened] / weights[happened].sum()
        for _ in range(5):
            shares = shares * ((mass / (of_events @ shares + 1e-300)) @ of_events)
        total += shares * (_FOR_MODES / len(state.modes) if column else 1 - _FOR_MODES)
    return total / total.sum() if total.any() else total


class WeightedTally(Tally):
    """A tally of samples from a `Mixture`. It sums the weights of each column's rarer event."""

    def __init__(
        self, design: Design, cov: float | None, mixture: Mixture, survival: Bools
    ) -> None:
        super().__init__(design, cov)
        self._survival, self._heaviest = survival, 1 / float(mixture.shares[0])
        self._sums: list[Floats] = []

    def add_weighted(self, failed: Bools, weights: Floats) -> None:
        """Count the (n, columns) verdicts of the last batch, whose samples have these weights."""
        terms, starts = (failed != self._survival) * weights[:, None], self._starts(failed)
        sums = [np.add.reduceat(each, starts) for each in (terms, terms**2)]
        self._sums.append(np.stack([*sums, np.maximum.reduceat(terms, starts)], axis=-1))
        self.add(failed)

    def estimate(self, column: int = 0, blocks: int | None = None) -> Estimate:
        """The mean weight, with the gamma interval of Fay and Feuer (1997) for a weighted count.

        Its upper end allows for one more sample of the largest weight seen.
        """
        from scipy.special import gammaincinv

        if self._heaviest == 1:
            return super().estimate(column, blocks)
        self._sums = [np.concatenate(self._sums)]
        sums, squares, peaks = self._sums[0][:blocks, column].T
        n, peak = float(self._sizes(blocks).sum()), float(peaks.max())
        p, error = float(sums.sum()) / n, 0.0
        if peak < 1e-150 or n < 2:
            low, high = 0.0, self._heaviest * binomial_interval(float(peak > 1e-150), n)[1]
        else:
            # In units of the largest weight, so that nothing underflows.
            total = p * n / peak
            variance = max(float(squares.sum()) / peak**2 - total**2 / n, 1.0)
            low, high = (
                float(gammaincinv(mean**2 / spread, level)) * spread / mean * peak / n
                for mean, spread, level in (
                    (total, variance, 0.025),
                    (total + 1, variance + 1, 0.975),
                )
            )
            error = math.sqrt(variance) * peak / n
        p, low, high = (min(each, 1.0) for each in (p, low, high))
        beta = reliability_index(p)
        if self._survival[column]:
            p, low, high, beta = 1 - p, 1 - high, 1 - low, 0.0 - beta
        return Estimate(p, (low, high), beta, error / p if p and (error or p == 1) else math.inf)
