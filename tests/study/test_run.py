import json
import pickle

import pandas as pd
import pytest
from scipy import stats

import quayquake as qq
from packaged import wall
from quayquake import examples
from quayquake._base import runtime
from quayquake.damage import surface
from quayquake.study.run import run_study
from quayquake.study.stored import open_study
from studies import SCALE, contents, long_study, records, study

SAND = qq.Layer(30, 18, 250, curves=qq.Curves.hardin_drnevich(2e-3))
GROUND = qq.Profile([SAND, qq.Layer(0, 20, 500)])


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return run_study(study(), tmp_path_factory.mktemp("study"))


def assert_verify_agrees(rows, facility, **keywords):
    for row in rows:
        scale = row.get("sampled.motion.scale", row.get("motion.scale", 1.0))
        record = qq.Record(records()[int(row["record"][1:])].acc * scale, 0.01)
        pair = qq.verify(record, facility(row), formula=row.get("formula"), **keywords)
        assert (row["acting"], row["critical"]) == pytest.approx((pair.acting, pair.critical), 1e-6)
        assert row["damaged"] == pair.damaged


def test_each_sample_is_what_verify_gives_for_its_values(tmp_path):
    sweep = {"width": [10, 13], "formula": ["gravity", "noda"], "allowable_cm": [5, 20]}
    walls = [wall(name="A"), wall(name="B", crown=3.0)]
    found = study(facilities=walls, sweep=sweep | {"motion.scale": [0.5, 2]}, samples=2)
    frame = run_study(found, tmp_path).to_frame()

    def facility(row):
        own = {key: row[key] for key in ("width", "allowable_cm", "friction")}
        return wall(crown=4.0 if row["facility"] == "A" else 3.0, **own)

    assert len(frame) == 64
    assert_verify_agrees(frame.to_dict("records"), facility)
    unswept = (frame["sampled.motion.scale"] / frame["motion.scale"]).to_numpy().reshape(32, 2)
    assert (unswept == unswept[0]).all()


@pytest.mark.parametrize("uncertain", [{}, {"motion.scale": SCALE}])
def test_records_at_the_bedrock_are_scaled_before_they_go_up(tmp_path, uncertain):
    quay = wall(site={"profile": GROUND})
    keys = {"sweep": {"motion.scale": [0.3, 0.8]}, "samples": 3, "motion_at": "bedrock"}
    found = run_study(study(facilities=quay, uncertain=uncertain, **keys), tmp_path)
    assert_verify_agrees(found.to_frame().to_dict("records"), lambda _: quay, motion_at="bedrock")
    assert found.summary["not_converged"].tolist() == [0, 0]


@pytest.mark.parametrize("method", ["random", "lhs", "sobol"])
def test_the_probability_is_that_of_a_closed_form(tmp_path, method):
    """By Noda's formula a weak motion acts in proportion to its scale."""
    record = records()[0]
    pair = qq.verify(record, wall(), formula="noda")
    limit = pair.critical / pair.acting
    law = stats.norm(limit / 1.1, limit / 11)
    keys = {"uncertain": {"motion.scale": law}, "formula": "noda", "method": method}
    found = study(records=record, samples=20_000, sweep=None, **keys)
    row = run_study(found, tmp_path).summary.iloc[0]
    assert row["interval"][0] < stats.norm.sf(1) < row["interval"][1]
    assert row["beta"] == pytest.approx(1, abs=0.02)


