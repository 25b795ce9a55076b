"""Measures that come from setting the candidates against one another."""

import numpy as np

from engine.arrays import Floats, Mask
from engine.search.best.cells import Cells
from engine.search.best.features import Comparison, closeness
from engine.search.best.grid import Candidates, Grid

POPULARITY = ("has_replicates", "log_spectra", "log_shortlisted")
"""The features that decide what it is worth to a compound to have been measured often."""


def standing(candidates: Candidates) -> dict[str, Floats | Mask]:
    return {
        "low_energy": candidates.low_energy > 0,
        "log_quality": np.log(candidates.quality),
        "has_replicates": candidates.spectra > 1,
        "log_spectra": np.log(np.maximum(candidates.spectra, 1)),
    }


def rivalry(
    grid: Grid, cells: Cells, comparison: Comparison, candidates: Candidates
) -> dict[str, Floats | Mask]:
    shape, target = (cells.on_grid(each, grid) for each in (comparison.shape, comparison.target))
    same = candidates.compound[..., None] == candidates.compound[:, None]
    alike = shape @ shape.mT

    # The cosine with the mean of a compound's spectra, in which their errors partly cancel.
    replicates = same.astype(np.float32)
    pooled_length = np.sqrt(np.vecdot(replicates @ alike, replicates)) + 1e-9
    pooled = np.vecdot(replicates @ shape, target) / pooled_length

    # The misfit at those peaks on which the leading candidates differ most.
    leading = np.exp(2 * comparison.features["level_by_mass"]).reshape(len(shape), 1, -1)
    leading /= leading.sum(axis=-1, keepdims=True)
    variance = np.maximum(leading @ (shape * shape) - (leading @ shape) ** 2, 0)
    misfit = cells.sum((comparison.shape - comparison.target) ** 2 * variance.take(cells.column))
    misfit = misfit.reshape(pooled.shape) / (variance.sum(axis=-1) + 1e-9)
    return {
        "pooled": closeness(pooled),
        "telling_peaks": -np.log(misfit + 1e-4),
        "nearest_rival": closeness((alike * ~same).max(axis=-1)),
        # Since a compound's spectra add up, this decides how much a second one counts.
        "log_shortlisted": np.log(replicates.sum(axis=-1)),
    }
