"""The one way out for spectrum files."""

import gzip
import os
import uuid
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from engine.errors import InputError, os_cause, quoted
from engine.formats import batch, jcamp, json_format, mgf, msp, record_table
from engine.record import Entry

WRITERS: dict[str, Callable[[Iterable[Entry]], Iterator[str]]] = {
    "msp": msp.write,
    "jcamp": jcamp.write,
    "mgf": mgf.write,
    "json": json_format.write,
    "csv": record_table.write,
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


def write_text(pieces: Iterable[str], path: Path) -> None:
    """The file appears whole or not at all. A name that ends in .gz is compressed."""
    in_place = path.exists() and not path.is_file()  # a device or a pipe cannot be replaced
    target = path if in_place else path.resolve()
    partial = target if in_place else target.with_name(f".{uuid.uuid4().hex}.part")
    opener = gzip.open if path.suffix.lower() == ".gz" else open
    try:
        with opener(partial, "wt", encoding="utf-8", errors="backslashreplace", newline="") as file:
            file.writelines(pieces)
        if not in_place:
            partial.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {os_cause(error)}") from None
    finally:
        if not in_place and partial.exists():
            partial.unlink()
