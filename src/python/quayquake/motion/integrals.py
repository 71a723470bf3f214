"""The velocity and displacement of the ground, and the measures made from them.

The integrals start from rest, and are exact for an acceleration that is straight between samples.
Nothing is corrected first: an offset in the record makes them drift.
"""

from quayquake import _core
from quayquake._base.checks import Floats
from quayquake._base.result import shaped
from quayquake._base.runtime import native_run
from quayquake.motion.batch import Records, record_batch
from quayquake.motion.record import Record, one_record


def velocity_cm_s(record: Record) -> Floats:
    """The velocity at each sample, in cm/s, from rest.

    >>> float(velocity_cm_s(Record([100.0] * 201, 0.01))[-1])
    200.0
    """
    return _integral(record, 0)


def displacement_cm(record: Record) -> Floats:
    """The displacement at each sample, in cm, from rest.

    >>> float(displacement_cm(Record([100.0] * 201, 0.01))[-1])
    200.0
    """
    return _integral(record, 1)


def pgv(records: Records, *, dt: float | None = None, threads: int | None = None) -> Floats:
    """The largest absolute velocity of each record, in cm/s.

    >>> float(pgv(Record([0.0, -100.0, 0.0], 0.5)))
    50.0
    """
    return _measures(records, dt, threads)[0]


def psi(records: Records, *, dt: float | None = None, threads: int | None = None) -> Floats:
    """The root of the time integral of squared velocity, in cm/s^0.5, for each record.

    This is the velocity PSI value of Fukunaga et al. (2016), appendix A.

    >>> round(float(psi(Record([10.0] * 301, 0.01))), 6)
    30.0
    """
    return _measures(records, dt, threads)[1]


def _integral(record: Record, which: int) -> Floats:
    batch = record_batch(one_record("record", record))
    series = _core.integrate(record.acc, record.dt)[which]
    batch.check_answers(series)
    return series


def _measures(records: Records, dt: float | None, threads: int | None) -> tuple[Floats, Floats]:
    batch = record_batch(records, dt)
    peak, root = _core.velocity_measures(batch.native(), batch.dt, native_run(threads, "Velocity"))
    batch.check_answers(root)
    return shaped(peak, batch.shape), shaped(root, batch.shape)
