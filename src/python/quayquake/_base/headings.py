"""The names and units of columns, as users write them and as readers ask for them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from quayquake._base import cells

_BRACKETS = re.compile(r"[(\[{【〔<]((?:[^()\[\]{}【】〔〕<>]|\([^()]*\))*)[)\]}】〕>]")
_WORD = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*(?:\([^)]*\)|\[[^\]]*\]))*|\S+')
_PROSE = frozenset(("of", "the", "and", "for", "from", "history", "series"))
_SPELLINGS = (
    (r"^(?:units?|単位)[:=]?|[\s^*'’·・]", ""),
    (r"seconds?|secs?|秒", "s"),
    (r"/s/s$|/ss$|s-2$|ps2$|_s2$|/s_2$", "/s2"),
    (r"^gals$|^ガル$", "gal"),
    (r"^gs$", "g"),
    (r"^per_?cent$|^pct$|^パーセント$", "%"),
)


def spellings(factors: Mapping[str, float]) -> dict[str, float]:
    """Units also as the end of a name, such as "vs_m_s" or "Vs m s"."""
    return {unit.replace("/", mark): x for unit, x in factors.items() for mark in ("/", "_", "")}


#: To m, kN/m³ and kPa. Tonnes stand for their weight, as in older reports.
LENGTH = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
UNIT_WEIGHT = spellings(
    {"kn/m3": 1.0, "pcf": 0.157087, "kcf": 157.087}
    | dict.fromkeys(("t/m3", "tf/m3", "g/cm3", "gf/cm3"), 9.8)
)
STRESS = spellings(
    {"kpa": 1.0, "kn/m2": 1.0, "kgf/cm2": 98.0, "tf/m2": 9.8, "t/m2": 9.8}
    | dict.fromkeys(("mpa", "mn/m2", "n/mm2"), 1e3)
)


@lru_cache(maxsize=1024)
def unit_key(text: str) -> str:
    """One spelling of a unit, in lower case: "cm/sec^2" and "CM/S/S" give "cm/s2"."""
    key = text.casefold()
    for pattern, plain in _SPELLINGS:
        key = re.sub(pattern, plain, key)
    return key


def _name_key(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


@dataclass(frozen=True)
class Column:
    """A column that a reader looks for.

    `aliases` is a regular expression for the whole name, in lower case and without blanks,
    punctuation or unit. `units` gives, for each `unit_key`, the factor to the reader's own unit.
    """

    name: str
    aliases: str
    units: Mapping[str, float] = field(default_factory=dict)


#: What stands beside the data: remarks, and the numbers of the rows.
ASIDE = Column("aside", "(?:note|remark|comment)s?|備考|摘要|no|row|index|unnamed0|番号|連番")


@dataclass(frozen=True)
class Heading:
    """What stands above one column."""

    text: str

    def parts(self, units: Iterable[str] = ()) -> tuple[str, str]:
        """The name, and the `unit_key` or "".

        The unit stands in brackets, or is one of `units` at the end, as in "acc_gal".
        """
        known = set(units)
        if inside := [unit_key(text.partition("(")[0]) for text in _BRACKETS.findall(self.text)]:
            unit = next((key for key in inside if key in known), inside[-1])
            return _BRACKETS.sub("", self.text).strip(), unit
        for cut in re.finditer(r"^|\sin\s|[\s_/,:]", self.text):
            name, unit = self.text[: cut.start()], unit_key(self.text[cut.end() :])
            # In "m/s" the "s" is no unit of its own.
            if unit in known and not (cut[0] == "/" and re.search(r"(?:^|[\s_])[cm]?m$", name)):
                return name, unit
        return self.text, ""

    def names(self, column: Column) -> bool:
        """Whether this is one of the column's names."""
        return _is_named(self, column.aliases, tuple(column.units))


@lru_cache(maxsize=8192)
def _is_named(heading: Heading, aliases: str, units: tuple[str, ...]) -> bool:
    names = (heading.parts(units)[0], heading.text)
    return any(re.fullmatch(aliases, _name_key(name)) for name in names)


def splits(line: str) -> list[tuple[str, list[Heading]]]:
    """The ways to take a line as a header, each with its separator, the likeliest first."""
    text = re.sub(r"^\s*(?:[#%!]+|//)(?![,;\t])", "", line)
    ways = [(mark, cells.split(text, mark)) for mark in cells.separators(text)[:-1]]
    words = [word.strip('"') for word in _WORD.findall(text)]
    if _PROSE.isdisjoint(word.casefold() for word in words):
        ways.append((cells.BLANKS, words))
    ways.append((cells.BLANKS, re.split(r"\s{2,}", text.strip())))
    ways.append((cells.BLANKS, [text.strip()]))
    return [(mark, [Heading(name) for name in names]) for mark, names in ways]


def with_units(
    headings: Sequence[Heading], line: str, columns: Sequence[Column]
) -> list[Heading] | None:
    """`headings` with the units on the line below them, or None if that is no row of units."""
    known = {"", "-"}.union(*(column.units for column in columns))
    for separator in cells.separators(line):
        row = cells.split(line.lstrip("#"), separator)
        if not row or len(row) > len(headings):
            continue
        if separator == cells.BLANKS and len(row) < len(headings):
            continue
        units = [found[1] if (found := _BRACKETS.fullmatch(cell)) else cell for cell in row]
        pairs = zip(row, units, strict=True)
        if all(unit_key(u) in known or (u != c and not cells.is_number(u)) for c, u in pairs):
            if not any(cell.strip("-") for cell in row):
                return None
            units += [""] * (len(headings) - len(units))
            return [
                Heading(f"{heading.text} ({unit})") if unit.strip("-") else heading
                for heading, unit in zip(headings, units, strict=True)
            ]
    return None
