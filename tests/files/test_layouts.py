"""Sheets and printouts as engineers lay them out, each against the values that it was made from."""

from importlib.resources import files

import numpy as np
import pytest

import quayquake as qq
from quayquake._base import cells, grid
from quayquake._base.text import decode
from quayquake.files.profile_tables import read_curves

ACC = (300 * np.sin(np.arange(83) * 0.21) * np.cos(np.arange(83) * 0.05)).round(3)
HEADER = "時刻(s),加速度(gal)\n"
LAYERS = "2.5,18,150\n6,16.5,180\n{},20,450\n"
OF_LAYERS = "層厚(m),単位体積重量(kN/m3),Vs(m/s)\n"


def rows(form="{t:.2f},{x}", values=ACC):
    return "".join(form.format(i=i + 1, t=i / 100, x=x) + "\n" for i, x in enumerate(values))


def wrapped(form, across, line="{row}", values=ACC):
    return "".join(
        line.format(
            row="".join(map(form.format, values[i : i + across])), n=i // across + 1, t=i / 100
        )
        + "\n"
        for i in range(0, len(values), across)
    )


@pytest.fixture
def saved(tmp_path):
    def save(text, name="資料.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


RECORDS = {
    "dashes": HEADER + "-,-\n" + rows(),
    "units, then a rule": "時刻,加速度\nsec.,gal\n-----,-----\n" + rows(),
    "two languages": "時刻(s),加速度(㎨)\nTime,Acc.\n" + rows(values=ACC / 100),
    "a title of two cells": "加速度波形,NS成分\n" + HEADER + rows(),
    "a unit with no brackets": "時刻s,加速度m/s2\n" + rows(values=ACC / 100),
    "a direction with the unit": "時刻(s),加速度(NS成分:gal)\n" + rows(),
    "totals and notes": HEADER + rows() + "\n最大値,215\n※補正後\n*** END OF DATA ***\n",
    "figures beside": "時刻(s),加速度(gal),,最大,215\n" + rows().replace("\n", ",,最小,-9\n", 1),
    "triangles": HEADER + rows().replace("-", "▲"),
    "times of day": "日時,加速度(gal)\n" + rows("2011/03/11 14:46:0{t:.2f},{x}"),
    "a count right of a margin": ",時刻(s),加速度(gal)\n,83\n" + rows(",{t:.2f},{x}"),
    "a count below the name": "⊿t=0.01s\n加速度(gal)\n83\n" + rows("{x}"),
    "step, then count": "(GAL)\n\n0.01\n83\n" + rows("{x}"),
    "count, step and peak": "PORT L1 (GAL)\n   83  0.0100  281.3\n" + wrapped("{:10.3f}", 3),
    "a blank for a plus": "(GAL) 0.01秒間隔\n" + wrapped("{:13.5E}", 5).replace("E+", "E "),
    "card numbers": "(GAL) DT=0.01\n" + wrapped("{:9.3f}", 8, "{row:72}{n:8d}"),
    "a time to a line": "(GAL)\n" + wrapped("{:9.3f}", 5, "{t:6.2f}{row}"),
    "a row number that touches": "DT=0.01\n NO ACC(GAL)\n" + rows("{i:5d}{x:8.3f}"),
    "pages": " TIME ACC(GAL)\n" + rows("{t:6.2f} {x}").replace("  0.50", "\f TIME ACC(GAL)\n 0.50"),
    "units of some columns": " STEP  TIME   ACC\n      (SEC) (MM/S2)\n"
    + rows("{i:4d} {t:6.2f} {x:8.2f}", ACC * 10),
}


@pytest.mark.parametrize("name", RECORDS)
def test_records(saved, name):
    record = qq.read_record(saved(RECORDS[name]))
    assert record.dt == pytest.approx(0.01)
    assert record.acc == pytest.approx(ACC)


def test_components_under_one_heading(saved):
    text = "時刻(s),加速度(gal),\n,EW,NS\n" + rows("{t:.2f},1.5,{x}")
    assert qq.read_record(saved(text), component="NS").acc == pytest.approx(ACC)


def test_whole_numbers_that_touch(saved):
    counts = (ACC * 100).round().astype(int)
    path = saved("83 0.01\n" + wrapped("{:6d}", 10, values=counts))
    assert qq.read_record(path, scale=1).acc == pytest.approx(counts - counts.mean())


@pytest.mark.parametrize("title", ["PORT (GAL)     0.010    83", "加速度(gal) 100Hz"])
def test_a_step_with_no_label_gives_way_to_the_callers(saved, title):
    path = saved(f"{title}\n" + wrapped("{:9.3f}", 8))
    with pytest.warns(qq.InputWarning, match="taken from the title"):
        assert qq.read_record(path).dt == 0.01
    assert qq.read_record(path, dt=0.02).dt == 0.02


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("時刻,地表面速度\n" + rows(), "expected acceleration"),
        ("time,relative displacement\n" + rows(), "expected acceleration"),
        ("時刻,過剰間隙水圧(kPa)\n" + rows(), "expected acceleration"),
        ("加速度を積分した速度波形\n時刻,NS\n" + rows(), "expected acceleration"),
        ("地点,緯度,最大加速度(gal)\n青森,40.1,36\n八戸,40.5,80\n", "expected acceleration"),
        ("時刻(s),加速度×100(gal)\n" + rows(), "is not known"),
        ("単位:0.1gal\n時刻,加速度\n" + rows(), "is not known"),
        ("NS (gal),EW (gal)\n1,2\n-,-\n3,4\n", "line 3"),
        ("acc (gal)\n-\n1.5\n2.5\n", "line 2"),
        ("acc (gal)\n1.5\n2.5\n0.5\nacc (gal)\n1.5\n", "line 5"),
        (HEADER + "1e308,1\n0.01,2\n0.02,1\n", "line 2: the time is 1e"),
        (HEADER + "0,1.5 \n0.01,(2.5)\n", "negative number"),
    ],
)
def test_records_that_are_refused(saved, text, cause):
    with pytest.raises(qq.InputError, match=cause):
        qq.read_record(saved(text))


