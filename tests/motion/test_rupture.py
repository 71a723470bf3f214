import itertools
import pickle

import numpy as np
import pytest

import quayquake as qq
from quayquake.motion import scenario
from quayquake.motion.rupture import in_space

PATCH = {"centre_km": [10, 10], "length_km": 8, "width_km": 6, "moment": 1e18}
LONG = {"length_km": 40}


def rupture(site=(0, 0), **fault):
    return scenario({"fault": fault, "site_km": site}).rupture()


def assert_laid_out(found):
    half = np.column_stack([found.length_km, found.width_km]) / 2
    extent = np.array([found.fault_length_km, found.fault_width_km])
    for low, high in [(found.centre_km - half, found.centre_km + half), (found.hypocentre_km,) * 2]:
        assert (low > -1e-9).all()
        assert (high < extent + 1e-9).all()
    for a, b in itertools.combinations(range(len(half)), 2):
        assert (abs(found.centre_km[a] - found.centre_km[b]) >= half[a] + half[b] - 1e-9).any()


def test_the_earthquake_beneath_the_site():
    found = rupture(magnitude=6.5)
    moment = 10 ** (1.17 * 6.5 + 17.72)
    area = 2.23e-15 * moment ** (2 / 3)
    assert found.fault_moment == pytest.approx(moment / 1e7)
    assert [found.fault_length_km, found.fault_width_km] == pytest.approx([area**0.5] * 2)
    assert [*found.length_km, *found.width_km] == pytest.approx([(0.22 * area) ** 0.5] * 2)
    assert found.moment == pytest.approx([0.44 * moment / 1e7])
    assert found.rise_time == pytest.approx(found.width_km / 2.8 / 4)
    assert in_space(found, [area**0.5 / 2] * 2) == pytest.approx([0, 0, 10])


def test_the_subduction_relation_gives_the_printed_stress_drop_of_3_mpa():
    keys = {"kind": "subduction", "moment": 1e21, "top_km": 5}
    found = scenario({"fault": keys, "asperities": [PATCH]}).rupture()
    radius = np.sqrt(1e6 * found.fault_length_km * found.fault_width_km / np.pi)
    assert 7 / 16 * 1e21 / radius**3 == pytest.approx(3e6, rel=0.005)


@pytest.mark.parametrize(
    ("length", "dip", "width"), [(15, 90, 15), (50, 90, 20), (50, 30, 40), (35, 30, 35)]
)
def test_the_layer_limits_the_width(length, dip, width):
    found = rupture(length_km=length, dip=dip)
    assert found.fault_width_km == pytest.approx(width)
    assert 2.23e-15 * (1e7 * found.fault_moment) ** (2 / 3) == pytest.approx(length * width)
    assert rupture(moment=found.fault_moment, dip=dip).fault_length_km == pytest.approx(length)


def test_two_asperities_from_magnitude_seven():
    assert rupture(magnitude=6.99).moment.size == 1
    assert rupture(magnitude=6.5, asperity_count=2).moment.size == 2
    found = rupture(magnitude=7)
    area = found.fault_length_km * found.fault_width_km
    assert found.length_km * found.width_km / area == pytest.approx([0.16, 0.06])
    assert found.moment / found.fault_moment == pytest.approx([0.36, 0.08])
    assert found.to_frame()["depth_km"].tolist() == pytest.approx([10, 10])


def test_the_fault_dips_to_the_right_of_its_strike():
    found = rupture(length_km=30, strike=90, dip=30, origin_km=[1, 2], top_km=3)
    assert in_space(found, [10, 4]) == pytest.approx([11, 2 - 2 * 3**0.5, 5])


def test_any_fault_holds_its_asperities_and_breaks_towards_the_site():
    random = np.random.default_rng(1)
    for _ in range(300):
        length, width = 10 ** random.uniform(0.5, 2.5, 2)
        site = random.uniform(-0.5, 1.5, 2) * length
        keys = {"dip": random.uniform(10, 90), "asperity_count": random.integers(1, 3)}
        found = rupture(site, length_km=length, width_km=width, origin_km=[0, 0], **keys)
        assert_laid_out(found)
        assert abs(found.hypocentre_km[0] - site[1]) > abs(found.centre_km[0, 0] - site[1])


