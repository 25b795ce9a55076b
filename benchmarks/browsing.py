"""Keystroke to screen in the browser: the real console on a pseudo-terminal of 160 x 48."""

import fcntl
import os
import pty
import select
import statistics
import struct
import subprocess
import termios
import time

from benchmarks.common import MSLS, entries, library_of

_QUIET_SECONDS = 0.25
F2, _DOWN, _PAGE_DOWN, _BACKSPACE = "\x1bOQ", "\x1b[B", "\x1b[6~", "\x7f"
_MARK, _MARK_ALL = "\x14", "\x01"


def sized_terminal() -> tuple[int, int]:
    """Our end, and the console's."""
    terminal, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 48, 160, 0, 0))
    return terminal, theirs


def redraw_seconds(terminal: int, key: str, quiet: float = _QUIET_SECONDS) -> float:
    """From the key to the last byte that it makes the console write."""
    start = last = time.perf_counter()
    os.write(terminal, key.encode())
    while select.select([terminal], [], [], quiet)[0]:
        os.read(terminal, 1 << 16)
        last = time.perf_counter()
    return last - start


def typed_and_erased(*texts: str) -> list[str]:
    return [key for text in texts for key in text + _BACKSPACE * len(text)]


def main() -> None:
    with library_of(entries("massbank/library.msp.gz")) as library:
        terminal, theirs = sized_terminal()
        command = [*MSLS, "--library", str(library.path)]
        with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs) as console:
            try:
                redraw_seconds(terminal, "", quiet=3)
                print(f"opening the browser: {1000 * redraw_seconds(terminal, F2, 1):.0f} ms")
                texts = ("chlorobenzene", "C14H10", "100-200", "120-12-7", "165D7F")
                trials = {
                    "filtering": typed_and_erased(*texts),
                    "moving": [_DOWN, _PAGE_DOWN] * 20,
                    "marking": [*[_MARK] * 10, _MARK_ALL, *[_MARK] * 5, _MARK_ALL, _MARK_ALL],
                    "filtering by the record": typed_and_erased(
                        "from:script", "instrument:tof", "quality:<0.5"
                    ),
                    "for comparison, the cursor key in the filter": [
                        "e",
                        *["\x1b[D", "\x1b[C"] * 10,
                    ],
                }
                for name, keys in trials.items():
                    times = [1000 * redraw_seconds(terminal, key) for key in keys]
                    median = statistics.median(times)
                    print(f"{name}: median {median:.0f} ms, worst {max(times):.0f} ms")
            finally:
                console.kill()


if __name__ == "__main__":
    main()
