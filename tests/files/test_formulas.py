import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest

import quayquake as qq
from commands import rows, run
from quayquake.acting.formulas import FORMULA_NAMES
from quayquake.files.facility_table import input_files
from quayquake.files.formulas import formula_from_keys, named_or_file, read_formula, write_formula
from quayquake.files.studies import study_inputs
from quayquake.study.digest import input_hashes

GRAVITY = qq.Formula.named("gravity")
MINE = GRAVITY.replace(name="mine", k1=1.5, corner_hz=1.25, b_max0=None)
STORED = Path(__file__).parents[1] / "data" / "formula-format-1.toml"


@pytest.fixture(scope="module")
def initialised(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    run("init", folder)
    write_formula(MINE, folder / "own" / "Mine.toml")
    return folder


@pytest.fixture
def folder(initialised, tmp_path):
    return shutil.copytree(initialised, tmp_path / "port [1]")


def test_the_round_trip_is_exact(tmp_path):
    rng = np.random.default_rng(1)
    odd = [
        GRAVITY.replace(name=name, k1=rng.random(), s=rng.random(), k0=-1e-300 * rng.random())
        for name in ('岸壁 "A"\\\n\x7f', "none", "")
    ]
    for formula in (*map(qq.Formula.named, FORMULA_NAMES), MINE, *odd):
        write_formula(formula, tmp_path / "f.toml")
        assert read_formula(tmp_path / "f.toml") == formula
        (tmp_path / "f.json").write_text(
            json.dumps(tomllib.loads((tmp_path / "f.toml").read_text("utf-8")))
        )
        assert read_formula(tmp_path / "f.json") == formula


def test_a_file_of_the_first_format_is_read():
    assert read_formula(STORED) == MINE


def test_a_function_is_refused_and_the_old_file_kept(tmp_path):
    write_formula(MINE, tmp_path / "f.toml")
    own = GRAVITY.replace(filter=np.exp)
    with pytest.raises(qq.InputError, match="is the function exp; expected a Filter"):
        write_formula(own, tmp_path / "f.toml")
    assert read_formula(tmp_path / "f.toml") == MINE
    with pytest.raises(qq.InputError, match="c cannot be changed"):
        own.replace(c=3)


def test_keys_change_a_base():
    keys = {"name": "mine", "k1": 1.5, "b_max0": "none"}
    assert formula_from_keys({"base": "gravity", "corner_hz": 1.25, **keys}) == MINE
    assert formula_from_keys({"filter": {"corner_hz": 1.25}, **keys}, "gravity") == MINE
    assert formula_from_keys({"filter": "fisheries", "c": 9}).filter == qq.Filter(1.2, 0.099, 9)
    assert named_or_file("noda") is qq.Formula.named("noda")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('base = "gravty"', "base is 'gravty'; did you mean 'gravity'"),
        ('base = "gravity"\nexponant = 1', "did you mean 'exponent'"),
        ('base = "gravity"\nk1 = "big"', "k1 is 'big'"),
        ('base = "gravity"\nk1 = true', "k1 is True"),
        ('base = "gravity"\nk1 = nan', "k1 is nan"),
        ('base = "gravity"\nk1 = [1, 2]', "expected one number"),
        ('base = "gravity"\nc = 0', "c is 0; expected a number above 0"),
        ('base = "gravity"\nc = 2\nfilter.c = 3', "c is given both"),
        ("corner_hz = 1\nc = 2", "s is missing"),
        ("formula_format = 2", "formula_format is 2; expected 1"),
    ],
)
def test_bad_files(tmp_path, text, message):
    (tmp_path / "f.toml").write_text(text)
    with pytest.raises(qq.InputError, match=rf"f\.toml: .*{message}"):
        read_formula(tmp_path / "f.toml")


def test_in_a_facility_and_in_a_table(folder):
    own = folder / "own"
    (own / "a.toml").write_text('formula = "Mine.toml"\n' + (folder / "caisson.toml").read_text())
    (folder / "t.csv").write_text(
        "file,formula\nown/a.toml,\ncaisson.toml,own\\Mine.toml\nown/a.toml,NODA\nown/a.toml,remove"
    )
    assert [wall.formula for wall in qq.files.read_facilities(folder / "t.csv")] == [
        *(MINE, MINE, "noda", None)
    ]
    with pytest.warns(UserWarning, match=r"hold no facility \(Mine.toml\)"):
        assert [wall.formula for wall in qq.files.read_facilities(own)] == [MINE]
    for file in (own / "a.toml", folder / "t.csv"):
        assert own / "Mine.toml" in input_files([file])
    (own / "Mine.toml").unlink()
    with pytest.raises(qq.InputError, match=r"a\.toml: formula: .*Mine\.toml: no such file"):
        qq.read_facility(own / "a.toml")


def test_a_study_knows_a_formula_by_its_content(folder):
    def read(more):
        head = 'facilities = "caisson.toml"\nrecords = "records"\nsamples = 10\nseed = 3\n'
        (folder / "s.toml").write_text(head + more)
        return qq.read_study(folder / "s.toml")

    write_formula(MINE, folder / "same.toml")
    write_formula(MINE.replace(c=7), folder / "other.toml")
    for text in ('formula = "{}"', 'sweep.formula = ["noda", "{}"]'):
        studies = [read(text.format(name)) for name in ("other.toml", "same.toml", "own/Mine.toml")]
        assert studies[-1].case(studies[-1].cases - 1).formula == MINE
        other, same, first = map(input_hashes, studies)
        assert first == same != other
        assert folder / "own" / "Mine.toml" in study_inputs(folder / "s.toml")


def test_in_commands(folder, monkeypatch):
    monkeypatch.chdir(folder)
    records, given = qq.read_records("records"), ("--formula", "own/Mine.toml")
    found = rows("verify", "caisson.toml", "--records", "records", *given)
    expected = qq.verify(records, qq.read_facility("caisson.toml"), formula=MINE).acting
    assert [(row["formula"], row["acting"]) for row in found] == [("mine", kh) for kh in expected]
    found = rows("coefficient", "records", "--height", 9, "--t-back", 1, "--t-under", 0.5, *given)
    expected = qq.seismic_coefficient(records, height=9, t_back=1, t_under=0.5, formula=MINE).kh
    assert [row["kh"] for row in found] == expected.tolist()
