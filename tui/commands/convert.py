from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from engine.errors import counted
from engine.formats import Found, Task, parse_batch_beta, read_files
from engine.io import ReadOptions
from engine.key import UserKey
from engine.record import Entry
from tui.commands import options
from tui.commands.declared_options import reading_options
from tui.commands.output import Complaints, warn
from tui.commands.overwriting import sparing_inputs
from tui.commands.spectra_out import format_out, put_batch, put_spectra, spectra_out_options


@click.command("convert")
@sparing_inputs(writes=["output"], reads=["files"])
@options.files_argument
@spectra_out_options
@options.mw_option("For a batch file: each sample's range of molecular weights, such as 150-250.")
@click.option(
    "--first",
    metavar="KEY",
    callback=options.parsed_by(UserKey.parse),
    help="For a batch file: the user key of each sample's first component, which selects mode M1.",
)
@click.option(
    "--beta",
    metavar="NUMBER",
    callback=options.parsed_by(parse_batch_beta),
    help="For a batch file: how much of the first component to subtract. Without --first it "
    "selects mode M2.",
)
@click.option(
    "--trace",
    metavar="KEY",
    callback=options.parsed_by(UserKey.parse),
    help="For a batch file: the user key to trace in each sample's search.",
)
@reading_options
@options.ignored_library_option
def command(
    files: tuple[str, ...], form: str | None, output: Path | None, reading: ReadOptions, **task: Any
) -> int:
    """Read spectra from files, and write them in another format.

    This needs no library.
    """
    given = {name: value for name, value in task.items() if value is not None}
    complaints = Complaints()
    found = complaints.sifted(read_files(files, reading))
    if format_out(form, output) == "batch":
        put_batch((replace(e, task=replace(e.task or Task(), **given)) for e in found), output)
    elif given:
        raise click.UsageError(f"--{next(iter(given))} goes with --format batch")
    else:
        put_spectra(_without_options(found), form, output)
    return complaints.status


def _without_options(found: Iterable[Found]) -> Iterator[Entry]:
    with_options = 0
    for each in found:
        with_options += each.has_options
        yield each.entry
    if with_options:
        warn(
            f"the search options of {counted(with_options, 'sample')} are left out; only the batch "
            "format has a place for a MW range, a first key, beta and a key to trace"
        )
