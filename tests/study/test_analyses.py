"""Fragility curves and the distribution of slip."""

import pickle

import numpy as np
import pytest
from scipy import optimize, stats

import quayquake as qq
from packaged import FOLDER, wall
from quayquake.study import displacement
from quayquake.study.displacement import displacement_distribution
from quayquake.study.fragility import fit_lognormal, fragility_curve

RECORD = qq.synthetic_record(7.0, 30, seed=1)
SHORT = [
    qq.Record(150 * np.sin(np.arange(n) * dt * 2 * np.pi) * np.hanning(n), dt)
    for n, dt in ((600, 0.01), (451, 0.02))
]
#: 300 Gal for 0.5 s, and then time to stop.
PULSE = qq.Record(np.r_[np.full(1000, 300.0), np.zeros(5000)], 0.0005)
FRICTION = {"friction": stats.norm(0.6, 0.04)}
ON_PROFILE = wall(site={"profile": qq.read_profile(FOLDER / "caisson-profile.csv")})


def test_a_lognormal_scale_gives_a_lognormal_curve():
    pair = qq.verify(RECORD, wall())
    median = (pair.critical - 0.04) / (pair.acting - 0.04)
    scales = median * np.array([0.4, 0.6, 0.9, 1.3, 2.0])
    curve = fragility_curve(
        RECORD, wall(), {"motion.scale": stats.lognorm(0.4)}, scales, samples=20_000, seed=1
    )
    curve = pickle.loads(pickle.dumps(curve))
    truth = stats.lognorm(0.4, scale=median).cdf(scales)
    assert ((curve.interval[:, 0] < truth) & (truth < curve.interval[:, 1])).all()
    assert (curve.median, curve.dispersion) == pytest.approx((median, 0.4), rel=3e-3)
    assert curve.to_frame().fitted.to_numpy() == pytest.approx(truth, abs=2e-3)
    assert curve.fitted(0) == 0


@pytest.mark.filterwarnings("ignore::quayquake.RangeWarning")
@pytest.mark.parametrize(
    "options",
    [
        {"motion_at": "surface"},
        {"motion_at": "surface", "clamp": True, "formula": "noda"},
        {"motion_at": "bedrock"},
        {"motion_at": "bedrock", "response": {"method": "linear"}},
    ],
)
def test_each_scale_is_a_whole_verification_of_the_same_samples(options):
    uncertain = FRICTION | {"site.vs_z": stats.norm(), "motion.scale": stats.lognorm(0.4)}
    scales, common = [0.3, 0.6, 1.2], {"samples": 40, "seed": 2}
    curve = fragility_curve(SHORT, ON_PROFILE, uncertain, scales, **common, **options)
    for scale, failures in zip(scales, curve.failures, strict=True):
        scaled = [qq.Record(scale * record.acc, record.dt) for record in SHORT]
        whole = qq.monte_carlo(scaled, ON_PROFILE, uncertain, **common, **options)
        assert failures == whole.failures
    assert curve.failures[0] < curve.failures[-1]
    assert ("large_strain" in curve.to_frame()) == (options["motion_at"] == "bedrock")


def test_the_fit_has_the_greatest_likelihood():
    scales, failures = np.array([0.2, 0.3, 0.4, 0.6, 0.9, 2]), np.array([0, 1, 6, 13, 35, 40])

    def cost(p):
        return -stats.binom.logpmf(failures, 40, stats.lognorm.cdf(scales, p[1], scale=p[0])).sum()

    best = optimize.minimize(cost, [0.6, 0.4], method="Nelder-Mead", tol=1e-10).x
    assert fit_lognormal(scales, failures / 40) == pytest.approx(best, rel=1e-6)
    assert fit_lognormal(scales, 1 - failures / 40) is None


def test_a_step_has_no_curve_and_says_so():
    with pytest.warns(qq.RangeWarning, match="no lognormal curve"):
        curve = fragility_curve(RECORD, wall(), {}, [0.01, 100], samples=20, seed=1)
    assert (list(curve.to_frame().probability), curve.median) == ([0, 1], None)
    with pytest.raises(qq.InputError, match="no curve was fitted"):
        curve.fitted(1)


@pytest.mark.parametrize("scales", [[], [1, 0], [[1, 2]], "1", [np.nan]])
def test_bad_scales_are_refused(scales):
    with pytest.raises(qq.InputError, match="scales"):
        fragility_curve(RECORD, wall(), FRICTION, scales, samples=20, seed=1)


