import errno
import os
import re
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

import quayquake as qq
from commands import refusal, rows, run
from quayquake.cli import messages
from quayquake.study import store

STUDY = ("study", "study.toml", "--out", "results")


def edit(old, new):
    file = Path("study.toml")
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")


@pytest.fixture(autouse=True)
def few_samples(example_folder):
    edit("samples = 1000", "samples = 64")


def test_rows_follow_facilities_and_sweep_and_agree_with_the_stored_samples():
    edit('["caisson.toml"]', '["walls.csv"]')
    edit("width = [10.0, 12.0, 14.0, 16.0]", 'surcharge = [0.00125, 30]\nformula = ["noda"]')
    found = rows(*STUDY, "--summary", "rows.csv", "--plot", "study.png")
    assert [(row["facility"], row["surcharge"], row["formula"]) for row in found] == [
        (f"Berth {i}", load, "noda") for i in (1, 2, 3) for load in (0.00125, 30)
    ]
    shares = pd.read_parquet("results").groupby("case")["damaged"].mean().tolist()
    assert [row["probability"] for row in found] == shares
    for row in found:
        assert row["interval"][0] < row["probability"] < row["interval"][1]
        assert row["beta"] == pytest.approx(stats.norm.isf(row["probability"]))
    assert pd.read_csv("rows.csv")["probability"].tolist() == shares
    assert Path("study.png").read_bytes().startswith(b"\x89PNG")
    assert re.search(r"Berth 3 +0\.00125 +noda", run(*STUDY).out)


def test_no_failure_has_an_interval_and_no_beta():
    edit("width = [10.0, 12.0, 14.0, 16.0]", "motion.scale = [0.01]")
    (row,) = rows(*STUDY)
    assert (row["motion.scale"], row["probability"], row["beta"]) == (0.01, 0, None)
    assert row["interval"] == pytest.approx([0, 1 - 0.025 ** (1 / 64)])


@pytest.mark.parametrize(
    ("stop", "status", "advice"),
    [
        (KeyboardInterrupt(), 130, "kept in results: run the same command to go on"),
        (OSError(errno.ENOSPC, "No space left on device"), 2, "run the study again to go on"),
    ],
)
def test_a_stopped_study_says_how_to_go_on_and_does(monkeypatch, stop, status, advice):
    def sync(_):
        if len(list(Path("results").glob("part-*"))) == 2:
            raise stop

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", sync)
        out, err = run(*STUDY, status=status)
    assert (out, advice in err) == ("", True)
    with pytest.warns(qq.InputWarning, match="128 of 256 samples"):
        assert qq.plot(qq.open_study("results")).get_suptitle().endswith("128 samples so far")
    assert rows(*STUDY) == rows("study", "study.toml", "--out", "unbroken")


def test_progress_gives_the_time_left(monkeypatch):
    # Each part takes a minute by this clock.
    monkeypatch.setattr(messages, "monotonic", lambda: 60.0 * len(list(Path().glob("*/part-*"))))
    lines = [line for line in run(*STUDY).err.splitlines() if line.startswith("Samples")]
    assert lines == [f"Samples: {25 * i}%, 0:0{4 - i}:00 left" for i in (1, 2, 3)]


def test_on_a_scheduler_the_rows_are_the_same():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        there = rows(*STUDY, "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks >= 4
    assert there == rows("study", "study.toml", "--out", "here")


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (STUDY[:2], "--out"),
        (("study", "none.toml", *STUDY[2:]), "none.toml: no such file"),
        (("study", "caisson.toml", *STUDY[2:]), "not a known key"),
        ((*STUDY[:3], "records"), "expected a new or empty folder"),
        ((*STUDY, "--plot", "a.doc"), ".png"),
        ((*STUDY, "--summary", "records/synthetic-1.csv"), "it is an input"),
    ],
)
def test_bad_input_is_refused_before_any_work(args, cause):
    assert cause in refusal(*args)
    assert not Path("results").exists()


def test_a_changed_study_is_refused_and_a_plot_among_the_parts_is_warned_of():
    assert "pandas will take" in run(*STUDY, "--plot", "results/a.svg").err
    edit("seed = 1", "seed = 2")
    assert "seed (1 there, 2 here)" in refusal(*STUDY)
    assert store.read_manifest(Path("results")).seed == 1


def test_other_commands_take_a_table_and_do_not_write_over_it():
    table, files = rows("critical", "walls.csv"), rows("critical", "caisson.toml")
    assert [row["name"] for row in table] == ["Berth 1", "Berth 2", "Berth 3"]
    assert table[0]["kh"] == files[0]["kh"] < table[1]["kh"]
    verify = ("verify", "walls.csv", "--records", "records")
    assert len(rows(*verify)) == 12
    assert "it is an input" in refusal(*verify, "--out", "walls.csv")
    assert "it is an input" in refusal("critical", "w*.csv", "--out", "walls.csv")
