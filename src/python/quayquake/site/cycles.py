"""How the shape of a wave bears on liquefaction (Yamazaki and Emoto 2010, section 4)."""

import numpy as np
from numpy.typing import ArrayLike

from quayquake import _core
from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.result import shaped
from quayquake._base.runtime import native_run
from quayquake.motion.record import Record


def effective_cycles(history: ArrayLike | Record, *, threads: int | None = None) -> Floats:
    """N_ef: half the number of half-waves that reach 0.6 of the peak (section 4.1).

    `history` is shear stress in any unit, or many histories along the last axis. A half-wave runs
    from one change of sign to the next, and those at the two ends count too.

    >>> print(effective_cycles([0, 10, 7, 9, -6, 2, -8, 0]))
    1.5
    """
    values = checks.numbers("history", history.acc if isinstance(history, Record) else history)
    if not values.ndim or not values.size:
        raise InputError(f"history has shape {values.shape}; expected a list of samples")
    rows = values.reshape(-1, values.shape[-1])
    return shaped(_core.effective_cycles(rows, native_run(threads, "Cycles")), values.shape[:-1])


def waveform_factor(cycles: ArrayLike, relative_density: ArrayLike) -> Floats:
    """c_α = (N_ef / 5)^(0.2 - 0.7 Dr), or 1 if Dr is under 2/7 (equations 7 and 8).

    It divides the equivalent acceleration. Dr is a ratio, and the arguments broadcast together.

    >>> print(f"{waveform_factor(1, 0.6):.2f}")
    1.42
    """
    counts, densities = _checked(cycles, relative_density, 0.0)
    return shaped(_core.waveform_factor(counts, densities), counts.shape)


def irregular_load_factor(cycles: ArrayLike, relative_density: ArrayLike) -> Floats:
    """c₂ = (4 Dr - 0.2) N_ef^(0.2 - 0.7 Dr), for Dr from 2/7 up (equations 1 to 4).

    It is the peak stress ratio at which an irregular wave liquefies sand, over that of 20 sines.

    >>> print(f"{irregular_load_factor(1, 0.5):.2f}")
    1.80
    """
    counts, densities = _checked(cycles, relative_density, 2 / 7)
    return shaped(_core.irregular_load_factor(counts, densities), counts.shape)


def _checked(cycles: object, relative_density: object, loosest: float) -> tuple[Floats, Floats]:
    count = checks.numbers("cycles", cycles, above=0)
    density = checks.numbers("relative_density", relative_density, at_least=loosest)
    checks.require("relative_density", density, density <= 1, "a ratio of at most 1")
    shape = checks.common_shape({"cycles": count, "relative_density": density})
    return np.broadcast_to(count, shape), np.broadcast_to(density, shape)
