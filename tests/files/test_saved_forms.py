"""Every kind of input, saved in every form, gives what its clean twin gives."""

import csv
import dataclasses
import io
import math
import re
import shutil
from importlib.resources import files

import numpy as np
import openpyxl
import pydantic
import pytest

import quayquake as qq
from quayquake.files import read_cases, read_facilities, read_formula, read_variants
from quayquake.files.amplifications import read_amplification
from quayquake.files.borings import read_boring, read_cyclic_strength
from quayquake.files.profile_tables import read_curves

EXAMPLES = files("quayquake") / "examples"
RECORD = "".join(f"\n{i / 100:.2f},{80 * math.sin(i / 3):.2f}" for i in range(40))

#: Of each kind: its reader, its clean table, and the same header in Japanese.
KINDS = {
    "record": (qq.read_record, "time (s),acc (gal)" + RECORD, "時刻(秒),加速度(cm/s²)"),
    "profile": (
        qq.read_profile,
        "name,thickness (m),unit_weight (kN/m3),vs (m/s),damping (%)\n"
        "埋立土,2.5,18.5,120,2\n砂層,6,19,180.5,2\n粘土層,8.5,16.5,150,3\n基盤,10,21,450,1.5",
        "層名,層厚(m),単位体積重量(kN/m³),S波速度(m/s),減衰定数(%)",
    ),
    "curves": (
        read_curves,
        "strain (%),modulus_ratio,damping (%)\n0.0001,1,1.5\n0.01,0.85,3\n0.1,0.4,11.5\n1,0.1,20",
        "せん断ひずみ(%),剛性比,減衰定数(%)",
    ),
    "boring": (
        lambda path: read_boring(path, water_table=1.0, bedrock_vs=400.0),
        "depth (m),spt_n,fines (%),density (t/m3)\n1.5,4,12.5,1.8\n2.5,7,8,1.85\n4.5,15,5,1.9\n"
        "6.5,30,4,2",
        "深度(m),N値,細粒分含有率(%),湿潤密度(t/m³)",
    ),
    "strength": (
        read_cyclic_strength,
        "cycles,stress_ratio\n3,0.35\n8.5,0.27\n20,0.22\n100,0.18",
        "繰返し回数,応力比",
    ),
    "amplification": (
        read_amplification,
        "frequency (Hz),factor\n0.2,1.1\n0.5,2.5\n1,6\n4.5,3.2\n10,1.5",
        "周波数(Hz),増幅率",
    ),
    "facilities": (
        read_facilities,
        "name,file,width (m),friction,backfill.1.friction_angle\n"
        "神戸港1号,caisson.toml,12.5,0.6,38\n中央岸壁,caisson.toml,14,0.65,40\n"
        "北岸壁,caisson.toml,15.5,0.7,37.5",
        "施設名,ファイル,堤体幅(m),摩擦係数,裏込.1.内部摩擦角(度)",
    ),
    "cases": (
        read_cases,
        "case,record,critical,height (m),t_back (s),t_under (s),displacement (cm)\n"
        "神戸港,波形.csv,0.12,12.5,0.8,0.4,25\n釧路港,波形.csv,0.2,10,0.7,0.3,3.5\n"
        "八戸港,波形.csv,0.15,14,0.9,0.5,0",
        "事例,波形,限界震度,壁高(m),背後地盤の固有周期(s),壁体下地盤の固有周期(s),水平変位(cm)",
    ),
    "variants": (
        read_variants,
        "name,base,corner_hz,k1\n標準,gravity,1.2,1.78\n改良,gravity,0.8,1.6\n新型,gravity,1,2.5",
        "名称,base,corner_hz(Hz),k1",
    ),
}


def plain(value):
    """A result as nested lists and dicts, to be compared exactly."""
    if isinstance(value, pydantic.BaseModel) or dataclasses.is_dataclass(value):
        value = {key: each for key, each in vars(value).items() if not key.startswith("_")}
    elif isinstance(value, qq.Record):
        value = [value.acc, value.dt]
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(each) for each in value]
    if hasattr(value, "to_frame"):
        return value.to_frame().to_csv()
    return repr(value)


def result(read, path):
    found = read(path)
    return plain([found.acc, found.dt] if isinstance(found, qq.Record) else found)