@pytest.mark.parametrize(
    ("separator", "text"),
    [
        (",", rows("{t:.2f},{x},,")),
        (",", rows(",,{t:.2f},{x}\n")),
        (",", rows('"{t:.2f}";"{x}"').replace(".", ",").replace(";", ",")),
        (";", rows("{t:.2f};{x};").replace(".", ",")),
        (" ", rows("{x:.4f}").replace(".", ",")),
        (" ", wrapped("{:8.3f}", 8)),
        (" ", wrapped("{:7.3f}", 8, values=abs(ACC))),
        (" ", wrapped("{:.4E}", 1, " 1{row}", -abs(ACC)).replace("E", "D")),
    ],
)
def test_blocks_are_read_at_once_and_as_their_cells_are(monkeypatch, separator, text):
    lines = text.splitlines()
    regular, taken = grid._regular, []

    def watched(block, *rest):
        found = regular(block, *rest)
        taken.append(0 if found is None else len(found))
        return found

    monkeypatch.setattr(grid, "_regular", watched)
    quick = grid.parse(lines, separator, "f", cells.is_comment)
    assert sum(taken) >= quick.kept.size - 2
    monkeypatch.setattr(grid, "_regular", lambda *_: None)
    for ours, by_cell in zip(
        quick, grid.parse(lines, separator, "f", cells.is_comment), strict=True
    ):
        np.testing.assert_array_equal(ours, by_cell)


