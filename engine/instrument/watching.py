"""Noticing each file that an instrument has finished writing, once only."""

import hashlib
import json
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from engine.errors import InputError, os_cause
from engine.hints import Hint
from engine.io.archives import files_under
from engine.io.library_files import is_library, is_library_file, spare_library
from engine.restricted import announce

LEDGER = ".msls-watch"
_UNFINISHED = (".tmp", ".part", ".partial", ".crdownload", ".lock", "~")

_Signature = list[list[int]]
"""The size and the time of last change of a file, or of each file of a run's folder."""


@dataclass(frozen=True)
class Arrival:
    path: Path
    quiet_seconds: float
    """How long it has stayed as it is."""
    signature: _Signature
    digest: str


class Watcher:
    """The ledger holds a line for each file that is done, so that a restart repeats none."""

    def __init__(self, folder: Path, ledger: Path | None = None) -> None:
        announce("watch a folder")
        if not folder.is_dir():
            raise InputError(f"{folder}: no such folder")
        if is_library(folder):
            raise InputError(f"{folder} is a library's folder; watch one that runs arrive in")
        self.folder, self.ledger = folder, ledger or folder / LEDGER
        self._since: dict[Path, tuple[_Signature, float]] = {}
        self._done: dict[str, tuple[_Signature, str]] = {}
        spare_library(self.ledger)
        try:
            self.ledger.touch()
            text = self.ledger.read_text("utf-8", "replace")
        except OSError as error:
            raise InputError(f"{self.ledger}: {os_cause(error)}", Hint.LEDGER) from None
        if ledger and not '["'.startswith(text.lstrip("\0\r\n ")[:2].rstrip()):
            raise InputError(f"cannot write {ledger}: it holds something else; give another name")
        for line in text.splitlines():
            with suppress(ValueError, TypeError):  # a line cut short by a power failure
                name, signature, digest = json.loads(line)
                self._done[name] = (signature, digest)

    @property
    def has_pending(self) -> bool:
        return bool(self._since)

    def settled(self, seconds: float) -> Iterator[Arrival]:
        """What is new, and has not changed for that long. Call `finish` on each once it is done."""
        before, self._since = self._since, {}
        for path in sorted(self._candidates(self.folder)):
            try:
                files = files_under(path)
                signature = [[(stat := each.stat()).st_size, stat.st_mtime_ns] for each in files]
                known, digest = self._done.get(self._name(path), (None, ""))
                if signature == known or not any(size for size, _ in signature):
                    continue
                same = path in before and before[path][0] == signature
                self._since[path] = before[path] if same else (signature, time.monotonic())
                if not same or (quiet := time.monotonic() - before[path][1]) < seconds:
                    continue
                arrival = Arrival(path, quiet, signature, _digest(files))
            except OSError:  # it has gone, or on Windows its writer still holds it
                self._since.pop(path, None)
                continue
            if arrival.digest == digest:  # only touched
                self.finish(arrival)
            else:
                yield arrival

    def finish(self, arrival: Arrival) -> None:
        name = self._name(arrival.path)
        self._done[name] = (arrival.signature, arrival.digest)
        self._since.pop(arrival.path, None)
        with self.ledger.open("a", encoding="utf-8") as ledger:
            ledger.write("\n" + json.dumps([name, *self._done[name]]))

    def _name(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()

    def _candidates(self, folder: Path) -> Iterator[Path]:
        """Files, and Agilent folders, each of which is one run."""
        with suppress(OSError):
            for path in folder.iterdir():
                if path.name.startswith((".", "~")) or path.name.lower().endswith(_UNFINISHED):
                    continue
                if is_library(path) or is_library_file(path):
                    continue
                if path.is_dir() and path.suffix.lower() != ".d":
                    yield from () if path.is_symlink() else self._candidates(path)
                elif (path.is_dir() or path.is_file()) and not self._is_ledger(path):
                    yield path

    def _is_ledger(self, path: Path) -> bool:
        try:
            return path.samefile(self.ledger)
        except OSError:  # one of the two was deleted, which must not end the look at the folder
            return False


def _digest(files: list[Path]) -> str:
    """Of the spectra alone: a data system adds reports to a .D folder long after the run."""
    digest = hashlib.sha256()
    for file in [each for each in files if each.suffix.lower() == ".ms"] or files:
        with file.open("rb") as stream:
            digest.update(hashlib.file_digest(stream, "sha256").digest())
    return digest.hexdigest()
