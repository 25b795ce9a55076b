from pathlib import Path

import click

from engine.formats import read_files
from engine.io import ReadOptions
from tui.commands import options
from tui.commands.output import Complaints
from tui.commands.overwriting import sparing_inputs
from tui.commands.spectra_out import put_spectra, spectra_out_options


@click.command("convert")
@sparing_inputs(writes=["output"], reads=["files"])
@options.files_argument
@spectra_out_options
@options.reading_options
@options.ignored_library_option
def command(
    files: tuple[str, ...], form: str | None, output: Path | None, reading: ReadOptions
) -> int:
    """Read spectra from files, and write them in another format.

    This needs no library.
    """
    complaints = Complaints()
    put_spectra(
        (found.entry for found in complaints.sifted(read_files(files, reading))), form, output
    )
    return complaints.status
