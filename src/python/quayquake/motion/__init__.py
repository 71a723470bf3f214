"""Ground motions: records, their rotation, and synthetic ones."""

from quayquake.motion.record import Record
from quayquake.motion.rotation import rotate
from quayquake.motion.synthetic import synthetic_record

__all__ = ["Record", "rotate", "synthetic_record"]
