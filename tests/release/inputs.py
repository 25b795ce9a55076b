"""The files that the promises are tried on. Made without msls, so every version gets the same."""

import re
import shutil
from pathlib import Path

import numpy as np
from scipy.io import netcdf_file

ROOT = Path(__file__).parents[2]


def make_inputs():
    """In the current folder."""
    for name in ("references.msp", "batch.dat", "jma3500-listing.txt"):
        shutil.copy(ROOT / "fixtures" / name, name)
    Path("inbox").mkdir()
    shutil.copy("batch.dat", "inbox")
    shutil.copy(ROOT / "tests/faults/release/ei.txt", "massbank.txt")
    adipate, benzene = _peaks("DIMETHYL ADIPATE"), _peaks("HEXACHLOROBENZENE")
    for name, peaks in (("adipate.csv", adipate), ("dftpp.csv", _peaks("DFTPP"))):
        np.savetxt(name, peaks, "%g", ",")
    _simulated_run("run.cdf", {0.5: adipate, 1.0: benzene})
    alkanes = [
        [(43, 800), (57, 1000), (71, 500), (85, 300), (14 * n + 2, 60)] for n in range(10, 15)
    ]
    _simulated_run("alkanes.cdf", dict(zip((0.2, 0.5, 0.8, 1.1, 1.35), alkanes, strict=True)))
    Path("runs").mkdir()
    shutil.copy("run.cdf", "runs")
    Path("targets.csv").write_text("name,rt_min\nDIMETHYL ADIPATE,0.5\nHEXACHLOROBENZENE,1.0\n")
    signal = np.arange(4, 14, 0.002)  # a simulated magnet scan, with m/z as the signal's square
    current = sum(height * np.exp(-(((signal**2 - mz) / 0.15) ** 2)) for mz, height in adipate)
    np.savetxt("trace.csv", np.column_stack([signal, current + 1]), "%.4f", ",")


def _peaks(name):
    record = Path("references.msp").read_text("utf-8").split(f"Name: {name}\n")[1].split("\n\n")[0]
    numbers = re.findall(r"[\d.]+", re.split(r"(?i)Num Peaks:.*", record)[1])
    return np.array(numbers, float).reshape(-1, 2)


def _simulated_run(path, eluting):
    minutes, masses = np.arange(0, 1.6, 0.005), np.arange(1, 301)
    signal = np.random.default_rng(0).uniform(1, 9, (len(minutes), len(masses)))
    for apex, peaks in eluting.items():
        for mz, height in peaks:
            signal[:, int(mz) - 1] += 100 * height * np.exp(-(((minutes - apex) / 0.02) ** 2))
    with netcdf_file(path, "w") as file:
        file.createDimension("scan_number", len(minutes))
        file.createDimension("point_number", signal.size)
        for name, kind, size, values in (
            ("scan_acquisition_time", "d", "scan_number", 60 * minutes),
            ("point_count", "i", "scan_number", len(masses)),
            ("mass_values", "f", "point_number", np.tile(masses, len(minutes))),
            ("intensity_values", "f", "point_number", signal.ravel()),
        ):
            file.createVariable(name, kind, (size,))[:] = values
