from pathlib import Path

import click

from engine.instrument import References, apply, calibrate, parse_references, read_magnet_scan
from engine.io import ReadOptions
from engine.rows import CALIBRATION_COLUMNS, calibration_data, calibration_rows
from tui.commands import options
from tui.commands.declared_options import reading_options
from tui.commands.output import Complaints, print_either
from tui.commands.overwriting import sparing_inputs
from tui.commands.spectra_out import put_spectra
from tui.reports import calibration as reports


@click.command("calibrate")
@sparing_inputs(writes=["output"], reads=["file", "reference_file"])
@click.argument("file", type=Path)
@click.option(
    "--reference",
    required=True,
    metavar="MASSES",
    callback=options.parsed_by(parse_references),
    help="The m/z of three or more peaks that you know are in the scan, such as 69,119,169. "
    "PFK stands for six peaks of perfluorokerosene. 69=4.15 also says that m/z 69 lies at the "
    "scan signal 4.15.",
)
@click.option(
    "--reference-scan",
    "--reference-trace",
    "reference_file",
    type=Path,
    metavar="FILE",
    help="A separate scan that holds the reference peaks, if FILE does not.",
)
@click.option(
    "--drop-references", is_flag=True, help="Leave the reference masses out of the spectrum."
)
@click.option(
    "-o", "--output", type=Path, metavar="FILE", help="Also write the spectrum to this file."
)
@options.format_option
@reading_options
@options.ignored_library_option
def command(
    file: Path,
    reference: References,
    reference_file: Path | None,
    drop_references: bool,
    output: Path | None,
    form: str,
    reading: ReadOptions,
) -> None:
    """Give a mass scale to the raw scan of a magnetic instrument, and so make it a spectrum.

    FILE is a table of the scan signal, such as the Hall voltage, and the ion current. For
    calibration curves of amounts, see 'msls screen --calibration'.
    """
    sample = read_magnet_scan(file, reading)
    standard = read_magnet_scan(reference_file, reading) if reference_file else sample
    Complaints().add(*dict.fromkeys(sample.notes + standard.notes))
    calibration = calibrate(standard, reference)
    scan = apply(calibration, sample, drop_references)
    if output:
        put_spectra([scan.entry], None, output)
    if str(output) != "-":
        printout, data = reports.calibration_printout(scan), calibration_data(scan)
        print_either(form, printout, [data], CALIBRATION_COLUMNS, calibration_rows)
