"""Designs of samples in independent blocks, and the probability that their failures estimate."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError

DESIGNS: Final = ("random", "lhs", "sobol")
#: A design of as many samples has at least this many blocks, whose scatter gives the interval.
LEAST_BLOCKS: Final = 16
_LARGEST_BLOCK: Final = 4096
_SOBOL_BITS: Final = 30
_SOBOL_DIMENSIONS: Final = 21201
#: With fewer failures, survivals or blocks than this, the scatter of blocks says too little.
_FEW: Final = 10


@dataclass(frozen=True)
class Design:
    """`samples` points of the open unit cube, in blocks that are independent of one another.

    Each block is a whole Latin hypercube ("lhs"), a scrambled Sobol net ("sobol") or "random".
    Blocks have one size, a power of two of at most 4096, but for the last, which has the rest.

    >>> design = Design("sobol", 1000, seed=1, dimensions=3)
    >>> design.blocks, design.block(0).shape, design.size(31)
    (32, (32, 3), 8)
    """

    method: str
    samples: int
    seed: int
    dimensions: int

    def __post_init__(self) -> None:
        checks.choice("method", self.method, DESIGNS)
        most = _SOBOL_DIMENSIONS if self.method == "sobol" else None
        vars(self).update(
            samples=checks.integer("samples", self.samples, at_least=1, at_most=2**53),
            seed=checks.integer("seed", self.seed, at_least=0),
            dimensions=checks.integer("dimensions", self.dimensions, at_least=0, at_most=most),
        )

    @property
    def block_size(self) -> int:
        """The number of points in each block but the last. Block i starts at i times this."""
        return min(1 << (max(self.samples // LEAST_BLOCKS, 1).bit_length() - 1), _LARGEST_BLOCK)

    @property
    def blocks(self) -> int:
        """The number of blocks."""
        return -(-self.samples // self.block_size)

    def size(self, i: int) -> int:
        """The number of points in block `i`."""
        index = checks.integer("block", i, at_least=0, at_most=self.blocks - 1)
        return min(self.block_size, self.samples - index * self.block_size)

    def block(self, i: int) -> Floats:
        """The points of block `i`, a row each. No other block has a bearing on them."""
        count = self.size(i)
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(int(i),)))
        points = rng.random((self.dimensions, count))
        if self.method == "lhs":
            strata = np.broadcast_to(np.arange(count), points.shape)
            points = (rng.permuted(strata, axis=1) + points) / count
        elif self.method == "sobol" and self.dimensions:
            from scipy.stats import qmc

            engine = qmc.Sobol(self.dimensions, bits=_SOBOL_BITS, rng=rng)
            net = engine.random_base2((count - 1).bit_length())[:count]
            # The net lies on a grid. A random place in the cell makes each point truly uniform.
            points = net.T + points * 2.0**-_SOBOL_BITS
        return np.clip(points, 2.0**-53, 1 - 2.0**-53).T


class Estimate(NamedTuple):
    """A probability from samples."""

    probability: float
    #: The 95 % confidence interval.
    interval: tuple[float, float]
    #: The reliability index -Φ⁻¹(probability): infinite if no sample fails.
    beta: float
    #: The estimate's standard error over the estimate: infinite if no sample fails.
    cov: float


def estimate(method: str, failures_by_block: ArrayLike, size_by_block: ArrayLike) -> Estimate:
    """The probability of failure, from the failures in each block of a `Design`.

    Random samples, and any with few failures, get the exact interval of Clopper and Pearson (1934).
    The others get it for the number of random samples that would scatter as their blocks do
    (Korn and Graubard 1998).

    >>> none = estimate("lhs", [0] * 20, [10] * 20)
    >>> none.probability, round(none.interval[1], 3), none.cov
    (0.0, 0.018, inf)
    """
    from scipy import special

    checks.choice("method", method, DESIGNS)
    failed = checks.numbers("failures_by_block", failures_by_block, at_least=0)
    sizes = checks.numbers("size_by_block", size_by_block, at_least=1)
    if failed.shape != sizes.shape or failed.ndim != 1 or not failed.size:
        raise InputError(
            f"failures_by_block has shape {failed.shape} and size_by_block {sizes.shape}; "
            "expected a number in each for every block"
        )
    checks.require("failures_by_block", failed, failed <= sizes, "at most the size of the block")
    failures, samples, blocks = float(failed.sum()), float(sizes.sum()), failed.size
    p = failures / samples
    variance = p * (1 - p) / samples
    interval = binomial_interval(failures, samples)
    if method != "random" and min(failures, samples - failures, blocks) >= _FEW:
        # Counts are whole numbers, so all blocks may agree by chance. The 4 stands for the blocks
        # that could have differed by one and were not seen, as in the "plus four" interval.
        squares = float(np.square(failed - p * sizes).sum()) + 4
        variance = squares * blocks / (blocks - 1) / samples**2
        widening = float(special.stdtrit(blocks - 1, 0.975) / special.ndtri(0.975)) ** 2
        effective = p * (1 - p) / (variance * widening)
        interval = binomial_interval(p * effective, effective)
    return Estimate(p, interval, reliability_index(p), math.sqrt(variance) / p if p else math.inf)


def share(design: Design, failed: Bools) -> Estimate:
    """The probability that flags, one for each sample of `design`, estimate."""
    block = np.arange(design.samples) // design.block_size
    return estimate(design.method, np.bincount(block, failed), np.bincount(block))


def reliability_index(probability: float) -> float:
    """β = -Φ⁻¹(probability)."""
    from scipy.special import ndtri

    return 0.0 - float(ndtri(probability))


def binomial_interval(failures: float, samples: float) -> tuple[float, float]:
    """The 95 % interval of Clopper and Pearson (1934), which has a width also with no failure."""
    from scipy.special import betaincinv

    low = betaincinv(failures, samples - failures + 1, 0.025) if failures > 0 else 0.0
    high = betaincinv(failures + 1, samples - failures, 0.975) if failures < samples else 1.0
    return float(low), float(high)
