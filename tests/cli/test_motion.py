from pathlib import Path

import numpy as np
import pytest

import quayquake as qq
from commands import refusal, rows, run
from quayquake.files.amplifications import read_amplification
from quayquake.files.records.write import write_record

STATION, PORT = "amplification-station.csv", "amplification-port.csv"
QUAKE = "bedrock/bedrock-2.csv"


def multiples(*factors):
    record = qq.read_record(QUAKE)
    for factor in factors:
        write_record(qq.Record(factor * record.acc, record.dt), f"{factor}.csv")
    return [f"{factor}.csv" for factor in factors]


def test_a_synthetic_record_is_read_back():
    args = ("--magnitude", 6, "--distance-km", 20, "--seed", 3, "--kappa", 0.02, "--out", "s.csv")
    expected = qq.synthetic_record(6, 20, seed=3, kappa=0.02)
    assert rows("motion", "synthetic", *args)[0]["pga"] == expected.pga
    np.testing.assert_array_equal(qq.read_record("s.csv").acc, expected.acc)


def test_ratio_takes_components_in_twos_with_their_distances():
    pairs = ("--site", *multiples(3, 4), "--reference", QUAKE, QUAKE, "--per-earthquake", 2)
    path = ("--site-distance-km", 60, "--reference-distance-km", 30, "--q0", 1e12)
    run("motion", "ratio", STATION, *pairs, *path, "--band-hz", 0.5, 5, "--out", "r.csv")
    found = read_amplification("r.csv")
    assert found.frequency_hz[[0, -1]].tolist() == [0.5, 5]
    expected = read_amplification(STATION).at(found.frequency_hz) * 5 / 2**0.5 * 2
    np.testing.assert_allclose(found.factor, expected)


def test_hv_reads_three_files_or_one():
    options = ("--window-duration", 20, "--out", "hv.csv")
    run("motion", "hv", *multiples(3, 4, 1), *options)
    np.testing.assert_allclose(read_amplification("hv.csv").factor, 5)
    lines = (f"{x!r},{6 * x!r},{8 * x!r}\n" for x in qq.read_record(QUAKE).acc.tolist())
    Path("all.csv").write_text("UD,NS,EW\n" + "".join(lines))
    found = rows("motion", "hv", "all.csv", "--dt", 0.01, "--unit", "gal", *options)
    np.testing.assert_allclose([row["factor"] for row in found], 10)
    assert "three different" in refusal("motion", "hv", QUAKE, *options)
    Path("3.csv").rename("a.UD.csv")
    assert "vertical last" in refusal("motion", "hv", "a.UD.csv", "4.csv", "1.csv", *options)


def test_shift_takes_the_peak_of_a_table():
    printed = run("motion", "shift", STATION, "--hv", PORT, "--out", "s.csv", "--plot", "s.png")
    assert read_amplification("s.csv").peak_hz() == pytest.approx(0.795)
    assert "at 0.795 Hz" in printed.out
    assert Path("s.png").stat().st_size
    second = run("motion", "shift", STATION, "--hv", PORT, "--search-hz", 2, 8, "--out", "s.csv")
    assert "4.47 Hz to 2.52 Hz" in second.err
    assert "either" in refusal("motion", "shift", STATION, "--out", "s.csv")


def test_empirical_uses_the_users_coefficients():
    Path("ab.csv").write_text("frequency_hz,a,b\n0.2,1,-1\n10,1,-1\n")
    run("motion", "empirical", STATION, "--coefficients", "ab.csv", "--out", "e.csv")
    np.testing.assert_allclose(read_amplification("e.csv").factor, 10)


def test_convert_goes_down_and_up_again():
    ground = ("--profile", "caisson-profile.csv")
    run("motion", "convert", PORT, *ground, "--to", "bedrock", "--out", "down.csv")
    run("motion", "convert", "down.csv", *ground, "--to", "surface", "--out", "up.csv")
    port = read_amplification(PORT)
    assert read_amplification("down.csv").at(1.2) < port.at(1.2)
    np.testing.assert_allclose(read_amplification("up.csv").at(port.frequency_hz), port.factor)


def test_level1_writes_a_record_and_refuses_a_short_table():
    start = ("motion", "level1", QUAKE, "--original", PORT, "--site")
    run(*start, PORT, "--out", "same.csv")
    np.testing.assert_allclose(qq.read_record("same.csv").acc, qq.read_record(QUAKE).acc, atol=1e-9)
    Path("short.csv").write_text("frequency_hz,factor\n0.5,1\n5,2\n")
    assert "'short' covers 0.5 to 5 Hz" in refusal(*start, "short.csv", "--out", "x.csv")
    assert "it is an input" in refusal(*start, PORT, "--out", QUAKE)
    assert ".csv" in refusal(*start, PORT, "--out", "x.parquet")
    assert not Path("x.csv").exists()
