"""Lines split into cells, and cells read as numbers, as spreadsheets and Fortran write them."""

import csv
import math
import re
import reprlib
import unicodedata
from collections.abc import Sequence

from quayquake._base.reading import how_to_give, settled

#: The separator of a table whose cells stand between runs of blanks.
BLANKS = " "

# A Japanese keyboard gives the long-vowel sign for the minus key, and Excel shows a triangle.
_MINUS_SIGNS = re.compile(r"[\u2010\u2011\u2012\u2013\u2212]|[ー▲△](?<![^\s,;=\[\"].)(?=\d)")
# Old compilers print a blank for the plus of an exponent.
_BLANK_EXPONENT = re.compile(r" (?<=[\d.]\d[ED] )(?=\d\d)")
_MANTISSA = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)"
#: A number with a decimal point, as a pattern without groups.
NUMBER = rf"{_MANTISSA}(?:[eEdD][-+]?\d+)?"
_NUMBER = re.compile(NUMBER, re.ASCII)
# Fortran drops the letter to make room for an exponent of three digits.
_BARE_EXPONENT = re.compile(r"([-+]?\d?\.\d+)([-+]\d{3})", re.ASCII)
# A superscript is a plain digit by now, so only a sign or a caret shows where the power starts.
_POWER_OF_TEN = re.compile(rf"({_MANTISSA}) ?[×x*] ?10(?:\^|(?=-))([-+]?\d\d?)", re.ASCII)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:(?:\.\d{3})+,\d*|(?: \d{3})+,\d*)"),
}
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_ONLY_NUMBERS = re.compile(r"[-+.\deEdD ]+")
_TOUCHING_SIGN = re.compile(r"([-+])(?<=[\d.].)(?=\d*\.)")
_TOUCHING_WHOLE = re.compile(r"\d-[1-9]\d\d")
_GAP = re.compile(
    r"[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|1\.#\w+|∞)|n/?a|null|none|欠測|-{1,3}|\*+|#{3,}"
    r"|#(?:n/a|div/0!|value!|ref!|num!|name\?|null!)",
    re.IGNORECASE,
)
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*$')


def plain_lines(text: str) -> list[str]:
    """The lines of `text`, with full-width characters and typographic minus signs made plain.

    A quoted cell that holds line breaks, as the headers of spreadsheets do, is joined onto its
    first line. Empty lines take the place of the others, so line numbers hold.
    """
    text = plain(text)
    if "E 0" in text or "D 0" in text:
        text = _BLANK_EXPONENT.sub("+", text)
    return whole_lines(text)


def plain(text: str) -> str:
    """`text` with full-width characters and typographic minus signs made plain."""
    if text.isascii():
        return text
    return _MINUS_SIGNS.sub("-", unicodedata.normalize("NFKC", text)).replace("\u2215", "/")


def whole_lines(text: str) -> list[str]:
    """The lines of `plain_lines`, with their characters as they were written."""
    lines = text.split("\n")
    if '"' in text:
        for first, line in enumerate(lines):
            if line.count('"') % 2 and _OPEN_QUOTE.search(line):
                for last in range(first + 1, min(first + 40, len(lines))):
                    if lines[last].count('"') % 2:
                        joined = " ".join(lines[first : last + 1])
                        lines[first : last + 1] = [joined] + [""] * (last - first)
                        break
    return lines


def is_gap(cell: str) -> bool:
    """Whether a cell is what programs write for a missing number: NaN, #N/A, ***** and so on."""
    return _GAP.fullmatch(cell) is not None


def is_omitted(cell: str) -> bool:
    """Whether a cell was left empty on purpose: it is blank, a dash or NA."""
    return cell.strip("-—―ー").upper() in ("", "NA", "N/A")


def is_blank(line: str) -> bool:
    """Whether a line holds only blanks and separators, or is a rule or a code fence."""
    rest = line.strip(" \t\f,;")
    if '""' in rest and rest != '""':  # A lone "" is how pandas writes a missing value.
        rest = rest.replace('""', "").strip(" \t,;")
    return not rest or rest.startswith("```") or (len(rest) > 3 and not rest.strip("-= \t"))


def is_comment(line: str, *, names: bool = False) -> bool:
    """Whether a line starts with a comment sign, and not with a spreadsheet's error value.

    In a table with `names`, "#3 berth" is one of them.
    """
    start = line.lstrip(' \t"')
    if names and re.match(r"#\d", start):
        return False
    return start.startswith(("#", "%", "!", "//")) and not is_gap(re.split(r'[\s,;"]', start)[0])


