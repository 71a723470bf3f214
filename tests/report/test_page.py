import hashlib
import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import packaged
import quayquake as qq
from pages import Page, no_drawings
from quayquake import examples
from quayquake.report.page import closing, equations, pictures
from quayquake.report.page.blocks import interval
from quayquake.site.resistance import APPROXIMATION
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
    assert {len(row) for row in rows} == {4}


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
    topics = {row[0] for row in closing.unchecked_rows() if row in page.rows}
    assert topics == {"Acting coefficient", "Gravity walls"}
    left = sum(row[0] not in topics for row in closing.unchecked_rows())
    assert f"has {left} more" in page.text
    # The drawing and the steps name one circle.
    circles = re.findall(r"centre (?:at )?(\(.*?\))\D*([\d.]+) m", page.text)
    assert len(circles) == 2
    assert circles[0] == circles[1]

    kh = page.value("bearing", 7)
    _, _, wet = earth_rows(page)
    assert wet[3] == pytest.approx(kh * (2 * 76.2 + 20 * 12.2) / (2 * 76.2 + 10 * 12.2), abs=2e-4)
    assert page.value("dynamic water", 3) == pytest.approx(7 / 12 * kh * 10.1 * 11.6**2, rel=1e-3)
    assert page.value("residual water", 3) == pytest.approx(10.1 * 0.6 * (0.3 + 11.6), abs=0.01)


def earth_rows(page):
    """The rows of the tables of earth pressure: the soil, and then numbers."""
    rows = [row for row in page.rows if re.match(r"[φc] \d", row[0])]
    return [
        [r[0], *(float(x.replace(",", "").replace("−", "-") or "nan") for x in r[1:])] for r in rows
    ]


@pytest.mark.parametrize(
    ("walls", "formula", "options", "topics"),
    [
        (["sheet-pile"], "gravity", {}, {"Sheet piles"}),
        (["caisson"], "sheet_pile_vertical", {}, {"Gravity walls", "Sheet piles"}),
        (
            ["caisson-bedrock"],
            "noda",
            {"sampled": True},
            {"Gravity walls", "Ground", "Uncertainty"},
        ),
        (
            [],
            "gravity",
            {"bedrock": True, "liquefaction": True},
            {"Gravity walls", "Sheet piles", "Ground", "Liquefaction"},
        ),
    ],
)
def test_the_unchecked_values_are_those_of_the_job(walls, formula, options, topics):
    job = {"bedrock": False, "liquefaction": False, "sampled": False} | options
    _, table = closing.unchecked(list(map(wall, walls)), [formula], **job).blocks
    assert {row[0].text for row in table.rows} == topics | {"Acting coefficient"}


@no_drawings()
def test_earth_pressures_follow_their_printed_equations(motion, out):
    rows = earth_rows(Page(qq.report.verification_report(motion, wall("sheet-pile"), out)))
    assert len(rows) == 12
    for index, (soil, top, bottom, k, across, *stress, upper, lower, force) in enumerate(rows):
        strength, theta, active = float(soil.split()[1].rstrip("°")), math.atan(k), index < 9
        if soil[0] == "φ":
            phi, delta, sign = math.radians(strength), math.radians(15), 1 if active else -1
            # The passive equation, with δ = −15°, differs only in the sign of the root.
            tilt = math.cos(delta + theta)
            root = math.sqrt(math.sin(phi + delta) * math.sin(phi - theta) / tilt)
            full = math.cos(phi - theta) ** 2 / (math.cos(theta) * tilt * (1 + sign * root) ** 2)
            assert across == pytest.approx(full * math.cos(delta), rel=1e-3)
            expected = [across * each for each in stress]
        elif soil.endswith("*"):
            zeta = math.atan(math.sqrt(1 - (stress[0] + 15) * k / (2 * strength)))
            pushing = stress[0] * math.sin(zeta + theta) / (math.cos(theta) * math.sin(zeta))
            expected = [pushing - strength / (math.cos(zeta) * math.sin(zeta))] * 2
        else:
            expected = [max(each + (-2 if active else 2) * strength, 0) for each in stress]
        assert [upper, lower] == pytest.approx(expected, rel=2e-3, abs=0.01)
        assert force == pytest.approx((upper + lower) / 2 * (top - bottom), rel=5e-3)


@no_drawings()
def test_the_forces_of_coupled_piles_follow_their_printed_equations(motion, out):
    given = wall("coupled-pile")
    anchor = given.anchor.model_copy(
        update={"push": given.anchor.push.model_copy(update={"rake": 12.0})}
    )
    page = Page(
        qq.report.verification_report(motion, given.model_copy(update={"anchor": anchor}), out)
    )
    tie, load, one, two = page.value("Force of a tie"), 120, math.radians(12), math.radians(20)
    forces = [
        page.value(f"Force of the {each} pile") * math.sin(one + two)
        for each in ("pushed", "pulled")
    ]
    assert forces[0] == pytest.approx(tie * math.cos(two) + load * math.sin(two), rel=1e-5)
    assert forces[1] == pytest.approx(tie * math.cos(one) - load * math.sin(one), rel=1e-5)


