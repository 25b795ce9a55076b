"""Keeping what a file held, when it is written anew."""

import shutil
from collections.abc import Callable
from itertools import count
from pathlib import Path

from engine.errors import InputError, os_cause
from engine.io.library_files import spare_library


def keeping_former(path: Path, write: Callable[[], None]) -> Path | None:
    """Call `write`. If that changes the file, return the copy of it that was made beforehand.

    The copy of targets.csv is targets.old-1.csv, or has the next number that is free.
    """
    spare_library(path)
    if not path.is_file() or not path.stat().st_size:
        write()
        return None
    ending = "".join(path.suffixes[-2 if path.suffix.lower() == ".gz" else -1 :])
    names = (f"{path.name.removesuffix(ending)}.old-{number}{ending}" for number in count(1))
    copy = next(each for each in map(path.with_name, names) if not each.exists())
    try:
        shutil.copy2(path, copy)
    except OSError as error:
        raise InputError(f"cannot keep the former {path} as {copy}: {os_cause(error)}") from None
    try:
        write()
    finally:
        if is_unchanged := path.read_bytes() == copy.read_bytes():
            copy.unlink()
    return None if is_unchanged else copy
