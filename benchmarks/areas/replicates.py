"""Whether two injections of one sample give the same areas."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.interpolate import PchipInterpolator

import msls
from engine.runs.deconvolution.noise_and_width import measure_noise_and_width
from tests.runs import write_andi

WITHIN = 1.25


def injected_again(run, seed: int = 0):
    """Simulated: a fifth less of it, drifting across the scans, with noise of its own."""
    dice, typical = np.random.default_rng(seed), measure_noise_and_width(run)
    scans = np.arange(len(run.times))
    moved = np.clip(scans - 1.5 - 2 * np.sin(9 * scans / len(scans)), 0, scans[-1])
    table = np.empty_like(run.intensity)
    for first in range(0, len(run.mz), 64):
        roots = PchipInterpolator(scans, np.sqrt(run.intensity[:, first : first + 64]))(moved)
        noise = dice.standard_normal(roots.shape) * (typical.noise_factor + 0.01 * roots)
        table[:, first : first + 64] = 0.8 * roots**2 + 0.7 * roots * noise
    return replace(run, intensity=table * (table >= 0.8 * typical.threshold))


def table_of(library, *runs):
    with tempfile.TemporaryDirectory() as folder:
        files = [write_andi(Path(folder, f"{n}.cdf"), each) for n, each in enumerate(runs)]
        return msls.by_samples(library, files)


def agreement(table, least_share: float) -> list[bool]:
    """For each of the sample's rows that is so large in either run, after their median ratio."""
    rows = [row for row in table if row.finding.origin == "sample"]
    areas = np.array([[each or 0 for each in row.areas.values()] for row in rows])
    areas = areas[(areas / areas.sum(axis=0)).max(axis=1) > least_share]
    ratios = (areas[:, 1] + 1e-9) / (areas[:, 0] + 1e-9)
    return (np.abs(np.log(ratios / np.median(ratios))) <= np.log(WITHIN)).tolist()
