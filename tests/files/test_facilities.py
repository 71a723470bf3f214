import json
import re
import tomllib
from importlib.resources import files

import pytest

import quayquake as qq

TEXT = (files("quayquake") / "examples" / "caisson.toml").read_text()
KEYS = tomllib.loads(TEXT)
BOX = {"polygon": [[0, -11.6], [12, -11.6], [12, 4], [0, 4]], "unit_weight": 21}


def test_toml_and_json_give_one_wall(tmp_path):
    (tmp_path / "a.toml").write_text(TEXT, encoding="utf-16", newline="\r\n")
    (tmp_path / "b.txt").write_text(json.dumps(KEYS), encoding="utf-8-sig")
    wall = qq.facility(KEYS)
    assert qq.read_facility(tmp_path / "a.toml") == qq.read_facility(tmp_path / "b.txt") == wall


def test_a_wall_needs_no_name_and_no_site(tmp_path):
    keys = {key: value for key, value in KEYS.items() if key not in ("name", "site")}
    (tmp_path / "berth 3.json").write_text(json.dumps(keys))
    wall = qq.read_facility(tmp_path / "berth 3.json")
    assert (wall.name, wall.site.t_back, wall.formula) == ("berth 3", None, None)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("width =", "widht =", "widht is not a known key; did you mean 'width'?"),
        ("base = -11.6", "base = 5", "base is 5; expected a number below crown, which is 4"),
        ("angle = 30.0", "angle = 95", "backfill.0.friction_angle is 95; expected a number below"),
        ("width = 12.0", "width = nan", "width is nan; expected"),
        ("width = 12.0", "width = 12,0", "the line reads 'width = 12,0'"),
        ('"gravity"', '"gravty"', "did you mean 'gravity'?"),
        ("crown =", 'formula = "fishery"\ncrown =', "formula is 'fishery'; did you mean"),
        ("bottom = 1.5", "", "backfill.0.bottom is missing"),
        ("bottom = 1.5", "bottom = 1.5\ncohesion = 5", "backfill.0.cohesion is 5 beside"),
        ("bottom = 1.5\nunit_weight = 18.0", "bottom = 1.5", "backfill.0.unit_weight is missing"),
        ("cohesion = 120.0", "", "foundation.1.friction_angle is missing"),
        ("bottom = -22.0", "bottom = -14", "below base - mound.thickness, which is -14.6"),
        ("bottom = -40.0", "bottom = -20", "foundation.1.bottom is -20"),
        ("unit_weight = 21.0", "", "unit_weight is missing"),
        (TEXT, "", "holds no table"),
        (TEXT, '{"width": 1, "width": 2}', "'width' is given twice"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_named_with_its_file(tmp_path, old, new, message):
    path = tmp_path / "wall.toml"
    path.write_text(TEXT.replace(old, new))
    with pytest.raises(qq.InputError, match=f"^{re.escape(str(path))}: .*{re.escape(message)}"):
        qq.read_facility(path)


@pytest.mark.parametrize(
    ("polygon", "message"),
    [
        ([[0, 4], [2, 5], [2, 4], [0, 6]], "part.1.polygon crosses itself"),
        ([[0, 4], [1, 4], [2, 4]], "part.1.polygon has no area"),
        ([[0, 4], [13, 4], [0, 5]], "part.1.polygon.1 is"),
        ([[0, 3], [2, 3], [0, 5]], "part.1.polygon overlaps part.0.polygon"),
    ],
)
def test_a_bad_part_is_refused(polygon, message):
    with pytest.raises(qq.InputError, match=message):
        qq.facility(KEYS | {"unit_weight": None, "part": [BOX, BOX | {"polygon": polygon}]})


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"base": [-11, 5]}, r"base\[1\] is 5; expected a number below crown"),
        ({"backfill.0.cohesion": [5]}, "the layer is sand"),
        ({"part.0.unit_weight": [5]}, "there is no part table"),
        ({"site.t_back": [-1]}, r"site.t_back\[0\] is -1"),
    ],
)
def test_a_bad_variant_is_refused(vary, message):
    with pytest.raises(qq.InputError, match=message):
        qq.critical_coefficient(qq.facility(KEYS), vary=vary)
