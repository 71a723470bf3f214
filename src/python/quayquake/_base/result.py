"""What all results share: read-only arrays, a readable repr, and a long table."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    import pandas as pd

_Scalar = TypeVar("_Scalar", bound=np.generic)


class Result:
    """Base of results, which are declared `@dataclass(frozen=True, eq=False, repr=False)`.

    A field declared with `repr=False` is left out of the repr.
    """

    def __post_init__(self) -> None:
        for value in vars(self).values():
            for item in value.values() if isinstance(value, Mapping) else (value,):
                if isinstance(item, np.ndarray):
                    item.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        Result.__post_init__(self)

    def __repr__(self) -> str:
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        lines = (f"    {f.name}={_brief(getattr(self, f.name))},\n" for f in fields if f.repr)
        return f"{type(self).__name__}(\n{''.join(lines)})"

    def to_frame(self) -> pd.DataFrame:
        """The result as a table whose columns carry the names of its fields."""
        raise NotImplementedError


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray):
        text = " ".join(np.array2string(value, precision=4, threshold=12, edgeitems=2).split())
        return text if value.size <= 12 else f"{text} shape {value.shape}"
    if isinstance(value, float):
        return f"{value:.5g}"
    if isinstance(value, np.generic):
        return repr(value.item())
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {_brief(item)}" for key, item in value.items()) + "}"
    if isinstance(value, tuple):
        more = f", ... {len(value)} in all" if len(value) > 6 else ""
        return f"({', '.join(map(_brief, value[:6]))}{more})"
    return repr(value)


def shaped(array: NDArray[_Scalar], shape: tuple[int, ...]) -> NDArray[_Scalar]:
    """`array` in `shape`. With no axes that is a NumPy scalar, which serves as a plain number."""
    return array.reshape(shape)[()]


def long_table(
    *axes: Mapping[str, Sequence[Any] | NDArray[Any]], **columns: ArrayLike
) -> pd.DataFrame:
    """A table with a row for each combination of `axes`, the last varying fastest.

    Each axis holds the columns that vary along it alone, such as names. Each of `columns` has one
    value, or one for each row.
    """
    import pandas as pd

    shape = [len(next(iter(axis.values()))) for axis in axes]
    places = np.indices(shape).reshape(len(shape), -1) if shape else ()
    rows = int(np.prod(shape))
    data: dict[str, Any] = {}
    for axis, place in zip(axes, places, strict=True):
        data |= {name: pd.Series(values).array.take(place) for name, values in axis.items()}
    data |= {name: np.broadcast_to(np.ravel(values), rows) for name, values in columns.items()}
    return pd.DataFrame(data)
