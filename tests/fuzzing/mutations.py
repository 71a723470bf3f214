"""Readers on sound files in which a few bytes, words or lines are changed."""

import io
import re
import shutil
import zipfile

from fuzzing.samples import real_records, samples

WORDS = (
    "", "0", "-0", "-1", "1", "0.5", "1e-320", "1e-9", "1e9", "1e308", "-1e308", "1e999", "nan",
    "inf", "-inf", "1000000000", "9" * 30, "9" * 5000, "1D+3", "1,5", "1.2.3", "-", "+", ".", "e",
    "１２", "²", "層厚", "\0", "\ufeff", "\x85", "\r", '"', "'", ",", ";", "\t", "#", "=",
    "[", "]", "{", "}", "[]", "{}", "[[1]]", "{a=1}", "true", '""', '"a"', '"."', "1979-05-27",
    "[" * 2000, " " * 5000, "%", "(", ")", "(g)", "(m)", "(%)",
)  # fmt: skip
ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-le", "cp932", "euc-jp", "cp1252")
_NUMBER = re.compile(rb"[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?")
_WORD = re.compile(rb'"[^"\n]*"|\[[^\n]*\]|[^\s,=]+')


def _early(random, count):
    """An index that favours the start, where headers are."""
    return int(count * random.random() ** random.choice((1, 1, 6)))


def mutated(random, data):
    """`data` with one change."""
    at, lines = _early(random, len(data)), data.splitlines(keepends=True) or [b""]
    line, word = _early(random, len(lines)), random.choice(WORDS).encode()
    match random.randrange(14):
        case 0:
            return data[:at] + random.randbytes(1) + data[at + 1 :]
        case 1:
            return data[:at] + data[at + random.choice((1, 3, 40, len(data))) :]
        case 2:
            return data[:at] + word + data[at:]
        case 3:
            del lines[line]
        case 4:
            lines.insert(line, random.choice(lines) * random.choice((1, 1, 50)))
        case 5:
            other = random.randrange(len(lines))
            lines[line], lines[other] = lines[other], lines[line]
        case 6:
            return data.decode(errors="replace").encode(random.choice(ENCODINGS), "replace")
        case 7:
            return data.replace(random.choice((b",", b".", b"\n", b" ", b"0")), word[:4])
        case kind:
            pattern = _NUMBER if kind < 12 else _WORD
            if found := list(pattern.finditer(data[:20_000])):
                start, end = found[_early(random, len(found))].span()
                return data[:start] + word + data[end:]
    return b"".join(lines)


def _mutated_member(random, data):
    """A workbook with one part changed, which a change to its packed bytes would seldom reach."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w") as target:
        names = source.namelist()
        chosen = random.choice(names + [name for name in names if "sheet1" in name] * 8)
        for name in names:
            part = source.read(name)
            target.writestr(name, mutated(random, part) if name == chosen else part)
    return packed.getvalue()


class Cases:
    def __init__(self, folder):
        self.samples = samples(folder) + real_records(folder)

    def make(self, random, number):
        source, read = self.samples[number % len(self.samples)]
        data = source.read_bytes()
        if source.suffix == ".xlsx" and random.random() < 0.8:
            data = _mutated_member(random, data)
        else:
            for _ in range(random.choice((1, 1, 1, 2, 4))):
                data = mutated(random, data)
        # Beside the sound file, so that the paths in it still lead somewhere.
        self._last = path = source.with_name(f"changed{source.suffix}")
        path.write_bytes(data)
        return source.name, lambda: read(path)

    def keep(self, stem):
        stem.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(self._last, stem.with_suffix(self._last.suffix))
