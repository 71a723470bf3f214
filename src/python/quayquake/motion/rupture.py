"""One way in which a fault breaks: where its asperities and its hypocentre lie."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.result import Result, long_table
from quayquake.motion.faults import Asperity, Fault, moment_of_magnitude

if TYPE_CHECKING:
    import pandas as pd

#: By the number of asperities, each one's share of the fault's area and of its moment.
_SHARES: Final = {1: ((0.22, 0.44),), 2: ((0.16, 0.36), (0.06, 0.08))}
_TWO_FROM_MAGNITUDE: Final = 7.0
_CENTRE_DEPTH: Final = 10.0  # km
#: In km. Places copied from a rounded table may overlap by this much.
_SLACK: Final = 0.01
_MOST_TRIES: Final = 2000


@dataclass(frozen=True, eq=False, repr=False)
class Rupture(Result):
    """The source parameters of one earthquake, with an item of the arrays for each asperity.

    A place on the fault is in km along the strike and down the dip from its origin.
    """

    name: str
    #: East, north and depth.
    site_km: Floats
    origin_km: Floats
    #: In degrees.
    strike: float
    dip: float
    fault_length_km: float
    fault_width_km: float
    #: In N·m.
    fault_moment: float
    #: In m/s.
    rupture_velocity: float
    hypocentre_km: Floats
    centre_km: Floats
    length_km: Floats
    width_km: Floats
    moment: Floats
    #: In s.
    rise_time: Floats
    #: The place from which the front spreads over each asperity, and when it leaves there, in s.
    start_km: Floats
    start_time: Floats

    def to_frame(self) -> pd.DataFrame:
        """A row for each asperity."""
        fault = ("fault_length_km", "fault_width_km", "fault_moment", "rupture_velocity")
        return long_table(
            {"rupture": [self.name]},
            {"asperity": np.arange(self.moment.size)},
            **{name: getattr(self, name) for name in fault},
            hypocentre_along_km=self.hypocentre_km[0],
            hypocentre_down_km=self.hypocentre_km[1],
            along_km=self.centre_km[:, 0],
            down_km=self.centre_km[:, 1],
            depth_km=in_space(self, self.centre_km)[:, 2],
            distance_km=site_distance_km(self, self.centre_km),
            length_km=self.length_km,
            width_km=self.width_km,
            moment=self.moment,
            rise_time=self.rise_time,
        )


def in_space(rupture: Rupture, places: ArrayLike) -> Floats:
    """East, north and depth in km, of places on the fault."""
    return np.asarray(rupture.origin_km + np.asarray(places) @ _axes(rupture.strike, rupture.dip))


def site_distance_km(rupture: Rupture, places: ArrayLike) -> Floats:
    """From places on the fault to the site."""
    return np.asarray(np.linalg.norm(in_space(rupture, places) - rupture.site_km, axis=-1))


def _axes(strike: float, dip: float) -> Floats:
    """Unit vectors along the strike and down the dip."""
    east, north = math.sin(math.radians(strike)), math.cos(math.radians(strike))
    across, down = math.cos(math.radians(dip)), math.sin(math.radians(dip))
    return np.array([[east, north, 0.0], [north * across, -east * across, down]])


def lay_out(
    name: str, fault: Fault, given: Sequence[Asperity], site_km: Sequence[float], velocity: float
) -> Rupture:
    """The rupture that is described, with the standard's rules (1.3.3) for what is left open."""
    length, width, moment = fault._size()
    extent, axes = np.array([length, width]), _axes(fault.strike, fault.dip)
    site = np.array([*site_km, 0.0])
    sine = float(axes[1, 2])
    top = max(_CENTRE_DEPTH - width * sine / 2, 0.0) if fault.top_km is None else fault.top_km
    origin = np.array([*(fault.origin_km or (site - extent / 2 @ axes)[:2]), top])
    abreast = float((site - origin) @ axes[0])

    if given:
        centres = np.array([each.centre_km for each in given])
        sizes = np.array([(each.length_km, each.width_km) for each in given])
        moments = np.array([each.moment for each in given])
        _check_asperities(centres, sizes, extent)
    else:
        two = moment >= moment_of_magnitude(_TWO_FROM_MAGNITUDE)
        shares = np.array(_SHARES[fault.asperity_count or 1 + two])
        sizes, moments = _nearly_square(shares[:, 0], length, width), shares[:, 1] * moment
        down = np.clip((_CENTRE_DEPTH - top) / sine, sizes[:, 1] / 2, width - sizes[:, 1] / 2)
        centres = np.column_stack([_towards(abreast, sizes[:, 0], length), down])

    if fault.hypocentre_km is None:
        # From the far lower corner of the largest asperity, its whole rupture runs to the site.
        main = moments.argmax()
        hypocentre = centres[main] + sizes[main] / 2 * (1 if centres[main, 0] > abreast else -1, 1)
    else:
        hypocentre = np.array(fault.hypocentre_km)
        _check_on_fault("fault.hypocentre_km", hypocentre, np.zeros(2), extent)

    rise_time = sizes[:, 1] * 1e3 / velocity / 4  # (1.3.3)
    starts, times = _starts(given, centres, hypocentre, velocity)
    for index, each in enumerate(given):
        rise_time[index] = each.rise_time or rise_time[index]
        times[index] = times[index] if each.start_time is None else each.start_time
    return Rupture(
        name=name,
        site_km=site,
        origin_km=origin,
        strike=fault.strike,
        dip=fault.dip,
        fault_length_km=length,
        fault_width_km=width,
        fault_moment=moment,
        rupture_velocity=velocity,
        hypocentre_km=hypocentre,
        centre_km=centres,
        length_km=sizes[:, 0],
        width_km=sizes[:, 1],
        moment=moments,
        rise_time=rise_time,
        start_km=starts,
        start_time=times,
    )


