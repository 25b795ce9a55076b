"""Writing a file so that it appears whole or not at all."""

import gzip
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, cast

from engine.errors import InputError, os_cause
from engine.io.library_files import spare_library


def ending_of(path: Path) -> str:
    """In lower case, without its dot or a .gz after it; empty if there is none."""
    return Path(path.name.lower().removesuffix(".gz")).suffix[1:]


def write_text(pieces: Iterable[str], path: Path) -> None:
    """As UTF-8, in the manner of `whole_file`."""
    with whole_file(path) as file:
        for piece in pieces:
            file.write(piece.encode("utf-8", "backslashreplace"))


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """The file appears whole or not at all, with the permissions of any that it replaces.

    A name that ends in .gz is compressed.
    """
    spare_library(path)
    try:
        in_place = path.exists() and not path.is_file()  # a device or a pipe cannot be replaced
        with path.open("wb") if in_place else _replacing(path.resolve()) as file:
            if path.suffix.lower() == ".gz":
                with gzip.GzipFile(path.name, "wb", fileobj=file) as packed:
                    yield cast("IO[bytes]", packed)
            else:
                yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {os_cause(error)}") from None


@contextmanager
def _replacing(target: Path) -> Iterator[IO[bytes]]:
    old = target.stat() if target.exists() else None
    partial = target.with_name(f".{os.urandom(16).hex()}.part")
    mode = old.st_mode & 0o600 if old else 0o666
    try:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            yield file
            if not file.closed:
                file.flush()
                os.fsync(file.fileno())  # or a power failure could leave neither file
        if old:
            _take_permissions(partial, old)
        partial.replace(target)
    finally:
        with suppress(OSError):
            partial.unlink()


def _take_permissions(path: Path, old: os.stat_result) -> None:
    mode = stat.S_IMODE(old.st_mode)
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(path, owner, group)
    if path.stat().st_gid != old.st_gid:  # another group gets no more than everyone had
        mode &= ~0o070 | (mode & 0o007) << 3
    with suppress(PermissionError):  # some file systems have no permissions
        path.chmod(mode)
