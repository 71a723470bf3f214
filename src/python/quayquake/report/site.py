"""Soil curves, profiles, and their response."""

from collections.abc import Sequence
from typing import Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.ticker import MaxNLocator

from quayquake._base.checks import Floats
from quayquake.motion import Record, response_spectrum
from quayquake.report import canvas
from quayquake.site import Curves, Profile
from quayquake.site.engine import LARGE_STRAIN
from quayquake.site.response import SiteResponse

_PERIODS: Final = np.geomspace(0.02, 10, 150)
#: Past the first, pairs share one colour. Past the second, the rest are left out of line charts.
_MOST_NAMED, _MOST_LINES = len(canvas.COLOURS), 200


@canvas.draw.register
def _one(thing: Curves | Profile, figure: FigureBase) -> None:
    canvas.draw_several(thing, [thing], figure)


@canvas.draw_several.register
def _curves(_: Curves, tables: Sequence[Curves], figure: FigureBase) -> None:
    canvas.resize(figure, 9, 3.8)
    stiffness, damping = figure.subplots(1, 2, sharex=True)
    for index, each in enumerate(canvas.first_few(tables, figure)):
        marks = "o-" if each.strain.size <= 30 else "-"
        stiffness.semilogx(100 * each.strain, each.modulus_ratio, marks, markersize=3)
        damping.semilogx(100 * each.strain, 100 * each.damping, marks, markersize=3, label=index)
    for axes, name in ((stiffness, "G/G0"), (damping, "Damping (%)")):
        axes.set(xlabel="Shear strain (%)", ylabel=name, ylim=(0, None))
        axes.grid(color=canvas.GREY, linewidth=0.5)
        canvas.plain_log(axes.xaxis)
    if len(tables) > 1:
        canvas.legend(damping)


@canvas.draw_several.register
def _profiles(_: Profile, profiles: Sequence[Profile], figure: FigureBase) -> None:
    shown = canvas.first_few(profiles, figure)
    canvas.resize(figure, 9, 5)
    speed, weight = figure.subplots(1, 2, sharey=True)
    bottom = 1.1 * max(profile.tops[-1] for profile in shown) or 1.0
    entries = []
    for index, profile in enumerate(shown):
        depth = _steps(np.append(profile.tops, bottom))
        (line,) = speed.plot(np.repeat([layer.vs for layer in profile.layers], 2), depth)
        weight.plot(np.repeat([layer.unit_weight for layer in profile.layers], 2), depth)
        name = canvas.label(profile.name, f"profile {index}", 28)
        entries.append((line, f"{name}, period {profile.period():.2f} s"))
    if len(shown) == 1 and (level := shown[0].water_table) is not None:
        lines = [axes.axhline(level, linestyle="--", linewidth=0.8) for axes in (speed, weight)]
        entries.append((lines[0], "water table"))
    speed.set(xlabel="Vs (m/s)", ylabel="Depth (m)", xlim=(0, None), ylim=(bottom, 0))
    weight.set(xlabel="Unit weight (kN/m³)", xlim=(0, 1.1 * weight.get_xlim()[1]))
    canvas.legend(weight, entries)


@canvas.draw.register
def _response(result: SiteResponse, figure: FigureBase) -> None:
    """Strain against depth, beside the motions and spectra that the result has kept."""
    ends = {
        end: list(np.array(getattr(result, end), object).flat)
        for end in ("surface", "bedrock")
        if hasattr(result, end)
    }
    count = len(result.records) * len(result.profiles)
    if count == 1 and ends:
        _one_pair(result, {end: records[0] for end, records in ends.items()}, figure)
    else:
        _many_pairs(result, ends.get("surface", []), figure)
    doubts = [
        words if count == 1 else f"{np.count_nonzero(flags):,} {words}"
        for words, flags in (
            ("not converged", ~result.converged),
            ("over 1 % strain", result.large_strain),
            ("diverged", result.diverged),
        )
        if flags.any()
    ]
    what = _pair_name(result, 0) if count == 1 else f"{count:,} pairs"
    what += f" (lines for the first {_MOST_LINES})" * (count > _MOST_LINES)
    figure.suptitle(", ".join([f"Site response ({result.method}): {what}", *doubts]))


