import pytest

import quayquake as qq
from commands import refusal, rows

SCENARIO = "scenarios/beneath.toml"


def test_a_scenario_stands_for_its_motions_after_those_of_files():
    motions = [*qq.read_records("records"), *qq.files.read_scenario(SCENARIO).records()]
    expected = qq.verify(motions, qq.read_facility("caisson.toml"))
    found = rows("verify", "caisson.toml", "--records", SCENARIO, "records")
    assert [row["record"] for row in found] == list(expected.records)
    assert [row["acting"] for row in found] == pytest.approx(expected.acting)


def test_bad_scenarios_and_records_are_named_together():
    said = refusal("verify", "caisson.toml", "--records", "none.toml", "none.csv")
    assert "none.toml" in said
    assert "none.csv" in said
