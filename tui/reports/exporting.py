"""Writing what is shown to a file, whose ending says which part of it is wanted."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from engine.errors import InputError
from engine.formats import LOSSES, format_of, write_spectra
from engine.io import ending_of, write_table
from tui.reports.pictures import Exports

_PLOT, _REPORT, _TABLE = ("svg", "pdf", "png"), ("html",), ("csv", "xlsx", "tsv")
_SPECTRA = ("msp", "msl", "sdf", "jdx", "mgf", "json", "dat")
_LONGEST_NAME = 48


def table_of(
    columns: Sequence[str], rows: Iterable[Mapping[str, object]]
) -> Iterator[Sequence[object]]:
    yield columns
    yield from ([row.get(column) for column in columns] for row in rows)


def offered(exports: Exports) -> dict[str, tuple[str, ...]]:
    """What there is to write, and the endings that ask for each."""
    parts = (
        ("the report", _REPORT, exports.report),
        ("the plot", _PLOT, exports.pictures),
        ("the table", _TABLE, exports.table),
        ("the spectra", _SPECTRA if exports.table else _SPECTRA + _TABLE, exports.spectra),
        ("the analysis", ("msls",), exports.analysis),
        ("the settings", ("toml",), exports.settings),
    )
    return {what: endings for what, endings, source in parts if source}


def offered_lines(exports: Exports) -> list[str]:
    parts = offered(exports).items()
    return [f"{what:13}{' '.join(f'.{each}' for each in endings)}" for what, endings in parts]


def suggested_name(exports: Exports) -> str:
    """One that no file in the working folder has."""
    stem = re.sub(r"[\W_]+", "-", exports.name.lower())[:_LONGEST_NAME].strip("-") or "msls"
    ending = next(iter(offered(exports).values()))[0]
    name, number = f"{stem}.{ending}", 1
    while Path(name).exists():
        number += 1
        name = f"{stem}-{number}.{ending}"
    return name


def check_ending(exports: Exports, path: Path) -> str:
    """Which part it asks for."""
    parts = offered(exports)
    for what, endings in parts.items():
        if ending_of(path) in endings:
            return what
    known = "; ".join(f"{what} as .{', .'.join(endings)}" for what, endings in parts.items())
    raise InputError(f"cannot write {path}: its ending must ask for one of these: {known}")


def write_export(exports: Exports, path: Path) -> str:
    """Returns a sentence that says what was written."""
    what, remark = check_ending(exports, path), ""
    writers = {
        "the report": exports.report,
        "the analysis": exports.analysis,
        "the settings": exports.settings,
        "the table": exports.workbook if ending_of(path) == "xlsx" else None,
    }
    if write := writers.get(what):
        write(path)
    elif what == "the plot" and exports.pictures:
        from tui.reports.figures import write_figure

        write_figure(exports.pictures(), path)
    elif what == "the table" and exports.table:
        write_table(exports.table(), path)
    elif exports.spectra:
        spectra = list(exports.spectra())
        write_spectra(spectra, path)
        what = "1 spectrum" if len(spectra) == 1 else f"{len(spectra):,} spectra"
        if loss := LOSSES.get(format_of(path)):
            remark = f". WARNING: {loss}."
    return f"{what.upper()} WRITTEN TO {path}{remark}"