def drawn(
    base: Rupture, given: Sequence[Asperity], vary: Collection[str], seed: int, number: int
) -> Rupture:
    """`base` with what `vary` names drawn evenly over the fault, whatever the suite's size."""
    random = np.random.default_rng([seed, number])
    extent = np.array([base.fault_length_km, base.fault_width_km])
    anywhere = random.random(2) * extent
    hypocentre = anywhere if "hypocentre" in vary else base.hypocentre_km
    centres = base.centre_km
    if "asperities" in vary:
        centres = _scattered(np.column_stack([base.length_km, base.width_km]), extent, random)
    starts, times = _starts(given, centres, hypocentre, base.rupture_velocity)
    return replace(
        base,
        name=f"{base.name} seed {seed} rupture {number}",
        hypocentre_km=hypocentre,
        centre_km=centres,
        start_km=starts,
        start_time=times,
    )


def _nearly_square(shares: Floats, length: float, width: float) -> Floats:
    """Squares, unless the fault is too narrow for them, or too short to take them side by side."""
    areas = shares * length * width
    widths = np.minimum(areas / np.sqrt(shares * length * min(length, width)), width)
    return np.column_stack([areas / widths, widths])


def _towards(abreast: float, lengths: Floats, length: float) -> list[float]:
    """The centres along the strike. The first asperity ends as near to the site as it can."""
    half = lengths[0] / 2
    side = 1 if abreast < length / 2 else -1
    first = min(max(abreast + side * half, half), length - half)
    # The second takes the middle of the longer stretch that is left.
    second = (first + half + length) / 2 if first < length / 2 else (first - half) / 2
    return [first, second][: lengths.size]


def _starts(
    given: Sequence[Asperity], centres: Floats, hypocentre: Floats, velocity: float
) -> tuple[Floats, Floats]:
    starts = np.tile(hypocentre, (len(centres), 1))
    for index, each in enumerate(given):
        if each.start_km is not None:
            starts[index] = centres[index] + each.start_km
    return starts, np.linalg.norm(starts - hypocentre, axis=1) * 1e3 / velocity


def _overlap(centres: Floats, sizes: Floats, slack: float = 0.0) -> tuple[int, int] | None:
    """The first two rectangles that overlap."""
    gaps = np.abs(centres[:, None] - centres) - (sizes[:, None] + sizes) / 2
    pairs = np.argwhere(np.triu((gaps < -slack).all(axis=-1), 1))
    return (int(pairs[0, 0]), int(pairs[0, 1])) if len(pairs) else None


def _scattered(sizes: Floats, extent: Floats, random: np.random.Generator) -> Floats:
    # Drawing all of them again after an overlap keeps every layout equally likely.
    for _ in range(_MOST_TRIES):
        centres: Floats = sizes / 2 + random.random(sizes.shape) * (extent - sizes)
        if _overlap(centres, sizes) is None:
            return centres
    raise InputError(
        f"the asperities overlap in each of {_MOST_TRIES:,} random layouts; expected a larger "
        'fault, or suite.vary = ["hypocentre"]'
    )


def _check_on_fault(key: str, centre: Floats, size: Floats, extent: Floats) -> None:
    fault = f"the fault of {extent[0]:.5g} by {extent[1]:.5g} km"
    low, high = size / 2, extent - size / 2
    if (low > high + _SLACK).any():
        raise InputError(
            f"{key.partition('.centre')[0]} measures {size[0]:g} by {size[1]:g} km; "
            f"expected it to fit on {fault}"
        )
    if ((centre < low - _SLACK) | (centre > high + _SLACK)).any():
        raise InputError(
            f"{key} is [{centre[0]:g}, {centre[1]:g}]; expected from [{low[0]:.5g}, {low[1]:.5g}] "
            f"to [{high[0]:.5g}, {high[1]:.5g}], to stay on {fault}"
        )


def _check_asperities(centres: Floats, sizes: Floats, extent: Floats) -> None:
    for index, (centre, size) in enumerate(zip(centres, sizes, strict=True)):
        _check_on_fault(f"asperities.{index}.centre_km", centre, size, extent)
    if pair := _overlap(centres, sizes, _SLACK):
        raise InputError(
            f"asperities.{pair[0]} and asperities.{pair[1]} overlap; expected them to lie apart"
        )
