import click

from engine.instrument import DFTPP
from engine.io import ReadOptions
from engine.jobs import tune_files
from engine.rows import TUNE_COLUMNS, tune_data
from tui.commands import options
from tui.commands.declared_options import all_reading_options
from tui.commands.output import Complaints, print_either, warn
from tui.reports.tuning import tune_printout


@click.command("tune")
@options.files_argument
@click.option(
    "--all-compounds",
    is_flag=True,
    help="If DFTPP is found, JSON and CSV list only that. This adds the other test compounds.",
)
@options.format_option
@all_reading_options
@options.ignored_library_option
def command(files: tuple[str, ...], all_compounds: bool, form: str, reading: ReadOptions) -> int:
    """Check the instrument's tuning, from its spectrum of the test compound DFTPP.

    FILE holds spectra, or is a run in which the compound is looked for. Cholesterol,
    methylparathion, pentachlorophenol and anthracene are checked as well, if they are there. Two or
    more spectra of a compound also give a table of repeatability.
    """
    complaints = Complaints()
    tunings = list(complaints.sifted(tune_files(files, reading)))
    data = [item for each in tunings for item in tune_data(each)]
    of_dftpp = [each for each in data if each["compound"] == DFTPP]
    # Scripts take every item to be of DFTPP, and tuning mixtures often hold pentachlorophenol.
    if form != "report" and not all_compounds and 0 < len(of_dftpp) < len(data):
        warn("only DFTPP is listed; --all-compounds adds the other test compounds that were found")
        data = of_dftpp
    print_either(form, tune_printout(tunings), data, TUNE_COLUMNS)
    return complaints.status
