"""Fragility curves, sensitivity indices, distributions of slip and indices of deformation."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import FigureBase

from quayquake.report import canvas
from quayquake.study.displacement import DisplacementDistribution
from quayquake.study.fragility import Fragility
from quayquake.study.sensitivity import SobolIndices
from quayquake.study.tn378 import DeformationIndex

_MOST_VARIABLES = 24
#: A logarithmic axis of slip starts no lower than this, in cm.
_LEAST_SLIP = 0.01


@canvas.draw.register
def _fragility(result: Fragility, figure: FigureBase) -> None:
    _fragilities(result, [result], figure)


@canvas.draw_several.register
def _fragilities(first: Fragility, results: Sequence[Fragility], figure: FigureBase) -> None:
    axes, entries = figure.subplots(), []
    shown = canvas.first_few(results, figure)
    fine = np.linspace(0, 1.05 * max(result.scale.max() for result in shown), 300)
    for result in shown:
        errors = np.abs(result.interval.T - result.probability)
        marks = axes.errorbar(result.scale, result.probability, errors, fmt="o", ms=3, capsize=2)[0]
        fit = "no curve fitted"
        if result.median is not None:
            axes.plot(fine, result.fitted(fine), color=marks.get_color())
            fit = f"median {result.median:.3g}, dispersion {result.dispersion:.3g}"
        entries.append((marks, f"{canvas.label(result.facility)}\n{fit}"))
    axes.set(xlabel="Scale of the motion", ylabel="Probability of damage")
    axes.set(xlim=(0, fine[-1]), ylim=(-0.02, 1.02))
    axes.set_title("Samples with 95 % intervals, and the lognormal curve")
    canvas.legend(axes, entries)


@canvas.draw.register
def _sensitivity(result: SobolIndices, figure: FigureBase) -> None:
    axes = figure.subplots()
    order = np.argsort(-result.total_order, kind="stable")[:_MOST_VARIABLES]
    rows = np.arange(order.size)
    for shift, label, values, interval in (
        (-0.2, "first order", result.first_order, result.first_order_interval),
        (0.2, "total", result.total_order, result.total_order_interval),
    ):
        errors = np.abs(interval.T - values)[:, order]
        axes.barh(rows + shift, values[order], 0.36, xerr=errors, ecolor=canvas.INK, label=label)
    axes.set_yticks(rows, [canvas.label(result.names[i]) for i in order])
    axes.invert_yaxis()
    part = f": the largest {order.size} of {len(result.names)}" * (order.size < len(result.names))
    axes.set(xlabel=f"Share of the variance of the {result.of}")
    axes.set_title(f"Sobol indices with 95 % intervals{part}")
    canvas.legend(axes)


@canvas.draw.register
def _displacement(result: DisplacementDistribution, figure: FigureBase) -> None:
    axes, slip = figure.subplots(), np.sort(result.displacement_cm)
    largest = max(slip[np.isfinite(slip)].max(initial=1.0), result.allowable_cm)
    limits = np.geomspace(_LEAST_SLIP, 1.5 * largest, 400)
    axes.semilogx(limits, 1 - np.searchsorted(slip, limits, "right") / slip.size, label="samples")
    allowed = f"allowable, {result.allowable_cm:g} cm"
    axes.axvline(result.allowable_cm, color=canvas.RED, linestyle="--", label=allowed)
    if result.at_rest:
        failed = f"{result.at_rest:,} fail at rest"
        axes.axhline(result.at_rest / slip.size, color=canvas.INK, linestyle=":", label=failed)
    canvas.plain_log(axes.xaxis)
    low, high = result.interval
    axes.set(xlabel="Sliding displacement (cm)", ylabel="Probability of exceeding it")
    axes.set(xlim=(limits[0], limits[-1]), ylim=(-0.02, 1.02))
    axes.set_title(
        f"{canvas.label(result.facility)}: {result.probability:.3g} above the allowable "
        f"(95 % interval {low:.3g} to {high:.3g})"
    )
    canvas.legend(axes)


@canvas.draw.register
def _deformation_index(result: DeformationIndex, figure: FigureBase) -> None:
    axes, finite = figure.subplots(), np.isfinite(result.beta)
    for chosen, mark, label in (
        (finite & ~result.out_of_range, "o", "cases"),
        (finite & result.out_of_range, "x", "outside the method's range"),
    ):
        if chosen.any():
            axes.plot(result.deformation_cm[chosen], result.beta[chosen], mark, ms=4, label=label)
    allowed = f"allowable, {result.allowable_cm:g} cm"
    axes.axvline(result.allowable_cm, color=canvas.RED, linestyle="--", label=allowed)
    axes.axhline(0, color=canvas.GREY, zorder=0)
    if np.abs(result.beta[finite]).max(initial=0) > 20:
        axes.set_yscale("symlog", linthresh=10, linscale=3)
        canvas.plain_log(axes.yaxis)
    hidden = "" if finite.all() else f"; {(~finite).sum()} infinite, not shown"
    axes.set(xlabel="Mean deformation (cm)", ylabel="Reliability index", xlim=(0, None))
    axes.set_title(f"Method {result.method}{hidden}")
    canvas.legend(axes)
