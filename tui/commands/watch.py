from dataclasses import replace
from pathlib import Path

import click

from engine.analysis import SETTINGS, Analysis, Settings, Work, worked_out
from engine.declaring import Setting, Stage
from engine.instrument import LEDGER, Watcher
from engine.jobs import watch_folder
from engine.rows import RUN
from engine.runs import RunTable
from engine.search import Mode, SearchResult, SearchSettings
from tui.commands import options
from tui.commands.closed_pipes import go_on_unread
from tui.commands.declared_options import settings_options
from tui.commands.live_results import LiveResult, mode_option, print_until_stopped
from tui.commands.numbers import Number
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, warn
from tui.commands.overwriting import sparing_inputs
from tui.page import page_width
from tui.reports.runs import run_printout


def _is_offered(setting: Setting) -> bool:
    is_early = setting.stage in (Stage.READ, Stage.LADDER)
    return (is_early and setting.name != "samples") or setting.name == "review"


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
@mode_option
@settings_options(each for each in SETTINGS.values() if _is_offered(each))
@options.format_option
@options.classic_option
@options.library_option
def command(
    folder: Path,
    settle: float,
    once: bool,
    ledger: Path | None,
    mode: Mode,
    settings: Settings,
    form: str,
    classic: bool,
    library: Path | None,
) -> int:
    """Watch a folder, and identify each spectrum or run that an instrument writes into it.

    Each file is searched once, even if you stop and start again. Ctrl-C ends it.
    """
    go_on_unread(False)  # else the ledger would note files whose results nobody has seen
    complaints = Complaints()
    settings = replace(settings, mode="S1" if mode == "S1" else "S2")
    with open_for_reading(library) as opened:
        start = worked_out(Analysis(job="run"), Work(opened, complaints.add), settings)
        watcher = Watcher(folder, ledger)
        if not once:
            warn(f"watching {folder}; Ctrl-C ends it")
        found = watch_folder(opened, watcher, start, SearchSettings(mode=mode), settle, once)
        results = complaints.sifted(found)
        print_until_stopped(
            (_in_every_form(*each, classic) for each in results), form, RUN.headings
        )
    return complaints.status if once else 0


def _in_every_form(file: Path, result: SearchResult | RunTable, classic: bool) -> LiveResult:
    if isinstance(result, SearchResult):
        bare, named = LiveResult.of_search(result, classic), {"file": str(file)}
        data, rows = ([each | named for each in some] for some in (bare.data, bare.rows))
        return LiveResult([f"** FILE **  {file}", "", *bare.lines], data, rows)
    table = RUN.of(result)
    return LiveResult(run_printout(result, page_width()), [*table.data()], [*table.cells()])
