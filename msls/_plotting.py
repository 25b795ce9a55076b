"""Plots on the caller's matplotlib axes, in the data's own units."""

# Else inspect.signature would look for Axes, which is imported only when something is drawn.
from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from engine.arguments import checks_keywords
from engine.arrays import Floats
from engine.errors import InputError
from engine.io.safe_text import printable
from engine.limits import MAX_MZ, MAX_PEAKS
from engine.record import Entry, as_entry
from engine.runs.run import Run
from engine.spectrum import Spectrum, landmark_peaks, unit_mass
from engine.user_input import parse_whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_UNKNOWN_COLOUR, _REFERENCE_COLOUR = "#1a1a1a", "#0072b2"
_LABEL_WIDTH, _LABEL_HEIGHT = 0.016, 7
"""Roughly, on axes of the usual size: a digit as a share of the m/z axis, and a line in %."""


@checks_keywords
def plot_spectrum(
    spectrum: Entry | Spectrum,
    *,
    ax: Axes | None = None,
    color: str = _UNKNOWN_COLOUR,
    labels: int = 10,
) -> Axes:
    """Draw a spectrum: a stick at each m/z, with the tallest at 100.

    Args:
        spectrum: A bare spectrum; or an entry or record, whose name becomes the title.
        ax: The matplotlib axes to draw on. The default is pyplot's current axes.
        color: Any colour of matplotlib.
        labels: The most peaks to label with their m/z.

    Returns:
        The axes.
    """
    entry, most = as_entry(spectrum), parse_whole(str(labels), "labels", 0, MAX_PEAKS)
    ax = _axes(ax)
    _draw_sticks(ax, [(entry.spectrum, color, 1)], most)
    ax.set_ylim(0, 110)
    if entry.name:
        ax.set_title(_literal(entry.name))
    return ax


@checks_keywords
def plot_mirror(
    top: Entry | Spectrum,
    bottom: Entry | Spectrum,
    *,
    ax: Axes | None = None,
    colors: tuple[str, str] = (_UNKNOWN_COLOUR, _REFERENCE_COLOUR),
    labels: int = 10,
) -> Axes:
    """Draw two spectra head to tail, each with its name if it has one.

    Args:
        top: The spectrum that points up, from 0 to 100: usually the unknown.
        bottom: The one that points down, from 0 to -100: usually a hit's `record`.
        ax: The matplotlib axes to draw on. The default is pyplot's current axes.
        colors: Of the top and of the bottom.
        labels: The most peaks of each to label with their m/z.

    Returns:
        The axes.
    """
    upper, lower = as_entry(top), as_entry(bottom)
    most = parse_whole(str(labels), "labels", 0, MAX_PEAKS)
    if isinstance(colors, str) or len(colors) != 2:
        raise InputError(f"colors is a pair, as in ('black', 'red'), not {colors!r:.60}")
    ax = _axes(ax)
    _draw_sticks(ax, [(upper.spectrum, colors[0], 1), (lower.spectrum, colors[1], -1)], most)
    ax.axhline(0, color="grey", linewidth=0.5)
    ax.set_ylim(-135, 135)
    ax.yaxis.set_major_formatter(lambda height, _: f"{abs(height):g}")
    for entry, color, y, side in (
        (upper, colors[0], 0.98, "top"),
        (lower, colors[1], 0.02, "bottom"),
    ):
        if entry.name:
            name = _literal(entry.name)
            ax.text(0.02, y, name, transform=ax.transAxes, va=side, color=color, clip_on=True)
    return ax


