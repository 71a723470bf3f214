import dataclasses
import pickle

import numpy as np
import pytest
from scipy import stats

import quayquake as qq
from packaged import wall
from quayquake.study.digest import input_hashes
from studies import FRICTION, SCALE, records, study


def test_cases_run_through_the_sweep_for_each_facility_in_turn():
    sweep = {"width": [10, 12], "backfill": {"0": {"friction_angle": np.array([28, 32])}}}
    found = study(facilities=[wall(), wall(name="")], sweep=sweep)
    walls = [found.case(i).facility for i in range(found.cases)]
    assert [(w.name, w.width, w.backfill[0].friction_angle) for w in walls] == [
        (name, width, angle)
        for name in (wall().name, "facility 1")
        for width in (10, 12)
        for angle in (28, 32)
    ]
    assert found.points[1] == {"width": 10, "backfill.0.friction_angle": 32}


def test_bias_follows_each_facility_and_each_swept_value():
    walls = study(facilities=[wall(), wall(friction=0.5)], sweep=None)
    swept = study(sweep={"friction": [0.4, 0.7]})
    laws = [each.case(i).variables()["friction"] for each in (walls, swept) for i in (0, 1)]
    own = np.array([0.6, 0.5, 0.4, 0.7])
    np.testing.assert_allclose([law.mean() for law in laws], 1.06 * own)
    np.testing.assert_allclose([law.std() for law in laws], 0.15 * 1.06 * own)


def test_a_study_is_immutable_and_pickles():
    sweep = {"width": [10.0]}
    first = study(sweep=sweep, correlation={("friction", "motion.scale"): 0.3})
    sweep["width"].append(12.0)
    for each in (first, pickle.loads(pickle.dumps(first)), dataclasses.replace(first)):
        assert each.cases == 1
        assert input_hashes(each) == input_hashes(first)
        with pytest.raises(TypeError):
            each.sweep["width"] = [1.0]
        with pytest.raises(dataclasses.FrozenInstanceError):
            each.seed = 2


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"facilities": []}, "facilities is empty"),
        ({"facilities": ["caisson.toml"]}, r"facilities\[0\] is 'caisson.toml'"),
        ({"facilities": [wall(), wall(name="B", site=None)]}, "B: site.t_back is missing"),
        ({"records": "peer"}, "read_records reads files"),
        ({"samples": 0}, "samples is 0"),
        ({"seed": -1}, "seed is -1"),
        ({"method": "form"}, "method is 'form'"),
        ({"clamp": "no"}, "clamp is 'no'"),
        ({"motion_at": "bedrock"}, "site.profile is missing"),
        ({"uncertain": {"frction": FRICTION}}, "did you mean 'friction'"),
        ({"uncertain": {"friction": {"distribution": "normal"}}}, "'friction': sd is missing"),
        ({"uncertain": {"friction": 0.6}}, "the distribution of friction is 0.6"),
        ({"correlation": {("friction", "width"): 0.5}}, "correlation names 'width'"),
        ({"sweep": {"width": 10}}, "sweep width is 10; expected a list"),
        ({"sweep": {"width": []}}, "expected a list"),
        ({"sweep": {"width": [10, "wide"]}}, r"sweep width\[1\] is 'wide'"),
        ({"sweep": {"width": [10, -1]}}, "in the sweep, width is -1"),
        ({"sweep": {"seabed": [5]}}, "in the sweep, seabed is 5"),
        ({"sweep": {"motion.scale": [-1]}}, "in the sweep, motion.scale is -1"),
        ({"sweep": {"widht": [10]}}, "did you mean 'width'"),
        ({"sweep": {"formula": ["gravty"]}}, "did you mean 'gravity'"),
        ({"sweep": dict.fromkeys(["width", "crown", "base"], range(200))}, "8,000,000 cases"),
        ({"uncertain": {"width": stats.norm(12, 1)}}, "the sweep would change nothing"),
    ],
)
def test_bad_input_is_refused_when_the_study_is_made(changes, message):
    with pytest.raises(qq.InputError, match=message):
        study(**changes)


def test_each_input_changes_its_own_hash_alone():
    nudged = records()[0].acc.copy()
    nudged[7] = np.nextafter(nudged[7], 1e9)
    histogram = stats.rv_histogram(([1, 2], [0.5, 0.6, 0.7]), density=False).freeze()
    other = stats.rv_histogram(([2, 1], [0.5, 0.6, 0.7]), density=False).freeze()
    gravity, first = qq.Formula.named("gravity"), input_hashes(study())
    changes = {
        "facilities": [wall(surcharge=15.5), wall(name="other"), [wall(), wall()]],
        "records": [
            records()[::-1],
            [qq.Record(nudged, 0.01, name="r0"), *records()[1:]],
            [qq.Record(each.acc, 0.02, name=each.name) for each in records()],
        ],
        "uncertain": [
            {"motion.scale": SCALE, "friction": FRICTION},
            {"friction": FRICTION | {"bias": 1.0}, "motion.scale": SCALE},
            *({"friction": each} for each in (stats.norm(0.6, 0.1), stats.norm(0.6, 0.2))),
            *({"friction": each} for each in (histogram, other)),
        ],
        "sweep": [{"width": [10.0, 14.0, 12.0]}, {"surcharge": [10.0, 12.0, 14.0]}],
        "formula": [
            gravity.replace(k1=1.7),
            gravity.replace(filter=lambda f: 1 / (1 + f)),
            gravity.replace(filter=lambda f: 1 / (2 + f)),
        ],
        "correlation": [{("friction", "motion.scale"): rho} for rho in (0.2, 0.3)],
        "samples": [101],
        "seed": [2],
        "method": ["sobol"],
        "clamp": [True],
    }
    for name, values in changes.items():
        found = [input_hashes(study(**{name: value})) for value in values]
        assert all({k for k in first if each[k] != first[k]} == {name} for each in found)
        assert len({str(each[name]) for each in found}) == len(values)


def test_a_profile_and_its_curves_are_hashed():
    def hashes(vs, strain):
        curves = qq.Curves.hardin_drnevich(strain)
        profile = qq.Profile([qq.Layer(30, 18, vs, curves=curves), qq.Layer(0, 20, 500)])
        found = study(facilities=wall(site={"profile": profile}), motion_at="surface")
        return input_hashes(found)["facilities"][0]

    assert hashes(200, 1e-3) == hashes(200.0, 1e-3)
    assert len({hashes(200, 1e-3), hashes(201, 1e-3), hashes(200, 2e-3)}) == 3
