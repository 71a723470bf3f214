import io
import math
import subprocess
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest

from quayquake import InputError
from quayquake._base import limits
from quayquake._base.reading import reading
from quayquake._base.text import decode
from quayquake.files.tables import write_table

SHEET = "xl/worksheets/sheet1.xml"


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, old=b"", new=b""):
    book.save(first := io.BytesIO())
    with (
        zipfile.ZipFile(first) as source,
        zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy,
    ):
        for name in source.namelist():
            part = source.read(name)
            assert name != SHEET or old in part
            copy.writestr(name, part.replace(old, new) if name == SHEET else part)
    return out.getvalue()


def test_of_two_tables_one_has_to_be_named():
    book = book_of(NS=[[1], [2]], EW=[[3], [4]])
    data = saved(book)
    with pytest.raises(InputError, match=r"'NS', 'EW'.*--sheet NS"):
        decode(data, "f")
    with reading(sheet="ew"):
        assert decode(data, "f") == "3\n4\n"
    with reading(sheet="UD"), pytest.raises(InputError, match="no sheet is called 'UD'"):
        decode(data, "f")
    book["EW"].sheet_state = "hidden"
    assert decode(saved(book), "f") == "1\n2\n"


def test_cells_keep_their_digits_and_their_per_cent():
    book = book_of(a=[["層厚\n(m)", 'the "h"'], [1.23456789012345, 0.035]])
    book["a"]["A2"].number_format, book["a"]["B2"].number_format = '0.0"%"', "0%"
    assert decode(saved(book), "f") == '層厚 (m)\t"the ""h"""\n1.23456789012345\t3.5%\n'


def test_a_merged_cell_serves_each_of_its_rows():
    book = book_of(a=[["soil", "N"], [None, "-"], ["sand", 4], [None, 7]])
    book["a"].merge_cells("A1:A2")
    book["a"].merge_cells("A3:A4")
    assert decode(saved(book), "f") == "soil\tN\n\t-\nsand\t4\nsand\t7\n"


def test_a_formula_gives_its_saved_value_or_is_refused():
    book = book_of(a=[[2, "=A1*2"]])
    with pytest.raises(InputError, match="cell B1 has a formula but no value"):
        decode(saved(book), "f")
    empty = b"<v></v>" if openpyxl.LXML else b"<v />"
    assert decode(saved(book, empty, b"<v>4</v>"), "f") == "2\t4\n"


def test_a_wrong_stated_size_loses_nothing():
    assert decode(saved(book_of(a=[[1], [2], [3]]), b"A1:A3", b"A1:A1"), "f") == "1\n2\n3\n"


def test_damage_and_size():
    book = book_of(a=[[1]])
    for data, cause in [
        (saved(book)[:-40], "cut or damaged"),
        (saved(book, b"</row>", b"</ro>"), "cut or damaged"),
        (saved(book, b"</row>", b"</row>" + b" " * limits.FILE_BYTES), "bytes once unpacked"),
        (saved(book, b'<row r="1"', b'<row r="2000000000"'), "rows"),
    ]:
        with pytest.raises(InputError, match=cause):
            decode(data, "f")


def test_written_text_stays_text(tmp_path):
    names = ["=1+1", "+1", "-7.5m岸壁", "@x", "#N/A", "神戸港"]
    frame = pd.DataFrame({"=name": names, "k": [-0.1, math.nan, math.inf, 1, 2, 3], "ok": True})
    write_table(frame, tmp_path / "a.xlsx")
    text, numbers, flags = openpyxl.load_workbook(tmp_path / "a.xlsx").active.columns
    assert [(cell.value, cell.data_type) for cell in text] == [(x, "s") for x in ["=name", *names]]
    assert [cell.value for cell in numbers] == ["k", -0.1, None, "inf", 1, 2, 3]
    assert flags[1].value is True

    write_table(frame, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    written = pd.read_csv(tmp_path / "a.csv", keep_default_na=False)["'=name"].tolist()
    assert written == [*(f"'{name}" for name in names[:4]), *names[4:]]


def test_what_openpyxl_dislikes_beside_the_values_gives_no_warning():
    book = book_of(a=[[1], [2]])
    book["a"]["A2"].number_format, book["a"]["A2"].value = "yyyy-mm-dd", 1e9
    with pytest.warns(UserWarning, match="outside the limits for dates"):
        openpyxl.load_workbook(io.BytesIO(data := saved(book)))
    assert decode(data, "f") == "1\n#VALUE!\n"


FILLING = """
import resource, sys, pandas as pd, openpyxl
from quayquake import InputError
from quayquake.files.tables import write_table
sys.dont_write_bytecode = True
for rows in (1, 30, 3000):
    resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))
    try:
        write_table(pd.DataFrame({"k": range(rows)}), sys.argv[1])
    except InputError as error:
        print(error)
"""


def test_a_full_disk_gives_one_message_and_leaves_the_old_workbook(tmp_path):
    pytest.importorskip("resource")
    (path := tmp_path / "a.xlsx").write_text("old")
    done = subprocess.run([sys.executable, "-c", FILLING, path], capture_output=True, text=True)
    assert (done.stdout.count("cannot write"), done.stderr) == (3, "")
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "old")]
