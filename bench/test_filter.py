"""Filter, peak and SRSS against the fastest transforms on PyPI."""

import ducc0
import numpy as np
import pyfftw
import scipy.fft
from scipy.linalg.blas import ddot, idamax

import quayquake as qq

DT = 0.01
#: Batched peers take this many samples at a time, which is where they are quickest.
CHUNK = 2**16


def noise(count, length):
    return np.random.default_rng(1).normal(0, 100, (count, length))


def planned_pyfftw(records, shapes):
    """A loop on measured plans with no temporaries. BLAS finds the peak and the SRSS."""
    count, n = records.shape
    signal = pyfftw.empty_aligned(n)
    spectrum, product = pyfftw.empty_aligned((2, n // 2 + 8), complex)[:, : n // 2 + 1]
    forward = pyfftw.FFTW(signal, spectrum, flags=["FFTW_MEASURE", "FFTW_DESTROY_INPUT"])
    inverse = pyfftw.FFTW(product, signal, direction="FFTW_BACKWARD", flags=["FFTW_MEASURE"])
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


def all_peers(records, shape):
    return {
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
        targets={"pyFFTW": 2},
        rounds=5,
    )
    assert_agree(answers, 1e-10)
