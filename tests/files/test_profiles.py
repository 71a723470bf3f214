import csv
import itertools
import math
import warnings

import pytest

from quayquake import Curves, InputError, InputWarning, read_facility, read_profile, read_record
from quayquake.examples import WALLS

HEAD = "thickness,unit_weight,vs"


@pytest.fixture
def read(tmp_path):
    def read(text, name="site.csv", encoding="utf-8", **options):
        (tmp_path / name).write_text(text, encoding)
        return read_profile(tmp_path / name, **{"split": False} | options)

    return read


def numbers(profile):
    return [x for layer in profile.layers for x in (layer.thickness, layer.unit_weight, layer.vs)]


def test_every_published_profile_has_its_printed_period(data, read):
    path = data / "published/nilim920_profiles.csv"
    head, *lines = path.read_text("utf-8").splitlines()
    count = 0
    for facility, group in itertools.groupby(lines, lambda line: line.partition(",")[0]):
        own = [head, *group]
        rows = list(csv.DictReader(own))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            profile = read("\n".join(own))
        # Two misprints: a thickness of 53 contradicts its levels, and 30's total is not its sum.
        assert len(caught) == (facility == "53")
        printed = 0.46 if facility == "30" else float(rows[-1]["total_period_s"])
        assert profile.period() == pytest.approx(printed, abs=0.005 + 1e-9)
        assert profile.water_table == float(rows[0]["thickness_m"])
        assert [layer.unit_weight for layer in profile.layers] == [
            float(row[f"unit_weight_{'wet' if row['water'] == 'above' else 'sat'}_kn_m3"])
            for row in rows
        ]
        if count % 24 == 0:
            picked = read_profile(path, select=int(facility), split=False)
            assert (picked.layers, picked.name) == (profile.layers, f"{path.stem}:{facility}")
        count += 1
    assert count == 97
    with pytest.raises(InputError, match="one of the 97 profiles"):
        read_profile(path)


@pytest.mark.parametrize("path", WALLS, ids=lambda path: path.stem)
def test_the_example_profiles_start_at_the_crowns(path):
    wall, profile = read_facility(path), read_profile(path.with_name(f"{path.stem}-profile.csv"))
    periods = {"caisson": (0.8, 0.4), "block-wall": (0.45, 0.25)}[path.stem]
    assert (profile.period(), profile.period(wall.crown - wall.seabed)) == pytest.approx(periods)
    assert profile.elevation == wall.crown
    assert profile.water_table == pytest.approx(wall.crown - wall.residual_water)


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}\n2.5,18,150\n6,19,200\n,20,400",
        "Boring 3\n\nH (cm);γt (kN/m³);Vs (m/sec)\n250;18,0;150\n600;19,0;200\n0;20,0;400\n",
        "層厚(m),単位体積重量,S波速度\n２.５,18,150\n6 m,19,200\n－,20,400",
        "Thickness M,Unit Weight Kn M3,Vs M S\n2.5,18,150\n6,19,200\n,20,400",
        f"{HEAD}\nm,kN/m3,m/s\n2.5,18,150\n6,19,200\n,20,400",
        f"{HEAD}\n-,-,-\n2.5,18,150\n6,19,200\n,20,400",
        "elevation,unit_weight,vs\n+3,18,150\n0.5,19,200\n-5.5,20,400",
        "depth unit_weight vs\n0 18 150\n2.5 19 200\n8.5 20 400",
        "depth,unit_weight,vs\n2.5,18,150\n8.5,19,200\n,20,400",
        "top,bottom,unit_weight,vs\n3,0.5,18,150\n0.5,-5.5,19,200\n-5.5,,20,400",
        "ground level: 3\nbottom_elevation,unit_weight,vs\n0.5,18,150\n-5.5,19,200\n,20,400",
        "[[layer]]\nthickness=2.5\nunit_weight=18\nvs=150\n[[layer]]\nbottom_depth=8.5\n"
        "unit_weight=19\nvs=200\n[[layer]]\nunit_weight=20\nvs=400",
    ],
)
def test_spellings_of_one_profile(read, text):
    assert numbers(read(text)) == pytest.approx([2.5, 18, 150, 6, 19, 200, 0, 20, 400])


def test_the_standard_fills_the_gaps(read):
    text = (
        "地下水位 GL-2m\n土質,層厚,N値,qu,含水比,Vs\nシルト質砂,5,10,,,\n砂質シルト,4,,100,70,\n"
        "捨石,3,,,,\n工学的基盤,,,,,400"
    )
    profile = read(text, encoding="cp932")
    sand = 14100 * 10**0.68
    assert numbers(profile) == pytest.approx(
        [
            *(2, 1.8 * 9.8, math.sqrt(sand / 1.8)),
            *(3, 2.0 * 9.8, math.sqrt(sand / 2.0)),
            *(4, 1.5 * 9.8, math.sqrt(170 * 100 / 1.5)),
            *(3, 2.0 * 9.8, 300),
            *(0, 20, 400),
        ]
    )
    assert profile.origin == (0, 0, 1, 2, 3)


