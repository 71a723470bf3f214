import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import quayquake as qq
from quayquake import _core
from quayquake.damage import Cases, compare
from twins import acting as twin

GRAVITY = qq.Formula.named("gravity")
FIVE = ("gravity", "sheet_pile_vertical", "sheet_pile_coupled", "fisheries", "noda")
WALL = {"height": 12.0, "t_back": 0.7, "t_under": 0.45}


@pytest.fixture(scope="module")
def records():
    """Of several lengths and two time steps."""
    made = [qq.synthetic_record(6.4 + 0.1 * i, 8 + 7 * (i % 5), seed=i) for i in range(12)]
    return [qq.Record(r.acc, r.dt * (1 + i % 2), name=f"r{i}") for i, r in enumerate(made)]


@pytest.fixture(scope="module")
def cases(records):
    rng, count = np.random.default_rng(5), 120
    return Cases(
        [records[i % 12] for i in range(count)],
        critical=rng.uniform(0.05, 0.4, count),
        height=rng.uniform(8, 18, count),
        t_back=rng.uniform(0.5, 1, count),
        t_under=rng.uniform(0.2, 0.5, count),
        displacement=rng.uniform(0, 0.25, count),
        settlement=rng.uniform(0, 0.12, count),
    )


def test_coefficients_and_ratios_are_those_of_the_twin(records):
    result = compare(records, reference="noda", **WALL)
    kh = np.array(
        [[twin.coefficient(r.acc, r.dt, name, *WALL.values()) for name in FIVE] for r in records]
    )
    assert result.variants == FIVE
    assert_allclose(result.kh, kh, rtol=1e-11)
    ratios = kh / kh[:, -1:]
    assert_allclose(result.ratio, np.median(ratios, axis=0))
    assert_allclose([result.ratio_min, result.ratio_max], [ratios.min(0), ratios.max(0)])


def test_newmark_measures_follow_their_definitions(records):
    def slip(record, ky):
        both = [record, qq.Record(-record.acc, record.dt)]
        return qq.sliding_displacement(both, ky).displacement_cm.max(axis=0)

    result = compare(records, [*FIVE, GRAVITY.replace(k0=0.15)], ky=0.08)
    own = np.array([slip(record, kh) for record, kh in zip(records, result.kh, strict=True)])
    block = [slip(record, 0.08) for record in records]
    assert_allclose(result.slip_cm, own)
    assert_allclose(result.median_slip_cm, np.median(own, axis=0))
    assert 1 < result.sliding[-1] < len(records)
    for v, slips in enumerate(own.T):
        assert result.sliding[v] == np.count_nonzero(slips)
        assert_allclose(result.slip_scatter[v], np.log(slips[slips > 0]).std(ddof=1))
        assert_allclose(result.correlation[v], stats.spearmanr(result.kh[:, v], block).statistic)
    assert_array_equal(result.rank, stats.rankdata(-result.correlation, "min"))


def test_slip_scales_with_the_motion_when_kh_does(records):
    """Scaling a motion and ky alike scales the slip, so the scatter is that of the scales."""
    scales = np.array([0.5, 1, 2, 3, 5])
    scaled = scales[:, np.newaxis] * records[0].acc
    result = compare(scaled, qq.Formula(filter="gravity"), dt=0.01)
    assert_allclose(result.slip_scatter, np.log(scales).std(ddof=1))
    assert_allclose(result.correlation, 1)
    assert_allclose(result.ky, 2 * records[0].pga / 4 / 980)


