"""What is ambiguous is refused, and the option that the message names settles it."""

import json

import pytest
import typer
from typer.testing import CliRunner

import quayquake as qq
from quayquake._base import limits
from quayquake._base.reading import reading
from quayquake._base.table import parse_table, read_table
from quayquake._base.text import decode
from quayquake.cli.coefficient import coefficient
from quayquake.cli.reading import ReadingCommand
from quayquake.files.keys import read_keys

FOREIGN = {
    "cp1251": ["Причал 1", "Новороссийск", "ПОРТ", "Стенка №3", "Мол", "Владивосток, причал"],
    "gbk": [
        "天津港",
        "码头",
        "上海洋山",
        "1号泊位",
        "青岛港重力式码头",
        "大连",
        "埋立土 砂層 基盤",
        "標準",
    ],
    "cp949": ["부산항", "안벽", "1호 선석", "인천", "울산 신항", "포항 영일만"],
    "big5": ["基隆碼頭"],
}
JAPANESE = [
    "神戸港", "岸壁", "小名浜", "釧路西港", "六甲アイランド", "第１ふ頭", "Ｎ値", "摩耶埠頭",
    "酒田", "A岸壁(-7.5m)", "相馬港2号", "ｶｿｸﾄﾞ", "ｺｳﾍﾞ ｺｳ", "東京", "鹿島港", "○○港",
]  # fmt: skip
WESTERN = ["Île d’Yeu", "São João", "Größe", "Ålesund Ø", "quai – nord", "«Môle»", "± 5 µm", "à 3°"]


@pytest.mark.parametrize(
    ("encoding", "name"), [(key, name) for key, names in FOREIGN.items() for name in names]
)
def test_another_code_page_is_refused_until_it_is_named(encoding, name):
    text = f"name,width\n{name},12\n"
    with pytest.raises(qq.InputError, match=r"line 2: the encoding cannot be told.*--encoding"):
        decode(text.encode(encoding), "f")
    with reading(encoding=encoding):
        assert decode(text.encode(encoding), "f") == text
        assert decode(text.encode(), "f") == text


@pytest.mark.parametrize(
    ("encoding", "name"),
    [(key, name) for key in ("cp932", "euc_jp") for name in JAPANESE]
    + [("cp1252", name) for name in WESTERN],
)
def test_one_short_name_tells_its_code_page(encoding, name):
    text = f"name,width\n{name},12\n"
    assert decode(text.encode(encoding), "f") == text


@pytest.mark.parametrize("name", ["神戸港", "Côte d’Azur", "Düzce"])
def test_a_stray_byte_in_utf8_is_named(name):
    with pytest.raises(qq.InputError, match="line 3: the file is UTF-8 but for stray bytes"):
        decode(f"name\r\n{name}\r\n".encode() + b"caf\xe9\r\n", "f")


def test_accents_and_voicing_marks_join_their_letters():
    assert decode("カ\u3099ル e\u0301".encode(), "f") == "ガル é"


def test_comments_may_stay_in_doubt():
    assert decode("# Причал\n1.5\n".encode("cp1251"), "f").endswith("\n1.5\n")
    assert decode("# 神戸港".encode() + b"\xff\n1.5\n", "f") == "# 神戸港\ufffd\n1.5\n"


@pytest.mark.parametrize(("mark", "first"), [(",", 1.25), (".", 1250)])
def test_a_doubtful_mark_is_refused_until_it_is_named(mark, first):
    lines = ["1;1,250", "2;2,500"]
    with pytest.raises(qq.InputError, match=r"reading\(decimal=','\)"):
        parse_table(lines, "f").numbers(1)
    with reading(decimal=mark):
        assert parse_table(lines, "f").numbers(1)[0] == first
        assert parse_table([*lines, "3;0,5"], "f").numbers(1)[0] == 1.25


@pytest.mark.parametrize(
    "options", [{"encoding": "klingon"}, {"encoding": "hex"}, {"decimal": ";"}, {"sheet": 1}]
)
def test_a_bad_option(options):
    with pytest.raises(qq.InputError, match=f"{next(iter(options))} is"), reading(**options):
        pass


def test_a_command_takes_the_options(tmp_path):
    (path := tmp_path / "a.txt").write_bytes("Запись\nacc (gal)\n1,250\n-2,500\n".encode("cp1251"))
    app = typer.Typer()
    app.command(cls=ReadingCommand)(coefficient)
    args = [
        str(path),
        "--dt",
        "0.01",
        "--height",
        "10",
        "--t-back",
        "1",
        "--t-under",
        "1",
        "--json",
    ]
    for option, value in (("--encoding", "cp1251"), ("--decimal", ",")):
        refused = CliRunner().invoke(app, args)
        assert (refused.exit_code, option in refused.stderr) == (2, True)
        args += [option, value]
    assert len(json.loads(CliRunner().invoke(app, args).stdout)) == 1


@pytest.mark.parametrize("at", range(5))
def test_a_lone_empty_cell_is_refused(at):
    lines = ["1.0 2.0"] * 4
    lines.insert(at, '""')
    with pytest.raises(qq.InputError, match=f"line {at + 1}: column 1 is empty"):
        parse_table(lines, "f", start=0).series()


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_table, "1,2\n" * (limits.ROWS + 2), "rows; expected at most"),
        (read_table, "1," * 2000 + "\n", "columns; expected at most"),
        (read_table, "\n" * (2 * limits.SAMPLES), "lines; expected at most"),
        (read_table, "1," * limits.SAMPLES, "a line of over"),
        (read_keys, "#" * (limits.KEY_FILE_BYTES + 1), "bytes; expected at most"),
        (read_keys, "a." * 100_000 + "a = 1", "nested too deeply"),
        (read_keys, "a = " + "[" * 20 + "]" * 20, "nested too deeply"),
        (read_keys, '{"a":' * 100_000, "nested too deeply"),
        (read_keys, "width = 12,5", "decimal point"),
        (read_keys, r'profile = "data\site.csv"', "single quotes"),
    ],
    ids=range(10),
)
def test_limits_and_slips(tmp_path, read, text, cause):
    (tmp_path / "a").write_text(text)
    with pytest.raises(qq.InputError, match=cause):
        read(tmp_path / "a")
