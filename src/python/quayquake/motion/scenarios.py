"""Scenarios of Level 2 earthquakes, and the motions that they give at a site."""

from collections.abc import Mapping
from typing import Any, Final, Literal

from pydantic import Field

from quayquake._base import checks, limits
from quayquake._base.errors import InputError
from quayquake._base.runtime import report_progress
from quayquake._base.schema import Schema, parse
from quayquake.motion.faults import Asperity, Fault, Point
from quayquake.motion.green import Green, Medium, Synthesis
from quayquake.motion.record import Record
from quayquake.motion.rupture import Rupture, drawn, lay_out

_RUPTURE_OVER_SHEAR: Final = 0.8
_MOST_RUPTURES: Final = 100_000


class Suite(Schema):
    """How many ruptures are drawn at random, and what differs among them."""

    count: int = Field(ge=1, le=_MOST_RUPTURES)
    seed: int = Field(ge=0)
    vary: tuple[Literal["hypocentre", "asperities"], ...] = Field(
        default=("hypocentre", "asperities"), min_length=1
    )


class Scenario(Schema):
    """A fault, a site, and the site's Green's function. Made by `scenario` or `read_scenario`."""

    name: str = "scenario"
    site_km: Point = (0.0, 0.0)
    fault: Fault
    asperities: tuple[Asperity, ...] = Field(default=(), max_length=100)
    medium: Medium = Field(default_factory=Medium)
    green: Green | None = None
    suite: Suite | None = None

    def _check(self) -> None:
        if self.asperities and self.fault.asperity_count:
            raise InputError("fault.asperity_count and asperities are both given; expected one")
        if self.fault.kind == "subduction":
            if not self.asperities:
                raise InputError(
                    "asperities is missing; the standard's rules for them are for crustal faults"
                )
            if self.fault.top_km is None:
                raise InputError("fault.top_km is missing; expected the depth of the top edge")
        if self.green and not self.green.event:
            for key in ("q0", "q_exponent"):
                if getattr(self.medium, key) is None:
                    raise InputError(
                        f"medium.{key} is missing; the corrected method needs the region's "
                        "Q = q0 f^q_exponent, such as 166 and 0.76 inland in eastern Japan"
                    )
        rupture = self.rupture()
        if (total := rupture.moment.sum()) > 1.001 * rupture.fault_moment:
            raise InputError(
                f"the moments of the asperities add up to {total:.4g} N·m; expected at most the "
                f"fault's, which is {rupture.fault_moment:.4g} (fault.moment sets it)"
            )
        if self.green:
            self._synthesis().check(rupture)

    def rupture(self) -> Rupture:
        """The one rupture that is described, with the standard's rules for what is left open."""
        velocity = self.medium.rupture_velocity or _RUPTURE_OVER_SHEAR * self.medium.vs
        return lay_out(self.name, self.fault, self.asperities, self.site_km, velocity)

    def ruptures(self, count: int | None = None, *, seed: int | None = None) -> list[Rupture]:
        """The suite of random ruptures, or `rupture()` alone if there is no suite.

        `count` and `seed` stand in for those of the scenario's `suite`. A larger suite begins with
        the ruptures of a smaller one.
        """
        base, suite = self.rupture(), self.suite
        if suite is None:
            if count is None and seed is None:
                return [base]
            if count is None or seed is None:
                missing = "count" if count is None else "seed"
                raise InputError(f"{missing} is missing; a suite needs both count and seed")
            suite = Suite(count=1, seed=0)
        count = suite.count if count is None else count
        count = checks.integer("count", count, at_least=1, at_most=_MOST_RUPTURES)
        seed = checks.integer("seed", suite.seed if seed is None else seed, at_least=0)
        return [drawn(base, self.asperities, suite.vary, seed, i + 1) for i in range(count)]

    def record(self, rupture: Rupture | None = None) -> Record:
        """The motion at the site, in Gal, of one of `ruptures()`; by default of `rupture()`."""
        if rupture is not None and not isinstance(rupture, Rupture):
            raise InputError(f"rupture is a {type(rupture).__name__}; expected a Rupture")
        return self._synthesis().record(rupture or self.rupture())

    def records(self, count: int | None = None, *, seed: int | None = None) -> list[Record]:
        """The motion of each of `ruptures(count, seed=seed)`."""
        synthesis, ruptures = self._synthesis(), self.ruptures(count, seed=seed)
        records = []
        for rupture in ruptures:
            records.append(synthesis.record(rupture))
            if len(records) == 1:
                limits.result_size(records[0].acc.size * len(ruptures), "take a smaller count")
            report_progress("Summing ruptures", len(records), len(ruptures))
        return records

    def _synthesis(self) -> Synthesis:
        if self.green is None:
            raise InputError("green is missing; a motion needs the site's record of a small event")
        return Synthesis(self.green, self.medium, [each.divisions for each in self.asperities])


def scenario(mapping: Mapping[str, Any]) -> Scenario:
    """The Level 2 earthquake that the keys of a scenario file describe.

    It follows the port standard (2018, part II, chapter 6): equations 1.3.1 to 1.3.4 for the
    source, 1.3.5 to 1.3.11 for the corrected empirical Green's function method, and 1.3.12 and
    1.3.13 for the plain one. Here `green.record` is a `Record` and `green.amplification` an
    `Amplification`. Lengths are in km, moments in N·m and velocities in m/s.

    >>> beneath = scenario({"fault": {"magnitude": 6.5}}).rupture()
    >>> round(beneath.fault_length_km, 1), beneath.rise_time.round(2)
    (13.1, array([0.55]))
    """
    return parse(Scenario, mapping)
