"""Anchored sheet-pile walls in NumPy, from the formulas of NILIM Technical Note 920.

A wall is the mapping of a facility file, in which any number may be an array of variants. Layers
become bands by clipping, so that every variant has the same list, with some of no height.
"""

import copy
from itertools import pairwise

import numpy as np

#: A and B of the least embedment, the moment and the tie reaction.
ROWE = {
    "level1": [(5.0916, -0.2591), (4.5647, 0.1329), (2.3174, 0.5514)],
    "permanent": [(4.9510, -0.2486), (3.8625, 0.2255), (1.8259, 0.6232)],
}
#: A, a, b and c of the largest moment, the depth of zero moment and the displacement.
PHRI = {
    "C": [(-0.28846, 0.2, -0.4, 1.2), (0.55205, 0.2, -0.4, 0.2), (0.11328, -0.4, -1.2, 1.6)],
    "S": [
        (-0.05825, 1 / 7, -2 / 7, 8 / 7),
        (0.53473, 1 / 7, -2 / 7, 1 / 7),
        (0.38958, -4 / 7, -6 / 7, 10 / 7),
    ],
}


def changed(keys, changes):
    """A copy with dotted keys set."""
    keys = copy.deepcopy(keys)
    for key, value in changes.items():
        *path, last = (int(step) if step.isdigit() else step for step in key.split("."))
        table = keys
        for step in path:
            table = table[step]
        table[last] = value
    return keys


def _down(stress, soil, top, bottom, water):
    """Total and effective stress at the bottom of a layer."""
    wet = np.clip(water - bottom, 0, top - bottom)
    dry = (top - bottom - wet) * soil.get("unit_weight", 0)
    saturated = soil.get("saturated_unit_weight", 10)
    return stress[0] + dry + wet * saturated, stress[1] + dry + wet * (saturated - 10)


def _apparent(upper, lower, submerged):
    return np.where(submerged, (upper[0] + lower[0]) / (upper[1] + lower[1] + 1e-300), 1.0)


class Ground:
    """One side of the wall. `seabed` is given where clay follows the earthquake rules."""

    def __init__(self, soils, top, tip, water, surcharge, delta, seabed=None):
        self.surcharge, self.delta, self.seabed, self.bands = (
            surcharge,
            np.radians(delta),
            seabed,
            [],
        )
        stress = at_seabed = (surcharge, surcharge)
        for soil in soils:
            bottom = np.clip(tip if soil is soils[-1] else soil["bottom"], tip, top)
            fades = "cohesion" in soil and seabed is not None
            cuts = [water]
            if seabed is not None:
                at_seabed = _down(at_seabed, soil, top, np.clip(seabed, bottom, top), water)
            if fades:
                cuts = np.sort(np.broadcast_arrays(water, seabed, seabed - 10), axis=0)[::-1]
            for high, low in pairwise([top, *(np.clip(cut, bottom, top) for cut in cuts), bottom]):
                real = high - low > 1e-9
                if not np.any(real):
                    continue
                below = _down(stress, soil, high, low, water)
                ratio, upper, lower = _apparent(stress, below, high <= water), stress[1], below[1]
                fading = fades and (high <= seabed) & (high > seabed - 10)
                if fades:
                    calm = _down(at_seabed, soil, seabed, seabed - 10, water)
                    ratio = np.where(high <= seabed - 10, 0, ratio)
                    ratio = np.where(fading, _apparent(at_seabed, calm, seabed <= water), ratio)
                    upper = np.where(fading, at_seabed[1], upper)
                    lower = np.where(fading, calm[1], lower)
                self.bands.append((soil, high, low, upper, lower, ratio * real, fading))
                stress = below
            top = bottom

    def limit(self, passive=False, above=-np.inf):
        least = 1e3
        for soil, high, _, upper, lower, ratio, fading in self.bands:
            if "cohesion" not in soil:
                k = np.tan(np.minimum(np.radians(soil["friction_angle"]), np.pi / 2 - self.delta))
            elif passive:
                continue
            else:
                k = 2 * soil["cohesion"] / (np.where(fading, upper, lower) + self.surcharge)
            least = np.where(high > above, np.minimum(least, k / (ratio + 1e-300)), least)
        return least

    def _clay(self, k, stress, c):
        tan_zeta = np.sqrt(np.maximum(1 - (stress + self.surcharge) * k / (2 * c), 1e-30))
        return stress * (1 + k / tan_zeta) - c * (tan_zeta + 1 / tan_zeta)

    def pieces(self, kh, passive=False, above=-np.inf):
        """Top, height, pressure at the top and its gradient."""
        for soil, high, low, upper, lower, ratio, fading in self.bands:
            if np.all(high <= above):
                return
            k, c, height = kh * ratio, soil.get("cohesion"), high - low + 1e-300
            if c is None:
                phi, theta, delta = np.radians(soil["friction_angle"]), np.arctan(k), self.delta
                tilt = np.cos(delta + theta)
                root = np.sqrt(np.abs(np.sin(phi + delta) * np.sin(phi - theta) / tilt))
                bracket = 1 - root if passive else 1 + root
                big_k = np.cos(phi - theta) ** 2 / (np.cos(theta) * tilt * bracket**2)
                first = big_k * np.cos(delta) * upper
                slope = big_k * (np.cos(delta) * (lower - upper) / height)
            elif passive:
                first, slope = upper + 2 * c, (lower - upper) / height
            else:
                first = self._clay(k, upper, c)
                slope = (self._clay(k, lower, c) - first) / height
                if np.any(fading):
                    slope = np.where(fading, np.maximum(lower - 2 * c - first, 0) / 10, slope)
                    first = first + fading * slope * (self.seabed - high)
                # The pressure grows with depth, so any tension is at the top.
                slack = np.minimum(np.maximum(-first, 0) / np.maximum(slope, 1e-30), height)
                high, first = high - slack, np.maximum(first, 0)
            yield high, np.maximum(high - np.maximum(low, above), 0), first, slope