def _one_pair(result: SiteResponse, ends: dict[str, Record], figure: FigureBase) -> None:
    canvas.resize(figure, 10, 6.5)
    grid = figure.add_gridspec(
        len(ends) + 1, 2, width_ratios=(2.4, 1), height_ratios=[1] * len(ends) + [2]
    )
    spectra = figure.add_subplot(grid[-1, 0])
    limit = 1.1 * max(record.pga for record in ends.values()) or 1.0
    for row, (end, record) in enumerate(ends.items()):
        axes = figure.add_subplot(grid[row, 0])
        name, colour = ("Surface", canvas.BLUE) if end == "surface" else ("Bedrock (2E)", "grey")
        axes.plot(record.time, record.acc, color=colour, linewidth=0.6)
        axes.set(title=f"{name}, peak {record.pga:.4g} Gal", ylabel="Gal", ylim=(-limit, limit))
        axes.set(xlabel="Time (s)" * (row == len(ends) - 1))
        axes.margins(x=0)
        spectra.plot(_PERIODS, response_spectrum(record, _PERIODS).sa, color=colour, label=name)
    _finish_spectra(spectra, "Response spectra, 5 % damping")
    spectra.legend()
    _strains(figure.add_subplot(grid[:, 1]), result)


def _many_pairs(result: SiteResponse, surfaces: list[Record], figure: FigureBase) -> None:
    canvas.resize(figure, 14 if surfaces else 10, 4.8)
    peaks, *middle, strains = figure.subplots(1, 3 if surfaces else 2)
    below, above = np.ravel(result.bedrock_pga), np.ravel(result.pga)
    named = above.size <= _MOST_NAMED
    colours = canvas.COLOURS[: above.size] if named else canvas.BLUE
    peaks.scatter(below, above, 25 if named else 6, colours, rasterized=above.size > _MOST_LINES)
    peaks.axline((0, 0), slope=1, color=canvas.INK, linewidth=0.6)
    limits = (0, 1.1 * max(below.max(), above.max()) or 1.0)
    peaks.set(xlabel="Peak at the bedrock (Gal)", ylabel="Peak at the surface (Gal)")
    peaks.set(xlim=limits, ylim=limits)
    for axes in middle:
        for index, sa in enumerate(response_spectrum(surfaces[:_MOST_LINES], _PERIODS).sa):
            colour, alpha = _look(index, above.size)
            axes.plot(_PERIODS, sa, color=colour, alpha=alpha)
        _finish_spectra(axes, "At the surface, 5 % damping")
    _strains(strains, result)
    if named:
        canvas.legend(
            strains, [(strains.lines[i], _pair_name(result, i)) for i in range(above.size)]
        )


def _strains(axes: Axes, result: SiteResponse) -> None:
    count = len(result.records) * len(result.profiles)
    rows = result.max_strain.reshape(count, result.max_strain.shape[-1])
    for index, strain in enumerate(rows[:_MOST_LINES]):
        tops = result.profiles[index % len(result.profiles)].tops
        colour, alpha = _look(index, count)
        percent = 100 * np.repeat(strain[: len(tops) - 1], 2)
        axes.plot(percent, _steps(tops), color=colour, alpha=alpha)
    if result.large_strain.any():
        axes.axvline(100 * LARGE_STRAIN, color=canvas.RED, linestyle=":", linewidth=1)
    bottom = max(profile.tops[-1] for profile in result.profiles) or 1.0
    axes.set(xlabel="Peak shear strain (%)", ylabel="Depth (m)", xlim=(0, None), ylim=(bottom, 0))
    axes.xaxis.set_major_locator(MaxNLocator(4))


def _finish_spectra(axes: Axes, title: str) -> None:
    axes.set(xscale="log", xlabel="Period (s)", ylabel="Sa (Gal)", title=title)
    axes.set(xlim=_PERIODS[[0, -1]], ylim=(0, None))
    canvas.plain_log(axes.xaxis)


def _look(index: int, count: int) -> tuple[str, float]:
    """The colour and opacity of one of `count` pairs."""
    return (canvas.COLOURS[index], 1.0) if count <= _MOST_NAMED else (canvas.BLUE, 0.35)


def _pair_name(result: SiteResponse, index: int) -> str:
    record, profile = divmod(index, len(result.profiles))
    ground = canvas.label(result.profiles[profile].name, f"profile {profile}", 24)
    return f"{canvas.label(result.records[record], longest=28)} under {ground}"


def _steps(edges: Floats) -> Floats:
    """The top and the bottom of each layer in turn."""
    return np.repeat(edges, 2)[1:-1]
