from pathlib import Path

import click

from engine.jobs import RELEASE, RELEASE_URL, fetch_massbank
from tui.commands import options
from tui.commands.import_ import dry_run_option, list_all_option, print_summary
from tui.commands.opening import require_writing
from tui.commands.output import warn
from tui.progress_bar import progress_bar
from tui.reports.imports import MASSBANK_TERMS, licence_summary


@click.command(
    "fetch",
    help="Download MassBank, a free collection of spectra, and add its EI spectra to the library."
    f"\n\nThe release is {RELEASE}. Most of its records may not be used commercially. "
    "'msls undo' takes them out again.",
)
@click.option(
    "--from",
    "source",
    default=RELEASE_URL,
    metavar="SOURCE",
    help="Take MassBank from an archive or folder that you have already, or from another URL.",
)
@dry_run_option
@list_all_option
@options.format_option
@options.library_option
def command(source: str, dry_run: bool, list_all: bool, form: str, library: Path | None) -> int:
    if not dry_run:
        require_writing()
    warn(MASSBANK_TERMS)
    summary = fetch_massbank(
        library, source, dry_run=dry_run, doubts_held=list_all, stages=progress_bar
    )
    if summary.licences:
        warn(licence_summary(summary.licences))
    return print_summary(summary, form, list_all)