def _moment(pieces, level):
    """Of pressures about a level, positive for those above it."""
    return sum(
        h * ((p + g * h / 2) * (top - level) - h * (p / 2 + g * h / 3)) for top, h, p, g in pieces
    )


class Wall:
    def __init__(self, keys, state="level1", at_rest=False):
        self.keys, self.anchor = keys, keys["anchor"]
        self.crown, self.seabed, tip = keys["crown"], keys["seabed"], keys["tip"]
        self.front, self.tie = keys["front_water"], keys["tie"]["elevation"]
        residual, gamma = (
            keys.get("residual_water", self.front),
            keys.get("water_unit_weight", 10.1),
        )
        load, delta = keys.get("surcharge", 0.0), keys.get("wall_friction_angle", 15.0)
        if state == "permanent":
            load, at_rest = keys.get("permanent_surcharge", 2 * load), True
        shaken = None if at_rest else self.seabed
        self.back = Ground(keys["backfill"], self.crown, tip, residual, load, delta, shaken)
        soils = keys.get("foundation", keys["backfill"])
        delta = keys.get("passive_wall_friction_angle", delta)
        self.ahead = Ground(soils, self.seabed, tip, self.front, 0.0, delta)

        def still(foot):
            for level, weight in ((residual, gamma), (self.front, -gamma)):
                top = np.clip(level, foot, self.crown)
                yield top, top - foot, weight * (level - top), weight

        self.still = list(still(self.seabed))
        self.still_about_tie = -_moment(still(tip), self.tie)
        self.still_about_seabed = _moment(self.still, self.seabed)
        self.scale = 7 / 8 * gamma * np.sqrt(np.maximum(self.front - self.seabed, 0))
        self.over = np.maximum(self.front - self.crown, 0)
        _, self.shaken_force, self.shaken_moment = self.dynamic(self.seabed)

        self.span, steel = self.tie - self.seabed, keys["wall"]
        stiffness = steel.get("youngs_modulus_gpa", 200) * 1e3 * steel["inertia"]
        self.omega = steel["subgrade_mn_m3"] * self.span**4 / stiffness
        self.rowe = [a * self.omega**-0.2 + b for a, b in ROWE[state]]

    def dynamic(self, level):
        """At kh = 1: the pressure at a level, and the force and moment of all above it."""
        depth = np.maximum(self.front - level, self.over)
        root = np.sqrt(depth)
        force = 2 / 3 * (depth * root - self.over**1.5)
        moment = force * depth - 0.4 * (depth * depth * root - self.over**2.5)
        return self.scale * root, self.scale * force, self.scale * moment

    def embedment(self, kh):
        water = self.still_about_tie + kh * (self.shaken_force * self.span - self.shaken_moment)
        passive = -_moment(self.ahead.pieces(kh, passive=True), self.tie)
        return passive, water - _moment(self.back.pieces(kh), self.tie)

    def reaction(self, kh, earth=None):
        earth = earth or self.back.pieces(kh, above=self.seabed)
        water = self.still_about_seabed + kh * self.shaken_moment
        return (_moment(earth, self.seabed) + water) / self.span

    def bending(self, kh, grid=False):
        """The largest moment. Newton's method needs a span loaded one way; the grid does not."""
        earth = list(self.back.pieces(kh, above=self.seabed))
        reaction, pieces = self.reaction(kh, earth), earth + self.still

        def moment(level):
            cut = ((top, np.clip(top - level, 0, h), p, g) for top, h, p, g in pieces)
            loads = _moment(cut, level) + kh * self.dynamic(level)[2]
            return np.abs(reaction * np.maximum(self.tie - level, 0) - loads)

        if grid:
            return moment(np.linspace(self.tie, self.seabed, 4001)).max(axis=0)
        level = self.tie - 0.55 * self.span
        for _ in range(2):
            load, force, _ = (kh * each for each in self.dynamic(level))
            for top, h, p, g in pieces:
                s = np.clip(top - level, 0, h)
                load, force = load + (s == top - level) * (p + g * s), force + s * (p + g * s / 2)
            level = np.clip(level - (reaction - force) / load, self.seabed, self.tie)
        return np.maximum(moment(level), moment(self.tie))

    def wall_stress(self, kh, grid=False):
        steel = self.keys["wall"]
        moment = self.bending(kh, grid) * self.rowe[1]
        return steel["yield_stress_mpa"], moment / steel["section_modulus"] / 1e3

    def pull(self, kh):
        return np.maximum(self.reaction(kh), 0) * self.rowe[2] * self.keys["tie"]["spacing"]

    def phri(self, which, pull):
        pile = self.anchor
        ground = pile.get("ground", "C")
        factor, power = (540, 0.648) if ground == "C" else (592, 0.654)
        k = pile["subgrade"] if "subgrade" in pile else factor * pile["spt_n"] ** power
        big_a, a, b, c = PHRI[ground][which]
        stiffness = pile.get("youngs_modulus_gpa", 200) * 1e6 * pile["inertia"]
        return 10**big_a * stiffness**a * (pile["width"] * k) ** b * pull**c

    def axial(self, pull):
        """Compression and tension from the two equations of the head's balance."""
        a, b = (np.radians(self.anchor[pile]["rake"]) for pile in ("push", "pull"))
        load = self.anchor.get("vertical_load", 0)
        tension = (pull - load * np.tan(a)) / (np.cos(b) * np.tan(a) + np.sin(b))
        return (load + tension * np.cos(b)) / np.cos(a), tension

    def anchorage(self, mode, pull):
        """Resistance and action of a mode that the tie's pull decides."""
        tie, anchor = self.keys["tie"], self.anchor
        if mode == "tie":
            given = "yield_force" in tie
            return tie["yield_force"] if given else tie["area"] * tie[
                "yield_stress_mpa"
            ] * 1e3, pull
        if "push" not in anchor:
            return anchor["yield_stress_mpa"], self.phri(0, pull) / anchor["section_modulus"] / 1e3
        piles, forces = (anchor["push"], anchor["pull"]), self.axial(pull)
        if mode == "anchor_stress":
            shares = [
                (abs(n) / p["area"] + p.get("moment", 0) / p.get("section_modulus", 1))
                / (1e3 * p["yield_stress_mpa"])
                for p, n in zip(piles, forces, strict=True)
            ]
            return 1.0, np.maximum(*shares)
        pile = piles[mode == "anchor_pull"]
        shaft = pile["perimeter"] * sum(
            s["length"] * (2 * s["spt_n"] if "spt_n" in s else s["adhesion"]) for s in pile["shaft"]
        )
        if mode == "anchor_pull":
            return shaft + pile.get("weight", 0), forces[1]
        tip = 300 * pile["tip_spt_n"] if "tip_spt_n" in pile else 6 * pile["tip_cohesion"]
        return shaft + tip * pile["tip_area"], forces[0] + pile.get("weight", 0)

    def modes(self):
        coupled = ["anchor_push", "anchor_pull"] * ("push" in self.anchor)
        return ["embedment", "wall_stress", "tie", "anchor_stress", *coupled]

    def limit(self, mode):
        if mode == "embedment":
            return np.minimum(self.back.limit(), self.ahead.limit(passive=True))
        return self.back.limit(above=self.seabed)

    def balance(self, mode, kh, grid=False):
        if mode == "embedment":
            return self.embedment(kh)
        if mode == "wall_stress":
            return self.wall_stress(kh, grid)
        return self.anchorage(mode, self.pull(kh))


