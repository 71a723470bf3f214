"""Filter, peak and SRSS against the fastest transforms on PyPI."""

from timeit import timeit

import ducc0
import numpy as np
import pyfftw
import pytest
import scipy.fft
from scipy.linalg.blas import ddot, idamax

import quayquake as qq
from quayquake._base.runtime import supported_instruction_sets, using_instruction_set
from scoreboard import turn

try:
    import mkl_fft
except ImportError:  # It exists only for x86.
    mkl_fft = None

DT = 0.01
#: Batched peers take this many samples at a time, which is where they are quickest.
CHUNK = 2**16


def noise(count, length):
    return np.random.default_rng(1).normal(0, 100, (count, length))


def best_plan(source, target, direction):
    """FFTW plans by timing, and a plan made in a busy spell can take half as long again."""
    plans = []
    for _ in range(6):
        pyfftw.forget_wisdom()
        flags = ["FFTW_MEASURE", "FFTW_DESTROY_INPUT"]
        plans.append(pyfftw.FFTW(source, target, direction=direction, flags=flags))
    source[:] = 0
    times = [[timeit(plan.execute, number=2) for plan in plans] for _ in range(100)]
    return plans[np.min(times, axis=0).argmin()]


def planned_pyfftw(records, shapes):
    """A loop on measured plans with no temporaries. BLAS finds the peak and the SRSS."""
    count, n = records.shape
    signal = pyfftw.empty_aligned(n)
    spectrum, product = pyfftw.empty_aligned((2, n // 2 + 8), complex)[:, : n // 2 + 1]
    forward = best_plan(signal, spectrum, "FFTW_FORWARD")
    inverse = best_plan(product, signal, "FFTW_BACKWARD")
    gains = [shape(np.fft.rfftfreq(n, DT)) / n for shape in shapes]
    found = np.empty((2, count, len(shapes)))

    def run():
        for r, record in enumerate(records):
            signal[:] = record
            forward.execute()
            for f, gain in enumerate(gains):
                np.multiply(spectrum, gain, out=product)
                inverse.execute()
                found[0, r, f] = abs(signal[idamax(signal)])
                found[1, r, f] = ddot(signal, signal) ** 0.5
        return found

    return run


def batched(records, shape, rfft, irfft):
    count, n = records.shape
    gain, found = shape(np.fft.rfftfreq(n, DT)), np.empty((2, count, 1))
    step = max(1, CHUNK // n)

    def run():
        for start in range(0, count, step):
            spectra = rfft(records[start : start + step])
            spectra *= gain
            for r, signal in enumerate(irfft(spectra, n), start):
                found[:, r, 0] = abs(signal[idamax(signal)]), ddot(signal, signal) ** 0.5
        return found

    return run


def planned_mkl(records, shape):
    """A loop into the same arrays, on the descriptor that mkl_fft keeps."""
    count, n = records.shape
    gain, found = shape(np.fft.rfftfreq(n, DT)), np.empty((2, count, 1))
    signal, spectrum = pyfftw.empty_aligned(n), pyfftw.empty_aligned(n // 2 + 1, complex)

    def run():
        for r, record in enumerate(records):
            mkl_fft.rfft(record, out=spectrum)
            mkl_fft.irfft(np.multiply(spectrum, gain, out=spectrum), n, out=signal)
            found[:, r, 0] = abs(signal[idamax(signal)]), ddot(signal, signal) ** 0.5
        return found

    return run


def all_peers(records, shape):
    # Once it has freed a block this large, glibc keeps smaller ones. Until then the peers' scratch
    # memory comes from the system on every call, which can triple their time.
    np.empty(2**21)
    peers = {
        "pyFFTW": planned_pyfftw(records, [shape]),
        "SciPy": batched(
            records, shape, scipy.fft.rfft, lambda x, n: scipy.fft.irfft(x, n, overwrite_x=True)
        ),
        "ducc0": batched(
            records,
            shape,
            lambda x: ducc0.fft.r2c(x, axes=[1]),
            lambda x, n: ducc0.fft.c2r(
                x, axes=[1], lastsize=n, forward=False, inorm=2, allow_overwriting_input=True
            ),
        ),
    }
    return peers | ({"mkl_fft": planned_mkl(records, shape)} if mkl_fft else {})


def ours(records, shapes, **keywords):
    def run():
        found = qq.filter_peaks(records, shapes, dt=DT, **keywords)
        return np.stack([found.peak, found.srss])

    return run


def assert_agree(answers, tolerance):
    for answer in answers.values():
        np.testing.assert_allclose(answer, answers["ours"], rtol=tolerance)


GRAVITY = qq.Formula.named("gravity").filter


def test_filter_peaks(scoreboard):
    records = noise(1000, 16384)
    answers = scoreboard.race(
        "Filter, peak, SRSS: 1,000 records of 16,384",
        ours=ours(records, [GRAVITY]),
        peers=all_peers(records, GRAVITY),
        targets={"pyFFTW": 3},
        rounds=20,
    )
    assert_agree(answers, 1e-10)


def test_single_precision(scoreboard):
    records = noise(1000, 16384)
    answers = scoreboard.race(
        "The same in single precision",
        ours=ours(records, [GRAVITY], precision="single"),
        peers={"pyFFTW, double": planned_pyfftw(records, [GRAVITY])},
        targets={"pyFFTW, double": 5},
        rounds=20,
    )
    assert_agree(answers, 1e-4)


@pytest.mark.parametrize("length", [2**power for power in range(12, 18)])
def test_every_length(scoreboard, length):
    """The peers keep their widest instructions, also against our AVX2."""
    records = noise(2**22 // length, length)
    peers, own = all_peers(records, GRAVITY), ours(records, [GRAVITY])

    def forced(name):
        with using_instruction_set(name):
            return own()

    wide = supported_instruction_sets()[1:] or supported_instruction_sets()
    runners = peers | {name: lambda name=name: forced(name) for name in wide}
    assert_agree({"ours": own()} | {name: run() for name, run in runners.items()}, 1e-10)
    rounds = [[turn(run) for run in runners.values()] for _ in range(5)]
    best = dict(zip(runners, np.min(rounds, axis=0), strict=True))
    fastest = min(peers, key=best.get)
    for name in wide:
        work = f"Filtering at {length:,} samples, {name}"
        scoreboard.ratio(work, f"{fastest}, the fastest", best[name], best[fastest], at_least=1)
