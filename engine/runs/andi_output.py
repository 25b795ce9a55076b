"""Writing a run as ANDI/MS (ASTM E2077)."""

import io
from pathlib import Path

import numpy as np

from engine.io.output_file import whole_file
from engine.runs.run import Run


def write_andi(run: Run, path: Path) -> None:
    """Centroided EI scans at unit mass. The run's name becomes the file's title."""
    from scipy.io import netcdf_file

    scans, columns = run.intensity.nonzero()
    counts = np.bincount(scans, minlength=len(run.times))
    buffer = io.BytesIO()
    with netcdf_file(buffer, "w") as file:
        file.experiment_title = run.name
        file.experiment_type = "Centroided Mass Spectrum"
        file.test_ionization_mode = "Electron Impact"
        file.createDimension("scan_number", len(counts))
        file.createDimension("point_number", len(scans))
        for name, kind, dimension, values in (
            ("scan_acquisition_time", "f8", "scan_number", 60 * run.times),
            ("total_intensity", "f8", "scan_number", run.intensity.sum(axis=1)),
            ("scan_index", "i4", "scan_number", counts.cumsum() - counts),
            ("point_count", "i4", "scan_number", counts),
            ("mass_values", "f4", "point_number", run.mz[columns]),
            ("intensity_values", "f4", "point_number", run.intensity[scans, columns]),
        ):
            file.createVariable(name, kind, (dimension,))[:] = values
        file.flush()
        with whole_file(path) as output:
            output.write(buffer.getvalue())
