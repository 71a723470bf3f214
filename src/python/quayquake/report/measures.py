"""Response spectra, Fourier spectra and the slip of blocks."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase

from quayquake._base.checks import Floats
from quayquake.motion import FourierSpectrum, ResponseSpectrum, SlidingDisplacement
from quayquake.report import canvas, charts

#: A name, and the x and y of its points.
_Curve = tuple[str, Floats, Floats]
_MOST_CURVES = 300


@canvas.draw.register
def _spectrum(result: ResponseSpectrum, figure: FigureBase) -> None:
    _spectra(result, [result], figure)


@canvas.draw_several.register
def _spectra(_: ResponseSpectrum, results: Sequence[ResponseSpectrum], figure: FigureBase) -> None:
    ratios = np.unique(np.concatenate([np.ravel(result.damping) for result in results]))
    canvas.resize(figure, 8, 7)
    panels = figure.subplots(3, sharex=True)
    quantities = {
        "sa": "Absolute acceleration (Gal)",
        "sv": "Relative velocity (cm/s)",
        "sd": "Relative displacement (cm)",
    }
    for axes, (key, what) in zip(panels, quantities.items(), strict=True):
        curves = [c for result in results for c in _by_damping(result, key, ratios.size > 1)]
        _curves(axes, curves, named=key == "sa")
        axes.set(ylabel=what, ylim=(0, None))
    periods = np.concatenate([np.ravel(result.periods) for result in results])
    if (positive := periods[periods > 0]).size > 1:
        # The axis is straight below the shortest period, so that a period of 0 has a place.
        if positive.size < periods.size:
            decade = 10 ** np.floor(np.log10(max(positive.min(), 1e-6)))
            panels[-1].set_xscale("symlog", linthresh=decade, linscale=0.3)
            panels[-1].set_xlim(left=0)
        else:
            panels[-1].set_xscale("log")
        canvas.plain_log(panels[-1].xaxis)
    panels[-1].set_xlabel("Period (s)")
    damping = f", {100 * ratios[0]:g} % damping" if ratios.size == 1 else ""
    panels[0].set_title(f"Response spectrum{damping}")


def _by_damping(result: ResponseSpectrum, key: str, say_damping: bool) -> list[_Curve]:
    periods, damping = np.ravel(result.periods), np.ravel(result.damping)
    rows = np.reshape(getattr(result, key), (len(result.records), -1))
    return [
        (
            f"{name}, {100 * h:g} %" if say_damping else name,
            periods[damping == h],
            row[damping == h],
        )
        for name, row in zip(result.records, rows, strict=True)
        for h in np.unique(damping)
    ]


@canvas.draw.register
def _fourier(result: FourierSpectrum, figure: FigureBase) -> None:
    _fouriers(result, [result], figure)


@canvas.draw_several.register
def _fouriers(_: FourierSpectrum, results: Sequence[FourierSpectrum], figure: FigureBase) -> None:
    axes, curves = figure.subplots(), []
    for result in results:
        window = f", Parzen {result.bandwidth_hz:g} Hz" if result.bandwidth_hz else ""
        name = f"{result.record or 'Record'}{window}"
        curves.append((name, result.frequency_hz[1:], result.amplitude[1:]))
    _curves(axes, curves)
    axes.set(xlabel="Frequency (Hz)", ylabel="Fourier amplitude (Gal·s)", title="Fourier spectrum")
    if peak := max(y.max(initial=0) for _, _, y in curves):
        least = min(y.min(initial=peak) for _, _, y in curves)
        axes.set(xscale="log", yscale="log", ylim=(max(least / 2, peak * 1e-5), 2 * peak))
        canvas.plain_log(axes.xaxis)
        canvas.plain_log(axes.yaxis)


@canvas.draw.register
def _slip(result: SlidingDisplacement, figure: FigureBase) -> None:
    axes, ky, what = figure.subplots(), np.ravel(result.ky), "Sliding displacement (cm)"
    if ky.size == 1:
        charts.compare(axes, result.records, {"": result.displacement_cm}, what)
        axes.set_title(f"Rigid block, ky = {ky[0]:.4g}")
        return
    rows = np.reshape(result.displacement_cm, (len(result.records), -1))
    _curves(axes, [(name, ky, row) for name, row in zip(result.records, rows, strict=True)])
    # Slips span decades and end at 0, so the axis is straight below 1 cm.
    axes.set_yscale("symlog", linthresh=1, linscale=0.5)
    canvas.plain_log(axes.yaxis)
    top = 1.5 * rows[np.isfinite(rows)].max(initial=1)
    axes.set(xlabel="Yield coefficient ky", ylabel=what, title="Rigid block", ylim=(0, top))


def _curves(axes: Axes, curves: Sequence[_Curve], *, named: bool = True) -> None:
    """A line for each curve. More than there are colours are drawn alike, and counted."""
    crowd, entries = len(curves) > len(canvas.COLOURS), []
    for name, x, y in curves[:_MOST_CURVES]:
        order = np.argsort(x)
        (line,) = axes.plot(x[order], y[order], "o-" if x.size <= 30 else "-", markersize=3)
        if crowd:
            line.set(color=canvas.BLUE, alpha=0.3, linewidth=0.7)
        entries.append((line, canvas.label(name)))
    if crowd:
        part = f"the first {_MOST_CURVES} of " if len(curves) > _MOST_CURVES else ""
        entries = [(entries[0][0], f"{part}{len(curves):,} curves")]
    if named:
        canvas.legend(axes, entries)
