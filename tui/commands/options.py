"""Options that several commands share."""

import functools
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from engine.errors import InputError
from engine.io import ReadOptions
from engine.library import named_library
from engine.user_input import parse_mw_range, parse_time_range

if TYPE_CHECKING:
    from engine.runs import Ladder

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
    """The option may also stand before the command, as in `msls --classic search`."""
    return value or context.find_root().params.get(option.name or "", value)


def _library_path(context: click.Context, option: click.Parameter, value: Any) -> Path | None:
    path = _or_before_command(context, option, value)
    return Path(os.path.expanduser(path)) if path else named_library()


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: functools.reduce(lambda c, option: option(c), options[::-1], command)


def gathering(
    name: str, parts: Iterable[str], make: Callable[..., object]
) -> Callable[[Command], Command]:
    """In place of the parameters `parts`, the command gets one, which `make` makes of them."""
    wanted = list(parts)

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathered(**given: Any) -> Any:
            made = make(**{each: given.pop(each) for each in wanted if each in given})
            return command(**given, **{name: made})

        return gathered

    return decorate


ladder_options = together(
    click.option(
        "--ladder",
        type=Path,
        metavar="FILE",
        help="An alkane run or a table of its times, as for 'msls run'. It gives a retention index "
        "to each spectrum that states its time.",
    ),
    click.option(
        "--column", metavar="NAME", default="", help="The ladder's GC column, such as DB-5."
    ),
)


def ladder_of(
    file: Path | None, column: str, reading: ReadOptions, tell: Callable[..., None]
) -> Ladder | None:
    if not file:
        return None
    from engine.runs import read_ladder

    ladder = read_ladder(file, None, column, reading)
    tell(*ladder.notes)
    return ladder


def key_option(name: str, help_text: str) -> Callable[[Command], Command]:
    from engine.library import key_or_name

    parse = parsed_by(key_or_name, as_usage=False)
    return click.option(name, metavar="KEY|NAME", callback=parse, help=help_text)


def time_option(help_text: str) -> Callable[[Command], Command]:
    parse = parsed_by(parse_time_range)
    return click.option("--time", "minutes", metavar="FROM-TO", callback=parse, help=help_text)


def mw_option(help_text: str) -> Callable[[Command], Command]:
    return click.option(
        "--mw", metavar="LOW-HIGH", callback=parsed_by(parse_mw_range), help=help_text
    )


def element_options(subject: str) -> Callable[[Command], Command]:
    """Each may be repeated, and so gives a tuple with the elements of each use."""
    from engine.library import parse_elements

    parse = parsed_by(parse_elements, as_usage=False)
    option = functools.partial(click.option, metavar="ELEMENTS", multiple=True, callback=parse)
    return together(
        option(
            "--has", help=f"Elements that {subject} must have. Cl2,N means two or more Cl, and N."
        ),
        option("--without", help=f"Elements that {subject} must not have, as in Si,F."),
    )


def composition_option(name: str, default: str, purpose: str) -> Callable[[Command], Command]:
    from engine.library import Composition

    return click.option(
        name,
        metavar="ELEMENTS",
        default=default,
        show_default=bool(default),
        callback=parsed_by(Composition.parse, as_usage=False),
        help=f"{purpose} Give a formula; or the only elements allowed, as in C,H,O,CL2; or, with a "
        "closing comma, elements that must be there, as in 'CL2,'. CL2 means two or more.",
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
    "--classic",
    is_flag=True,
    callback=_or_before_command,
    help="Show only what the original system of 1986 showed, without today's additions.",
)
plain_option = click.option(
    "--plain",
    is_flag=True,
    callback=_or_before_command,
    help="Ask and answer in plain lines of text, in place of the full screen.",
)
format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["report", "json", "csv"], case_sensitive=False),
    default="report",
    show_default=True,
    help="report is for reading; json and csv are for programs and spreadsheets.",
)


yes_option = click.option("-y", "--yes", is_flag=True, help="Do it without asking.")
