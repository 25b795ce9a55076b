"""Giving a guest at a terminal a process and a folder, and clearing up whatever becomes of it."""

import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from engine.errors import InputError
from tui.guest.limits import FOLDER_VARIABLE

MSLS = (sys.executable, "-P", "-m", "tui")
TOKEN_VARIABLE = "MSLS_TOKEN"
_LEAVE_THE_FULL_SCREEN = "\x1b[?1000l\x1b[?1003l\x1b[?1006l\x1b[?2004l\x1b[<u\x1b[?1049l\x1b[?25h"


def require_posix() -> None:
    if os.name != "posix":
        raise InputError("msls can confine a guest only on Linux and macOS; on Windows, use WSL")


def environment_for(folder: Path, own: Mapping[str, str]) -> dict[str, str]:
    """With the path to this very msls, which may not be an installed one."""
    given = {name: its for name, its in own.items() if name != TOKEN_VARIABLE}
    paths = (str(Path(__file__).parents[2]), *filter(None, [own.get("PYTHONPATH")]))
    return given | {FOLDER_VARIABLE: str(folder), "PYTHONPATH": os.pathsep.join(paths)}


def supervise(arguments: Sequence[str]) -> int:
    """The status of msls with these arguments. It is below 0 if a signal ended it."""
    with tempfile.TemporaryDirectory(prefix="msls-guest-") as folder, _terminal_put_back():
        process = subprocess.Popen(
            [*MSLS, *arguments], env=environment_for(Path(folder), os.environ)
        )
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # it is the guest's
        for each in (signal.SIGHUP, signal.SIGTERM, signal.SIGQUIT):
            signal.signal(each, lambda *_: process.kill())
        if (status := process.wait()) < 0 and sys.stdout.isatty():
            with suppress(OSError):
                os.write(sys.stdout.fileno(), _LEAVE_THE_FULL_SCREEN.encode())
        return status


@contextmanager
def _terminal_put_back() -> Iterator[None]:
    import termios

    before = termios.tcgetattr(sys.stdin) if sys.stdin.isatty() else None
    try:
        yield
    finally:
        if before:
            with suppress(termios.error):  # the line has been hung up
                termios.tcsetattr(sys.stdin, termios.TCSAFLUSH, before)
