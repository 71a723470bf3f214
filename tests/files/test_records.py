import csv
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quayquake import InputError, InputWarning, Record, read_record, read_records
from quayquake.files.records.write import write_record

ACC = (120 * np.sin(0.3 * np.arange(40) + 0.2)).round(3)
GIVEN = {
    "text/KJM-000": {"dt": 0.02, "unit": "g"},
    "text/elcentro.dat": {"unit": "g"},
    "text/ChiChi.txt": {"unit": "g"},
    "text/sample-MYG0041103111446.NS.csv": {"dt": 0.01, "scale": 3920 / 6182761},
}


def rows(form):
    return "".join(
        form.format(t=i / 100, a=a, n=i + 1, ms=10 * i, si=a / 100) + "\n"
        for i, a in enumerate(ACC.tolist())
    )


def wrapped(width, form="{:10.3f}"):
    lines = (ACC[i : i + width] for i in range(0, ACC.size, width))
    return "".join("".join(map(form.format, line)) + "\n" for line in lines)


CLEAN = "time (s),acc (gal)\n" + rows("{t},{a}")
BARE = {"dt": 0.01, "unit": "gal"}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="quake.txt"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
        return path

    return save


def test_real_files(data):
    with (data / "records/expected.csv").open() as table:
        expected = list(csv.DictReader(table))
    assert len(expected) > 30
    for row in expected:
        path = data / "records" / row["file"]
        record = read_record(path, component=row["component"], **GIVEN.get(row["file"], {}))
        assert (record.dt, record.acc.size) == (float(row["dt_s"]), int(row["samples"]))
        assert record.pga == pytest.approx(float(row["pga_gal"]), abs=1e-6)


def test_the_offset_is_removed_once(data, tmp_path):
    record = pickle.loads(pickle.dumps(read_record(data / "records/knet/AOM0081801241951.UD")))
    write_record(record, tmp_path / "again.csv")
    assert read_record(tmp_path / "again.csv").pga == pytest.approx(18.632484, abs=1e-6)


@pytest.mark.parametrize("lost", [2, 5, 9, 300])
@pytest.mark.parametrize("name", ["peer/NIS090.AT2", "knet/AOM0081801241951.NS"])
def test_cut_files(data, saved, name, lost):
    text = (data / "records" / name).read_text().rstrip()
    with pytest.raises(InputError, match=r"quake.txt, line \d+"):
        read_record(saved(text[:-lost]))


def test_real_folders(data):
    with pytest.warns(InputWarning, match=r"vertical.*csv:UD.*borehole.*EW1"):
        records = read_records([data / "records" / x for x in ("peer", "jma", "knet", "kiknet")])
    assert len({record.name for record in records}) == 12
    with pytest.raises(InputError, match="NS, EW, UD; choose one"):
        read_record(data / "records/jma/AA06EA01.csv")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (CLEAN, {}),
        (
            "Kobe 1995\n\nNo.;時刻（秒）;加速度（ｃｍ／ｓ²）\n"
            + rows("{n};{t};{a};").replace(".", ","),
            {},
        ),
        ("acc_m/s2\ttime (ms)\tnote\n" + rows("{si}\t{ms}\tok"), {}),
        ("time,acc\ns,m/s^2\n" + rows("{t},{si}"), {}),
        ("# Time (s)  Acceleration (gal)\n" + rows("{t} {a}"), {}),
        ("Acceleration record\n" + rows("{t} {a}"), {"unit": "gal"}),
        ("dt = 0.01 s\nunit: gal\nPGA = 0.12 (g)\n" + rows("{a}"), {}),
        ("40 0.01\n" + rows("{t} {a}"), {"unit": "gal"}),
        ("40\n0.01\n" + rows("{a}"), {"unit": "gal"}),
        ("40\n" + rows("{a}"), BARE),
        (rows("{n},{a}"), BARE),
        (rows("{a}").replace(".", ","), BARE),
        ("Time history of acceleration\n" + wrapped(4), BARE),
        (wrapped(3), BARE),
        ("40 0.01\n" + wrapped(6, "{:13.5E}").replace("E", "D"), {"unit": "gal"}),
        ("PEER\nA, 090\nACCELERATION IN UNITS OF CM/S/S\nNPTS=40, DT=.01\n" + wrapped(5), {}),
    ],
)
def test_twins_of_one_record(saved, text, options):
    record = read_record(saved(text), **options)
    assert record.dt == 0.01
    assert record.acc == pytest.approx(ACC, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", {}, "empty"),
        ("time,acc\n", {}, "no rows"),
        (CLEAN.replace(f",{ACC[3]}", ",NaN"), {}, "line 5.*'NaN'"),
        ("nan\n" + rows("{a}"), BARE, "line 1.*'nan'"),
        (rows("{a}") + "#N/A\n", BARE, "line 41.*#N/A"),
        ("0.0,oops\n" + rows("{t},{a}").partition("\n")[2], BARE, "line 1.*oops"),
        ("about " + rows("{t},{a}"), BARE, "line 1.*about"),
        (CLEAN.replace("\n0.05,", "\n0.053,"), {}, "line 7.*uneven"),
        (rows("{t} {a}").replace(f"0.05 {ACC[5]}\n", ""), BARE, "line 6.*uneven"),
        ("50 0.01\n" + rows("{t} {a}"), BARE, "cut"),
        ("500\n" + rows("{a}"), BARE, "cut"),
        (rows("{a}") + "# EW\n" + rows("{a}"), BARE, "line 41.*two records"),
        (rows("{a}"), {"unit": "gal"}, "dt="),
        (rows("{t},{si}"), {}, "unit="),
        (rows("{ms},{a}"), {}, r"time \(ms\)"),
        (rows("{a},{si}"), BARE, "component="),
        ("time,velocity (cm/s)\n" + rows("{t},{a}"), {}, "expected acceleration"),
        (CLEAN, {"dt": 0.02}, "contradicts"),
        (CLEAN, {"unit": "g"}, "contradicts"),
        (CLEAN, {"scale": 2}, "for counts"),
    ],
)
def test_refusals(saved, text, options, cause):
    with pytest.raises(InputError, match=f"quake.txt.*{cause}"):
        read_record(saved(text), **options)


