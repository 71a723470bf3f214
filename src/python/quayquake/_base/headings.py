"""The names and units of columns, as users write them and as readers ask for them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from quayquake._base import cells

BRACKETS = re.compile(r"[(\[{【〔<]((?:[^()\[\]{}【】〔〕<>]|\([^()]*\))*)[)\]}】〕>]")
#: One heading of a line whose cells stand between blanks.
WORD = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*(?:\([^)]*\)|\[[^\]]*\]))*|\S+')
#: What a Japanese name may have after it, as in 壁高H. The letters after γ, ρ or N make another
#: quantity of it, and a unit is no symbol.
SYMBOL = re.compile(r"(?!(?:[ckm]?m|m?s|ft|in|id)$)(?![γρn])[a-zα-ω][a-z\d]{0,2}")
#: What a level is measured from: the ground, or a datum of the port or of Tokyo Bay.
GROUND_LEVEL, DATUM = r"g\.?l\.?", r"(?:t\.?p|(?:c\.?)?d\.?l|[aoy]\.?p|e\.?l)\.?"
_JAPANESE = "[ぁ-ヿ一-鿿]"
_BEFORE_UNIT = re.compile(rf"^|\sin\s|[\s_/,:]|(?<={_JAPANESE})(?=[A-Za-z])|(?=%)")
_LONGEST_UNIT = 30
_FOOTNOTE = re.compile(r"(?:※|(?<![*\d])\*|注)\d?\)?$")
_PROSE = frozenset(("of", "the", "and", "for", "from", "history", "series"))
_SPELLINGS = (
    (r"^(?:units?|単位)[:=]?|[\s^*'’·・]", ""),
    (rf"^(?:{GROUND_LEVEL}|{DATUM})[-+±,:]?(?=c?m$|$)|\.$", ""),
    (r"^(?:無次元|なし|回|(?:実測|設計)値?)$", ""),
    (r"^tonf?/", "t/"),
    (r"seconds?|secs?|秒", "s"),
    (r"/s/s$|/ss$|s-2$|ps2$|_s2$|/s_2$", "/s2"),
    (r"^gals$|^ガル$", "gal"),
    (r"^gs$", "g"),
    (r"^per_?cent$|^pct$|^パーセント$", "%"),
)


def spellings(factors: Mapping[str, float]) -> dict[str, float]:
    """Units also as the end of a name, such as "vs_m_s" or "Vs m s"."""
    return {unit.replace("/", mark): x for unit, x in factors.items() for mark in ("/", "_", "")}


#: To degrees, m, kN/m³ and kPa. Tonnes stand for their weight, as in older reports.
ANGLE = dict.fromkeys(("deg", "degree", "degrees", "°", "度"), 1.0)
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
ASIDE = Column(
    "aside", "(?:note|remark|comment)s?|備考|摘要|no|row|index|unnamed0|(?:整理|通し)?番号|連番"
)


@dataclass(frozen=True)
class Heading:
    """What stands above one column."""

    text: str

    def parts(self, units: Iterable[str] = ()) -> tuple[str, str]:
        """The name, and the `unit_key` or "".

        The unit stands in brackets, or is one of `units` at the end, as in "acc_gal".
        """
        known = set(units)
        text = _FOOTNOTE.sub("", self.text)
        if inside := [part.partition("(")[0] for part in BRACKETS.findall(text)]:
            # As in "(NS, gal)". A digit there may be a multiplier.
            ends = (re.sub(r"^[^\d,:]+[,:]", "", part) for part in inside)
            keys = list(map(unit_key, (*ends, *inside)))
            unit = next((key for key in keys if key in known), keys[-1])
            name = BRACKETS.sub("", text).strip()
            return _unit_at_end(name, {unit} & known)[0] or name, unit
        return _unit_at_end(text, known)

    def names(self, column: Column) -> bool:
        """Whether this is one of the column's names."""
        return _is_named(self, column.aliases, tuple(column.units))


def _unit_at_end(text: str, known: set[str]) -> tuple[str, str]:
    for cut in _BEFORE_UNIT.finditer(text, max(len(text) - _LONGEST_UNIT, 0)):
        name, unit = text[: cut.start()], unit_key(text[cut.end() :])
        unit = next((key for key in (unit, unit.replace("_", "/")) if key in known), "")
        # In "m/s" the "s" is no unit of its own.
        if unit and not (cut[0] in ("/", "_") and re.search(r"(?:^|[^A-Za-z])[cm]?m$", name)):
            return name, unit
    return text, ""


def without_symbol(name: str) -> str:
    """A Japanese name in lower case, without the symbol or the datum that follows it."""
    found = re.fullmatch(rf"(.*{_JAPANESE})([^ぁ-鿿]+)", name)
    return found[1] if found and SYMBOL.fullmatch(found[2]) else name


@lru_cache(maxsize=8192)
def _is_named(heading: Heading, aliases: str, units: tuple[str, ...]) -> bool:
    name = _name_key(heading.parts(units)[0])
    whole = map(_name_key, (heading.text, BRACKETS.sub("", heading.text)))
    names = (name, without_symbol(name), *whole)
    return any(re.fullmatch(aliases, name) for name in names)


def splits(line: str) -> list[tuple[str, list[Heading]]]:
    """The ways to take a line as a header, each with its separator, the likeliest first."""
    text = re.sub(r"^\s*(?:[#%!]+|//)(?![,;\t])", "", line)
    ways = [(mark, cells.split(text, mark)) for mark in cells.separators(text)[:-1]]
    words = [word.strip('"') for word in WORD.findall(text)]
    if _PROSE.isdisjoint(word.casefold() for word in words):
        ways.append((cells.BLANKS, words))
    ways.append((cells.BLANKS, re.split(r"\s{2,}", text.strip())))
    ways.append((cells.BLANKS, [text.strip()]))
    return [(mark, [Heading(name) for name in names]) for mark, names in ways]
