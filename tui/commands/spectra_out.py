"""Writing spectra, for the commands that do."""

import sys
from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain
from pathlib import Path

import click

from engine.errors import InputError
from engine.formats import (
    BATCH_LOSES,
    FORMATS,
    WRITERS,
    Found,
    chosen_format,
    write_samples,
    write_spectra,
)
from engine.io import check_table_ending, printable, write_text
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


def format_out(form: str | None, output: Path | None) -> str:
    return chosen_format(output or Path("-"), _OTHER_NAMES.get(form or "", form))


def put_spectra(entries: Iterable[Entry], form: str | None, output: Path | None) -> None:
    chosen = format_out(form, output)
    if chosen == "batch":
        put_batch((Found(each, "") for each in entries), output)
    elif output and str(output) != "-":
        _to_file(entries, output, partial(write_spectra, format=_OTHER_NAMES.get(form or "", form)))
    elif chosen in WRITERS:
        _print(WRITERS[chosen](entries))
    else:
        raise click.UsageError("a workbook needs a file; name one with -o")


def put_batch(samples: Iterable[Found], output: Path | None) -> None:
    warn(BATCH_LOSES)
    if output and str(output) != "-":
        _to_file(samples, output, lambda them, path: write_text(write_samples(them), path))
    else:
        _print(write_samples(samples))


def _print(pieces: Iterable[str]) -> None:
    use_utf8()
    sys.stdout.writelines(map(printable, pieces) if sys.stdout.isatty() else pieces)


def _to_file[T](items: Iterable[T], path: Path, write: Callable[[Iterable[T], Path], None]) -> None:
    rest = iter(items)
    if first := next(rest, None):
        write(chain([first], rest), path)
    else:
        warn(f"there is nothing to write, so {path} was not written")


def table_path(path: str | Path) -> Path:
    check_table_ending(Path(path))
    return in_a_folder(Path(path))


def in_a_folder(path: Path) -> Path:
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    return path
