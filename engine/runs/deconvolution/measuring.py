"""From profiles to components, by setting each against the recorded signal."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Mask
from engine.runs.deconvolution.component import Component
from engine.runs.deconvolution.noise_and_width import NoiseAndWidth
from engine.runs.deconvolution.profiles import Neighbours, Profile, shapes_over
from engine.runs.integration import Elution, Window, feet, integrated, likeness
from engine.runs.run import Run
from engine.spectrum import Spectrum

FEWEST_IONS = 3
_RIPPLE, _SAME_AS_BACKGROUND = 0.15, 0.95


@dataclass(frozen=True, eq=False)
class Measured:
    profiles: tuple[int, ...]
    """The places of those that it was made from."""
    component: Component
    elution: Elution
    scans: slice
    shares: Floats
    """In those scans, of each ion of its spectrum."""
    areas: Floats
    """Of each of the run's m/z."""
    purity: Floats
    """Its share of each ion's whole signal at its top."""


@dataclass(frozen=True)
class Measuring:
    run: Run
    typical: NoiseAndWidth
    late: Floats
    """The part of a scan by which each m/z lags."""
    saturated: Mask
    """The cells of the run's table that were restored."""
    neighbours: Neighbours

    def one(self, places: Sequence[int]) -> Measured | None:
        """These profiles as one compound. None if the signal does not bear them out."""
        run, parts = self.run, [self.neighbours.profiles[at] for at in places]
        whole = _together(parts)
        shape = np.concatenate([[0], whole.shape, [0]])
        first, last = feet(shape, whole.width)
        start, end = max(0, whole.start - 1 + first), min(len(run.times), whole.start + last)
        margin = int(whole.width) + 2  # in which to see the background
        low, high = max(0, start - margin), min(len(run.times), end + margin)
        others = [each for each in self.neighbours.of(-1, low, high) if each not in parts]
        columns = whole.heights.nonzero()[0]
        shapes = shapes_over((*parts, *others), low - 1, high + 1)
        heights = np.array([each.heights[columns] for each in (*parts, *others)], float)
        own = shapes[: len(parts)].T @ heights[: len(parts)]
        rest = shapes[len(parts) :].T @ heights[len(parts) :]
        # What is left of a tail at its foot is background, as under a ruler.
        along = np.clip((np.arange(low - 1, high + 1) - start) / max(1, end - 1 - start), 0, 1)
        if start > 0:
            own -= np.outer(1 - along, own[start - low + 1])
        if end < len(run.times):
            own -= np.outer(along, own[end - low])
        signal = run.intensity[low:high].take(columns, axis=1).astype(float)
        noise = self.typical.noise_at(signal.min(axis=0), round(whole.apex), columns)
        window = Window(run.times[low:high], signal, noise, slice(start - low, end - low))
        models = (_as_scanned(np.maximum(each, 0), self.late[columns]) for each in (own, rest))
        elution, its_areas, shares, background = integrated(window, *models)
        if np.count_nonzero(its_areas) < FEWEST_IONS or _is_ripple(shares, background):
            return None
        areas, purity = np.zeros((2, len(run.mz)))
        areas[columns], top = its_areas, elution.share.max()
        core = elution.share * (elution.share >= 0.6 * top)
        at_the_top = core @ signal[window.limits] * (top / (core @ core))
        purity[columns] = np.minimum(its_areas * (top / elution.area) / (at_the_top + 1e-9), 1)
        restored = self.saturated[start:end].take(columns, axis=1).any(axis=0)
        component = Component(
            float(np.interp(whole.apex, np.arange(low, high), window.times)),
            float(elution.times[0]),
            float(elution.times[-1]),
            elution.area,
            Spectrum(run.mz[areas > 0], areas[areas > 0] * (top / elution.area)),
            whole.width * run.scan_minutes,
            whole.strength,
            is_saturated=bool(its_areas @ restored > 0.1 * elution.area) or whole.is_flood,
            elution=elution,
        )
        return Measured(
            tuple(places),
            component,
            elution,
            slice(start, end),
            shares[:, its_areas > 0],
            areas,
            purity,
        )


def _is_ripple(shares: Floats, background: Floats) -> bool:
    """On a solvent's tail, on air or on bleed: a little more of just what is there anyway."""
    top = shares.sum(axis=1).argmax()
    own, under = np.maximum(shares[top], 0), background[top]
    return bool(own.sum() < _RIPPLE * under.sum() and likeness(own, under) > _SAME_AS_BACKGROUND)


def _together(parts: Sequence[Profile]) -> Profile:
    if len(parts) == 1:
        return parts[0]
    start, end = min(each.start for each in parts), max(each.end for each in parts)
    shape = [each.heights.sum() for each in parts] @ shapes_over(parts, start, end)
    heights = np.sum([each.heights for each in parts], axis=0)
    whole = Profile(0, 0, max(each.strength for each in parts), start, shape, heights)
    whole.is_flood = any(each.is_flood for each in parts)
    whole.reshape(start, shape)
    return whole


def _as_scanned(model: Floats, late: Floats) -> Floats:
    """It loses its first and last scans."""
    before, after = np.maximum(late, 0), np.maximum(-late, 0)
    moved: Floats = model[1:-1] * (1 - before - after) + model[:-2] * before + model[2:] * after
    return moved
