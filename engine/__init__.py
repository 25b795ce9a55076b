"""The library, the searches and the file formats of msls. Nothing here prints.

Scripts import `msls`. The names below are the same objects, for scripts that import them from here.
Every module under `engine`, and all of `tui`, is internal.
"""

from engine.errors import ConflictError, InputError, LibraryError, MslsError
from engine.formats.reading import read_spectra
from engine.formats.writing import write_spectra
from engine.key import UserKey
from engine.library.store import Library
from engine.record import Entry, Record
from engine.retention import RetentionIndex
from engine.search.results import SearchResult
from engine.search.searching import search_spectra, search_spectrum
from engine.search.settings import SearchSettings
from engine.spectrum import Spectrum

__all__ = [
    "ConflictError",
    "Entry",
    "InputError",
    "Library",
    "LibraryError",
    "MslsError",
    "Record",
    "RetentionIndex",
    "SearchResult",
    "SearchSettings",
    "Spectrum",
    "UserKey",
    "read_spectra",
    "search_spectra",
    "search_spectrum",
    "write_spectra",
]
