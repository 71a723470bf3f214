"""The relations of PHRI 1975."""

import numpy as np
import pandas as pd
import pytest

import quayquake as qq
from quayquake.motion.attenuation import effective_distance_km, rock_pga, source_radius_km


def test_the_source_region_has_the_area_of_the_aftershocks():
    magnitude = np.array([5.0, 7.0, 8.2])
    # Utsu and Seki, eq. 11.
    assert np.pi * source_radius_km(magnitude) ** 2 == pytest.approx(
        10 ** (magnitude - 4), rel=0.01
    )
    assert effective_distance_km(8.5, [0, 100, 130]) == pytest.approx([0, 0, 30])


def test_gutenberg_and_richter_give_the_values_in_the_text():
    assert rock_pga([7, 8], 10, relation="benioff", period=0.3).round(-1).tolist() == [180, 450]


# Worked from the printed equations, with round numbers.
@pytest.mark.parametrize(
    ("relation", "magnitude", "distance", "period", "expected"),
    [
        ("esteva_rosenblueth", 7.5, 100, None, 0.2 * 403.429),
        ("seed", 7.5, 100, None, 110 * 403.429 / 1584.89),
        ("kanai_suzuki", 7, 100, 0.5, 2 * 10 ** (4.27 - 3.392 + 0.1487)),
        ("okamoto", 7, 60, None, 640 * 10**-0.6096),
        ("benioff", 7, 115.8, 0.4, 10**2.247 / 4),
        ("tajimi", 7.9, 75, None, 0.12 * 980),
    ],
)
def test_each_relation(relation, magnitude, distance, period, expected):
    found = rock_pga(magnitude, distance, relation=relation, period=period)
    assert found == pytest.approx(expected, rel=1e-5)


def test_okamoto_is_not_the_curve_behind_table_7(data):
    ports = pd.read_csv(data / "published" / "phri1975_ports.csv")
    ports = ports[ports.effective_distance_km > 0].dropna(subset="bedrock_pga_gal")
    found = rock_pga(ports.magnitude, ports.effective_distance_km, relation="okamoto")
    assert (len(ports), np.sum(np.abs(found / ports.bedrock_pga_gal - 1) <= 0.1)) == (33, 9)


def test_use_outside_the_range_is_flagged():
    with pytest.warns(qq.RangeWarning, match="over 1 g"):
        rock_pga(8, 10, relation="esteva_rosenblueth")
    with pytest.warns(qq.RangeWarning, match="one earthquake"):
        rock_pga(6, 100, relation="tajimi")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"relation": "okamato"}, "did you mean 'okamoto'"),
        ({"relation": "benioff"}, "period is missing"),
        ({"period": 1}, "does not use one"),
        ({"distance_km": 0}, "distance_km is 0"),
        ({"magnitude": [6, 7], "distance_km": [1, 2, 3]}, "do not broadcast"),
    ],
)
def test_bad_input_is_named(keywords, message):
    with pytest.raises(qq.InputError, match=message):
        rock_pga(**{"magnitude": 7, "distance_km": 50, "relation": "seed", **keywords})
