import pytest

from quayquake import InputError
from quayquake._base.text import decode, read_text

JAPANESE = ["時刻,加速度\n0,1\n", "N値\n3\n", "層厚(m),単位体積重量\n", "# 神戸港\n"]
WESTERN = ["acc (cm/s²)\n", "Côte d’Azur, séisme\n", "Acceleration (g’s)\n", "30° Düzce\n"]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp932", "euc_jp", "utf-16-le"]
)
@pytest.mark.parametrize("text", JAPANESE)
def test_japanese(text, encoding):
    text += "0.01,2.5\n" * 3
    assert decode(text.encode(encoding), "f") == text


@pytest.mark.parametrize("text", WESTERN)
def test_windows_1252(text):
    assert decode(text.encode("cp1252"), "f") == text


def test_line_ends_and_padding():
    assert decode(b"a\r\nb\rc\n\x1a\x1a", "f") == "a\nb\nc\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"PK\x03\x04", "Excel"), (b"abcdefg\0\0abcdefgh", "binary"), (b"\xff\xfea", "cut")],
)
def test_what_is_no_text(content, cause):
    with pytest.raises(InputError, match=cause):
        decode(content, "f")


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "none")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)
