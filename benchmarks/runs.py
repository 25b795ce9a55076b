"""The time and memory that runs take: each real one, a crowded one beside peers, and long ones.

An argument names the checkout of another release of msls, to be timed on the crowded run too.
"""

import subprocess
import sys
import tempfile
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from scipy.io import netcdf_file

from benchmarks.common import (
    MSLS,
    compile_checkout,
    data_file,
    entries,
    library_of,
    real_runs,
    seconds,
    whole_process,
)
from benchmarks.deconvolution import by_pymassspec
from engine.runs.readers.reading import read_run
from msls import analyse_runs

CROWDED = "runs/pnnl-tms-tissue.d"
TURNS = 5


def process(library, file) -> None:
    list(analyse_runs(library, [file]))


def each_run(library) -> None:
    for run in real_runs():
        taken = seconds(partial(process, library, run.name))
        times = 60 * np.ptp(run.times) / taken
        print(f"{run.name[-30:]:32}{taken:6.2f} s, 1/{times:.0f} of its acquisition")


def crowded(library, other: str | None) -> None:
    """Whole processes, in turns, of which the quickest counts."""
    file = data_file(CROWDED)
    compile_checkout()
    with tempfile.TemporaryDirectory() as folder:
        call = partial(subprocess.run, check=True, capture_output=True)
        work = {"msls": partial(call, [*MSLS, "run", file, "--library", library.path])}
        call([*work["msls"].args[0], "--save", saved := Path(folder, "saved.msls")])
        opening = ["open", saved, "--format=report", "--library", library.path]
        work["msls open"] = partial(call, [*MSLS, *opening])
        if other:
            compile_checkout(Path(other))
            its = ["--library", Path(folder, "library")]
            call([*MSLS, "import", data_file("massbank/library.msp.gz"), *its], cwd=other)
            work["the other release"] = partial(call, [*MSLS, "run", file, *its], cwd=other)
        times = [{name: seconds(each) for name, each in work.items()} for _ in range(TURNS)]
    quickest = {name: min(turn[name] for turn in times) for name in work}
    if find_spec("pyms"):
        quickest["PyMassSpec, peaks alone"] = seconds(partial(by_pymassspec, read_run(file), 9, 2))
    for name, time in quickest.items():
        print(f"{name}: {time:.1f} s, {time / quickest['msls']:.2f} x the time of msls")


def write_repeated(run, scans: int, path: Path) -> None:
    """A simulated long run: a real one over and over, as ANDI."""
    scan, column = run.intensity.nonzero()
    counts = np.resize(np.bincount(scan, minlength=len(run.times)), scans)
    by_scan = {
        "scan_acquisition_time": 60 * run.scan_minutes * np.arange(scans),
        "scan_index": (counts.cumsum() - counts).astype("i4"),
        "point_count": counts.astype("i4"),
    }
    by_point = {
        "mass_values": np.resize(run.mz[column].astype("f4"), counts.sum()),
        "intensity_values": np.resize(run.intensity[scan, column], counts.sum()),
    }
    with netcdf_file(path, "w") as file:
        for dimension, variables in (("scan_number", by_scan), ("point_number", by_point)):
            file.createDimension(dimension, len(next(iter(variables.values()))))
            for name, values in variables.items():
                file.createVariable(name, values.dtype.char, (dimension,))[:] = values


def long_runs(library) -> None:
    run = read_run(data_file(CROWDED))
    with tempfile.TemporaryDirectory() as folder:
        for scans in (25_000, 100_000):
            write_repeated(run, scans, path := Path(folder, "long.cdf"))
            time, memory = whole_process(*MSLS, "run", path, "--library", library.path)
            size = path.stat().st_size / 1e6
            print(f"{scans:,} scans, a file of {size:.0f} MB: {time:.1f} s, {memory:.0f} MB")


if __name__ == "__main__":
    with library_of(entries("massbank/library.msp.gz")) as opened:
        each_run(opened)
        crowded(opened, sys.argv[1] if len(sys.argv) > 1 else None)
        long_runs(opened)
