"""No command writes over a file that it reads, or puts two outputs into one file."""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from engine.errors import InputError
from engine.io import DATA_FILE, spare_library
from engine.library import own_library
from tui.commands.closed_pipes import go_on_unread
from tui.commands.options import Command


def holds_a_run(file: Path) -> bool:
    """Or, if it is a folder, whether one lies in it."""
    from engine.runs import is_run, runs_among

    return not file.is_fifo() and any(map(is_run, runs_among([file])))


def holds_spectra_or_a_run(file: Path) -> bool:
    from engine.formats import Found, read_files

    return any(isinstance(each, Found) for each in read_files([file])) or holds_a_run(file)


def sparing_inputs(
    *,
    writes: Sequence[str],
    reads: Sequence[str] = (),
    from_folders: Callable[[Path], bool] = holds_spectra_or_a_run,
) -> Callable[[Command], Command]:
    """Checks before any work is done. Put it just below `click.command`.

    `writes` and `reads` name the command's parameters. The library is always among the inputs.
    `from_folders` tells whether the command takes a file that lies in a folder it is given.
    """

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def checked(**given: Any) -> Any:
            params = click.get_current_context().params
            spare_inputs([params[e] for e in writes], [params[e] for e in reads], from_folders)
            return command(**given)

        return checked

    return decorate


def _paths(values: Iterable[Any]) -> Iterator[Path]:
    """A parameter holds one path, several or none. A dash is standard input or output."""
    for value in values:
        several = value if isinstance(value, tuple) else (value,)
        yield from (Path(each) for each in several if each and str(each) != "-")


def spare_inputs(
    written: Iterable[Any], read: Iterable[Any], from_folders: Callable[[Path], bool]
) -> None:
    if not (outputs := list(_paths(written))):
        return
    go_on_unread()
    library = click.get_current_context().params.get("library") or own_library()
    inputs = [library / DATA_FILE, *_paths(read)]
    for at, output in enumerate(outputs):
        if any(output.resolve() == each.resolve() for each in outputs[:at]):
            raise InputError(f"cannot write {output}: two outputs are given that name")
        if output.is_file() and any(_is_read(output, each, from_folders) for each in inputs):
            raise InputError(f"cannot write {output}: this command reads it; give another name")
        spare_library(output)


def _is_read(output: Path, given: Path, from_folders: Callable[[Path], bool]) -> bool:
    with suppress(OSError):  # an input that cannot be read is reported when its turn comes
        if given.is_dir():
            return any(map(given.samefile, output.resolve().parents)) and from_folders(output)
        # A run in an archive is named as if the archive were a folder.
        return any(each.is_file() and each.samefile(output) for each in (given, *given.parents))
    return False
