import errno
import json
import multiprocessing
import os
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import quayquake as qq
from packaged import FOLDER
from quayquake._base import runtime
from quayquake.study.digest import digest, input_hashes
from quayquake.study.run import run_study
from quayquake.study.stored import open_study
from studies import contents, long_study, parts, records, stored_study, study

STORED = Path(__file__).parents[1] / "data" / "study-format-1"


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return run_study(long_study(), tmp_path_factory.mktemp("unbroken")).path


@pytest.fixture
def folder(unbroken, tmp_path):
    return Path(shutil.copytree(unbroken, tmp_path / "out"))


@pytest.fixture
def start():
    """Starts `long_study` in a process of its own, and returns once a file has appeared."""
    context, started = multiprocessing.get_context("forkserver"), []
    modules = ["pytest", "quayquake.study.run", "scipy.stats", "pandas", "pyarrow.parquet"]
    context.set_forkserver_preload(modules)

    def start(out, pattern, more_than=0):
        started.append(run := context.Process(target=run_study, args=(long_study(), out)))
        run.start()
        while run.is_alive() and len(list(out.glob(pattern))) <= more_than:
            time.sleep(0.001)
        return run

    yield start
    for run in started:
        run.kill()
        run.join()


def stop_after(count):
    def progress(_task, done, _total):
        if done >= count:
            raise KeyboardInterrupt

    return runtime.reporting_progress(progress)


def edit_manifest(folder, **changes):
    path = folder / "_manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_a_study_killed_again_and_again_ends_as_an_unbroken_one(unbroken, tmp_path, start):
    rng, out, cut_short = np.random.default_rng(1), tmp_path / "out", 0
    whole = pd.read_parquet(unbroken).set_index(["case", "sample"])
    for turn in range(7):
        kept = {path: path.stat().st_ino for path in parts(out)}
        run = start(out, "part-*" if turn else "*", len(kept))
        time.sleep(rng.uniform(0, 0.01) if turn else 0)
        run.kill()
        run.join()
        assert all(path.stat().st_ino == inode for path, inode in kept.items())
        frame = pd.read_parquet(out)
        if len(frame):
            frame = frame.set_index(["case", "sample"])
            assert frame["acting"].equals(whole["acting"].loc[frame.index])
        cut_short += run.exitcode == -signal.SIGKILL and len(frame) < len(whole)
    assert cut_short >= 3
    run_study(long_study(), out)
    assert contents(out) == contents(unbroken)


@pytest.mark.parametrize("room", [0, 1, 6])
def test_a_study_goes_on_after_the_disk_was_full(unbroken, tmp_path, monkeypatch, room):
    written, fsync = [], os.fsync

    def full(handle):
        if os.path.isfile(handle):  # noqa: PTH113
            written.append(handle)
            if len(written) > room:
                os.ftruncate(handle, 100)
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        fsync(handle)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(qq.InputError, match=r"No space left.*run the study again"):
            run_study(long_study(), tmp_path)
    assert len(parts(tmp_path)) == max(room - 1, 0)
    assert not list(tmp_path.glob(".*"))
    assert pd.read_parquet(tmp_path).empty == (room < 2)
    run_study(long_study(), tmp_path)
    assert contents(tmp_path) == contents(unbroken)


def test_a_stopped_study_can_be_looked_at(unbroken, tmp_path):
    with stop_after(1), pytest.raises(KeyboardInterrupt):
        run_study(long_study(), tmp_path, threads=1)
    with pytest.warns(qq.InputWarning, match="has 8,192 of 136,000 samples"):
        found = open_study(tmp_path)
    assert not found.complete
    assert found.summary["samples"].tolist() == [8192] + [0] * 7
    assert found.summary["probability"][0] == found.to_frame()["damaged"].mean()
    (tmp_path / f".{'0' * 32}.parquet").write_bytes(b"half a file")
    assert len(pd.read_parquet(tmp_path)) == 8192
    run_study(long_study(), tmp_path)
    assert contents(tmp_path) == contents(unbroken)


def test_damaged_parts_are_written_again(unbroken, folder):
    cut, flipped = parts(folder)[:2]
    cut.write_bytes(cut.read_bytes()[:-9])
    data = bytearray(flipped.read_bytes())
    data[len(data) // 3] ^= 1
    flipped.write_bytes(data)
    with pytest.warns(qq.InputWarning), pytest.raises(qq.InputError, match="cannot read"):
        open_study(folder).to_frame()
    with pytest.warns(qq.InputWarning, match="is damaged"):
        run_study(long_study(), folder)
    assert contents(folder) == contents(unbroken)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"seed": 2}, r"seed \(1 there, 2 here\);"),
        ({"records": records(2)}, r"records \(3 there, 2 here\);"),
        ({"records": records(length=1999)}, r"records \(first in r0\);"),
        ({"sweep": None, "clamp": True}, "sweep, clamp;"),
    ],
)
def test_a_folder_of_other_inputs_is_left_as_it_is(folder, changes, named):
    parts(folder)[3].unlink()
    before = contents(folder)
    with pytest.raises(qq.InputError, match=f"other inputs, which differ in {named}"):
        run_study(long_study(**changes), folder)
    assert contents(folder) == before


