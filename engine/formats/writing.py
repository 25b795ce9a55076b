"""The one way out for spectrum files."""

import os
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from pathlib import Path

from engine.arguments import checks_keywords
from engine.errors import InputError, quoted
from engine.formats import msl
from engine.io.output_file import ending_of, write_text
from engine.io.table_output import Worksheet, write_table, write_workbook
from engine.record import Entry, as_entries
from engine.restricted import announce
from engine.spectrum import Spectrum


def _writer(module: str) -> Callable[[Iterable[Entry]], Iterator[str]]:
    """The `write` of a module of this package, which is imported only when it is called."""
    return lambda entries: import_module(f"engine.formats.{module}").write(entries)


WRITERS = {
    "msp": _writer("msp"),
    "msl": _writer("msl"),
    "jcamp": _writer("jcamp"),
    "mgf": _writer("mgf"),
    "json": _writer("json_format"),
    "csv": _writer("spectrum_per_row"),
    "batch": _writer("batch"),
    "sdf": _writer("sdf"),
}
FORMATS = (*WRITERS, "xlsx")
_BY_ENDING = {"jdx": "jcamp", "dx": "jcamp", "jcm": "jcamp", "dat": "batch", "tsv": "tsv"} | {
    name: name for name in FORMATS
}
# Endings of formats that msls does not write spectra in. Any other may be given to MSP text.
_NEVER_PLAIN_TEXT = (
    "pdf svg svgz png jpg jpeg gif bmp tif tiff webp eps ps emf wmf html htm rtf doc docx odt "
    "ppt pptx xls xlsm xlsb ods zip tar tgz bz2 xz zst 7z rar cdf nc h5 hdf5 parquet feather "
    "npy npz pkl pickle mat rds rdata db sqlite mdb raw ms d qgd spc wiff"
)
_OTHER_TEXT = "mol xml mzml mzxml mzdata mztab cef elu yaml yml toml md tex jsonl"
BATCH_LOSES = "the batch format keeps only unit-mass peaks and 8 characters of the name"
LOSSES: dict[str | None, str] = {"batch": BATCH_LOSES, "msl": msl.LOSES}


def format_of(path: Path) -> str | None:
    return _BY_ENDING.get(ending_of(path))


def chosen_format(path: Path, format: str | None = None) -> str:
    """The format to write, or a refusal if the file's ending would belie it."""
    if format and format not in FORMATS:
        raise InputError(f"msls writes {', '.join(FORMATS)}, but not {quoted(format)}")
    ending, named = ending_of(path), format_of(path)
    if ending in _NEVER_PLAIN_TEXT.split() or (not format and ending in _OTHER_TEXT.split()):
        raise InputError(
            f"cannot write {path}: spectra are written as .msp, .msl, .jdx, .mgf, .sdf, .json, "
            f".csv, .tsv, .xlsx or .dat, not .{ending}"
        )
    if format and named and format != named and "xlsx" in (format, named):
        raise InputError(f"cannot write {path}: its ending says {named}, not {format}")
    return format or named or "msp"


@checks_keywords
def write_spectra(
    entries: Entry | Spectrum | Iterable[Entry | Spectrum],
    path: str | os.PathLike[str],
    format: str | None = None,
) -> None:
    """Write spectra to a file, which appears whole or not at all.

    Args:
        entries: An entry or a bare spectrum, or several.
        path: The file. Its ending gives the format; one that names no format gives MSP.
        format: msp, msl, jcamp, mgf, sdf, json, csv, batch or xlsx, whatever the ending says.

    Raises:
        InputError: If the ending is that of a format that msls cannot write, such as .pdf.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"write_spectra takes the spectra first, then a path, not {path!r:.60}")
    announce("write spectra or records")
    path, given = Path(path), as_entries(entries)
    chosen = chosen_format(path, format)
    if chosen in WRITERS:
        write_text(WRITERS[chosen](given), path)
    else:
        from engine.formats.spectrum_per_row import rows_of

        if chosen == "xlsx":
            write_workbook([Worksheet("msls", rows_of(given))], path)
        else:
            write_table(rows_of(given), path)
