from pathlib import Path

import pytest

import quayquake as qq
from commands import refusal, rows, run
from quayquake.damage.fitting import fit_formula
from quayquake.files.formulas import read_formula


def test_the_command_gives_and_saves_what_python_does():
    args = ("fit", "cases.csv", "--vary", "k1=0.5:4", "k0", "--unsafe-weight", 3, "--seed", 5)
    found = rows(*args, "--save", "mine.toml", "--plot", "fit.png")
    bounds, cases = {"k1": (0.5, 4), "k0": None}, qq.files.read_cases("cases.csv")
    expected = fit_formula(cases, bounds, unsafe_weight=3, seed=5, name="mine")
    assert read_formula("mine.toml") == expected.formula
    assert [(row["score"], row["match"], row["k1"]) for row in found] == [
        ("start", cases.score().match, 1.78),
        ("fitted", expected.fitted.match, expected.formula.k1),
        ("cross_validated", expected.cross_validated.match, None),
    ]
    assert Path("fit.png").stat().st_size > 10_000
    out = run("fit", "cases.csv", "--formula", "mine.toml", "--no-cross-validate").out
    assert f"{expected.formula.k1:.4f}" in out
    assert "cross_validated" not in out


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (("--vary", "k1=2"), "expected a name, or a name and bounds"),
        (("--vary", "k1,k1"), "k1 twice"),
        (("--vary", "corner"), "did you mean 'corner_hz'"),
        (("--save", "cases.csv"), "ends in .toml"),
        (("--save", "caisson.toml"), "holds something other than a formula"),
        (("--formula", "mine.toml"), "mine.toml: no such file"),
    ],
)
def test_bad_input(args, message):
    assert message in refusal("fit", "cases.csv", *args)


def test_a_saved_formula_scores_cases_as_it_did_in_the_fit():
    fitted = rows("fit", "cases.csv", "--no-cross-validate", "--save", "own.toml")[1]
    scored = rows("cases", "cases.csv", "--formula", "own.toml")
    assert sum(row["verdict"] == "match" for row in scored) == fitted["match"]
    assert {row["formula"] for row in scored} == {"own"}


@pytest.mark.parametrize("command", [("fit",), ("compare", "--cases")])
def test_no_record_of_the_cases_is_written_over(command):
    assert "is an input" in refusal(*command, "cases.csv", "--out", "records/synthetic-1.csv")


@pytest.mark.parametrize("command", [("fit",), ("compare", "--cases")])
def test_the_site_response_can_be_chosen(command):
    assert "did you mean 'fdel'" in refusal(*command, "cases.csv", "--response", "fdl")