def factors(keys, kh, state="level1"):
    """Of one wall."""
    wall, found = Wall(keys, state, at_rest=kh == 0), {}
    for mode in wall.modes():
        if kh >= wall.limit(mode):
            found[mode] = 0.0
        else:
            resistance, action = wall.balance(mode, kh, grid=True)
            found[mode] = float(resistance / action) if action > 0 else np.inf
    return found


def critical(keys, tolerance=1e-6):
    """By Anderson and Björck's false position, for factors that fall steadily with kh."""
    wall, found = Wall(keys), {}
    for mode in wall.modes():

        def margin(kh, mode=mode):
            resistance, action = wall.balance(mode, kh)
            return 2 * resistance / (resistance + np.maximum(action, 0)) - 1

        limit = wall.limit(mode)
        a, b = 0.0, limit * (1 - 1e-12)
        fa, fb = margin(a), margin(b)
        at_rest, never = fa <= 0, fb > 0
        live = ~(at_rest | never)
        for _ in range(100):
            if not live.any():
                break
            c = np.where(live, b - fb * (b - a) / np.where(live, fb - fa, 1), b)
            fc = margin(c)
            same, shrink = fc * fb > 0, 1 - fc / np.where(live, fb, 1)
            a, fa = np.where(same, a, b), np.where(same, fa * np.where(shrink > 0, shrink, 0.5), fb)
            b, fb, live = c, fc, live & (np.abs(fc) > tolerance)
        found[mode] = np.where(at_rest, 0, np.where(never, limit, b))
    return found
