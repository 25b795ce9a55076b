"""Keystroke to screen in the crowded run: the real console on a pseudo-terminal of 160 x 48."""

import os
import select
import statistics
import subprocess
import time

from benchmarks.browsing import redraw_seconds, sized_terminal
from benchmarks.common import MSLS, data_file, entries, library_of

_RIGHT, _DOWN = "\x1b[C", "\x1b[B"
_QUIET_SECONDS = 0.3
_STEPS = 40


def step_seconds(terminal: int, key: str, awaited: bytes) -> tuple[float, float]:
    """Until the frame that holds `awaited` has been written, and until the last byte of all."""
    start = last = time.perf_counter()
    os.write(terminal, key.encode())
    written, shown, ends = b"", None, []
    while select.select([terminal], [], [], _QUIET_SECONDS if shown else 120)[0]:
        written += os.read(terminal, 1 << 16)
        last = time.perf_counter()
        shown = shown or (last if awaited in written else None)
        # A frame is written at once, so it ends where nothing more is waiting.
        if shown and not select.select([terminal], [], [], 0.002)[0]:
            ends.append(last)
    return ends[0] - start, last - start


def report(name: str, seconds: list[float]) -> None:
    median, worst = 1000 * statistics.median(seconds), 1000 * max(seconds)
    print(f"{name}: median {median:.0f} ms, worst {worst:.0f} ms")


def main() -> None:
    with library_of(entries("massbank/library.msp.gz")) as library:
        terminal, theirs = sized_terminal()
        command = [*MSLS, "--library", str(library.path), "--read-only"]
        with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs) as console:
            try:
                step_seconds(terminal, "", b"SELECT")
                step_seconds(terminal, f"10\r1\r{data_file('runs/pnnl-tms-tissue.d')}\r", b"SCAN ")
                redraw_seconds(terminal, _DOWN * 10, quiet=2)
                for name, keys in {
                    "the whole run": "",
                    "closed in, with three ions": "zt\r",
                }.items():
                    for key in keys:
                        redraw_seconds(terminal, key, quiet=1)
                    steps = [step_seconds(terminal, _RIGHT, b"100% =") for _ in range(_STEPS)]
                    report(f"a cursor step in {name}", [each[0] for each in steps])
                    report("  and its hits", [each[1] for each in steps])
                report("another row", [redraw_seconds(terminal, _DOWN) for _ in range(_STEPS)])
            finally:
                console.kill()


if __name__ == "__main__":
    main()
