"""Files, progress and refusals."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from commands import refusal, rows, run

VERIFY = ("verify", "caisson.toml", "--records", "records")


@pytest.mark.parametrize(
    ("name", "read"),
    [("a.csv", pd.read_csv), ("b/a.parquet", pd.read_parquet), ("a.xlsx", pd.read_excel)],
)
def test_a_file_holds_the_rows_of_json(name, read):
    printed = pd.DataFrame(rows(*VERIFY, "--out", name))
    pd.testing.assert_frame_equal(read(name).astype(printed.dtypes), printed, rtol=1e-12)


def test_a_name_stays_text_in_a_spreadsheet():
    wall = Path("caisson.toml")
    wall.write_text(wall.read_text("utf-8").replace("Caisson quay, -11 m", "=岸壁"), "utf-8")
    assert rows("critical", wall, "--out", "a.csv")[0]["name"] == "=岸壁"
    assert Path("a.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert pd.read_csv("a.csv")["name"][0] == "'=岸壁"


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_a_picture_has_the_format_of_its_suffix(suffix, start):
    run(*VERIFY, "--plot", f"a.{suffix}")
    assert Path(f"a.{suffix}").read_bytes().startswith(start)


def test_a_bad_record_stops_the_run_unless_it_is_skipped():
    good = rows(*VERIFY)
    Path("records/empty.csv").touch()
    assert "empty.csv" in refusal(*VERIFY)
    assert "empty.csv" in run(*VERIFY, "--skip-bad").err
    assert rows(*VERIFY, "--skip-bad") == good


def test_one_message_names_every_bad_file():
    wall = Path("caisson.toml")
    wall.write_text(wall.read_text("utf-8").replace("\ncrown", "\ncrwon"), "utf-8")
    message = refusal("verify", wall, "gone.toml", "--records", "nowhere")
    for part in ("did you mean 'crown'", "gone.toml", "nowhere"):
        assert part in message


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ((*VERIFY, "--formula", "gravty"), "did you mean 'gravity'"),
        ((*VERIFY, "--motion-at", "sky"), "'sky'"),
        ((*VERIFY, "--samples", 5), "need --uncertain"),
        ((*VERIFY, "--uncertain", "caisson.toml"), "expected an [uncertain] table"),
        ((*VERIFY, "--threads", 0), "--threads"),
        ((*VERIFY, "--out", "a.xls"), ".csv, .xlsx or .parquet"),
        ((*VERIFY, "--plot", "a.doc"), ".png"),
        ((*VERIFY, "--out", "caisson.toml/a.csv"), "not a folder"),
        ((*VERIFY, "--out", "records/synthetic-1.csv"), "it is an input"),
        (("verify", "caisson.toml"), "--records"),
        (("coefficient", "records", "--height", "nan", "--t-back", 1, "--t-under", 1), "height"),
        (("critical", "records"), "no facility file is there"),
        (("slip", "slopes/acads_1a.toml", "--circle", 0, -5, 1), "acads_1a.toml: circle"),
        (("init", "caisson.toml"), "this is a file"),
    ],
)
def test_bad_input_is_refused_with_its_cause(args, cause):
    assert cause in refusal(*args)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_long_work_shows_a_bar_on_a_terminal_and_leaves_the_output_clean():
    # Without the waits before each bar, this does not depend on the machine's speed.
    code = "from quayquake.cli import main, messages as m; m._PATIENCE = m._REDRAW = 0; main()"
    args = (*VERIFY, "--uncertain", "uncertain.toml", "--samples", "300", "--json")
    args = ("verify", "block-wall.toml", *args[1:])
    env = {**os.environ, "TERM": "xterm", "PYTHONUTF8": "1"}
    screen, terminal = os.openpty()
    shown = b""
    with subprocess.Popen(
        [sys.executable, "-c", code, *args], stdout=subprocess.PIPE, stderr=terminal, env=env
    ) as process:
        os.close(terminal)
        # Linux ends a terminal's output with an error.
        with os.fdopen(screen, "rb", buffering=0) as stream, contextlib.suppress(OSError):
            while chunk := stream.read(4096):
                shown += chunk
        assert len(json.load(process.stdout)) == 2
    assert process.returncode == 0
    assert "Probability of damage" in shown.decode()
    assert "━" in shown.decode()
    assert shown.rfind(b"\x1b[?25h") > shown.rfind(b"\x1b[?25l"), "the cursor is shown again"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems keep names in Unicode")
def test_file_names_that_are_left_in_shift_jis_are_read():
    def copy(source, name):
        path = Path(os.fsdecode(name.encode("cp932")))
        path.write_bytes(Path(source).read_bytes())
        return path

    record = copy("records/synthetic-1.csv", "神戸波.csv")
    profile = copy("caisson-profile.csv", "六甲の地盤.csv")
    (row,) = rows("site", profile, "--records", record, "--out", "a.xlsx", "--motions", "up")
    assert (row["record"], row["profile"]) == ("神戸波.csv", "六甲の地盤")


def test_help_is_whole_and_puts_the_arguments_first():
    assert "width or tip that it needs." in " ".join(run("--help").out.split())
    text = run("verify", "--help").out
    assert text.startswith("Usage: quayquake verify FACILITY... [OPTIONS]\n")
    assert "--records PATH..." in text
    assert "list[" not in text
