import numpy as np
import pytest

import quayquake as qq
from commands import run
from quayquake.files.scenarios import read_scenario
from quayquake.files.studies import study_inputs


@pytest.fixture
def folder(tmp_path):
    """The brackets must not be taken for a pattern."""
    run("init", tmp_path / "port [1]")
    return tmp_path / "port [1]"


def study(folder, *records):
    keys = 'facilities = "caisson-bedrock.toml"\nmotion_at = "bedrock"\nsamples = 4\nseed = 1\n'
    (folder / "s.toml").write_text(f"{keys}records = {list(records)}")
    return folder / "s.toml"


def test_a_study_runs_on_the_motions_of_a_scenario(folder):
    path = study(folder, "scenarios/beneath.toml")
    (record,) = qq.read_study(path).records
    assert np.array_equal(record.acc, read_scenario(folder / "scenarios/beneath.toml").record().acc)
    assert folder / "scenarios/amplification.csv" in study_inputs(path)
    run("study", path, "--out", folder / "results")
    assert list((folder / "results").glob("part-*.parquet"))


def test_scenarios_mix_with_records_and_patterns_and_count_once(folder):
    path = study(folder, "scenarios/*.toml", "bedrock/bedrock-2.csv", "scenarios/beneath.toml")
    names = [record.name for record in qq.read_study(path).records]
    suite = [f"active-fault seed 1 rupture {i}" for i in range(1, 21)]
    assert names == ["bedrock-2.csv", *suite, "beneath", "offshore"]


def test_every_bad_file_is_named(folder):
    (folder / "bare.toml").write_text("fault.magnitude = 6.5")
    with pytest.raises(qq.InputError) as error:
        qq.read_study(study(folder, "bare.toml", "none.toml", "x/*.toml"))
    for words in ("bare.toml: green is missing", "none.toml: no ", "*.toml: no file matches"):
        assert words in str(error.value)
