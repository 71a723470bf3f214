"""`quayquake cases`, and the reader of its tables."""

from pathlib import Path

import pandas as pd
import pytest

import quayquake as qq
from commands import refusal, rows, run

HEADER = "case,record,facility,critical,height,t_back,t_under,displacement\n"
RECORD = "records/synthetic-2.csv"


def table(text, encoding="utf-8"):
    Path("own.csv").write_text(text, encoding)
    return "own.csv"


def test_the_paper_beside_its_recomputation():
    text = run("cases", "--out", "all.csv", "--plot", "chart.png").out
    assert "3.1 h19, Da 10 cm 37/3/1 37/3/1 agrees" in " ".join(text.split())
    assert "waveforms" in text
    assert "Fukunaga" in text
    assert len(pd.read_csv("all.csv")) == qq.damage.recompute_tables().printed.size
    assert Path("chart.png").stat().st_size
    assert "87 0.416 0.376 differs" in " ".join(run("cases", "--table", "5.3").out.split())
    assert {row["recomputed"] for row in rows("cases", "--table", "5.1")} == {None}


def test_options_that_do_not_apply_are_refused():
    assert "needs FILE" in refusal("cases", "--formula", "noda")
    assert "--table" in refusal("cases", "--table", "9")
    assert "--table" in refusal("cases", "cases.csv", "--table", "A")
    for name in ("cases.csv", RECORD):
        assert "it is an input" in refusal("cases", "cases.csv", "--out", name)


def test_own_cases_get_the_coefficients_of_the_formula():
    found = rows("cases", "cases.csv", "--allowable-cm", "20")
    assert len(found) == 16
    for row in found:
        wall = {key: row[key] for key in ("height", "t_back", "t_under", "allowable_cm")}
        record = qq.read_record(f"records/{row['record']}")
        assert row["acting"] == pytest.approx(
            qq.seismic_coefficient(record, **wall, clamp=False).kh
        )
        assert row["observed"] == (row["displacement"] > 0.2)
    assert found[0]["critical"] == qq.critical_coefficient(qq.read_facility("caisson.toml")).kh
    assert "Of 16, by criterion fixed" in run("cases", "cases.csv", "--criterion", "fixed").out


def test_every_row_with_a_missing_value_is_reported():
    path = table(
        f"{HEADER}a,{RECORD},caisson.toml,,,,,\n#2 berth,{RECORD},,0.1,12,1,0.5,0.2\n"
        f"c,{RECORD},,,12,1,0.5,0\nd,lost.csv,,0.1,12,1,0.5,0\ne,{RECORD},,0.1,12,1,0.5,#N/A\n"
    )
    skipped = run("cases", path, "--skip-bad")
    for said in (refusal("cases", path), skipped.err):
        for part in ("2: no value for displacement", "4: no value for critical", "5: ", "6: disp"):
            assert f"line {part}" in " ".join(said.split())
    assert "left out 4 of 5" in skipped.err
    assert "#2 berth" in skipped.out


def test_a_blank_settlement_is_reported_when_it_decides():
    path = table(f"{HEADER}a,{RECORD},,0.1,12,1,0.5,0.01\n")
    assert rows("cases", path)[0]["settlement"] is None
    assert "'a'" in refusal("cases", path, "--criterion", "fixed")


def test_a_table_as_a_spreadsheet_saves_it():
    record = RECORD.replace("/", "\\")
    path = table(
        "被災事例\n施設名;波形;限界震度;壁高;Tb;Tu;水平変位;沈下量\n;;;m;s;s;cm;cm\n"
        f"第１岸壁;{record};0,12;12,5;0,8;0,4;35;0,2 m\nB;./{RECORD};0,1;9;1;1;0;0\n",
        "cp932",
    )
    cases = qq.files.read_cases(path)
    assert cases.names == ("第１岸壁", "B")
    assert len(cases.records) == 1
    found = [cases.critical[0], cases.height[0], cases.displacement[0], cases.settlement[0]]
    assert found == pytest.approx([0.12, 12.5, 0.35, 0.2])


def test_doubtful_columns():
    with pytest.warns(qq.InputWarning, match="alowable"):
        qq.files.read_cases(table(f"alowable,{HEADER}5,a,{RECORD},,0.1,12,1,0.5,0\n"))
    with pytest.warns(qq.InputWarning, match="35 m"):
        qq.files.read_cases(table(f"{HEADER}a,{RECORD},,0.1,12,1,0.5,35\n"))
    assert "unit" in refusal("cases", table("record,displacement (ft)\na,1"))
    assert "past the last" in refusal("cases", table(f"{HEADER}a,{RECORD},,0.1,12,1,0.5,0,3\n"))


def test_rows_at_the_bedrock():
    path = table(
        "record,facility,profile,critical,height,displacement\n"
        "bedrock/bedrock-1.csv,caisson-bedrock.toml,,,,0\n"
        "bedrock/bedrock-1.csv,,caisson-profile.csv,0.1,15,0\n"
    )
    assert "lines 2, 3: motion_at is missing" in refusal("cases", path)
    found = rows("cases", path, "--motion-at", "bedrock")
    wall, record = qq.read_facility("caisson-bedrock.toml"), qq.read_record("bedrock/bedrock-1.csv")
    expected = qq.verify(record, wall, motion_at="bedrock").acting
    assert [row["acting"] for row in found] == pytest.approx([expected] * 2, rel=1e-3)
