from pathlib import Path

import pytest

import quayquake as qq
from commands import refusal, rows, run

COMMAND = ("liquefaction", "boring.csv", "--records", "bedrock")


@pytest.fixture
def chart():
    Path("chart.csv").write_text("acceleration (Gal),equivalent N\n100,10\n200,15\n300,16\n")
    return "--chart", "chart.csv"


def test_rows_are_those_of_the_library():
    result = qq.site.liquefaction(qq.read_records("bedrock"), qq.files.read_boring("boring.csv"))
    last = rows(*COMMAND)[-13:]
    assert [row["fl"] for row in last] == [None, *result.fl[3, 1:-1], None]
    assert [row["liquefies"] for row in last[:2]] == [None, True]
    assert rows(*COMMAND, "--probability")[2]["probability"] == result.probability[2]


def test_the_default_line_is_called_an_approximation(chart):
    assert "Approximation" in run(*COMMAND, "--plot", "fl.png").out
    assert Path("fl.png").stat().st_size
    assert "Approximation" in run(*COMMAND, "--json").err
    assert "Approximation" not in "".join(run(*COMMAND, *chart))


def test_cumulative_damage():
    Path("tests.csv").write_text("cycles,stress ratio\n5,0.3\n20,0.2\n")
    found = [row for row in rows(*COMMAND, "--strength", "tests.csv") if row["assessed"]]
    assert {(row["damage"] >= 1, row["liquefies"]) for row in found} == {(1, 1), (0, 0)}


def test_a_boring_needs_a_water_table():
    Path("boring.csv").write_text(Path("boring.csv").read_text().replace("# water table", "# x"))
    assert "has no water table" in refusal(*COMMAND)
    assert rows(*COMMAND, "--water-table", 3)[1]["note"] == "above the water table"
