"""The commands that start from bedrock."""

import tomllib
from pathlib import Path

import pytest

import quayquake as qq
from commands import refusal, rows, run

RECORD = "records/synthetic-2.csv"
SITE = ("site", "caisson-profile.csv", "--records", RECORD)
VERIFY = ("verify", "caisson-bedrock.toml", "--records", RECORD)
BEDROCK = (*VERIFY, "--motion-at", "bedrock")


@pytest.mark.parametrize("method", ["eql", "linear"])
def test_site_then_verify_is_verify_from_bedrock(method):
    (site,) = rows(*SITE, "--method", method, "--motions", "up")
    (whole,) = rows(*BEDROCK, "--response", method)
    (parts,) = rows(*VERIFY[:3], "up", "--motion-at", "surface")
    assert whole["acting"] == pytest.approx(parts["acting"], rel=1e-5)
    assert (whole["pga"], whole["max_strain"]) == pytest.approx((site["pga"], site["max_strain"]))
    assert "converged" not in parts


def test_deconvolution_writes_the_bedrock_motion():
    run(*SITE, "--method", "linear", "--motions", "up")
    run(*SITE[:3], "up", "--method", "linear", "--motion-at", "surface", "--motions", "down")
    (back,) = qq.read_records("down")
    assert back.pga == pytest.approx(qq.read_record(RECORD).pga, rel=0.01)


def test_layers_and_a_picture():
    found = rows(*SITE, "--layers", "--no-split", "--plot", "site.svg")
    assert [row["depth"] for row in found] == pytest.approx([1.25, 2.95, 9.2, 20.5, 35])
    assert max(row["max_strain"] for row in found) == rows(*SITE, "--no-split")[0]["max_strain"]
    for words in ("Peak shear strain", "Response spectra", "Bedrock (2E)"):
        assert words in Path("site.svg").read_text("utf-8")


def test_doubtful_runs_are_shown():
    out, err = run(*BEDROCK, "--max-iterations", 1)
    *_, last_row, _, _ = out.splitlines()
    assert last_row.split()[-4:-2] == ["no", "no"]
    assert "did not converge in 1" in err
    sampled = ("--uncertain", "uncertain-bedrock.toml", "--samples", 20, "--max-iterations", 1)
    assert rows(*BEDROCK, *sampled)[0]["flagged"]["not_converged"] == 20


@pytest.mark.parametrize("stem", ["caisson", "block-wall"])
def test_the_examples_on_profiles_are_the_plain_walls(stem):
    plain, sited = (
        tomllib.loads(Path(f"{stem}{end}.toml").read_text("utf-8")) for end in ("", "-bedrock")
    )
    assert plain | {"site": sited["site"]} == sited
    (row,) = rows("verify", f"{stem}-bedrock.toml", "--records", RECORD, "--motion-at", "surface")
    assert {key: row[key] for key in plain["site"]} == pytest.approx(plain["site"])


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (VERIFY, "--motion-at bedrock"),
        (("verify", "caisson.toml", *BEDROCK[2:]), "site.profile is missing"),
        ((*BEDROCK, "--tolerance", 5), "tolerance"),
        ((*SITE, "--method", "eq"), "did you mean 'eql'"),
        ((*SITE, "--out", "caisson-profile.csv"), "it is an input"),
        ((*BEDROCK, "--out", "caisson-profile.csv"), "it is an input"),
        ((*SITE, "--motions", "caisson.toml"), "not a folder"),
        (("site", "gone.csv", "--records", "records"), "gone.csv"),
    ],
)
def test_bad_input_is_refused_with_its_cause(args, cause):
    assert cause in refusal(*args)
