"""What the benchmarks share: the data, simulated libraries and timing."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count, islice
from pathlib import Path

import numpy as np

from engine.chemistry.stated_structure import with_smiles
from engine.errors import InputError
from engine.formats.items import Found
from engine.formats.reading import read_files
from engine.formula import Formula
from engine.library.bulk import take_in
from engine.library.store import Library
from engine.record import Entry
from engine.runs.readers.reading import read_run, runs_among
from engine.runs.run import Run
from engine.spectrum import Spectrum

MSLS = [sys.executable, "-m", "tui"]


def data_file(name: str) -> Path:
    if "MSLS_TEST_DATA" not in os.environ:
        sys.exit("Set MSLS_TEST_DATA to the folder that holds massbank/ and runs/.")
    return Path(os.environ["MSLS_TEST_DATA"], name)


def entries(name: str) -> list[Entry]:
    return [item.entry for item in read_files([data_file(name)]) if isinstance(item, Found)]


@contextmanager
def library_of(references: Iterable[Entry]) -> Iterator[Library]:
    with tempfile.TemporaryDirectory() as folder, Library(folder, create=True) as library:
        library.store(take_in(Found(each, "benchmark") for each in references))
        yield library


def enlarged(real: list[Entry], size: int) -> Iterator[Entry]:
    """The real spectra, then simulated homologues of them, which are not reference data.

    A homologue has up to eight more CH2, which the peaks above a random m/z carry, and
    intensities scattered by a factor of about 1.6. Like most of NIST's, it states no structure.
    """
    dice = np.random.default_rng(0)

    def simulated() -> Iterator[Entry]:
        for number in count():
            parent, more = real[number % len(real)], int(dice.integers(1, 9))
            mz, intensity = parent.spectrum.mz, parent.spectrum.intensity
            atoms = parent.composition.elements + Formula.parse(f"C{more}H{2 * more}").elements
            spectrum = Spectrum(
                (mz + 14 * more * (mz >= dice.choice(mz))).round(4),
                (intensity * dice.lognormal(0, 0.5, len(mz))).round(2) + 0.01,
            )
            name = f"SIMULATED {number}"
            formula = str(Formula.of(atoms))
            yield with_smiles(
                Entry(spectrum=spectrum, names=(name,), formula=formula, fields=parent.fields), None
            )

    yield from real
    yield from islice(simulated(), max(0, size - len(real)))


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def processor_seconds(work: Callable[[], object]) -> float:
    """Of all this process's threads. Other work on the machine disturbs it less than the clock."""
    start = time.process_time()
    work()
    return time.process_time() - start


# A child inherits its parent's peak memory, so a small process stands between them.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024)
sys.exit(bool(status))
"""


def compile_checkout(folder: Path = Path(__file__).parents[1]) -> None:
    """To bytecode, as installing does."""
    for package in ("engine", "tui"):
        compileall.compile_dir(folder / package, quiet=1)


def whole_process(*command: object) -> tuple[float, float]:
    """Its seconds, and on Linux its peak memory in MB."""
    compile_checkout()
    printed = subprocess.check_output([sys.executable, "-c", _MEASURE, *map(str, command)])
    elapsed, memory = map(float, printed.split())
    return elapsed, memory


def real_runs() -> Iterator[Run]:
    """Every full-scan run that msls reads."""
    for path in runs_among([data_file("runs"), data_file("series")]):
        with suppress(InputError):
            if not (run := read_run(path)).is_sim:
                yield run
