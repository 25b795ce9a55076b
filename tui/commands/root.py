"""`msls` itself: the console, and the way to the other commands."""

import glob
import io
import keyword
import os
import re
import sys
import warnings
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from typing import Any

import click

from engine.errors import NO_MEMORY, MslsError, os_cause, quoted
from engine.io import printable
from engine.problems import MslsWarning
from tui.commands.examples import epilog
from tui.commands.limit_options import limit_options
from tui.commands.options import classic_option, library_option, plain_option
from tui.commands.output import warn
from tui.commands.overwriting import holds_a_run, sparing_inputs
from tui.commands.repeats import overridden_options
from tui.guest.limits import GuestLimits
from tui.reports.hints import AT_THE_COMMAND_LINE

_COMMANDS = (
    *("search", "show", "demo", "import", "export", "fetch", "convert", "run", "screen", "watch"),
    *("listen", "tune", "poisk", "formula", "calibrate", "stats", "evaluate", "check", "backup"),
    *("plot", "undo", "delete", "open", "suggest", "serve"),
)


_SHELL_LEAVES_WILDCARDS = os.name == "nt"
_TEXT_OPTIONS = ("--name", "--column", "--substructure", "--filter", "--source", "--title")
"""Their values are never files, so a * or ? in them is left as it is."""


def _meant_by(word: str) -> str | None:
    """For a word that stands where a command should: a slip, or a file without its command."""
    from difflib import get_close_matches

    known = {name: name for name in _COMMANDS} | {"help": "--help", "version": "--version"}
    near = get_close_matches(word.lower(), known, 1)
    if os.path.exists(word) and not (near and word.isalpha()):  # noqa: PTH110
        if word.lower().endswith(".msls"):
            return f"open {word}"
        return f"{'run' if holds_a_run(Path(word)) else 'search'} {word}"
    return known[near[0]] if near else None


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module = f"{cmd_name}_" if keyword.iskeyword(cmd_name) else cmd_name
        command: click.Command = import_module(f"tui.commands.{module}").command
        command.epilog = epilog(cmd_name)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        word = args[0]
        if word not in _COMMANDS and not word.startswith("-") and (meant := _meant_by(word)):
            ctx.fail(printable(f"No such command {quoted(word)}. Did you mean 'msls {meant}'?"))
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Each one's whole first sentence, which click would cut to one line."""
        commands = ((name, self.get_command(ctx, name)) for name in self.list_commands(ctx))
        with formatter.section("Commands"):
            formatter.write_dl(
                [(name, each.get_short_help_str(sys.maxsize)) for name, each in commands if each]
            )


@click.group(
    cls=_LazyGroup,
    invoke_without_command=True,
    epilog=epilog(""),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@sparing_inputs(writes=["transcript"])
@library_option
@plain_option
@classic_option
@click.option("--read-only", is_flag=True, help="Allow no change to the library.")
@click.option(
    "--guest",
    is_flag=True,
    help="Give the console that a visitor gets: it changes nothing, and reaches none of this "
    "computer's files. It takes the limits of 'msls serve', such as --no-export.",
)
@limit_options(hidden=True)
@click.option(
    "--theme",
    type=click.Choice(["phosphor", "paper"]),
    default="phosphor",
    help="The full screen's colours: phosphor is light on dark, and paper dark on light.",
)
@click.option(
    "--transcript",
    type=Path,
    metavar="FILE",
    help="Add all that the console prints, and your answers, to this file.",
)
@click.version_option(package_name="msls")
@click.pass_context
def msls(
    context: click.Context,
    library: Path | None,
    plain: bool,
    classic: bool,
    read_only: bool,
    guest: bool,
    limits: GuestLimits,
    theme: str,
    transcript: Path | None,
) -> None:
    """Identify the compounds in GC/MS data, by searching a library of EI mass spectra.

    Without a command, the console starts, which offers the same work through menus.
    'msls COMMAND --help' explains a command.
    """
    if guest and (context.invoked_subcommand or transcript):
        raise click.UsageError("--guest gives the console, and takes no command and no transcript")
    if limits != GuestLimits() and not guest:
        raise click.UsageError("a guest's limits go with --guest, or after the command serve")
    if guest:
        from tui.commands.guest import run_guest

        context.exit(run_guest(library, plain, classic, theme, limits))
    if context.invoked_subcommand is None:
        from tui.commands.console import run_console

        run_console(library, plain, classic, read_only, theme, transcript)


def _with_wildcards_expanded(arguments: list[str]) -> list[str]:
    """For Windows, whose shells leave `*.cdf` to the program."""

    def expanded(before: str, argument: str) -> list[str]:
        # Brackets are common in file names, and in SMILES; only * and ? are wildcards there.
        pattern = os.path.expanduser(argument).replace("[", "[[]")
        is_pattern = re.search(r"[*?]", argument) and before not in _TEXT_OPTIONS
        return sorted(glob.glob(pattern, recursive=True)) if is_pattern else []  # noqa: PTH207

    return [
        name
        for before, argument in pairwise(["", *arguments])
        for name in expanded(before, argument) or [argument]
    ]


def run(arguments: list[str]) -> int:
    """The exit status: 0 done, 1 bad input or some records refused, 2 bad usage."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
            # Windows gives a file or a pipe its old code page, which has no α for α-pinene.
            if stream.encoding.startswith("cp") and not os.environ.get("PYTHONIOENCODING"):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if _SHELL_LEAVES_WILDCARDS:
        arguments = _with_wildcards_expanded(arguments)
    return status_of(msls, arguments)


def status_of(command: click.Command, arguments: list[str], **of_context: Any) -> int:
    """Runs it, and prints its errors."""
    try:
        with (
            warnings.catch_warnings(),
            command.make_context(command.name, [*arguments], **of_context) as context,
        ):
            warnings.simplefilter("always", MslsWarning)
            warnings.showwarning = lambda message, *_: warn(str(message))
            for warning in overridden_options(context, arguments) if command is msls else ():
                warn(warning)
            return command.invoke(context) or 0
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except BrokenPipeError:
        raise
    except MslsError as error:
        warn(error.worded(AT_THE_COMMAND_LINE))
    except OSError as error:
        warn(f"{error.filename or 'the output'}: {os_cause(error)}")
    except MemoryError:
        warn(NO_MEMORY)
    return 1
