import dataclasses
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quayquake import Curves, InputError, Layer, Profile

ROCK = Layer(0, 20, 400)


@pytest.mark.parametrize(("stress", "index", "ocr"), [(5, 0, 1), (101, 30, 2), (900, 80, 4)])
def test_darendeli_agrees_with_pystrata_between_its_points(stress, index, ocr):
    site = pytest.importorskip("pystrata.site")
    strain = np.logspace(-7, -1.3, 500)
    peer = site.DarendeliSoilType(18, index, ocr, stress, freq=2, num_cycles=5, strains=strain)
    curves = Curves.darendeli(stress, plasticity_index=index, ocr=ocr, frequency_hz=2, cycles=5)
    modulus_ratio, damping = curves.at(strain)
    assert modulus_ratio == pytest.approx(peer.mod_reduc.values, rel=1e-3)
    assert damping == pytest.approx(peer.damping.values, rel=1e-3)


def test_hardin_drnevich_follows_the_hyperbola():
    strain = np.logspace(-7, -1, 500)
    modulus_ratio, damping = Curves.hardin_drnevich(5e-4).at(strain)
    assert modulus_ratio == pytest.approx(5e-4 / (5e-4 + strain), rel=1e-3)
    assert damping == pytest.approx(0.24 * strain / (5e-4 + strain), rel=1e-3)


def test_named_curves_are_made_at_the_mean_effective_stress():
    layers = [
        Layer(4, 18, 150, curves="Darendeli", plasticity_index=15),
        Layer(6, 20, 200, curves="Hardin-Drnevich", friction_angle=30),
        Layer(1, 20, 200, curves="linear"),
        Layer(0, 20, 400, curves="darendeli"),
    ]
    curves = Profile(layers, water_table=4).curves
    assert curves[0] == Curves.darendeli(24, plasticity_index=15)
    reference = (72 + 30) * 2 / 3 * 0.5 / (20 / 9.8 * 200**2)
    assert curves[1].at(reference)[0] == pytest.approx(0.5)
    assert curves[2:] == (None, None)


def test_stresses_and_periods():
    profile = Profile([Layer(2, 18, 100), Layer(8, 20, 200), Layer(7, 22, 400)], water_table=3)
    assert profile.total_stress([0, 1, 10, 11]) == pytest.approx([0, 18, 196, 218])
    assert profile.effective_stress([3, 10]) == pytest.approx([56, 126])
    assert [profile.period(z) for z in (0, 1, 6, 10, 99)] == pytest.approx([0.24, 0.2, 0.08, 0, 0])
    assert Profile([ROCK]).period() == 0


@given(st.lists(st.tuples(st.floats(0.1, 30), st.floats(80, 900)), max_size=4), st.floats(0, 50))
def test_splitting_changes_no_period_or_stress(soils, depth):
    whole = Profile([*(Layer(h, 18, vs) for h, vs in soils), ROCK], water_table=2)
    split = whole.split()
    assert split.period(depth) == pytest.approx(whole.period(depth), abs=1e-12)
    assert split.effective_stress(depth) == pytest.approx(whole.effective_stress(depth))
    assert all(layer.thickness < layer.vs / 79.99 for layer in split.layers)
    assert [x.vs for x in split.layers] == [whole.layers[i].vs for i in split.origin]


def test_inputs_are_immutable_values():
    strain = np.array([1e-5, 1e-3])
    profile = Profile([Layer(5, 18, 200, curves=Curves(strain, [1, 0.5], 0.02)), ROCK]).split()
    strain[0] = 1
    again = pickle.loads(pickle.dumps(profile))
    assert (again, hash(again), again.curves) == (profile, hash(profile), profile.curves)
    assert again != Profile([ROCK])
    assert again.curves[0].strain[0] == 1e-5
    assert not again.curves[0].strain.flags.writeable
    with pytest.raises(dataclasses.FrozenInstanceError):
        again.name = "other"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Layer(5, 18, 200, curves="darendelli"), "did you mean 'darendeli'"),
        (lambda: Layer(5, 18, 200, curves=3), "curves is 3"),
        (lambda: Layer(5, 18, 200, damping=5), "5 % is 0.05"),
        (lambda: Layer(5, 18, math.nan), "vs is nan"),
        (lambda: Layer(-1, 18, 200), "thickness is -1"),
        (lambda: Curves([1e-3, 1e-4], 1, 0), r"strain\[1\] is 0.0001"),
        (lambda: Curves([1e-4, 1e-3], [1, 0.5, 0.2], 0), "expected 2 values"),
        (lambda: Curves([1e-4, 1e-3], [100, 50], 0), r"modulus_ratio\[0\] is 100"),
        (lambda: Profile([]), "expected a list of Layer"),
        (lambda: Profile([ROCK, ROCK]), r"layers\[0\].thickness is 0"),
        (lambda: Profile([Layer(5, 8, 99, curves="darendeli"), ROCK], water_table=0), "submerged"),
        (lambda: Profile([Layer(5000, 18, 0.2), ROCK]).split(), "vs in m/s"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize(
    ("layer", "keys", "message"),
    [
        ((5, 1.7e308, 200), {}, "unit_weight is 1.7e"),
        ((5, 1800, 200), {}, "unit_weight is 1800"),
        ((1e308, 18, 200), {}, "1e.308 m thick"),
        ((5, 18, 5e-324), {}, "period is inf"),
        ((5, 18, 200), {"k0": 1e308}, "k0 is 1e"),
    ],
)
def test_ground_whose_stresses_would_overflow_is_refused(layer, keys, message):
    with pytest.raises(InputError, match=message):
        Profile([Layer(*layer), Layer(0, 20, 400)], **keys)


@pytest.mark.parametrize("endless", [np.inf, np.float32("inf")])
def test_only_the_half_space_may_be_infinitely_thick(endless):
    soil, rock = Layer(5, 18, 200), Layer(endless, 20, 400)
    assert Profile([soil, rock]) == Profile([soil, Layer(0, 20, 400)])
    with pytest.raises(InputError, match=r"layers\[0\].thickness is inf"):
        Profile([rock, soil])
    with pytest.raises(InputError, match="thickness is -inf"):
        Layer(-endless, 20, 400)
