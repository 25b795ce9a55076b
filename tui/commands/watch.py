from pathlib import Path

import click

from engine.instrument import LEDGER, Watcher
from engine.io import ReadOptions
from engine.jobs import RunSettings, watch_folder
from engine.rows import RUN_COLUMNS, finding_data, finding_rows
from engine.runs import Ladder, RunTable
from engine.search import Mode, SearchResult
from tui.commands import options
from tui.commands.closed_pipes import go_on_unread
from tui.commands.live_results import LiveResult, mode_option, print_until_stopped
from tui.commands.numbers import Number
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, warn
from tui.commands.overwriting import sparing_inputs
from tui.commands.run_options import ladder_options, no_review_option
from tui.page import page_width
from tui.reports.runs import run_printout


@click.command("watch")
@sparing_inputs(writes=["ledger"], reads=["folder", "ladder"])
@click.argument("folder", metavar="DIR", type=Path)
@click.option(
    "--settle",
    type=Number(0.01, 86_400),
    default=2.0,
    show_default=True,
    metavar="SECONDS",
    help="How long a file must stay unchanged before it is taken to be complete.",
)
@click.option(
    "--once", is_flag=True, help="Search the files that are there now, and do not wait for more."
)
@click.option(
    "--ledger",
    type=Path,
    metavar="FILE",
    help=f"The file that notes what has been searched. The default is DIR/{LEDGER}.",
)
@no_review_option
@mode_option
@options.all_reading_options
@ladder_options
@options.format_option
@options.classic_option
@options.library_option
def command(
    folder: Path,
    settle: float,
    once: bool,
    ledger: Path | None,
    no_review: bool,
    mode: Mode,
    ladder: Ladder | None,
    column: str | None,
    form: str,
    classic: bool,
    library: Path | None,
    reading: ReadOptions,
) -> int:
    """Watch a folder, and identify each spectrum or run that an instrument writes into it.

    Each file is searched once, even if you stop and start again. Ctrl-C ends it.
    """
    go_on_unread(False)  # else the ledger would note files whose results nobody has seen
    complaints = Complaints()
    settings = RunSettings(mode=mode, ladder=ladder, column=column or "", review=not no_review)
    with open_for_reading(library) as opened:
        watcher = Watcher(folder, ledger)
        if not once:
            warn(f"watching {folder}; Ctrl-C ends it")
        results = complaints.sifted(watch_folder(opened, watcher, settings, reading, settle, once))
        print_until_stopped((_in_every_form(each, classic) for each in results), form, RUN_COLUMNS)
    return complaints.status if once else 0


def _in_every_form(result: SearchResult | RunTable, classic: bool) -> LiveResult:
    if isinstance(result, SearchResult):
        return LiveResult.of_search(result, classic)
    data = list(map(finding_data, result))
    return LiveResult(
        run_printout(result, page_width()),
        data,
        [row for each in data for row in finding_rows(each)],
    )
