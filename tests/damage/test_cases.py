import pickle

import numpy as np
import pytest

import packaged
import quayquake as qq
from quayquake import examples
from quayquake.damage import Cases

RECORDS = list(examples.motions().values())
WALL = {"critical": 0.12, "height": 15, "t_back": 0.8, "t_under": 0.4, "displacement": 0.2}


@pytest.mark.parametrize("formula", [None, "noda"])
@pytest.mark.parametrize("clamp", [False, True])
def test_cases_of_facilities_agree_with_verify(formula, clamp):
    walls = [
        packaged.wall(),
        packaged.wall(width=30, allowable_cm=20, formula="sheet_pile_coupled"),
    ]
    walls = walls if formula is None else [walls[0], packaged.wall(width=30)]
    record, wall = np.array([3, 0, 3, 1]), np.array([0, 1, 1, 0])
    cases = Cases.of_facilities(
        [RECORDS[i] for i in record], [walls[i] for i in wall], displacement=0.15
    )
    pairs, result = (
        qq.verify(RECORDS, walls, formula=formula, clamp=clamp),
        cases.score(formula, clamp=clamp),
    )
    np.testing.assert_allclose(result.acting, pairs.acting[record, wall], rtol=1e-12)
    np.testing.assert_array_equal(result.critical, pairs.critical[wall])
    assert result.observed.tolist() == [True, formula is not None, formula is not None, True]
    assert len(cases.records) == 3


def test_motions_at_the_bedrock_go_to_the_surface_once():
    wall = qq.read_facility(examples.BEDROCK_WALLS[0])
    first, second = list(examples.motions(bedrock=True).values())[:2]
    cases = Cases.of_facilities([first, second, first], wall, displacement=0, motion_at="bedrock")
    assert cases.record.tolist() == [0, 1, 0]
    pairs = qq.verify([first, second, first], wall, motion_at="bedrock")
    np.testing.assert_allclose(cases.score().acting, pairs.acting, rtol=1e-3)
    bare = Cases(
        first, critical=0.1, height=15, displacement=0, profiles=wall.profile, motion_at="surface"
    )
    assert bare.records == (first,)
    assert bare.t_under[0] == pytest.approx(wall.profile.period(15))


def test_take_and_pickle():
    moved = np.array([0.0, 0.1, 0.2, 0.3])
    cases = Cases(RECORDS, **WALL | {"displacement": moved}, names=list("abcd"))
    moved[:] = 9
    part = pickle.loads(pickle.dumps(cases.take([3, 1, 3])))
    assert part.to_frame().equals(cases.to_frame().iloc[[3, 1, 3]].reset_index(drop=True))
    assert part.score().acting.tolist() == cases.score().acting[[3, 1, 3]].tolist()
    assert len(part.records) == 2
    assert not part.critical.flags.writeable
    assert cases.take(cases.observed()).names == ("c", "d")
    assert len(qq.plot(cases).axes) == 1
    with pytest.raises(qq.InputError, match="indices"):
        cases.take([4])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"critical": [0.1, None]}, "critical is missing .* 'b'"),
        ({"t_under": None}, "t_under is missing .* 'a', 'b'"),
        ({"displacement": [np.nan, 0]}, "displacement is missing .* 'a'"),
        ({"earthquake": ["x", np.nan]}, "earthquake is missing .* 'b'"),
        ({"height": [1, 2, 3]}, "height has 3"),
        ({"motion_at": "bedrock"}, "profile is missing"),
        ({"wall_type": "caisson"}, "wall_type"),
    ],
)
def test_bad_cases_are_named(changes, message):
    with pytest.raises(qq.InputError, match=message):
        Cases(RECORDS[:2], names=["a", "b"], **WALL | changes).score()


def test_a_formula_or_profile_given_beside_a_facility_brings_its_own_numbers():
    quay = qq.read_facility(examples.BEDROCK_WALLS[0])
    other = qq.Profile([qq.Layer(25, 18, 170), qq.Layer(0, 20, 500)])
    given = {"formula": "sheet_pile_coupled", "motion_at": "surface"}
    cases = Cases.of_facilities(RECORDS, quay, displacement=0, profiles=other, **given)
    expected = qq.verify(RECORDS, packaged.wall(site={"profile": other}), **given)
    np.testing.assert_allclose(cases.score().acting, expected.acting, rtol=1e-12)
    with pytest.raises(qq.InputError, match=r"site\.t_back is missing; a case needs it"):
        Cases.of_facilities(RECORDS, packaged.wall(site=None, formula="noda"), displacement=0)