PROFILES = {
    **{f"half-space {x}": OF_LAYERS + LAYERS.format(x) for x in ("inf", "∞", "-", "", "半無限")},
    "units twice": "thickness_m (m),unit_weight_kn_m3 (kN/m3),vs_m_s (m/s)\n" + LAYERS.format(0),
    "symbols below units": "層厚(cm),単重(ton/m3),S波速度\nH,γ,Vs\n"
    f"250,{18 / 9.8},150\n600,{16.5 / 9.8},180\n,{20 / 9.8},450\n",
    "a name in two rows": "層厚,単位体積,せん断波\n,重量,速度\n(m),(kN/m3),(m/s)\n"
    + LAYERS.format(0),
    "subheadings": "地下水位 GL-0m\n層厚,単位体積重量,,Vs\n(m),湿潤,飽和,(m/s)\n"
    "2.5,16,18,150\n6,15,16.5,180\n,19,20,450\n",
    "states in brackets": "地下水位 GL-0m\n層厚,単位体積重量(湿潤),単位体積重量(飽和),設計Vs\n"
    "2.5,16,18,150\n6,15,16.5,180\n,19,20,450\n",
    "notes": "層厚(m)※1,単位体積重量,Vs\n" + LAYERS.format(0) + "合計,,\n注1) PS検層による,,\n",
    "groups and dittos": "土質,N値," + OF_LAYERS + "【沖積層】\n砂,自沈,2.5,18,150\n"
    "〃,50/15,6,16.5,180\n基盤,>50,,20,450\n",
    "a count": "土質 層厚 γt Vs\n3\n砂 2.5 18 150\n粘土 6 16.5 180\n基盤 0 20 450\n",
    "ranges": "深度(GL-m),γt,Vs\n0～2.5,18,150\n2.5～8.5,16.5,180\n8.5～,20,450\n",
    "a datum": "上端深度(D.L.m),γt,Vs\n+2.5,18,150\n±0.0,16.5,180\n▲6.0,20,450\n",
    "a printout": " NO  THICKNESS  UNIT WEIGHT    VS\n        (M)       (KN/M3)    (M/S)\n"
    "  1      2.50       18.0     150.\n  2      6.00       16.5     180.\n"
    "  3                 20.0     450.\n",
    "TOML": "[[layer]]\nthickness=2.5\nunit_weight=18\nvs=150\n[[layer]]\nthickness=6\n"
    "unit_weight=16.5\nvs=180\n[[layer]]\nthickness=inf\nunit_weight=20\nvs=450\n",
}


@pytest.mark.parametrize("name", PROFILES)
def test_profiles(saved, name):
    layers = qq.read_profile(saved(PROFILES[name]), split=False).layers
    assert [layer.thickness for layer in layers[:-1]] == pytest.approx([2.5, 6])
    assert [layer.unit_weight for layer in layers] == pytest.approx([18, 16.5, 20])
    assert [layer.vs for layer in layers] == [150, 180, 450]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (OF_LAYERS + "inf,18,150\n,20,450\n", "line 2"),
        ("層厚,単位体積重量(水中),Vs\n2.5,10,150\n,10,450\n", "unit_weight is missing"),
        ("層厚;単位体積重量;Vs\n2.5;17,5;150\n;20;1.450\n", "group thousands"),
        (OF_LAYERS + LAYERS.format(5) + OF_LAYERS + LAYERS.format(5), "line 5"),
        (OF_LAYERS + LAYERS.format(5) + "【B-2】\n" + LAYERS.format(5), "line 5"),
        (OF_LAYERS + "2.5,18,150\n6,18,350\n基盤 Vs=450m/s,,\n", "line 4"),
    ],
)
@pytest.mark.filterwarnings("ignore::quayquake.InputWarning")
def test_profiles_that_are_refused(saved, text, cause):
    with pytest.raises(qq.InputError, match=cause):
        qq.read_profile(saved(text))


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("地点,A港,孔内水位,GL-1.5m\n", ""),
        ("地下水位(GL-m),1.5\n", ""),
        ("孔口標高,T.P.+1.0m\n地下水位,T.P.-0.5m\n", ""),
        ("地盤高(D.L.m),4\n残留水位(D.L.m),2.5\n", ""),
        ("", "※地下水位はGL-1.5mとする\n"),
        ("", "# water table (m): 1.5\n"),
    ],
)
def test_the_water_table(saved, above, below):
    assert qq.read_profile(saved(above + OF_LAYERS + LAYERS.format(0) + below)).water_table == 1.5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("層厚,γt,N値,検層によるS波速度\n2,18,9,120\n,20,50,400\n", "did you mean 'vs'"),
        ("層厚,γt,N値\n2,18,9\n,20,50以上\n", "N >50 taken as 50"),
    ],
)
def test_an_estimate_of_vs_from_doubtful_data_warns(saved, text, cause):
    with pytest.warns(qq.InputWarning, match=cause):
        qq.read_profile(saved(text))