def is_number(cell):
    return re.fullmatch(r"-?[\d.]+", cell) is not None


def wide(text):
    return "".join(chr(ord(c) + 0xFEE0) if "!" <= c <= "~" else c for c in text)


def joined(rows, separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in rows)


def numbers(rows, change):
    return [[change(cell) if is_number(cell) else cell for cell in row] for row in rows]


def commas(rows):
    return numbers(rows, lambda cell: cell.replace(".", ","))


def quoted(rows):
    csv.writer(out := io.StringIO(), quoting=csv.QUOTE_ALL).writerows(rows)
    return out.getvalue()


def aligned(rows):
    return joined([[f"{cell.replace(' ', ''):>28}" for cell in row] for row in rows], "")


def numbered(rows, heading):
    return joined([[str(i or heading), *row] for i, row in enumerate(rows)])


def units_below(rows):
    parts = [cell.partition("(") for cell in rows[0]]
    return joined([[a.strip() for a, _, _ in parts], [b + c for _, b, c in parts], *rows[1:]])


def workbook(rows, *, cover=False, margin=0, as_text=False):
    book = openpyxl.Workbook()
    sheet = book.active
    if cover:
        sheet.append(["○○港 調査報告書", 2019])
        sheet = book.create_sheet("データ")
        book.create_sheet("empty")
    for r, row in enumerate(rows, 1 + margin):
        for c, cell in enumerate(row, 1 + margin):
            sheet.cell(r, c, float(cell) if is_number(cell) and not as_text else cell)
    book.save(out := io.BytesIO())
    return out.getvalue()


