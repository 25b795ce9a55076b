"""The one place where a guest is kept from the host's files, network and programs.

Python tells its audit hooks of every file that is opened, listed or changed, and of every socket
and child process. What is not allowed here is refused, whichever job asks, and in the same words
whether or not the file is there. Calls that only look at a file have no audit event, and are
wrapped instead.
"""

import errno
import functools
import os
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import lmdb

from engine import restricted
from tui.guest import landlock
from tui.guest.limits import MB, GuestLimits, Refused

MOST_FILES = 2000
_OUTSIDE = "a guest has only the files in their own folder"
_READS = {"os.listdir", "os.scandir", "os.getxattr", "os.listxattr"}
_CHANGES = {
    *("os.mkdir", "os.remove", "os.rmdir", "os.truncate", "os.chmod", "os.chown", "os.utime"),
    *("os.chflags", "os.setxattr", "os.removexattr", "sqlite3.connect"),
}
_NEVER = {
    *("os.symlink", "os.link", "os.chdir", "os.kill", "os.killpg", "webbrowser.open"),
    *("os.system", "os.exec", "os.fork", "os.forkpty", "os.posix_spawn", "os.spawn"),
    *("subprocess.Popen", "_posixsubprocess.fork_exec"),
    *("socket.bind", "socket.connect", "socket.sendto", "socket.sendmsg", "socket.getaddrinfo"),
    *("socket.gethostbyname", "socket.gethostbyaddr", "socket.getnameinfo"),
}
_LOOKS = ("stat", "lstat", "readlink", "statvfs")
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC

_READ_THE_INSTALLATION = (
    *("importlib", "_frozen_importlib", "jinja2", "matplotlib", "textual"),
    *("engine.chemistry.", "engine.library.starter", "tui.dialogue.tours"),
    *("engine.search.best.model", "engine.search.classes.network", "engine.search.suggest.net"),
)
"""The modules that have data files, and are never given a guest's path."""
_READS_THE_LIBRARY = "engine.library.storage."
_READ_FOR_OTHERS = ("engine.io.", "engine.formats.", __name__)


def confine(folder: Path, library: Path, limits: GuestLimits) -> None:
    """For the rest of this process, which must have no other thread yet. The library is open."""
    guard = _Guard(folder, library, limits)
    os.chdir(guard.folder)
    (private := Path(guard.folder, ".private")).mkdir(exist_ok=True)
    for name in ("TMPDIR", "MPLCONFIGDIR", "XDG_DATA_HOME"):
        os.environ[name] = str(private)
    os.environ["HOME"], tempfile.tempdir = guard.folder, str(private)
    sys.dont_write_bytecode = True
    landlock.restrict(readable=[*guard.installation, guard.library], writable=guard.folder)
    for name in _LOOKS:
        setattr(os, name, guard.wrapped(getattr(os, name)))
    access, expand = os.access, os.path.expanduser
    replacements: dict[tuple[object, str], Callable[..., Any]] = {
        (os, "access"): lambda path, *x, **y: guard.allows(path) and access(path, *x, **y),
        (os, "process_cpu_count"): lambda: 1,  # so that no job asks for a second process
        (lmdb, "open"): guard.wrapped(lmdb.open, changes=True),
        # ~name would tell of the host's accounts.
        (os.path, "expanduser"): lambda x: (
            expand(x) if Path(x).parts[:1] == ("~",) else os.fspath(x)
        ),
    }
    for (module, name), replacement in replacements.items():
        setattr(module, name, replacement)
    sys.addaudithook(guard.on_event)


def held_in(folder: Path | str) -> tuple[int, int]:
    """How many files and folders, and how many bytes."""
    count = size = 0
    for place, folders, files in os.walk(folder):
        count += len(folders) + len(files)
        for name in files:
            with suppress(OSError):
                size += Path(place, name).lstat().st_size
    return count, size


class _Guard:
    def __init__(self, folder: Path, library: Path, limits: GuestLimits) -> None:
        self.folder, self.library = os.path.realpath(folder), os.path.realpath(library)
        program = Path(__file__).parents[2]
        own = (str(program / each) for each in ("engine", "tui", "msls", "fixtures"))
        places = (sys.prefix, sys.base_prefix, *filter(None, sys.path), *own)
        self.installation = sorted(
            {f(x) for x in places for f in (os.path.abspath, os.path.realpath)}
        )
        self._limits, self._checking = limits, threading.local()

    def on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            self._require(arguments[0], changes=bool(arguments[2] & _WRITING))
            if arguments[2] & os.O_CREAT:
                self._require_room()
        elif event in _READS or event in _CHANGES:
            self._require(arguments[0], changes=event in _CHANGES)
            if event == "os.mkdir":
                self._require_room()
        elif event == "os.rename":
            for path in arguments[:2]:
                self._require(path, changes=True)
        elif event in _NEVER:
            raise PermissionError(errno.EACCES, "a guest cannot reach other programs or computers")
        elif event == restricted.EVENT:
            if arguments[0] != "write spectra or records":
                raise Refused(f"a guest cannot {arguments[0]}")
            if not self._limits.export:
                raise Refused("the host allows no export of spectra or of the library's records")

    def wrapped(self, call: Callable[..., Any], changes: bool = False) -> Callable[..., Any]:
        @functools.wraps(call)
        def checked(path: Any, *more: Any, **named: Any) -> Any:
            self._require(path, changes)
            return call(path, *more, **named)

        return checked

    def allows(self, path: Any, changes: bool = False) -> bool:
        if isinstance(path, int) or getattr(self._checking, "is_on", False):
            return True  # a file that is open already, or this guard's own look
        self._checking.is_on = True
        try:
            name = os.fsdecode("." if path is None else path)
            return self._is_the_guests(name) or (not changes and self._is_the_askers(name))
        finally:
            self._checking.is_on = False

    def _require(self, path: Any, changes: bool) -> None:
        if not self.allows(path, changes):
            raise PermissionError(errno.EACCES, _OUTSIDE, path)

    def _require_room(self) -> None:
        count, size = held_in(self.folder)
        if count >= MOST_FILES or size >= self._limits.disk_mb * MB:
            most = f"{self._limits.disk_mb} MB or {MOST_FILES} files"
            raise OSError(errno.EDQUOT, f"the guest's folder is past its limit of {most}")

    def _is_the_guests(self, name: str) -> bool:
        """A way out and in again is refused too, since it would tell which folders are there."""
        whole = Path(self.folder, name)
        steps = (whole, *whole.parents[: max(0, len(whole.parts) - len(Path(self.folder).parts))])
        return whole.is_relative_to(self.folder) and all(
            Path(os.path.realpath(each)).is_relative_to(self.folder) for each in steps
        )

    def _is_the_askers(self, name: str) -> bool:
        asker = _asker()
        if asker.startswith(_READS_THE_LIBRARY):
            return Path(os.path.realpath(name)).is_relative_to(self.library)
        return asker.startswith(_READ_THE_INSTALLATION) and any(
            map(Path(os.path.normpath(name)).is_relative_to, self.installation)
        )


def _asker() -> str:
    """The nearest module among the callers that wants the file, rather than reads it for others."""
    frame = sys._getframe().f_back
    while frame:
        module: str = frame.f_globals.get("__name__", "")
        if frame.f_code.co_name == "<module>" and module != "__main__":
            return "importlib"
        is_ours = module.startswith(("engine.", "tui.")) and not module.startswith(_READ_FOR_OTHERS)
        if is_ours or module.startswith(_READ_THE_INSTALLATION):
            return module
        frame = frame.f_back
    return ""
