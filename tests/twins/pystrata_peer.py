"""The same site response in pyStrata."""

import numpy as np
import pystrata


def prepare(record, profile, n_fft):
    pystrata.site.COMP_MODULUS_MODEL = "seed"
    layers = []
    for layer, curves in zip(profile.layers, profile.curves, strict=True):
        modulus, damping = None, layer.damping
        if curves is not None:
            modulus, damping = (
                pystrata.site.NonlinearProperty("", curves.strain, values)
                for values in (curves.modulus_ratio, curves.damping)
            )
        soil = pystrata.site.SoilType("", layer.unit_weight, modulus, damping)
        layers.append(pystrata.site.Layer(soil, layer.thickness, layer.vs))
    acc = np.pad(record.acc / 980.665, (0, n_fft - record.acc.size))
    return pystrata.motion.TimeSeriesMotion("", "", record.dt, acc), pystrata.site.Profile(layers)


def respond(motion, ground, tolerance, max_iterations):
    """The surface motion in Gal and the peak strains. `tolerance` is a ratio."""
    calculator = pystrata.propagation.EquivalentLinearCalculator(
        strain_ratio=0.65, tolerance=100 * tolerance, max_iterations=max_iterations
    )
    base = ground.location("outcrop", index=-1)
    calculator(motion, ground, base)
    transfer = calculator.calc_accel_tf(base, ground.location("outcrop", index=0))
    strains = np.array([layer.strain / 0.65 for layer in ground[:-1]])
    return 980.665 * motion.calc_time_series(transfer), strains
