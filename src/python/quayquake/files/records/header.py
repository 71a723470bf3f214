"""What titles and column names state about a record: its unit, step and length."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from quayquake._base import cells
from quayquake._base.errors import InputError
from quayquake._base.headings import Column, unit_key
from quayquake.files.records.channel import COUNTS, GAL_PER_STATED_UNIT, NotARecordError

_ACCELERATION = r"acc(?:el(?:eration|n)?)?|加速度"
_DIRECTION = r"(?:ns|ew|ud)[12]?|南北|東西|上下|鉛直|up|vertical"
_OTHER = (
    r"(?<!wave )\bvel(?:ocity)?\b|\bdisp(?:lacement)?\b"
    r"|(?<![加波])速度|変位|spectr(?:um|a\b)|スペクトル"
)
#: Units of velocity, displacement, frequency and stress.
OTHER_UNITS = ("cm/s", "m/s", "mm/s", "in/s", "kine", "cm", "m", "mm", "hz", "kpa", "kn/m2")

TIME = Column(
    "time",
    r"t|s|sec|seconds?|(?:elapsed|date)?times?|timestamp|日時|時刻t?|(?:経過)?時間t?|秒",
    {"s": 1.0, "ms": 1e-3, "min": 60.0},
)
ACCELERATION = Column(
    "acceleration",
    rf"a[gxyz]?|.*(?:{_ACCELERATION})(?:{_DIRECTION}|[xyz\d]|値|波形)?|(?:{_DIRECTION})(?:成分|方向)?",
    {**GAL_PER_STATED_UNIT, COUNTS: math.nan, "count": math.nan},
)
#: A list of stations or events has these, where a record has samples.
PEAKS = Column("peaks", rf"(?:最大|peak|max)\D{{0,10}}(?:{_ACCELERATION})|pga|[ap]max")
ROW_NUMBER = Column("row number", r"no|n|i|index|step|row|sample|unnamed0|(?:データ)?番号|ステップ")
OTHER_QUANTITY = Column(
    "another quantity",
    rf"(?:{_DIRECTION})?(?:v|vel|velocity|d|dis|disp|displacement|速度|変位)(?:{_DIRECTION})?"
    r"|(?!.*(?:acc|加速度)).*(?:velocity|displacement|(?<!波)速度|変位).*"
    r"|freq(?:uency)?|period|depth|周期|周波数|振動数|深度|深さ",
)

_IS = r"\s*(?:[(\[]\s*(?P<before>\w+)\s*[)\]])?[\s=:,;\"]*"
_VALUE = r"(?P<value>-?\d+,\d+(?![.\d])|" + cells.NUMBER + r")[\s,(\[]*(?P<after>[a-z]*)"
_STEP = re.compile(
    r"(?:(?<![a-z])(?:dt|[δ⊿△∆]t|delta[ _]?t|time[ _]?(?:step|interval|increment)"
    r"|sampl(?:e|ing)[ _](?:interval|period))(?:_s)?|時間刻み|刻み時間|時間間隔|サンプリング間隔)"
    + _IS
    + _VALUE
)
_STEP_BEFORE = re.compile(r"(?<![\d.])(?P<value>0\.\d+) ?(?P<before>秒)(?P<after>)(?:間隔|刻み)")
_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|サンプリング周波数|サンプリングレート)"
    + _IS
    + _VALUE
)
_COUNT = re.compile(
    r"(?:\bnpts|\bndata|(?:^|[\s,#])n(?=\s*=)|\b(?:number|no\.?) of (?:data )?"
    r"(?:points|samples|data)"
    r"|データ個?数)[\s=:,;\"]*(\d{1,12})(?![\d.])"
)
_UNIT_WORD = r"[a-z%ガル][a-z\d/^*'ガル-]*"
_UNIT_LINE = re.compile(rf"(?:\bunits?\b(?: of| are| is)?|単位)[\s=:,;\"(\[]*({_UNIT_WORD})")
_UNIT_IN_PASSING = re.compile(
    rf"(?:[(\[]\s*|\bin )({_UNIT_WORD})|(?<![\d.] )(?<![a-z\d/])(gal\b|[cm]?m/s(?:ec)?[\d/^*s]+)"
)
_SCALED_UNIT = re.compile(
    r"(?:\bunits?\b|単位)[\s=:,;\"(\[]*(×? ?(?:0\.0*1|1/10|10)[\d^-]* ?[a-z]\S*)"
)
_INTEGRATED = re.compile(r"積分.{0,6}?(?:(?<!加)速度|変位)")
_PEAK = re.compile(r"peak|max|pg[avd]|最大")


@dataclass(frozen=True)
class Stated:
    """What the lines above a table state; None or empty where they are silent."""

    dt: float | None
    count: int | None
    unit: str
    #: The words that show the samples to be something other than acceleration.
    other_quantity: str


def read(lines: Sequence[str], place: str) -> Stated:
    """Gather the facts from free text, in English or Japanese."""
    texts = [line[:500].casefold() for line in lines]
    steps = {step for text in texts for step in _steps(text)}
    counts = {int(found) for text in texts for found in _COUNT.findall(text)}
    for text in texts:
        if line := re.fullmatch(r"\s*(\d{1,12})[\s,;]+(0?\.\d+)(?:[\s,;]+npts.*|[\s,;]*)", text):
            counts.add(int(line[1]))
            steps.add(float(line[2]))
    if steps and not (min(steps) > 0 and math.isclose(min(steps), max(steps), rel_tol=1e-3)):
        listed = " and ".join(f"{step:g}" for step in sorted(steps))
        raise InputError(
            f"{place}: the header gives a time step of {listed} s; expected one above 0"
        )

    # The unit of a peak that a title quotes need not be that of the samples.
    about_samples = [_PEAK.split(text)[0] for text in texts]
    declared = [unit_key(word) for text in about_samples for word in _UNIT_LINE.findall(text)]
    passing = [
        unit_key(bracketed or bare)
        for text in about_samples
        for bracketed, bare in _UNIT_IN_PASSING.findall(text)
    ]
    prose = "\n".join(about_samples)
    scaled = _SCALED_UNIT.search(prose)
    unit = scaled[1] if scaled else _one_unit(declared) or _one_unit(passing)
    other = ""
    if not unit:
        word = re.search(_INTEGRATED if re.search(_ACCELERATION, prose) else _OTHER, prose)
        other = word[0] if word else next((key for key in declared if key in OTHER_UNITS), "")
    return Stated(min(steps, default=None), max(counts, default=None), unit, other)


def likely_step(lines: Sequence[str], count: int) -> float | None:
    """A step that a title has with no label: beside the count of the samples, or as a rate."""
    for line in lines:
        words = re.split(r"[\s,;]+", line[:500])
        for at in (i for i, word in enumerate(words) if word == str(count)):
            for step in map(cells.to_number, (*words[at + 1 : at + 2], *words[:at][-1:])):
                if is_usual_step(step):
                    return step
    rates = {x for line in lines for x in re.findall(r"(?i)(?<![-~\d.])([12]00) ?hz", line[:500])}
    return 1 / int(rates.pop()) if len(rates) == 1 else None


def is_usual_step(seconds: float) -> bool:
    """Whether a number is the step of a whole rate, from 10 to 2,000 Hz."""
    return 5e-4 <= seconds <= 0.1 and math.isclose(1 / seconds, round(1 / seconds), rel_tol=1e-4)


def not_acceleration(place: str, evidence: str) -> NotARecordError:
    """The error for a file of velocities, displacements or spectra."""
    return NotARecordError(f"{place}: the header says {evidence!r}; expected acceleration in time")


def _steps(text: str) -> list[float]:
    steps = []
    for pattern in (_STEP, _STEP_BEFORE, _RATE):
        for match in pattern.finditer(text):
            value = cells.to_number(match["value"].replace(",", "."))
            unit = unit_key(match["before"] or match["after"])
            if unit == "hz" or (pattern is _RATE and unit not in TIME.units):
                steps.append(1 / value if value > 0 else 0.0)
            else:
                steps.append(value * TIME.units.get(unit, 1.0))
    return steps


def _one_unit(keys: Sequence[str]) -> str:
    """The unit of acceleration among `keys`, unless they name different ones."""
    known = [key for key in keys if key in ACCELERATION.units]
    return known[0] if len({GAL_PER_STATED_UNIT.get(key) for key in known}) == 1 else ""