def test_the_summary_and_the_blocks_count_the_stored_samples(result):
    frame, summary = pd.read_parquet(result.path), result.summary
    pd.testing.assert_frame_equal(frame, result.to_frame())
    assert summary["width"].tolist() == [10, 12, 14]
    assert frame["sample"].tolist() == [*range(100)] * 3
    assert 0 < summary["failures"].sum() < 300
    assert summary["probability"].tolist() == frame.groupby("case")["damaged"].mean().tolist()
    for mode in result.modes:
        fails = (frame["acting"] >= frame[f"critical_{mode}"]).groupby(frame["case"]).mean()
        assert summary[f"probability_{mode}"].tolist() == fails.tolist()
        own = frame[frame["mode"] == mode]
        assert (own["critical"] == own[f"critical_{mode}"]).all()
    by_block = frame.groupby(["case", frame["sample"] // result.manifest.block_size])["damaged"]
    assert result.blocks["failures"].tolist() == by_block.sum().tolist()
    assert result.blocks["samples"].tolist() == by_block.size().tolist()
    for again in (open_study(result.path), pickle.loads(pickle.dumps(result))):
        pd.testing.assert_frame_equal(again.summary, summary)


def test_a_case_has_the_samples_of_monte_carlo(result):
    laws = study().case(1).variables()
    alone = qq.monte_carlo(records(), wall(), laws, samples=100, seed=1)
    columns = ["friction", "motion.scale", "acting", "critical", "damaged"]
    assert result.to_frame(case=1, columns=columns).equals(alone.to_frame()[columns])
    assert result.summary["interval"][1] == alone.interval


def test_only_some_samples_can_be_taken(result):
    whole = result.to_frame()
    some = result.to_frame(case=[0, 2], columns=["sample", "friction"], damaged=False, limit=5)
    wanted = whole[(whole["case"] != 1) & ~whole["damaged"]].groupby("case").head(5)
    pd.testing.assert_frame_equal(some, wanted[["sample", "friction"]].reset_index(drop=True))
    assert result.to_frame(case=[]).columns.equals(whole.columns)
    with pytest.raises(qq.InputError, match="case is 3; expected at most 2"):
        result.to_frame(case=3)
    with pytest.raises(qq.InputError, match="did you mean 'friction'"):
        result.to_frame(columns=["frction"])


def test_the_manifest_says_how_the_results_were_made(result):
    manifest = json.loads((result.path / "_manifest.json").read_text())
    keys = ("format_version", "package_version", "instruction_set", "seed")
    assert [manifest[key] for key in keys] == [1, qq.__version__, runtime.instruction_set(), 1]
    assert [len(each) for each in manifest["inputs"]["records"]] == [64] * 3


def test_a_case_does_not_depend_on_threads_or_on_the_other_cases(result, tmp_path):
    for threads in (1, 3, 5):
        run_study(study(), tmp_path / str(threads), threads=threads)
        assert contents(tmp_path / str(threads)) == contents(result.path)
    alone = run_study(study(sweep={"width": [12]}), tmp_path / "alone").to_frame()
    pd.testing.assert_frame_equal(alone.assign(case=1), result.to_frame(case=1), check_exact=True)


def test_a_swept_width_stretches_the_parts_as_vary_does():
    blocks = qq.read_facility(examples.FOLDER / "block-wall.toml")
    swept = study(facilities=blocks, sweep={"width": [8]}).case(0).facility
    expected = qq.critical_coefficient(blocks, vary={"width": 8}).by_mode
    assert qq.critical_coefficient(swept).by_mode == pytest.approx(expected, abs=1e-4)


def test_correlated_inputs_are_drawn_so(tmp_path):
    uncertain = {"motion.scale": SCALE, "site.t_back": stats.norm(0.8, 0.05)}
    rho = {("motion.scale", "site.t_back"): 0.6}
    found = study(uncertain=uncertain, correlation=rho, sweep=None, samples=1000)
    frame = run_study(found, tmp_path).to_frame()
    assert frame["motion.scale"].corr(frame["site.t_back"]) == pytest.approx(0.6, abs=0.06)


def test_flags_are_counted_and_warned_of_once(tmp_path):
    keys = {"uncertain": {"motion.scale": stats.norm(0, 1)}, "sweep": {"front_water": [0, -5]}}
    with pytest.warns(qq.RangeWarning, match=r"256 samples.* 128 of mo.* 1 of 2 cases") as caught:
        found = run_study(study(samples=128, **keys), tmp_path)
    assert len(caught) == 1
    assert found.moved == {"motion.scale": 128}
    assert found.summary[["moved", "out_of_range"]].to_numpy().tolist() == [[64, 0], [64, 1]]


def test_records_of_one_name_stay_apart(tmp_path):
    twins = [qq.Record(each.acc, 0.01, name="NS") for each in records()]
    run_study(long_study(records=twins, samples=30), tmp_path)
    assert set(pd.read_parquet(tmp_path)["record"]) == {"NS", "NS (2)", "NS (3)"}


def calls_of(monkeypatch, name):
    calls, original = [], getattr(surface, name)
    monkeypatch.setattr(surface, name, lambda *args: calls.append(args) or original(*args))
    return calls


def test_records_are_filtered_once_for_all_facilities_points_and_parts(tmp_path, monkeypatch):
    sweep = {"width": [10, 12], "motion.scale": [1, 2], "formula": ["gravity", "noda"]}
    found = long_study(facilities=[wall(), wall(crown=3.0)], sweep=sweep, samples=8200)
    calls = calls_of(monkeypatch, "peaks_of")
    run_study(found, tmp_path, threads=2)
    assert len(calls) == 2


def test_a_ground_that_is_not_sampled_is_shaken_once_by_each_motion(tmp_path, monkeypatch):
    keys = {"sweep": {"width": [10, 12], "motion.scale": [0.3, 0.6]}, "motion_at": "bedrock"}
    found = study(facilities=wall(site={"profile": GROUND}), uncertain={}, samples=2048, **keys)
    calls = calls_of(monkeypatch, "surface_peaks")
    run_study(found, tmp_path)
    assert sum(jobs.record.size for _, _, jobs, *_ in calls) == 3 * 2


def test_progress_counts_samples_and_goes_on_from_where_it_was(tmp_path):
    seen = []
    with runtime.reporting_progress(lambda *report: seen.append(report)):
        run_study(study(), tmp_path)
        (tmp_path / "part-000000001.parquet").unlink()
        run_study(study(), tmp_path)
    assert seen == [("Samples", done, 300) for done in (0, 100, 200, 300, 200, 300)]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"study": "study.toml"}, "expected a Study"),
        ({"out": None}, "out is None"),
        ({"out": ""}, "expected the path of a folder"),
        ({"threads": 0}, "threads is 0"),
        ({"executor": 4}, "executor is 4"),
        ({"scheduler": ""}, "expected an address"),
        ({"executor": 4, "scheduler": ""}, "expected one of them"),
    ],
)
def test_bad_arguments_leave_nothing_behind(tmp_path, keywords, message):
    with pytest.raises(qq.InputError, match=message):
        run_study(**{"study": study(), "out": tmp_path / "out"} | keywords)
    assert not list(tmp_path.iterdir())
