from pathlib import Path

import click

from engine.jobs import PNNL_TERMS, PNNL_URL, RELEASE, RELEASE_URL, fetch_massbank, fetch_pnnl
from tui.commands import options
from tui.commands.import_ import dry_run_option, list_all_option, print_summary
from tui.commands.opening import require_writing
from tui.commands.output import warn
from tui.progress_bar import progress_bar
from tui.reports.imports import MASSBANK_TERMS, licence_summary

_COLLECTIONS = {
    "massbank": (fetch_massbank, RELEASE_URL, MASSBANK_TERMS),
    "pnnl": (fetch_pnnl, PNNL_URL, PNNL_TERMS),
}


@click.command(
    "fetch",
    help="Download a free collection of spectra, and add its EI spectra to the library."
    f"\n\nWithout a name it is MassBank {RELEASE}, most of whose records may not be used "
    "commercially. 'pnnl' is PNNL's library of metabolites, most of them as TMS derivatives. "
    "'msls undo' takes them out again.",
)
@click.argument(
    "collection", type=click.Choice(list(_COLLECTIONS), case_sensitive=False), default="massbank"
)
@click.option(
    "--from",
    "source",
    metavar="SOURCE",
    help="Take it from a file or folder that you have already, or from another URL.",
)
@dry_run_option
@list_all_option
@options.format_option
@options.library_option
def command(
    collection: str,
    source: str | None,
    dry_run: bool,
    list_all: bool,
    form: str,
    library: Path | None,
) -> int:
    if not dry_run:
        require_writing()
    fetch, usual_source, terms = _COLLECTIONS[collection]
    warn(terms)
    summary = fetch(
        library,
        usual_source if source is None else source,
        dry_run=dry_run,
        doubts_held=list_all,
        stages=progress_bar,
    )
    if summary.licences:
        warn(licence_summary(summary.licences))
    return print_summary(summary, form, list_all)
