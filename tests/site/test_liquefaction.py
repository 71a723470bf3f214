import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import quayquake as qq
from quayquake import examples
from quayquake.site import (
    Boring,
    CyclicStrength,
    LiquefactionChart,
    effective_cycles,
    irregular_load_factor,
    liquefaction,
    waveform_factor,
)
from twins import liquefaction as twin
from twins import site as site_twin

RECORDS = list(examples.motions(bedrock=True).values())
BORING = qq.files.read_boring(examples.FOLDER / "boring.csv")
CHART = ((0, 0), (80, 2), (150, 9), (220, 14), (300, 16))
CURVE = ((1, 0.5), (4, 0.26), (20, 0.19), (200, 0.16))
LINEAR = qq.Profile(
    [qq.Layer(7, 18, 150), qq.Layer(13, 19, 220), qq.Layer(0, 20, 450)], water_table=1
)


def test_cycles_of_known_waves(instruction_set):
    assert effective_cycles(np.sin(np.linspace(0, 14 * np.pi, 701))) == 7
    assert effective_cycles([10, 7, 10, 1, 10]) == 0.5  # Crests of one half-wave.
    assert effective_cycles([10, 0, 10]) == 0.5
    assert effective_cycles([10, -1, 10]) == 1
    assert effective_cycles([3, -1.8, 1.79]) == 1
    assert effective_cycles(np.zeros(40)) == 0
    assert effective_cycles(qq.Record([1, -1, 1], 0.01)) == 1.5


@given(st.lists(st.integers(-11, 11), min_size=1, max_size=90))
def test_cycles_follow_the_twin_whatever_the_scale_sign_or_direction(values):
    history = np.array(values, float)
    rows = [history, -4 * history, history[::-1]]
    assert effective_cycles(rows).tolist() == [twin.effective_cycles(history)] * 3


def test_factors():
    assert waveform_factor(5, [0.3, 0.9]).tolist() == [1, 1]
    assert waveform_factor([1, 20], 0.28).tolist() == [1, 1]
    assert waveform_factor(2, 0.8) == pytest.approx(twin.waveform_factor(2, 0.8))
    assert irregular_load_factor(4, 1) == pytest.approx(3.8 / 2)


def test_against_a_twin_from_the_record_up(instruction_set):
    depth = np.array([2, 7, 12.5, 20])
    boring = Boring(LINEAR, depth, [4, 9, 20, 35], [3, 9, 30, 5])
    result = liquefaction(RECORDS[3], boring, response={"n_fft": 2**15})
    waves = site_twin.Solution(RECORDS[3], LINEAR, [(1, 0.03)] * 3, 2**15)
    for i, (layer, z) in enumerate([(0, 2), (0, 7), (1, 5.5), (1, 13)]):
        history = waves.history("stress", layer, z)
        stress = 18 * min(depth[i], 7) + 19 * max(depth[i] - 7, 0) - 10 * (depth[i] - 1)
        assert result.alpha_eq[i] == pytest.approx(0.7 * abs(history).max() / stress * 980)
        assert result.cycles[i] == twin.effective_cycles(history)


@pytest.mark.parametrize(("method", "chart"), [("linear", None), ("eql", CHART), ("fdel", CHART)])
def test_every_rule_against_the_twin(method, chart):
    rng, depth = np.random.default_rng(1), np.linspace(1.6, 19.5, 120)
    n, fines = rng.integers(0, 30, 120) * rng.random(120), rng.uniform(0, 40, 120)
    index = np.where(rng.random(120) < 0.2, np.nan, rng.uniform(5, 25, 120))
    rl20 = np.where(rng.random(120) < 0.5, np.nan, rng.uniform(0.1, 0.4, 120))
    boring = Boring(BORING.profile, depth, n, fines, plasticity_index=index, rl20=rl20)
    zones = set()
    for record in RECORDS[::3]:
        result = liquefaction(
            record, boring, chart=chart, strength=CURVE, response={"method": method}
        )
        site = qq.site_response(record, boring.profile, method=method, depths=depth, keep="stress")
        for i, stress in enumerate(boring.profile.effective_stress(depth)):
            history = site.stress[i]
            alpha = 0.7 * abs(history).max() / stress * 980
            density = twin.relative_density(n[i], stress)
            factor = twin.waveform_factor(twin.effective_cycles(history), density)
            assert result.c_alpha[i] == pytest.approx(factor)
            for end, acting in (("", alpha / factor), ("_uncorrected", alpha)):
                zone, fl = twin.judge(n[i], fines[i], index[i], stress, acting, chart or twin.LINE)
                own = getattr(result, f"fl{end}")[i]
                assert getattr(result, f"zone{end}")[i] == zone == twin.zone(own)
                assert fl is None or own == pytest.approx(fl)
                zones.add(zone)
            if i % 10 == 0:
                ratios = twin.half_waves(history) / stress / np.nan_to_num(rl20[i] / 0.19, nan=1)
                assert result.damage[i] == pytest.approx(twin.damage(ratios, CURVE))
                assert result.fl_damage[i] == pytest.approx(twin.damage_safety(ratios, CURVE))
        assert np.array_equal(result.liquefies, result.damage >= 1)
    assert zones == {1, 2, 3, 4}


