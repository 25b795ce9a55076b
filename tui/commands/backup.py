from pathlib import Path

import click

from engine.library import Library
from tui.commands import options
from tui.commands.output import print_either


@click.command("backup")
@click.argument("folder", type=Path)
@options.format_option
@options.library_option
def command(folder: Path, form: str, library: Path | None) -> None:
    """Copy the library to a new folder, even while it is in use.

    The copy is itself a library: give its folder as --library to use it.
    """
    with Library(library, read_only=True) as opened:
        count = opened.backup(folder)
    data = {"folder": str(folder), "records": count}
    print_either(form, [f"{count} RECORDS COPIED TO {folder}"], [data], list(data))
