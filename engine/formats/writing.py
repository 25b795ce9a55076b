"""The one way out for spectrum files."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from engine.errors import InputError, quoted
from engine.formats import batch, jcamp, json_format, mgf, msp, spectrum_per_row
from engine.io.output_file import write_text
from engine.record import Entry

WRITERS: dict[str, Callable[[Iterable[Entry]], Iterator[str]]] = {
    "msp": msp.write,
    "jcamp": jcamp.write,
    "mgf": mgf.write,
    "json": json_format.write,
    "csv": spectrum_per_row.write,
    "batch": batch.write,
}
_BY_SUFFIX = {"jdx": "jcamp", "dx": "jcamp", "dat": "batch"} | {name: name for name in WRITERS}
BATCH_LOSES = "the batch format keeps only unit-mass peaks and 8 characters of the name"


def format_of(path: Path) -> str | None:
    return _BY_SUFFIX.get(path.name.lower().removesuffix(".gz").rpartition(".")[2])


def write_spectra(
    entries: Iterable[Entry], path: str | os.PathLike[str], format: str | None = None
) -> None:
    """The file's ending gives the format, unless one is named; the default is MSP."""
    chosen = format or format_of(Path(path)) or "msp"
    if chosen not in WRITERS:
        raise InputError(f"msls writes {', '.join(WRITERS)}, but not {quoted(chosen)}")
    write_text(WRITERS[chosen](entries), Path(path))
