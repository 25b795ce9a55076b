"""A library of 400,000 spectra, most of them simulated: loading it, and what an operator waits for.

It needs Linux. An argument names the checkout of another release, which is then timed too.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from itertools import batched
from pathlib import Path

import psutil

from benchmarks.browsing import F2, redraw_seconds, sized_terminal, typed_and_erased
from benchmarks.common import MSLS, compile_checkout, data_file, enlarged, entries, seconds
from engine.formats.metadata import fields_of
from engine.formats.writing import write_spectra
from engine.record import Entry

SIZE, TURNS = 400_000, 3
HERE = Path(__file__).parents[1]


def time_and_memory(*arguments: object, checkout: Path = HERE) -> str:
    """The memory is that of all its processes, without the mapped file."""
    start, most = time.perf_counter(), 0
    command = [*MSLS, *map(str, arguments)]
    with psutil.Popen(command, cwd=checkout, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                used = [each.memory_info() for each in (process, *process.children())]
                most = max(most, sum(each.rss - each.shared for each in used))
            time.sleep(0.2)
    assert not process.returncode
    return f"{arguments[0]}: {time.perf_counter() - start:.0f} s, {most >> 20} MB"


def waits(checkout: Path, library: Path) -> dict[str, float]:
    def command(*arguments: object) -> float:
        line = [*MSLS, *arguments, "--library", library]
        return seconds(lambda: subprocess.run(line, cwd=checkout, check=True, capture_output=True))

    taken = {
        "one search": command("search", data_file("spectra/isas-chlorophenol.dx")),
        "a crowded run": command("run", data_file("runs/pnnl-tms-tissue.d")),
    }
    terminal, theirs = sized_terminal()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    with subprocess.Popen([*MSLS, "--library", library], cwd=checkout, **streams) as console:
        try:
            taken["opening the console"] = redraw_seconds(terminal, "", quiet=3)
            taken["opening the browser"] = redraw_seconds(terminal, F2, quiet=2)
            keys = [redraw_seconds(terminal, key, 0.7) for key in typed_and_erased("chloro")]
            taken["the slowest key in the filter"] = max(keys)
            taken["the median key in the filter"] = sorted(keys)[len(keys) // 2]
        finally:
            console.kill()
    os.close(terminal)
    return taken


def print_waits(library: Path, checkouts: list[Path]) -> None:
    """In turns, of which the quickest counts."""
    for each in checkouts:
        compile_checkout(each)
    turns = [[waits(each, library) for each in checkouts] for _ in range(TURNS)]
    for name in turns[0][0]:
        ours, *theirs = (min(turn[at][name] for turn in turns) for at in range(len(checkouts)))
        print(
            f"{name}: {ours:.2f} s", *(f"{ours / x:.2f} of the other's" for x in theirs), sep="; "
        )


def write_as_nist(some: Iterable[Entry], file: Path) -> None:
    """As Lib2NIST lays peaks out: whole numbers up to 999, and five pairs to a line."""
    with file.open("w", encoding="utf-8") as out:
        for entry in some:
            peaks = entry.spectrum.rounded()
            pairs = [f"{mz} {min(height, 999)};" for mz, height in peaks.items()]
            lines = [f"{label}: {value}" for label, value in fields_of(entry)]
            lines += [f"Num Peaks: {len(pairs)}", *map(" ".join, batched(pairs, 5, strict=False))]
            out.write("\n".join(lines) + "\n\n")


def print_imports(file: Path, library: Path, others: list[Path]) -> None:
    print(file.name, time_and_memory("import", file, "--library", library), flush=True)
    for other in others:
        theirs = time_and_memory("import", file, "--library", f"{library}2", checkout=other)
        print(f"the other's {theirs}", flush=True)


def main() -> None:
    real, others = entries("massbank/library.msp.gz"), [*map(Path, sys.argv[1:2])]
    with tempfile.TemporaryDirectory() as folder:
        write_as_nist(enlarged(real, SIZE // 4), file := Path(folder, "as-nist.msp"))
        print_imports(file, Path(folder, "quarter"), others)
        write_spectra(enlarged(real, SIZE), file := Path(folder, "large.msp"))
        print_imports(file, library := Path(folder, "library"), others)
        print_waits(library, [HERE, *others])
        for job in (("check",), ("undo", "--yes")):
            print(time_and_memory(*job, "--library", library), flush=True)


if __name__ == "__main__":
    main()
