"""Ground motions: records, their processing and measures, and synthetic and design motions."""

from quayquake.motion.amplification import Amplification
from quayquake.motion.amplification_borrowed import empirical_amplification, shift_amplification
from quayquake.motion.amplification_correction import correct_to_site
from quayquake.motion.amplification_observed import amplification_from_records, hv_spectrum
from quayquake.motion.attenuation import effective_distance_km, rock_pga, source_radius_km
from quayquake.motion.crust import CrustalMovement, Dislocation, crustal_movement
from quayquake.motion.dispersion import Dispersion
from quayquake.motion.fourier import FourierSpectrum, fourier_spectrum
from quayquake.motion.integrals import displacement_cm, pgv, psi, velocity_cm_s
from quayquake.motion.passage import GroundStrain, WavePassage, ground_strain, wave_passage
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
    "CrustalMovement",
    "Dislocation",
    "Dispersion",
    "FourierSpectrum",
    "GroundStrain",
    "Record",
    "ResponseSpectrum",
    "Rupture",
    "Scenario",
    "SlidingDisplacement",
    "WavePassage",
    "amplification_from_records",
    "band_pass",
    "correct_baseline",
    "correct_to_site",
    "crustal_movement",
    "displacement_cm",
    "effective_distance_km",
    "empirical_amplification",
    "fourier_spectrum",
    "ground_strain",
    "hv_spectrum",
    "pgv",
    "psi",
    "resample",
    "response_spectrum",
    "rock_pga",
    "rotate",
    "scenario",
    "shift_amplification",
    "sliding_displacement",
    "source_radius_km",
    "synthetic_record",
    "velocity_cm_s",
    "wave_passage",
]