@no_drawings()
@pytest.mark.parametrize("ground", ["C", "S"])
def test_the_steps_of_a_sheet_pile_follow_their_printed_equations(motion, out, ground):
    given = wall("sheet-pile")
    given = given.model_copy(update={"anchor": given.anchor.model_copy(update={"ground": ground})})
    page = Page(qq.report.verification_report(motion, given, out))
    root = page.value("Rowe's number") ** -0.2
    assert page.value("Factor on the moment") == pytest.approx(4.5647 * root + 0.1329, abs=1e-3)
    assert page.value("Factor on the reaction") == pytest.approx(2.3174 * root + 0.5514, abs=1e-3)
    tip = given.seabed - (given.tie.elevation - given.seabed) * (5.0916 * root - 0.2591)
    assert page.value("Rowe's highest tip") == pytest.approx(tip, abs=2e-3)
    anchor, load = given.anchor, page.value("Force of a tie")
    ei = 1e6 * anchor.youngs_modulus_gpa * anchor.inertia
    bk = anchor.width * page.value("Anchor's subgrade")
    moment = (
        10**-0.28846 * (ei * load**6 / bk**2) ** 0.2,
        10**-0.05825 * (ei * load**8 / bk**2) ** (1 / 7),
    )
    depth = 10**0.55205 * (ei * load / bk**2) ** 0.2, 10**0.53473 * (ei * load / bk**2) ** (1 / 7)
    head = (
        10**2.11328 * (load**8 / ei**2 / bk**6) ** 0.2,
        10**2.38958 * (load**10 / ei**4 / bk**6) ** (1 / 7),
    )
    for name, expected in {
        "Anchor's subgrade": (540 * 26**0.648, 592 * 26**0.654),
        "Anchor's largest moment": moment,
        "Its first zero of moment": depth,
        "Its head's displacement": head,
    }.items():
        assert page.value(name) == pytest.approx(expected[ground == "S"], rel=1e-3)
    assert page.row("Its first zero of moment")[1].endswith("^(1/7)" if ground == "S" else "^(1/5)")


@pytest.mark.parametrize("name", ["block-wall", "sheet-pile", "coupled-pile"])
def test_every_figure_load_and_mode_has_an_equation(name):
    steps = calculation(wall(name), 0.1)
    assert steps.figures.keys() <= (equations.FIGURES | equations.ANCHOR["C"]).keys()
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
    strains = [
        float(row[2]) for row in page.rows if re.match(r"\d+ St", row[0]) and row[4][0] != "d"
    ]
    assert (len(strains), max(strains)) == (9, pytest.approx(100 * result.max_strain, abs=5e-5))
    assert page.row("friction")[:4] == ["friction", "normal", "0.5", "0.1"]
    assert f"peak {result.pga:.1f} Gal" in page.text
    assert "At the bedrock" in page.text
    assert "does not liquefy, which was not assessed for 1 wall" in page.text
    low, high = chance.interval
    assert f"{chance.probability:#.3g} (95 % interval {low:#.3g} to {high:#.3g})" in page.text


@no_drawings()
@pytest.mark.filterwarnings("ignore::quayquake.RangeWarning")
def test_samples_whose_ground_liquefies_qualify_the_verdict(motion, tmp_path, out):
    layers = [qq.Layer(18, 19, 180, spt_n=3, fines_pct=4), qq.Layer(0, 21, 500)]
    loose = packaged.wall(site={"profile": qq.Profile(layers, water_table=2.5)})
    job = {"motion_at": "bedrock", "samples": 8, "seed": 1}
    scatter, said = {"friction": stats.norm(0.6, 0.05)}, "In 8 samples the ground would liquefy"
    for assess in (True, False):
        qq.report.verification_report(
            motion, loose, out, uncertain=scatter, liquefaction=assess, **job
        )
        assert (said in Page(out).text) == assess
    result = qq.run_study(Study(motion, loose, scatter, **job), tmp_path / "results")
    page = Page(qq.report.study_report(result, out))
    assert page.text.index(said) < page.text.index("Warnings") < page.text.index(APPROXIMATION)
    assert page.row("Liquefaction")[1] == "The boundary of the chart"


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


def test_equal_inputs_give_equal_pages(motion, out):
    first, second = (
        qq.report.verification_report([motion] * 2, wall(), out, details=0).read_bytes()
        for _ in range(2)
    )
    assert b"<svg" in first
    assert first == second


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
    study = Study(motion, wall(), FRICTION, samples=50, seed=1, sweep=sweep)
    result = qq.run_study(study, tmp_path / "results")
    page = Page(qq.report.study_report(result, out, study=study))
    assert page.rows[0][0].endswith("motion.scale = 3.0")
    assert page.rows[0][2] == interval(result.summary["interval"][1])
    assert page.value("Peak of the record") == pytest.approx(3 * motion.pga, rel=1e-3)

    with no_drawings():
        bare = Page(qq.report.study_report(result.path, out))
    assert "holds no walls or records" in bare.text
    assert result.manifest.hash in bare.text
    other = Study(motion, wall(), FRICTION, samples=50, seed=2, sweep=sweep)
    with pytest.raises(qq.InputError, match="other inputs"):
        qq.report.study_report(result, out, study=other)

    max(result.path.glob("part-*")).unlink()
    with pytest.warns(qq.InputWarning, match="50 of 100 samples"):
        qq.report.study_report(result.path, out, study=study, details=0)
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
