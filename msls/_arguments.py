"""Arguments in the forms that a script gives them."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.io.read_options import ReadKeywords, ReadOptions

FilePath = str | os.PathLike[str]
Paths = FilePath | Iterable[FilePath]


def one_path(path: FilePath) -> Path:
    return Path(_expanded(path))


def all_paths(paths: Paths | None) -> list[str]:
    """Of one path, several, or none."""
    if paths is None:
        return []
    if isinstance(paths, Iterable) and not isinstance(paths, str):
        return list(map(_expanded, paths))
    return [_expanded(paths)]


def _expanded(path: object) -> str:
    """No shell stands between a script and us to turn ~ into the home folder."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the name of one file is needed, not {path!r:.60}")
    return os.path.expanduser(path)


def reading_among(options: Mapping[str, Any]) -> tuple[ReadOptions, dict[str, Any]]:
    """The keywords that say how to read a file, and the others."""
    others = dict(options)
    reading = {name: others.pop(name) for name in ReadKeywords.__annotations__ if name in others}
    return ReadOptions(**reading), others
