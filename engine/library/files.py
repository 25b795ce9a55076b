"""Opening LMDB's files safely. LMDB trusts them, and a file that is cut off would crash it."""

import shutil
from pathlib import Path

import lmdb

from engine.errors import LibraryError
from engine.hints import Hint

DATA_FILE = "data.mdb"
_SMALLEST_MAP = 8 << 20
_MOST_TABLES = 32
_MOST_READERS = 512
_LITTLE_ROOM = 1 << 20


def missing(path: Path) -> LibraryError:
    return LibraryError(f"there is no library at {path}", Hint.CREATE)


def foreign(path: Path) -> LibraryError:
    return LibraryError(f"{path / DATA_FILE} is not an msls library, or is damaged")


def identity(path: Path) -> tuple[int, int | Path] | None:
    """Of the data file, by whatever path. Some Windows file systems give no file numbers."""
    try:
        status = (path / DATA_FILE).stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino or path.resolve()


def is_nearly_full(path: Path) -> bool:
    return shutil.disk_usage(path).free < _LITTLE_ROOM


def least_map_size(path: Path) -> int:
    """Never under the file's size: Windows fits the file to the map, even while it is shared."""
    data = path / DATA_FILE
    return max(_SMALLEST_MAP, data.stat().st_size if data.exists() else 0)


def used_bytes(env: lmdb.Environment) -> int:
    return (env.info()["last_pgno"] + 1) * env.stat()["psize"]


def open_files(path: Path, *, create: bool, read_only: bool) -> lmdb.Environment:
    data = path / DATA_FILE
    if path.is_file():
        raise LibraryError(f"{path} is a file, but a library is a folder that holds {DATA_FILE}")
    if create:
        path.mkdir(parents=True, exist_ok=True)
    elif not data.exists():
        raise missing(path)
    elif not data.stat().st_size:
        raise LibraryError(f"{data} is empty: it was cut off, or never written")
    # The lock file is written through a map, where a full disk is a crash and not an error.
    if not (path / "lock.mdb").exists() and not _is_frozen(data) and is_nearly_full(path):
        raise LibraryError(f"cannot open the library at {path}: the disk is full")
    env = lmdb.open(
        str(path),
        map_size=least_map_size(path),
        max_dbs=_MOST_TABLES,
        max_readers=_MOST_READERS,
        readonly=read_only,
        lock=not (read_only and _is_frozen(data)),
        create=False,
        mode=0o777,  # the umask decides, so that a group can share a library
        lib_version=0,  # the file format of LMDB 0.9, whatever the default becomes
    )
    try:
        # A sound file can end early too, where its last pages are free ones.
        if used_bytes(env) > data.stat().st_size and structural_faults(path):
            raise LibraryError(f"{data} is cut off; restore the library from a backup")
        env.reader_check()  # frees the places of readers that were killed
    except BaseException:
        env.close()
        raise
    return env


def _is_frozen(data: Path) -> bool:
    """Nobody may write it, so reading needs no lock file, which could not be written either."""
    return data.exists() and not data.stat().st_mode & 0o222


def structural_faults(path: Path) -> list[str]:
    """By a walk of every page, outside LMDB. Nothing may write to the library meanwhile."""
    from lmdb import verify

    try:
        faults: list[str] = verify.verify(str(path))  # type: ignore[no-untyped-call]
    except verify.VerifyError as error:
        return [str(error)]
    return faults
