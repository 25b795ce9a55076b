"""From profiles to components, by setting each against the recorded signal."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.runs.deconvolution.component import Component
from engine.runs.deconvolution.dips import NEIGHBOUR_ERROR, short_of_a_dip
from engine.runs.deconvolution.noise_and_width import NoiseAndWidth
from engine.runs.deconvolution.profiles import Neighbours, Profile, shapes_over
from engine.runs.integration import Elution, Window, feet, integrated, likeness
from engine.runs.run import Run
from engine.spectrum import Spectrum

FEWEST_IONS = 3
COVERED = 0.4
"""A peak is covered if its neighbours have this share of the signal at its top."""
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
        is_joined = len(parts) > 1
        present = run.intensity[round(whole.apex)] if is_joined else 0
        columns = np.flatnonzero(whole.heights + present)
        low, window, own, rest = self._around(whole, parts, columns)
        if is_joined:
            own, rest = _filled_out(own, rest, window)
        scans = slice(low + window.limits.start, low + window.limits.stop)
        is_inside = np.array([scans.start > 0, scans.stop < len(run.times)])
        # What is left of a tail at its foot is background, as under a ruler.
        ends = [window.limits.start, window.limits.stop - 1]
        along = np.interp(np.arange(len(own)), ends, (0, 1))
        own -= (np.column_stack([1 - along, along]) * is_inside) @ own[ends]
        elution, its_areas, shares = integrated(window, np.maximum(own, 0), rest)
        alone = (window.signal - rest)[window.limits]
        if np.count_nonzero(its_areas) < FEWEST_IONS or _is_ripple(shares, alone, is_inside):
            return None
        areas, purity = np.zeros((2, len(run.mz)))
        areas[columns], top = its_areas, elution.share.max()
        core = elution.share * (elution.share >= 0.6 * top)
        at_the_top = core @ window.signal[window.limits] * (top / (core @ core))
        purity[columns] = np.minimum(its_areas * (top / elution.area) / (at_the_top + 1e-9), 1)
        at = window.limits.start + int(elution.share.argmax())
        covered = rest[at] / (np.maximum(own[at], 0) + rest[at] + 1e-30)
        restored = self.saturated[scans].take(columns, axis=1).any(axis=0)
        component = Component(
            float(np.interp(whole.apex - low, np.arange(len(own)), window.times)),
            float(elution.times[0]),
            float(elution.times[-1]),
            elution.area,
            Spectrum(run.mz[areas > 0], areas[areas > 0] * (top / elution.area)),
            whole.width * run.scan_minutes,
            whole.strength,
            is_saturated=bool(its_areas @ restored > 0.1 * elution.area) or whole.is_flood,
            elution=elution,
            is_covered=bool(its_areas @ covered > COVERED * elution.area),
        )
        shares = shares[:, its_areas > 0]
        return Measured(tuple(places), component, elution, scans, shares, areas, purity)

    def _around(
        self, whole: Profile, parts: Sequence[Profile], columns: Ints
    ) -> tuple[int, Window, Floats, Floats]:
        """A window's first scan, the window, and the models of the peak and of its neighbours."""
        run, margin = self.run, int(whole.width) + 2
        first, last = feet(np.concatenate([[0], whole.shape, [0]]), whole.width)
        start, end = max(0, whole.start - 1 + first), min(len(run.times), whole.start + last)
        low, high = max(0, start - margin), min(len(run.times), end + margin)
        others = [each for each in self.neighbours.of(-1, low, high) if each not in parts]
        shapes = shapes_over((*parts, *others), low - 1, high + 1)
        heights = np.array([each.heights[columns] for each in (*parts, *others)], float)
        own, rest = (
            _as_scanned(shapes[some].T @ heights[some], self.late[columns])
            for some in (slice(len(parts)), slice(len(parts), None))
        )
        signal = run.intensity[low:high].take(columns, axis=1).astype(float)
        noise = self.typical.noise_at(signal.min(axis=0), round(whole.apex), columns)
        window = Window(run.times[low:high], signal, noise, slice(start - low, end - low))
        first, last = short_of_a_dip(window, own, rest)
        limits = slice(max(start - low - first, 0), min(end - low, last) - first)
        window = Window(window.times[first:last], signal[first:last], noise, limits)
        return low + first, window, own[first:last], rest[first:last]


def _filled_out(own: Floats, rest: Floats, window: Window) -> tuple[Floats, Floats]:
    """Both models, with what follows a joined peak's shape though none of its parts has it."""
    shape, peaks = own.sum(axis=1), own + rest
    shape /= shape.max() + 1e-30
    left = window.signal - peaks
    left -= np.linspace(left[0], left[-1], len(left))
    more, theirs = (shape @ each / (shape @ shape + 1e-30) for each in (left, rest))
    more *= more > 3 * window.noise + NEIGHBOUR_ERROR * theirs
    # So that nothing is claimed twice, only a scan's largest peak adds, and proportions are kept.
    filled = peaks + np.outer(shape * (own.sum(axis=1) > rest.sum(axis=1)), more)
    rest = filled * rest / np.where(rest > 0, peaks, 1)
    return np.maximum(filled - rest, 0), rest


def _is_ripple(shares: Floats, alone: Floats, is_inside: Mask) -> bool:
    """Hardly more of what is there anyway: on a solvent's tail or on bleed, or beside a dip."""
    top = shares.sum(axis=1).argmax()
    under = np.maximum(max(alone[[0, -1]] * is_inside[:, None], key=np.sum), 0)
    is_low = alone[top].sum() < (1 + _RIPPLE) * under.sum()
    return bool(is_low and likeness(np.maximum(shares[top], 0), under) > _SAME_AS_BACKGROUND)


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
