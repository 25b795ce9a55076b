"""Options that several commands share."""

import functools
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from engine.errors import InputError
from engine.formula import Formula
from engine.io import ReadOptions, parse_columns, parse_encoding
from engine.key import UserKey
from engine.library import named_library
from engine.user_input import parse_mw_range, plain

Command = Callable[..., Any]
_Callback = Callable[[click.Context, click.Parameter, Any], Any]


def parsed_by(parse: Callable[[str], Any], *, as_usage: bool = True) -> _Callback:
    """A fault in an option's form is bad usage; one in a key or formula is bad input."""

    def callback(context: click.Context, option: click.Parameter, text: Any) -> Any:
        try:
            if isinstance(text, tuple):
                return tuple(map(parse, text))
            return None if text is None else parse(text)
        except InputError as error:
            if as_usage:
                raise click.BadParameter(str(error)) from None
            raise InputError(f"{option.opts[0]}: {error}") from None

    return callback


def _or_before_command(context: click.Context, option: click.Parameter, value: Any) -> Any:
    return value or context.find_root().params.get(option.name or "", value)


def _library_path(context: click.Context, option: click.Parameter, value: Any) -> Path | None:
    path = _or_before_command(context, option, value)
    return Path(os.path.expanduser(path)) if path else named_library()


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: functools.reduce(lambda c, option: option(c), options[::-1], command)


def key_option(name: str, help_text: str) -> Callable[[Command], Command]:
    from engine.library import key_or_name

    parse = parsed_by(key_or_name, as_usage=False)
    return click.option(name, metavar="KEY|NAME", callback=parse, help=help_text)


def mw_option(help_text: str) -> Callable[[Command], Command]:
    return click.option(
        "--mw", metavar="LOW-HIGH", callback=parsed_by(parse_mw_range), help=help_text
    )


def element_options(subject: str) -> Callable[[Command], Command]:
    """Each gives a tuple, with the elements of each time that it was used."""
    from engine.library import parse_elements

    parse = parsed_by(parse_elements, as_usage=False)
    option = functools.partial(click.option, metavar="ELEMENTS", multiple=True, callback=parse)
    return together(
        option("--has", help=f"Elements that {subject} must have, as in Cl2,N."),
        option("--without", help=f"Elements that {subject} must not have."),
    )


def composition_option(name: str, default: str, keep: str = "Keep") -> Callable[[Command], Command]:
    from engine.library import Composition

    return click.option(
        name,
        default=default,
        show_default=bool(default),
        callback=parsed_by(Composition.parse, as_usage=False),
        help=f"{keep} to compounds of this formula; or with only these elements, as in C,H,O,CL2; "
        "or, with a closing comma, with at least these, as in 'CL2,'. CL2 means two or more.",
    )


files_argument = click.argument("files", metavar="FILE...", nargs=-1, required=True)
library_option = click.option(
    "--library",
    metavar="PATH",
    callback=_library_path,
    help="The library's folder. The default is the one that the environment variable "
    "MSLS_LIBRARY names, or else your own library.",
)
# For commands that need no library, since scripts pass the option to every command.
ignored_library_option = click.option("--library", hidden=True, expose_value=False)
classic_option = click.option(
    "--classic", is_flag=True, callback=_or_before_command, help="Print only what 1986 printed."
)
plain_option = click.option(
    "--plain",
    is_flag=True,
    callback=_or_before_command,
    help="Print plain lines in place of the full screen.",
)
format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["report", "json", "csv"], case_sensitive=False),
    default="report",
    show_default=True,
    help="report is for reading; json and csv are for programs and spreadsheets.",
)


_READING = {
    "encoding": click.option(
        "--encoding",
        callback=parsed_by(parse_encoding),
        help="The files' text encoding, such as cp1251, if their letters come out wrong.",
    ),
    "decimal": click.option(
        "--decimal",
        type=click.Choice(["point", "comma"]),
        help="The files' decimal mark, if a number such as 1,200 could be read both ways.",
    ),
    "columns": click.option(
        "--columns",
        metavar="MZ,INT",
        callback=parsed_by(parse_columns),
        help="A table's m/z and intensity columns, counted from 1.",
    ),
    "ri_scale": click.option(
        "--ri-scale",
        type=click.Choice(["alkane", "fame"]),
        help="The scale of retention indices that do not state theirs.",
    ),
    "time_unit": click.option(
        "--time-unit",
        type=click.Choice(["s", "min"]),
        help="The unit of the times in a run or a ladder that does not state it.",
    ),
    "scan_type": click.option(
        "--scan-type",
        type=click.Choice(["full", "sim"]),
        help="Take the runs for full scans, or for selected ions, whatever they look like.",
    ),
}


