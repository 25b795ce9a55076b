"""Options that several commands share."""

import functools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from engine.errors import InputError
from engine.formula import Formula
from engine.io.read_options import ReadOptions, parse_columns, parse_encoding
from engine.key import UserKey
from engine.user_input import parse_mw_range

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
    path = _or_before_command(context, option, value) or os.environ.get("MSLS_LIBRARY")
    return Path(os.path.expanduser(path)) if path else None


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: functools.reduce(lambda c, option: option(c), options[::-1], command)


def key_option(name: str, help_text: str) -> Callable[[Command], Command]:
    parse = parsed_by(UserKey.parse, as_usage=False)
    return click.option(name, metavar="KEY", callback=parse, help=help_text)


def mw_option(help_text: str) -> Callable[[Command], Command]:
    return click.option(
        "--mw", metavar="LOW-HIGH", callback=parsed_by(parse_mw_range), help=help_text
    )


def composition_option(name: str, default: str) -> Callable[[Command], Command]:
    from engine.library.mw_and_elements import Composition

    return click.option(
        name,
        default=default,
        show_default=bool(default),
        callback=parsed_by(Composition.parse, as_usage=False),
        help="A formula; the only elements, as in C,H,O,CL2; or required ones, as in 'CL2,'.",
    )


files_argument = click.argument("files", metavar="FILE...", nargs=-1, required=True)
library_option = click.option(
    "--library",
    metavar="PATH",
    callback=_library_path,
    help="The library's folder. Else MSLS_LIBRARY, else your own.",
)
# For commands that need no library, since scripts pass the option to every command.
ignored_library_option = click.option("--library", hidden=True, expose_value=False)
classic_option = click.option(
    "--classic", is_flag=True, callback=_or_before_command, help="Print only what 1986 printed."
)
plain_option = click.option(
    "--plain", is_flag=True, callback=_or_before_command, help="Plain lines, not a full screen."
)
format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["report", "json", "csv"], case_sensitive=False),
    default="report",
    show_default=True,
)


def reading_options(command: Command) -> Command:
    """Hands the command one `reading: ReadOptions`."""

    @functools.wraps(command)
    def gathered(encoding: Any, decimal: Any, columns: Any, ri_scale: Any, **others: Any) -> Any:
        reading = ReadOptions(
            encoding=encoding, decimal=decimal, columns=columns, ri_scale=ri_scale
        )
        return command(reading=reading, **others)

    return together(
        click.option(
            "--encoding", callback=parsed_by(parse_encoding), help="The files' text encoding."
        ),
        click.option(
            "--decimal", type=click.Choice(["point", "comma"]), help="Their decimal mark."
        ),
        click.option(
            "--columns",
            metavar="MZ,INT",
            callback=parsed_by(parse_columns),
            help="A table's m/z and intensity columns, counted from 1.",
        ),
        click.option(
            "--ri-scale",
            type=click.Choice(["alkane", "fame"]),
            help="The scale of retention indices that do not state theirs.",
        ),
    )(gathered)


def _key_range(text: str) -> tuple[UserKey, UserKey]:
    first, _, last = text.partition("-")
    low, high = UserKey.parse(first), UserKey.parse(last or first)
    if low > high:
        raise InputError(f"the range {low}-{high} runs backwards: put the lower key first")
    return low, high


def lookup_options(command: Command) -> Command:
    """Hands the command one `lookup: Lookup`."""
    from engine.cas import parse_cas
    from engine.library.lookup import Lookup

    @functools.wraps(command)
    def gathered(key: Any, name: Any, formula: Any, mw: Any, cas: Any, **others: Any) -> Any:
        return command(
            lookup=Lookup(keys=key, name=name, formula=formula, mw=mw, cas=cas), **others
        )

    as_input = functools.partial(parsed_by, as_usage=False)
    return together(
        click.option(
            "--key", metavar="KEY[-KEY]", callback=as_input(_key_range), help="User keys."
        ),
        click.option("--name", help="Any part of a name."),
        click.option("--formula", callback=as_input(Formula.parse), help="A molecular formula."),
        mw_option("A molecular weight, or a range."),
        click.option("--cas", callback=as_input(parse_cas), help="A CAS number."),
    )(gathered)
