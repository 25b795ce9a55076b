"""Writing spectra, for the commands that do."""

import sys
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

import click

from engine.errors import InputError
from engine.formats import BATCH_LOSES, FORMATS, WRITERS, chosen_format, write_spectra
from engine.io import check_table_ending, printable
from engine.record import Entry
from tui.commands.options import together
from tui.commands.output import use_utf8, warn

_OTHER_NAMES = {"jdx": "jcamp", "jcamp-dx": "jcamp"}

spectra_out_options = together(
    click.option(
        "--format",
        "form",
        type=click.Choice([*FORMATS, *_OTHER_NAMES], case_sensitive=False),
        metavar="|".join(FORMATS),
        help="The format to write. The default is what the file's ending says, or else msp.",
    ),
    click.option(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="The file to write. Without it, the spectra are printed.",
    ),
)


def spectra_path(text: str | Path) -> Path:
    """Refuses a wrong ending before the work is done."""
    chosen_format(Path(text))
    return in_a_folder(Path(text))


def put_spectra(entries: Iterable[Entry], form: str | None, output: Path | None) -> None:
    form = _OTHER_NAMES.get(form or "", form)
    chosen = chosen_format(output or Path("-"), form)
    if chosen == "batch":
        warn(BATCH_LOSES)
    if output is None or str(output) == "-":
        if chosen not in WRITERS:
            raise click.UsageError("a workbook needs a file; name one with -o")
        use_utf8()
        pieces = WRITERS[chosen](entries)
        sys.stdout.writelines(map(printable, pieces) if sys.stdout.isatty() else pieces)
        return
    rest = iter(entries)
    if first := next(rest, None):
        write_spectra(chain([first], rest), output, form)
    else:
        warn(f"there is nothing to write, so {output} was not written")


def table_path(path: str | Path) -> Path:
    check_table_ending(Path(path))
    return in_a_folder(Path(path))


def in_a_folder(path: Path) -> Path:
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    return path
