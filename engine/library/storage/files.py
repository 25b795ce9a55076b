"""Opening LMDB's files safely. LMDB trusts them, and a file that is cut off would crash it."""

import os
from pathlib import Path

import lmdb

from engine.errors import LibraryError
from engine.hints import Hint
from engine.io.library_files import DATA_FILE, LOCK_FILE
from engine.library.storage import pages, verified_mark
from engine.library.storage.page_checks import head_faults, structural_faults

_SMALLEST_MAP = 8 << 20
_MOST_TABLES = 32
_MOST_READERS = 512
_LITTLE_ROOM = 1 << 20
_NETWORK_SYSTEMS = (
    "9p afpfs afs beegfs ceph cifs davfs drvfs glusterfs gpfs gvfsd-fuse lustre ncpfs nfs nfs4 "
    "rclone s3fs smb3 smbfs sshfs vboxsf webdav"
)


class DamagedFileError(LibraryError):
    """Its pages are not fit for LMDB to follow."""

    def __init__(self, cause: str, faults: list[str] | None = None) -> None:
        super().__init__(cause, Hint.SALVAGE)
        self.faults = faults or [cause]


def missing(path: Path) -> LibraryError:
    return LibraryError(f"there is no library at {path}", Hint.CREATE)


def gone(path: Path) -> LibraryError:
    return LibraryError(
        f"the library at {path} was moved, deleted or replaced while open; open it again"
    )


def foreign(path: Path) -> LibraryError:
    return DamagedFileError(f"{path / DATA_FILE} is not an msls library, or is damaged")


def _refuse(data: Path, faults: list[str]) -> None:
    if faults:
        raise DamagedFileError(f"{data} is damaged: {faults[0]}", faults)


def identity(path: Path) -> tuple[int, int | Path] | None:
    """Of the data file, by whatever path. Some Windows file systems give no file numbers."""
    try:
        status = (path / DATA_FILE).stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino or path.resolve()


def is_nearly_full(path: Path) -> bool:
    from shutil import disk_usage

    return disk_usage(path).free < _LITTLE_ROOM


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
    if not (path / LOCK_FILE).exists() and not _is_frozen(data) and is_nearly_full(path):
        raise LibraryError(f"cannot open the library at {path}: the disk is full")
    _verify_heads(data, create)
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
        env.reader_check()  # frees the places of readers that were killed
        if not verified_mark.is_marked(data):
            _verify_pages(env, data)
    except BaseException:
        env.close()
        raise
    return env


def has_unsafe_locks(path: Path) -> bool:
    return not _is_frozen(path / DATA_FILE) and _is_on_network_disk(path)


def _is_frozen(data: Path) -> bool:
    """Nobody may write it, so reading needs no lock file, which could not be written either."""
    return data.exists() and not data.stat().st_mode & 0o222


def _verify_heads(data: Path, create: bool) -> None:
    if create and not (data.exists() and data.stat().st_size):
        return
    if not any(heads := pages.heads_of(data)):
        raise foreign(data.parent)
    _refuse(data, head_faults(heads, data.stat().st_size))


def _verify_pages(env: lmdb.Environment, data: Path) -> None:
    state = verified_mark.state_of(data)
    while True:
        try:
            with env.begin():  # follows no page, but keeps writers off those that are walked
                _refuse(data, structural_faults(data))
            break
        except lmdb.MapResizedError:
            env.set_mapsize(0)
    if not _is_frozen(data):
        verified_mark.mark(data, state)


def _is_on_network_disk(folder: Path) -> bool:
    """There LMDB's locks do not keep two computers apart."""
    real = folder.resolve()
    if os.name == "nt":  # a mapped drive letter resolves to \\server\share
        return real.drive.startswith("\\\\") and not real.drive.endswith(":")
    try:
        if real.stat().st_dev == Path("/").stat().st_dev:  # spares most commands the import below
            return False
    except PermissionError:  # as for a guest
        return False
    import psutil

    around = [e for e in psutil.disk_partitions(all=True) if real.is_relative_to(e.mountpoint)]
    # Of two mounts at one place, such as an automounter's and its share's, the later counts.
    nearest = max(reversed(around), key=lambda each: len(each.mountpoint), default=None)
    return nearest is not None and nearest.fstype.removeprefix("fuse.") in _NETWORK_SYSTEMS.split()
