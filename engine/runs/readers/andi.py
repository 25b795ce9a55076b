"""ANDI/MS (ASTM E2077), which is a netCDF 3 file."""

import io
import re
from typing import IO, Any

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.runs.run import NO_FULL_SCANS, Run, run_of_points

_NEEDED = ("scan_acquisition_time", "point_count", "mass_values", "intensity_values")
_UNSET = -9999


def read(name: str, stream: IO[bytes]) -> Run:
    from scipy.io import netcdf_file

    try:
        # From memory, where a damaged header cannot ask for more than the file holds.
        with netcdf_file(io.BytesIO(stream.read()), mmap=False) as file:
            variables = dict(file.variables)
            function = str(getattr(file, "test_scan_function", ""))
    except Exception:  # SciPy lets through whatever a damaged header leads to
        raise InputError("the netCDF file is cut short or damaged") from None
    if missing := [each for each in _NEEDED if each not in variables]:
        kind = (
            "it is a plain chromatogram"
            if "ordinate_values" in variables
            else f"it lacks {missing[0]}"
        )
        raise InputError(f"{NO_FULL_SCANS}: {kind}")
    if re.search("selected", function, re.I):
        raise InputError(f"{NO_FULL_SCANS}: it follows selected ions (SIM)")
    seconds, stated, mz, heights = (_values(variables[each]) for each in _NEEDED)
    counts = stated.astype(int)
    starts = counts.cumsum() - counts
    if "scan_index" in variables:
        starts = _values(variables["scan_index"]).astype(int)
    if (
        not len(seconds) == len(counts) == len(starts)
        or (counts < 0).any()
        or counts.sum() > len(mz)
    ):
        raise InputError("the netCDF file is damaged: its scans and its points disagree")
    points = np.arange(counts.sum()) + (starts - counts.cumsum() + counts).repeat(counts)
    if len(points) and not 0 <= points.min() <= points.max() < min(len(mz), len(heights)):
        raise InputError("the netCDF file is cut short: its scans name points that it lacks")
    if (seconds == _UNSET).all():
        raise InputError("its spectra have no times, so it is a library and not a run")
    in_minutes = b"min" in bytes(getattr(variables[_NEEDED[0]], "units", b"")).lower()
    return run_of_points(
        name, seconds / (1 if in_minutes else 60), counts, mz[points], heights[points]
    )


def _values(variable: Any) -> Floats:
    try:
        scale = float(getattr(variable, "scale_factor", 1))
        offset = float(getattr(variable, "add_offset", 0))
        with np.errstate(all="ignore"):
            values: Floats = np.asarray(variable.data, float).ravel() * (scale if scale > 0 else 1)
    except (TypeError, ValueError):
        raise InputError("the netCDF file is damaged: a variable does not hold numbers") from None
    return values + (0 if offset == _UNSET else offset)
