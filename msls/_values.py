"""What the engine offers as it is."""

from engine import (
    ConflictError,
    Entry,
    InputError,
    Library,
    LibraryError,
    MslsError,
    Record,
    RetentionIndex,
    SearchResult,
    SearchSettings,
    Spectrum,
    UserKey,
    read_spectra,
    search_spectra,
    search_spectrum,
    write_spectra,
)
from engine.arguments import KeywordError
from engine.library.bulk import ImportSummary
from engine.problems import MslsWarning
from engine.search.best.results import Verdict

__all__ = [
    "ConflictError",
    "Entry",
    "ImportSummary",
    "InputError",
    "KeywordError",
    "Library",
    "LibraryError",
    "MslsError",
    "MslsWarning",
    "Record",
    "RetentionIndex",
    "SearchResult",
    "SearchSettings",
    "Spectrum",
    "UserKey",
    "Verdict",
    "read_spectra",
    "search_spectra",
    "search_spectrum",
    "write_spectra",
]
