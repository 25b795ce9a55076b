from pathlib import Path

import click

from engine.errors import InputError
from engine.formats import read_files, with_not_ei_remarks
from engine.io import ReadOptions
from engine.problems import Problem
from engine.search import Mode, SearchSettings, evaluate, is_labelled
from tui.commands import options
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, print_either
from tui.commands.search import method_options
from tui.progress_bar import progress_bar
from tui.reports.evaluation import (
    EVALUATION_COLUMNS,
    evaluation_data,
    evaluation_printout,
    evaluation_rows,
)


@click.command("evaluate")
@click.argument("files", metavar="[FILE]...", nargs=-1)
@click.option("--mode", type=click.Choice(["S1", "S2"], case_sensitive=False), default="S1")
@method_options
@options.format_option
@options.library_option
@options.reading_options
def command(
    files: tuple[str, ...],
    mode: Mode,
    method: tuple[str, ...],
    thresholds: tuple[tuple[str, float], ...],
    popularity: bool,
    form: str,
    library: Path | None,
    reading: ReadOptions,
) -> int:
    """Tabulate the rank at which each method lists the right compound.

    The answer for a spectrum in FILE is its Expected field, else its InChIKey, CAS number or name.
    Without FILE, each record that has a replicate is searched with itself left out.
    """
    complaints, queries = Complaints(), []
    for found in complaints.sifted(with_not_ei_remarks(read_files(files, reading))):
        if is_labelled(found.entry):
            queries.append(found.entry)
        else:
            complaints.add(Problem(found.place, "it does not say which compound it is"))
    settings = SearchSettings(
        mode=mode, methods=method, thresholds=dict(thresholds), popularity=popularity
    )
    with (
        open_for_reading(library) as opened,
        opened.snapshot() as snapshot,
        progress_bar("Evaluating") as progress,
    ):
        evaluation = evaluate(snapshot, queries if files else None, settings, progress)
    if not evaluation.unknowns:
        raise InputError(
            "there is nothing to evaluate: no labelled spectrum, or no compound with two"
        )
    printout, data = evaluation_printout(evaluation), evaluation_data(evaluation)
    print_either(form, printout, data, EVALUATION_COLUMNS, evaluation_rows)
    return complaints.status
