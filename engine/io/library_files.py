"""Keeping a library's own files out of everything that reads or writes users' files.

A process that closes any descriptor of a file loses all its POSIX locks on that file. Merely
reading `lock.mdb` would therefore let two programs write to the library at once.
"""

# Unlike those of Path, these tests of os.path do not raise in a folder that is closed to us.
# ruff: noqa: PTH113

import os
from contextlib import suppress
from pathlib import Path
from typing import IO

from engine.errors import InputError

DATA_FILE, LOCK_FILE = "data.mdb", "lock.mdb"
_LMDB_MAGIC = (0xBEEFC0DE).to_bytes(4, "little")

FileNumber = tuple[int, int]

in_use: set[FileNumber] = set()
"""The files of the libraries that this process has open. A hard link is known only by these."""


def file_numbers(folder: Path) -> set[FileNumber]:
    return {number for name in (DATA_FILE, LOCK_FILE) if (number := _number_of(folder / name))}


def is_library(folder: Path) -> bool:
    """A backup has no lock file yet, and other databases have files called data.mdb too."""
    if not os.path.isfile(folder / DATA_FILE):
        return False
    if os.path.isfile(folder / LOCK_FILE):
        return True
    with suppress(OSError):
        if _number_of(folder / DATA_FILE) not in in_use:
            with (folder / DATA_FILE).open("rb") as file:
                return _LMDB_MAGIC in file.read(32)
    return True


def is_library_file(path: Path) -> bool:
    real = Path(os.path.realpath(path))
    is_so_named = real.name.lower() in (DATA_FILE, LOCK_FILE)
    return _number_of(path) in in_use or (is_so_named and is_library(real.parent))


def spare_library(path: Path) -> None:
    """For whoever opens a file by other means than the two functions below."""
    if is_library_file(path):
        raise InputError(f"{path} is one of a library's own files; give another name")


def open_to_read(path: Path) -> IO[bytes]:
    """Its error does not name the file, since readers do that."""
    if is_library_file(path) or is_library(path):
        raise InputError("it belongs to an msls library; export the records to read them as a file")
    return path.open("rb")


def open_to_append(path: Path) -> IO[bytes]:
    spare_library(path)
    return path.open("ab", buffering=0)


def _number_of(path: Path) -> FileNumber | None:
    """Some Windows file systems give no file numbers."""
    with suppress(OSError, ValueError):
        status = path.stat()
        return (status.st_dev, status.st_ino) if status.st_ino else None
    return None
