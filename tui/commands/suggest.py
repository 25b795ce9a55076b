from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from engine.formats import read_files, with_not_ei_remarks
from engine.io import ReadOptions
from engine.jobs import rows_at, suggestion_for, with_indices
from engine.library import Library
from engine.record import Entry
from engine.rows import SUGGESTION_COLUMNS, suggestion_data, suggestion_rows
from tui.commands import options
from tui.commands.declared_options import reading_options
from tui.commands.numbers import Number
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, print_results, warn
from tui.commands.overwriting import holds_a_run
from tui.page import page_width
from tui.reports.suggestions import suggestion_printout

if TYPE_CHECKING:
    from engine.runs import Finding


@click.command("suggest")
@options.files_argument
@options.mw_option("The molecular weight, if you know it: 104, or a range such as 100-130.")
@click.option(
    "--at",
    "times",
    type=Number(0, 10_000),
    metavar="MIN",
    multiple=True,
    help="FILE is a GC/MS run: take its peak at this time. May be given more than once.",
)
@options.ladder_options
@options.format_option
@options.library_option
@reading_options
def command(
    files: tuple[str, ...],
    mw: tuple[int, int] | None,
    times: tuple[float, ...],
    ladder: Path | None,
    column: str,
    form: str,
    library: Path | None,
    reading: ReadOptions,
) -> int:
    """Say what an unknown probably is, when the library lacks it.

    Each spectrum in FILE gets its likely molecular weights, formulas and substructures, and up to
    five known compounds that fit, each with its probability. These are guesses to be confirmed.
    """
    if column and not (ladder or times):
        raise click.UsageError("--column goes with --ladder or --at")
    complaints = Complaints()

    def spectra() -> Iterator[Entry]:
        items = with_not_ei_remarks(read_files(files, reading))
        rungs = options.ladder_of(ladder, column, reading, complaints.add)
        return (each.entry for each in complaints.sifted(with_indices(items, rungs)))

    def rows(opened: Library) -> Iterator[Finding]:
        from engine.analysis import Analysis, Settings, Work, worked_out

        stated = str(ladder) if ladder else None
        settings = replace(Settings(**vars(reading)), ladder=stated, column=column)
        start = Analysis(job="run", has_classic_hits=False)
        tables = worked_out(start, Work(opened, complaints.add), settings, files).tables
        return complaints.sifted(rows_at(tables, times))

    with open_for_reading(library) as opened:
        print_results(
            (suggestion_for(opened, each, mw) for each in (rows(opened) if times else spectra())),
            form,
            lambda each: suggestion_printout(each, page_width()),
            suggestion_data,
            SUGGESTION_COLUMNS,
            suggestion_rows,
        )
    if complaints.status and not times and any(holds_a_run(Path(each)) for each in files):
        warn("for a peak of a run, give its time as --at MIN")
    return complaints.status
