from pathlib import Path

import click

from engine.jobs import RELEASE, RELEASE_URL, fetch_massbank
from tui.commands import options
from tui.commands.import_ import dry_run_option, print_summary
from tui.commands.opening import require_writing
from tui.commands.output import warn
from tui.progress_bar import progress_bar
from tui.reports.imports import MASSBANK_TERMS, licence_summary


@click.command("fetch", help=f"Download MassBank {RELEASE}, and load its EI spectra.")
@click.option(
    "--from",
    "source",
    default=RELEASE_URL,
    metavar="SOURCE",
    help="A release archive or folder on this machine, or another URL.",
)
@dry_run_option
@options.format_option
@options.library_option
def command(source: str, dry_run: bool, form: str, library: Path | None) -> int:
    if not dry_run:
        require_writing()
    warn(MASSBANK_TERMS)
    summary = fetch_massbank(library, source, dry_run=dry_run, stages=progress_bar)
    if summary.licences:
        warn(licence_summary(summary.licences))
    return print_summary(summary, form)
