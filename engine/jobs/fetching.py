"""Bringing in the EI records of a MassBank release."""

import os
import re
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import IO

from engine.errors import InputError
from engine.formats.ionisation import why_not_ei
from engine.formats.items import Found, Item
from engine.formats.massbank import EiOnly, NotEi, is_ei_instrument
from engine.formats.reading import read_files, read_stream
from engine.hints import Hint
from engine.library.bulk import Intake, take_in
from engine.problems import Kind, Problem
from engine.progress import Progress, no_progress, part_of
from engine.restricted import announce

RELEASE = "2025.05.1"
RELEASE_URL = f"https://github.com/MassBank/MassBank-data/archive/refs/tags/{RELEASE}.tar.gz"
_USUAL_BYTES = 53_000_000  # for the progress bar, since GitHub does not announce the size
_READING = EiOnly(decimal="point")  # as the format prescribes, so no file is searched for a sign


@dataclass
class Release:
    intake: Intake
    licences: Counter[str]


def fetch_release(source: str = RELEASE_URL, progress: Progress = no_progress) -> Release:
    """Read from a URL, an archive or a folder. Nothing is stored yet."""
    announce("fetch a library")
    if not is_url(source):
        path = Path(path_of(source))
        return _take_ei(str(path), read_files([path], _READING, progress))
    with tempfile.TemporaryFile() as download:
        _download(source, download, part_of(progress, 0, 0.3))
        return _take_ei(source, read_stream(source, download, _READING, part_of(progress, 0.3, 1)))


def is_url(source: str) -> bool:
    return bool(re.match(r"https?://", source, re.I))


def path_of(source: str) -> str:
    from urllib.parse import urlsplit
    from urllib.request import url2pathname

    return url2pathname(urlsplit(source).path) if source.startswith("file:") else source


def _release_name(source: str) -> str:
    """Of any other source than the usual, only its own name says which release it holds."""
    if source == RELEASE_URL:
        return f"MassBank {RELEASE}"
    path = source.partition("?")[0] if "://" in source else os.path.abspath(source)  # noqa: PTH100
    return f"MassBank ({PureWindowsPath(path).name.rpartition('@')[2]})"


def _download(url: str, target: IO[bytes], progress: Progress) -> None:
    """No checksum is pinned, as GitHub may repack an archive. Gzip's own checksum finds damage."""
    from engine.io.download import download

    try:
        download(url, target, _USUAL_BYTES, progress)
    except InputError as error:
        raise InputError(
            f"cannot download {url}: {error}. The library is unchanged", Hint.FETCH_BY_HAND
        ) from None


def _take_ei(name: str, items: Iterable[Item]) -> Release:
    licences: Counter[str] = Counter()
    others, release = 0, _release_name(name)

    def ei_only() -> Iterator[Item]:
        nonlocal others
        for item in items:
            if isinstance(item, NotEi):
                others += 1
            elif isinstance(item, Problem):
                if item.kind is Kind.BROKEN_OFF:
                    raise InputError(f"{item}. The library is unchanged.")
                if others and item.place == name:
                    continue  # it seems to hold no spectrum only since all were sifted out
                # A release also holds notes, scripts and withdrawn records.
                if item.kind is not Kind.PASSED_OVER:
                    yield item
            elif _is_ei(item):
                licences[item.entry.field("License") or "no licence stated"] += 1
                yield item.coming_from(release)
            else:
                others += 1

    intake = take_in(ei_only(), keep_non_ei=True)
    intake.not_ei = others
    return Release(intake, licences)


def _is_ei(found: Found) -> bool:
    kind = found.entry.field("Instrument_type")
    return is_ei_instrument(kind) if kind else not why_not_ei(found.entry)
