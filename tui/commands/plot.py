import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from engine.errors import InputError, LibraryError, counted, quoted
from engine.formats import read_files
from engine.io import ReadOptions
from engine.library import Lookup, best_among, best_record, find_rows, near_miss, rows_meant
from engine.record import Entry, Record
from engine.runs import Run, is_run, read_run
from tui.commands import options
from tui.commands.declared_options import all_reading_options
from tui.commands.lookup_options import condition_options, filter_option, lookup_of
from tui.commands.numbers import Whole
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, warn
from tui.commands.overwriting import sparing_inputs
from tui.reports.figures import check_figure_ending, write_figure
from tui.reports.figures.subjects import MOST_SUBJECTS, pictures_of

_NAMING = ("key", "name", "cas")
"""The options that name one record, and so may be given once for each thing to draw."""


def _lookups(given: dict[str, Any]) -> list[Lookup]:
    """Each key, name or CAS number is a thing to draw. The other conditions narrow them all."""
    common = given | dict.fromkeys(_NAMING)
    if named := [common | {name: value} for name in _NAMING for value in given[name]]:
        return list(map(lookup_of, named))
    return [lookup_of(common)] if any(common.values()) else []


def _figure_path(text: str) -> Path:
    check_figure_ending(Path(text))
    return Path(text)


@click.command("plot")
@sparing_inputs(writes=["output"], reads=["things"])
@click.argument("things", metavar="[FILE|KEY|NAME|CAS]...", nargs=-1)
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    required=True,
    callback=options.parsed_by(_figure_path, as_usage=False),
    help="The file to write. Its name ends in .svg, .pdf or .png.",
)
@click.option(
    "--apart", is_flag=True, help="Draw two spectra one under the other, not head to tail."
)
@click.option("--structures", is_flag=True, help="Draw the compounds' structures too.")
@click.option("--title", default="", help="A line above the figure.")
@options.time_option("Draw only these minutes of a run, such as 2-10.")
@click.option(
    "--ion",
    "ions",
    metavar="MZ",
    multiple=True,
    type=Whole(1),
    help="Draw this ion's chromatogram in place of the total ion current. Give up to four.",
)
@filter_option
@condition_options(repeatable=_NAMING)
@options.library_option
@all_reading_options
def command(
    things: tuple[str, ...],
    output: Path,
    apart: bool,
    structures: bool,
    title: str,
    minutes: tuple[float, float] | None,
    ions: tuple[int, ...],
    library: Path | None,
    reading: ReadOptions,
    **conditions: Any,
) -> int:
    """Draw spectra or chromatograms as a figure, in SVG, PDF or PNG.

    Name each thing to draw: a file of spectra, a run, or a record of the library by its key, name
    or CAS number. Two spectra are drawn head to tail, the first on top. The options from --filter
    on select records as in 'msls show'.
    """
    lookups = _lookups(conditions)
    if not things and not lookups:
        raise click.UsageError("name a file, or a record by its key, name or CAS number")
    if len(ions) > 4:
        raise click.UsageError("--ion can be given four times at most")
    complaints = Complaints()
    subjects: list[Entry | Run] = []
    for thing in things:
        if _is_file(thing):
            subjects += _read(thing, reading, complaints)
        else:
            subjects.append(_named(thing, library))
    subjects += [record for lookup in lookups for record in _selected(lookup, library)]
    if (minutes or ions) and not any(isinstance(each, Run) for each in subjects):
        raise click.UsageError("--time and --ion are for runs, and no run is given")
    if complaints.status and len(subjects) < len(things) + len(lookups):
        raise InputError(f"{output} was not written, since a part of it could not be read")
    pictures, remarks = pictures_of(subjects, apart, structures, minutes, ions)
    write_figure(pictures, output, title)
    for remark in remarks:
        warn(remark)
    return complaints.status


def _is_file(text: str) -> bool:
    """Also standard input, and a run inside an archive."""
    return text == "-" or os.path.exists(text) or any(map(os.path.isfile, Path(text).parents))  # noqa: PTH110


def _read(file: str, reading: ReadOptions, complaints: Complaints) -> list[Entry] | list[Run]:
    if file != "-" and not Path(file).is_fifo() and is_run(Path(file)):
        run = read_run(file, reading)
        complaints.add(*run.notes)
        return [run]
    entries: list[Entry] = []
    for found in complaints.sifted(read_files([file], reading)):
        if len(entries) == MOST_SUBJECTS:
            raise InputError(f"{file}: it has more than the {MOST_SUBJECTS} spectra of one figure")
        entries.append(replace(found.entry, names=found.entry.names or (found.short_place,)))
    return entries


def _named(text: str, library: Path | None) -> Record:
    try:
        with open_for_reading(library) as opened, opened.snapshot() as snapshot:
            record, remark = best_record(snapshot, text)
    except (InputError, LibraryError) as error:
        raise InputError(f"there is no file {quoted(text)}, and {error.cause}") from None
    if remark:
        warn(remark)
    return record


def _selected(lookup: Lookup, library: Path | None) -> list[Record]:
    """A name or a number stands for one record, its best. Other conditions give all that fit."""
    with open_for_reading(library) as opened, opened.snapshot() as snapshot:
        rows = find_rows(snapshot, lookup, ranked=True)
        if not len(rows):
            raise InputError(f"no record matches{near_miss(snapshot, lookup)}")
        name = lookup.key_name or lookup.cas or lookup.inchikey or lookup.name
        meant = set(rows_meant(snapshot, name).tolist()) if name else set()
        if exact := [at for at, row in enumerate(rows.tolist()) if row in meant]:
            record = best_among(snapshot, rows[exact])
            if len(rows) > 1:
                warn(f"{counted(len(rows), 'record')} fit; the best, {record.label}, is taken")
            return [record]
        if len(rows) > MOST_SUBJECTS:
            raise InputError(
                f"{len(rows):,} records fit, and a figure holds {MOST_SUBJECTS}; "
                "msls show lists them with their keys"
            )
        return list(snapshot.records_at(rows))
