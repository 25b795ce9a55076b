"""Writing simulated runs as real files."""

import numpy as np
from scipy.io import netcdf_file

from engine.runs.simulation import Eluting, simulate_run
from engine.spectrum import Spectrum
from tests.samples import named

AIR = {14: 60, 16: 20, 28: 1000, 32: 270, 40: 20}
SILOXANE = {73: 300, 96: 90, 133: 100, 191: 100, 207: 1000, 208: 210, 209: 130, 281: 200}
# Like nothing in the starter library, and with no ion in common.
STRANGE = {61: 300, 97: 1000, 123: 500, 159: 200}
HEAVIER = {mz + 100: height for mz, height in STRANGE.items()}


def write_andi(path, run, function=b"Mass Scan"):
    scan, column = run.intensity.nonzero()
    counts = np.bincount(scan, minlength=len(run.times))
    with netcdf_file(path, "w") as file:
        file.test_scan_function = function
        file.createDimension("scan_number", len(counts))
        file.createDimension("point_number", len(scan))
        for name, kind, size, values in (
            ("scan_acquisition_time", "d", "scan_number", 60 * run.times),
            ("point_count", "i", "scan_number", counts),
            ("mass_values", "f", "point_number", run.mz[column]),
            ("intensity_values", "f", "point_number", run.intensity[scan, column]),
        ):
            file.createVariable(name, kind, (size,))[:] = values
    return path


def run_of(*compounds, minutes=2, **options):
    """Each compound is a starter name or a dict of peaks, its time, and perhaps its height."""
    eluting = [
        Eluting(
            named(what).spectrum if isinstance(what, str) else Spectrum.from_peaks(what.items()),
            *rest,
        )
        for what, *rest in compounds
    ]
    return simulate_run(eluting, minutes, **options)


def alkane(carbons, molecular_ion=True):
    """A simulated n-alkane: the alkyl series falling away from m/z 57."""
    peaks = {14 * n + 1: 1000 * 0.6 ** abs(n - 4) for n in range(3, carbons - 1)} | {
        41: 300,
        55: 150,
    }
    return peaks | ({14 * carbons + 2: 50} if molecular_ion else {})
