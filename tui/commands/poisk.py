from pathlib import Path

import click

from engine.formats import read_files, with_not_ei_remarks
from engine.io import ReadOptions
from engine.library import Composition, Weights, parse_weights
from engine.rows import POISK_COLUMNS, poisk_data, poisk_rows
from engine.search import MOST_ANSWERS, PoiskResult, PoiskTask, search_poisk
from tui.commands import options
from tui.commands.declared_options import reading_options
from tui.commands.numbers import Whole
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, print_results
from tui.reports.poisk import poisk_printout, reduced_printout


@click.command("poisk")
@options.files_argument
@click.option(
    "--mode",
    type=Whole(1, 2),
    default=2,
    show_default=True,
    help="1 looks for the compound itself, and compares only references of a possible molecular "
    "weight that share a strong peak with it. 2 compares them all, and so finds more relatives.",
)
@click.option(
    "--mw",
    metavar="WEIGHTS",
    default="",
    callback=options.parsed_by(parse_weights),
    help="Compare only compounds of this molecular weight: 156, a range such as 100-300, or a "
    "list such as 156,158.",
)
@options.composition_option("--composition", "", "Compare only compounds of these elements.")
@click.option(
    "--answers",
    type=Whole(1, MOST_ANSWERS),
    default=MOST_ANSWERS,
    help="How many hits to list.",
)
@click.option(
    "--reduced",
    is_flag=True,
    help="Also print the unknown's reduced spectrum: the peaks that are compared, with their "
    "points. JSON always has it.",
)
@options.classic_option
@options.format_option
@options.library_option
@reading_options
def command(
    files: tuple[str, ...],
    mode: int,
    mw: Weights,
    composition: Composition | None,
    answers: int,
    reduced: bool,
    classic: bool,
    form: str,
    library: Path | None,
    reading: ReadOptions,
) -> int:
    """Find compounds of similar structure, for an unknown that is not in the library.

    Each spectrum in FILE is searched by the method POISK. Its hits are often the unknown's
    relatives, and so tell you what kind of compound it is.
    """
    task = PoiskTask(weights=mw, composition=composition, answers=answers, mode=mode)
    if reduced and form == "csv":
        raise click.UsageError("CSV has no place for --reduced; use the printout or JSON")
    complaints = Complaints()

    def printout(result: PoiskResult) -> list[str]:
        before = [*reduced_printout(result), ""] if reduced else []
        return [*before, *poisk_printout(result, classic)]

    with open_for_reading(library) as opened, opened.snapshot() as snapshot:
        results = (
            search_poisk(snapshot, found.entry, task)
            for found in complaints.sifted(with_not_ei_remarks(read_files(files, reading)))
        )
        print_results(results, form, printout, poisk_data, POISK_COLUMNS, poisk_rows)
    return complaints.status
