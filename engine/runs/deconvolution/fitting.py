"""Explaining each ion's chromatogram as the nearby profiles on a sloping background."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.optimize import isotonic_regression

from engine.arrays import Floats, Ints
from engine.runs.deconvolution.noise_and_width import NoiseAndWidth
from engine.runs.deconvolution.profiles import Profile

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
        others = sorted(
            others, key=lambda each: abs(each.apex - profile.apex) / (each.width + profile.width)
        )
        near = table[start:end]
        core = slice(*(each - start for each in profile.window(0.3, len(table))))
        tops = near.max(axis=0)
        varies = (tops - near.min(axis=0) > typical.threshold / 2) & (near[core].max(axis=0) > 0)
        self.columns: Ints = varies.nonzero()[0]
        measured = near.take(self.columns, axis=1).astype(float)
        self.level = tops[self.columns].astype(float)
        self.noise = typical.noise_at(measured.mean(axis=0), round(profile.apex), self.columns)
        every = np.array([each.over(start, end) for each in (profile, *others)])
        self.shapes = every[:_MOST_FITTED]
        if far := others[_MOST_FITTED - 1 :]:
            heights = np.array([each.heights for each in far]).take(self.columns, axis=1)
            measured -= every[_MOST_FITTED:].T @ heights
        background = _background(end - start)
        shapes = self.shapes - self.shapes @ background @ background.T
        measured -= background @ (background.T @ measured)
        self.gram = shapes @ shapes.T + 1e-3 * np.eye(len(shapes))
        self.parts, self.gain = _non_negative_fit(self.gram, shapes @ measured)
        self.left = measured - shapes.T @ self.parts
        self.scatter = np.sqrt(np.einsum("si,si->i", self.left, self.left) / (end - start))

    def settle(self) -> None:
        """Gives the profile its heights, and the evidence for it."""
        gram, own = self.gram, self.parts[0]
        doubt = min(np.linalg.inv(gram)[0, 0], 4 / gram[0, 0]) ** 0.5
        error = np.maximum(self.scatter, self.noise / 2) * doubt
        self.profile.heights[:] = 0
        self.profile.heights[self.columns] = own * (own > _SIGNIFICANT * error)
        height = np.maximum(self.parts.max(axis=0), self.level / 2)
        variance = self.noise**2 + self.scatter**2 + (_SHAPE_ERROR * height) ** 2
        each_ion = self.gain / variance
        self.profile.evidence = (
            float(np.maximum(each_ion - 2, 0).sum()) / max(1, self.profile.width / 4) ** 0.5
        )

    @property
    def purity(self) -> Floats:
        """Each ion's share that is the profile's own, while the profile elutes."""
        overlaps = self.shapes @ self.shapes[0] / (self.shapes[0] @ self.shapes[0])
        purity: Floats = self.profile.heights[self.columns] / (overlaps @ self.parts + 1e-9)
        return purity

    def refine(self) -> None:
        """The profile's shape anew, from all its ions, each by how much it is the profile's own."""
        profile, own = self.profile, self.profile.heights[self.columns]
        weights = (
            own * self.purity**2 / (self.noise**2 + self.scatter**2 + (_SHAPE_ERROR * own) ** 2)
        )
        if (total := weights @ own) <= 0:
            return
        self.change_shape(profile, self.left @ weights / total)

    def change_shape(self, profile: Profile, change: Floats) -> None:
        low, high = min(self.start, profile.start), max(self.end, profile.end)
        shape = profile.over(low, high)
        # The window's ends stay as they are, since a change there could be the background's.
        ends = max(1, len(change) // 8)
        first, last = change[:ends].sum() / ends, change[-ends:].sum() / ends
        drift = first + np.arange(len(change)) * ((last - first) / max(1, len(change) - 1))
        shape[self.start - low : self.end - low] += change - drift
        top = min(max(round(profile.apex) - low, 0), len(shape) - 1)
        shape = _with_one_top(np.maximum(shape, 0), top, profile.width)
        if shape.max() > 0:
            profile.heights = profile.heights * shape.max()
            profile.reshape(low, shape)


def _with_one_top(shape: Floats, near: int, width: float) -> Floats:
    first = max(0, near - int(width / 2) - 1)
    top = first + int(shape[first : near + int(width / 2) + 2].argmax())
    rising = isotonic_regression(shape[: top + 1]).x
    falling = isotonic_regression(shape[top:], increasing=False).x
    return np.concatenate([rising[:-1], [max(rising[-1], falling[0])], falling[1:]])


@cache
def _background(scans: int) -> Floats:
    """A level and a slope, as orthonormal columns."""
    basis: Floats = np.linalg.qr(np.vander(np.arange(scans, dtype=float), 2))[0]
    return basis


@cache
def _subsets(count: int) -> tuple[Floats, Floats]:
    """For each choice of profiles, which pairs it holds, and a unit matrix for those left out.

    The odd choices have the first profile.
    """
    chosen = (np.arange(1 << count)[:, None] >> np.arange(count) & 1).astype(float)
    pairs = chosen[:, :, None] * chosen[:, None, :]
    return pairs, np.eye(count) * (1 - pairs)


def _non_negative_fit(gram: Floats, pull: Floats) -> tuple[Floats, Floats]:
    """Least squares for all ions at once; and for each, the squares that only the first explains.

    With so few profiles it is quickest to try every choice of them.
    """
    count, (pairs, left_out) = len(gram), _subsets(len(gram))
    inverses = (np.linalg.inv(gram * pairs + left_out) * pairs).transpose(1, 0, 2)
    # By profile, choice and ion, so that sums over the profiles run along whole rows.
    parts = (inverses.reshape(-1, count) @ pull).reshape(count, len(pairs), -1)
    explained = np.einsum("psi,pi->si", parts, pull) * (parts.min(axis=0) >= 0)
    best, ions = explained.argmax(axis=0), np.arange(pull.shape[1])
    return parts[:, best, ions], explained[best, ions] - explained[::2].max(axis=0)
