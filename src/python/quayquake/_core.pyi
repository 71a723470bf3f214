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

def standard_gains(filter: Sequence[float], frequency_hz: _Floats) -> NDArray[np.complex128]: ...
def filter_peaks(
    records: Sequence[_Floats],
    standard: Sequence[Sequence[float]],
    responses: NDArray[np.complex128] | None,
    n_fft: int,
    dt: float,
    single: bool,
    run: Run,
) -> tuple[_Floats, _Floats]: ...
def apply_filter(
    record: _Floats, responses: NDArray[np.complex128], n_fft: int, run: Run
) -> _Floats: ...
def acting_coefficients(
    formula: Sequence[float],
    peak: _Floats,
    srss: _Floats,
    sites: Sequence[_Floats],
    paired: bool,
    details: bool,
    run: Run,
) -> _Floats: ...
def slip_circles(
    variants: _Variants,
    counts: tuple[Sequence[int], int, int, int, int],
    kh: _Floats | None,
    circles: _Floats | None,
    slices: int,
    fellenius: bool,
    run: Run,
    /,
) -> _Floats: ...
def gravity_stability(
    wall: _Variants, kh: _Floats, permanent: bool, rounded: bool, run: Run
) -> _Floats: ...
def gravity_critical(walls: Sequence[_Variants], run: Run) -> _Floats: ...

_Columns: TypeAlias = tuple[_Floats, NDArray[np.int64], _Floats, NDArray[np.int64]]
_SiteSettings: TypeAlias = tuple[int, int, int, float, float, int, float, float]

def site_lengths(
    records: Sequence[_Floats],
    dt: _Floats,
    columns: _Columns,
    settings: _SiteSettings,
    jobs: NDArray[np.void],
    run: Run,
    /,
) -> NDArray[np.bool_]: ...
def site_response(
    records: Sequence[_Floats],
    dt: _Floats,
    columns: _Columns,
    settings: _SiteSettings,
    jobs: NDArray[np.void],
    depths: _Floats,
    frequencies: _Floats,
    responses: NDArray[np.complex128] | None,
    borings: tuple[_Floats, NDArray[np.int64], _Floats, tuple[float, float], _Floats] | None,
    wanted: dict[str, NDArray[np.float64 | np.complex128]],
    run: Run,
    /,
) -> None: ...
def effective_cycles(histories: _Floats, run: Run, /) -> _Floats: ...
def waveform_factor(cycles: _Floats, relative_density: _Floats, /) -> _Floats: ...
def irregular_load_factor(cycles: _Floats, relative_density: _Floats, /) -> _Floats: ...
def required_widths(
    wall: _Variants,
    kh: _Floats,
    widest: _Floats,
    factors: Sequence[Sequence[float]],
    rounded: bool,
    run: Run,
) -> _Floats: ...
def required_tips(
    wall: _Variants,
    kh: _Floats,
    deepest: _Floats,
    clay_top: _Floats,
    factors: Sequence[Sequence[float]],
    rounded: bool,
    run: Run,
) -> _Floats: ...
def response_spectra(
    records: Sequence[_Floats], dt: _Floats, periods: _Floats, damping: _Floats, run: Run
) -> _Floats: ...
def sliding_displacements(
    records: Sequence[_Floats], dt: _Floats, ky: _Floats, gravity: float, run: Run
) -> tuple[_Floats, NDArray[np.bool_]]: ...
def paired_sliding_displacements(
    records: Sequence[_Floats],
    dt: _Floats,
    record: NDArray[np.int64],
    scale: _Floats,
    ky: _Floats,
    gravity: float,
    run: Run,
) -> _Floats: ...
def integrate(acc: _Floats, dt: float) -> tuple[_Floats, _Floats]: ...
def velocity_measures(
    records: Sequence[_Floats], dt: _Floats, run: Run
) -> tuple[_Floats, _Floats]: ...
def sheet_pile_stability(
    wall: _Variants, kh: _Floats, permanent: bool, rounded: bool, run: Run
) -> _Floats: ...
def sheet_pile_critical(walls: Sequence[_Variants], run: Run) -> _Floats: ...
def gravity_working(
    wall: _Variants, kh: float, permanent: bool, rounded: bool
) -> tuple[list[list[list[float]]], list[list[float]], list[float]]: ...
def sheet_pile_working(
    wall: _Variants, kh: float, permanent: bool, rounded: bool
) -> tuple[list[list[list[float]]], list[list[float]], list[float]]: ...
def scan_numbers(data: bytes, start: int, columns: int, most: int) -> _Floats | None: ...
