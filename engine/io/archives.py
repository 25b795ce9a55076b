"""Files out of folders, archives and standard input. Nothing is ever unpacked to a path."""

import gzip
import io
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import IO, cast

from engine.errors import InputError, os_cause, quoted
from engine.io.text_file import too_large
from engine.limits import MAX_FILE_BYTES
from engine.problems import Problem

STANDARD_INPUT = "-"
DAMAGE = (EOFError, zlib.error, gzip.BadGzipFile, tarfile.TarError, zipfile.BadZipFile)
_DEEPEST = 4
_IN_MEMORY = 16 << 20


@dataclass(frozen=True, slots=True)
class Member:
    name: str
    stream: IO[bytes]
    named_by_user: bool
    """Else it only lay in a folder or archive, and may well be something other than spectra."""


def files_under(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    found = (each for each in path.rglob("*") if each.is_file())
    return sorted(each for each in found if not _is_hidden(each.relative_to(path).parts))


def open_rewindable(path: Path) -> IO[bytes]:
    if str(path) == STANDARD_INPUT:
        return _spooled(sys.stdin.buffer)
    stream = path.open("rb")
    if stream.seekable():
        return stream
    with stream:
        return _spooled(stream)


def explain(name: str, error: Exception) -> Problem:
    if isinstance(error, InputError):
        return Problem.of(name, error)
    if isinstance(error, DAMAGE):
        return Problem(name, f"the archive is damaged or cut short ({error})")
    return Problem(name, os_cause(error) if isinstance(error, OSError) else str(error))


class Unpacker:
    """Unpacks one file, and counts all that comes out of it against the limit."""

    def __init__(self) -> None:
        self._unpacked = 0

    def members(self, member: Member, depth: int = 0) -> Generator[Member, None, None]:
        stream = member.stream
        start = stream.read(512)
        stream.seek(0)
        if depth > _DEEPEST:
            raise InputError(f"archives lie more than {_DEEPEST} deep inside one another")
        if start.startswith(b"\x1f\x8b"):
            with gzip.open(stream) as unzipped:
                inner = Member(member.name, cast("IO[bytes]", unzipped), member.named_by_user)
                yield from self.members(inner, depth + 1)
        elif start[257:262] == b"ustar":
            yield from self._tar_members(member, depth)
        elif start.startswith(b"PK\x03\x04"):
            yield from self._zip_members(member, depth)
        else:
            yield member

    def _tar_members(self, member: Member, depth: int) -> Iterator[Member]:
        with tarfile.open(fileobj=member.stream, mode="r|") as archive:
            while info := archive.next():
                archive.members.clear()  # type: ignore[attr-defined]  # else it keeps them all
                self._admit(info.name, info.size + tarfile.BLOCKSIZE)
                if info.isfile() and not _is_hidden(info.name.split("/")):
                    with _spooled(cast("IO[bytes]", archive.extractfile(info))) as stream:
                        inner = Member(f"{member.name}/{info.name}", stream, False)
                        yield from self.members(inner, depth + 1)
            end = archive.offset
        # Reading on to the end checks gzip's checksum. tarfile takes a cut header for the end.
        if member.stream.seek(0, io.SEEK_END) < end + tarfile.BLOCKSIZE:
            raise EOFError("its closing block is missing")

    def _zip_members(self, member: Member, depth: int) -> Iterator[Member]:
        with zipfile.ZipFile(member.stream) as archive:
            infos = sorted(archive.infolist(), key=lambda info: info.filename)
            for info in infos:
                self._admit(info.filename, info.file_size)
            if "[Content_Types].xml" in archive.namelist():  # a workbook, which has its own reader
                yield member
                return
            for info in infos:
                if info.is_dir() or _is_hidden(info.filename.split("/")):
                    continue
                try:
                    stream = archive.open(info)
                except (RuntimeError, NotImplementedError):
                    raise InputError(
                        f"{quoted(info.filename)} is encrypted, or packed by an unusual method; "
                        "unpack the archive first"
                    ) from None
                with stream:
                    inner = Member(f"{member.name}/{info.filename}", stream, False)
                    yield from self.members(inner, depth + 1)

    def _admit(self, name: str, size: int) -> None:
        path = PureWindowsPath(name)  # which takes both kinds of slash
        if path.anchor or ".." in path.parts:
            raise InputError(f"the archive names a path outside its folder, {quoted(name)}")
        self._unpacked += size
        if self._unpacked > MAX_FILE_BYTES:
            raise too_large()


def _is_hidden(parts: tuple[str, ...] | list[str]) -> bool:
    return any(part == "__MACOSX" or (part.startswith(".") and part != ".") for part in parts)


def _spooled(source: IO[bytes]) -> IO[bytes]:
    start = source.read(_IN_MEMORY)
    if len(start) < _IN_MEMORY:
        return io.BytesIO(start)
    spool = tempfile.TemporaryFile()  # noqa: SIM115 - the caller closes it
    while start:
        spool.write(start)
        if spool.tell() > MAX_FILE_BYTES:
            spool.close()
            raise too_large()
        start = source.read(_IN_MEMORY)
    spool.seek(0)
    return spool