def test_a_change_of_overburden(read):
    text = (
        f"{HEAD},N,soil,Ip,stress_before\n10,20,100,,sand,,25\n10,20,100,,clay,40,75\n"
        "10,20,,10,sand,,100\n,20,400"
    )
    sand, clay, blown, _ = read(text).layers
    assert (sand.vs, clay.vs) == pytest.approx((100 * math.sqrt(2), 200))
    assert blown.spt_n == pytest.approx((2.7855 * 10 + 0.019 * 400) / 1.1455)
    assert blown.shear_modulus == pytest.approx(14100 * blown.spt_n**0.68)


def test_curves_by_name_file_and_table(read, tmp_path):
    lab = Curves([1e-5, 1e-2], [1, 0.25], [0.01, 0.25])
    (tmp_path / "lab.csv").write_text("strain (%),G/G0,h (%)\n0.001,1,1\n1,0.25,25")
    text = f"{HEAD},damping,curves\n2,18,99,,\n2,18,99,2%,Linear\n2,18,99,,lab.csv\n,20,400"
    profile = read(text)
    assert profile.curves[:2] == (Curves.darendeli(12), None)
    assert profile.layers[1].damping == 0.02
    assert profile.curves[2].at(1e-3) == pytest.approx(lab.at(1e-3))
    assert read(text, curves="linear").curves[0] is None
    toml = (
        "[curves.lab]\nstrain=[1e-5,1e-2]\nmodulus_ratio=[1,0.25]\ndamping=[0.01,0.25]\n"
        "[[layer]]\nthickness=5\nunit_weight=18\nvs=200\ncurves='lab'\n"
        "[[layer]]\nunit_weight=20\nvs=400"
    )
    assert read(toml, "site.toml", split=True).curves == (lab, lab, None)


def test_a_saved_frame_reads_back(read):
    profile = read_profile(WALLS[0].with_name("caisson-profile.csv"))
    again = read(profile.to_frame().to_csv(), split=True)
    assert (again.layers, again.water_table) == (profile.layers, profile.water_table)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEAD}\n2,18,150\n,18,200\n,20,400", "line 3: thickness is missing"),
        (f"{HEAD}\n2,18,\n,20,400", "line 2: vs is missing"),
        (f"{HEAD}\n2,1.8,150\n,20,400", "line 2: unit_weight is 1.8"),
        (f"{HEAD}\n2,18,150\n2,18,fast\n,20,400", "line 3: column 'vs' is 'fast'"),
        (f"{HEAD},damping\n2,18,150,3\n,20,400", "line 2: damping is 3"),
        (f"{HEAD},curves\n2,18,150,darendelli\n,20,400", "line 2: .* mean 'darendeli'"),
        (f"{HEAD},curves\n2,18,150,lost.csv\n,20,400", "line 2: .*lost.csv: no such file"),
        ("thickness,vs,soil\n2,150,peat\n,400,rock", "line 2: unit_weight is missing"),
        ("top,bottom,unit_weight,vs\n0,2,18,150\n3,,20,400", "line 3: top_depth is 3"),
        ("top_elevation,unit_weight,vs\n0,18,150\n3,20,400", "line 2: the thickness is -3"),
        ("2,18,150\n0,20,400", "found no header"),
        ("[[layer]]\nthicknes=2", "layer 1: thicknes is not a known key"),
    ],
)
def test_bad_files(read, text, message):
    with pytest.raises(InputError, match=rf"site.csv.*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEAD},dampng\n2,18,150,0.1\n,20,400", "did you mean 'damping'"),
        ("thickness,unit_weight,N,Vs logged\n2,18,9,150\n,20,50,400", "did you mean 'vs'"),
        (f"{HEAD}\n2,18,150\n4,18,180", "Is a row missing"),
        (f"{HEAD},saturated_unit_weight\n2,18,150,20\n,20,400", "taken as dry"),
        (f"water table at about 2 m\n{HEAD}\n2,18,150\n,20,400", "line 1: .* is not used"),
    ],
)
def test_assumptions_are_stated(read, text, message):
    with pytest.warns(InputWarning, match=message):
        read(text)


def test_shake_motions(data, tmp_path):
    surface = read_record(data / "records/shake91/example.ath", component="layer 1 outcrop")
    assert (surface.acc.size, surface.dt) == (4096, 0.02)
    assert surface.pga / 980.665 == pytest.approx(0.19043, abs=1e-5)
    (tmp_path / "cut.acc").write_bytes((data / "records/shake91/DIAM.ACC").read_bytes()[:-300])
    with pytest.raises(InputError, match="the file is cut"):
        read_record(tmp_path / "cut.acc")
