"""Files out of folders, archives and standard input. Nothing is ever unpacked to a path."""

import gzip
import os
import re
import sys
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, cast

from engine.errors import InputError, os_cause, quoted
from engine.io.library_files import is_library, is_library_file, open_to_read
from engine.io.lines import LineError
from engine.io.spooling import spooled
from engine.io.tar_archives import BLOCK, is_tar, tar_items
from engine.io.text_file import too_large
from engine.limits import MAX_FILE_BYTES
from engine.problems import Problem

STANDARD_INPUT = "-"
DAMAGE = (EOFError, zlib.error, gzip.BadGzipFile)
_DEEPEST = 4
_HIDDEN = re.compile(r"/(?:__MACOSX/|\.(?!/))")
_FROM_A_ROOT = re.compile(r"/|[A-Za-z]:")


@dataclass(frozen=True, slots=True)
class Member:
    name: str
    stream: IO[bytes]
    named_by_user: bool
    """Else it only lay in a folder or archive, and may well be something other than spectra."""

    def start(self, size: int = 4096) -> bytes:
        """Its first bytes. The stream is left at its beginning."""
        self.stream.seek(0)
        start = self.stream.read(size)
        self.stream.seek(0)
        return start


def files_under(path: Path, on_library: Callable[[Path], None] = lambda _: None) -> list[Path]:
    """Without hidden files, libraries' folders, and links to a library's files."""
    if not path.is_dir() or is_library(path):
        return [path]
    found: list[Path] = []
    for folder, inner, names in os.walk(path):
        if is_library(Path(folder)):
            on_library(Path(folder))
            inner.clear()
        else:
            inner[:] = (name for name in inner if not _is_hidden(name))
            found += (Path(folder, name) for name in names if not _is_hidden(name))
    return sorted(each for each in found if each.is_file() and not is_library_file(each))


def open_rewindable(path: Path) -> IO[bytes]:
    if str(path) == STANDARD_INPUT:
        return spooled(sys.stdin.buffer)
    stream = open_to_read(path)
    if stream.seekable():
        return stream
    with stream:
        return spooled(stream)


def explain(name: str, error: Exception) -> Problem:
    if isinstance(error, InputError):
        return Problem.of(name, error)
    if isinstance(error, DAMAGE):
        return Problem(name, f"the archive is damaged or cut short ({error})")
    return Problem(name, os_cause(error) if isinstance(error, OSError) else str(error))


@contextmanager
def faults_named(name: object) -> Iterator[None]:
    """Puts the file's name, and the line if there is one, before any fault's message."""
    try:
        yield
    except LineError as error:
        raise Problem.of(f"{name}, line {error.line}", error).as_error() from None
    except (OSError, InputError, *DAMAGE) as error:
        raise explain(str(name), error).as_error() from None


class Unpacker:
    """Unpacks one file, and counts all that comes out of it against the limit."""

    def __init__(self) -> None:
        self._unpacked = 0

    def members(self, member: Member, depth: int = 0) -> Generator[Member]:
        start = member.start(BLOCK)
        if depth > _DEEPEST:
            raise InputError(f"archives lie more than {_DEEPEST} deep inside one another")
        if start.startswith(b"\x1f\x8b"):
            with gzip.open(member.stream) as unzipped:
                inner = Member(member.name, cast("IO[bytes]", unzipped), member.named_by_user)
                yield from self.members(inner, depth + 1)
        elif is_tar(start):
            yield from self._tar_members(member, depth)
        elif start.startswith(b"PK\x03\x04"):
            yield from self._zip_members(member, depth)
        else:
            yield member

    def _tar_members(self, member: Member, depth: int) -> Iterator[Member]:
        for item in tar_items(member.stream):
            self._admit(item.name, item.size + BLOCK)
            if item.open and not _is_hidden(item.name):
                with item.open() as stream:
                    inner = Member(f"{member.name}/{item.name}", stream, False)
                    yield from self.members(inner, depth + 1)

    def _zip_members(self, member: Member, depth: int) -> Iterator[Member]:
        from engine.io.zip_archives import ZipArchive

        archive = ZipArchive(member.stream)
        for item in archive.items:
            self._admit(item.filename, item.file_size)
        if archive.is_one_document:  # which has its own reader
            yield member
            return
        for item in archive.items:
            if not (item.filename.endswith("/") or _is_hidden(item.filename)):
                with archive.open(item) as stream:
                    inner = Member(f"{member.name}/{item.filename}", stream, False)
                    yield from self.members(inner, depth + 1)

    def _admit(self, name: str, size: int) -> None:
        path = name.replace("\\", "/")
        if _FROM_A_ROOT.match(path) or "/../" in f"/{path}/":
            raise InputError(f"the archive names a path outside its folder, {quoted(name)}")
        self._unpacked += size
        if self._unpacked > MAX_FILE_BYTES:
            raise too_large()


def _is_hidden(name: str) -> bool:
    return bool(_HIDDEN.search(f"/{name}/"))
