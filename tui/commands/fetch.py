from pathlib import Path

import click

from engine.jobs.fetching import RELEASE, RELEASE_URL, fetch_release
from tui.commands import options
from tui.commands.import_ import dry_run_option, finish_import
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
    warn(MASSBANK_TERMS)
    with progress_bar("Fetching") as progress:
        release = fetch_release(source, progress)
    if release.licences:
        warn(licence_summary(release.licences))
    return finish_import(release.intake, library, dry_run, form)