@pytest.mark.parametrize("clamp", [False, True])
@pytest.mark.parametrize("criterion", ["da", "fixed"])
def test_verdicts_are_those_counted_case_by_case(cases, criterion, clamp):
    result = compare(cases, FIVE, grid={"allowable_cm": [5, 20]}, criterion=criterion, clamp=clamp)
    walls = list(zip(cases.record, cases.height, cases.t_back, cases.t_under, strict=True))
    for v in (0, 1, 4, 9):
        name, da = FIVE[v // 2], (5, 20)[v % 2]
        motions = [(cases.records[r], wall) for r, *wall in walls]
        kh = np.array([twin.coefficient(m.acc, m.dt, name, *wall, da) for m, wall in motions])
        seen = (cases.displacement >= 0.05) | (cases.settlement >= 0.1)
        seen = seen if criterion == "fixed" else cases.displacement > da / 100
        said = kh >= cases.critical
        if clamp:
            said = np.clip(kh, 0.05, 0.25) >= np.minimum(cases.critical, 0.25)
        found = result.damaged[v], result.match[v], result.unsafe[v], result.conservative[v]
        assert found == (sum(seen), sum(said == seen), sum(seen & ~said), sum(said & ~seen))
    table = result.to_frame()
    order = list(zip(-table["match"], table["unsafe"], strict=True))
    assert order == sorted(order)
    assert list(table["rank"]) == [order.index(each) + 1 for each in order]


def test_the_formula_that_made_the_cases_ranks_first(records):
    true = GRAVITY.replace(c=10, k1=1.5)
    kh = qq.seismic_coefficient(records, formula=true, clamp=False, **WALL).kh
    made = Cases(
        records * 2, critical=[*kh * 0.99, *kh * 1.01], displacement=[1] * 12 + [0] * 12, **WALL
    )
    result = compare(made, grid={"c": [4, 7, 10], "k1": {"from": 1, "to": 2, "count": 3}})
    assert result.best == true.replace(name="gravity c=10 k1=1.5")
    best = result.to_frame().iloc[0]
    assert (best["match_rate"], best["c"], best["k1"]) == (1, 10, 1.5)
    assert best["advantage_interval_low"] > 0


def test_intervals_are_the_binomial_quantiles_that_a_bootstrap_tends_to(cases):
    result, n = compare(cases, resamples=20_000), len(cases)
    for name in ("match", "unsafe", "conservative"):
        exact = stats.binom.ppf([0.025, 0.975], n, getattr(result, f"{name}_rate")[:, np.newaxis])
        assert_allclose(n * getattr(result, f"{name}_interval"), exact, atol=1.001)
    assert_allclose(result.advantage, result.match_rate - result.match_rate[0], atol=1e-15)
    assert_array_equal(result.advantage_interval[0], 0)


def test_copies_of_a_case_do_not_narrow_the_interval_by_earthquake(cases):
    once, copied = cases.take(range(12)), cases.take(np.tile(range(12), 9))
    by_earthquake = [compare(each, resample_by="earthquake") for each in (once, copied)]
    assert_allclose(*(each.match_interval for each in by_earthquake))
    assert (
        np.diff(compare(copied).match_interval) < np.diff(by_earthquake[1].match_interval)
    ).all()


def test_a_result_depends_on_the_seed_but_not_on_the_batch(cases):
    whole, alone = compare(cases, threads=3), compare(cases, "noda", threads=1)
    assert_array_equal(whole.kh[:, -1:], alone.kh)
    assert_array_equal(whole.match_interval[-1:], alone.match_interval)
    assert (compare(cases, seed=1).match_interval != whole.match_interval).any()


def test_each_record_and_each_shape_is_transformed_once(cases, monkeypatch):
    calls, native = [], _core.filter_peaks

    def counting(records, standard, responses, *rest):
        calls.append((len(records), len(standard), len(responses)))
        return native(records, standard, responses, *rest)

    monkeypatch.setattr(_core, "filter_peaks", counting)
    shapes = [*(qq.Filter(1, 0.34, c) for c in np.linspace(2, 9, 300)), "gravity", np.cos]
    result = compare(cases, grid={"filter": shapes, "k1": [1, 2], "allowable_cm": [5, 10]})
    assert len(result.variants) == 302 * 4
    assert sum(count for count, *_ in calls) == 12
    assert {call[1:] for call in calls} == {(301, 1)}


def test_names_are_distinct_and_results_pickle(records):
    result = compare(records, [GRAVITY, GRAVITY.replace(k1=1), GRAVITY.replace(k1=2), GRAVITY])
    assert result.variants == ("gravity", "gravity variant", "gravity variant (2)", "gravity (2)")
    assert pickle.loads(pickle.dumps(result)).to_frame().equals(result.to_frame())


def test_one_allowable_displacement_serves_all(cases):
    result = compare(cases, allowable_cm=7)
    assert result.variants == FIVE
    assert set(result.damaged) == {sum(cases.displacement > 0.07)}


def test_what_is_undefined_comes_with_a_warning(records):
    with pytest.warns(qq.InputWarning) as caught:
        result = compare(records[0])
    assert ["no correlation" in str(w.message) for w in caught] == [True, False]
    assert np.isnan([result.correlation, result.slip_scatter]).all()
    with pytest.warns(qq.RangeWarning, match="kh is 0 or less"):
        assert np.isinf(compare(records, grid={"k0": -0.1}).slip_cm).any()
    with pytest.warns(qq.RangeWarning, match="height is 5 m") as caught:
        result = compare(records, height=5)
    assert (len(caught), result.out_of_range.tolist()) == (1, [True] * 3 + [False] * 2)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"variants": []}, "variants is empty"),
        ({"variants": {"c": [1]}}, "go in grid="),
        ({"variants": "gravty"}, "did you mean 'gravity'"),
        ({"grid": [1]}, "expected a mapping"),
        ({"grid": {"k11": [1]}}, "did you mean 'k1'"),
        ({"grid": {"c": []}}, "c is empty"),
        ({"grid": {"c": [1, -1]}}, "c is -1"),
        ({"grid": {"c": {"from": 1}}}, "from, to and count"),
        ({"grid": dict.fromkeys(("c", "s", "k1"), range(1, 101))}, "1,000,000 variants"),
        ({"grid": {"allowable_cm": [5]}, "allowable_cm": 5}, "expected it once"),
        ({"grid": {"exponent": 1e4, "allowable_cm": 99}}, "gives kh = inf"),
        ({"reference": GRAVITY.replace(k0=-9)}, "to take ratios to"),
        ({"criterion": "da"}, "is for cases"),
        ({"height": [10, 12]}, "expected one number"),
        ({"ky": 0}, "ky is 0"),
    ],
)
def test_bad_input_with_records(records, keywords, message):
    with pytest.raises(qq.InputError, match=message):
        compare(records, **keywords)


