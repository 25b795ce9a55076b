"""Loading files, or a published collection, into the library."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from engine.errors import counted
from engine.formats.ionisation import with_not_ei_remarks
from engine.formats.reading import read_files
from engine.io.library_files import DATA_FILE
from engine.io.read_options import ReadOptions
from engine.jobs.fetching import RELEASE_URL, Release, fetch_release
from engine.jobs.pnnl import PNNL_URL, fetch_metabolites
from engine.library.bulk import ImportSummary, Intake, preview, take_in
from engine.library.store import Library
from engine.progress import Progress, Stages, no_stages

Destination = Library | Path | None
"""An open library; or the path of one, which is made only if there is something to store in it.
None is the user's own."""


def import_files(
    library: Destination,
    paths: Iterable[str | os.PathLike[str]],
    reading: ReadOptions | None = None,
    *,
    dry_run: bool = False,
    keep_non_ei: bool = False,
    doubts_held: bool = False,
    stages: Stages = no_stages,
) -> ImportSummary:
    """With `doubts_held`, a dry run also examines the spectra that the library holds already."""
    _require_writing(library, dry_run)
    intake, action = _read(list(paths), reading, keep_non_ei, stages)
    if dry_run:
        return _previewed(library, intake, doubts_held)
    return _stored(library, intake, action, stages)


def preview_import(
    library: Library, path: Path, reading: ReadOptions, stages: Stages
) -> tuple[ImportSummary, Callable[[], ImportSummary]]:
    """A dry run, and what then stores the very spectra that it was about."""
    intake, action = _read([path], reading, False, stages)
    return _previewed(library, intake, False), lambda: _stored(library, intake, action, stages)


def _read(
    files: Sequence[str | os.PathLike[str]],
    reading: ReadOptions | None,
    keep_non_ei: bool,
    stages: Stages,
) -> tuple[Intake, str]:
    """With what undo is to call the import."""
    with stages("Reading") as progress:
        items = read_files(files, reading, progress)
        intake = take_in(
            with_not_ei_remarks(items) if keep_non_ei else items, keep_non_ei=keep_non_ei
        )
    what = Path(files[0]).name if len(files) == 1 else counted(len(files), "file")
    return intake, f"import of {what}"


def fetch_massbank(
    library: Destination,
    source: str = RELEASE_URL,
    *,
    dry_run: bool = False,
    doubts_held: bool = False,
    stages: Stages = no_stages,
) -> ImportSummary:
    read = partial(fetch_release, source)
    return _fetched(library, "MassBank", read, dry_run, doubts_held, stages)


def fetch_pnnl(
    library: Destination,
    source: str = PNNL_URL,
    *,
    dry_run: bool = False,
    doubts_held: bool = False,
    stages: Stages = no_stages,
) -> ImportSummary:
    read = partial(fetch_metabolites, source)
    return _fetched(library, "PNNL's metabolites", read, dry_run, doubts_held, stages)


def _fetched(
    library: Destination,
    name: str,
    read: Callable[[Progress], Release],
    dry_run: bool,
    doubts_held: bool,
    stages: Stages,
) -> ImportSummary:
    _require_writing(library, dry_run)
    with stages(f"Fetching {name}") as progress:
        release = read(progress)
    if dry_run:
        summary = _previewed(library, release.intake, doubts_held)
    else:
        summary = _stored(library, release.intake, f"fetch of {name}", stages)
    summary.licences = release.licences
    return summary


def _require_writing(library: Destination, dry_run: bool) -> None:
    if isinstance(library, Library) and not dry_run:
        library.require_writing()


def _previewed(library: Destination, intake: Intake, doubts_held: bool) -> ImportSummary:
    is_missing = isinstance(library, Path) and not _is_there(library)
    if is_missing or not (intake.ready or intake.listed):
        return preview(None, intake)
    with _opened(library, True, no_stages) as opened, opened.snapshot() as snapshot:
        return preview(snapshot, intake, doubts_held)


def _stored(library: Destination, intake: Intake, action: str, stages: Stages) -> ImportSummary:
    if not (intake.ready or intake.listed):
        return ImportSummary(intake.problems, intake.not_ei)
    with _opened(library, False, stages) as opened, stages("Storing") as progress:
        return opened.store(intake, progress, action)


def _is_there(library: Path) -> bool:
    return Path(os.path.expanduser(library), DATA_FILE).exists()


@contextmanager
def _opened(library: Destination, dry_run: bool, stages: Stages) -> Iterator[Library]:
    if isinstance(library, Library):
        yield library
    else:
        with Library(library, create=not dry_run, read_only=dry_run, stages=stages) as opened:
            yield opened
