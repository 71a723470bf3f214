"""Sheet-pile walls beside gravity walls, in everything that takes a facility."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import quayquake as qq
from commands import rows, run
from packaged import FOLDER, wall
from quayquake import examples
from quayquake.files.facility_table import read_facilities

NAMES = ("sheet-pile", "caisson", "coupled-pile")
FILES = [str(FOLDER / f"{name}.toml") for name in NAMES]
WALLS = [wall(name) for name in NAMES]
RECORD = qq.synthetic_record(7.5, 5, seed=4)
pytestmark = pytest.mark.filterwarnings("ignore::quayquake.RangeWarning")


def acting(quay):
    return qq.seismic_coefficient(
        RECORD, height=quay.crown - quay.seabed, t_back=quay.site.t_back,
        t_under=quay.site.t_under, formula=quay.type, clamp=False,
    ).kh  # fmt: skip


def test_each_wall_has_its_own_formula_and_modes():
    alone = [qq.critical_coefficient(quay) for quay in WALLS]
    verdicts = qq.verify(RECORD, WALLS)
    assert verdicts.acting == pytest.approx([acting(quay) for quay in WALLS])
    assert verdicts.critical.tolist() == [each.kh for each in alone]
    together = qq.critical_coefficient(WALLS, vary={"surcharge": [15.0, 10.0]})
    assert together.mode[[0, 1, 2], [0, 0, 1]].tolist() == [each.mode for each in alone]
    assert together.kh[2, 1] == alone[2].kh
    assert np.isinf(together.by_mode["anchor_push"][:2]).all()


def test_probability_of_a_tie_that_yields():
    """The wall is damaged just when the tie is weaker than its pull under the acting kh."""
    quay = WALLS[0]
    record = qq.Record(RECORD.acc * 0.15 / acting(quay), RECORD.dt)
    pull = qq.stability(quay, qq.verify(record, quay).acting).forces["tie_force"]
    uncertain = {"tie.yield_force": stats.norm(pull + 100, 100)}
    sampled = qq.monte_carlo(record, quay, uncertain, samples=2000, seed=1)
    assert sampled.probability == pytest.approx(stats.norm.cdf(-1), abs=1e-3)
    form = qq.failure_probability(qq.Model(record, quay, uncertain), uncertain, method="form")
    assert form.beta == pytest.approx(1, abs=1e-3)


def test_table_of_mixed_walls(tmp_path):
    table = tmp_path / "walls.csv"
    table.write_text(
        "file,tip,width,wall.yield_stress_mpa (MPa),anchor.ground,anchor.pull.shaft.2.length\n"
        f"{FILES[0]},-30,,235,S,\n{FILES[1]},,14,,,\n{FILES[2]},,,,,9\n"
    )
    piles, caisson, coupled = read_facilities(table)
    assert (piles.tip, piles.wall.yield_stress_mpa, piles.anchor.ground) == (-30, 235, "S")
    assert (caisson.width, coupled.anchor.pull.shaft[2].length) == (14, 9)


def test_commands_and_a_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("init", tmp_path)
    files = [f"{name}.toml" for name in NAMES]
    expected = qq.critical_coefficient(WALLS).kh
    assert [row["kh"] for row in rows("critical", *files)] == pytest.approx(expected)
    assert "embedment" in run("critical", *files).out
    record = next(Path().rglob("synthetic-4*")).as_posix()
    verdicts = rows("verify", *files, "--records", record)
    assert [row["critical"] for row in verdicts] == pytest.approx(expected)

    Path("mixed.toml").write_text(
        f"facilities = {files}\nrecords = ['{record}']\nsamples = 64\nseed = 1\n"
        "[uncertain]\nsurcharge = { distribution = 'normal', cov = 0.1 }\n"
        "[sweep]\n'motion.scale' = [0.01, 10.0]\n"
    )
    summary = rows("study", "mixed.toml", "--out", "out")
    assert [row["probability"] for row in summary] == [0, 1] * 3


@pytest.mark.parametrize("name", ["caisson", "sheet-pile"])
@pytest.mark.parametrize("key", ["front_water", "residual_water"])
def test_water_above_the_crown_is_warned_of(name, key):
    quay = qq.read_facility(examples.FOLDER / f"{name}.toml")
    qq.stability(quay, 0.05, vary={key: quay.crown})
    with pytest.warns(qq.InputWarning, match=f"{key} is above the crown"):
        quay.model_copy(update={key: quay.crown + 0.1})
    with pytest.warns(qq.InputWarning, match=f"{key} is above the crown of .* in some variants"):
        qq.stability(quay, 0.05, vary={key: [0, quay.crown + 0.1]})
