"""Synthetic motions by the stochastic method, on the spectrum of the port standard (2018)."""

import math

import numpy as np

from quayquake._base import checks, limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake.motion import fft
from quayquake.motion.radiation import corner_frequency, path_term, source_term
from quayquake.motion.record import Record

_PATH_DURATION = 0.05  # s/km
_SITE_CORNER = 1.0  # Hz
# The envelope peaks at a fifth of its length and has fallen to 5 % at its end (Boore 2003).
_PEAK_AT, _END_LEVEL = 0.2, 0.05


def synthetic_record(
    magnitude: float,
    distance_km: float,
    *,
    seed: int,
    dt: float = 0.01,
    stress_drop_mpa: float = 10.0,
    density: float = 2.7,
    vs: float = 3500.0,
    radiation: float = 0.63,
    partition: float = 0.71,
    q0: float = 166.0,
    q_exponent: float = 0.76,
    amplification: float = 3.0,
    kappa: float = 0.04,
) -> Record:
    """One horizontal component at an outcrop of engineering bedrock (2E), in Gal.

    Noise under an envelope is given the Fourier amplitude of an omega-squared source and its path
    (the standard's equations 1.3.5 to 1.3.7) and of a generic site, after Boore (2003). It serves
    for trials and studies; a design motion needs the site's own amplification and phase.

    `magnitude` is the moment magnitude, and `distance_km` is to the source. `density` (t/m³) and
    `vs` (m/s) are those of the seismic bedrock, `radiation` and `partition` the standard's R and
    PRTITN, and Q = `q0` f^`q_exponent`. The site's gain rises from 1 to `amplification` around
    1 Hz and decays as exp(-pi `kappa` f), with `kappa` in s.

    >>> synthetic_record(7.0, 30.0, seed=1).name
    'synthetic M7 30 km seed 1'
    """
    magnitude = checks.number("magnitude", magnitude, at_least=3, at_most=9.5)
    distance_km = checks.number("distance_km", distance_km, above=0, at_most=2000)
    seed = checks.integer("seed", seed, at_least=0)
    dt = checks.number("dt", dt, above=0, at_most=0.1)
    stress_drop = 1e6 * checks.number("stress_drop_mpa", stress_drop_mpa, at_least=0.1, at_most=200)
    rho = 1e3 * checks.number("density (t/m3)", density, at_least=1, at_most=5)
    vs = checks.number("vs (m/s)", vs, at_least=500, at_most=8000)
    radiation = checks.number("radiation", radiation, above=0, at_most=1)
    partition = checks.number("partition", partition, above=0, at_most=1)
    q0 = checks.number("q0", q0, at_least=1)
    q_exponent = checks.number("q_exponent", q_exponent, at_least=0, at_most=1)
    amplification = checks.number("amplification", amplification, above=0, at_most=100)
    kappa = checks.number("kappa", kappa, at_least=0, at_most=1)

    moment = 10 ** (1.5 * magnitude + 9.1)
    radius = (7 * moment / (16 * stress_drop)) ** (1 / 3)  # Eshelby's circular crack
    corner = corner_frequency(math.pi * radius**2, vs)
    # No site is close to all of a large fault, so the motion saturates within the source's radius.
    distance = math.hypot(1e3 * distance_km, radius)

    noise = _windowed_noise(1 / corner + _PATH_DURATION * distance / 1e3, corner, dt, seed)
    n = fft.length_for(noise.size)
    f = np.arange(n // 2 + 1, dtype=np.float64) / (n * dt)
    source = source_term(
        f, moment, corner, rho=rho, vs=vs, radiation=radiation, partition=partition
    )
    path = path_term(f, distance, vs=vs, q0=q0, q_exponent=q_exponent)
    site = np.hypot(_SITE_CORNER, amplification * f) / np.hypot(_SITE_CORNER, f)
    site *= np.exp(-math.pi * kappa * f)

    # By Parseval's theorem, noise of unit energy has a mean squared amplitude of 1.
    spectrum = fft.rfft(noise / math.sqrt(math.fsum(noise**2)), n) * (source * path * site / dt)
    name = f"synthetic M{magnitude:g} {distance_km:g} km seed {seed}"
    return Record(fft.irfft(spectrum, n)[: noise.size], dt, unit="m/s2", name=name)


def _windowed_noise(duration: float, corner: float, dt: float, seed: int) -> Floats:
    """White noise under the envelope of Saragoni and Hart, with silence on both sides.

    The source's filter spreads each sample both ways as exp(-2 pi `corner` |t|); the silence
    takes that spread, so that the record starts and ends at rest.
    """
    length = max(2 * duration, 20 * dt)
    silence = max(1 / corner, 2.0)
    samples = (1.5 * length + 2 * silence) / dt
    if samples > limits.SAMPLES:
        raise InputError(
            f"dt is {dt:g}, which gives {samples:.3g} samples; expected at most {limits.SAMPLES:,}"
        )
    t = np.arange(round(1.5 * length / dt), dtype=np.float64) * dt / (_PEAK_AT * length)
    power = -_PEAK_AT * math.log(_END_LEVEL) / (1 + _PEAK_AT * (math.log(_PEAK_AT) - 1))
    envelope = (t * np.exp(1 - t)) ** power
    noise = envelope * np.random.default_rng(seed).standard_normal(t.size)
    return np.pad(noise, round(silence / dt))