def test_a_batch_is_its_pairs_and_gives_the_probability_by_depth():
    borings = [BORING, Boring(LINEAR, [0.5, 3, 9], [3, 6, 25], 5)]
    result = liquefaction(RECORDS, borings, weights=[4, 3, 2, 1], threads=2)
    for b, boring in enumerate(borings):
        alone = [liquefaction(record, boring, threads=1) for record in RECORDS]
        size, verdicts = boring.depth.size, np.array([each.liquefies for each in alone])
        np.testing.assert_array_equal(result.fl[:, b, :size], [each.fl for each in alone])
        expected = np.where(alone[0].assessed, [0.4, 0.3, 0.2, 0.1] @ verdicts, np.nan)
        np.testing.assert_allclose(result.probability[b, :size], expected)
        assert result.probability_any[b] == pytest.approx([0.4, 0.3, 0.2, 0.1] @ verdicts.any(1))
    assert 0 < result.probability_any[0] < 1
    frame = pickle.loads(pickle.dumps(result)).to_frame()
    assert len(frame) == 4 * 16
    assert frame["fl"].iloc[-1] == result.fl[3, 1, 2]
    assert frame["note"].iloc[-3] == "above the water table"
    assert result.to_frame("depth")["probability"].iloc[-2] == result.probability[1, 1]
    assert len(alone[0].to_frame()) == len(alone[0].to_frame("depth")) == 3
    assert len(liquefaction(RECORDS, BORING).to_frame()) == 4 * 13


def test_still_ground_is_safe():
    result = liquefaction(qq.Record(np.zeros(99), 0.01), Boring(LINEAR, 3, 0, 0), strength=CURVE)
    assert (result.fl, result.fl_damage, result.damage, result.zone) == (np.inf, np.inf, 0, 4)


@pytest.mark.parametrize("chart", [None, CHART])
def test_only_the_default_line_says_that_it_is_an_approximation(chart):
    result = liquefaction(RECORDS[:2], BORING, chart=chart)
    said = [
        result.approximate,
        "Approximation" in repr(result),
        *result.to_frame()["approximate"],
        *result.to_frame("depth")["approximate"],
        "Approximation" in qq.plot(result).get_supxlabel(),
        "Approximation" in qq.plot(result.chart).axes[0].get_title("left"),
    ]
    assert set(said) == {chart is None}


def test_inputs_are_drawn_and_pickle():
    for thing in (BORING, CyclicStrength(CURVE), LiquefactionChart(CHART)):
        assert qq.plot(pickle.loads(pickle.dumps(thing))).axes[0].lines


def test_gaps_are_reported_or_filled():
    boring = Boring(LINEAR, [2, 4, 6], [5, None, 5], [5, 5, None], name="B")
    with pytest.warns(qq.InputWarning, match="B at 4, 6 m"):
        assert liquefaction(RECORDS[0], boring).note.tolist() == ["", "no N", "no fines content"]
    with pytest.warns(qq.InputWarning, match="B at 4 m"):
        result = liquefaction(RECORDS[0], boring, default_fines_pct=0)
    assert result.assessed.tolist() == [True, False, True]
    assert result.note[2] == "fines content assumed"


def test_a_layer_is_assessed_in_its_submerged_part():
    sand = qq.Layer(30, 19, 200, spt_n=8, fines_pct=5)
    profile = qq.Profile([sand, qq.Layer(0, 20, 400)], water_table=16)
    assert liquefaction(RECORDS[0], profile).depth.tolist() == [18]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: effective_cycles([]), "history has shape"),
        (lambda: effective_cycles([1, np.nan]), r"history\[1\] is nan"),
        (lambda: waveform_factor(0, 0.5), "cycles is 0"),
        (lambda: waveform_factor(3, 65), "relative_density is 65; expected a ratio"),
        (lambda: irregular_load_factor(3, 0.2), "at least 0.28"),
        (lambda: LiquefactionChart([(4, 100), (16, 300)]), r"ends at \(16, 300\)"),
        (lambda: LiquefactionChart([(100, 9), (200, 8), (300, 16)]), "falls from"),
        (lambda: CyclicStrength([(5, 0.2), (20, 0.3)]), "lower stress ratio"),
        (lambda: CyclicStrength([(0.3, 5), (0.2, 20)]), "a stress ratio is 20"),
        (lambda: Boring(LINEAR, [3, 2], 5, 5), r"depth\[1\] is 2"),
        (lambda: Boring(LINEAR, 21, 5, 5), "top of the half-space"),
        (lambda: Boring(LINEAR, [2, 3], 5, [5, 101]), r"fines_pct\[1\] is 101"),
        (lambda: Boring.from_log(3, 5, 5, density=1.9), "has no water table"),
        (lambda: liquefaction(RECORDS, qq.Profile(LINEAR.layers)), "has no water table"),
        (lambda: liquefaction(RECORDS, LINEAR), r"nothing to assess \(no N\)"),
        (lambda: liquefaction(RECORDS, "boring.csv"), "expected a Boring"),
        (lambda: liquefaction(RECORDS, BORING, chart="chart.csv"), "read_chart"),
        (lambda: liquefaction(RECORDS, BORING, weights=[1, 2]), "expected 4 numbers"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(qq.InputError, match=message):
        call()


def test_a_chart_that_misses_its_corner_is_questioned():
    with pytest.warns(qq.InputWarning, match="F_L jumps"):
        LiquefactionChart([(300, 22)])
