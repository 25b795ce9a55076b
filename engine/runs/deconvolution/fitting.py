"""Explaining each ion's chromatogram as the nearby profiles on a sloping background."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from engine.arrays import Floats, Ints
from engine.runs.deconvolution.curves import made_to_rise
from engine.runs.deconvolution.noise_and_width import NoiseAndWidth
from engine.runs.deconvolution.profiles import Profile, shapes_over

_MOST_FITTED = 5
"""Profiles fitted together. Others that reach into the window count with their heights so far."""
_SIGNIFICANT = 2.5
_SHAPE_ERROR = 0.03
"""However strong an ion is, its shape may be off by this share of its height."""


class LocalFit:
    """Of the scans around one profile. Arrays have a column for each ion that has any signal."""

    def __init__(
        self, table: Floats, profile: Profile, others: Sequence[Profile], typical: NoiseAndWidth
    ) -> None:
        self.profile = profile
        self.start, self.end = start, end = profile.window(2, len(table))
        apex, width = profile.apex, profile.width
        others = sorted(others, key=lambda each: abs(each.apex - apex) / (each.width + width))
        near, core = table[start:end], table[slice(*profile.window(0.3, len(table)))]
        tops = near.max(axis=0)
        varies = (tops - near.min(axis=0) > typical.threshold / 2) & (core.max(axis=0) > 0)
        self.columns: Ints = varies.nonzero()[0]
        self.signal = near.take(self.columns, axis=1)
        measured = self.signal.astype(float)
        self.level = tops[self.columns].astype(float)
        mean, background = _background(end - start)
        self.noise = typical.noise_at(mean @ measured, round(apex), self.columns)
        every = shapes_over((profile, *others), start, end)
        self.shapes = every[:_MOST_FITTED]
        if far := others[_MOST_FITTED - 1 :]:
            heights = np.array([each.heights for each in far]).take(self.columns, axis=1)
            measured -= every[_MOST_FITTED:].T @ heights
        shapes = self.shapes - self.shapes @ background @ background.T
        measured -= background @ (background.T @ measured)
        gram = shapes @ shapes.T
        gram.flat[:: len(gram) + 1] += 1e-3  # so that two like shapes still have a solution
        inverses = _inverses_of_subsets(gram)
        # The last subset holds every profile, and gives the error of a height for unit noise.
        self._doubt = min(inverses[-1, 0, 0], 4 / gram[0, 0]) ** 0.5
        self.parts, self.gain = _non_negative_fit(inverses, shapes @ measured)
        measured -= shapes.T @ self.parts
        self.left = measured
        scatter_squared = mean @ (measured * measured)
        self.scatter, self._variance = np.sqrt(scatter_squared), self.noise**2 + scatter_squared

    def settle(self) -> None:
        """Gives the profile its heights, and the evidence for it."""
        own, error = self.parts[0], np.maximum(self.scatter, self.noise / 2) * self._doubt
        own = _within_the_signal(own, self._signal_at_the_top())
        self.profile.heights[:] = 0
        self.profile.heights[self.columns] = own * (own > _SIGNIFICANT * error)
        height = np.maximum(
            (self.shapes.max(axis=1)[:, None] * self.parts).max(axis=0), self.level / 2
        )
        variance = self._variance + (_SHAPE_ERROR * height) ** 2
        each_ion = self.gain / variance
        self.profile.evidence = (
            float(np.maximum(each_ion - 2, 0).sum()) / max(1, self.profile.width / 4) ** 0.5
        )

    def _signal_at_the_top(self) -> Floats:
        core = self.shapes[0] * (self.shapes[0] >= 0.8 * self.shapes[0].max())
        heights: Floats = core @ self.signal / (core @ core + 1e-9)
        return heights

    @property
    def purity(self) -> Floats:
        """Each ion's share that is the profile's own, while the profile elutes."""
        overlaps = self.shapes @ self.shapes[0] / (self.shapes[0] @ self.shapes[0])
        purity: Floats = self.profile.heights[self.columns] / (overlaps @ self.parts + 1e-9)
        return purity

    def refine(self) -> None:
        """The profile's shape anew, from all its ions, each by how much it is the profile's own."""
        profile, own = self.profile, self.profile.heights[self.columns]
        weights = own * self.purity**2 / (self._variance + (_SHAPE_ERROR * own) ** 2)
        if (total := weights @ own) <= 0:
            return
        self.change_shape(profile, self.left @ weights / total, self.signal @ weights / total)

    def change_shape(self, profile: Profile, change: Floats, most: Floats | float = np.inf) -> None:
        low, high = min(self.start, profile.start), max(self.end, profile.end)
        shape = profile.over(low, high)
        # The window's ends stay as they are, since a change there could be the background's.
        ends = max(1, len(change) // 8)
        first, last = change[:ends].sum() / ends, change[-ends:].sum() / ends
        drift = first + np.arange(len(change)) * ((last - first) / max(1, len(change) - 1))
        within = slice(self.start - low, self.end - low)
        shape[within] = _within_the_signal(shape[within] + change - drift, most)
        top = min(max(round(profile.apex) - low, 0), len(shape) - 1)
        shape = _with_one_top(np.maximum(shape, 0), top, profile.width)
        if shape.max() > 0:
            profile.heights = profile.heights * shape.max()
            profile.reshape(low, shape)


def _within_the_signal(model: Floats, signal: Floats | float) -> Floats:
    """The fitted background is free to go below 0, which would let a dip pass for a peak."""
    return np.minimum(model, signal)


def _with_one_top(shape: Floats, near: int, width: float) -> Floats:
    first = max(0, near - int(width / 2) - 1)
    top = first + int(shape[first : near + int(width / 2) + 2].argmax())
    *front, front_top = made_to_rise(shape[: top + 1].tolist())
    *back, back_top = made_to_rise(shape[top:][::-1].tolist())
    return np.array([*front, max(front_top, back_top), *back[::-1]])


@cache
def _background(scans: int) -> tuple[Floats, Floats]:
    """The weights that give a mean; and a level and a slope, as orthonormal columns."""
    places = np.arange(scans, dtype=float)
    basis: Floats = np.linalg.qr(np.vander(places, 2))[0]
    return np.full(scans, 1 / scans), basis


@cache
def _subsets(count: int) -> tuple[Floats, Floats]:
    """For each choice of profiles, which pairs it holds, and a unit matrix for those left out.

    The odd choices have the first profile.
    """
    chosen = (np.arange(1 << count)[:, None] >> np.arange(count) & 1).astype(float)
    pairs = chosen[:, :, None] * chosen[:, None, :]
    return pairs, np.eye(count) * (1 - pairs)


def _inverses_of_subsets(gram: Floats) -> Floats:
    pairs, left_out = _subsets(len(gram))
    inverses: Floats = np.linalg.inv(gram * pairs + left_out) * pairs
    return inverses


def _non_negative_fit(inverses: Floats, pull: Floats) -> tuple[Floats, Floats]:
    """Least squares for all ions at once; and for each, the squares that only the first explains.

    With so few profiles it is quickest to try every choice of them.
    """
    choices, (count, ions) = len(inverses), pull.shape
    # By profile, choice and ion, so that sums over the profiles run along whole rows.
    parts = (inverses.transpose(1, 0, 2).reshape(-1, count) @ pull).reshape(count, choices, ions)
    explained = np.einsum("psi,pi->si", parts, pull)
    explained *= parts.min(axis=0) >= 0
    best = explained.argmax(axis=0) * ions + np.arange(ions)
    gain = explained.take(best) - explained[::2].max(axis=0)
    return parts.reshape(count, choices * ions).take(best, axis=1), gain
