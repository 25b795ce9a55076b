"""Two compounds that one run has apart, and another has as one peak.

Left so, the second run would have too much of one and none of the other.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.runs.alignment.likeness import in_rows, width_of
from engine.runs.deconvolution.component import Component
from engine.spectrum import Spectrum

_LEAST_SHARE = 0.03
"""Of the peak that it hides in."""
_BETTER_FIT = 2
"""A hidden compound must cut the squared misfit of that peak's spectrum by this factor."""
_FAINT = 0.002
"""An ion under this share of a spectrum may be missed by chance."""


class _Pair(NamedTuple):
    """Two overlapping peaks of one run."""

    host: Component
    guest: Component
    group: int
    """The guest's."""


def with_hidden_peaks(groups: Sequence[dict[int, Component]]) -> list[dict[int, Component]]:
    """A compound that a run lacks gets its part of a neighbour whose spectrum there holds it.

    An area that the operator has set stays whole.
    """
    shared = [dict(each) for each in groups]
    largest = [max(each.values(), key=lambda peak: peak.area) for each in groups]
    minutes = np.array([each.minutes for each in largest])
    widths = np.array([width_of(each) for each in largest])
    for at in np.argsort([-each.area for each in largest]).tolist():
        near = np.flatnonzero(np.abs(minutes - minutes[at]) < np.maximum(widths, widths[at]))
        pairs = sorted(_pairs(groups, at, near.tolist()), key=lambda each: -each.guest.area)
        for run in (run for run, peak in groups[at].items() if not peak.manual):
            lacking = [each for each in pairs if run not in shared[each.group]]
            for group, part in _parts(shared[at][run], at, lacking):
                shared[group][run] = part
    return shared


def _pairs(groups: Sequence[dict[int, Component]], at: int, near: list[int]) -> Iterator[_Pair]:
    """With each neighbour, from the run that has most of that."""
    for other in near:
        if both := sorted(groups[at].keys() & groups[other].keys()):
            pairs = (_Pair(groups[at][run], groups[other][run], other) for run in both)
            pair = max(pairs, key=lambda each: each.guest.area)
            if pair.guest.area >= _LEAST_SHARE * pair.host.area:
                yield pair


def _parts(peak: Component, group: int, pairs: list[_Pair]) -> Iterator[tuple[int, Component]]:
    """Each with its group. There are none if the peak is its own compound alone."""
    if not pairs:
        return
    peaks = (peak, pairs[0].host, *(each.guest for each in pairs))
    whole, *pure = in_rows([each.recorded for each in peaks])
    models = _models(whole, np.array(pure))
    shares = models[1:] * np.minimum(whole / (models.sum(axis=0) + 1e-30), 1)
    if not (shares.any() and models[0].any()):
        return
    yield group, _part(peak, whole - shares.sum(axis=0))
    for (_, guest, its_group), share in zip(pairs, shares, strict=True):
        if share.any():
            part = _part(replace(peak, overloaded=None), share)
            yield its_group, replace(part, minutes=guest.minutes, width=guest.width)


def _models(whole: Floats, pure: Floats) -> Floats:
    """How much of each pure spectrum the whole holds. All but the first must earn their place."""
    from scipy.optimize import nnls

    weights = (whole + _FAINT) ** -0.5

    def fit(kept: Floats) -> tuple[Floats, float]:
        amounts, misfit = nnls((pure * kept[:, None] * weights).T, whole * weights)
        return amounts, misfit**2

    kept = np.ones(len(pure))
    amounts, misfit = fit(kept)
    for at in range(len(pure) - 1, 0, -1):
        fewer = kept * (np.arange(len(pure)) != at)
        without, worse = fit(fewer)
        if amounts[at] < _LEAST_SHARE or worse < _BETTER_FIT * misfit:
            kept, amounts, misfit = fewer, without, worse
    models: Floats = amounts[:, None] * pure
    return models


def _part(peak: Component, fractions: Floats) -> Component:
    """With those fractions of its area, by m/z."""
    mz = np.flatnonzero(fractions > 1e-9)
    share = float(fractions.sum())
    spectrum = Spectrum(mz, fractions[mz] * peak.recorded.intensity.sum())
    return replace(
        peak,
        area=share * peak.area,
        spectrum=peak.spectrum if peak.overloaded else spectrum,
        overloaded=peak.overloaded and spectrum,
        signal_to_noise=peak.signal_to_noise * share**0.5,
        elution=peak.elution and peak.elution.scaled(share),
        is_covered=True,
    )
