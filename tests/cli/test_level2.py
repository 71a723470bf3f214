import json
import tomllib
from pathlib import Path

import numpy as np
import pytest

import quayquake as qq
from commands import refusal, rows, run
from quayquake.files.scenarios import read_scenario

FAULT = Path("scenarios/active-fault.toml")


def edited(old, new):
    text = FAULT.read_text("utf-8")
    assert old in text
    FAULT.write_text(text.replace(old, new), "utf-8")
    return FAULT


@pytest.mark.parametrize("name", ["active-fault", "beneath", "offshore"])
def test_the_motions_of_each_example_are_read_back(name):
    path = f"scenarios/{name}.toml"
    printed = rows("motion", "level2", path, "--out", "l2", "--count", 2, "--seed", 5)
    expected = read_scenario(path).records(2, seed=5)
    for row, record, read in zip(printed, expected, qq.read_records("l2"), strict=True):
        assert (row["record"], row["pga"]) == (record.name, record.pga)
        assert np.array_equal(qq.read_record(row["file"]).acc, record.acc)
        assert read.dt == pytest.approx(record.dt)


def test_source_parameters_need_no_record():
    Path("bare.toml").write_text("fault.magnitude = 6.5")
    assert "13.06 by 13.06 km, 2.113e+18" in run("motion", "level2", "bare.toml", "--sources").out
    (row,) = rows("motion", "level2", "bare.toml", "--sources")
    assert row["moment"] == pytest.approx(0.44 * row["fault_moment"])
    assert "green is missing" in refusal("motion", "level2", "bare.toml")


def test_motions_left_from_a_larger_suite_are_pointed_out():
    run("motion", "level2", FAULT, "--out", "l2", "--count", 3)
    assert "holds 1 more" in run("motion", "level2", FAULT, "--out", "l2", "--count", 2).err


def test_drawings():
    run("motion", "level2", FAULT, "--sources", "--plot", "suite.png")
    assert Path("suite.png").stat().st_size
    assert len(qq.plot(read_scenario(FAULT)).axes[1].patches) == 2 * 20
    different = [read_scenario(f"scenarios/{x}.toml").rupture() for x in ("beneath", "offshore")]
    assert len(qq.plot(different).subfigs) == 2


def test_json_and_a_record_of_bare_numbers():
    keys = tomllib.loads(FAULT.read_text("utf-8"))
    np.savetxt("scenarios/bare.txt", qq.read_record("bedrock/bedrock-1.csv").acc / 100)
    keys["green"]["record"] = "bare.txt"
    path = Path("scenarios/bare.json")
    path.write_text(json.dumps(keys))
    with pytest.raises(qq.InputError, match=r"bare.json: green.record: .*green\.dt"):
        read_scenario(path)
    keys["green"] |= {"dt": 0.01, "unit": "m/s2"}
    path.write_text(json.dumps(keys))
    expected = read_scenario(FAULT).record().acc
    assert read_scenario(path).record().acc == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("strike = ", "strik = ", "fault.strik is not a known key; did you mean 'strike'?"),
        ('"amplification.csv"', '"none.csv"', "green.amplification: "),
        ('"amplification.csv"', "3", "green.amplification is 3; expected a file's path"),
        ("partition = 0.71", "band_hz = [0.05, 10]", "green.amplification: the amplification"),
        ("partition = 0.71", "dt = 'x'", "green.record: "),
    ],
)
def test_a_bad_file_is_named_with_its_key(old, new, message):
    assert f"{FAULT}: {message}" in refusal("motion", "level2", edited(old, new))
