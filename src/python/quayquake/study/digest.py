"""Hashes of what a study's inputs hold. Where they were read from has no part in them."""

from __future__ import annotations

import dataclasses
import hashlib
import json
from collections.abc import Mapping
from typing import Any, Final

import numpy as np

from quayquake._base.schema import Schema
from quayquake.acting.filters import gains
from quayquake.study.distributions import Spec, quantiles
from quayquake.study.spec import Study, chart_in_use

_PROBES: Final = 2048


def input_hashes(study: Study) -> dict[str, Any]:
    """A SHA-256 for each facility, each record and each other input, under its name in `Study`."""
    plain = ("samples", "seed", "method", "correlation", "response", "formula", "clamp")
    chart = chart_in_use(study)
    return {
        "facilities": [digest(wall) for wall in study.facilities],
        "records": [digest(record) for record in study.records],
        # The order of these two decides which numbers each key draws, and the order of the rows.
        "uncertain": digest([(key, _law(key, law)) for key, law in study.uncertain.items()]),
        "sweep": digest(list(study.sweep.items())),
        "motion_at": digest(study.motion_at or "surface"),
        **{name: digest(getattr(study, name)) for name in plain},
        **({"liquefaction": digest(chart)} if chart else {}),
    }


def digest(value: object) -> str:
    """The same for equal content, in any process and on any machine."""
    return hashlib.sha256(json.dumps(value, default=_content, sort_keys=True).encode()).hexdigest()


def _content(value: Any) -> object:
    if isinstance(value, np.ndarray):
        data = np.ascontiguousarray(value, value.dtype.newbyteorder("<"))
        return [value.shape, hashlib.sha256(data.tobytes()).hexdigest()]
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Mapping):
        return dict(value)
    # Keys that are unset are left out, so that a release may add one and still know its studies.
    if isinstance(value, Schema):
        given = value.model_fields_set | ({"type"} & vars(value).keys())
        return {key: item for key in given if (item := getattr(value, key)) is not None}
    if dataclasses.is_dataclass(value):
        return {
            each.name: item
            for each in dataclasses.fields(value)
            if each.compare
            and (item := getattr(value, each.name)) is not each.default
            and not (isinstance(item, str | float | int) and item == each.default)
        }
    if callable(value):
        # A user's filter is known by what it does.
        return gains(value, 2 * _PROBES, 0.01)
    raise TypeError(f"no hash is defined for a {type(value).__name__}")


def _law(key: str, law: Any) -> object:
    from scipy import stats

    if isinstance(law, Spec):
        return law
    family = getattr(law, "dist", None)
    name = getattr(family, "name", None)
    if isinstance(name, str) and type(family) is type(getattr(stats, name, None)):
        named = {word: np.asarray(value, float) for word, value in law.kwds.items()}
        return [name, [np.asarray(value, float) for value in law.args], named]
    tail = 0.5 ** np.arange(12.0, 40.0)
    return quantiles(key, law, np.r_[tail, (np.arange(_PROBES) + 0.5) / _PROBES, 1 - tail])