def reading_options_of(*names: str) -> Callable[[Command], Command]:
    """Hands the command one `reading: ReadOptions`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathered(**given: Any) -> Any:
            return command(
                reading=ReadOptions(**{name: given.pop(name) for name in names}), **given
            )

        return together(*map(_READING.__getitem__, names))(gathered)

    return decorate


reading_options = reading_options_of("encoding", "decimal", "columns", "ri_scale")
all_reading_options = reading_options_of(*_READING)


def _keys_or_name(text: str) -> tuple[UserKey, UserKey] | str:
    first, _, last = text.partition("-")
    if not re.fullmatch(r"([0-9A-Fa-f]{12})?", plain(first)):
        return text
    low, high = UserKey.parse(first), UserKey.parse(last or first)
    if low > high:
        raise InputError(f"the range {low}-{high} runs backwards: put the lower key first")
    return low, high


def _lookup_options(
    command: Command, text_option: Callable[[Command], Command], careful: bool = False
) -> Command:
    """Hands the command one `lookup: Lookup`."""
    from engine.cas import parse_cas
    from engine.library import Lookup, parse_inchikey, parse_wanted_peaks

    @functools.wraps(command)
    def gathered(key: Any, text: tuple[str, ...], **others: Any) -> Any:
        names = ("name", "formula", "mw", "cas", "inchikey", "substructure", "source", "derivative")
        given = {name: others.pop(name) for name in names}
        # An empty shell variable would otherwise drop its condition, and so select more.
        if careful and any(
            isinstance(each, str) and not plain(each) for each in (*text, *given.values())
        ):
            raise click.UsageError("one of the conditions is empty")
        given |= {name: sum(others.pop(name), ()) for name in ("has", "without", "peaks")}
        given |= {"key_name" if isinstance(key, str) else "keys": key, "text": " ".join(text)}
        return command(lookup=Lookup(**given, careful=careful and any(given.values())), **others)

    as_input = functools.partial(parsed_by, as_usage=False)
    return together(
        text_option,
        click.option(
            "--key",
            metavar="KEY[-KEY]",
            callback=as_input(_keys_or_name),
            help="A record's key, a range of keys, or a whole name.",
        ),
        click.option("--name", help="Any part of a name."),
        click.option("--formula", callback=as_input(Formula.parse), help="A molecular formula."),
        mw_option("A molecular weight, or a range."),
        click.option("--cas", callback=as_input(parse_cas), help="A CAS number."),
        click.option(
            "--inchikey", callback=as_input(parse_inchikey), help="An InChIKey, or its first block."
        ),
        element_options("it"),
        click.option(
            "--peak",
            "peaks",
            metavar="MZ[:LEAST]",
            multiple=True,
            callback=as_input(parse_wanted_peaks),
            help="A peak that it must have, as in 149, 149:500 (of 1000) or 149:50%.",
        ),
        click.option("--substructure", metavar="SMILES", help="A fragment, as SMILES or SMARTS."),
        click.option(
            "--source",
            help="Any part of the record's number at its source, such as a MassBank accession.",
        ),
        click.option(
            "--derivative",
            metavar="yes|no|KIND",
            help="yes selects only derivatives, no leaves them out, and a kind such as 2TMS "
            "selects that kind.",
        ),
    )(gathered)


def lookup_options(command: Command) -> Command:
    return _lookup_options(command, click.argument("text", nargs=-1))


def careful_lookup_options(command: Command) -> Command:
    return _lookup_options(command, click.argument("text", nargs=-1), careful=True)


def lookup_options_beside_file(command: Command) -> Command:
    help_text = "Conditions as show takes them, such as 'mw:150-250 has:Cl'."
    return _lookup_options(command, click.option("--filter", "text", multiple=True, help=help_text))


yes_option = click.option("-y", "--yes", is_flag=True, help="Do it without asking.")