def slip_under_pulse(friction):
    """Newmark's closed form for a rectangular pulse."""
    ky = qq.critical_coefficient(wall(), vary={"friction": friction}).by_mode["sliding"]
    return 300 * 0.5**2 / 2 * (300 / (980 * ky) - 1)


def test_the_slip_under_a_pulse_has_a_closed_form():
    low, middle = FRICTION["friction"].ppf([0.16, 0.5])
    limit = float(slip_under_pulse(low))
    found = displacement_distribution(
        PULSE, wall(), FRICTION, samples=1000, seed=1, allowable_cm=limit
    )
    found = pickle.loads(pickle.dumps(found))
    frame = found.to_frame()
    expected = slip_under_pulse(frame.friction.to_numpy())
    # The pulse ends half a step early, which takes 0.1 % off the slip.
    assert frame.displacement_cm.to_numpy() == pytest.approx(expected, rel=2e-3)
    assert found.interval[0] < 0.16 < found.interval[1]
    assert found.quantiles_cm[0.84] == found.quantile(0.84) == pytest.approx(limit, rel=0.01)
    half = found.exceedance(slip_under_pulse(middle)).interval
    assert half[0] < 0.5 < half[1]


def test_a_wall_that_fails_at_rest_in_any_mode_is_counted():
    uncertain = {"foundation.1.cohesion": stats.uniform(1, 150), "width": stats.uniform(4, 8)}
    with pytest.warns(qq.RangeWarning, match="fail with no earthquake"):
        found = displacement_distribution(PULSE, wall(), uncertain, samples=64, seed=1)
    critical = qq.critical_coefficient(wall(), vary=found.values)
    assert ((critical.kh == 0) & (critical.by_mode["sliding"] > 0)).any()
    assert list(np.isposinf(found.displacement_cm)) == list(critical.kh == 0)
    assert found.at_rest == (critical.kh == 0).sum() == found.to_frame().at_rest.sum()
    assert found.exceedance(1e9).probability == found.at_rest / 64
    assert found.quantile(1) == np.inf
    assert not np.isnan(found.quantile(np.linspace(0, 1, 50))).any()


def test_the_mode_chooses_the_yield_coefficient():
    critical = qq.critical_coefficient(wall())
    for mode, ky in {**critical.by_mode, "least": critical.kh}.items():
        found = displacement_distribution(PULSE, wall(), {}, samples=2, seed=1, mode=mode)
        assert list(found.ky) == [ky, ky]
    with pytest.raises(qq.InputError, match="did you mean 'sliding'"):
        displacement_distribution(PULSE, wall(), {}, samples=2, seed=1, mode="slide")


def test_a_wall_that_cannot_slide_yields_in_its_first_mode(data):
    pile = qq.read_facility(data / "examples" / "sheet-pile.toml")
    found = displacement_distribution(PULSE, pile, {}, samples=2, seed=1)
    assert list(found.ky) == [qq.critical_coefficient(pile).kh] * 2


@pytest.mark.filterwarnings("ignore::quayquake.RangeWarning")
@pytest.mark.parametrize(
    "more", [{}, {"motion.scale": stats.uniform(1, 0.5), "site.vs_scale": stats.uniform(0.9, 0.4)}]
)
def test_from_bedrock_the_block_slides_on_the_surface_motion(more, monkeypatch):
    monkeypatch.setattr(displacement, "_MOST_NUMBERS", 2000)
    profile = qq.Profile([qq.Layer(20, 18, 150, curves="hardin_drnevich"), qq.Layer(0, 20, 400)])
    found = displacement_distribution(
        SHORT, wall(site={"profile": profile}), FRICTION | more,
        samples=8, seed=1, motion_at="bedrock",
    )  # fmt: skip
    assert found.displacement_cm.min() > 0
    for i, row in found.to_frame().iterrows():
        record = SHORT[found.record[i]]
        soil = qq.Layer(20, 18, 150 * row.get("site.vs_scale", 1), curves=profile.curves[0])
        response = qq.site_response(
            qq.Record(record.acc * row.get("motion.scale", 1), record.dt),
            qq.Profile([soil, profile.layers[1]]),
        )
        slip = qq.sliding_displacement(response.surface, row.ky).displacement_cm
        assert (row.displacement_cm, row.pga) == pytest.approx((slip, response.pga), rel=1e-6)


def test_the_limit_of_the_slip_is_not_sampled():
    with pytest.raises(qq.InputError, match="allowable_cm cannot be uncertain"):
        displacement_distribution(PULSE, wall(), {"allowable_cm": stats.norm(9)}, samples=2, seed=1)
