"""Sections and their slip circles."""

import numpy as np
from matplotlib.figure import FigureBase

from quayquake._base.checks import Floats
from quayquake.report import canvas, charts
from quayquake.report.ground import CrossSection
from quayquake.wall.sections import Section
from quayquake.wall.slip import SlipCircle


def _height(line: tuple[tuple[float, ...], ...], x: Floats) -> Floats:
    along, height = np.array(line).T
    return np.interp(x, along, height)


def _draw_section(section: Section, figure: FigureBase, result: SlipCircle | None = None) -> None:
    drawing = CrossSection(figure, canvas.label(section.name, "Section"))
    surface = section.layers[0].top
    left, right = surface[0][0], surface[-1][0]
    # A point on each side of every corner keeps vertical steps vertical.
    corners = np.array([point[0] for layer in section.layers for point in layer.top])
    x = np.concatenate([np.linspace(left, right, 400), corners - 1e-6, corners + 1e-6])
    x = np.unique(x.clip(left, right))
    top = ground = _height(surface, x)
    for index, layer in enumerate(section.layers):
        top = np.minimum(top, _height(layer.top, x))
        outline = [*zip(x, top, strict=True), (right, section.bottom), (left, section.bottom)]
        drawing.soil(outline, layer.name or f"layers.{index}", layer.cohesion, layer.friction_angle)
    if section.water_table:
        drawing.water(x, _height(section.water_table, x), section.bottom)
    for load in section.loads:
        span = np.linspace(max(load.x_from, left), min(load.x_to, right), 100)
        drawing.load(span, np.interp(span, x, ground), 0.025 * (right - left), load.pressure)
    for push in section.line_loads:
        y = np.interp(push.x, x, ground) if push.elevation is None else push.elevation
        tail = push.x - np.sign(push.force) * 0.06 * (right - left)
        label, head = f"line load {abs(push.force):g} kN/m", 9 if push.force > 0 else 8
        drawing.line(
            [tail, push.x], [y, y], label, marker=head, markevery=[1], linewidth=1.8, zorder=3
        )
    if section.search.below:
        below_x, below_y = np.transpose(section.search.below)
        drawing.line(below_x, below_y, "circles pass below", linestyle="", marker="x")
    for end, limits in (("left", section.search.left_end), ("right", section.search.right_end)):
        if limits:
            along = np.linspace(max(limits[0], left), min(limits[1], right), 100)
            style = {"color": canvas.COLOURS[2 if end == "left" else 3], "solid_capstyle": "round"}
            drawing.line(
                along,
                np.interp(along, x, ground),
                f"range of the {end} end",
                linewidth=3.5,
                **style,
            )
    if result is not None and np.any(result.valid):
        at = np.argmin(result.factor_of_safety)
        factor, kh = np.ravel(result.factor_of_safety)[at], np.ravel(result.kh)[at]
        among = f", least of {np.size(result.valid):,}" if np.size(result.valid) > 1 else ""
        x_from, x_to = result.ends.reshape(-1, 2)[at]
        label = f"F = {factor:.3f} at kh = {kh:.4g}{among}"
        label += "" if result.method == "bishop" else ", modified Fellenius"
        drawing.arc(result.circle.reshape(-1, 3)[at], x_from, x_to, label)
    drawing.finish(left, right, section.bottom)


@canvas.draw.register
def _section(section: Section, figure: FigureBase) -> None:
    _draw_section(section, figure)


@canvas.draw.register
def _slip_circle(result: SlipCircle, figure: FigureBase) -> None:
    """The weakest circle on its section; for a batch of sections or kh, the factors."""
    if result.varied or np.unique(result.kh).size > 1:
        inputs, factors = {**result.varied, "kh": result.kh}, {"": result.factor_of_safety}
        charts.against(figure.subplots(), result.section.name, inputs, factors, "Factor of safety")
    else:
        _draw_section(result.section, figure, result)
