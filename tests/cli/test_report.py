import hashlib
import inspect
from pathlib import Path

import pytest

from commands import refusal, rows, run
from pages import Page, no_drawings
from quayquake.cli.report import report
from quayquake.cli.verify import verify

JOB = ("caisson.toml", "--records", "records")


def test_it_takes_the_options_of_verify():
    own, theirs = (set(inspect.signature(each).parameters) for each in (report, verify))
    assert theirs - own == {"facilities", "as_json", "plot"}


@no_drawings()
def test_a_verification_has_the_figures_of_verify_and_the_readers_warnings():
    Path("records/notes.md").write_text("stray")
    job = (*JOB, "--formula", "noda", "--clamp")
    chance = ("--uncertain", "uncertain.toml", "--samples", 100, "--seed", 3)
    printed = run("report", *job, *chance, "--title", "岸壁", "--out", "new/page.html")
    page = Page("new/page.html")
    assert "wrote new/page.html" in printed.err
    assert "left out files" in printed.err
    assert "left out files" in page.text
    pairs = rows("verify", *job)
    for row in pairs:
        expected = [row["facility"], row["record"], f"{row['acting']:.4f}"]
        assert expected in [each[:3] for each in page.rows]
    assert page.value("Acting coefficient") == round(max(row["acting"] for row in pairs), 4)
    assert page.row("Acting coefficient")[1].endswith("within 0.05 to 0.25")
    (row,) = rows("verify", *job, *chance)
    assert "{:#.3g} to {:#.3g}".format(*row["interval"]) in page.text
    for file in ("caisson.toml", "uncertain.toml", "records/synthetic-1.csv"):
        assert page.row(file)[1] == hashlib.sha256(Path(file).read_bytes()).hexdigest()


@no_drawings()
def test_a_scenario_stands_for_its_motions():
    job = ("caisson.toml", "--records", "scenarios/beneath.toml")
    run("report", *job)
    page = Page("report.html")
    worst = max(row["acting"] for row in rows("verify", *job))
    assert page.value("Acting coefficient") == round(worst, 4)
    assert page.row(job[2])[1] == hashlib.sha256(Path(job[2]).read_bytes()).hexdigest()


@no_drawings()
def test_a_study_from_its_folder_or_its_file():
    file = Path("study.toml")
    file.write_text(file.read_text("utf-8").replace("samples = 1000", "samples = 20"), "utf-8")
    run("study", file, "--out", "results")
    assert "study.toml, whose hash matches" in run("report", "results", "--out", "a.html").err
    run("report", file, "--out", "b.html")
    assert "critical circle" in Page("a.html").text
    assert Page("a.html").source == Page("b.html").source

    wall = Path("caisson.toml")
    wall.write_text(wall.read_text("utf-8").replace("Caisson quay", "Another"), "utf-8")
    assert "other inputs" in refusal("report", "results", file)
    run("report", "results")
    assert "holds no walls or records" in Page("report.html").text


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["caisson.toml"], "--records is missing"),
        (["absent"], "no such file"),
        (["records"], "expected the folder of a study"),
        (["study.toml", "--seed", "0"], "--seed serves only a verification"),
        ([*JOB, "--samples", "5"], "need --uncertain"),
        ([*JOB, "--out", "caisson.toml"], "ends in .html"),
        (["caisson-bedrock.toml", "--records", "bedrock"], "--motion-at"),
    ],
)
def test_refusals(args, message):
    assert message in refusal("report", *args)
    assert not Path("report.html").exists()


@no_drawings()
@pytest.mark.parametrize("blocked", [False, True])
def test_the_demo_writes_a_report_if_it_can(blocked, monkeypatch):
    from quayquake.cli import demo

    simulate = demo.simulate
    monkeypatch.setattr(demo, "simulate", lambda *a, **k: simulate(*a, **k | {"samples": 10}))
    if blocked:
        Path("demo-output").write_text("a file in the folder's place")
    out, err = run("demo")
    assert "3. Probability" in out
    assert ("without its report" in err) == blocked
    assert ("demo-output/report.html" in out) != blocked
    if not blocked:
        assert "fitted for 2.1 to 5.1 m" in Page("demo-output/report.html").text
