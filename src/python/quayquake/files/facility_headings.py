"""The headings of a table of facilities: dotted keys, in English or Japanese, with units."""

import re
from collections.abc import Mapping
from typing import Final, NamedTuple

from quayquake._base.headings import ANGLE, LENGTH, STRESS, UNIT_WEIGHT, Heading, without_symbol

_JAPANESE: Final = {
    "name": "名称|名前|施設名称?|岸壁名",
    "file": "ファイル名?",
    "type": "(?:構造)?[形型]式",
    "formula": "算定式",
    "crown": "天端(?:高さ?|標高)?",
    "seabed": "海底面?(?:高さ?|標高)?",
    "base": "底面(?:高さ?|標高)",
    "tip": "(?:矢板)?(?:先端|下端)(?:高さ?|標高)|矢板[先下]端",
    "width": "(?:堤体|壁体)?幅",
    "unit_weight": "(?:湿潤)?単位(?:体積)?重量(?:γt?)?",
    "saturated_unit_weight": "飽和単位(?:体積)?重量(?:γsat)?",
    "friction": "摩擦係数",
    "friction_angle": "内部摩擦角|せん断抵抗角",
    "cohesion": "粘着力",
    "front_water": "前面[水潮]位|潮位",
    "residual_water": "残留水位",
    "surcharge": "(?:地震時)?(?:上載|載荷)荷?重",
    "allowable_cm": "(?:変形量の?)?許容(?:値|変形量|変位量?)",
    "site": "地盤",
    "profile": "地盤モデル|柱状図",
    "t_back": "背後地盤の?(?:初期)?固有周期",
    "t_under": "(?:壁体下|海底面下)地盤の?(?:初期)?固有周期",
    "backfill": "裏込め?|背後土",
    "foundation": "基礎地盤",
    "mound": "(?:捨石)?マウンド",
    "thickness": "層厚|厚さ",
    "bottom": "層下端(?:標高)?|下面標高",
    "spt_n": "n値",
}
_OF_SITE: Final = ("profile", "t_back", "t_under")
_LENGTHS: Final = (
    "crown", "seabed", "base", "tip", "width", "front_water", "residual_water", "thickness",
    "bottom", "berm", "elevation", "spacing",
)  # fmt: skip
#: By the end of a key, the factor from each unit to that of a facility file.
_UNITS: Final[Mapping[str, Mapping[str, float]]] = {
    **dict.fromkeys(_LENGTHS, LENGTH),
    "unit_weight": UNIT_WEIGHT,
    "surcharge": STRESS,
    "cohesion": STRESS,
    "angle": ANGLE,
    "t_back": {"s": 1.0},
    "t_under": {"s": 1.0},
    "cm": {"cm": 1.0, "m": 100.0, "mm": 0.1},
    "mpa": {"mpa": 1.0, "n/mm2": 1.0},
    "gpa": {"gpa": 1.0, "kn/mm2": 1.0},
    "mn_m3": {"mn/m3": 1.0},
}
#: Any other key is in the units of a facility file already.
_AS_IN_FILE: Final = dict.fromkeys(
    ("m", "m2", "m3", "m4", "kpa", "kn", "kn/m", "kn/m2", "kn/m3", "deg", "°", "度", "s"), 1.0
)


class Key(NamedTuple):
    """The key that a heading names, the units that its cells may be in, and the one it states."""

    name: str
    units: Mapping[str, float]
    unit: str = ""


def _in_english(step: str) -> str:
    name = without_symbol(step.replace("_", ""))
    return next((key for key, words in _JAPANESE.items() if re.fullmatch(words, name)), step)


def key_of(heading: Heading) -> Key:
    """ "Backfill[1].Unit weight (t/m3)" and "裏込.1.単位体積重量" name the same key."""
    dotted = Heading(re.sub(r"\[(\d+)\]", r".\1", heading.text))
    key = _key(*dotted.parts())
    if not key.unit:
        # A unit may end the heading, as in width_m. That of allowable_cm is a part of the key.
        shorter = _key(*dotted.parts({unit for units in _UNITS.values() for unit in units}))
        if shorter.units is not _AS_IN_FILE and shorter.unit in shorter.units:
            return shorter
    return key


def _key(name: str, unit: str) -> Key:
    name = re.sub(r"[\s-]+", "_", re.sub(r"\s*\.\s*", ".", name.strip(" *:").lower()))
    steps = re.sub(r"\.0+(?=\d)", ".", name).split(".")
    if not name.isascii():
        steps = list(map(_in_english, steps))
    name = f"site.{steps[0]}" if len(steps) == 1 and steps[0] in _OF_SITE else ".".join(steps)
    units = (units for end, units in _UNITS.items() if f"_{steps[-1]}".endswith(f"_{end}"))
    return Key(name, next(units, _AS_IN_FILE), unit)