def test_gal_is_assumed_with_a_warning(saved):
    with pytest.warns(InputWarning, match="Gal is assumed"):
        assert read_record(saved(rows("{t},{a}"))).pga == np.abs(ACC).max()


def test_times_rounded_in_print(saved):
    text = "".join(f"{i / 128:.3f} {a}\n" for i, a in enumerate(ACC))
    assert read_record(saved(text), unit="gal").dt == 1 / 128


@given(
    st.lists(st.floats(-3000, 3000), min_size=2, max_size=30),
    st.sampled_from([0.01, 0.005, 1 / 128, 1 / 300, 0.0123]),
    st.booleans(),
)
def test_a_frame_reads_back(tmp_path, acc, dt, index):
    Record(acc, dt).to_frame().to_csv(tmp_path / "frame.csv", index=index)
    record = read_record(tmp_path / "frame.csv")
    assert (record.acc.tolist(), record.dt) == (acc, dt)


@given(st.lists(st.sampled_from([*'01.,;-e"# \t\n\n', "time", "acc", "2.5", "nan"]), max_size=40))
@pytest.mark.filterwarnings("ignore::quayquake.InputWarning")
def test_any_text_gives_a_record_or_an_input_error(saved, pieces):
    try:
        record = read_record(saved("".join(pieces)), **BARE)
    except InputError:
        return
    assert np.isfinite(record.pga)


def test_folders_names_and_strays(saved, tmp_path):
    for name in ("b/x.csv", "a/x.csv", "a/w.csv", "a/w.UD.csv"):
        saved(CLEAN, name)
    saved("Notes on the records\n", "a/notes.txt")
    with pytest.warns(InputWarning, match=r"notes.txt.*vertical.*w.UD.csv"):
        records = read_records([tmp_path / "a", tmp_path / "*/x.csv"])
    assert [record.name for record in records] == ["w.csv", "a/x.csv", "b/x.csv"]


def test_every_bad_file_is_named(saved, tmp_path):
    saved(CLEAN, "good.csv")
    saved("", "empty.csv")
    saved(CLEAN + "0.4,nan\n", "gap.csv")
    with pytest.raises(InputError, match=r"(?s)2 bad files.*empty.csv.*gap.csv, line 42"):
        read_records(tmp_path)
    with pytest.warns(InputWarning, match=r"(?s)skipped.*empty.csv.*gap.csv"):
        assert len(read_records(tmp_path, skip_bad=True)) == 1
    with pytest.raises(InputError, match="no file matches"):
        read_records(tmp_path / "*.AT2")


def test_in_a_batch_a_file_keeps_what_it_states(saved):
    paths = [saved(CLEAN, "a.csv"), saved(rows("{a}"), "b.csv")]
    with pytest.warns(InputWarning, match="a.csv: dt=0.02 contradicts"):
        assert [record.dt for record in read_records(paths, dt=0.02, unit="gal")] == [0.01, 0.02]


@pytest.mark.parametrize("head", ["", "acc (gal)\n"])
@pytest.mark.parametrize("place", [10, 40])
def test_a_missing_value_as_pandas_writes_it(saved, head, place):
    lines = rows("{a}").splitlines(keepends=True)
    lines.insert(place, '""\n')
    with pytest.raises(InputError, match=f"line {place + 1 + bool(head)}: "):
        read_record(saved(head + "".join(lines)), **BARE)


def test_a_blank_line_in_a_lone_column_may_be_a_missing_sample(saved):
    with pytest.warns(InputWarning, match="line 3 is blank"):
        assert read_record(saved("1\n2\n\n4\n5\n"), **BARE).acc.size == 4
    assert read_record(saved(rows("{a}\n")), **BARE).acc.size == ACC.size


def test_gal_taken_for_g_is_doubted(saved):
    with pytest.warns(InputWarning, match="over 40 g"):
        read_record(saved(rows("{a}")), dt=0.01, unit="g")


def test_a_borehole_file_alone_says_how_to_take_it(data):
    path = data / "records/kiknet/ISKH012401011610.EW1"
    with pytest.raises(InputError, match="--component"):
        read_records(path)
    assert len(read_records(path, component="EW1")) == 1


@pytest.mark.parametrize(
    "name", ["神戸,=1+1", 'a;"@x"\t-1\n+2', "Kobe (g)", "変位計の隣", "\udc90"]
)
def test_a_written_record_has_its_name_in_one_cell_and_reads_back(tmp_path, name):
    write_record(Record(ACC, 0.01, name=name), path := tmp_path / "a.csv")
    title, header = path.read_text("utf-8-sig").splitlines()[:2]
    assert (title[0], header) == ("#", "time (s),acceleration (gal)")
    assert not set(title) & set(',;\t"')
    assert path.read_bytes().startswith(b"\xef\xbb\xbf") == (not name.isascii())
    assert read_record(path).acc.tolist() == ACC.tolist()
