import json
import pickle
import shutil
import tomllib

import pytest

import quayquake as qq
from commands import run
from packaged import wall
from quayquake.files.studies import study_inputs
from quayquake.study.digest import digest

HEAD = 'facilities = "caisson.toml"\nrecords = "records"\nsamples = 1e2\nseed = 3\n'
UNCERTAIN = """[uncertain]
friction = { distribution = "normal", cov = 0.1 }
motion.scale = { distribution = "lognormal", cov = 0.2 }
"""
PAIR = '[[correlation]]\nbetween = ["friction", "motion.scale"]\ncoefficient = 0.5\n'


@pytest.fixture(scope="module")
def initialised(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    run("init", folder)
    return folder


@pytest.fixture
def folder(initialised, tmp_path):
    """The brackets must not be taken for a pattern."""
    return shutil.copytree(initialised, tmp_path / "port [1]")


@pytest.fixture
def read(folder):
    def read(text, name="s.toml"):
        (folder / name).write_text(text, encoding="utf-8")
        return qq.read_study(folder / name)

    return read


def test_every_key_reaches_the_study(read):
    more = 'method = "sobol"\nformula = "noda"\nclamp = true\n'
    sweep = "[sweep]\nmound.berm = [5, 6]\nallowable_cm = [10]\n"
    text = HEAD + more + UNCERTAIN + sweep + PAIR
    for study in (read(text), read(json.dumps(tomllib.loads(text)), "s.json")):
        assert study.facilities == (wall(),)
        assert [r.name for r in study.records] == [f"synthetic-{i}.csv" for i in (1, 2, 3, 4)]
        assert (study.samples, study.seed, study.method) == (100, 3, "sobol")
        assert (study.formula.name, study.clamp) == ("noda", True)
        assert list(study.uncertain) == ["friction", "motion.scale"]
        assert study.sweep == {"mound.berm": (5, 6), "allowable_cm": (10,)}
        assert pickle.loads(pickle.dumps(study)).correlation == ((1, 0.5), (0.5, 1))


def test_tables_patterns_and_the_options_of_records(read, folder):
    (folder / "bare.txt").write_text("0\n0.1\n-0.2\n0\n")
    study = read(
        'facilities = ["walls.csv", "block-wal?.toml"]\n'
        'records = ["records\\\\*-2.csv", "b*.txt"]\n'
        'samples = 5\nseed = 0\ndt = 0.01\nunit = "gal"\n'
    )
    assert [each.width for each in study.facilities] == [12, 14, *[wall("block-wall").width] * 2]
    assert [each.name for each in study.records] == ["synthetic-2.csv", "bare.txt"]
    assert (study.records[1].dt, study.records[1].pga) == (0.01, 0.2)


def test_the_settings_of_the_site_response(read):
    head = HEAD.replace("caisson", "caisson-bedrock")
    study = read(head + 'motion_at = "bedrock"\n[response]\nmethod = "linear"\n')
    assert (study.motion_at, study.response) == ("bedrock", {"method": "linear"})
    with pytest.raises(qq.InputError, match=r"s\.toml: motion_at is missing"):
        read(head)


def test_a_chart_takes_the_place_of_the_approximate_line(read, folder):
    (folder / "chart.csv").write_text("acceleration,N\n100,10\n200,15\n300,16\n")
    head = HEAD.replace("caisson", "caisson-bedrock") + 'motion_at = "bedrock"\n'
    assert read(head).liquefaction.approximate
    study = read(head + 'chart = "chart.csv"')
    assert digest(study.liquefaction) == digest(qq.files.read_chart(folder / "chart.csv"))
    assert folder / "chart.csv" in study_inputs(folder / "s.toml")
    with pytest.raises(qq.InputError, match=r"s\.toml: .*lost\.csv"):
        read(head + 'chart = "lost.csv"')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD.replace("samples", "sampels"), "sampels is not a known key; did you mean 'samples'"),
        (HEAD.replace("seed = 3", ""), "seed is missing"),
        (HEAD.replace("1e2", "2.5"), "samples is 2.5; expected a whole number"),
        (HEAD.replace("1e2", "0"), "samples is 0"),
        (HEAD.replace('"records"', "[]"), r"records is \[\]; expected a list of at least 1"),
        (HEAD.replace('"records"', '""'), "the path is ''"),
        (HEAD + 'method = "lsh"', "did you mean 'lhs'"),
        (HEAD + 'chart = "chart.csv"', "chart serves only verdicts from bedrock"),
        (HEAD.replace("1e2", "1e12"), "expected at most 10,000,000,000"),
        (HEAD + "dt = -1", "dt is -1"),
        (HEAD + "[sweeps]", "did you mean 'sweep'"),
        (HEAD + "[sweep]\nwidht = [1]", "did you mean 'width'"),
        (HEAD + "[sweep]\nwidth = [10, -1]", "width is -1"),
        (HEAD + "[sweep]\nclamp = true", r"clamp stands in \[sweep\]"),
        (HEAD + UNCERTAIN.replace("friction", "fricton"), "did you mean 'friction'"),
        (HEAD + UNCERTAIN + PAIR.replace("0.5", "2"), "correlation of friction and motion.scale"),
        (HEAD + UNCERTAIN + PAIR + PAIR.replace("0.5", "0.1"), "is given twice"),
    ],
)
def test_a_fault_is_named_with_its_file(read, text, message):
    with pytest.raises(qq.InputError, match=rf"s\.toml: .*{message}"):
        read(text)


def test_every_bad_file_is_named_at_once_and_bad_records_can_be_skipped(read, folder):
    for name in "ab":
        (folder / "records" / f"{name}.AT2").write_text("cut")
    with pytest.raises(qq.InputError) as caught:
        read(HEAD.replace('"caisson.toml"', '["lost.toml", "gone.csv"]'))
    for part in ("lost.toml", "gone.csv", "a.AT2", "b.AT2", "skip_bad = true"):
        assert part in str(caught.value)
    with pytest.warns(qq.InputWarning, match="skipped 2 bad files"):
        assert len(read(HEAD + "skip_bad = true").records) == 4


def test_the_reference_study(data):
    study = qq.read_study(data / "examples" / "study.toml")
    assert study.points == [{"width": 10}, {"width": 12}, {"width": 14}]
    assert (study.samples, len(study.facilities), len(study.uncertain)) == (20000, 1, 3)
    assert len(study.records) == len(qq.read_records(data / "records" / "peer"))
