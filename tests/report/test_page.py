import hashlib
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import quayquake as qq
from pages import Page
from quayquake import examples
from quayquake.report.page import closing, equations, pictures
from quayquake.study.spec import Study
from quayquake.wall.calculation import UNITS, calculation

FRICTION = {"friction": {"distribution": "normal", "cov": 0.15}}


def wall(name="caisson"):
    return qq.read_facility(examples.FOLDER / f"{name}.toml")


@pytest.fixture(scope="module")
def motion():
    return qq.synthetic_record(6.5, 20, seed=2)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "page.html"


def test_the_package_holds_the_manuals_table_of_unchecked_values():
    manual = (Path(__file__).parents[2] / "docs" / "unchecked.md").read_text("utf-8")
    packaged = Path(closing.__file__).with_name("unchecked.md").read_text("utf-8")
    assert packaged == manual, "run: cp docs/unchecked.md src/python/quayquake/report/page/"
    rows = closing.unchecked_rows()
    assert len(rows) == manual.count("\n|") - 2 * manual.count("\n|---")
    assert {len(row) for row in rows} == {3}


def test_the_steps_of_a_gravity_wall_follow_their_printed_equations(motion, out):
    page = Page(qq.report.verification_report(motion, wall(), out, files=[examples.WALLS[0]]))
    order = ["Verdict:", "critical circle", "Before the filter", "After the filter", "Totals"]
    order += ["Values not checked", f"quayquake {qq.__version__}"]
    places = [page.text.index(each) for each in order]
    assert places == sorted(places)

    assert page.row("Level of the filter")[1].startswith("b = 1.05 H/15 − 0.88 Tb/0.8 + 0.96 Tu")
    assert page.value("Level of the filter") == 0.9
    peak = page.value("Filtered peak")
    p = 0.36 * math.log(page.value("Root of the sum of squares") / peak) - 0.29
    assert page.value("Reduction") == pytest.approx(p, abs=1e-3)
    assert page.value("Acting coefficient") == pytest.approx(1.78 * p * peak / 980 + 0.04, abs=2e-4)
    assert f"peak {peak:.1f} Gal" in page.text
    vertical = page.value("Vertical force")
    arm = (page.value("Resisting moment") - page.value("Overturning moment")) / vertical
    assert page.value("Loaded strip") == pytest.approx(2 * arm, abs=1e-3)
    assert page.value("sliding", 5) == pytest.approx(
        0.6 * vertical / page.value("Horizontal force"), abs=1e-3
    )
    assert page.value("bearing", 5) == pytest.approx(1, abs=2e-3)
    assert hashlib.sha256(examples.WALLS[0].read_bytes()).hexdigest() in page.text
    assert all(row in page.rows for row in closing.unchecked_rows())


def test_the_steps_of_a_sheet_pile_follow_their_printed_equations(motion, out):
    given = wall("sheet-pile")
    page = Page(qq.report.verification_report(motion, given, out))
    root = page.value("Rowe's number") ** -0.2
    assert page.value("Factor on the moment") == pytest.approx(4.5647 * root + 0.1329, abs=1e-3)
    assert page.value("Factor on the reaction") == pytest.approx(2.3174 * root + 0.5514, abs=1e-3)
    tip = given.seabed - (given.tie.elevation - given.seabed) * (5.0916 * root - 0.2591)
    assert page.value("Rowe's highest tip") == pytest.approx(tip, abs=2e-3)
    anchor, load = given.anchor, page.value("Force of a tie")
    ei = 1e6 * anchor.youngs_modulus_gpa * anchor.inertia
    bk = anchor.width * page.value("Anchor's subgrade")
    for name, expected in {
        "Anchor's largest moment": 10**-0.28846 * (ei * load**6 / bk**2) ** 0.2,
        "Its first zero of moment": 10**0.55205 * (ei * load / bk**2) ** 0.2,
        "Its head's displacement": 10**2.11328 * (load**8 / ei**2 / bk**6) ** 0.2,
    }.items():
        assert page.value(name) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("name", ["block-wall", "sheet-pile", "coupled-pile"])
def test_every_figure_load_and_mode_has_an_equation(name):
    steps = calculation(wall(name), 0.1)
    assert steps.figures.keys() <= equations.FIGURES.keys()
    assert {load.name.split()[0] for load in steps.loads} <= equations.LOADS.keys()
    assert equations.MODES.keys() == UNITS.keys()


