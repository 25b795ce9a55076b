from pathlib import Path

import click

from engine.instrument.calibration import References, apply, calibrate, parse_references
from engine.instrument.magnet_scan import read_magnet_scan
from engine.io.read_options import ReadOptions
from tui.commands import options
from tui.commands.output import print_either
from tui.commands.spectra_out import put_spectra
from tui.reports import calibration as reports


@click.command("calibrate")
@click.argument("trace", type=Path)
@click.option(
    "--reference",
    required=True,
    metavar="MASSES",
    callback=options.parsed_by(parse_references),
    help="Three or more peaks that are there, such as 69,119,169 or PFK. 69=4.15 gives the signal.",
)
@click.option(
    "--reference-trace", type=Path, metavar="FILE", help="Where they are, if not in TRACE."
)
@click.option("--drop-references", is_flag=True, help="Leave those masses out of the spectrum.")
@click.option(
    "-o", "--output", type=Path, metavar="FILE", help="Write the spectrum, to be searched."
)
@options.format_option
@options.reading_options
@options.ignored_library_option
def command(
    trace: Path,
    reference: References,
    reference_trace: Path | None,
    drop_references: bool,
    output: Path | None,
    form: str,
    reading: ReadOptions,
) -> None:
    """Turn a table of scan signal and ion current into a spectrum."""
    sample = read_magnet_scan(trace, reading)
    calibration = calibrate(
        read_magnet_scan(reference_trace, reading) if reference_trace else sample, reference
    )
    scan = apply(calibration, sample, drop_references)
    if output:
        put_spectra([scan.entry], None, output)
    if str(output) != "-":
        printout, data = reports.calibration_printout(scan), reports.calibration_data(scan)
        print_either(form, printout, [data], reports.CALIBRATION_COLUMNS, reports.calibration_rows)
