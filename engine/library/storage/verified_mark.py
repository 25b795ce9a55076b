"""Remembering that a large data file's pages were found sound, so that a command starts at once."""

import time
from contextlib import suppress
from pathlib import Path

_MARK_FILE = "verified.txt"
_WORTH_IT = 4 << 20
_SECONDS_A_DAY = 86_400


def state_of(data: Path) -> str | None:
    """It changes with any write, and each day, since a failing disk changes no file's times."""
    try:
        status = data.stat()
    except OSError:
        return None
    day = int(time.time() // _SECONDS_A_DAY)
    state = f"{status.st_ino} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {day}"
    return state if status.st_size >= _WORTH_IT else None


def is_marked(data: Path) -> bool:
    try:
        return data.with_name(_MARK_FILE).read_text("ascii", "replace") == state_of(data)
    except OSError:
        return False


def mark(data: Path, state: str | None) -> None:
    with suppress(OSError):  # without the mark, the pages are only verified again
        if state:
            data.with_name(_MARK_FILE).write_text(state, "ascii")


def unmark(data: Path) -> None:
    with suppress(OSError):
        data.with_name(_MARK_FILE).unlink()