def split(line: str, separator: str) -> list[str]:
    """The trimmed cells of a line, without the empty ones at its end."""
    if '"' in line:
        text = line.replace("\t", " ").strip() if separator == BLANKS else line
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            cells = [line]
    elif separator == BLANKS:
        cells = line.rstrip(" \t,;").split()
        touch = any(cell.count(".") > 1 for cell in cells) or _TOUCHING_SIGN.search(line)
        if touch and _ONLY_NUMBERS.fullmatch(line):
            return _touching(line.rstrip())
        if "." not in line and _TOUCHING_WHOLE.search(line):
            return _whole_fields(line.rstrip()) or cells
        return cells
    else:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _touching(line: str) -> list[str]:
    """Fixed-width fields with no blank between them: each has its point at the same place."""
    width, rest = divmod(len(line), line.count("."))
    fields = [line[start : start + width] for start in range(0, len(line), width)]
    aligned = not rest and len({field.find(".") for field in fields}) == 1
    if aligned and all(_NUMBER.fullmatch(field.lstrip()) for field in fields):
        return [field.lstrip() for field in fields]
    return signs_apart(line).split()


def _whole_fields(line: str) -> list[str]:
    """Whole numbers in fields of one width, of which a negative one fills its own."""
    filling = re.search(r"(?<=\d)-\d+", line)
    width = len(filling[0]) if filling else 1
    fields = [line[start : start + width] for start in range(0, len(line), width)]
    fits = not len(line) % width and all(re.fullmatch(r" *(?:0|-?[1-9]\d*)", x) for x in fields)
    return [field.lstrip() for field in fields] if fits else []


def signs_apart(text: str) -> str:
    """`text` with a blank before each sign that touches the number to its left."""
    return _TOUCHING_SIGN.sub(r" \1", text)


def to_number(cell: str, mark: str = ".") -> float:
    """The finite number in a cell, or else NaN.

    `mark` is the decimal mark of the table, "" if it shows none, or ".," if it shows both. A cell
    such as 1,234 is a number only under a mark that settles it, or under that of `reading`.
    """
    if "," in cell:
        if len(mark) != 1 and _EITHER_MARK.fullmatch(cell) and not (mark := settled().decimal):
            return math.nan
        if mark != "," and _GROUPED["."].fullmatch(cell):
            cell = cell.replace(",", "")
        elif mark != ".":
            grouped = _GROUPED[","].fullmatch(cell)
            cell = (re.sub("[. ]", "", cell) if grouped else cell).replace(",", ".")
    elif "," in mark and _EITHER_MARK.fullmatch(cell):
        if not settled().decimal:
            return math.nan
        cell = cell.replace(".", "") if settled().decimal == "," else cell
    if _NUMBER.fullmatch(cell):
        value = float(cell.replace("D", "e").replace("d", "e"))
    elif bare := _BARE_EXPONENT.fullmatch(cell) or _POWER_OF_TEN.fullmatch(cell):
        value = float(f"{bare[1]}e{bare[2]}")
    else:
        return 0.0 if cell.startswith("±0") and not cell.strip("±0.") else math.nan
    return value if math.isfinite(value) else math.nan


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return not (math.isnan(to_number(cell, ".")) and math.isnan(to_number(cell, ",")))


def has_doubtful_mark(cell: str) -> bool:
    """Whether the point or comma in a cell could be a decimal mark or could group thousands."""
    return _EITHER_MARK.fullmatch(cell) is not None


def why_no_number(cell: str) -> str:
    """The end of a message about a cell that `to_number` could not read."""
    if has_doubtful_mark(cell):
        return (
            f"{cell!r}, whose mark may be decimal or may group thousands; name the decimal mark, "
            f"as in {how_to_give('decimal', ',')}"
        )
    if cell.startswith("(") and is_number(cell.strip("()")):
        return f"{cell!r}; if the brackets mean a negative number, format it with a minus sign"
    return f"{reprlib.repr(cell) if cell else 'empty'}; expected a finite number"


def shown_mark(cell: str) -> str:
    """The decimal mark that a cell shows beyond doubt, or ""."""
    if ("," in cell or "." in cell) and not has_doubtful_mark(cell) and is_number(cell):
        return "," if math.isnan(to_number(cell, ".")) else "."
    return ""


def separators(line: str) -> list[str]:
    """The separators that a line could have, the likeliest first."""
    return [*(mark for mark in "\t;," if mark in line), BLANKS]


def find_separator(lines: Sequence[str]) -> str:
    """The separator under which the largest share of the cells in these rows are numbers."""

    def share(separator: str) -> float:
        cells = [cell for line in lines for cell in split(line, separator) if cell]
        return sum(is_number(cell) or is_gap(cell) for cell in cells) / max(len(cells), 1)

    best = max(separators("".join(lines)), key=share)
    if best == "\t":
        # Tabs that only align the columns give rows of unequal length.
        by_tab, by_blank = ({len(split(line, s)) for line in lines} for s in ("\t", BLANKS))
        if len(by_tab) > 1 and len(by_blank) == 1 and share(BLANKS) == 1:
            return BLANKS
    if best == "," and all(re.fullmatch(r"\s*[-+]?\d+(,\d+([eE].*)?)?\s*", x) for x in lines):
        if settled().decimal:
            return BLANKS if settled().decimal == "," else best
        # No whole number is written -0 or 05, so these are one column with decimal commas.
        return BLANKS if any(re.search(r"-0,|,0\d|[eE]", line) for line in lines) else best
    return best
