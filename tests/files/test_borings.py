import numpy as np
import pytest

import quayquake as qq

HEADER = "water table (m): 1\ndepth,N,Fc,Ip,density,Vs\n"


@pytest.fixture
def written(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "log.csv").write_text(text, encoding)
        return tmp_path / "log.csv"

    return write


def test_bounds_blanks_and_layers(written):
    rows = "2,4,<5,NP,1.8,\n4,,~10,,1.9,180\n7,50+,>15%,22,2.0,400\n"
    boring = qq.files.read_boring(written(HEADER + rows))
    np.testing.assert_array_equal(boring.spt_n, [4, np.nan, 50])
    np.testing.assert_array_equal(boring.plasticity_index, [0, np.nan, 22])
    assert boring.fines_pct.tolist() == [5, 10, 15]
    assert boring.note[2] == "N >50 taken as 50; fines >15 taken as 15"
    assert boring.profile.effective_stress(7) == pytest.approx(9.8 * (3.6 + 3.8 + 6) - 60)
    assert boring.profile.layers[0].vs == pytest.approx((14100 * 4**0.68 / 1.8) ** 0.5)
    assert boring.profile.layers[-1].vs == 400


def test_a_japanese_log(written):
    text = "地下水位 GL-1.5m\n深さ(m),N値,細粒分含有率Fc(%),湿潤密度(t/m3),せん断波速度Vs(m/s)\n"
    path = written(text + "3,6,5未満,1.9,160\n6,50以上,8,2.0,250\n", "cp932")
    boring = qq.files.read_boring(path, bedrock_vs=500)
    assert (boring.spt_n.tolist(), boring.fines_pct.tolist()) == ([6, 50], [5, 8])
    assert (boring.profile.water_table, boring.profile.layers[-1].vs) == (1.5, 500)


def test_several_borings_each_with_its_water_table(written):
    path = written(
        "boring,water table,depth,N,Fc,density\nA,1,3,45,5,2\n,,5,50,5,2\nB,2,4,48,9,2\n"
    )
    found = qq.files.read_borings(path)
    assert [(b.name, b.profile.water_table, b.depth.size) for b in found] == [
        ("log:A", 1, 2),
        ("log:B", 2, 1),
    ]
    assert qq.files.read_borings(path, water_table={"B": 3})[1].profile.water_table == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("depth,N,Fc,density\n2,4,5,1.8\n", "has no water table"),
        (HEADER + "2,4,5,,1.8,150\n2,4,5,,1.8,400\n", "line 4: depth is 2; expected more than 2"),
        (HEADER + ",4,5,,1.8,400\n", "line 3: depth is missing"),
        (HEADER + "2,4,150,,1.8,400\n", "line 3: fines_pct is 150"),
        (HEADER + "2,5o,5,,1.8,400\n", "line 3: column 'N' is '5o'"),
        (HEADER + "2,4,5,,18,400\n", "line 3: density is 18"),
        ("thickness,vs\n2,150\n", "expected a column 'depth'"),
    ],
)
def test_bad_logs(written, text, message):
    with pytest.raises(qq.InputError, match=message):
        qq.files.read_boring(written(text))


def test_curves(written):
    chart = qq.files.read_chart(written("equivalent N,acceleration (m/s2)\n16,3\n4,1\n"))
    assert chart.points == ((0, 0), (100, 4), (300, 16))
    assert not chart.approximate
    curve = qq.files.read_cyclic_strength(written("cycles,stress ratio\n5,0.3\n20,0.2\n"))
    assert curve.rl20 == pytest.approx(0.2)
