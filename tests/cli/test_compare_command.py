import pandas as pd
import pytest

import quayquake as qq
from commands import refusal, rows, run


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    run("init", folder := tmp_path_factory.mktemp("compare"))
    return folder


@pytest.fixture(autouse=True)
def _in_examples(examples, monkeypatch):
    monkeypatch.chdir(examples)


def test_records_give_the_rows_of_the_python_twin():
    found = rows("compare", "records", "--grid", "c=5,9", "k1=1:2:3", "--height", 12, "--ky", 0.05)
    grid = {"c": [5, 9], "k1": [1, 1.5, 2]}
    result = qq.damage.compare(qq.read_records("records"), grid=grid, height=12, ky=0.05)
    assert found == result.to_frame().to_dict("records")


def test_cases_are_ranked_with_intervals(tmp_path):
    args = "compare", "--cases", "cases.csv", "--formula", "noda", "--variants", "variants.toml"
    found = rows(*args, "--out", tmp_path / "a.csv", "--plot", tmp_path / "a.png")
    cases = qq.files.read_cases("cases.csv")
    by_name = {row["variant"]: row for row in found}
    assert len(by_name) == 29
    for name in ("gravity", "noda"):
        low, high = by_name[name]["match_interval"]
        assert low < by_name[name]["match_rate"] == cases.score(name).match_rate <= high
    assert list(pd.read_csv(tmp_path / "a.csv")["variant"]) == list(by_name)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert run(*args).out.splitlines()[3].startswith(found[0]["variant"])


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("", "neither records nor --cases"),
        ("records --cases cases.csv", "both records and --cases"),
        ("records --grid c", "KEY=A,B,C"),
        ("records --grid c=1:2", "KEY=A,B,C"),
        ("records --grid c=1 c=2", "c twice"),
        ("records --grid c=1,x", "c is 'x'"),
        ("records --variants absent.toml", "absent.toml"),
        ("records --motion-at bedrock", "is for --cases"),
        ("--cases cases.csv --height 9", "is for bare records"),
        ("--cases cases.csv --out cases.csv", "it is an input"),
    ],
)
def test_bad_input(args, message):
    assert message in refusal("compare", *args.split())