def test_from_bedrock_the_steps_end_at_the_verdict_and_warnings_are_kept(motion, out):
    given, uncertain = wall("block-wall-bedrock"), {"friction": stats.norm(0.5, 0.1)}
    options = {"motion_at": "bedrock", "response": {"method": "linear"}}
    with pytest.warns(qq.RangeWarning, match="fitted for") as caught:
        qq.report.verification_report(
            motion, given, out, uncertain=uncertain, samples=100, notes=["Mine."], **options
        )
    page = Page(out)
    assert all(text in page.text for text in ["Mine.", *(str(w.message) for w in caught)])
    with pytest.warns(qq.RangeWarning):
        result = qq.verify(motion, given, **options)
    with pytest.warns(qq.RangeWarning):
        chance = qq.monte_carlo(motion, given, uncertain, samples=100, seed=1, **options)
    assert page.value("Acting coefficient") == pytest.approx(result.acting, abs=5e-5)
    assert f"peak {result.pga:.1f} Gal" in page.text
    assert "At the bedrock" in page.text
    low, high = chance.interval
    assert f"{chance.probability:.3g} (95 % interval {low:.3g} to {high:.3g})" in page.text


def test_thousands_of_pairs_give_a_small_page_that_says_what_it_left_out(motion, out):
    records = np.linspace(0.1, 3, 70)[:, None] * motion.acc
    base = wall()
    walls = [base.model_copy(update={"name": f"W{i}", "width": 16 - i / 10}) for i in range(70)]
    notes = [f"note {i} " + "x" * 9000 * (i == 0) for i in range(250)]
    qq.report.verification_report(records, walls, out, dt=motion.dt, details=1, notes=notes)
    page = Page(out)
    assert out.stat().st_size < 400_000
    damaged = qq.verify(records, walls, dt=motion.dt).damaged.sum()
    assert f"Verdict: damaged in {damaged:,} of 4,900 pairs" in page.text
    for said in ("4,840 of 4,900 rows", "10 of 70 rows", "69 of 70 walls", "50 more warnings"):
        assert said in page.text
    assert page.rows[0][0] == "W69"


def test_a_silent_record_and_a_wall_that_fails_at_rest(out):
    narrow = wall().model_copy(update={"width": 3.0, "name": ""})
    page = Page(qq.report.verification_report(qq.Record([0.0], 0.01), narrow, out))
    assert "facility 0 is damaged by record 0" in page.text
    assert page.value("Acting coefficient") == 0.04
    assert " nan" not in page.text


@pytest.mark.parametrize("size", [1, 699, 701, 100_003])
def test_thinning_a_motion_keeps_its_peaks(size):
    acc = np.random.default_rng(size).normal(size=size)
    kept = pictures.extremes(acc)
    assert kept.size <= 1400
    assert {acc.argmin(), acc.argmax()} <= set(kept)


def test_a_study_with_and_without_its_inputs(motion, tmp_path, out):
    sweep = {"motion.scale": [1.0, 3.0]}
    study = Study(wall(), motion, FRICTION, samples=50, seed=1, sweep=sweep)
    result = qq.run_study(study, tmp_path / "results")
    page = Page(qq.report.study_report(result, out, study=study))
    assert page.rows[0][0].endswith("motion.scale = 3.0")
    assert page.rows[0][2] == "{:.3g} to {:.3g}".format(*result.summary["interval"][1])
    assert page.value("Peak of the record") == pytest.approx(3 * motion.pga, rel=1e-3)

    bare = Page(qq.report.study_report(result.path, out))
    assert "holds no walls or records" in bare.text
    assert result.manifest.hash in bare.text
    other = Study(wall(), motion, FRICTION, samples=50, seed=2, sweep=sweep)
    with pytest.raises(qq.InputError, match="other inputs"):
        qq.report.study_report(result, out, study=other)

    max(result.path.glob("part-*")).unlink()
    with pytest.warns(qq.InputWarning, match="50 of 100 samples"):
        qq.report.study_report(result.path, out, study=study)
    assert "The study is not finished" in Page(out).text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"out": "page.pdf"}, "ends in .html"),
        ({"details": -1}, "details"),
        ({"uncertain": [{}, {}]}, "one for each facility"),
        ({"files": ["no-such-file"]}, "cannot read no-such-file"),
    ],
)
def test_bad_arguments_are_refused(motion, out, options, message):
    with pytest.raises(qq.InputError, match=message):
        qq.report.verification_report(motion, wall(), **{"out": out} | options)
    assert not out.exists()
