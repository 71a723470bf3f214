import csv
import shutil
import tomllib

import pytest

import quayquake as qq
from packaged import FOLDER, wall
from quayquake.files import read_facilities


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(FOLDER, tmp_path / "walls", ignore=shutil.ignore_patterns("*.py*"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "walls"


@pytest.fixture
def read(folder):
    def read(text, encoding="utf-8"):
        (folder / "table.csv").write_bytes(text.encode(encoding))
        return read_facilities("walls/table.csv")

    return read


def dotted(value, key=""):
    """The cells of a row that spells out a whole facility file."""
    if isinstance(value, dict):
        items = value.items()
    elif isinstance(value, list) and isinstance(value[0], dict):
        items = enumerate(value)
    else:
        return {key[:-1]: value}
    return {k: v for name, item in items for k, v in dotted(item, f"{key}{name}.").items()}


def test_rows_that_spell_out_the_example_files_give_their_walls(folder):
    files = [path for path in sorted(folder.glob("*.toml")) if "\ncrown" in path.read_text("utf-8")]
    rows = [dotted(tomllib.loads(path.read_text("utf-8"))) for path in files]
    with (folder / "all.csv").open("w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(stream, sorted({key for row in rows for key in row}))
        writer.writeheader()
        writer.writerows(rows)
    assert len(files) >= 4
    assert read_facilities("walls/all.csv") == [qq.read_facility(path) for path in files]


def test_a_row_changes_its_file_and_leaves_it_as_it_was_for_the_next(read):
    a, b, c = read(
        "name,file,width,backfill.1.friction_angle,mound\n"
        "1,caisson.toml,14,38,remove\n,caisson.toml\n#3,block-wall.toml,-,,\n"
    )
    assert (a.name, a.width, a.mound) == ("1", 14, None)
    assert [layer.friction_angle for layer in a.backfill] == [30, 38]
    assert b == wall(name="Caisson quay, -11 m, row 2")
    assert c == wall("block-wall", name="#3")


def test_a_profile_is_relative_to_the_file_that_names_it(folder):
    (folder.parent / "top.csv").write_text(
        "file,profile\nwalls/caisson-bedrock.toml,\n"
        "walls\\caisson-bedrock.toml,walls/block-wall-profile.csv\n"
    )
    with pytest.warns(qq.InputWarning, match="row 2 starts at the elevation 2.5"):
        own, other = read_facilities("top.csv")
    assert own.profile == qq.read_profile(folder / "caisson-profile.csv")
    assert other.profile == qq.read_profile(folder / "block-wall-profile.csv")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (
            "Walls\r\n\r\nName;File;Width (m);Notes\r\n第１;caisson.toml;12,5;a, b\r\n;;;\r\n",
            "cp932",
        ),
        ("\tname\tfile\twidth\n0\t第１\tcaisson.toml\t１２．５\n# the end\n", "utf-16"),
        (
            '"name","file","width","backfill[0].bottom"\n"第１","caisson.toml","12.5",1.5',
            "utf-8-sig",
        ),
    ],
)
def test_tables_as_spreadsheets_save_them(read, text, encoding):
    assert read(text, encoding) == [wall(name="第１", width=12.5)]


@pytest.mark.parametrize(
    ("columns", "cells", "message"),
    [
        ("widht", "9", "line 2: widht is not a known key; did you mean 'width'"),
        ("width", "wide", "line 2: width is 'wide'; expected a number"),
        ("width", "#DIV/0!", "line 2: width is '#DIV/0!'"),
        ("width", "12,5", "line 2: column 3 holds '5' but has no heading"),
        ("width", '"1,250"', "line 2: width is '1,250', whose mark"),
        ("width (kPa)", "12", r"line 1: the column 'width \(kPa\)' is in kpa"),
        ("allowable_cm (s)", "0.1", "is in s; expected cm"),
        ("width,Width", "9,10", "line 1: the column 'width' is given twice"),
        ("backfill.3.bottom", "-5", "backfill.2 is blank, but a later one is not"),
        ("backfill.bottom", "-5", "backfill.bottom has no index; expected backfill.0.bottom"),
        ("width.top", "5", "width.top is not a key here"),
        ("part.0.polygon", "[[0 1]", "part.0.polygon is .* expected a list such as"),
        ("name", "Total", "line 2: name is 'Total'; expected a wall"),
        ("type", "gravty", "did you mean 'gravity'"),
        ("profile", "none.csv", "line 2: .*none.csv: no such file"),
    ],
)
def test_a_fault_is_named_by_line_and_column(read, columns, cells, message):
    with pytest.raises(qq.InputError, match=message):
        read(f"file,{columns}\ncaisson.toml,{cells}\n")


@pytest.mark.parametrize("text", ["", "a,b\n1,2\n", "file,width\n"])
def test_a_file_without_walls_is_refused(read, text):
    with pytest.raises(qq.InputError, match=r"table\.csv"):
        read(text)


def test_every_bad_row_and_file_is_named_at_once(folder):
    (folder / "t.csv").write_text("file,width\ncaisson.toml,-1\ngone.toml,\ncaisson.toml,-1\n")
    with pytest.raises(qq.InputError) as caught:
        read_facilities(["walls/t.csv", "walls/caisson.toml", "lost.toml", "*.json"])
    lines = str(caught.value).splitlines()
    expected = ["lines 2, 4: width is -1", "gone.toml: no such", "lost.toml: no such", "*.json: no"]
    assert all(part in line for part, line in zip(expected, lines, strict=True))


@pytest.mark.parametrize("path", ["walls", "walls/*.toml"])
def test_a_folder_or_pattern_leaves_out_other_files_with_a_warning(path):
    with pytest.warns(qq.InputWarning, match=r"hold no facility .*\.(csv|toml)"):
        walls = read_facilities(path)
    assert walls.index(wall("block-wall")) < walls.index(wall())


def test_a_unit_may_end_a_heading(read):
    head = "file,width_m,Crown cm,backfill.0.unit_weight_t_m3,上載荷重kPa,t_back_s,allowable_cm"
    (found,) = read(f"{head}\ncaisson.toml,14,410,2,12,0.7,15\n")
    assert (found.width, found.crown) == (14, pytest.approx(4.1))
    assert (found.backfill[0].unit_weight, found.surcharge) == (19.6, 12)
    assert (found.site.t_back, found.allowable_cm) == (0.7, 15)
    with pytest.raises(qq.InputError, match="width_kpa is not a known key"):
        read("file,width_kpa\ncaisson.toml,14\n")
    with pytest.raises(qq.InputError, match="'width' is given twice"):
        read("file,width,width_m\ncaisson.toml,14,14\n")


def test_a_list_of_walls_may_name_the_port_and_the_type_in_japanese(read):
    text = "港湾名,地区名,施設名,ファイル,構造形式\n神戸港,六甲,A,caisson.toml,ケーソン式岸壁\n"
    (found,) = read(text, "cp932")
    assert (found.name, found.type) == ("A", "gravity")
    with pytest.raises(qq.InputError, match="type is '桟橋式岸壁'"):
        read(text.replace("ケーソン", "桟橋"))
