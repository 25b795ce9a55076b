from pathlib import Path

import click

from engine.instrument import tune_spectra_in
from engine.io import ReadOptions
from tui.commands import options
from tui.commands.output import Complaints, print_either
from tui.reports.tuning import TUNE_COLUMNS, tune_data, tune_printout


@click.command("tune")
@options.files_argument
@options.format_option
@options.all_reading_options
@options.ignored_library_option
def command(files: tuple[str, ...], form: str, reading: ReadOptions) -> int:
    """Check the instrument on DFTPP, from spectra or runs. Several give the repeatability too.

    Cholesterol, methylparathion, pentachlorophenol and anthracene are checked as well.
    """
    complaints = Complaints()
    items = (item for file in files for item in tune_spectra_in(Path(file), reading))
    entries = [found.entry for found in complaints.sifted(items)]
    print_either(form, tune_printout(entries) if entries else [], tune_data(entries), TUNE_COLUMNS)
    return complaints.status
