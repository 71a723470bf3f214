"""Ground motions: records, their processing, their measures and spectra, and synthetic ones."""

from quayquake.motion.amplification import Amplification
from quayquake.motion.fourier import FourierSpectrum, fourier_spectrum
from quayquake.motion.integrals import displacement, pgv, psi, velocity
from quayquake.motion.processing import band_pass, correct_baseline, resample
from quayquake.motion.record import Record
from quayquake.motion.rotation import rotate
from quayquake.motion.rupture import Rupture
from quayquake.motion.scenarios import Scenario, scenario
from quayquake.motion.sliding import SlidingDisplacement, sliding_displacement
from quayquake.motion.spectrum import ResponseSpectrum, response_spectrum
from quayquake.motion.synthetic import synthetic_record

__all__ = [
    "Amplification",
    "FourierSpectrum",
    "Record",
    "ResponseSpectrum",
    "Rupture",
    "Scenario",
    "SlidingDisplacement",
    "band_pass",
    "correct_baseline",
    "displacement",
    "fourier_spectrum",
    "pgv",
    "psi",
    "resample",
    "response_spectrum",
    "rotate",
    "scenario",
    "sliding_displacement",
    "synthetic_record",
    "velocity",
]