def test_a_boring(saved):
    path = saved(
        "地下水位,GL-1.0m\n試験深度,実測N値,細粒分,土質,Vs\nGL-m,回,%,,m/s\n"
        "1.3,1/45,8,砂,120\n2.3,12/30,20,〃,180\n3.3,50/12,5,〃,350\n"
    )
    boring = qq.files.read_boring(path)
    assert list(boring.spt_n) == [1, 12, 50]
    assert list(boring.fines_pct) == [8, 20, 5]


@pytest.mark.parametrize(
    "text",
    [
        "ひずみ,剛性比,減衰\n%,無次元,%\n0.0001,1,0.2\n0.1,0.3,0.4\n",
        "ひずみ%,G/G0(%),履歴減衰定数%\n0.0001,100,0.2\n0.1,30,0.4\n",
        "γ,G/G0,h\n1×10⁻⁶,1,0.002\n1.0×10^-3,0.3,0.004\n",
    ],
)
def test_curves(saved, text):
    curves = read_curves(saved(text))
    found = [*curves.strain, *curves.modulus_ratio, *curves.damping]
    assert found == pytest.approx([1e-6, 1e-3, 1, 0.3, 0.002, 0.004])


@pytest.mark.parametrize(
    "text",
    [
        "frequency_hz (hz),factor\n-,-\n0.2,1.5\n1,8\n",
        "周期T(s),振幅比\n5,1.5\n1,8\n",
        "   2\n 0.2D+00 1.5\n 0.1D+01 8.0\n",
        " 1 0.2 1.5\n 2 1.0 8.0\n",
    ],
)
def test_amplifications(saved, text):
    found = qq.files.read_amplification(saved(text)).to_frame().to_numpy()
    assert found.tolist() == [[0.2, 1.5], [1, 8]]


def test_a_lone_number_is_no_amplification(saved):
    with pytest.raises(qq.InputError, match="1 cells"):
        qq.files.read_amplification(saved("2\n"))


def test_walls_and_cases(saved):
    saved((files("quayquake") / "examples" / "caisson.toml").read_text("utf-8"), "a.toml")
    table = saved(
        "整理番号,施設名,ファイル,堤 体 幅,摩擦係数μ,天端高(D.L.m)\n,,,B(cm),,\n-,-,-,-,-,-\n"
        "1,第１岸壁,a.toml,1400,0.6,+4.0\n2,第２岸壁,〃,1350,0.7,〃\n※天端高は計画値\n"
    )
    found = [(w.name, w.width, w.friction, w.crown) for w in qq.files.read_facilities(table)]
    assert found == [("第１岸壁", 14, 0.6, 4), ("第２岸壁", 13.5, 0.7, 4)]
    saved(HEADER + rows(), "a.csv")
    table = saved(
        "波形ファイル名,限界震度khc,壁高,Tb,Tu,残留水平変位\n,,H(m),(s),(s),D(cm)\n"
        "a.csv,0.1,12,0.8,0.4,25\n注)変位は最大値\n"
    )
    assert qq.files.read_cases(table).displacement.tolist() == [0.25]


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp"])
@pytest.mark.parametrize("text", ["NS,EW,上下\n", "鈴木,殿\nwidth（cm）,crown（m）\n"])
def test_a_few_japanese_characters(text, encoding):
    assert decode(text.encode(encoding), "f") == text