def test_a_suite_is_seeded_even_and_grows_without_changing():
    described = scenario({"fault": LONG, "suite": {"count": 400, "seed": 3}})
    suite = described.ruptures()
    for found in suite:
        assert_laid_out(found)
    hypocentres = np.array([found.hypocentre_km for found in suite]) / (40, 20)
    assert hypocentres.mean(axis=0) == pytest.approx([0.5, 0.5], abs=0.05)
    assert hypocentres.std(axis=0) == pytest.approx([12**-0.5] * 2, abs=0.03)
    assert len({found.name for found in suite}) == 400
    assert described.ruptures(5)[4].to_frame().equals(suite[4].to_frame())
    assert (described.ruptures(5, seed=4)[4].centre_km != suite[4].centre_km).all()
    assert pickle.loads(pickle.dumps(suite[0])).to_frame().equals(suite[0].to_frame())


@pytest.mark.parametrize("vary", ["hypocentre", "asperities"])
def test_a_suite_varies_only_what_it_names(vary):
    patch = PATCH | {"start_km": [4, 3], "start_time": 9}
    suite = {"count": 1, "seed": 1, "vary": [vary]}
    described = scenario({"fault": LONG, "asperities": [patch], "suite": suite})
    base, (found,) = described.rupture(), described.ruptures()
    assert (found.centre_km == base.centre_km).all() == (vary == "hypocentre")
    assert (found.hypocentre_km == base.hypocentre_km).all() == (vary == "asperities")
    assert base.start_time == [9]
    assert found.start_km - found.centre_km == pytest.approx(np.array([[4, 3]]))
    assert found.start_time == pytest.approx(
        np.hypot(*(found.start_km - found.hypocentre_km).T) / 2.8
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"fault": {"dip": 45}}, "fault.length_km is missing"),
        ({"fault": {"magnitude": 7, "moment": 1e19}}, "fault.magnitude and moment are both"),
        ({"fault": {"moment": 2e26}}, r"fault.moment is 2e\+26; expected at most"),
        ({"fault": {"kind": "subduction", "magnitude": 8}}, "is for crustal"),
        ({"fault": {"kind": "subduction", "moment": 1e21}}, "asperities is missing"),
        (
            {"fault": LONG | {"hypocentre_km": [41, 5]}},
            r"hypocentre_km is \[41, 5\]; expected from",
        ),
        ({"asperities": [PATCH | {"centre_km": [3, 10]}]}, r"asperities.0.centre_km is \[3, 10\]"),
        ({"asperities": [PATCH | {"width_km": 21}]}, "asperities.0 measures 8 by 21 km"),
        ({"asperities": [PATCH, PATCH]}, "asperities.0 and asperities.1 overlap"),
        ({"asperities": [PATCH | {"moment": 1e21}]}, r"add up to 1e\+21"),
        ({"asperities": [PATCH | {"start_km": [10, 10]}]}, "asperities.0.start_km .* outside"),
        ({"asperities": [PATCH | {"start_time": 1}]}, "without start_km"),
        ({"medium": {"vs": 3.5}}, "medium.vs is 3.5; expected at least 500"),
        ({"medium": {"rupture_velocity": 4000}}, "medium.rupture_velocity is 4000"),
        ({"suite": {"count": 2, "seed": 1, "vary": ["hypocenter"]}}, "did you mean 'hypocentre'"),
    ],
)
def test_bad_sources(keys, message):
    with pytest.raises(qq.InputError, match=message):
        scenario({"fault": LONG} | keys)


def test_bad_suites():
    with pytest.raises(qq.InputError, match="seed is missing"):
        scenario({"fault": LONG}).ruptures(3)
    halves = [PATCH | {"centre_km": [x, 10], "length_km": 20, "width_km": 20} for x in (10, 30)]
    with pytest.raises(qq.InputError, match="overlap in each"):
        scenario({"fault": LONG, "asperities": halves}).ruptures(1, seed=1)
