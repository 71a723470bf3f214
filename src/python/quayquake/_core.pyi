from collections.abc import Callable, Sequence
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Variants: TypeAlias = tuple[_Floats, Sequence[int], Sequence[_Floats], int]

compiler: str

def instruction_sets() -> list[str]: ...

@final
class Run:
    def __init__(
        self, threads: int, isa: str, progress: Callable[[int, int], None] | None
    ) -> None: ...
