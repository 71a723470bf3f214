"""The published numbers of NILIM Technical Note 920, and the exceptions known among them."""

import pickle

import numpy as np
import pytest

import quayquake as qq
from quayquake.damage import case_histories, observed_damage, recompute_tables
from quayquake.damage.histories import published, published_path


def spans(text):
    ends = (part.split("-") for part in text.split())
    return {str(n) for part in ends for n in range(int(part[0]), int(part[-1]) + 1)}


@pytest.fixture(scope="module")
def result():
    return pickle.loads(pickle.dumps(recompute_tables()))


@pytest.fixture(scope="module")
def columns(result):
    return dict(list(result.to_frame().groupby(["table", "column"])))


@pytest.mark.parametrize("name", ["facilities", "coefficients", "profiles", "rates"])
def test_the_packaged_tables_are_the_transcribed_ones(data, name):
    path = published_path(name)
    assert path.read_bytes() == (data / "published" / path.name).read_bytes()


def test_each_call_gives_its_own_105_walls():
    changed = case_histories()
    changed.loc[0, "facility"] = 0
    walls = case_histories()
    assert walls.facility.tolist() == list(range(1, 106))
    assert walls.kh_h19.notna().sum() == 56


_BOTH = "9-19 21-26 30-34 36 38-40 55 61 62 66-69 71 75-78 80-84 87-89 92-96"


@pytest.mark.parametrize(
    ("table", "column", "tolerance", "agree", "differ"),
    [
        ("4.2", "b_h19", 0.0005, 36, "37-41"),
        ("5.3", "b_h19", 0.0005, 43, "87"),
        ("5.3", "b_fisheries", 0.0005, 43, "87"),
        ("5.3", "b_difference", 0.001, 43, "87"),
        ("4.2", "kh_h19", 0.001, 16, ""),
        ("4.2", "kh_noda - kh_h19", 0.001, 41, ""),
        ("4.2", "kh_noda - kh_unreduced", 0.001, 41, ""),
        ("4.2", "mean", 0.001, 7, ""),
        ("4.2", "deviation", 0.001, 7, ""),
        ("5.3", "statistics", 0.0005, 4, ""),
        ("B", "layer_period_s", 0.005, 454, ""),
        ("B", "total_period_s", 0.005, 96, "30"),
        ("A", "tb_s", 0.02, 41, f"1-4 48 {_BOTH}"),
        ("A", "tu_s", 0.02, 38, f"1-5 97 99 100 {_BOTH}"),
        *(
            (table, column, 0, count, "")
            for table, count in (("3.4", 8), ("3.5", 7))
            for column in ("calculated_damage", "observed_damage", "verdict")
        ),
    ],
)
def test_a_column_agrees_but_for_its_exceptions(columns, table, column, tolerance, agree, differ):
    rows = columns[table, column]
    close = (rows.recomputed - rows.printed).abs() <= tolerance + 1e-9
    assert close.sum() == agree
    assert close.equals(rows.status == "agrees")
    assert set(rows.item[rows.status == "differs"]) == spans(differ)


def test_the_exceptions_are_of_the_known_size(columns):
    b = columns["4.2", "b_h19"].tail(5)
    np.testing.assert_allclose(b.printed - b.recomputed, 0.005, atol=1e-9)
    for column, expected in (("b_h19", 0.376), ("b_fisheries", 0.825)):
        ours = columns["5.3", column].set_index("item").recomputed["87"]
        assert ours == pytest.approx(expected, abs=0.0005)
    for column in ("tb_s", "tu_s"):
        rows = columns["A", column].query("status == 'differs'")
        assert (rows.printed < rows.recomputed).all()
    kh = columns["4.2", "kh_h19"]
    assert set(kh.item[kh.status == "agrees"]) == spans("1-3 5 8-12 30-36")
    assert kh.note[kh.status != "agrees"].str.contains("all of these meet").all()


def test_the_counts_of_verdicts(result, columns):
    scaled = {"3.1": (5, 10), "3.2": (5, 10, 15, 20, 50), "3.3": (5, 10, 15)}
    fixed = {"4.1": (10,), "4.3": (15,), "4.4": (15,)}
    expected = {(t, f"h19, Da {da} cm") for t, each in (scaled | fixed).items() for da in each}
    assert set(result.scores) == expected | {("4.1", "noda")}
    counts = {key: rows for key, rows in columns.items() if rows.item.iloc[0] == "match"}
    assert len(counts) == 31
    for key, rows in counts.items():
        if key in result.scores:
            assert rows.recomputed.tolist() == rows.printed.tolist()
        else:
            assert set(rows.status) == {"not_recomputable"}
    assert counts["3.1", "h19, Da 10 cm"].recomputed.tolist() == [37, 3, 1]
    assert counts["4.1", "h19, Da 10 cm"].recomputed.tolist() == [36, 4, 1]
    assert "35/3/3" in counts["4.1", "h19, Da 10 cm"].note.iloc[0]


def test_whatever_does_not_agree_has_its_reason(result):
    assert (result.note[result.status != "agrees"] != "").all()
    assert (np.isnan(result.recomputed) == (result.status == "not_recomputable")).all()
    assert "waveforms" in result.note[result.column == "p"][0]


@pytest.mark.parametrize(
    ("first", "last", "undamaged", "by_da"),
    [
        (1, 41, "3 4 9 10 35 36", [34, 34, 32, 31, 26]),
        (42, 49, "47 48", [6, 5, 5, 3, 1]),
        (50, 56, "50-54", [2, 2, 2, 2, 1]),
        (57, 100, "59-64 66 71 90 91", [27, 22, 22, 18, 10]),
        (101, 105, "104 105", [3, 3, 3, 3, 1]),
    ],
)
def test_observed_damage(first, last, undamaged, by_da):
    walls = case_histories().iloc[first - 1 : last]
    assert set(map(str, walls.facility[~walls.damaged_fixed])) == spans(undamaged)
    moved = walls.displacement_max_m.fillna(0)
    found = observed_damage(moved, allowable_cm=[[5], [10], [15], [20], [50]])
    assert found.sum(axis=1).tolist() == by_da


def test_profiles_have_their_printed_periods():
    totals = published("profiles").dropna(subset="total_period_s").set_index("facility")
    assert len(totals) == 97
    totals = totals.loc[[1, 15, 30, 37, 48, 53, 61, 87, 105]]
    with pytest.warns(qq.InputWarning, match=r"25\.2 m"):
        periods = [qq.files.case_profile(n, split=False).period() for n in totals.index]
    assert totals.index[(totals.total_period_s - periods).abs() > 0.00501].tolist() == [30]
    with pytest.raises(qq.InputError, match="20, 42, 51, 56, 57, 58, 59, 60"):
        qq.files.case_profile(58)


def test_the_chart_marks_observed_damage(result):
    axes = qq.plot(result).axes[0]
    marked = {line.get_marker(): line.get_xdata().size for line in axes.lines[1:]}
    assert marked == {"^": 34, "v": 7}
    assert "37 match, 3 unsafe, 1 conservative" in axes.get_title("left")
