import pickle

import numpy as np
import pandas as pd
import pytest

import quayquake as qq
from quayquake.damage import bracket_coefficient, observed_damage, score


def test_variants_are_counted_as_a_plain_loop_counts_them():
    rng = np.random.default_rng(1)
    # Two decimals make ties.
    acting, critical = rng.uniform(0, 0.3, (2, 3, 50)).round(2), rng.uniform(0, 0.3, 50).round(2)
    seen = rng.random(50) < 0.5
    result = pickle.loads(pickle.dumps(score(acting, critical, seen)))
    words = {(True, False): "conservative", (False, True): "unsafe"}
    for at in np.ndindex(2, 3):
        pairs = zip(acting[at] >= critical, seen, strict=True)
        verdicts = [words.get(pair, "match") for pair in pairs]
        assert result.verdict[at].tolist() == verdicts
        for name in ("match", "unsafe", "conservative"):
            assert getattr(result, name)[at] == verdicts.count(name)
            assert getattr(result, f"{name}_rate")[at] == verdicts.count(name) / 50
    assert result.to_frame().unsafe.tolist() == result.unsafe.ravel().tolist()
    assert acting.flags.writeable


def test_a_tie_is_damage_and_a_wall_may_never_fail():
    result = score([0.25, 9.0], [0.25, np.inf], [1, 0])
    assert result.to_frame().match.tolist() == [2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0.1, np.nan, np.nan], 0.1, True), "acting is missing .* 2 of 3 cases: index 1, 2"),
        (([[0.1, 0.1], [0.1, np.nan]], 0.1, True), "1 of 2 cases: index 1"),
        ((0.1, [None, 0.1], True), "critical is missing"),
        ((0.1, 0.1, [True, None]), "observed is missing"),
        ((0.1, 0.1, pd.array([True, None], "boolean")), "observed"),
        ((0.1, 0.1, ["yes", "no"]), "true or false"),
        ((0.1, 0.1, [0.3]), "true or false"),
        (([0.1, 0.2], [0.1] * 3, True), "broadcast"),
        (([], [], []), "no cases"),
    ],
)
def test_bad_scores_are_refused(arguments, message):
    with pytest.raises(qq.InputError, match=message):
        score(*arguments)


def test_the_criteria_at_their_limits():
    assert observed_damage([35 * 0.01, 0.351], allowable_cm=35).tolist() == [False, True]
    found = observed_damage([0.05, 0.049, 0.049], [0, 0.1, 0.099], "fixed")
    assert found.tolist() == [True, True, False]


def test_a_missing_movement_is_refused_where_it_matters():
    assert observed_damage([0.2], [np.nan], "fixed").all()
    with pytest.raises(qq.InputError, match=r"settlement is missing .* index 1"):
        observed_damage([0.2, 0.0], [np.nan, np.nan], "fixed")
    with pytest.raises(qq.InputError, match="displacement is missing"):
        observed_damage([np.nan])
    with pytest.raises(qq.InputError, match="0 m or more"):
        observed_damage([-0.3])


def test_brackets_with_two_sides_one_side_and_a_contradiction():
    critical = [0.1, 0.2, 0.12, 0.15, 0.12, 0.15, 0.1, 0.12, 0.13, 0.14, 0.2, 0.1, 0.1]
    damaged = [1, 0, 1, 1, 0, 0, 1, 0, 1, 1, 0, 1, 0]
    with pytest.warns(qq.RangeWarning, match=r"D: a wall of 0\.14 was damaged and one of 0\.12"):
        result = bracket_coefficient(critical, damaged, port=list("AABBCCDDDDDEE"))
    frame = pickle.loads(pickle.dumps(result)).to_frame()
    assert frame.lower.tolist() == [0.1, 0.15, 0, 0.14, 0.1]
    assert frame.upper.tolist() == [0.2, np.inf, 0.12, 0.12, 0.1]
    assert frame.contradictory.tolist() == [False, False, False, True, True]
    assert frame.best_lower.tolist() == [0.1, 0.15, 0, 0.14, 0]
    assert frame.best_upper.tolist() == [0.2, np.inf, 0.12, 0.2, np.inf]
    assert frame.unexplained.tolist() == [0, 0, 0, 1, 1]
    assert len(qq.plot(result).axes[0].get_yticklabels()) == 5


def test_a_bracket_holds_the_coefficient_that_made_the_damage():
    rng = np.random.default_rng(2)
    for acting in rng.uniform(0.05, 0.3, 100).round(2):
        critical = rng.uniform(0.05, 0.3, 6).round(2)
        result = bracket_coefficient(critical, acting >= critical)
        assert result.best_lower == result.lower <= acting < result.upper == result.best_upper


@pytest.mark.parametrize(
    ("critical", "damaged", "port"),
    [
        ([0.1, np.nan], [1, 0], None),
        ([0.1], [np.nan], None),
        ([0.1], [1], [None]),
        ([0.1, 0.2], [1], None),
        ([], [], None),
        ([np.inf], [1], None),
    ],
)
def test_bad_brackets_are_refused(critical, damaged, port):
    with pytest.raises(qq.InputError):
        bracket_coefficient(critical, damaged, port=port)
