"""Each command's numbers. The figures come from a separate NumPy program, or as noted."""

import tomllib
from pathlib import Path

import pytest

import quayquake as qq
from commands import refusal, rows, run

WALLS = ("caisson.toml", "block-wall.toml")
SITE = ("--height", 15, "--t-back", 0.8, "--t-under", 0.4)
CRITICAL = {
    "Caisson quay, -11 m": {"sliding": 0.1815, "overturning": 0.3354, "bearing": 0.1374},
    "Block quay, -4 m": {"sliding": 0.2192, "overturning": 0.5292, "bearing": 0.2465},
}


def test_two_walls_under_three_folders_of_real_records(data):
    folders = [data / "records" / name for name in ("peer", "jma", "knet")]
    args = ("verify", *(data / "examples" / name for name in WALLS), "--records", *folders)
    found = rows(*args)
    pairs = {(row["facility"], row["record"]): row for row in found}
    assert len(found) == len(pairs) == 2 * (3 + 4 + 2)
    for row in found:
        modes = CRITICAL[row["facility"]]
        assert row["critical"] == pytest.approx(min(modes.values()), abs=0.002)
        assert row["mode"] == min(modes, key=modes.get)
        assert row["damaged"] is (row["acting"] >= row["critical"])
    out, err = run(*args)
    for record, acting, damaged in (
        ("NIS090.AT2", 0.1994, "yes"),
        ("RSN8883_14383980_13849360.AT2", 0.0831, "no"),
        ("AA06EA01.csv:NS", 0.1222, "no"),
    ):
        assert pairs["Caisson quay, -11 m", record]["acting"] == pytest.approx(acting, rel=1e-3)
        assert [record, str(acting), "0.1374", damaged] in map(str.split, out.splitlines())
    assert "left out vertical components" in err


@pytest.mark.parametrize(
    ("formula", "kh"),
    [
        ("gravity", 0.1994),
        ("fisheries", 0.3443),
        ("sheet_pile_vertical", 0.2063),
        ("sheet_pile_coupled", 0.1870),
        ("noda", 0.2463),
    ],
)
def test_coefficient(data, formula, kh):
    args = ("coefficient", data / "records/peer/NIS090.AT2", *SITE, "--formula", formula)
    assert rows(*args, "--no-clamp")[0]["kh"] == pytest.approx(kh, rel=1e-3)
    assert rows(*args)[0]["kh"] == pytest.approx(min(kh, 0.25), rel=1e-3)


def test_options_supply_what_a_record_leaves_out():
    record = qq.read_record("records/synthetic-2.csv")
    Path("bare.txt").write_text("\n".join(str(value / 100) for value in record.acc))
    (bare,) = rows("coefficient", "bare.txt", *SITE, "--dt", record.dt, "--unit", "m/s2")
    (full,) = rows("coefficient", "records/synthetic-2.csv", *SITE)
    assert bare["kh"] == pytest.approx(full["kh"])


def test_critical():
    found = rows("critical", *WALLS)
    assert [row["name"] for row in found] == list(CRITICAL)
    for row in found:
        assert row["by_mode"] == pytest.approx(CRITICAL[row["name"]], abs=0.002)
        assert row["kh"] == row["by_mode"][row["mode"]] == min(row["by_mode"].values())


def test_a_section_just_stands_at_its_critical_coefficient():
    path = "slopes/acads_1d_seismic.toml"
    section, wall = rows("critical", path, "caisson.toml", "--plot", "both.svg")
    assert section["by_mode"]["sliding"] is wall["by_mode"]["slip"] is None
    (row,) = rows("slip", path, "--kh", section["kh"])
    assert row["factor_of_safety"] == pytest.approx(1, abs=0.002)
    assert "F = 1.000" in Path("both.svg").read_text("utf-8")


def test_slip_finds_the_circle_of_fellenius_and_evaluates_it_again():
    path = "slopes/fellenius_strip_load.toml"  # Loaded with 5.52 c.
    (least,) = rows("slip", path)
    (again,) = rows("slip", path, "--circle", *least["circle"])
    assert least["factor_of_safety"] == pytest.approx(1, abs=0.005)
    assert again["factor_of_safety"] == pytest.approx(least["factor_of_safety"])


def test_the_probability_follows_the_seed_and_not_the_threads():
    args = ("verify", WALLS[0], "--records", "records", "--uncertain", "uncertain.toml")
    (row,) = rows(*args, "--samples", 100, "--threads", 1)
    assert [row] == rows(*args, "--samples", 100, "--threads", 2, "--seed", 1)
    assert [row] != rows(*args, "--samples", 100, "--seed", 2)
    assert row["interval"][0] < row["probability"] == row["failures"] / 100 < row["interval"][1]


def test_a_probability_of_zero_has_an_interval_and_no_beta():
    args = ("--records", "records/synthetic-1.csv", "--uncertain", "weak.toml", "--samples", 50)
    Path("weak.toml").write_text('[uncertain]\nfriction = {distribution = "normal", sd = 0.001}')
    (row,) = rows("verify", WALLS[0], *args)
    assert (row["probability"], row["beta"]) == (0, None)
    assert row["interval"] == pytest.approx([0, 1 - 0.025 ** (1 / 50)])  # Clopper and Pearson.


def test_demo_shows_each_step_and_both_verdicts():
    out = run("demo").out
    assert {"0.1374", "0.2192", "yes", "no", "probability", "max_strain", "not_converged"} <= set(
        out.split()
    )


def test_init_keeps_edits_and_restores_what_is_missing():
    Path(WALLS[0]).write_text("mine")
    Path(WALLS[1]).unlink()
    assert f"kept  {WALLS[0]}" in run("init", ".").out
    assert Path(WALLS[0]).read_text() == "mine"
    assert tomllib.loads(Path(WALLS[1]).read_text("utf-8"))["name"] == "Block quay, -4 m"


def test_info():
    (row,) = rows("info")
    assert row["version"] == qq.__version__
    assert row["instruction_set"] in row["instruction_sets"]
    assert row["instruction_set"] in run("info").out
    assert run("--version").out == f"quayquake {qq.__version__}\n"


def test_a_facility_that_a_list_option_took_is_explained():
    assert "Put it first" in refusal("verify", "--records", "records", "caisson.toml")
    assert "Put it first" not in refusal("verify", "--records", "records")
