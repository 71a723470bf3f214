"""A site's amplification from a neighbour's, where no earthquake has been recorded."""

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake.motion.amplification import (
    BAND,
    Amplification,
    one_amplification,
    require_band,
    require_cover,
    rising,
)


def shift_amplification(
    reference: Amplification, peak_hz: float, *, reference_peak_hz: float | None = None
) -> Amplification:
    """A neighbour's amplification, slid along the logarithm of frequency to a site's H/V peak.

    What stood at `reference_peak_hz`, by default the highest peak of `reference`, moves to
    `peak_hz`. Heights are kept, since those of H/V are not trusted (port standard 2018,
    1.2.2 (2)). The ends of the table move too.

    >>> shift_amplification(Amplification([0.1, 2, 20], [1, 8, 1]), 1.0).frequency_hz.tolist()
    [0.05, 1.0, 10.0]
    """
    f = one_amplification("reference", reference).frequency_hz
    target = checks.number("peak_hz", peak_hz, at_least=0.01, at_most=100)
    if reference_peak_hz is None:
        source = reference.peak_hz()
    else:
        source = checks.number("reference_peak_hz", reference_peak_hz, at_least=f[0], at_most=f[-1])
    # Rows that differ in the last digit alone may fall together.
    moved, rows = np.unique(f * (target / source), return_index=True)
    name = f"{reference.name} shifted to {target:.3g} Hz".strip()
    return Amplification(moved, reference.factor[rows], name=name)


def empirical_amplification(
    reference: Amplification,
    a: ArrayLike,
    b: ArrayLike,
    *,
    frequency_hz: ArrayLike | None = None,
    band_hz: tuple[float, float] = BAND,
) -> Amplification:
    """A port's amplification GP from that of a K-NET or KiK-net station nearby, GK.

    log10(GP / GK) = `a` + `b` log10(GK), by equation 1.2.1 of the port standard (2018). Both run
    from the seismic to the engineering bedrock. The coefficients are numbers, or series at
    `frequency_hz` that are joined by straight lines against the logarithm of frequency. The result
    spans what both tables cover, which must include `band_hz`, in Hz.

    >>> empirical_amplification(Amplification([0.1, 20], [1, 100]), 1.0, -0.5).factor.round(6)
    array([ 10., 100.])
    """
    require_band(one_amplification("reference", reference), band_hz)
    f = reference.frequency_hz
    given = f[[0, -1]] if frequency_hz is None else rising("frequency_hz", frequency_hz)
    require_cover("the table of coefficients", given, *band_hz)
    f = np.union1d(f, given)
    f = f[(f >= max(given[0], reference.frequency_hz[0]))]
    f = f[(f <= min(given[-1], reference.frequency_hz[-1]))]

    def coefficient(name: str, value: ArrayLike) -> Floats:
        values = checks.numbers(name, value, at_least=-10, at_most=10)
        if values.ndim and (frequency_hz is None or values.shape != given.shape):
            raise InputError(
                f"{name} has shape {values.shape}; expected one number, or one for each of "
                "frequency_hz"
            )
        found: Floats = np.interp(np.log(f), np.log(given), np.broadcast_to(values, given.shape))
        return found

    with np.errstate(over="ignore"):
        factor = 10 ** coefficient("a", a) * reference.at(f) ** (1 + coefficient("b", b))
    return Amplification(f, factor, name=f"port near {reference.name or 'the station'}")
