"""The phase velocities of Love and Rayleigh waves in a profile, through disba."""

import math
from importlib.util import find_spec
from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks, limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake.motion.dispersion import Dispersion, frequencies
from quayquake.site.layer import density
from quayquake.site.profile import Profile, one_profile

_WAVES: Final = {
    "love": "Love wave",
    "rayleigh": "Rayleigh wave",
    "slowest": "Love or Rayleigh wave",
}
_USUAL_HZ: Final = np.geomspace(0.05, 50, 121)
#: Vp over Vs at a Poisson's ratio of 0.3, and the Vp of water in m/s.
_VP_RATIO: Final = math.sqrt(3.5)
_WATER_VP: Final = 1500.0

# Steps of the search for a root, over the least Vs. Short waves crowd their modes just above that
# Vs, and need the finer one.
_STEP: Final = 1e-3
_FINE_STEP: Final = 2e-5
_CROWDED: Final = 1.02


def phase_velocity(
    profile: Profile,
    frequency_hz: ArrayLike | None = None,
    *,
    wave: str = "slowest",
    vp: ArrayLike | None = None,
) -> Dispersion:
    """The phase velocity in m/s of the fundamental mode, at small strain. It needs `[waves]`.

    `wave` is "love", "rayleigh" or "slowest": the lesser of the two at each frequency, which the
    Standard (1.4) offers as the worst case. By default there are 40 frequencies a decade, from
    0.05 to 50 Hz. Rayleigh waves need `vp`, in m/s for each layer. Without it Poisson's ratio is
    0.3, and Vp is at least 1,500 m/s below the water table.

    >>> from quayquake import Layer, Profile
    >>> ground = Profile([Layer(20, 18, 150), Layer(0, 20, 500)])
    >>> phase_velocity(ground, [1, 5], wave="love").velocity.round().tolist()
    [484.0, 161.0]
    """
    one_profile("profile", profile)
    checks.choice("wave", wave, _WAVES)
    asked = _USUAL_HZ if frequency_hz is None else checks.real_array("frequency_hz", frequency_hz)
    advice = "the result's .at() interpolates"
    limits.at_most("frequency_hz", asked.size, "frequencies", limits.FREQUENCIES, advice)
    frequency = frequencies(asked)
    model = _model(profile, vp)
    if find_spec("disba") is None:
        raise InputError("phase velocities need disba; pip install 'quayquake[waves]' brings it")
    kinds = ("love", "rayleigh") if wave == "slowest" else (wave,)
    velocity = np.min([_fundamental(model, 1 / frequency, kind) for kind in kinds], axis=0)
    if np.isinf(velocity).any():
        raise InputError(
            f"the profile carries no {_WAVES[wave]} at {frequency[np.isinf(velocity)][0]:.3g} Hz "
            f"that is slower than its half-space, of Vs {profile.layers[-1].vs:g} m/s; expected "
            "softer layers over a stiffer half-space"
        )
    name = f"{profile.name}: {_WAVES[wave]}" if profile.name else _WAVES[wave]
    return Dispersion(frequency, velocity, name=name)


def _model(profile: Profile, vp: ArrayLike | None) -> Floats:
    """Rows of thickness, Vp, Vs and density, with the pieces of split layers joined."""
    vs = checks.numbers("vs", [layer.vs for layer in profile.layers], at_least=20, at_most=1e4)
    if vp is None:
        table = math.inf if profile.water_table is None else profile.water_table
        wet = np.append(profile.middles, profile.tops[-1]) >= table
        fast = np.maximum(_VP_RATIO * vs, _WATER_VP * wet)
    else:
        fast, count = checks.numbers("vp", vp, at_most=1e5), profile.origin[-1] + 1
        if fast.shape == (count,):
            fast = fast[list(profile.origin)]
        if fast.shape != vs.shape:
            raise InputError(
                f"vp has shape {fast.shape}; expected {count} numbers, one for each layer and the "
                "half-space"
            )
        checks.require("vp", fast, fast >= 1.4 * vs, "at least 1.4 times the layer's vs")
    soil = np.array([fast, vs, [density(layer.unit_weight) for layer in profile.layers]])
    firsts = np.flatnonzero(np.append(True, np.diff(soil).any(axis=0)))
    if firsts.size == 1:  # The solver needs a layer over the half-space.
        return np.vstack([[1.0, 0.0], soil[:, [0, 0]]])
    return np.vstack([np.append(np.diff(profile.tops[firsts]), 0.0), soil[:, firsts]])


def _fundamental(model: Floats, periods: Floats, wave: str) -> Floats:
    """The velocity at each period, or infinity where no such wave is trapped."""
    import disba  # type: ignore[import-untyped, import-not-found, unused-ignore]

    # In units of the least Vs, the steps suit any ground.
    unit = model[2].min()
    thickness, vp, vs = model[:3] / unit

    def root(period: float, step: float) -> float:
        solver = disba.PhaseDispersion(thickness, vp, vs, model[3], dc=step)
        try:
            found = solver(np.array([period]), wave=wave).velocity
        except disba.DispersionError:
            return math.inf
        return float(found[0]) if found.size and found[0] <= vs[-1] else math.inf

    if wave == "love" and vs[-1] == 1:
        return np.full(periods.size, math.inf)
    # Each period is searched from below, since following a curve can jump to a higher mode.
    velocity = np.array([root(period, _STEP) for period in periods])
    for index in np.flatnonzero((velocity > 1) & (velocity < _CROWDED)):
        velocity[index] = min(velocity[index], root(periods[index], _FINE_STEP))
    # Long Love waves are trapped if the layers are on balance the softer. Their root is then
    # missed only where it is within a step of the half-space's Vs.
    if wave == "love" and np.sum(thickness * model[3] * (vs[-1] ** 2 - vs**2)) > 0:
        velocity = np.minimum(velocity, vs[-1])
    scaled: Floats = velocity * unit
    return scaled
