"""Okada's solution against his check list, a peer and closed forms."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import quayquake as qq
from quayquake.motion.crust import Dislocation, crustal_movement

KINDS = {
    "strike": {"rake": 0, "slip": 1},
    "dip": {"rake": 90, "slip": 1},
    "tensile": {"rake": 0, "slip": 0, "opening": 1},
}
FAULT = Dislocation(length_km=30, width_km=12, top_km=0, strike=90, dip=40, rake=60, slip=2)


def moved(*args, **keywords):
    result = crustal_movement(*args, **keywords)
    return np.array([result.east, result.north, result.up])


# Table 2 of Okada (1985): length 3, width 2, and the origin over the edge that is 4 deep.
@pytest.mark.parametrize(
    ("x", "y", "dip", "kind", "printed"),
    [
        (2, 3, 70, "strike", (-8.689e-3, -4.298e-3, -2.747e-3)),
        (2, 3, 70, "dip", (-4.682e-3, -3.527e-2, -3.564e-2)),
        (2, 3, 70, "tensile", (-2.660e-4, 1.056e-2, 3.214e-3)),
        (0, 0, 90, "strike", (0, 5.253e-3, 0)),
        (0, 0, 90, "dip", (0, 0, 0)),
        (0, 0, 90, "tensile", (1.223e-2, 0, -1.606e-2)),
        (0, 0, -90, "strike", (0, -1.303e-3, 0)),
        (0, 0, -90, "dip", (0, 0, 0)),
        (0, 0, -90, "tensile", (3.507e-3, 0, -7.740e-3)),
    ],
)
def test_the_check_list_of_the_paper(x, y, dip, kind, printed):
    sin, cos = np.sin(np.radians(dip)), np.cos(np.radians(dip))
    place = {"top_km": 4 - 2 * sin, "north_km": 2 * cos, "dip": dip, **KINDS[kind]}
    if dip < 0:
        # The same plane seen from its other side: the walls change places.
        place |= {"top_km": 4, "dip": 90, "rake": 180 - place["rake"]}
    found = moved(Dislocation(length_km=3, width_km=2, strike=90, **place), x, y)
    assert [float(f"{value:.3e}") for value in found] == pytest.approx(printed, abs=1e-15)


def by_triangles(fault, east, north, poisson):
    """The same rectangle as two triangular dislocations (Nikkhoo and Walter 2015), by cutde."""
    halfspace = pytest.importorskip("cutde.halfspace")
    strike, dip, rake = np.radians([fault.strike, fault.dip, fault.rake])
    along = np.array([np.sin(strike), np.cos(strike), 0])
    down = np.array([np.cos(strike) * np.cos(dip), -np.sin(strike) * np.cos(dip), -np.sin(dip)])
    a = np.array([fault.east_km, fault.north_km, -fault.top_km])
    b, d = a + fault.length_km * along, a + fault.width_km * down
    triangles = np.array([[a, d, b], [b, d, b + d - a]])
    slip = [fault.slip * np.cos(rake), fault.slip * np.sin(rake), fault.opening]
    points = np.column_stack([east, north, np.zeros_like(east)])
    return np.einsum("pitk,k->ip", halfspace.disp_matrix(points, triangles, poisson), slip)


@pytest.mark.parametrize("seed", range(24))
def test_agrees_with_cutde(seed):
    rng = np.random.default_rng(seed)
    fault = Dislocation(
        length_km=rng.uniform(5, 100),
        width_km=rng.uniform(5, 50),
        top_km=rng.uniform(0, 10) * (seed % 2),
        strike=rng.uniform(0, 360),
        dip=rng.uniform(2, 89) if seed % 3 else 90,
        rake=rng.uniform(-180, 180),
        slip=1,
        opening=rng.uniform(-1, 1),
        east_km=rng.uniform(-20, 20),
        north_km=rng.uniform(-20, 20),
    )
    east, north = rng.uniform(-120, 120, (2, 200))
    poisson = rng.uniform(0.1, 0.45)
    expected = by_triangles(fault, east, north, poisson)
    assert moved(fault, east, north, poisson=poisson) == pytest.approx(expected, abs=1e-8)


def test_a_long_vertical_fault_is_a_screw_dislocation():
    fault = replace(FAULT, length_km=20_000, east_km=-10_000, dip=90, rake=0)
    north = np.array([-30, -1, 0.01, 5])
    expected = -fault.slip / np.pi * np.arctan(fault.width_km / north)
    assert crustal_movement(fault, 0, north).east == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("dip", [5, 40, 90])
def test_the_ground_steps_by_the_slip_at_the_trace_and_the_trace_takes_the_mean(dip):
    hanging, on, foot = moved(replace(FAULT, dip=dip), 11, [-2e-6, 0, 2e-6]).T
    rake, angle = np.radians([FAULT.rake, dip])
    step = [np.cos(rake), np.sin(rake) * np.cos(angle), np.sin(rake) * np.sin(angle)]
    assert hanging - foot == pytest.approx(FAULT.slip * np.array(step), abs=1e-5)
    assert on == pytest.approx((hanging + foot) / 2, abs=1e-5)


@pytest.mark.parametrize("dip", [10, 45, 90])
@pytest.mark.parametrize("top", [0, 3])
def test_the_singular_lines_are_continuous(dip, top):
    fault = replace(FAULT, dip=dip, top_km=top, opening=1)
    in_plane = top * np.tan(np.radians(90 - dip))
    points = [(0, 5), (30, -5), (0, -40), (-8, in_plane), (41, in_plane)]
    points += [(0, in_plane), (30, in_plane), (9, in_plane)] * (top > 0)
    east, north = np.transpose(points)
    for shift in (-1e-5, 1e-5):
        beside = moved(fault, east + shift, north + shift)
        assert moved(fault, east, north) == pytest.approx(beside, abs=2e-5)


@pytest.mark.parametrize("short", 10.0 ** np.arange(-9, -2.9, 0.25))
def test_a_nearly_vertical_fault_is_near_the_vertical_one(short):
    east, north = np.random.default_rng(0).uniform(-40, 60, (2, 200))
    fault = replace(FAULT, dip=90, top_km=1, slip=1, opening=1)
    nearly = moved(replace(fault, dip=90 - short), east, north)
    assert nearly == pytest.approx(moved(fault, east, north), abs=3e-5)


def test_patches_add_up_and_points_do_not_depend_on_each_other():
    half = replace(FAULT, length_km=15)
    east, north = np.linspace(-50, 50, 70), np.linspace(-40, 40, 71)[:, None]
    whole = moved(FAULT, east, north)
    assert moved([half, replace(half, east_km=15)], east, north) == pytest.approx(whole, abs=1e-11)
    assert moved(FAULT, east[-1], north[-1, 0]) == pytest.approx(whole[:, -1, -1], abs=1e-14)


def test_the_result_pickles_tabulates_and_draws():
    result = pickle.loads(pickle.dumps(crustal_movement(FAULT, [5, 10], -3)))
    assert result.to_frame()["up"].tolist() == result.up.tolist()
    assert f"{result.up[0]:+.2f} m" in [text.get_text() for text in qq.plot(result).axes[0].texts]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: crustal_movement(FAULT, [1, 30], 0), "east_km 30, north_km 0 is an end"),
        (lambda: crustal_movement([], 1, 1), "expected at least one Dislocation"),
        (lambda: crustal_movement(FAULT, [1, np.nan], 1), r"east_km\[1\] is nan"),
        (lambda: crustal_movement(FAULT, [1, 2], [1, 2, 3]), "do not broadcast"),
        (lambda: crustal_movement(FAULT, 1, 1, poisson=0.6), "poisson is 0.6"),
        (lambda: replace(FAULT, dip=100), "dip is 100"),
        (lambda: replace(FAULT, top_km=-1), "top_km is -1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(qq.InputError, match=message):
        call()