@checks_keywords
def plot_chromatogram(
    run: Run,
    mz: int | Iterable[int] | None = None,
    *,
    ax: Axes | None = None,
    color: str | None = None,
    label: str | None = None,
) -> Axes:
    """Draw a run's signal against its time in minutes. Calls on the same axes overlay their runs.

    Args:
        run: What `read_run` gave.
        mz: An ion, or several, each of which gets a line. The default is the total ion current.
            A selected ion's line has a gap wherever the ion was not recorded.
        ax: The matplotlib axes to draw on. The default is pyplot's current axes.
        color: Any colour of matplotlib. By default each line takes the next of the axes.
        label: What the legend calls the run. The default is the name of its file.

    Returns:
        The axes.
    """
    if not isinstance(run, Run):
        raise InputError(f"plot_chromatogram takes what read_run gives, not {run!r:.60}")
    name = Path(run.name).name if label is None else str(label)
    if mz is None:
        signals = {name: run.tic}
    else:
        several = mz if isinstance(mz, Iterable) and not isinstance(mz, str) else [mz]
        ions = [parse_whole(str(each), "m/z", 1, MAX_MZ) for each in several]
        signals = {f"{name} m/z {ion}".strip(): _where_recorded(run, ion) for ion in ions}
    ax = _axes(ax)
    for text, signal in signals.items():
        # A legend leaves out a label that starts with an underscore.
        shown = _literal(f" {text}" if text.startswith("_") else text)
        (line,) = ax.plot(run.times, signal, color=color, linewidth=0.8, label=shown)
        line.sticky_edges.y.append(0)
    ax.set(xlabel="Retention time (min)", ylabel="Intensity")
    if any(signals):
        ax.legend(frameon=False)
    return ax


def _where_recorded(run: Run, mz: int) -> Floats:
    if run.recorded is None:
        return run.ion_chromatogram(mz)
    if mz not in run.mz:
        recorded = ", ".join(map(str, run.mz))
        raise InputError(f"{run.name}: m/z {mz} is not among its selected ions: {recorded}")
    return np.where(run.recorded[:, run.mz == mz][:, 0], run.ion_chromatogram(mz), np.nan)


def _axes(given: Axes | None) -> Axes:
    from matplotlib.axes import Axes

    if given is None:
        from matplotlib import pyplot

        return pyplot.gca()
    if not isinstance(given, Axes):
        raise InputError(f"ax is one matplotlib Axes, not {given!r:.60}")
    return given


def _literal(text: str) -> str:
    """Escaped, not flagged, so that it stays literal in a legend that the caller makes anew."""
    from matplotlib import rcParams

    return printable(text).replace("$", r"\$" if rcParams["text.parse_math"] else "$")


def _draw_sticks(ax: Axes, sides: list[tuple[Spectrum, str, int]], most_labels: int) -> None:
    """Each side is a spectrum, its colour, and 1 to point up or -1 to point down."""
    span = float(np.ptp(np.concatenate([spectrum.mz for spectrum, _, _ in sides])))
    for spectrum, color, sign in sides:
        heights = 100 * spectrum.intensity / spectrum.intensity.max()
        ax.vlines(spectrum.mz, 0, sign * heights, color=color, linewidth=1)
        for text, mz, height, side in _peak_labels(spectrum, heights, span)[:most_labels]:
            ax.annotate(
                text,
                (mz, sign * height),
                (0, 2 * sign),
                textcoords="offset points",
                ha=side,
                va="bottom" if sign > 0 else "top",
                fontsize="small",
            )
    ax.set_xlabel("m/z", style="italic")
    ax.set_ylabel("Relative intensity (%)")


def _peak_labels(
    spectrum: Spectrum, heights: Floats, span: float
) -> list[tuple[str, float, float, str]]:
    """Each with its peak's place and its alignment, the most telling first.

    None covers a peak or another label. One beside a taller peak leans away from that.
    """
    units = unit_mass(spectrum.mz)
    labels: list[tuple[str, float, float, str]] = []
    middles: list[float] = []
    for unit in landmark_peaks(spectrum.unit.by_mz()):
        tallest = np.where(units == unit, heights, -1).argmax()
        mz, height = float(spectrum.mz[tallest]), float(heights[tallest])
        text, half_digit = f"{mz:g}", _LABEL_WIDTH * span / 2
        half = half_digit * len(text)
        for side, middle in {"center": mz, "left": mz + half, "right": mz - half}.items():
            covers_peak = heights[abs(spectrum.mz - middle) <= half].max(initial=0) > height
            covers_label = any(
                abs(middle - x) < half_digit * len(text + other) and abs(height - y) < _LABEL_HEIGHT
                for (other, _, y, _), x in zip(labels, middles, strict=True)
            )
            if not (covers_peak or covers_label):
                labels.append((text, mz, height, side))
                middles.append(middle)
                break
    return labels
