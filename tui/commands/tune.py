from pathlib import Path

import click

from engine.instrument import DFTPP, tune_spectra_in
from engine.io import ReadOptions
from tui.commands import options
from tui.commands.output import Complaints, print_either, warn
from tui.reports.tuning import TUNE_COLUMNS, tune_data, tune_printout


@click.command("tune")
@options.files_argument
@click.option(
    "--all-compounds",
    is_flag=True,
    help="If DFTPP is found, JSON and CSV list only that. This adds the other test compounds.",
)
@options.format_option
@options.all_reading_options
@options.ignored_library_option
def command(files: tuple[str, ...], all_compounds: bool, form: str, reading: ReadOptions) -> int:
    """Check the instrument's tuning, from its spectrum of the test compound DFTPP.

    FILE holds spectra, or is a run in which the compound is looked for. Cholesterol,
    methylparathion, pentachlorophenol and anthracene are checked as well, if they are there. Two or
    more spectra of a compound also give a table of repeatability.
    """
    complaints = Complaints()
    items = (item for file in files for item in tune_spectra_in(Path(file), reading))
    entries = [found.entry for found in complaints.sifted(items)]
    data = tune_data(entries)
    of_dftpp = [each for each in data if each["compound"] == DFTPP]
    # Scripts take every item to be of DFTPP, and tuning mixtures often hold pentachlorophenol.
    if form != "report" and not all_compounds and 0 < len(of_dftpp) < len(data):
        warn("only DFTPP is listed; --all-compounds adds the other test compounds that were found")
        data = of_dftpp
    print_either(form, tune_printout(entries) if entries else [], data, TUNE_COLUMNS)
    return complaints.status
