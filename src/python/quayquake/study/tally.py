"""A run through the blocks of a design, which stops once the estimate is precise enough."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Final

import numpy as np

from quayquake._base import checks
from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import RangeWarning, warn
from quayquake._base.runtime import report_progress
from quayquake.study.sampling import Design, Estimate, estimate

#: A coefficient of variation from fewer samples or failures than these is itself too uncertain.
_LEAST_SAMPLES: Final = 256
_LEAST_FAILURES: Final = 10
_HISTORY_POINTS: Final = 40


class Tally:
    """Failures by block, in columns: the first is the system's, and any others are its modes'."""

    def __init__(self, design: Design, cov: float | None) -> None:
        self.design = design
        self.cov = None if cov is None else checks.number("cov", cov, above=0, below=1)
        self.samples = 0
        self._failures: list[Floats] = []

    @property
    def blocks(self) -> int:
        """The number of blocks so far."""
        return -(-self.samples // self.design.block_size)

    def batches(self, rows: int) -> Iterator[Floats]:
        """The points of whole blocks, about `rows` at a time. `add` each before taking the next."""
        design = self.design
        while self.blocks < design.blocks and not self.precise():
            first, count = self.blocks, -(-rows // design.block_size)
            if self.cov is not None:
                count = min(count, 1 + first // 16)
            last = min(first + count, design.blocks)
            yield np.concatenate([design.block(i) for i in range(first, last)])
            report_progress("Samples", self.samples, design.samples)
        if self.cov is not None and not self.precise():
            warn(
                f"after all {self.samples} samples, with {self.failures()} failures, cov is "
                f"{self.estimate().cov:.3g}; to be sure of {self.cov:g}, allow more samples",
                RangeWarning,
            )

    def add(self, failed: Bools) -> None:
        """Count the (n, columns) verdicts of the last batch."""
        self._failures.append(np.add.reduceat(failed, self._starts(failed), dtype=np.float64))
        self.samples += len(failed)

    def _starts(self, batch: Bools) -> range:
        return range(0, len(batch), self.design.block_size)

    def failures(self, column: int = 0) -> int:
        """The number of samples that failed."""
        return int(sum(each[:, column].sum() for each in self._failures))

    def precise(self) -> bool:
        """Whether a coefficient of variation was asked for and is reached."""
        return (
            self.cov is not None
            and self.samples >= _LEAST_SAMPLES
            and self.failures() >= _LEAST_FAILURES
            and self.estimate().cov <= self.cov
        )

    def _sizes(self, blocks: int | None) -> Floats:
        size = self.design.block_size
        left: Floats = self.samples - size * np.arange(blocks or self.blocks, dtype=np.float64)
        return left.clip(max=size)

    def estimate(self, column: int = 0, blocks: int | None = None) -> Estimate:
        """The estimate from the first `blocks`, or from all."""
        self._failures = [np.concatenate(self._failures)]
        return estimate(self.design.method, self._failures[0][:blocks, column], self._sizes(blocks))

    def history(self) -> dict[str, Floats]:
        """The system's "probability", "low" and "high" after growing numbers of "samples"."""
        stops = {math.ceil(n - 1e-6) for n in np.geomspace(1, self.blocks, _HISTORY_POINTS)}
        found = [(self._sizes(n).sum(), self.estimate(0, n)) for n in sorted(stops)]
        table = np.array([(n, each.probability, *each.interval) for n, each in found])
        return dict(zip(("samples", "probability", "low", "high"), table.T, strict=True))
