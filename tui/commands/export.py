from pathlib import Path

import click

from engine.errors import counted
from engine.library import Lookup, find_rows, near_miss
from tui.commands import options
from tui.commands.lookup_options import filter_option, lookup_options
from tui.commands.opening import open_for_reading
from tui.commands.output import warn
from tui.commands.overwriting import sparing_inputs
from tui.commands.spectra_out import put_spectra, spectra_out_options


@click.command("export")
@sparing_inputs(writes=["file", "output"])
@click.argument("file", type=Path, required=False)
@lookup_options(filter_option)
@spectra_out_options
@options.library_option
def command(
    file: Path | None, lookup: Lookup, form: str | None, output: Path | None, library: Path | None
) -> None:
    """Write the library's spectra to a file, or only those that you select.

    The ending of FILE gives the format, such as .msp or .sdf. A record is written if it meets every
    condition that you give.
    """
    if file and output:
        raise click.UsageError("give FILE or --output, not both")
    with open_for_reading(library) as opened, opened.snapshot() as snapshot:
        rows = find_rows(snapshot, lookup)
        if not len(rows) and (others := near_miss(snapshot, lookup)):
            warn(f"no record matches{others}")
        put_spectra(snapshot.records_at(rows), form, file or output)
        # `show caffeine` selects records, so `export caffeine` is an easy slip.
        if (
            file
            and len(rows) == len(snapshot.keys) > 0
            and not (file.suffix or form)
            and str(file) != "-"
        ):
            warn(
                f"wrote {counted(len(rows), 'record')} to the file {file}, as MSP; "
                "to select a compound, give --name"
            )