TITLES = "○○港 調査結果\nThis file lists the values of the survey, as measured in 2019.\n\n"
ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-be", "cp932", "euc_jp", "iso2022_jp")
FORMS = {
    **{name: lambda rows, name=name: joined(rows).encode(name) for name in ENCODINGS},
    "crlf": lambda rows: joined(rows, end="\r\n"),
    "cr": lambda rows: joined(rows, end="\r"),
    "no last line end": lambda rows: joined(rows).rstrip(),
    "full-width digits": lambda rows: joined(numbers(rows, wide)),
    "full-width header": lambda rows: joined([list(map(wide, rows[0])), *rows[1:]], "，"),
    "capitals": lambda rows: joined([[cell.upper() for cell in rows[0]], *rows[1:]]),
    "tabs": lambda rows: joined(rows, "\t"),
    "semicolons": lambda rows: joined(rows, ";"),
    "padded": lambda rows: joined(rows, " , "),
    "blanks": aligned,
    "quoted": quoted,
    "decimal commas": lambda rows: joined(commas(rows), ";"),
    "decimal commas, tabs": lambda rows: joined(commas(rows), "\t"),
    "decimal commas, blanks": lambda rows: aligned(commas(rows)),
    "decimal commas, quoted": lambda rows: quoted(commas(rows)),
    "titles": lambda rows: TITLES + joined(rows),
    "titles, blanks": lambda rows: TITLES + aligned(rows),
    "blank rows": lambda rows: "\n,,\n" + joined(rows, end="\n,,,\n\n"),
    "trailing separators": lambda rows: joined(rows, end=",,\n"),
    "row numbers": lambda rows: numbered(rows, "No."),
    "row numbers in Japanese": lambda rows: numbered(rows, "番号"),
    "row numbers, unnamed": lambda rows: numbered(rows, ""),
    "count above": lambda rows: f"{len(rows) - 1}\n" + joined(rows),
    "count below": lambda rows: joined([rows[0], [str(len(rows) - 1)], *rows[1:]]),
    "units below": units_below,
    "Fortran": lambda rows: aligned(numbers(rows, lambda x: f"{float(x):.6E}".replace("E", "D"))),
    "xlsx": workbook,
    "xlsx with a cover": lambda rows: workbook(rows, cover=True),
    "xlsx with a margin": lambda rows: workbook(rows, margin=2),
    "xlsx of text": lambda rows: workbook(rows, as_text=True),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("港湾")
    shutil.copy(EXAMPLES / "caisson.toml", folder)
    (folder / "波形.csv").write_text(KINDS["record"][1])
    return folder


def saved(folder, content, suffix=".csv"):
    data = content if isinstance(content, bytes) else content.encode()
    path = folder / f"資料（１）{'.xlsx' if data.startswith(b'PK') else suffix}"
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_table_equals_its_clean_twin(folder, kind, form):
    read, text, japanese = KINDS[kind]
    clean = result(read, saved(folder, text))
    rows = [line.split(",") for line in text.split("\n")]
    assert result(read, saved(folder, FORMS[form](rows))) == clean
    # The Japanese code pages have no superscripts.
    rows[0] = (
        japanese.translate(str.maketrans("²³", "23")) if form in ENCODINGS else japanese
    ).split(",")
    assert result(read, saved(folder, FORMS[form](rows))) == clean


@pytest.mark.parametrize("kind", KINDS)
def test_the_comparison_sees_a_changed_number(folder, kind):
    read, text, _ = KINDS[kind]
    head, first, second, rest = text.split("\n", 3)
    changed = "\n".join([head, first, second + ("1" if "." in second[-3:] else ".1"), rest])
    assert result(read, saved(folder, changed)) != result(read, saved(folder, text))


def test_windows_1252_with_superscripts(folder):
    text = "name;thickness;density (t/m³);vs\nRemblai côtier;2,5;1,8;120\nGrès;5;2,1;450\n"
    clean = result(qq.read_profile, saved(folder, text))
    assert result(qq.read_profile, saved(folder, text.encode("cp1252"))) == clean


@pytest.mark.parametrize("heading", ["単位体積重量 (t/m³)", "Unit weight [tf/m3]", "γ (g/㎤)"])
def test_tonnes_stand_for_their_weight(folder, heading):
    def layers(heading, weight):
        text = f"thickness,vs,{heading}\n2,120,{weight}\n5,450,{weight}\n"
        return result(qq.read_profile, saved(folder, text))

    assert layers(heading, 2) == layers("unit_weight", 19.6)


def test_the_units_of_a_facility_table(folder):
    text = (
        "file,幅 (cm),単位体積重量 (t/m³),上載荷重 (tf/m2),天端高\ncaisson.toml,1250,2,1,450 cm\n"
    )
    (wall,) = read_facilities(saved(folder, text))
    assert (wall.width, wall.unit_weight, wall.surcharge, wall.crown) == (12.5, 19.6, 9.8, 4.5)


def test_a_case_may_name_a_formula_file(folder):
    (folder / "式.toml").write_text('base = "gravity"\nk1 = 1.6')
    text = "record,critical,H,Tb,Tu,displacement,formula\n" + "".join(
        f"波形.csv,0.1,12,1,1,0.2,{formula}\n" for formula in ("式.toml", "Fisheries")
    )
    own, named = read_cases(saved(folder, text)).formula
    assert (own, named) == (read_formula(folder / "式.toml"), qq.Formula.named("fisheries"))


def outside_strings(text, change):
    return re.sub(r'("[^"]*")|[^"]+', lambda found: found[1] or change(found[0]), text)


KEY_FORMS = {
    **{name: lambda text, name=name: text.encode(name) for name in ENCODINGS},
    "cr": lambda text: text.replace("\n", "\r"),
    "full width": lambda text: outside_strings(text, lambda x: wide(x).replace(" ", "\u3000")),
    "full-width quotes": lambda text: text.replace('"', "＂"),
    "curly quotes": lambda text: re.sub('"(.*?)"', r"“\1”", text),
    "full-width words": lambda text: text.replace("gravity", wide("gravity")),
    "long vowel for minus": lambda text: text.replace("= -", "= ー"),
}


@pytest.mark.parametrize("form", KEY_FORMS)
@pytest.mark.parametrize(
    ("read", "example"),
    [
        (qq.read_facility, "caisson.toml"),
        (qq.read_section, "slopes/acads_1a.toml"),
        (read_variants, "variants.toml"),
    ],
)
def test_a_file_of_keys_equals_its_clean_twin(folder, read, example, form):
    text = re.sub("#.*", "# 備考", (EXAMPLES / example).read_text("utf-8"))
    text = re.sub('(?m)^name = ".*"', 'name = "第１岸壁（北）"', text, count=1)
    clean = result(read, saved(folder, text, ".toml"))
    assert "第１岸壁（北）" in str(clean)
    assert result(read, saved(folder, KEY_FORMS[form](text), ".toml")) == clean
