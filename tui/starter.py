"""The files that ship with msls, and the library that is there on first start."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from engine.errors import LibraryError
from engine.formats.items import Found
from engine.formats.reading import read_files
from engine.library.bulk import store, take_in
from engine.library.store import Library
from engine.spectrum import Spectrum

_HERE = Path(__file__).parent
_IN_WHEEL = _HERE / "fixtures"
FIXTURES = _IN_WHEEL if _IN_WHEEL.is_dir() else _HERE.parent / "fixtures"
STARTER_RECORDS = 17


def example_unknowns() -> list[Found]:
    files = [FIXTURES / "batch.dat", FIXTURES / "other-laboratories.msp"]
    return [item for item in read_files(files) if isinstance(item, Found)]


def starter_spectrum(name: str) -> Spectrum:
    items = read_files([FIXTURES / "references.msp"])
    return next(i.entry.spectrum for i in items if isinstance(i, Found) and i.entry.name == name)


def open_library(path: Path | None, *, create: bool = False, read_only: bool = False) -> Library:
    """None stands for the user's own library, which starts out with the starter records."""
    if path is None:
        from platformdirs import user_data_path

        path = user_data_path("msls", appauthor=False) / "library"
        if not _has_been_used(path):
            with Library(path, create=True) as library:
                _load_starter(library)
    return Library(path, create=create, read_only=read_only)


@contextmanager
def scratch_library() -> Iterator[Library]:
    """The starter records, in a library that is thrown away afterwards."""
    with (
        tempfile.TemporaryDirectory(prefix="msls-") as folder,
        Library(folder, create=True) as library,
    ):
        _load_starter(library)
        yield library


def _has_been_used(path: Path) -> bool:
    """Not if the first start was stopped halfway. Any other fault shows when it is opened."""
    try:
        with Library(path, read_only=True) as library:
            return not library.is_new
    except LibraryError:
        return False


def _load_starter(library: Library) -> None:
    store(library, take_in(read_files([FIXTURES / "references.msp"])))
