"""Biemann's similarity index, over all peaks of both spectra."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.library.index.snapshot import PeakLists
from engine.search.classic.unknown import Facing


class BiemannScores(NamedTuple):
    si: Floats
    mean_ratio: Floats
    unshared_share: Floats
    ratio_by_peak: Floats
    weight_by_peak: Ints


def score_biemann(facing: Facing, stored: PeakLists) -> BiemannScores:
    owner = stored.owner

    def total(per_peak: Floats | Ints) -> Floats:
        return np.bincount(owner, per_peak, minlength=len(stored.counts)).astype(float)

    found = facing.only(owner).heights(stored.mz)
    shared = found > 0
    larger = np.maximum(found, stored.intensity)
    ratio = np.minimum(found, stored.intensity) / larger
    weight = np.where(larger >= 100, 12, np.where(larger > 10, 4, 1)) * shared
    mean_ratio = total(weight * ratio) / np.maximum(total(weight), 1)

    everything = facing.total + total(stored.intensity)
    unshared_share = 1 - total((found + stored.intensity) * shared) / everything
    return BiemannScores(
        mean_ratio / (1 + unshared_share), mean_ratio, unshared_share, ratio, weight
    )
