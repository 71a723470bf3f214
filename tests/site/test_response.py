import pickle
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import quayquake as qq
from twins import site as twin

QUAKE = qq.synthetic_record(6.3, 25, seed=3)
ROCK = qq.Layer(0, 21, 700, damping=0.01)


def random_profile(seed, count=6, curves="darendeli"):
    draw = np.random.default_rng(seed).uniform
    layers = [
        qq.Layer(draw(1, 5), draw(15, 21), draw(120, 350), damping=draw(0, 0.1), curves=curves)
        for _ in range(count)
    ]
    return qq.Profile([*layers, ROCK])


@cache
def iterated(seed, n_fft, **options):
    """The twin's answer, which is the same for every instruction set."""
    return twin.iterate(QUAKE, random_profile(seed), n_fft, **options)


def close(found, expected, share):
    assert_allclose(found, expected[: len(found)], rtol=0, atol=share * abs(expected).max())


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("modulus", twin.MODULI)
def test_one_layer_has_its_closed_form(modulus):
    f = np.linspace(0, 60, 101)
    ground = qq.Profile([qq.Layer(12, 17, 180, damping=0.07), ROCK])
    result = qq.site_response(QUAKE, ground, method="linear", modulus=modulus, frequency_hz=f)
    soil, rock = (v * np.sqrt(twin.MODULI[modulus](h)) for v, h in ((180, 0.07), (700, 0.01)))
    kh, alpha = 2 * np.pi * f * 12 / soil, 17 * soil / (21 * rock)
    assert_allclose(result.transfer, 1 / (np.cos(kh) + 1j * alpha * np.sin(kh)), rtol=1e-11)
    assert_allclose(result.transfer_within, 1 / np.cos(kh), rtol=1e-11)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("motion_at", ["bedrock", "within", "surface"])
@pytest.mark.parametrize("n_fft", [2048, 4096, 32768])
def test_every_linear_output_agrees_with_the_twin(motion_at, n_fft):
    ground, record = random_profile(1, 3, None), qq.Record(QUAKE.acc[:2000], 0.02)
    places = [(2, 0.3), (0, 0.0), (1, 0.0), (3, 0.0)]
    options = {"method": "linear", "motion_at": motion_at, "n_fft": n_fft}
    keep = ["surface", "bedrock", "peaks", "motion", "outcrop", "stress", "strain"]
    depths = [ground.tops[m] + z for m, z in places]
    result = qq.site_response(record, ground, keep=keep, depths=depths, **options)
    exact = twin.Solution(record, ground, twin.on_curves(ground, [0] * 3), n_fft, motion_at)
    close(result.surface.acc, exact.history("motion", 0, 0), 1e-10)
    close(result.bedrock.acc, exact.history("outcrop", 3, 0), 1e-10)
    for quantity in keep[3:]:
        for found, place in zip(getattr(result, quantity), places, strict=True):
            assert_allclose(
                found,
                exact.history(quantity, *place)[:2000],
                rtol=1e-8,
                atol=1e-8 * abs(found).max() + 1e-15,
            )
    assert_allclose(result.max_strain, exact.peaks("strain"), rtol=1e-10)
    assert_allclose(result.max_stress, exact.peaks("stress"), rtol=1e-10)
    assert_allclose(result.max_acceleration, exact.peaks("motion", 0), rtol=1e-10)
    assert result.pga == result.surface.pga


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize(("seed", "motion_at"), [(1, "bedrock"), (2, "bedrock"), (3, "within")])
def test_iteration_reaches_the_fixed_point_of_the_twin(seed, motion_at):
    ground = random_profile(seed)
    result = qq.site_response(
        QUAKE,
        ground,
        motion_at=motion_at,
        tolerance=1e-9,
        max_iterations=99,
        n_fft=2**13 if motion_at == "bedrock" else None,
    )
    exact = iterated(seed, int(result.n_fft), motion_at=motion_at, rounds=60)
    assert_allclose(result.max_strain, exact.peaks("strain"), rtol=1e-6)
    close(result.surface.acc, exact.history("motion", 0, 0), 1e-6)
    on_curves = twin.on_curves(ground, 0.65 * result.max_strain)[:-1]
    assert_allclose(np.c_[result.modulus_ratio, result.damping], on_curves, rtol=1e-12)


