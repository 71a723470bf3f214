import warnings

import numpy as np
import pytest

import quayquake as qq
from commands import refusal, rows, run
from quayquake import examples
from quayquake.files.records.write import write_record
from quayquake.site import engine

WALLS = [qq.read_facility(path) for path in examples.BEDROCK_WALLS]
RECORDS = [qq.synthetic_record(7, km, seed=4) for km in (150, 30)]
STRICT = ((100, 10), (200, 15), (300, 16))


def test_verify_flags_the_pairs_that_liquefaction_does():
    with pytest.warns(qq.RangeWarning) as caught:
        result = qq.verify(RECORDS, WALLS, motion_at="bedrock", liquefaction=STRICT)
    assert any("in 1 (liquefies)" in str(each.message) for each in caught)
    alone = qq.site.liquefaction(RECORDS, WALLS[0].profile, chart=STRICT)
    np.testing.assert_array_equal(result.fl[:, 0], np.nanmin(alone.fl, axis=1))
    assert result.assessed.tolist() == [True, False]
    assert result.liquefies.tolist() == [[False, False], [True, False]]
    assert result.to_frame()["liquefies"].tolist() == [False, False, True, False]
    assert (result.flagged["liquefies"], result.fl_approximate) == (1, False)


def test_the_flag_takes_one_pass_and_changes_no_verdict(monkeypatch):
    calls, solve = [], engine.Solver.solve

    def watched(self, *args, **keywords):
        calls.append(keywords["samples"] is not None)
        return solve(self, *args, **keywords)

    monkeypatch.setattr(engine.Solver, "solve", watched)
    flagged = qq.verify(RECORDS[0], WALLS[0], motion_at="bedrock")
    plain = qq.verify(RECORDS[0], WALLS[0], motion_at="bedrock", liquefaction=False)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", qq.RangeWarning)
        bare = qq.verify(RECORDS[0], WALLS[1], motion_at="bedrock")
    assert calls == [True, False, False]
    assert flagged.acting == plain.acting
    assert flagged.to_frame()["fl_approximate"].tolist() == [True]
    assert plain.liquefies is bare.liquefies is None


def test_the_command_shows_the_flag(tmp_path):
    for index, record in enumerate(RECORDS):
        write_record(record, tmp_path / "records" / f"{index}.csv")
    (tmp_path / "chart.csv").write_text("acceleration,N\n100,10\n200,15\n300,16\n")
    command = "verify", *examples.BEDROCK_WALLS, "--records", tmp_path / "records"
    chart = "--chart", tmp_path / "chart.csv"
    assert "--motion-at bedrock" in refusal(*command, *chart, "--motion-at", "surface")
    command += ("--motion-at", "bedrock")
    assert "Approximation" in run(*command).out
    printed = run(*command, *chart)
    assert "liquefies" in printed.out
    assert "in 1 (liquefies)" in printed.err
    assert "pproximation" not in "".join(printed)
    assert [row["liquefies"] for row in rows(*command, *chart)] == [False, None, True, None]
    (tmp_path / "none.toml").write_text("[uncertain]")
    chances = rows(*command, *chart, "--uncertain", tmp_path / "none.toml", "--samples", 32)
    assert [row["flagged"]["liquefies"] for row in chances] == [16, None]
