"""The files that settings name, which may have changed or gone since they were first read."""

import hashlib
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.analysis.analysis import Analysis
from engine.analysis.sample import state_of
from engine.analysis.settings import SETTINGS, Settings
from engine.errors import InputError
from engine.io.archives import files_under
from engine.io.library_files import open_to_read
from engine.problems import Kind, Problem

FILE_SETTINGS = ("ladder", "targets", "calibration", "samples")


def digests_of(settings: Settings, names: Collection[str]) -> dict[str, str]:
    files = ((name, getattr(settings, name)) for name in names)
    return {name: _digest(file) for name, file in files if isinstance(file, str)}


def _digest(path: str) -> str:
    digest = hashlib.blake2b(digest_size=16)
    with suppress(OSError, InputError):
        for file in filter(Path.is_file, files_under(Path(path))):
            with open_to_read(file) as stream:
                while piece := stream.read(1 << 20):
                    digest.update(piece)
    return digest.hexdigest()


def for_reading_again(
    analysis: Analysis, settings: Settings, names: Collection[str], tell: Callable[[Problem], None]
) -> Settings:
    """The analysis's own copy stands in for a file that has gone. A changed one is pointed out."""
    fitting = {each.name: each.default for each in SETTINGS.values() if each.needs == "calibration"}
    copies: dict[str, dict[str, Any]] = {
        "ladder": {"ladder": analysis.ladder, "carbons": None},
        "targets": {"targets": analysis.listed},
        "calibration": {"calibration": None, "targets": analysis.calibrated, **fitting},
        "samples": {},
    }
    for name, digest in digests_of(analysis.settings, names).items():
        if (file := getattr(analysis.settings, name)) != getattr(settings, name):
            continue
        if not state_of(file):
            cause = "it can no longer be found, so what the analysis kept of it is used"
            settings = replace(settings, **copies[name])
            tell(Problem(file, cause, Kind.REMARK))
        elif digest != analysis.digests.get(name, digest):
            cause = "it has changed since the analysis read it, and is now used as it stands"
            tell(Problem(file, cause, Kind.REMARK))
    return settings