@pytest.mark.usefixtures("instruction_set")
def test_the_frequency_dependent_method_agrees_with_the_twin_and_damps_less():
    ground = random_profile(4)
    result = qq.site_response(QUAKE, ground, method="fdel", tolerance=1e-4, max_iterations=99)
    exact = iterated(4, int(result.n_fft), method="fdel", rounds=30)
    assert_allclose(result.max_strain, exact.peaks("strain"), rtol=0.01)
    close(result.surface.acc, exact.history("motion", 0, 0), 0.01)
    plain = qq.site_response(QUAKE, ground).surface
    high = [abs(np.fft.rfft(r.acc))[r.acc.size // 7 :].sum() for r in (result.surface, plain)]
    assert high[0] > 1.2 * high[1]


@pytest.mark.parametrize(("method", "share"), [("linear", 1e-4), ("eql", 2e-3), ("fdel", 2e-3)])
def test_deconvolving_and_propagating_again_returns_the_record(method, share):
    ground, options = random_profile(5), {"method": method, "tolerance": 1e-4, "max_iterations": 99}
    down = qq.site_response(QUAKE, ground, motion_at="surface", **options)
    close(qq.site_response(down.bedrock, ground, **options).surface.acc, QUAKE.acc, share)


def test_deconvolving_an_abrupt_start_warns_and_zeros_cure_it():
    ground, start = random_profile(5), int(abs(QUAKE.acc).argmax()) - 50
    abrupt = qq.Record(QUAKE.acc[start:], QUAKE.dt, name="late")
    options = {"method": "linear", "motion_at": "surface"}
    with pytest.warns(qq.InputWarning, match="late cannot be deconvolved whole.* Put 1 s of zeros"):
        qq.site_response(abrupt, ground, **options)
    # Peaks alone lose nothing that was asked for.
    qq.site_response(abrupt, ground, keep="peaks", **options)
    padded = qq.Record(np.pad(abrupt.acc, (100, 0)), QUAKE.dt)
    down = qq.site_response(padded, ground, **options)
    close(qq.site_response(down.bedrock, ground, method="linear").surface.acc, padded.acc, 2e-3)


def test_a_cut_off_removes_what_is_above_it():
    record = qq.Record(np.pad(QUAKE.acc, (0, 8192 - QUAKE.acc.size)), QUAKE.dt)
    result = qq.site_response(record, random_profile(5), motion_at="surface", cutoff_hz=10)
    amplitude, f = abs(np.fft.rfft(result.bedrock.acc)), np.fft.rfftfreq(8192, QUAKE.dt)
    assert amplitude[f > 10].max() < 1e-12 * amplitude[(f > 9) & (f < 10)].max()


DEEP = qq.Profile([qq.Layer(10, 15, 60, damping=0.3)] * 60 + [ROCK])
NOISE = qq.Record(np.random.default_rng(1).normal(size=6000) * np.hanning(6000), 0.001)


@pytest.mark.usefixtures("instruction_set")
def test_a_deep_soft_damped_column_does_not_overflow():
    whole = qq.Profile([qq.Layer(600, 15, 60, damping=0.3), ROCK])
    options = {"keep": ["peaks", "surface"], "frequency_hz": [500], "n_fft": 2**17}
    split, single = (qq.site_response(NOISE, ground, **options) for ground in (DEEP, whole))
    assert 0 < split.pga < 0.01
    assert np.isfinite([split.max_strain, split.max_stress]).all()
    assert split.transfer == 0
    close(split.surface.acc, single.surface.acc, 1e-9)
    # These many long spectra are found in two descents.
    assert_allclose(split.max_stress / split.max_strain, 15 / 9.8 * 60**2, rtol=0.35)


@pytest.mark.filterwarnings("ignore:.* cannot be deconvolved whole")
def test_deconvolution_says_when_it_diverges():
    with pytest.warns(qq.RangeWarning, match="diverged"):
        result = qq.site_response(NOISE, DEEP, motion_at="surface")
    assert result.diverged
    assert result.bedrock.pga < 100 * NOISE.pga


@pytest.mark.parametrize("method", ["linear", "eql"])
@pytest.mark.parametrize("motion_at", ["bedrock", "within"])
def test_a_record_that_ends_in_mid_shaking_does_not_wrap_round(method, motion_at):
    t = np.arange(2048) * 0.01
    cut = qq.Record(20 * np.sin(2 * np.pi * 2.5 * t) * np.clip((t - 15) / 5, 0, 1), 0.01)
    ground = qq.Profile([qq.Layer(20, 18, 200, curves="darendeli"), ROCK])
    result = qq.site_response(cut, ground, method=method, motion_at=motion_at)
    assert abs(result.surface.acc[:1000]).max() < 2e-3 * result.pga
    # The ringing after the record's end is kept.
    assert abs(result.surface.acc[-20:]).max() < 0.02 * result.pga
    with pytest.warns(qq.RangeWarning, match="still rang"):
        wrapped = qq.site_response(cut, ground, method=method, motion_at=motion_at, n_fft=2048)
    assert abs(wrapped.surface.acc[:1000]).max() > 0.5 * wrapped.pga


def test_a_record_that_ends_at_rest_is_not_padded():
    record = qq.Record(np.pad(QUAKE.acc, (0, 8192 - QUAKE.acc.size)), QUAKE.dt)
    result = qq.site_response(record, random_profile(1))
    assert (result.n_fft, result.surface.acc.size) == (8192, 8192)


@pytest.mark.parametrize("method", ["linear", "eql", "fdel"])
@pytest.mark.parametrize("motion_at", ["bedrock", "surface"])
def test_a_silent_record_has_no_response(method, motion_at):
    silence = qq.Record(np.zeros(7), 0.01)
    result = qq.site_response(silence, random_profile(1), method=method, motion_at=motion_at)
    assert (result.pga, result.max_strain.max(), result.converged) == (0, 0, True)


def test_an_undamped_layer_and_bare_rock_give_finite_numbers():
    undamped = qq.Profile([qq.Layer(8, 18, 200, damping=0), qq.Layer(0, 20, 600, damping=0)])
    assert QUAKE.pga < qq.site_response(QUAKE, undamped).pga < 4 * QUAKE.pga
    with pytest.warns(qq.RangeWarning, match="still rang"):
        assert np.isfinite(qq.site_response(QUAKE, undamped, motion_at="within").pga)
    close(qq.site_response(QUAKE, qq.Profile([ROCK])).surface.acc, QUAKE.acc, 1e-12)


def test_one_iteration_and_large_strain_are_flagged():
    with pytest.warns(qq.RangeWarning, match="did not converge in 1 iterations"):
        result = qq.site_response(QUAKE, random_profile(1), max_iterations=1)
    assert (result.converged, result.iterations) == (False, 1)
    strong = qq.Record(30 * QUAKE.acc, QUAKE.dt, name="strong")
    with pytest.warns(qq.RangeWarning, match="strong under profile 0 passed 1 % strain"):
        assert qq.site_response([QUAKE, strong], random_profile(1)).large_strain.tolist() == [0, 1]


@pytest.mark.parametrize("method", ["eql", "fdel"])
def test_a_pair_does_not_depend_on_its_batch(method):
    records = [QUAKE, qq.Record(QUAKE.acc[::2], 0.02), qq.Record(QUAKE.acc[::-1] / 2, 0.01)]
    grounds = [random_profile(seed, 2 + seed) for seed in range(3)]
    batch = qq.site_response(records, grounds, method=method, keep="surface", threads=2)
    for r, p in np.ndindex(3, 3):
        alone = qq.site_response(records[r], grounds[p], method=method)
        assert_array_equal(batch.surface[r, p].acc, alone.surface.acc)
        assert_array_equal(batch.max_strain[r, p], np.pad(alone.max_strain, (0, 2 - p)))
    assert len(batch.to_frame()) == 9
    assert len(batch.to_frame(by="layer")) == 3 * (2 + 3 + 4)
    assert_array_equal(pickle.loads(pickle.dumps(batch)).surface[1, 1].acc, batch.surface[1, 1].acc)
    with pytest.raises(qq.InputError, match='keep="bedrock"'):
        _ = batch.bedrock


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "eqL"}, "'eql'"),
        ({"tolerance": 1}, "tolerance"),
        ({"max_iterations": 0}, "max_iterations"),
        ({"n_fft": 1024}, "samples; expected at most n_fft"),
        ({"n_fft": 10000}, "power of two"),
        ({"depths": [500]}, "top of the half-space"),
        ({"keep": "stress"}, "depths is missing"),
        ({"keep": ["surfce"]}, "'surface'"),
        ({"frequency_hz": [-1]}, "frequency_hz"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(qq.InputError, match=message):
        qq.site_response(QUAKE, random_profile(1), **options)


def test_bad_records_and_profiles_are_refused():
    rows = np.ones((2, 50))
    rows[1, 7] = np.nan
    with pytest.raises(qq.InputError, match=r"records\[1\]\[7\]"):
        qq.site_response(rows, random_profile(1), dt=0.01)
    with pytest.raises(qq.InputError, match="overflows"):
        qq.site_response(qq.Record(1e305 * QUAKE.acc, 0.01), random_profile(1))
    with pytest.raises(qq.InputError, match="read_profile"):
        qq.site_response(QUAKE, "ground.csv")