@pytest.mark.parametrize(
    "name", ["notes.txt", ".hidden", "part-000000000.parquet", "_manifest.json"]
)
def test_a_foreign_folder_is_left_as_it_is(tmp_path, name):
    (tmp_path / name).write_text("[]")
    for out in (tmp_path, tmp_path / name, tmp_path / name / "below"):
        with pytest.raises(qq.InputError, match=name):
            run_study(study(), out)
        with pytest.raises(qq.InputError, match=r"_manifest\.json"):
            open_study(out)
    assert contents(tmp_path) == {name: b"[]"}


def test_a_part_of_another_study_is_not_mixed_in(folder):
    shutil.copy(parts(STORED)[0], folder)
    for call in (lambda: open_study(folder), lambda: run_study(long_study(), folder)):
        with pytest.raises(qq.InputError, match="is not a part of this study"):
            call()


def test_a_second_process_is_kept_out(unbroken, tmp_path, start):
    run = start(tmp_path, "_manifest.json")
    os.kill(run.pid, signal.SIGSTOP)
    with pytest.raises(qq.InputError, match="another run is writing"):
        run_study(long_study(), tmp_path)
    os.kill(run.pid, signal.SIGCONT)
    run.join()
    assert contents(tmp_path) == contents(unbroken)


def test_of_threads_that_race_for_a_folder_one_study_wins(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        studies = [study(seed=seed) for seed in range(4)]
        runs = [pool.submit(run_study, each, tmp_path / "out") for each in studies]
    [winner] = [each for each, run in zip(studies, runs, strict=True) if not run.exception()]
    assert sum(isinstance(run.exception(), qq.InputError) for run in runs) == 3
    assert contents(tmp_path / "out") == contents(run_study(winner, tmp_path / "alone").path)


def test_inputs_and_results_may_move(tmp_path):
    def read(place):
        place.mkdir()
        text = (FOLDER / "caisson-bedrock.toml").read_text("utf-8")
        shutil.copy(FOLDER / "caisson-profile.csv", place)
        (place / "wall.toml").write_text(f"# In {place.name}\n{text}", "utf-8")
        records()[0].to_frame().to_csv(place / "motion.csv", index=False)
        quay, record = qq.read_facility(place / "wall.toml"), qq.read_record(place / "motion.csv")
        return study(facilities=quay, records=record, motion_at="surface")

    before = contents(run_study(read(tmp_path / "here"), tmp_path / "out").path)
    moved = (tmp_path / "out").rename(tmp_path / "moved")
    parts(moved)[0].unlink()
    run_study(read(tmp_path / "there"), moved)
    assert contents(moved) == before


def test_a_resumed_run_keeps_to_the_instruction_set_of_the_manifest(tmp_path):
    with runtime.using_instruction_set("baseline"):
        before = contents(run_study(study(), tmp_path).path)
    for path in parts(tmp_path)[1:]:
        path.unlink()
    run_study(study(), tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"instruction_set": "sve"}, "instruction set sve, and this machine runs only"),
        ({"package_version": "0.0.1"}, "begun with quayquake 0.0.1"),
        ({"format_version": 2}, "format_version is 2"),
    ],
)
def test_a_run_that_could_give_other_numbers_says_so(folder, changes, message):
    for path in parts(folder):
        path.unlink()
    edit_manifest(folder, **changes)
    with pytest.raises(qq.InputError, match=message):
        run_study(long_study(), folder)
    assert not parts(folder)


def test_another_numpy_is_warned_of(folder):
    parts(folder)[0].unlink()
    edit_manifest(folder, libraries={"numpy": "1.0"})
    with pytest.warns(qq.InputWarning, match=r"begun with numpy 1\.0"):
        run_study(long_study(), folder)


def test_a_study_stored_by_the_first_release_opens_and_knows_its_inputs(tmp_path):
    """Never make this folder again: it stands for those that users have."""
    found, frame = open_study(STORED), pd.read_parquet(STORED)
    assert found.complete
    assert found.summary[["facility", "formula", "samples"]].to_numpy().tolist() == [
        ["岸壁", "gravity", 40],
        ["岸壁", "noda", 40],
    ]
    assert found.summary["failures"].tolist() == frame.groupby("case")["damaged"].sum().tolist()
    pd.testing.assert_frame_equal(found.to_frame(), frame)
    assert digest(input_hashes(stored_study())) == found.manifest.hash
    again = run_study(stored_study(), shutil.copytree(STORED, tmp_path / "copy"))
    pd.testing.assert_frame_equal(again.summary, found.summary)
