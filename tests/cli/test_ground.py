"""The commands for travelling waves, uplift and attenuation."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import quayquake as qq
from commands import refusal, rows, run

RECORD = "records/synthetic-2.csv"
HEADER = "east_km,north_km,top_km,length_km,width_km,strike,dip,rake,slip\n"


def test_along_writes_records_on_one_clock():
    args = ("--at", 0, "200,30", "--at", -100, "--velocity", 500, "--motions", "line")
    table = rows("motion", "along", RECORD, *args)
    given = qq.read_record(RECORD)
    for row in table:
        written = qq.read_record(Path("line", row["file"]))
        first = round((row["x"] / 500 - row["start_time"]) / given.dt)
        assert written.acc[first : first + given.acc.size] == pytest.approx(given.acc, abs=1e-9)
    assert [(row["x"], row["start_time"]) for row in table] == [
        (0, -0.2),
        (200, -0.2),
        (-100, -0.2),
    ]


def test_strain_takes_one_velocity_or_a_table():
    Path("c.csv").write_text("period (s),phase velocity (km/s)\n0.02,0.5\n100,0.5\n")
    for source in (("--velocity", 500), ("--dispersion", "c.csv")):
        (row,) = rows("motion", "strain", RECORD, *source, "--history", "strain.csv")
        assert row["max_strain"] == pytest.approx(row["pgv"] / 100 / 500, rel=1e-4)
        assert pd.read_csv("strain.csv").strain.abs().max() == pytest.approx(row["max_strain"])
    assert "either --velocity or --dispersion" in refusal("motion", "strain", RECORD)


def test_waves_writes_what_strain_reads():
    pytest.importorskip("disba")
    run("motion", "waves", "caisson-profile.csv", "--out", "c.csv")
    (row,) = rows("motion", "strain", RECORD, "--dispersion", "c.csv")
    assert 110 < row["pgv"] / 100 / row["max_strain"] < 450


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "0,0,2,3,2,90,90,0,1\n",
        "East (m),North (m),上端深さ (m),長さ (km),幅 (km),走向 (°),dip (deg),rake,slip (cm)\n"
        "0,0,2000,1,2,90,90,0,100\n1000,0,2000,2,2,90,90,0,100\n",
    ],
)
def test_uplift_gives_case_3_of_okada(text):
    Path("fault.csv").write_text(text, "utf-8")
    (row,) = rows("motion", "uplift", "fault.csv", "--at", "0,0")
    assert row["north"] == pytest.approx(5.253e-3, abs=5e-7)


@pytest.mark.parametrize(
    ("text", "at", "message"),
    [
        (HEADER + "0,0,2,3,2,90,95,0,1\n", "0,0", "fault.csv, line 2: dip is 95"),
        (HEADER.replace(",slip", "") + "0,0,2,3,2,90,90,0\n", "0,0", "slip"),
        (HEADER, "0,0", "fault.csv"),
        (HEADER + "0,0,2,3,2,90,90,0,1\n", "5", "--at is '5'; expected EAST,NORTH"),
    ],
)
def test_uplift_names_what_is_wrong(text, at, message):
    Path("fault.csv").write_text(text)
    assert message in refusal("motion", "uplift", "fault.csv", "--at", at)


def test_attenuation():
    table = rows("motion", "attenuation", "--magnitude", 7, "--distance-km", 60, 160)
    assert [row["pga"] for row in table] == pytest.approx(640 * 10 ** (-0.6096 * np.array([1, 2])))
    assert table[0]["source_radius_km"] == pytest.approx(10**1.25)