def test_bad_input_with_cases(cases, records):
    for keywords in ({"height": 9}, {"resamples": 5}, {"seed": -1}, {"resample_by": "port"}):
        with pytest.raises(qq.InputError, match=f"^{next(iter(keywords))} is"):
            compare(cases, **keywords)
    with pytest.raises(qq.InputError, match="at least two earthquakes"):
        compare(cases.take([0, 12]), resample_by="earthquake")
    gap = Cases(records[:2], critical=0.1, displacement=[0, np.nan], names=["a", "b"], **WALL)
    with pytest.raises(qq.InputError, match=r"displacement is missing.*'b'"):
        compare(gap)


def test_the_three_plots_show_the_result(cases, records):
    grid = {"c": [4, 7, 10], "k1": [1, 1.5, 2]}
    result = compare(cases, grid=grid)
    shapes, coefficients, trade = qq.plot(result).axes
    assert len(shapes.collections[0].get_segments()) == 3
    drawn = np.column_stack([result.reference_kh, result.kh[:, result.rank.argmin()]])
    assert_array_equal(coefficients.lines[0].get_xydata(), drawn)
    rates = 100 * np.array([result.conservative_rate, result.unsafe_rate])
    assert_array_equal(trade.lines[1].get_data(), rates)
    result = compare(records, grid=grid)
    newmark = qq.plot(result).axes[2].lines[0]
    assert_array_equal(newmark.get_data(), [result.correlation, result.slip_scatter])
