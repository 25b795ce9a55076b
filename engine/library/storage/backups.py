"""Copying a library while others may use it."""

import os
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from engine.errors import InputError, LibraryError, damaged, os_cause
from engine.io.library_files import DATA_FILE
from engine.library.storage.environment import Environment
from engine.library.storage.layout import TABLES
from engine.restricted import announce


def back_up(environment: Environment, target: Path) -> int:
    """Returns how many records the copy holds."""
    announce("copy a library")
    if target.exists() and (target.is_file() or any(target.iterdir())):
        raise InputError(f"{target} is there already; a backup needs a new or empty folder")
    try:
        target.mkdir(parents=True, exist_ok=True)
        # The data file appears only once it is whole, and has been seen to open.
        with TemporaryDirectory(dir=target, prefix=".part") as unfinished:
            environment.copy_to(Path(unfinished))
            count = _sound_records(Path(unfinished))
            with Path(unfinished, DATA_FILE).open("r+b") as file:
                os.fsync(file.fileno())
            Path(unfinished, DATA_FILE).rename(target / DATA_FILE)
    except (OSError, LibraryError) as error:
        cause = os_cause(error) if isinstance(error, OSError) else str(error).partition(": ")[2]
        raise LibraryError(f"cannot write the backup at {target}: {cause}") from None
    return count


def _sound_records(folder: Path) -> int:
    """A backup that copied damage in silence might be kept in place of a sound one."""
    with closing(Environment(folder, create=False, read_only=True)) as copy, copy.read() as txn:
        if changed := [table for table in TABLES if txn.changed_keys(table)]:
            raise damaged(f"the library's {changed[0]} table is damaged")
        return txn.count("names")
