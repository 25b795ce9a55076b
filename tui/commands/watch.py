import time
from collections.abc import Iterator
from pathlib import Path

import click

from engine.errors import InputError
from engine.formats.reading import read_files
from engine.instrument.watching import LEDGER, Arrival, Watcher
from engine.io.read_options import ReadOptions
from engine.library.store import Library
from engine.problems import Problem
from engine.runs.deconvolution.components import find_components
from engine.runs.ladder import Ladder
from engine.runs.naming import identify_components
from engine.runs.readers.reading import is_run, read_run
from engine.search.settings import Mode, SearchSettings
from tui.commands import options
from tui.commands.live_results import Delivered, mode_option, print_until_stopped, searched
from tui.commands.output import Complaints, warn
from tui.commands.run_options import ladder_options
from tui.reports.runs import RUN_COLUMNS, finding_data, finding_rows, run_printout

_PATIENCE = 15
"""A file that does not read whole gets this many times as long to go on growing."""


@click.command("watch")
@click.argument("folder", metavar="DIR", type=Path)
@click.option(
    "--settle",
    type=click.FloatRange(0.01, 86_400),
    default=2.0,
    show_default=True,
    metavar="SECONDS",
    help="How long a file must stay unchanged to count as written.",
)
@click.option("--once", is_flag=True, help="Search what is there, and end.")
@click.option("--ledger", type=Path, metavar="FILE", help=f"What is done. Else DIR/{LEDGER}.")
@mode_option
@ladder_options
@options.format_option
@options.classic_option
@options.library_option
@options.reading_options
def command(
    folder: Path,
    settle: float,
    once: bool,
    ledger: Path | None,
    mode: Mode,
    ladder: Ladder | None,
    form: str,
    classic: bool,
    library: Path | None,
    reading: ReadOptions,
) -> int:
    """Search each file of spectra, and each run, that appears in a folder. Ctrl-C ends it."""
    complaints, settings = Complaints(), SearchSettings(mode=mode)

    def of_run(path: Path) -> list[Delivered]:
        findings = identify_components(
            opened, str(path), find_components(read_run(path)), ladder, settings
        )
        if form == "report":
            return [Delivered(run_printout(str(path), findings), {}, [])]
        return [Delivered([], data, finding_rows(data)) for data in map(finding_data, findings)]

    def of_arrival(arrival: Arrival) -> list[Delivered] | None:
        """None while it may still be growing."""
        patient = arrival.quiet_seconds < settle * (1 if once else _PATIENCE)
        if arrival.path.is_dir() or is_run(arrival.path):
            try:
                return of_run(arrival.path)
            except InputError as error:
                if not patient:
                    complaints.fail(str(error))
                return None if patient else []
        items = list(read_files([arrival.path], reading))
        if patient and any(isinstance(each, Problem) and each.suggests_cut for each in items):
            return None
        return list(searched(opened, items, settings, classic, complaints))

    def results() -> Iterator[Delivered]:
        while True:
            for arrival in watcher.settled(settle):
                if (delivered := of_arrival(arrival)) is not None:
                    yield from delivered
                    watcher.finish(arrival)
            if once and not watcher.has_pending:
                return
            time.sleep(min(settle / 4, 1))

    with Library(library, read_only=True) as opened:
        watcher = Watcher(folder, ledger)
        if not once:
            warn(f"watching {folder}; Ctrl-C ends it")
        print_until_stopped(results(), form, RUN_COLUMNS)
    return complaints.status if once else 0
