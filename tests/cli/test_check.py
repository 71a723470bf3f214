"""`quayquake check`: its sheet can be followed by hand, and its rows are the library's."""

import re
from pathlib import Path

import pandas as pd
import pytest

import quayquake as qq
from commands import refusal, rows, run

WALLS = ("caisson.toml", "block-wall.toml", "sheet-pile.toml", "coupled-pile.toml")


def tables(text):
    """Each printed table's heading and rows, cut where its rule has gaps."""
    for block in text.split("\n\n"):
        heading, *lines = block.splitlines()
        if len(lines) > 2 and set(lines[1]) == {"-", " "}:
            spans = [slice(*match.span()) for match in re.finditer("-+", lines[1])]
            body = lines[2 : next((i for i, s in enumerate(lines) if s[0] == "*"), None)]
            yield heading, [{lines[0][s].strip(): row[s].strip() for s in spans} for row in body]


def total(table, column):
    return pytest.approx(sum(float(row[column]) for row in table), abs=0.006 * (len(table) + 1))


@pytest.mark.parametrize("rounding", [(), ("--rounding", "report")])
@pytest.mark.parametrize("name", WALLS)
def test_the_sheet_adds_up(name, rounding):
    text = run("check", name, "--kh", 0.14, *rounding).out
    assert text.isascii()
    diagrams, totals, ratios = {}, 0, 0
    for heading, table in tables(text):
        if heading.endswith(" pressure"):
            diagrams[heading.lower().removesuffix(" pressure")] = table
            for row in table:
                mean = (float(row["p top"]) + float(row["p bottom"])) / 2
                area = mean * (float(row["top"]) - float(row["bottom"]))
                assert float(row["force"]) == pytest.approx(area, rel=5e-3, abs=0.02)
                if row.get("K cos d"):
                    product = float(row["K cos d"]) * float(row["sv bottom"])
                    assert float(row["p bottom"]) == pytest.approx(product, rel=1e-3)
        elif heading.endswith(" forces"):
            *loads, last = table
            for column in ("force", "moment"):
                assert not last[column] or float(last[column]) == total(loads, column)
            for load in loads:
                force, arm, moment = (float(load[key]) for key in ("force", "arm", "moment"))
                assert force * arm == pytest.approx(moment, rel=2e-3, abs=0.1)
                if load["load"] in diagrams:
                    assert moment == total(diagrams.pop(load["load"]), "moment")
            totals += 1
        elif heading.startswith("Design ratios"):
            assert not diagrams
            for row in table:
                m, gs, gr, s, r = (float(row[key] or 1) for key in ("m", "gS", "gR", "S", "R"))
                assert float(row["ratio"]) == pytest.approx(m * gs * s / (gr * r), abs=1.5e-3)
            ratios += 1
    assert (totals, ratios) == (4, 2)


def test_rows_files_and_picture():
    args = ("check", "caisson.toml", "sheet-pile.toml", "--kh", 0.15)
    found = rows(*args, "--out", "rows.csv", "--plot", "ratios.png")
    caisson, pile = map(qq.read_facility, args[1:3])
    assert [row["state"] for row in found] == ["permanent", "level1"] * 2
    given = {mode: ratio for mode, ratio in found[1]["ratios"].items() if ratio is not None}
    assert given == qq.design_check(caisson, 0.15).ratios
    assert (found[1]["passes"], found[1]["mode"]) == (False, "bearing")
    assert found[1]["required_width"] == qq.required_width(caisson, 0.15)
    assert found[3]["required_tip"] == qq.wall.required_embedment(pile, 0.15).tip
    assert pd.read_csv("rows.csv")["tie"][3] == pytest.approx(found[3]["ratios"]["tie"])
    assert Path("ratios.png").stat().st_size > 10_000


def test_factors_from_a_file():
    Path("mine.toml").write_text("[level1]\nsliding = { adjustment = 2 }\n")
    args = ("check", "caisson.toml", "--kh", 0.1)
    usual, mine = rows(*args)[1], rows(*args, "--factors", "mine.toml")[1]
    assert mine["ratios"]["sliding"] == pytest.approx(2 * usual["ratios"]["sliding"])
    assert "FAILS: sliding (level1)" in run(*args, "--factors", "mine.toml").out
    Path("mine.toml").write_text("[level1]\nslidng = { adjustment = 2 }\n")
    assert "mine.toml: level1.slidng" in refusal(*args, "--factors", "mine.toml")


@pytest.mark.parametrize("name", WALLS)
def test_a_wall_that_cannot_pass_is_a_result(name):
    out, err = run("check", name, "--kh", 0.9)
    assert "none passes" in out
    assert "no solution" in err
    assert not re.search(r"\bnan\b", out)


def test_bad_input():
    assert "kh is -1" in refusal("check", "caisson.toml", "--kh", -1)
    assert "rounding is 'no'" in refusal("check", "caisson.toml", "--kh", 0.1, "--rounding", "no")
