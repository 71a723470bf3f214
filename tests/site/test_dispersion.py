"""Phase velocities against the Standard's table 1.4.1 and closed forms."""

import sys
from importlib.util import find_spec

import numpy as np
import pytest
from scipy.optimize import brentq

import quayquake as qq
from quayquake.site.dispersion import phase_velocity

needs_disba = pytest.mark.skipif(find_spec("disba") is None, reason="disba is not installed")

ROWS = [(50, 1.8, 250), (120, 1.9, 410), (1580, 1.9, 800), (1250, 2.1, 1200), (3100, 2.6, 2600)]
TOKYO_BAY = qq.Profile([qq.Layer(h, 9.8 * rho, vs) for h, rho, vs in [*ROWS, (0, 2.6, 3400)]])
SIMPLE = qq.Profile([qq.Layer(20, 18, 150), qq.Layer(0, 20, 500)])


@needs_disba
def test_table_1_4_1():
    assert phase_velocity(TOKYO_BAY, [1, 1 / 3], wave="love").velocity.round().tolist() == [
        377,
        743,
    ]


@needs_disba
@pytest.mark.parametrize("thickness", [2, 20, 500])
def test_love_waves_in_one_layer_solve_the_period_equation(thickness):
    def misfit(c, frequency):
        inside, below = np.sqrt(150**-2 - c**-2), np.sqrt(c**-2 - 500**-2)
        phase = np.arctan2(20 * 500**2 * below, 18 * 150**2 * inside)
        return 2 * np.pi * frequency * thickness * inside - phase

    ground = qq.Profile([qq.Layer(thickness, 18, 150), qq.Layer(0, 20, 500)])
    curve = phase_velocity(ground, wave="love")
    expected = [brentq(misfit, 150 + 1e-9, 500 - 1e-9, (f,)) for f in curve.frequency_hz]
    assert curve.velocity == pytest.approx(expected, rel=1e-3)


@needs_disba
def test_a_half_space_carries_rayleigh_waves_alone():
    rock = qq.Profile([qq.Layer(0, 20, 1000)])
    curve = phase_velocity(rock, [0.1, 10], vp=[1000 * 3**0.5])
    assert curve.velocity == pytest.approx(1000 * np.sqrt(2 - 2 / 3**0.5), rel=1e-5)
    with pytest.raises(qq.InputError, match="no Love wave at 1 Hz"):
        phase_velocity(rock, 1, wave="love")


@needs_disba
def test_the_slowest_is_the_lesser_and_splitting_changes_nothing():
    frequency, vp = [30, 0.1, 3], [400, 1600]
    love, rayleigh = (
        phase_velocity(SIMPLE, frequency, wave=wave, vp=vp).velocity
        for wave in ("love", "rayleigh")
    )
    assert (love < rayleigh).tolist() == [False, False, True]
    slowest = phase_velocity(SIMPLE.split(), frequency, vp=vp).velocity
    assert slowest == pytest.approx(np.minimum(love, rayleigh))


@needs_disba
def test_short_rayleigh_waves_feel_the_water_in_the_top_layer():
    wet = qq.Profile(SIMPLE.layers, water_table=0)
    found = [phase_velocity(ground, 50, wave="rayleigh").velocity[0] for ground in (SIMPLE, wet)]
    # The roots of Rayleigh's equation at Poisson's ratios of 0.3 and 0.495.
    assert found == pytest.approx([0.9274 * 150, 0.9547 * 150], rel=2e-4)


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "disba", None)
    with pytest.raises(qq.InputError, match=r"pip install 'quayquake\[waves\]'"):
        phase_velocity(SIMPLE)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"wave": "raleigh"}, "did you mean 'rayleigh'"),
        ({"frequency_hz": [1, 0]}, r"frequency_hz\[1\] is 0"),
        ({"vp": [1500]}, "expected 2 numbers"),
        ({"vp": [1500, 500]}, r"vp\[1\] is 500"),
    ],
)
def test_bad_input_is_named(keywords, message):
    with pytest.raises(qq.InputError, match=message):
        phase_velocity(SIMPLE, **keywords)
